"""Mandarin. Other packages reach it only through `Dialect`."""
