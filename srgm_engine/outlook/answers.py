"""The questions that a forecast answers, in the unit of the data."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..data import Array
from ..validation import check_amount, check_share, interval_chances
from .clock import Clock, Stretch
from .counts import Count
from .growth import Direction, Support
from .missions import reliability_limit, typical_reliability
from .scenarios import KNOTS, REACH, Scenarios, quantile


class Range(NamedTuple):
    """A median with the limits of its prediction interval."""

    lower: float
    median: float
    upper: float


class Release(NamedTuple):
    """The cheapest further testing (`inf`: not in sight), and the cost of stopping at each of `times`."""

    more_testing: Range
    times: tuple[float, ...]
    costs: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Outlook:
    """What further testing will find. Every length is in the data's unit, and counted from their end.

    Attributes
    ----------
    trend, support, waves, idle
        Which way faults are going, whether they show growth, when waves began, and the time not tested.
    dispersion : float
        The variance of the counts about their trend, over that of Poisson counts. It is high with bursts.
    """

    end: float
    support: Support
    trend: Direction
    waves: tuple[float, ...]
    idle: tuple[Stretch, ...]
    _scenarios: Scenarios = field(repr=False)
    _clock: Clock = field(repr=False)
    _tested: float = field(repr=False)  # the test time so far, which is the scenarios' unit
    _in_runs: bool = field(repr=False)
    dispersion: float = 1.0

    @property
    def reach(self) -> float:
        """The most further testing that is ever proposed. Beyond it the rate is taken to be steady."""
        return self._wait(REACH)

    def planned_testing(self, horizon: float) -> float:
        """The testing that the plan puts in the next `horizon`, as time at normal effort."""
        return self._clock.test_time(horizon)

    def faults(self, horizon: float, level: float = 0.9, after: float = 0.0) -> Range:
        """Whole numbers of new faults in the `horizon` that follows `after` more testing."""
        count = self._count(*self._planned(after, horizon))
        most = math.ceil(horizon) if self._in_runs else math.inf
        return Range(*(min(count.quantile(chance), most) for chance in interval_chances(level)))

    def expected(self, horizon: float, after: float = 0.0) -> float:
        """The median over the scenarios of the faults that each expects: a smooth line to chart."""
        return quantile(self._scenarios.expected(*self._planned(after, horizon)), 0.5)

    def chance_at_most(self, faults: float, horizon: float, after: float = 0.0) -> float:
        """The chance of that many new faults or fewer in the `horizon` that follows `after` more testing."""
        check_amount(faults, "number of faults")
        count = self._count(*self._planned(after, horizon))
        return 1.0 if self._in_runs and faults >= math.ceil(horizon) else count.chance_at_most(faults)

    def intensity(self, after: float = 0.0, level: float = 0.9) -> Range:
        """Faults per unit of time."""
        rates = self.scenario_rates(after)
        return Range(*(quantile(rates, chance) for chance in interval_chances(level)))

    def reliability(self, mission: float, more_testing: float = 0.0) -> float:
        """The chance, as judged today, of no failure in a mission that follows `more_testing`."""
        window = self._start(more_testing), self._scaled(mission, "mission")
        return self._count(*window).chance_of_none()

    def reliability_range(self, mission: float, more_testing: float = 0.0, level: float = 0.9) -> Range:
        """What the reliability may turn out to be after `more_testing`.

        The median starts at `reliability(mission)` and reaches a target at the median of `time_to_target`.
        `reliability(mission, more_testing)` is the average, which the futures without growth hold down.
        """
        start = self._start(more_testing)
        lower, median, upper = (curve(start) for curve in self._reliability_curves(mission, level))
        return Range(min(lower, median), median, max(upper, median))

    def median_reliability(self, mission: float, more_testing: float = 0.0) -> float:
        """The median of `reliability_range`, without the work of its limits."""
        return typical_reliability(
            self._scenarios, self._start(more_testing), self._scaled(mission, "mission")
        )

    def time_to_target(self, target: float, mission: float, level: float = 0.9) -> Range:
        """Further testing until `reliability_range` reaches the target and stays there.

        The median is zero exactly when `reliability(mission) >= target`, and `inf` beyond `reach`.
        """
        check_share(target, "target")
        worst, typical, best = self._reliability_curves(mission, level)
        return self._time_until([best, typical, worst], target)

    def time_to_rate(self, faults: float, per: float, level: float = 0.9) -> Range:
        """Further testing until at most `faults` are expected in each `per` of testing.

        The median is zero exactly when `expected(per) <= faults`, and `inf` beyond `reach`.
        """
        check_amount(faults, "fault target")
        length = self._scaled(per, "period")

        def curve(chance: float) -> Callable[[float], float]:
            return lambda start: -quantile(self._scenarios.expected(start, length), chance)

        return self._time_until([curve(chance) for chance in interval_chances(level)], -faults)

    def cheapest_release(
        self, period_cost: float, field_cost: float, fix_cost: float, period: float, level: float = 0.9
    ) -> Release:
        """When to stop, if a `period` of testing costs `period_cost`, a fault found in it `fix_cost`,
        and a fault left for the field `field_cost`.

        The faults counted are those that testing up to `reach` would find. The costs and the median
        follow the median rate, since a mean would be ruled by a few scenarios in which the rate soars.
        """
        for cost in (period_cost, field_cost, fix_cost):
            check_amount(cost, "cost")
        if self._scaled(period, "period") == 0:
            raise ValueError("The period must be longer than zero.")
        times = REACH * np.linspace(0, 1, 4 * len(KNOTS) - 3) ** 2
        rates = np.array([self._scenarios.rate(time) for time in times])
        rates = np.column_stack([rates, np.median(rates, axis=1)])
        found = np.zeros_like(rates)
        np.cumsum((rates[1:] + rates[:-1]) * np.diff(times)[:, None] / 2, axis=0, out=found[1:])
        times = np.array([self._wait(time) for time in times])
        costs = period_cost * times[:, None] / period + fix_cost * found + field_cost * (found[-1] - found)
        cheapest = np.append(times[:-1], np.inf)[costs.argmin(axis=0)]
        lower, _, upper = np.quantile(cheapest[:-1], interval_chances(level), method="inverted_cdf").tolist()
        median = float(cheapest[-1])
        more_testing = Range(min(lower, median), median, max(upper, median))
        return Release(more_testing, tuple(times.tolist()), tuple(costs[:, -1].tolist()))

    def scenario_means(self, edges: ArrayLike) -> Array:
        """The faults that each scenario expects between times after the end, following the plan.

        The result has a row for each window and a column for each scenario. The scenarios are equally
        likely, and a column is the same scenario in every answer.
        """
        times = np.asarray(edges, dtype=float)
        windows = zip(times[:-1].tolist(), np.diff(times).tolist())
        return np.array([self._scenarios.expected(*self._planned(*window)) for window in windows])

    def scenario_rates(self, more_testing: float = 0.0) -> Array:
        """Each scenario's failure rate at normal effort, were the product released after `more_testing`."""
        return self._scenarios.rate(self._start(more_testing)) / self._tested

    def scenario_window(self, length: float, more_testing: float = 0.0, *, bursts: bool = True) -> Array:
        """Each scenario's Poisson mean for a window at normal effort after `more_testing`, with its bursts or not."""
        mean = self._scenarios.noisy if bursts else self._scenarios.expected
        return mean(self._start(more_testing), self._scaled(length, "length"))

    def _start(self, more_testing: float) -> float:
        check_amount(more_testing, "further testing")
        return min(self._clock.test_time(more_testing) / self._tested, 1e100)

    def _planned(self, after: float, horizon: float) -> tuple[float, float]:
        """The start and length of a window that follows the plan."""
        start = self._start(after)
        check_amount(horizon, "horizon")
        return start, min(self._clock.test_length(after, horizon) / self._tested, 1e100)

    def _wait(self, start: float) -> float:
        """The inverse of `_start`."""
        return self._clock.time(start * self._tested) if start else 0.0

    def _scaled(self, length: float, name: str) -> float:
        check_amount(length, name)
        return min(length / self._tested, 1e100)

    def _count(self, start: float, length: float) -> Count:
        return Count(self._scenarios.noisy(start, length))

    def _reliability_curves(self, mission: float, level: float) -> list[Callable[[float], float]]:
        """The worst, typical and best reliability, as functions of the further testing."""
        length = self._scaled(mission, "mission")
        low, _, high = interval_chances(level)
        limit = partial(reliability_limit, self._scenarios, length=length)
        typical = partial(typical_reliability, self._scenarios, length=length)
        return [partial(limit, chance=high), typical, partial(limit, chance=low)]

    def _time_until(self, curves: list[Callable[[float], float]], goal: float) -> Range:
        """When the soonest, the typical and the latest curve rise to the goal for good."""
        soonest, typical, latest = curves
        knots = self._scenarios.knots
        median = 0.0 if typical(0.0) >= goal else self._wait(_last_crossing(typical, goal, knots))
        lower, upper = (self._wait(_last_crossing(curve, goal, knots)) for curve in (soonest, latest))
        return Range(min(lower, median), median, max(upper, median))


def _last_crossing(curve: Callable[[float], float], goal: float, knots: Array) -> float:
    short = next((knot for knot in reversed(range(len(knots))) if curve(knots[knot]) < goal), None)
    if short is None:
        return 0.0
    if short == len(knots) - 1:
        return math.inf
    early, late = knots[short : short + 2].tolist()
    for _ in range(24):
        middle = (early + late) / 2
        early, late = (middle, late) if curve(middle) < goal else (early, middle)
    return late
