"""The headline hides no loss, and says when today's schedule would be the better one."""

import itertools
import json
import re
from dataclasses import replace

import pytest

import clinic_scheduler as cs
from clinic_scheduler.present import advice as told
from clinic_scheduler.present.advice import cautions
from clinic_scheduler.present.changes import effect, in_minutes, in_wait, on_the_clock
from clinic_scheduler.present.changes import told as in_a_row
from tests.clinic_scheduler.results import clinic_with, without_prices

FIXED = {"role": "Doctor", "distribution": "fixed", "mean": 20}


def at(*times):
    return cs.Schedule.of((time, "New") for time in times)


def three_of_20_minutes(**keys):
    return clinic_with({"New": {"count": 3, "route": [FIXED], **keys}})


def losses(old, new):
    """Each figure that is a minute worse, as the words that must own up to it."""
    figures = {
        "raises (the|booked patients') mean wait": lambda r: r.waits.mean,
        "delays the finish": lambda r: r.finish.mean,
        "raises staff overtime": lambda r: r.total_overtime,
        "lengthens the mean visit": lambda r: r.waits.visit,
        "raises the worst-placed": lambda r: r.worst_placed[1].mean,
        "raises (walk-ins' mean wait|the wait of .* walk-ins)": lambda r: r.mean_walk_in_wait,
    }
    return [words for words, figure in figures.items() if figure(new) >= figure(old) + 1]


@pytest.mark.parametrize("name", list(cs.examples()))
def test_no_headline_reports_a_gain_while_hiding_a_loss(name):
    clinic = cs.load_clinic(cs.examples()[name]).usual_day()
    rules = [cs.Rule("single-block"), cs.Rule("individual"), cs.Rule("bailey-welch")]
    schedules = [*clinic.schedules, *(rule.schedule(clinic) for rule in rules)]
    results = [cs.simulate(clinic, schedule, days=60, seed=3).results for schedule in schedules]
    found = 0
    for old, new in itertools.permutations(results, 2):
        said = effect(old, new)
        assert [loss for loss in losses(old, new) if not re.search(loss, said)] == [], said
        found += len(losses(old, new))
    assert found


def test_minutes_come_first_and_the_cost_is_not_cash():
    change = cs.difference(
        three_of_20_minutes(), at("09:00", "09:30", "10:00"), at("09:00", "09:15", "09:30"), days=5
    )
    assert change.sentence() == (
        "This timetable, compared with the current schedule, brings the finish forward from 10:20 "
        "to 10:00 and leaves staff overtime (0.0 minutes a day) about the same, but raises the "
        "mean wait from 0.0 to 5.0 minutes, lengthens the mean visit from 20.0 to 25.0 minutes and "
        "raises the worst-placed appointment's wait from 0.0 to 10.0 minutes. At the clinic's "
        "prices, the "
        "weighted cost falls from $40.00 to $15.00 a day; that is a score for waiting and staff "
        "time, not cash."
    )


def test_a_change_too_small_to_matter_is_about_the_same_with_both_figures():
    trivial = [
        in_wait("the mean wait", 9.2, 9.1),
        on_the_clock("the finish", 960.6, 960.0),
        in_minutes("staff overtime", 39.2, 39.1),
    ]
    assert in_a_row(trivial) == (
        "leaves the mean wait (9.1 minutes, against 9.2), the finish (16:00, against 16:01) and "
        "staff overtime (39.1 minutes, against 39.2) about the same"
    )


def test_a_loss_is_told_sooner_than_a_gain_and_short_waits_sooner_than_long_ones():
    assert [in_minutes("it", 14, new).verdict for new in (13, 13.4, 14.6)] == [
        "better", "same", "worse"
    ]  # fmt: skip
    assert [in_wait("it", old, old + 0.3).verdict for old in (2, 20)] == ["worse", "same"]


def test_a_type_called_new_patient_is_not_told_as_new_patient_patients():
    clinic = clinic_with({name: {"count": 1, "route": [FIXED]} for name in ("Old", "New patient")})
    old, new = (
        cs.simulate(clinic, cs.Schedule.of([(first, "Old"), (second, "New patient")]), days=2)
        for first, second in (("09:05", "09:00"), ("09:00", "09:05"))
    )
    assert "raises the wait of New patients from 0.0 to 15.0" in effect(old.results, new.results)


def test_a_few_more_idle_minutes_among_hours_are_not_told():
    played = cs.simulate(three_of_20_minutes(), at("09:00"), days=2).results
    old, near, far = (replace(played, idle={"Doctor": idle}) for idle in (1330, 1336, 1350))
    assert ["idle" in effect(old, new) for new in (near, far)] == [False, True]


def test_a_shorter_wait_within_a_longer_visit_is_no_gain():
    slower = three_of_20_minutes(route=[FIXED | {"mean": 40}])
    old = cs.simulate(three_of_20_minutes(), at("09:00", "09:15", "09:30"), days=2).results
    new = cs.simulate(slower, at("09:00", "09:40", "10:20"), days=2).results
    assert effect(old, new).endswith("a shorter wait within a longer visit is no gain")


def test_one_day_shows_no_clear_difference():
    schedules = at("09:00", "09:00", "09:00"), at("09:00", "09:20", "09:40")
    change = cs.difference(three_of_20_minutes(), *schedules, days=1)
    assert change.saving.mean == 60
    assert not change.clear
    assert "on one simulated day only" in change.sentence()


def test_advice_that_slower_service_reverses_is_warned_of():
    """At 23 minutes each, the tight one costs 3 + 6 minutes of waiting, and today's nothing."""
    tight = cs.simulate(three_of_20_minutes(), at("09:00", "09:20", "09:40"), days=20)
    advice = cs.advise(tight, at("09:00", "09:23", "09:46"), goal="cost")
    longer, shorter, _ = advice.cases  # With no no-shows, there are none to halve.
    assert (longer.difference.before.mean, longer.difference.after.mean) == pytest.approx((0, 9))
    assert (longer.verdict, shorter.verdict) == ("reversed", "holds")
    assert advice.warnings == (
        'For the goal "lowest weighted cost", the current schedule would be the better one if '
        "service times are 15% longer.",
    )
    assert json.loads(json.dumps(advice.to_json()))["robustness"][0]["favours_current"]


def test_the_goal_decides_which_is_the_better():
    tight = cs.simulate(three_of_20_minutes(), at("09:00", "09:20", "09:40"), days=20)
    advice = cs.advise(tight, at("09:00", "09:30", "10:00"), goal="finish")
    assert advice.cases[0].verdict == "beyond_limits"
    assert advice.warnings[0].startswith(
        "If service times are 15% longer, this timetable still brings the finish forward from "
        "10:23 to 10:09, but has a mean wait 3.0 minutes longer and"
    )
    assert "15% longer, it has a mean wait 3.0 minutes longer" in " ".join(cautions(advice))


def test_every_study_warns_of_a_current_schedule_that_names_no_providers():
    clinic = cs.load_clinic(cs.examples()["two-doctors"])
    named = clinic.schedules[0]
    pooled = cs.Schedule.of((a.changed(provider="") for a in named.appointments), "Mine")
    for study in (
        cs.advise(cs.simulate(clinic, named, days=2), pooled),
        cs.compare(clinic, [pooled], methods=(), days=2, cancel=lambda: True),
        cs.what_if(clinic, rooms=9, today=pooled, days=2, cancel=lambda: True, checkpoint=False),
    ):
        assert "names no Doctor" in study.warnings[0]


def test_keep_what_you_have():
    clinic = without_prices(three_of_20_minutes(route=[FIXED | {"mean": 15}]))
    today = at("09:00", "09:15", "09:30")
    found = cs.optimize(clinic, goal="waits", current=today, evaluations=20, days=20)
    advice = cs.advise(found)
    assert advice.headline.startswith("Keep what you have")
    assert (advice.cases, told.remarks(advice)) == ((), [])
    one_day = cs.optimize(clinic, goal="waits", current=today, evaluations=20, days=1)
    assert "one simulated day cannot show" in cs.advise(one_day).headline


def test_the_worst_placed_each_provider_and_the_walk_ins_stand_beside_today():
    names = []
    for example in ("two-doctors", "family-practice"):
        clinic = cs.load_clinic(cs.examples()[example])
        new, old = (cs.Rule(rule).schedule(clinic) for rule in ("individual", "single-block"))
        advice = cs.advise(cs.simulate(clinic, new, days=1), old)
        names += [row[0] for row in told.beside_listing(advice).rows]
    assert {"Worst-placed appointment's wait", "Dr B: patients' wait", "Dr B: own finish"} < {
        *names
    }
    assert any(name.endswith("walk-ins' wait") for name in names)


def test_advice_needs_a_current_schedule():
    played = cs.simulate(three_of_20_minutes(), at("09:00"), days=1)
    with pytest.raises(cs.InputError, match="no current schedule"):
        cs.advise(played)
