"""Reading a grammar's XML and CSV files, checking them, and compiling them to rules."""
