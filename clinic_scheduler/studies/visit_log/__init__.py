"""A log of past visits as days, visits and services: what `draft` and `check` both read."""
