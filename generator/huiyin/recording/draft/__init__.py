"""The draft voice: a synthetic speaker who reads a script. It needs the `draft` extra."""
