"""Rules that a user takes for granted: good news never makes the forecast worse, nor bad news better."""

import numpy as np
import pytest

import public
from srgm_engine import FaultData, forecast
from srgm_engine.outlook.history import read_history
from support import needs_shared, public_data

counts = FaultData.from_counts


def project(seed):
    """Rising, steady or falling counts; smooth or bursty; some with a second wave or a quiet end."""
    random = np.random.default_rng(seed)
    periods = random.integers(4, 40)
    time = np.arange(periods) / periods % random.choice([1, 1, 0.7])
    shape = random.choice([1, 100])
    means = np.exp(random.uniform(1, 4.5) - random.uniform(-1, 6) * time) * random.gamma(
        shape, 1 / shape, periods
    )
    return [*random.poisson(means), *[0] * random.choice([0, 0, 2, 8, 40])]


def badness(data, mission=1.0):
    """Answers in which lower is better."""
    outlook = forecast(data)
    return np.array(
        [
            -outlook.reliability(mission),
            -outlook.reliability(mission / 5),
            outlook.time_to_target(0.9, mission).median,
            outlook.time_to_rate(0.5, mission).median,
            outlook.support != "ok",
        ]
    )


def check_good_and_bad_news(found):
    now = badness(counts(found))
    assert (badness(counts([*found, 0])) <= now + 1e-6).all()
    if sum(found) >= 5:  # one more could otherwise make the data enough
        assert (badness(counts([*found[:-1], found[-1] + 1])) >= now - 1e-6).all()


@pytest.mark.parametrize("seed", range(40))
def test_a_clean_period_never_harms_and_a_late_fault_never_helps(seed):
    check_good_and_bad_news(project(seed))


@pytest.mark.parametrize("seed", range(10))
def test_the_same_holds_for_sparse_days_with_bursts(seed):
    random = np.random.default_rng(seed)
    days = random.integers(60, 300)
    means = np.exp(-random.uniform(0, 2) * np.arange(days) / days) * random.gamma(0.4, 2.5, days)
    found = random.poisson(means).tolist()
    for end in range(days - 3, days):
        check_good_and_bad_news(found[:end])


@pytest.mark.parametrize("quiet", range(6, 16))
def test_the_same_holds_for_a_few_early_faults(quiet):
    check_good_and_bad_news([3, 0, 9, 1, 0, 1, *[0] * quiet])


@needs_shared
def test_the_same_holds_on_the_public_counts():
    for name in public.names("counts"):
        found = public_data(name).counts.tolist()
        for share in (0.3, 0.45, 0.6, 0.75, 0.9):
            check_good_and_bad_news(found[: max(round(share * len(found)), 4)])


@pytest.mark.parametrize("seed", range(10))
def test_clean_testing_cannot_change_how_bursty_the_data_look(seed):
    before, after = (read_history(counts([*project(seed), *[0] * quiet])) for quiet in (0, 3))
    assert after.burstiness == pytest.approx(before.burstiness)
    assert before.past_bursts - 1e-12 <= after.past_bursts <= after.burstiness + 1e-12


@pytest.mark.parametrize("seed", range(10))
def test_the_same_holds_for_failure_times(seed):
    found = project(seed)
    starts = np.repeat(np.arange(len(found)), found)
    times = np.sort(starts + np.random.default_rng(seed).random(len(starts)))
    data = FaultData.from_times(times, len(found))
    now = badness(data)
    assert (badness(data.with_quiet(1)) <= now + 1e-6).all()
    assert (badness(FaultData.from_times([*times, data.end]))[:4] >= now[:4] - 1e-6).all()


@pytest.mark.parametrize("found", [[31, 24, 20, 13, 11, 6, 5, 3], [40, 30, 22, 16, 11, 8, 6, 4, 3, 2, 1, 1]])
def test_after_a_clear_fall_more_testing_raises_reliability(found):
    outlook = forecast(counts(found))
    assert (np.diff([outlook.reliability(1, more) for more in (0, 1, 2, 4, 8, 16)]) > 0).all()


def test_the_wait_has_no_cliff():
    steady = [12, 11, 13, 12, 11, 12, 10, 12]
    waits = [forecast(counts(steady + [0] * quiet)).time_to_target(0.9, 1).median for quiet in range(4, 16)]
    assert waits[0] < 40 and ((np.diff(waits) > -3) & (np.diff(waits) <= 0)).all()


@pytest.mark.parametrize(("mean", "periods"), [(5, 12), (2, 12), (3, 24), (1, 30)])
def test_a_steady_rate_is_forecast_to_go_on(mean, periods):
    random = np.random.default_rng(3)
    outlooks = [forecast(counts(random.poisson(mean, periods))) for _ in range(40)]
    assert (
        np.median([outlook.faults(periods / 2).median for outlook in outlooks]) >= 0.75 * mean * periods / 2
    )
    assert 1 / 3 < np.median([outlook.reliability(1) for outlook in outlooks]) / np.exp(-mean) < 3


def test_a_rise_may_last():
    rising = [1, 2, 3, 5, 8, 12]
    lower, _, upper = forecast(counts(rising)).faults(6)
    assert lower < sum(rising) and upper > 6 * rising[-1]


def test_the_range_allows_for_testing_that_winds_down():
    assert forecast(counts([9, 12, 8, 10, 7, 9, 5, 6, 4, 3])).chance_at_most(3, 10) > 0.02


@pytest.mark.parametrize("decay", [0, 2, 4])
def test_counting_by_day_week_or_month_gives_nearly_the_same_chance(decay):
    random, spreads = np.random.default_rng(decay), []
    for _ in range(8):
        daily = random.poisson(1.5 * np.exp(-decay * np.arange(280) / 280))
        outlooks = [
            forecast(counts(daily.reshape(-1, days).sum(axis=1), np.arange(days, 281, days)))
            for days in (1, 7, 28)
        ]
        limit = outlooks[1].faults(28, level=0.6).upper
        spreads.append(np.ptp([outlook.chance_at_most(limit, 28) for outlook in outlooks]))
    assert np.mean(spreads) < 0.07


def test_many_faults_with_a_second_wave_are_not_taken_for_a_smooth_curve():
    time = np.arange(40) + 0.5
    one_peak = 400 * np.exp(-(((time - 12) / 14) ** 2))
    two_peaks = 400 * (np.exp(-(((time - 6) / 9) ** 2)) + 0.7 * np.exp(-(((time - 27) / 9) ** 2)))
    one, two = (read_history(FaultData.from_counts(counts.round())) for counts in (one_peak, two_peaks))
    assert one.rebound == 0 and two.rebound > 0.005
