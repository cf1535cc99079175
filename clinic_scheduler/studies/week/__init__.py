"""A whole week: who comes on which weekday, and each weekday's schedule. See docs/week.md."""

from clinic_scheduler.studies.week.result import WeekdayResult, WeekResult
from clinic_scheduler.studies.week.study import simulate_week, week

__all__ = ["WeekResult", "WeekdayResult", "simulate_week", "week"]
