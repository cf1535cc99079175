"""Mode Pursuing Sampling: searches that see a space and a cost function, nothing more."""
