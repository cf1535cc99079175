import numpy as np
import pytest
from scipy import stats

from simulation.results.estimates import BINS, Moments, bins_of, minutes_of, percentile


@pytest.mark.parametrize("days", [2, 3, 6, 7, 12, 30, 1000])
def test_the_interval_is_students(days):
    daily = np.random.default_rng(days).normal(1e6, 3, (1, days))
    estimate = Moments(daily).mean(0)
    expected = stats.t.ppf(0.975, days - 1) * stats.sem(daily[0])
    assert estimate.margin == pytest.approx(expected, rel=1e-3)


def test_merging_runs_gives_the_moments_of_all_days():
    daily = np.random.default_rng(0).gamma(2, size=(2, 100))
    merged, whole = Moments(daily[:, :30]), Moments(daily)
    merged.merge(Moments(daily[:, 30:]))
    assert vars(merged.ratio(0, 1)) == pytest.approx(vars(whole.ratio(0, 1)))
    assert merged.sd(1) == pytest.approx(daily[1].std(ddof=1))


def test_a_ratios_interval_covers_the_truth_when_a_days_patients_are_alike():
    rng, covered = np.random.default_rng(0), 0
    for _ in range(1000):
        seen = rng.binomial(10, 0.8, 300)
        ratio = Moments(np.array([rng.binomial(seen, rng.beta(1, 3, 300)), seen], float)).ratio(
            0, 1
        )
        covered += ratio.low < 0.25 < ratio.high
    assert 930 < covered < 970


@pytest.mark.parametrize(("scale", "error"), [(3, 0.07), (15, 0.13), (2000, 20)])
def test_percentiles_come_within_half_a_bin(scale, error):
    waits = np.random.default_rng(0).exponential(scale, 10_000)
    found = minutes_of(percentile(np.bincount(bins_of(waits), minlength=BINS), 0.9))
    assert found == pytest.approx(np.quantile(waits, 0.9, method="inverted_cdf"), abs=error)
