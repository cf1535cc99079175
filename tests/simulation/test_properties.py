"""What holds on every day of every clinic."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulation.description.schedule import Schedule
from simulation.engines.compiled.engine import CompiledEngine
from simulation.engines.simpy_engine import SimpyEngine
from simulation.simulator import Simulator
from tests.simulation.strategies import cases


def day_of(case):
    clinic, schedule = case
    return Simulator(clinic, schedule.counts, engine="simpy").replay(schedule, 0)


def most_at_once(intervals):
    changes = sorted([(start, 1) for start, _ in intervals] + [(end, -1) for _, end in intervals])
    return max(np.cumsum([change for _, change in changes]), default=0)


def occupation(log):
    by_member = defaultdict(list)
    for visit in log.visits:
        for step in visit.steps:
            by_member[step.staff].append((step.start, step.end))
    for absence in log.absences:
        by_member[absence.staff].append((absence.start, absence.end))
    return by_member


def may_start(clinic, role, member, time):
    duty = clinic.duty(member)
    stays = duty[-1].end == clinic.duty_end(role)
    return any(span.holds(time) for span in duty) or (stays and time >= duty[-1].end)


@settings(max_examples=600)
@given(cases)
def test_the_engines_agree_day_by_day(case):
    clinic, schedule = case
    simulator = Simulator(clinic, schedule.counts)
    times, days = simulator.columns(schedule)[1], simulator.source.draw(0, 4)
    definition = SimpyEngine(simulator.roster).play(times, days)
    twin = CompiledEngine(simulator.roster)
    np.testing.assert_array_equal(twin.play(times, days).patients, definition.patients)
    np.testing.assert_array_equal(twin.play(times, days).staff, definition.staff)
    batch = twin.score(np.array([times[::-1], times]), days)
    np.testing.assert_allclose(batch[1], definition.scores, rtol=1e-12, atol=1e-9)


@given(cases)
def test_nobody_does_two_things_at_once(case):
    by_member = occupation(day_of(case))
    for _, member in case[0].staff:
        assert most_at_once(by_member[member.name]) <= 1


@given(cases)
def test_no_service_starts_outside_the_rules(case):
    clinic, staff = case[0], {member.name: (role, member) for role, member in case[0].staff}
    for visit in day_of(case).visits:
        for step in visit.steps:
            assert step.joined <= step.start < step.end
            if step.staff:
                role, member = staff[step.staff]
                assert role.name == step.title
                assert may_start(clinic, role, member, step.start)


@given(cases)
def test_nobody_waits_while_somebody_could_see_them(case):
    clinic, log = case[0], day_of(case)
    busy = occupation(log)
    for step in (step for visit in log.visits for step in visit.steps if not step.equipment):
        for role, member in clinic.staff:
            chances = [step.joined, *(end for _, end in busy[member.name])]
            chances += [span.start for span in clinic.duty(member)]
            for time in chances:
                if role.name == step.title and step.joined <= time < step.start:
                    occupied = any(start <= time < end for start, end in busy[member.name])
                    assert occupied or not may_start(clinic, role, member, time)


@given(cases)
def test_rooms_and_equipment_are_never_overused(case):
    clinic, visits = case[0], day_of(case).visits
    assert most_at_once([(v.enters, v.leaves) for v in visits]) <= (clinic.day.rooms or len(visits))
    for item in clinic.equipment:
        uses = [(s.start, s.end) for v in visits for s in v.steps if item.name in s.equipment]
        assert most_at_once(uses) <= item.count


@given(cases)
def test_everyone_who_comes_leaves_after_every_step_that_all_need(case):
    (clinic, schedule), log = case, day_of(case)
    routes = {kind.name: kind.route for kind in clinic.patient_types}
    assert sum(bool(v.appointment) for v in log.visits) + len(log.no_shows) == len(
        schedule.appointments
    )
    for visit in log.visits:
        needed = {n for n, step in enumerate(routes[visit.type], 1) if step.probability == 1}
        assert needed <= {step.step for step in visit.steps}
        assert visit.arrives <= visit.enters == visit.steps[0].joined
        assert all(one.end == other.joined for one, other in pairwise(visit.steps))
        assert visit.leaves == visit.steps[-1].end


@given(cases, st.randoms(use_true_random=True))
def test_row_order_changes_nothing(case, random):
    clinic, schedule = case
    rows = [(a.time, a.type) for a in schedule.appointments]
    random.shuffle(rows)
    simulator = Simulator(clinic, schedule.counts)
    assert simulator.results(Schedule.of(rows), 20) == simulator.results(schedule, 20)


@given(cases)
def test_the_causes_add_up_to_the_cost(case):
    clinic, schedule = case
    results = Simulator(clinic, schedule.counts).results(schedule, 20)
    total = sum(cause.mean for cause in results.cost_by_cause.values())
    assert total == pytest.approx(results.cost.mean)
