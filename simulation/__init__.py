"""The clinic, and what a day in it costs. Knows no search, file format or window."""
