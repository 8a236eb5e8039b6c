"""Every figure of made-up accesses, against a count on a fine clock."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth_models.constellation.places import Places
from synth_models.metrics.contacts import Contacts
from synth_models.metrics.measure import Request, measure
from synth_models.metrics.network import best_stations

SPAN_S, SATELLITES = 200, 7
HERE = Places.of_sites(np.zeros(1), np.zeros(1), sphere=True)
CLOCK_S = np.arange(0.25, SPAN_S, 0.5)  # accesses start and end on whole seconds, and so looks on halves


def intervals(seed, end_s, most):
    """Rows of place, satellite, start and end, which never touch those of the same satellite."""
    generator = np.random.default_rng(seed)
    ends = (
        np.sort(generator.choice(end_s + 1, 2 * generator.integers(1, most), replace=False))
        for _ in range(SATELLITES)
    )
    return np.array(
        [(0, satellite, *pair) for satellite, own in enumerate(ends) for pair in own.reshape(-1, 2)], float
    )


def finder_of(accesses):
    """It gives long accesses in parts, and a few rows at a time, as flight does."""
    parts = [
        (0, satellite, max(start, step), min(end, step + 10))
        for _, satellite, start, end in accesses
        for step in range(int(start) // 10 * 10, int(end), 10)
    ]
    return lambda *_, **__: iter(np.array_split(np.array(sorted(parts, key=lambda row: row[2]), float), 5))


@given(seed=st.integers(0, 10**6), fold=st.integers(1, 5))
def test_counts_and_gaps_for_any_fold(seed, fold):
    accesses = intervals(seed, SPAN_S, 6)
    found = measure(finder_of(accesses), None, HERE, Request(0, SPAN_S, fold, in_view=True))
    in_view = ((accesses[:, 2, None] < CLOCK_S) & (accesses[:, 3, None] > CLOCK_S)).sum(axis=0)
    is_served = in_view >= fold
    outages_s = (np.diff(np.flatnonzero([True, *is_served, True])) - 1) / 2
    assert (found.in_view.mean[0], found.in_view.fewest[0]) == pytest.approx((in_view.mean(), in_view.min()))
    assert found.points.availability[0] == pytest.approx(is_served.mean())
    assert found.points.looks[0] == (np.diff(is_served.astype(int), prepend=0) == 1).sum()
    assert found.points.longest_s[0] == (outages_s.max() if is_served.any() else math.inf)


@given(seed=st.integers(0, 10**6))
def test_latency_and_age(seed):
    accesses = intervals(seed, SPAN_S, 6)
    closing = [(1, satellite, 2 * SPAN_S, 2 * SPAN_S + 1) for satellite in range(SATELLITES)]
    contacts = np.vstack([intervals(seed + 1, SPAN_S, 3), intervals(seed + 2, SPAN_S, 2), closing])
    found = measure(
        finder_of(accesses), None, HERE, Request(0, SPAN_S, contacts=Contacts(contacts, 3 * SPAN_S))
    ).delivery

    looks_s = accesses[:, 2:].mean(axis=1)
    arrivals_s = np.array(
        [
            max(look_s, contacts[(contacts[:, 1] == satellite) & (contacts[:, 3] >= look_s), 2].min())
            for satellite, look_s in zip(accesses[:, 1], looks_s, strict=True)
        ]
    )
    latencies_s, is_within = arrivals_s - looks_s, arrivals_s <= SPAN_S
    counted = is_within | (latencies_s > latencies_s[is_within].max())
    assert found.latencies.means_s[0] == pytest.approx(latencies_s[counted].mean())
    assert found.longest_latency_s[0] == latencies_s.max()

    ages_s = CLOCK_S - np.where(arrivals_s[:, None] < CLOCK_S, looks_s[:, None], -np.inf).max(axis=0)
    oldest_s = max(ages_s[np.isfinite(ages_s)].max() + 0.25, arrivals_s.min())
    before_s = np.minimum(CLOCK_S + SPAN_S - looks_s[is_within].max(), oldest_s)
    assert found.greatest_age_s[0] == oldest_s
    assert found.mean_age_s[0] == pytest.approx(np.where(np.isfinite(ages_s), ages_s, before_s).mean())


@pytest.mark.parametrize("percent", [None, 100])
def test_exchanging_stations_comes_near_the_best_network(percent, monkeypatch):
    accesses, generator = intervals(0, SPAN_S, 30), np.random.default_rng(1)
    starts_s = generator.uniform(0, 2 * SPAN_S, (14, SATELLITES, 3)) + np.array([0, 0, SPAN_S])
    rows = [(station, satellite, at, at + 2) for (station, satellite, _), at in np.ndenumerate(starts_s)]
    contacts = Contacts(np.array(rows), 4 * SPAN_S)

    def latency_s(network):
        each_s = contacts.of_stations(network).latencies_s(accesses[:, 1], accesses[:, 2:].mean(axis=1))
        return each_s.max() if percent else each_s.mean()

    def chosen():
        return best_stations(finder_of(accesses), None, HERE, 0, SPAN_S, contacts, 14, 4, percent)

    least_s = min(map(latency_s, combinations(range(14), 4)))
    assert latency_s(chosen()) == pytest.approx(least_s)
    monkeypatch.setattr("synth_models.metrics.network._MOST_NETWORKS_TRIED_IN_FULL", 0)
    assert latency_s(chosen()) <= 1.02 * least_s
