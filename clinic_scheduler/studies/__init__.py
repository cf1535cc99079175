"""Studies join the model and the search, and return plain, immutable results."""
