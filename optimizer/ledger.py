"""The errors of a search, under their released names."""

from optimizer.core.budget import CostError, InfeasibleError, SearchError

__all__ = ["CostError", "InfeasibleError", "SearchError"]
