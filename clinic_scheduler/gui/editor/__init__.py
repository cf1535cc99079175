"""The pages on which a clinic is described."""
