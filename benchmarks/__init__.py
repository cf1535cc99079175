"""Benchmarks: each figure is measured beside its peers in the same run."""
