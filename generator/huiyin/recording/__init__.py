"""From a script to a wavebank: the draft voice, labels and the build."""
