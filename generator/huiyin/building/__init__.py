"""Building a wavebank from labelled and checked recordings."""
