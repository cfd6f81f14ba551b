"""The questions that the forecast for test runs answers. Every length is a number of runs."""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import special
from ..data import Array, RunData
from ..demonstration import demonstrate
from ..outlook import Range, Support
from ..roots import first_whole
from ..validation import check_amount, check_goal, check_share, interval_chances
from .direction import direction_of
from .posterior import SLOPE_CHANGES, SLOPES, STEP, Posterior, posterior_of

REACH = 5  # the most further testing that is proposed, in multiples of the runs so far
MOST_RUNS = 1e15
SCENARIOS = 4000
_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples fill the unit interval evenly

# A fall goes on until its slope next changes, and the rate then stays level. These are four equally
# likely lengths of it, in the log of the run number. A rise is not carried on.
FALL_LENGTHS = -np.log1p(-(np.arange(4) + 0.5) / 4) / SLOPE_CHANGES
_SLOPE = np.repeat(SLOPES.clip(0), len(FALL_LENGTHS))
_LENGTH = np.tile(FALL_LENGTHS, len(SLOPES))
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True, eq=False)
class RunOutlook:
    """What further runs will find, and how reliable the software is. Made by `forecast_runs`.

    Faults are fixed during testing and not during a mission, so each run of a mission has the failure
    chance of the day of release.

    Attributes
    ----------
    data : RunData
        The runs that it uses: all of them, or those since the last new build.
    end : float
        The runs so far.
    reach : float
        The most further testing that `time_to_target` proposes.
    trend : {"falling", "flat", "rising", "rising_again", "unknown"}
    support : Support
        Whether the runs show growth. The answers are valid in either case.
    waves : tuple of float
        The new builds that were given.
    idle : tuple
        Always empty, since every run is testing.
    """

    data: RunData
    waves: tuple[float, ...]
    _posterior: Posterior = field(repr=False)

    idle = ()

    @property
    def end(self) -> float:
        return max(self.waves, default=0.0) + self.data.end

    @property
    def reach(self) -> float:
        return REACH * self.end

    @cached_property
    def trend(self) -> str:
        return direction_of(self.data)

    @property
    def support(self) -> Support:
        return {"falling": Support.OK, "unknown": Support.TOO_LITTLE_DATA}.get(self.trend, Support.NO_GROWTH)

    def chance_of_target(self, target: float, mission: float, more_testing: float = 0.0) -> float:
        """The probability that the true reliability over `mission` is at least `target`."""
        check_goal(target, mission)
        log_rate = math.log(-math.log(target)) - math.log(mission)
        return self._spread(self._fall(more_testing)).chance_below(log_rate)

    def clean_runs_needed(self, target: float, mission: float, confidence: float = 0.8) -> float:
        """The fewest further runs that, if all pass, bring `chance_of_target` up to `confidence`."""
        check_share(confidence, "confidence")
        if self.chance_of_target(target, mission) >= confidence:
            return 0.0
        guess = demonstrate(self.data, since_last_failure=True).clean_needed(target, mission, confidence)

        def margin(runs: int) -> float:
            chance = forecast_runs(self.data.with_quiet(runs)).chance_of_target(target, mission)
            return chance - confidence

        return first_whole(margin, math.ceil(min(guess, MOST_RUNS)), MOST_RUNS)

    def reliability(self, mission: float, more_testing: float = 0.0) -> float:
        """The chance, as judged today, that all of `mission` runs pass after `more_testing`."""
        check_amount(mission, "mission")
        weights, rates = self._weighted_rates(self._fall(more_testing))
        return min(float(weights @ np.exp(-min(mission, 1e100) * rates)), 1.0)

    def reliability_range(self, mission: float, more_testing: float = 0.0, level: float = 0.9) -> Range:
        """What the true reliability may be. At the median, `chance_of_target` is one half."""
        check_amount(mission, "mission")
        spread = self._spread(self._fall(more_testing))
        return Range(
            *(math.exp(-mission * spread.rate_at(chance)) for chance in interval_chances(level)[::-1])
        )

    def median_reliability(self, mission: float, more_testing: float = 0.0) -> float:
        """The median of `reliability_range`, without the work of its limits."""
        check_amount(mission, "mission")
        return math.exp(-mission * self._spread(self._fall(more_testing)).rate_at(0.5))

    def time_to_target(self, target: float, mission: float, level: float = 0.9) -> Range:
        """Further runs, which may fail, until `reliability_range` reaches the target: `inf` beyond `reach`."""

        def runs_until(chance: float) -> float:
            return first_whole(
                lambda runs: self.chance_of_target(target, mission, runs) - chance,
                int(self.reach),
                self.reach,
            )

        return Range(*map(runs_until, interval_chances(level)))

    def intensity(self, after: float = 0.0, level: float = 0.9) -> Range:
        """The chance that one run fails, `after` more testing."""
        spread = self._spread(self._fall(after))
        return Range(*(-math.expm1(-spread.rate_at(chance)) for chance in interval_chances(level)))

    def expected(self, horizon: float, after: float = 0.0) -> float:
        """The median, over the scenarios, of the failing runs that each expects: a smooth line to chart."""
        return -horizon * math.expm1(-self._spread(self._mean_fall(after, horizon)).rate_at(0.5))

    def chance_at_most(self, faults: float, horizon: float, after: float = 0.0) -> float:
        """The chance of at most `faults` failing runs in the `horizon` that follows `after` more testing."""
        check_amount(faults, "number of faults")
        return self._count(horizon, after)(math.floor(faults))

    def faults(self, horizon: float, level: float = 0.9, after: float = 0.0) -> Range:
        """Whole numbers of failing runs in the `horizon` that follows `after` more testing."""
        at_most = self._count(horizon, after)
        guess = math.ceil(self.expected(horizon, after))

        def quantile(chance: float) -> float:
            return first_whole(lambda faults: at_most(faults) - chance, guess, math.ceil(horizon))

        return Range(*map(quantile, interval_chances(level)))

    def scenario_rates(self, more_testing: float = 0.0) -> Array:
        """Minus the log of one run's chance of passing, in each of the equally likely scenarios.

        Every call uses the same scenarios in the same order, so criteria can be judged together.
        """
        futures, rates = self._sample
        return rates * self._fall(more_testing)[futures]

    def scenario_window(self, length: float, more_testing: float = 0.0) -> Array:
        """The failing runs that each scenario expects among the `length` runs after `more_testing`."""
        futures, rates = self._sample
        return -length * np.expm1(-rates * self._mean_fall(more_testing, length)[futures])

    def scenario_means(self, edges: ArrayLike) -> Array:
        """The failing runs expected between rising numbers of further runs, by window and scenario."""
        windows = itertools.pairwise(np.asarray(edges, dtype=float).tolist())
        means = [self.scenario_window(end - start, start) for start, end in windows]
        return np.reshape(means, (-1, SCENARIOS))

    @cached_property
    def _sample(self) -> tuple[NDArray[np.intp], Array]:
        """Each scenario's future and today's rate: evenly spaced quantiles, with no random numbers."""
        places = np.arange(SCENARIOS) + 0.5
        today = self._spread(self._fall(0.0))
        log_rates = np.interp(_log_log(places / SCENARIOS), today.heights, today.log_rates)
        below = np.cumsum(self._weights[:, np.searchsorted(today.log_rates, log_rates)], axis=0)
        return (below < below[-1] * (places * _GOLDEN % 1)).sum(axis=0), np.exp(log_rates)

    # A future is a slope with a length of fall. A fall is what it multiplies today's rate by.

    @cached_property
    def _weights(self) -> Array:
        """By future and today's rate."""
        return np.repeat(self._posterior.weights, len(FALL_LENGTHS), axis=0) / len(FALL_LENGTHS)

    def _fall(self, after: float) -> Array:
        check_amount(after, "further testing")
        return np.exp(-_SLOPE * np.minimum(math.log1p(after / self.data.end), _LENGTH))

    def _mean_fall(self, after: float, horizon: float) -> Array:
        check_amount(horizon, "horizon")
        first = self._fall(after)
        if not horizon:
            return first
        start = self.data.end + after
        falling = np.clip(self.data.end * np.exp(_LENGTH) - start, 0, horizon)
        stretch = np.log1p(falling / start)
        area = start * stretch * special.exprel((1 - _SLOPE) * stretch) + (horizon - falling) * np.exp(
            -_SLOPE * stretch
        )
        return first * area / horizon

    def _weighted_rates(self, fall: Array) -> tuple[Array, Array]:
        """Weights and rates. Futures that have not yet parted are merged."""
        falls, future = np.unique(fall, return_inverse=True)
        weights = (future == np.arange(len(falls))[:, None]) @ self._weights
        rates = np.outer(falls, np.exp(self._posterior.edges[:-1] + STEP / 2))
        matters = weights > _NEGLIGIBLE
        return weights[matters] / weights[matters].sum(), rates[matters]

    def _count(self, horizon: float, after: float) -> Callable[[int], float]:
        """The distribution function of the failing runs: binomial within each scenario."""
        weights, rates = self._weighted_rates(self._mean_fall(after, horizon))
        chances = -np.expm1(-rates)

        def at_most(faults: int) -> float:
            if faults >= horizon:
                return 1.0
            return max(1 - float(weights @ special.betainc(faults + 1, horizon - faults, chances)), 0.0)

        return at_most

    def _spread(self, fall: Array) -> "_Spread":
        edges = self._posterior.edges
        rows = zip(np.log(fall), np.cumsum(self._weights, axis=1), strict=True)
        below = np.sum([np.interp(edges[1:] - shift, edges[1:], row) for shift, row in rows], axis=0)
        return _Spread(edges[1:], _log_log(below))


class _Spread(NamedTuple):
    """The distribution function of the log rate, on the scale on which that of clean runs is straight."""

    log_rates: Array
    heights: Array

    def chance_below(self, log_rate: float) -> float:
        return -math.expm1(-math.exp(np.interp(log_rate, self.log_rates, self.heights, left=-np.inf)))

    def rate_at(self, chance: float) -> float:
        return math.exp(np.interp(_log_log(np.array(chance)), self.heights, self.log_rates))


def forecast_runs(data: RunData, *, new_builds: Iterable[float] = ()) -> RunOutlook:
    """The recommended forecast for test runs that pass or fail.

    It is a Bayesian average over the ways in which the chance of failure may have changed: steady,
    falling, levelling off, or rising in a new wave. It needs no fitted model, and works with no failures.

    Parameters
    ----------
    data : RunData
    new_builds : iterable of float, optional
        The numbers of runs after which much new code arrived. Runs before the last of these tested other
        code, so they are left out.

    Returns
    -------
    RunOutlook

    Examples
    --------
    >>> outlook = forecast_runs(RunData.from_failures([3, 9], total=3000))
    >>> outlook.chance_of_target(0.99, mission=10) > 0.8
    True
    >>> forecast_runs(RunData([0] * 100)).clean_runs_needed(0.99, mission=1, confidence=0.9)
    130.0
    """
    if not isinstance(data, RunData):
        raise ValueError("This forecast is for test runs. Use forecast() for counts and failure times.")
    builds = tuple(sorted({float(np.floor(build)) for build in new_builds} - {0.0}))
    if not all(0 < build < data.end for build in builds):
        raise ValueError("A new build must come before the last run. Nothing shows how a later one behaves.")
    if builds:
        start = int(builds[-1])
        data = RunData.from_failures(data.failing[data.failing > start] - start, data.total - start)
    return RunOutlook(data, builds, posterior_of(data))


def _log_log(chance: Array) -> Array:
    return np.log(-np.log1p(-chance.clip(1e-300, 1 - 1e-12)))
