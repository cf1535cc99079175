"""Co-MPS: the search for the cheapest order of jobs."""

from optimizer.co_mps.files import read_jobs, read_orlib
from optimizer.co_mps.jobs import Jobs, tardiness
from optimizer.co_mps.search import DEFAULTS, co_mps, published_parameters
from optimizer.core.ordering import Ordering
from optimizer.core.parameters import OrderParameters

__all__ = [
    "DEFAULTS",
    "Jobs",
    "OrderParameters",
    "Ordering",
    "co_mps",
    "published_parameters",
    "read_jobs",
    "read_orlib",
    "tardiness",
]
