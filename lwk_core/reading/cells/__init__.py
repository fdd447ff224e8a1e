"""Text → values: what is a number, a missing value or a word."""
