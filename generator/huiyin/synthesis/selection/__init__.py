"""Unit selection: choosing a take for each unit of an utterance."""
