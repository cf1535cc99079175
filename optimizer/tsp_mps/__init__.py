"""TSP-MPS: the search for the shortest round trip."""

from optimizer.core.ordering import Ordering
from optimizer.core.parameters import OrderParameters
from optimizer.tsp_mps.search import DEFAULTS, published_parameters, tsp_mps
from optimizer.tsp_mps.tours import round_trip
from optimizer.tsp_mps.tsplib import read_tsplib

__all__ = [
    "DEFAULTS",
    "OrderParameters",
    "Ordering",
    "published_parameters",
    "read_tsplib",
    "round_trip",
    "tsp_mps",
]
