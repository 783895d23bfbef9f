"""SSML, which is read as one text with marks on it."""
