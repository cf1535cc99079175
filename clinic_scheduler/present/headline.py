"""The first sentences on one schedule: minutes, and then money if the clinic has prices."""

from clinic_scheduler.present.formats import interval, listed, minutes, money
from clinic_scheduler.present.measures import FINISH, NOT_CASH
from simulation.description.clinic import Clinic
from simulation.results.measures import Results


def average_day(results: Results) -> str:
    """The waits, the finish and overtime, in a sentence."""
    facts = []
    if results.waits.patients:
        facts.append(f"a booked patient waits {minutes(results.waits.mean)} minutes")
    if results.walk_in_waits:
        facts.append(f"a walk-in waits {minutes(results.mean_walk_in_wait)} minutes")
    facts.append(f"the last patient leaves at {FINISH.figure(results.finish.mean)}")
    facts.append(f"staff work {minutes(results.total_overtime)} minutes of overtime in all")
    return f"{'On the one simulated day' if results.days == 1 else 'On average'}, {listed(facts)}."


def daily_cost(clinic: Clinic, results: Results) -> list[str]:
    """A sentence on the weighted cost, or none if the clinic has no prices."""
    if not clinic.has_prices:
        return []
    cost, currency = results.cost, clinic.costs.currency
    mean = money(cost.mean, currency)
    costs = f"an average day costs {mean} {interval(cost.mean, cost.margin, currency)}"
    if results.days == 1:
        costs = f"that day cost {mean}"
    return [f"At the clinic's prices, {costs}; {NOT_CASH}."]
