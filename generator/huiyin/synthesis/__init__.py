"""Speaking: choosing takes for an utterance, and joining them."""
