"""What if the staff, rooms, patients or service times were different?"""

from clinic_scheduler.studies.what_if.capacity import Capacity, capacity
from clinic_scheduler.studies.what_if.result import WhatIf
from clinic_scheduler.studies.what_if.scenario import Scenario
from clinic_scheduler.studies.what_if.staffing import best_staffing
from clinic_scheduler.studies.what_if.study import what_if

__all__ = ["Capacity", "Scenario", "WhatIf", "best_staffing", "capacity", "what_if"]
