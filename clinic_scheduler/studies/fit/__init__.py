"""Service times, no-shows and punctuality from a clinic's own records."""
