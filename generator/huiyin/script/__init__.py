"""Recording scripts: the filters that choose prompts, and the file that holds them."""
