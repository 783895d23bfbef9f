"""A folder of recordings: its files, their labels, and the checks of each take."""
