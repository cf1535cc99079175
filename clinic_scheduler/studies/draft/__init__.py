"""A whole clinic, worked out from a log of its visits."""
