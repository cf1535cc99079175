"""A simulated day, played as an animation."""
