"""The steps from a grammar to a voice, file to file, which commands and programs share."""
