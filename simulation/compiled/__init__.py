"""Everything that Numba compiles: the random draws, and the SimPy model's twin."""
