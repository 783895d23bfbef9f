"""Reading Chinese text: its pronunciation, its breaks, and the values and markup in it."""
