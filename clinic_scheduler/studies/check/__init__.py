"""A clinic checked against the days that its records hold."""
