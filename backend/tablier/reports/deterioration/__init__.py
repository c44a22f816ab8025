"""A deterioration result in words, charts and tables."""
