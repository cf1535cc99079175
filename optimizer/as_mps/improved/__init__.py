"""The default AS-MPS. docs/search.md says what it changes of the published one, and why."""

from optimizer.as_mps.improved.search import as_mps

__all__ = ["as_mps"]
