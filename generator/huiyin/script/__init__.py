"""Recording scripts: the methods (filters) that choose prompts, and the file that holds them."""
