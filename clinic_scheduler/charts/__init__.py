"""A result in, a matplotlib Figure out: the same for window, report and notebook."""
