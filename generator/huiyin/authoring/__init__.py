"""Making a grammar from the replies that a user already has."""
