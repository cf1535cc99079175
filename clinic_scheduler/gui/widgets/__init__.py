"""Widgets that every page is made of. All of them show text as plain text."""
