"""Wavebanks: what they hold, how takes are found in them, and the stored format."""
