import itertools
import random
import tomllib

import pytest

import clinic_scheduler as cs
from simulation.description.day import Day
from simulation.description.week import Week, join
from simulation.description.week_checks import check_week_schedule
from simulation.description.weekday import DayChanges
from simulation.model.overtaking import nobody_overtakes

PAC = cs.examples()["pac-week"]
ROUTE = [{"role": "Doctor", "distribution": "fixed", "mean": 10}]


def data_of(weekdays, *types, **day):
    staff = [{"name": name, "shifts": ["09:00-12:00"]} for name in ("Dr A", "Dr B")]
    kinds = [{"name": f"T{n}", "count": 0, "route": ROUTE} | k for n, k in enumerate(types or [{}])]
    return {
        "format": 2,
        "day": {"opens": "09:00", "closes": "12:00", **day},
        "roles": [{"name": "Doctor", "staff": staff}],
        "patient_types": kinds,
        "weekdays": [
            {"name": name} | each
            for name, each in zip(("Monday", "Tuesday", "Friday"), weekdays, strict=False)
        ],
    }


def week_of(*args, **day):
    return Week(cs.build_clinic(data_of(*args, **day)))


def test_a_weekday_takes_every_key_of_the_day():
    assert list(DayChanges.model_fields) == list(Day.model_fields)


def test_each_weekday_is_an_ordinary_clinic():
    week = Week(cs.load_clinic(PAC))
    assert [week.shares[day]["Other"] for day in ("Monday", "Wednesday", "Friday")] == [12, 12, 9]
    for name, total in week.to_share.items():
        assert sum(week.counts(day)[name] for day in week.names) == total
    for day in map(week.day, week.names):
        assert cs.build_clinic(day.to_data()) == day
    tuesday = week.day("Tuesday", {"Cardiac": 24})
    assert (tuesday.day.opens, tuesday.day.closes, len(tuesday.roles[0].staff)) == (510, 1020, 2)
    assert [kind.count for kind in tuesday.patient_types] == [24, 0, 0, 0, 0]
    assert cs.simulate(tuesday, cs.Schedule.of([("08:30", "Cardiac")] * 24), days=5).cost.mean > 0
    for counts, words in [({"Other": 1}, "has 0 of 'Other'"), ({"Cardiac": 900}, "Tuesday, day")]:
        with pytest.raises(cs.InputError, match=words):
            week.day("Tuesday", counts)
    with pytest.raises(cs.InputError, match="no 'Sunday'"):
        week.day("Sunday")


def test_the_week_plays_no_part_in_the_usual_day():
    clinic = week_of([{"day": {"queue_order": "appointment"}}], {"per_week": 3}).clinic
    assert nobody_overtakes(clinic)
    assert cs.build_clinic(clinic.usual_day().to_data()).weekdays == ()


def test_lists_and_pins_follow_the_weekday():
    kind = {"count": 3, "booked_with": "Doctor", "lists": {"Dr A": 1, "Dr B": 2}}
    off = {"shifts": {"Doctor/Dr B": []}, "lists": {"T0": {"Dr A": 4, "Dr B": 0}}}
    days = [{"counts": {"T1": 0}}, {"counts": {"T0": 5}}, off]
    week = week_of(days, kind, {"count": 1, "pinned": ["09:00"], "per_week": 2})
    types = [week.day(day).patient_types for day in week.names]
    assert [(k.count, k.lists, len(pinned.pins)) for k, pinned in types] == [
        (3, {"Dr A": 1, "Dr B": 2}, 0),
        (5, None, 1),
        (4, {"Dr A": 4}, 1),
    ]


def test_a_type_goes_only_where_it_can_be_served():
    pair = {"per_week": 6, "route": [ROUTE[0] | {"helped_by": ["Doctor"]}]}
    week = week_of([{}, {"shifts": {"Dr B": []}}, {"shifts": {"Dr A": [], "Dr B": []}}], pair)
    assert [week.shares[day]["T0"] for day in week.names] == [6, 0, 0]
    assert cs.simulate(week.day("Tuesday"), cs.Schedule.of([]), days=2).cost.mean >= 0


LISTED = {"count": 2, "booked_with": "Doctor", "lists": {"Dr B": 2}}


@pytest.mark.parametrize(
    ("weekdays", "kind", "words"),
    [
        ([{"name": "Tues"}], {}, "Did you mean 'Tuesday'"),
        ([{}, {"name": "Monday"}], {}, "Monday: duplicate name"),
        ([{"day": {"close": "10:00"}}], {}, "Monday, day: unknown key 'close'. Did you mean"),
        ([{"day": {"closes": "08:00"}}], {}, "Monday, day: closes (08:00) must be after"),
        ([{"shifts": {"Dr C": []}}], {}, "Monday, shifts: nobody is called 'Dr C'"),
        ([{"shifts": {"Dr A": ["9"]}}], {}, "Monday, shifts: Dr A: '9' is not a span"),
        ([{"shifts": {"Dr A": [], "Doctor/Dr A": []}}], {}, "are given twice"),
        (
            [{"shifts": {"Dr A": [], "Dr B": ["09:00-11:00", "10:00-12:00"]}}],
            {},
            "Monday, Doctor, Dr B: the shifts",
        ),
        ([{"shifts": {"Dr A": [], "Dr B": []}}], {"count": 1}, "Monday, Doctor: has no staff"),
        ([{"shifts": {"Dr B": []}}], LISTED, "Monday, T0: Dr B is off, but has a list of 2"),
        ([{"counts": {"T9": 1}}], {}, "Monday, counts: no patient type 'T9'"),
        ([{"counts": {"T0": -1}}], {}, "Monday, counts: T0 must be 0 or more"),
        ([{"lists": {"T0": {"Dr A": 1}}}], {}, "'booked_with' must name"),
        ([{"lists": {"T0": {"Dr A": 1}}, "counts": {"T0": 2}}], LISTED, "add up to 1"),
        ([], {"per_week": 2}, "T0: has per_week, but the clinic has no weekdays"),
        ([{"counts": {"T0": 3}}, {}], {"per_week": 2}, "the weekdays fix 3 (3 on Monday)"),
        ([{"counts": {"T0": 1}}], {"per_week": 2}, "leave a weekday's count out"),
        ([{}, {}], {"count": 3000}, "6,000 booked patients in a week"),
        (
            [{"day": {"max_per_slot": 1}}, {"shifts": {"Dr A": [], "Dr B": []}}],
            {"per_week": 13},
            "room was found for 12. With 13 on Monday, day: more patients than bookable places",
        ),
    ],
)
def test_a_fault_names_its_weekday_place_and_cause(weekdays, kind, words):
    with pytest.raises(cs.InputError) as refusal:
        week_of(weekdays, kind)
    (problem,) = refusal.value.problems
    assert words in str(problem)


@pytest.mark.parametrize("seed", range(12))
def test_a_week_is_refused_only_if_no_split_fits(seed):
    pick = random.Random(seed).choice
    days = [{"day": {"closes": pick(["09:30", "10:00", "10:30"])}} for _ in range(2)]
    days[1]["shifts"] = {"Dr B": []}
    kinds = [
        {"per_week": 0, "window": pick(["09:00-09:30", "09:00-12:00", "09:15-12:00"])}
        | pick([{}, {"booked_with": "Doctor", "length": pick([15, 30, 45])}])
        for _ in range(3)
    ]
    limits = {"max_per_slot": pick([1, 2]), "max_overlap": 1}
    empty, totals = week_of(days, *kinds, **limits), [pick([2, 3, 4]) for _ in kinds]
    possible = any(
        empty.fits("Monday", {f"T{t}": n for t, n in enumerate(first)})
        and empty.fits("Tuesday", {f"T{t}": totals[t] - n for t, n in enumerate(first)})
        for first in itertools.product(*(range(total + 1) for total in totals))
    )
    kinds = [kind | {"per_week": total} for kind, total in zip(kinds, totals, strict=True)]
    if possible:
        week = week_of(days, *kinds, **limits)
        booked = [[kind.count for kind in week.day(day).patient_types] for day in week.names]
        assert list(map(sum, zip(*booked, strict=True))) == totals
    else:
        with pytest.raises(cs.InputError, match="the week cannot hold its patients"):
            week_of(days, *kinds, **limits)


def test_a_weeks_schedule_is_split_joined_and_checked():
    data = data_of([{}, {"shifts": {"Dr B": []}}], {"booked_with": "Doctor"})
    day = cs.Schedule.of([("09:00", "T0", "Dr B")], "Now")
    days = {"Monday": day, "Tuesday": cs.Schedule.of([], "Now")}

    def saved(schedule):
        return cs.build_clinic(data | {"schedules": [schedule.model_dump(mode="json")]})

    week = Week(saved(whole := join(days, "Now")))
    assert week.split(whole) == days
    assert week.day("Monday").schedules == (day,)
    assert week.clinic.usual_day().schedules == Week(saved(day)).day("Monday").schedules == ()
    for wrong, words in [
        ({"Tuesday": day}, "Now, Tuesday: T0 at 09:00 is booked with Dr B, who is off"),
        ({"Sunday": day}, "Now: T0 at 09:00 is on Sunday"),
        ({"Monday": day, "": day}, "has no weekday"),
    ]:
        with pytest.raises(cs.InputError, match=words):
            saved(join(wrong, "Now"))
        with pytest.raises(cs.InputError, match=words):
            check_week_schedule(week.clinic, join(wrong, "Now"))


def test_a_week_is_saved_with_its_comments(tmp_path):
    path = tmp_path / "week.toml"
    text = PAC.read_text("utf-8").replace('["08:30-17:00"]', '["8:30-17:00"] # early', 1)
    path.write_text(text.replace("[[weekdays]]", "# a day\n[[weekdays]]"), "utf-8")
    data = cs.load_clinic(path).to_data()
    monday, tuesday, _, thursday, friday = data["weekdays"]
    monday["shifts"] = {"Nurse 2": []}
    tuesday["shifts"]["Nurse 2"] = ["10:00-17:00"]
    tuesday["day"]["breaks"] = []
    del thursday["shifts"], friday["counts"]
    data["weekdays"].append({"name": "Saturday", "shifts": tuesday["shifts"]})
    cs.save_clinic(clinic := cs.build_clinic(data), path)
    text = path.read_text("utf-8")
    assert cs.load_clinic(path) == clinic
    assert (text.count("# a day"), text.count('["8:30-17:00"] # early')) == (5, 1)
    assert "{}" not in text
    cs.save_clinic(clinic, fresh := tmp_path / "fresh.toml")
    text = fresh.read_text("utf-8")
    assert cs.build_clinic(tomllib.loads(text)) == clinic
    assert max(map(len, text.splitlines())) <= 100
