"""Measuring syllables, and predicting the measurements from a syllable's place in a sentence."""
