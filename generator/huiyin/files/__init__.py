"""Users' files: reading and replacing them, and their text, tables, workbooks and XML."""
