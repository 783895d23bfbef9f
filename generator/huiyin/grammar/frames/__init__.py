"""Semantic frames: reading them, describing their slots, and making random ones."""
