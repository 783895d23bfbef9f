"""The graph of a grammar, which has one path for each reply."""
