"""Learning a grammar from a log of replies, in which no slot is marked."""
