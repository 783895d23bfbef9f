"""Labels, which say where each syllable lies in a recording, and the TextGrids that hold them."""
