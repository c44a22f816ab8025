"""A programme result in words, charts and tables."""
