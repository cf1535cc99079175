"""The SimPy model's twin for speed, compiled by Numba."""
