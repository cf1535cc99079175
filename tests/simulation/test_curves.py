import math

import numpy as np
import pytest
from scipy import stats

from simulation.description.curves import cumulative, density, quantile
from simulation.description.distributions import Duration


def gamma(mean, sd):
    peer = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
    return Duration(distribution="gamma", mean=mean, sd=sd), peer


def lognormal(mean, sd):
    variance = math.log1p((sd / mean) ** 2)
    peer = stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))
    return Duration(distribution="lognormal", mean=mean, sd=sd), peer


def erlang(k):
    return Duration(distribution="erlang", mean=10, k=k), stats.erlang(k, scale=10 / k)


def triangular(mode):
    duration = Duration(distribution="triangular", min=2, mode=mode, max=12)
    return duration, stats.triang((mode - 2) / 10, 2, 10)


@pytest.mark.parametrize(
    ("duration", "peer"),
    [
        *map(erlang, (1, 2, 40, 10_000)),
        *(gamma(10, sd) for sd in (0.01, 0.04, 3, 30)),
        *(lognormal(10, sd) for sd in (0.1, 6, 50)),
        *map(triangular, (2, 5, 12)),
        (Duration(distribution="uniform", min=0, max=8), stats.uniform(0, 8)),
    ],
)
def test_curves_agree_with_scipy(duration, peer):
    shares = [0.001, 0.1, 0.5, 0.9, 0.9999]
    minutes = np.array([-1, *peer.ppf(shares), 5000])
    assert density(duration, minutes) == pytest.approx(peer.pdf(minutes), rel=1e-6)
    assert cumulative(duration, minutes) == pytest.approx(peer.cdf(minutes), abs=1e-7)
    assert [quantile(duration, share) for share in shares] == pytest.approx(peer.ppf(shares), 1e-6)


@pytest.mark.parametrize(
    "duration",
    [Duration(distribution="fixed", mean=5), Duration(distribution="gamma", mean=5, sd=0)],
)
def test_a_time_that_never_varies_is_a_step(duration):
    assert cumulative(duration, [4.9, 5]).tolist() == [0, 1]
    assert (quantile(duration, 0.3), density(duration, [5]).tolist()) == (5, [0])


def test_recorded_times_are_counted():
    duration = Duration(distribution="empirical", values=(9, 3, 3, 5))
    assert cumulative(duration, [2, 3, 8, 9]).tolist() == [0, 0.5, 0.75, 1]
    assert [quantile(duration, share) for share in (0.5, 0.6)] == [3, 5]
    assert density(duration, np.linspace(0, 10, 10_000)).mean() * 10 == pytest.approx(1, abs=1e-3)
