"""What the algorithms share: budget, progress, sampling, racing and the double sphere."""
