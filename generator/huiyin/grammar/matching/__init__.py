"""Matching the text that a dialog system sends against a grammar's replies."""
