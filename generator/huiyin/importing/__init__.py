"""Filling a folder of recordings from long recordings, loose files and libraries of clips."""
