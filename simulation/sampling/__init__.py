"""The random numbers of days, each a hash of what it is for."""
