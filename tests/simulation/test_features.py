"""A small day worked out on paper for each feature, on both engines."""

import numpy as np
import pytest

from simulation.description.schedule import Schedule
from simulation.description.validation import build_clinic
from simulation.engines.compiled.engine import CompiledEngine
from simulation.engines.simpy_engine import SimpyEngine
from simulation.model.ticks import ABSENT, TICKS
from simulation.results.measures import Waits
from simulation.results.tally import Tally
from simulation.simulator import Simulator


def fixed(minutes, role="Doctor", **keys):
    return {"distribution": "fixed", "mean": minutes, **({"role": role} if role else {}), **keys}


def kind(name, *route, **keys):
    return {"name": name, "count": 0, "route": list(route), **keys}


def role(name, **keys):
    member = {"name": name, "shifts": ["09:00-10:00"], **keys}
    return {"name": name, "idle_cost": 0, "overtime_cost": 0, "staff": [member]}


@pytest.fixture(params=[SimpyEngine, CompiledEngine])
def play(request):
    """One day from 09:00 to 10:00. `draws` replaces drawn rows, in minutes; None is absent."""

    def play(kinds, booked, *, roles=None, day=None, draws=None, **keys):
        clinic = build_clinic(
            {
                "day": {"opens": "09:00", "closes": "10:00", **(day or {})},
                "roles": roles or [role("Doctor"), role("Nurse")],
                "patient_types": kinds,
                **keys,
            }
        )
        schedule = Schedule.of(entry.split() for entry in booked.split(","))
        simulator = Simulator(clinic, schedule.counts)
        days = simulator.source.draw(0, 1)
        for name, minutes in (draws or {}).items():
            row = getattr(days, name)[0]
            row[:] = ABSENT if name in ("arrival", "away_at") else 0
            row[: len(minutes)] = np.multiply(minutes, TICKS)
        appointments, times = simulator.model.columns(schedule)
        tally = Tally(simulator.model)
        tally.add(tally.summarise(request.param(simulator.model).play(times, days)))
        return tally.results(appointments)

    return play


def waits(results):
    return [waits.mean for _, waits in results.waits_by_appointment]


@pytest.mark.parametrize(
    ("priority", "booked_waits", "walk_in_wait"),
    [(1, [0, 15, 13], 5), (0, [0, 10, 13], 15), (-1, [0, 10, 8], 25)],
)
def test_a_walk_in_takes_its_turn_by_priority(play, priority, booked_waits, walk_in_wait):
    # The doctor frees at 09:10. The second has waited from 09:00, the walk-in from 09:05, and
    # the third comes at 09:12. The walk-in takes 5 minutes.
    kinds = [
        kind("A", fixed(10)),
        kind("W", fixed(5), walk_ins=[{"per_hour": 1}], priority=priority),
    ]
    draws = {"arrival": [0, 0, 0, 545], "service": [10, 10, 10, 5]}
    results = play(kinds, "09:00 A,09:00 A,09:12 A", draws=draws)
    assert waits(results) == booked_waits
    assert results.waiting_line == sum(booked_waits)
    assert results.walk_in_waiting == results.walk_in_waits["W"].mean == walk_in_wait
    assert results.cost.mean == sum(booked_waits) + walk_in_wait


def test_a_step_that_is_not_needed_is_passed_over(play):
    # The first has the ECG until 09:08. The second skips it, and has the doctor until 09:10.
    kinds = [kind("A", fixed(8, "Nurse", probability=0.3), fixed(10))]
    results = play(kinds, "09:00 A,09:00 A", draws={"service": [8, 10, 0, 10]})
    assert (results.waiting_line, results.waiting_between, results.finish.mean) == (0, 2, 560)


def test_a_delay_needs_no_staff_and_is_not_waiting(play):
    # Drops work 09:05-09:25 and 09:10-09:30. The doctor sees them 09:25-09:35 and 09:35-09:45.
    kinds = [kind("A", fixed(5, "Nurse"), fixed(20, None, delay="Drops"), fixed(10))]
    results = play(kinds, "09:00 A,09:00 A")
    assert (results.waiting_line, results.waiting_between, results.waits.visit) == (5, 5, 40)


def test_equipment_is_shared_between_roles_and_a_blocked_patient_is_passed(play):
    # A has the scanner until 09:20. The nurse passes over B, who needs it, and sees C.
    kinds = [
        kind("A", fixed(20, equipment=["Scanner"])),
        kind("B", fixed(5, "Nurse", equipment=["Scanner"])),
        kind("C", fixed(22, "Nurse")),
    ]
    equipment = [{"name": "Scanner", "count": 1}]
    assert waits(play(kinds, "09:00 A,09:00 B,09:00 C", equipment=equipment)) == [0, 22, 0]


def test_equipment_needed_in_opposite_orders_does_not_deadlock(play):
    kinds = [
        kind("A", fixed(10, equipment=["Bed", "ECG"])),
        kind("B", fixed(10, None, delay="Rest", equipment=["ECG", "Bed"])),
    ]
    equipment = [{"name": "Bed", "count": 1}, {"name": "ECG", "count": 1}]
    assert waits(play(kinds, "09:00 A,09:00 B,09:00 B", equipment=equipment)) == [0, 10, 20]


def test_a_late_start_delays_patients_and_is_not_idle(play):
    roles = [role("Doctor", late_start=fixed(12, None))]
    results = play([kind("A", fixed(10))], "09:00 A,09:30 A", roles=roles)
    assert waits(results) == [12, 0]
    assert (results.idle["Doctor"], results.staff[0].away) == (8, 12)


def test_a_call_is_answered_between_patients(play):
    # Called at 09:04, away 09:10-09:17, serving to 09:27. Called at 09:35, away to 09:42.
    roles = [role("Doctor", called_away=fixed(7, None, per_hour=1))]
    draws = {"away_at": [544, 575], "away_for": [7, 7]}
    results = play([kind("A", fixed(10))], "09:00 A,09:00 A,09:40 A", roles=roles, draws=draws)
    assert waits(results) == [0, 17, 2]
    assert (results.idle["Doctor"], results.staff[0].away) == (8, 14)


def test_leaving_after_the_due_time_costs_by_the_minute(play):
    # They leave at 09:10, 09:20 and 09:30, after 30 minutes of waiting in all.
    kinds = [kind("A", fixed(10), due={"time": "09:15", "late_cost": 3})]
    results = play(kinds, "09:00 A,09:00 A,09:00 A")
    assert (results.lateness, results.cost_by_cause["lateness"].mean) == (20, 60)
    assert results.cost.mean == 90


def test_a_type_has_its_own_waiting_cost_and_punctuality(play):
    # A comes at 09:05 by the clinic's habit. B comes at 09:08, and waits until 09:15.
    own = {"arrivals": {"mean": 8}, "costs": {"waiting_line": 5}}
    kinds = [kind("A", fixed(10)), kind("B", fixed(10), **own)]
    results = play(kinds, "09:00 A,09:00 B", arrivals={"mean": 5})
    assert (waits(results), results.cost.mean) == ([0, 7], 35)


@pytest.mark.parametrize("rooms", [{}, {"rooms": 1}])
@pytest.mark.parametrize(
    ("order", "expected"), [("arrival", [0, 25, 5]), ("appointment", [0, 15, 15])]
)
def test_queue_order(play, rooms, order, expected):
    # The doctor frees at 09:20. The third patient came at 09:03, before the second at 09:05.
    kinds = [kind("A", fixed(20)), kind("B", fixed(10))]
    day, draws = {"queue_order": order, **rooms}, {"arrival": [0, 0, -12]}
    assert waits(play(kinds, "09:00 A,09:05 B,09:15 B", day=day, draws=draws)) == expected


def test_the_measures_that_managers_are_held_to(play):
    # Ten patients at once, 7 minutes each: waits of 0, 7, ... 63, and the day ends at 10:10.
    promise = {"share": 0.9, "minutes": 21}
    results = play([kind("A", fixed(7))], ",".join(["09:00 A"] * 10), promise=promise)
    assert results.waits == Waits(10, 31.5, 56, 0.6, 38.5)
    assert results.waits_by_type["A"] == results.waits
    assert results.waits_by_appointment[9][1] == Waits(1, 63, 63, 1, 70)
    assert [member.utilisation for member in results.staff] == [1, 0]
    assert (results.finish.mean, results.finish.p90, results.finish.past_closing) == (610, 610, 1)
    assert results.promise.share == pytest.approx(0.3)  # A wait of 21 is not under 21.
    assert not results.promise.kept


def test_one_good_day_does_not_keep_a_promise(play):
    check = play([kind("A", fixed(7))], "09:00 A", promise={"share": 0.9, "minutes": 20}).promise
    assert (check.share, check.kept) == (pytest.approx(1), False)


def test_decimal_times_tie_as_they_do_on_paper(play):
    # Ten services of 0.1 end at 09:01 exactly, as the break starts, so the eleventh must wait.
    results = play(
        [kind("A", fixed(0.1))], ",".join(["09:00 A"] * 11), day={"breaks": ["09:01-09:30"]}
    )
    assert waits(results)[-1] == 30
