"""The draft voice: a synthetic speaker who reads a script. Kokoro needs the `draft` extra."""
