"""Clinic files and tables in, exports out."""
