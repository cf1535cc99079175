"""Format 2's keys: what is refused, what may be booked, what is reported, and what is saved."""

import copy
import pickle
import tomllib

import pytest

import clinic_scheduler as cs
from simulation.description.booking import Bookings
from simulation.model.day_model import DayModel

FIXED = {"distribution": "fixed", "mean": 10}


def data_of(name, **changes):
    """An example without its schedule. A change's key is a path, with __ between the parts."""
    data = tomllib.loads(cs.examples()[name].read_text("utf-8"))
    data.pop("schedules", None)
    for path, value in changes.items():
        *parents, key = (
            int(p) if p.isdigit() else p for p in path.replace("kind", "patient_types").split("__")
        )
        table = data
        for parent in parents:
            table = table[parent]
        table[key] = copy.deepcopy(value)
        if value is None:
            del table[key]
    return data


def clinic_of(name, **changes):
    return cs.build_clinic(data_of(name, **changes))


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("two-doctors", {"kind__0__lists": {"Dr A": 5, "Dr C": 3}}, "New: no Doctor called 'Dr C'"),
        (
            "two-doctors",
            {"kind__0__lists": {"Dr A": 5}},
            "New: the lists add up to 5, but the count is 8",
        ),
        ("two-doctors", {"kind__0__lists": {"Dr A": -1}}, "New, lists: Dr A must be 0 or more"),
        ("two-doctors", {"kind__0__booked_with": None}, "'booked_with' must name their role"),
        ("two-doctors", {"kind__0__booked_with": "Docter"}, "Did you mean 'Doctor'?"),
        ("two-doctors", {"kind__0__route__1__role": "Assistant"}, "Doctor, who serves no step"),
        ("two-doctors", {"kind__1__length": 40}, "the list of Dr A cannot fit the hours"),
        (
            "two-doctors",
            {"kind__0__length": 50, "kind__1__length": 20},
            "the list of Dr B cannot fit",
        ),
        ("teaching", {"kind__0__count": 36}, "the lists of Resident cannot fit"),
        (
            "two-doctors",
            {"kind__0__pinned": [{"time": "14:00", "provider": "Dr B"}]},
            "the pin at 14:00 is neither in Dr B's hours",
        ),
        (
            "two-doctors",
            {"kind__0__pinned": [{"time": t, "provider": "Dr B"} for t in ("09:00", "09:15")]},
            "the pin at 09:15 gives Dr B 2 appointments at once",
        ),
        (
            "two-doctors",
            {"kind__0__pinned": [{"time": "09:00", "provder": "Dr B"}]},
            "New, pin 1: unknown key 'provder'. Did you mean 'provider'?",
        ),
        (
            "two-doctors",
            {"kind__0__pinned": ["9 am"]},
            "New, pin 1: pinned: '9 am' is not a time of day",
        ),
        (
            "two-doctors",
            {"kind__0__route__1__takes": ["Exam room"]},
            "New, step 2: patients could wait for each other for ever",
        ),
        (
            "two-doctors",
            {"kind__0__route__0__equipment": ["Exam room"]},
            "another Exam room at step 1",
        ),
        (
            "two-doctors",
            {"kind__0__route__1__helped_by": ["Doctor"] * 2},
            "step 2: needs 3 of Doctor at the same time, and there are only 2",
        ),
        ("two-doctors", {"kind__0__route__0__background": True}, "so it has no 'takes'"),
        ("two-doctors", {"kind__0__route__1__same_person": "yes"}, "must be true or false"),
        ("two-doctors", {"equipment__0__cleaning": FIXED | {"role": "Porter"}}, "no role 'Porter'"),
        ("teaching", {"kind__0__branches": [{"Bloods": 0.9, "Vaccine": 0.2}]}, "add up to 1.1"),
        ("teaching", {"kind__0__branches": [{"Bloods": 25, "Vaccine": 0.2}]}, "write 10% as 0.1"),
        ("teaching", {"kind__0__route__4__branch": "Blood"}, "Did you mean 'Bloods'?"),
        (
            "teaching",
            {"kind__0__route__1__after": ["Notes"]},
            "History: no earlier background step 'Notes'",
        ),
        ("teaching", {"kind__0__route__1__name": "Notes"}, "another step is also called 'Notes'"),
        ("teaching", {"kind__0__route__2__or_roles": ["Nurse"]}, "both 'or_roles' and 'helped_by'"),
        ("infusion", {"kind__0__route__1__or_roles": ["Pharmacist"]}, "may have led 'Seat'"),
        ("infusion", {"kind__0__route__3__helped_by": ["Nurse"]}, "a delay needs no staff"),
    ],
)
def test_a_fault_is_named_once_with_its_place(name, changes, expected):
    with pytest.raises(cs.InputError) as refusal:
        clinic_of(name, **changes)
    (problem,) = refusal.value.problems
    assert expected in str(problem)


def test_a_circle_through_two_types_names_both_steps():
    items = [{"name": "Exam room", "count": 4}, {"name": "Scanner", "count": 1}]
    changes = {"kind__0__route__1__equipment": ["Scanner"], "kind__1__route__0__takes": ["Scanner"]}
    clinic_of("two-doctors", equipment=items, **changes)
    with pytest.raises(cs.InputError, match="deadlock") as refusal:
        clinic_of("two-doctors", equipment=items, kind__1__route__1__takes=["Exam room"], **changes)
    assert "'New' keeps Exam room from step 1" in str(refusal.value)
    assert "'Follow-up' keeps Scanner from step 1" in str(refusal.value)


def test_branches_that_exclude_each_other_may_take_the_same_item():
    changes = {f"kind__0__route__{step}__takes": ["Exam room"] for step in (4, 5)}
    clinic_of("teaching", **changes)
    with pytest.raises(cs.InputError, match="deadlock"):
        clinic_of("teaching", kind__0__branches=[{"Bloods": 0.2}, {"Vaccine": 0.2}], **changes)


def test_the_grid_restarts_after_a_break_only_in_format_2():
    after_lunch = [
        next(
            t for t in clinic_of("two-doctors", format=n, day__slot_minutes=10).day.slots if t > 750
        )
        for n in (1, 2)
    ]
    assert after_lunch == [13 * 60 + 20, 13 * 60 + 15]


def test_each_breach_of_a_book_is_named():
    clinic = clinic_of("two-doctors", kind__0__pinned=[{"time": "11:00", "provider": "Dr A"}])
    booked = [("09:00", "New", "Dr A"), ("09:15", "New", "Dr A"), ("13:15", "New", "Dr B")]
    booked += [("10:00", "New"), ("11:00", "New", "Dr B"), ("11:20", "Follow-up", "Dr B")]
    assert list(Bookings(clinic).breaches(cs.Schedule.of(booked))) == [
        "New at 10:00 names no Doctor.",
        "New at 13:15 is neither in Dr B's hours nor in the hour before them.",
        "Dr A has 2 appointments at once at 09:15, over the limit of 1.",
        "New pinned at 11:00 with Dr A is not booked then.",
    ]


def test_an_unknown_provider_is_refused_but_ignored_for_a_type_booked_with_nobody():
    with pytest.raises(cs.InputError, match="New at 09:00 is booked with 'Dr C'"):
        cs.simulate(clinic_of("two-doctors"), cs.Schedule.of([("09:00", "New", "Dr C")]))
    named, bare = (
        cs.simulate(clinic_of("primary-care"), cs.Schedule.of([(480, "Visit", p)] * 32), days=20)
        for p in ("Dr C", "")
    )
    assert named.cost == bare.cost and not bare.warnings and not named.results.waits_by_provider
    assert "They are ignored" in named.warnings[0]


@pytest.mark.parametrize("engine", ["compiled", "simpy"])
def test_results_by_provider_and_equipment_on_a_day_worked_out_on_paper(engine):
    # Dr B sees two at 12:30 and 12:40, and Dr A one at 09:10. Each is roomed for 10 minutes first.
    route = [{"role": "Assistant", "takes": ["Exam room"], **FIXED}, {"role": "Doctor", **FIXED}]
    cleaning = {"distribution": "fixed", "mean": 5}
    clinic = clinic_of(
        "two-doctors",
        arrivals=None,
        kind__0__no_show=0,
        kind__0__route=route,
        equipment=[{"name": "Exam room", "count": 2, "cleaning": cleaning}],
    )
    schedule = cs.Schedule.of([("09:00", "New", "Dr A"), *[("12:20", "New", "Dr B")] * 2])
    results = cs.simulate(clinic, schedule, days=2, engine=engine).results
    by_provider = {n: (w.mean, w.finish, w.overtime) for n, w in results.waits_by_provider.items()}
    assert by_provider == {"Dr A": (0, 560, 0), "Dr B": (5, 770, 20)}
    (room,) = results.equipment
    assert (room.in_use, room.none_spare) == (25 + 25 + 35, 25)


def test_workload_counts_helpers_cleaning_branches_and_held_items():
    clinic = clinic_of("teaching")
    visits = 15 * 0.85
    asked = [clinic.workload(each) / visits for each in (*clinic.roles, *clinic.equipment)]
    assert asked == pytest.approx([6 + 3, 0.25 * 8 + 0.15 * 5, 17 + 7 + 5, 7, 6 + 17 + 7 + 3])


def test_a_promise_over_nobody_is_not_kept_and_may_cover_walk_ins():
    walk_ins = {"kind__0__count": 0, "kind__0__walk_ins": [{"per_hour": 16}]}
    booked, everybody = (
        cs.simulate(
            clinic_of(
                "primary-care", promise={"share": 0.9, "minutes": 30, "covers": covers}, **walk_ins
            ),
            cs.Schedule.of([]),
            days=200,
        ).results
        for covers in ("booked", "all")
    )
    assert not booked.promise.kept and "covers nobody" in str(booked.promise)
    assert everybody.promise.share == pytest.approx(1 - everybody.walk_in_waits["Visit"].long_share)
    assert "booked and walk-in patients" in str(everybody.promise)


def test_times_far_outside_opening_hours_are_warned_of():
    clinic = clinic_of("primary-care", roles__1__staff__1__shifts=["01:00-05:00"])
    warnings = " ".join(cs.simulate(clinic, cs.Schedule.of([("01:15", "Visit")]), days=2).warnings)
    assert "The appointment at 01:15 is far outside" in warnings
    assert "shift 01:00-05:00 of Doctor 2 is far outside" in warnings
    assert warnings.count("If you meant the afternoon") == 2


@pytest.mark.parametrize(
    ("changes", "quick"),
    [
        ({}, True),
        ({"kind__0__priority": 3, "costs__wait_from": "arrival", "format": 2}, True),
        ({"format": 2, "day__breaks": ["09:00-09:30"]}, False),
        ({"kind__0__booked_with": "Doctor"}, False),
        ({"kind__0__route__0__same_person": True}, False),
        ({"day__queue_order": "appointment"}, False),
    ],
)
def test_the_quick_path_takes_only_what_it_supports(changes, quick):
    assert DayModel(clinic_of("single-doctor", **changes)).in_order == quick


@pytest.mark.parametrize(
    "changes",
    [
        {"kind__0__length": 20},
        {"kind__0__route__0__name": "Exam"},
        {"kind__0__route": [{"role": "Doctor", "distribution": "exponential", "mean": 9}]},
        {"kind__0__pinned": [{"time": "09:00"}]},
        {"roles__0__idle_cost": None},
    ],
)
def test_a_file_stays_format_1_until_it_gains_a_new_key(tmp_path, changes):
    path = tmp_path / "clinic.toml"
    path.write_text("# mine\n" + cs.examples()["single-doctor"].read_text("utf-8"), "utf-8")
    cs.save_clinic(clinic_of("single-doctor", kind__0__count=9), path)
    assert tomllib.loads(path.read_text("utf-8"))["format"] == 1
    cs.save_clinic(grown := clinic_of("single-doctor", **changes), path)
    saved = tomllib.loads(text := path.read_text("utf-8"))
    assert text.startswith("# mine") and cs.load_clinic(path) == grown
    assert (saved["format"], saved["costs"]["wait_from"]) == (2, "mixed")
    assert (saved["day"]["finish_session"], saved["day"]["restart_grid"]) == (False, False)


@pytest.mark.parametrize("name", ["two-doctors", "teaching", "infusion"])
def test_a_clinic_survives_its_data_a_file_and_a_pickle(tmp_path, name):
    clinic = cs.load_clinic(cs.examples()[name])
    cs.save_clinic(clinic, tmp_path / "new.toml")
    copies = cs.build_clinic(clinic.to_data()), cs.load_clinic(tmp_path / "new.toml")
    assert {clinic, *copies, pickle.loads(pickle.dumps(clinic))} == {clinic}
