"""Results for people and programs: names and formats, sentences, tables, JSON, charts and PDFs.

A study's released methods, such as `to_json`, forward to the modules here. Each loads on first use,
so a study needs none of them until it is asked for one of its forms.
"""

import importlib
from typing import TYPE_CHECKING

__all__ = [
    "advice",
    "check",
    "compare",
    "difference",
    "draft",
    "fit",
    "json",
    "one_more",
    "week",
    "what_if",
    "what_if_week",
    "what_if_wording",
]

if TYPE_CHECKING:
    from clinic_scheduler.present import (
        advice,
        check,
        compare,
        difference,
        draft,
        fit,
        json,
        one_more,
        week,
        what_if,
        what_if_week,
        what_if_wording,
    )
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return importlib.import_module(f"{__name__}.{name}")
