"""The classic appointment rules: seven families, crossed with five orders of patients."""

from clinic_scheduler.studies.rules.families import FAMILIES
from clinic_scheduler.studies.rules.grid import seed_plans
from clinic_scheduler.studies.rules.orders import ORDERS
from clinic_scheduler.studies.rules.rule import Rule

__all__ = ["FAMILIES", "ORDERS", "Rule", "seed_plans"]
