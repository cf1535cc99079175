"""Freezes the program, makes its Windows installer and tries both. See docs/installer.md."""
