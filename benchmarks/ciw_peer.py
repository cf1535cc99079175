"""The same clinic in Ciw, an independent queueing simulator.

It covers Erlang services, routes that visit a role once, punctual patients who all come, and
everyone on duty all day. So it does less work than our engines do for the same file.
"""

from typing import Any

import ciw

from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule


def network(clinic: Clinic, schedule: Schedule) -> Any:
    nodes = {role.name: number for number, role in enumerate(clinic.roles, 1)}
    arrivals, services, routing = {}, {}, {}
    for kind in clinic.patient_types:
        times = [a.time for a in schedule.appointments if a.type == kind.name]
        gaps = [later - earlier for earlier, later in zip([0, *times], times, strict=False)]
        first, *rest = (nodes[step.title] for step in kind.route)
        laws = {s.title: ciw.dists.Erlang((s.k or 1) / s.average, s.k) for s in kind.route}
        booked = ciw.dists.Sequential([*gaps, float("inf")])
        arrivals[kind.name] = [booked if node == first else None for node in nodes.values()]
        services[kind.name] = [laws.get(role, ciw.dists.Deterministic(0)) for role in nodes]
        routing[kind.name] = ciw.routing.ProcessBased(lambda *_, rest=rest: list(rest))
    return ciw.create_network(
        arrival_distributions=arrivals,
        service_distributions=services,
        routing=routing,
        number_of_servers=[len(role.staff) for role in clinic.roles],
    )


def play(model: Any, days: int, seed: int = 0) -> list[tuple[float, float]]:
    """Each day's total wait, and when its last patient left."""
    ciw.seed(seed)
    played = []
    for _ in range(days):
        simulation = ciw.Simulation(model)
        simulation.simulate_until_max_time(100_000)
        records = simulation.get_all_records()
        played.append((sum(r.waiting_time for r in records), max(r.exit_date for r in records)))
    return played
