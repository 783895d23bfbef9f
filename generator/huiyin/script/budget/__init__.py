"""The script that does the most for a grammar's replies in a given time, and what time buys."""
