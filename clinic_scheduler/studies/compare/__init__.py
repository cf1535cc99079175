"""Appointment rules, the user's own schedules and the searches, all on the same days."""

from clinic_scheduler.studies.compare.result import ComparedSchedule, Comparison
from clinic_scheduler.studies.compare.study import compare, with_trade_off

__all__ = ["ComparedSchedule", "Comparison", "compare", "with_trade_off"]
