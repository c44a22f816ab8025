"""The inspection study: whether to look, how, and what to do after each result."""
