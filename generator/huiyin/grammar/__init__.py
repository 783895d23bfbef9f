"""Grammars: reading their XML, realising frames, and the graph of all replies."""
