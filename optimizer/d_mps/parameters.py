"""The settings of D-MPS."""

from dataclasses import dataclass, replace
from typing import Self

from optimizer.core.parameters import Settings, setting


@dataclass(frozen=True, kw_only=True)
class DesignParameters(Settings):
    """The defaults improve on the thesis; `published` gives its method."""

    cheap_points: int = setting(400, "Candidates judged by the spline in an iteration (N).", 2)
    batch: int = setting(4, "Points evaluated in an iteration, side by side if you wish (m).", 2)
    small_radius: float = setting(0.2, "First radius of S; a variable spans up to 1 (R_s).", 0)
    factor: float = setting(0.5, "What a radius is multiplied by to shrink (alpha).", 0.01, 0.99)
    patience: int = setting(1, "Failures in a row before the radii turn (n_alpha).")
    greed: float = setting(0.5, "How much more the best-ranked candidates are favoured.", 0, 1)
    degree: int = setting(4, "Of the polynomial under a cubic spline; 0 for a linear spline.", 0, 8)
    model_points: int = setting(150, "Most evaluated points to fit the spline to; 0 for all.", 0)
    choice: float = setting(
        0.8, "A shell widens until this share of its cheap points is new.", 0, 1
    )
    zooms: int = setting(2, "Further draws of cheap points, ever closer to the best-looking.", 0)
    scouts: float = setting(0.25, "Share of a batch sent to promising, unexplored places.", 0, 1)
    ceiling: float = setting(0.75, "Quantile at which costs are cut off for the spline.", 0, 1)

    @classmethod
    def published(cls, **changes: float) -> Self:
        """The thesis's method, at its settings for the camel function but for the `changes`."""
        thesis = cls(
            cheap_points=256,
            small_radius=0.05,
            greed=0,
            degree=0,
            model_points=0,
            choice=0,
            zooms=0,
            scouts=0,
            ceiling=1,
        )
        return replace(thesis, **changes)  # type: ignore[arg-type]
