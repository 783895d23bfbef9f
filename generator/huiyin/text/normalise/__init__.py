"""Text normalisation: finding the numbers, dates, codes and signs in free text, and saying them."""
