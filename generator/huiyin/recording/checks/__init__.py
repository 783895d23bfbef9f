"""Finding the takes and syllables that should stay out of a wavebank."""
