import numpy as np
import pytest
from scipy import stats

from simulation.description.validation import build_clinic
from simulation.model.day_model import DayModel
from simulation.model.ticks import ABSENT, TICKS
from simulation.sampling.days import DaySource

ERLANG = {"distribution": "erlang", "mean": 10, "k": 2}


def clinic_with(step=ERLANG, count=2, staff=1, member=None, **keys):
    people = [{"name": str(n), "shifts": ["09:00-12:00"], **(member or {})} for n in range(staff)]
    kind = {"count": count, "route": [{"role": "Doctor", **step}] * 2, **keys}
    return build_clinic(
        {
            "day": {"opens": "09:00", "closes": "12:00", "breaks": ["10:00-11:00"]},
            "roles": [{"name": "Doctor", "idle_cost": 1, "staff": people}],
            "patient_types": [{"name": "A", **kind}, {"name": "B", **kind}],
        }
    )


def draw(clinic, days=20_000, seed=0, stream="fresh", first=0):
    return DaySource(DayModel(clinic), seed, stream).draw(first, first + days)


@pytest.mark.parametrize(
    ("step", "law"),
    [
        ({"distribution": "erlang", "mean": 10, "k": 1}, stats.expon(scale=10)),
        (ERLANG, stats.gamma(2, scale=5)),
        ({"distribution": "erlang", "mean": 10, "k": 5}, stats.gamma(5, scale=2)),
        ({"distribution": "erlang", "mean": 10, "k": 50}, stats.gamma(50, scale=0.2)),
        ({"distribution": "gamma", "mean": 10, "sd": 4}, stats.gamma(6.25, scale=1.6)),
        ({"distribution": "gamma", "mean": 10, "sd": 12.5}, stats.gamma(0.64, scale=15.625)),
        ({"distribution": "lognormal", "mean": 10, "sd": 10}, stats.lognorm(0.832555, 0, 50**0.5)),
        ({"distribution": "exponential", "mean": 10}, stats.expon(scale=10)),
        ({"distribution": "normal", "mean": 10, "sd": 8}, stats.truncnorm(-1.25, np.inf, 10, 8)),
        ({"distribution": "uniform", "min": 2, "max": 8}, stats.uniform(2, 6)),
        ({"distribution": "triangular", "min": 2, "mode": 4, "max": 10}, stats.triang(0.25, 2, 8)),
        ({"distribution": "triangular", "min": 2, "mode": 2, "max": 10}, stats.triang(0, 2, 8)),
    ],
)
def test_service_times_have_their_distribution(step, law):
    clinic = clinic_with(step)
    assert stats.kstest(draw(clinic).service.ravel() / TICKS, law.cdf).pvalue > 0.001
    described = clinic.patient_types[0].route[0]
    assert (described.average, described.spread) == pytest.approx((law.mean(), law.std()), rel=1e-5)


def test_recorded_times_are_drawn_with_equal_chance():
    service = draw(clinic_with({"distribution": "empirical", "values": [3, 7, 7, 20]})).service
    values, counts = np.unique(service / TICKS, return_counts=True)
    assert values.tolist() == [3, 7, 20]
    assert counts / service.size == pytest.approx([0.25, 0.5, 0.25], abs=0.005)


def test_no_shows_and_punctuality():
    arrival = draw(clinic_with(no_show=0.2, arrivals={"mean": -5, "sd": 8})).arrival
    assert (arrival == ABSENT).mean() == pytest.approx(0.2, abs=0.005)
    assert stats.kstest(arrival[arrival != ABSENT] / TICKS, stats.norm(-5, 8).cdf).pvalue > 0.001


def test_optional_steps_are_needed_by_their_share_and_who_needs_none_stays_away():
    days = draw(clinic_with({**ERLANG, "probability": 0.3}))
    assert (days.service > 0).mean() == pytest.approx(0.3, abs=0.005)
    assert (days.arrival == ABSENT).mean() == pytest.approx(0.49, abs=0.007)


def test_one_draw_picks_one_branch_or_none():
    route = [{**ERLANG, "role": "Doctor", "branch": name} for name in "XYXZ"]
    route += [
        {**ERLANG, "role": "Doctor", "branch": "Y", "probability": 0.5},
        {**ERLANG, "role": "Doctor"},
    ]
    clinic = clinic_with(count=1, route=route, branches=[{"X": 0.3, "Y": 0.2}, {"Z": 0.5}])
    x, y, x_again, z, half_of_y, _ = (draw(clinic).service[:, :6] > 0).T
    assert (x == x_again).all() and not (x & y).any() and (y | ~half_of_y).all()
    shares = [each.mean() for each in (x, y, z, x & z, half_of_y)]
    assert shares == pytest.approx([0.3, 0.2, 0.5, 0.15, 0.1], abs=0.01)


def test_who_needs_only_background_steps_stays_away():
    own, notes = (
        {**ERLANG, "role": "Doctor", **k} for k in ({"probability": 0.3}, {"background": True})
    )
    assert (draw(clinic_with(route=[own, notes])).arrival == ABSENT).mean() == pytest.approx(
        0.7, abs=0.01
    )


def test_walk_ins_follow_their_rates_which_add_up():
    rates = [{"per_hour": 2}, {"per_hour": 3, "during": "09:30-10:30"}]
    arrival = draw(clinic_with(count=0, walk_ins=rates)).arrival
    per_half_hour = np.histogram(arrival / TICKS, range(510, 751, 30))[0] / len(arrival) / 2
    assert per_half_hour == pytest.approx([0, 1, 2.5, 1.5, 0, 1, 1, 0], rel=0.02)
    assert (arrival != ABSENT).sum(axis=1).var() == pytest.approx(14, rel=0.04)


def test_calls_come_on_duty_and_late_starts_by_their_chance():
    member = {
        "late_start": {**ERLANG, "probability": 0.4},
        "called_away": {**ERLANG, "per_hour": 2},
    }
    days = draw(clinic_with(member=member))
    assert (days.away_for[:, 0] > 0).mean() == pytest.approx(0.4, abs=0.015)
    per_hour = np.histogram(days.away_at[:, 1:] / TICKS, range(480, 781, 60))[0] / days.length
    assert per_hour == pytest.approx([0, 2, 0, 2, 0], rel=0.02)


def test_draws_are_uncorrelated_across_patients_steps_and_days():
    days = draw(clinic_with(arrivals={"sd": 5}))
    numbers = np.hstack([days.arrival, days.service])
    correlations = np.corrcoef(np.hstack([numbers[1:], numbers[:-1]]).T)
    assert abs(correlations - np.eye(len(correlations))).max() < 4.5 / days.length**0.5


def test_a_patient_meets_the_same_numbers_whatever_the_counts_and_staff():
    few, many = draw(clinic_with(count=2), 5), draw(clinic_with(count=3, staff=4), 5)
    np.testing.assert_array_equal(few.service, many.service[:, [0, 1, 2, 3, 6, 7, 8, 9]])


def test_a_day_is_the_same_in_any_run_but_differs_by_seed_and_stream():
    clinic = clinic_with()
    service = draw(clinic, 10).service
    np.testing.assert_array_equal(draw(clinic, 3, first=7).service, service[7:])
    for other in draw(clinic, 10, seed=1), draw(clinic, 10, stream="search"):
        assert not np.isin(other.service, service).any()
