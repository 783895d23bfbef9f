"""Huiyin (回音): concept-to-speech for Mandarin and Cantonese."""
