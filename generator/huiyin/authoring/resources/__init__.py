"""Reading the files in which programs keep their replies by key, often one for each locale."""
