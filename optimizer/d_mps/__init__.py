"""D-MPS: the search for the best values of a few discrete variables, when a cost is expensive."""

from optimizer.d_mps.parameters import DesignParameters
from optimizer.d_mps.search import DesignResult, d_mps

__all__ = ["DesignParameters", "DesignResult", "d_mps"]
