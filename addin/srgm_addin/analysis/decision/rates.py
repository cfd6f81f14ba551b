"""What the data show about the failure rate: a forecast where there is one, and else a demonstration.

Each chance is an array with a value for each of the forecast's scenarios, or with one value for them all.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import srgm_engine as srgm
from srgm_addin.analysis.decision.pace import Pace, latest
from srgm_addin.analysis.evidence import Evidence
from srgm_addin.analysis.headline import Headline
from srgm_engine import Array, FaultData

# Failures contradict a rate if, at that rate, so many so close together are less likely than this.
SURPRISING = 0.05
WEEK = {"day": 7.0, "working day": 5.0, "week": 1.0, "month": 12 * 7 / 365.25}


class FailureRate(ABC):
    is_forecast = True

    @abstractmethod
    def chances_of_rate(self, rate: float, after: float) -> Array:
        """That the failure rate is no higher, `after` more testing."""

    def chances_of_count(self, faults: int, window: float, after: float) -> Array:
        """That a window which starts `after` more testing brings no more faults."""
        return self.chances_of_rate(faults / window, after)

    def clean_needed(self, rate: float, confidence: float) -> float:
        """The testing with no failure that is certain to show the rate; NaN if there is no such figure."""
        return math.nan

    def shown_reliability(self, mission: float, confidence: float) -> float:
        """The lower confidence limit of the reliability, where there is no forecast to give an estimate."""
        return math.nan


@dataclass(frozen=True)
class ForecastRate(FailureRate):
    outlook: srgm.Outlook
    longest: float  # of a window over which the rate may change
    lately: Pace
    average: float  # faults per unit of time, up to the last one, so that clean testing always helps

    def chances_of_rate(self, rate: float, after: float) -> Array:
        rates = self.outlook.scenario_rates(after)
        chances = (rates <= rate).astype(float)
        if not chances.any():
            return chances
        # The doubt about today's rate carries over to later dates, less each scenario's own fall.
        limit = self._chance_despite_bursts(rate * (self.outlook.scenario_rates(0.0) / rates))
        return chances * min(limit / chances.mean(), 1.0)

    def share_used(self, rate: float) -> float:
        """The latest pace of faults, as a share of the rate."""
        return self.lately.rate / rate

    def _chance_despite_bursts(self, rates: Array) -> float:
        """How sure it is, on average over these rates, that the latest testing is not a lull between bursts.

        The variance of bursts grows with the square of the rate, as in a negative binomial.
        """
        from scipy.special import ndtr  # late, for the buttons that calculate nothing

        if self.outlook.dispersion <= 1 or not self.lately.tested:
            return 1.0
        allowed = rates * self.lately.tested
        variance = (self.outlook.dispersion - 1) * np.minimum(rates / self.average, 1.0) * allowed
        return float(ndtr((allowed - self.lately.faults) / np.sqrt(variance)).mean())

    def chances_of_count(self, faults: int, window: float, after: float) -> Array:
        from scipy.special import pdtr  # late, for the buttons that calculate nothing

        # The rate of a long window is that of its start: more testing would lower it, but a release does not.
        start = min(window, self.longest)
        chances, steady = (
            pdtr(faults, self.outlook.scenario_window(start, after, bursts=bursts) * window / start)
            for bursts in (True, False)
        )
        # Bursts may lower the chance, but a lucky lull between them does not meet a criterion.
        return min(chances, steady, key=np.mean)


@dataclass(frozen=True)
class RunRate(FailureRate):
    """The forecast, unless the clean runs at the end show more. Their confidence is exact for any history."""

    outlook: srgm.RunOutlook
    clean: srgm.Demonstration

    def chances_of_rate(self, rate: float, after: float) -> Array:
        goal = _as_goal(rate)
        return np.array([max(self.outlook.chance_of_target(*goal, after), self.clean.confidence(*goal))])

    def clean_needed(self, rate: float, confidence: float) -> float:
        goal = _as_goal(rate)
        return min(
            self.outlook.clean_runs_needed(*goal, confidence), self.clean.clean_needed(*goal, confidence)
        )


@dataclass(frozen=True)
class DemonstratedRate(FailureRate):
    """With too few faults for a forecast. Nothing shows growth, so the rate is taken to be steady."""

    evidence: Evidence
    planned_testing: Callable[[float], float]
    is_forecast = False

    # The clean testing at the end spends all the risk that the confidence allows. So the whole record,
    # a second test of the same thing, counts only where its own risk is next to nothing.
    _WHOLE_RECORD = 0.98

    def chances_of_rate(self, rate: float, after: float) -> Array:
        data, goal = self.evidence.data, _as_goal(rate)
        whole = self.evidence.whole.confidence(*goal)
        counts = whole >= self._WHOLE_RECORD and not contradicted(data, rate, data.faults)
        today = max(self.evidence.clean.confidence(*goal), whole if counts else 0.0)
        return np.array([max(today, self._chance_of_showing(rate, self.planned_testing(after)))])

    def _chance_of_showing(self, rate: float, testing: float) -> float:
        """That the next part of `testing` has no failure, times the confidence that this would give."""
        times, counts = self.evidence.failures
        if not (testing > 0 and counts.any()):
            return 0.0
        # The chance of no failure is judged on the worst stretch that reaches today and has a failure.
        lengths = self.evidence.whole.testing - np.append(0.0, times[:-1])
        more = np.geomspace(min(testing, 0.1 / rate), min(testing, 10 / rate), 50)[:, None]
        stays_clean = ((lengths / (lengths + more)) ** (np.cumsum(counts[::-1])[::-1] + 1)).min(axis=1)
        return float((stays_clean * -np.expm1(-rate * (self.evidence.clean.testing + more[:, 0]))).max())

    def clean_needed(self, rate: float, confidence: float) -> float:
        return self.evidence.clean.clean_needed(*_as_goal(rate), confidence)

    def shown_reliability(self, mission: float, confidence: float) -> float:
        data = self.evidence.data
        whole = self.evidence.whole.reliability(mission, max(confidence, self._WHOLE_RECORD))
        counts = whole > 0 and not contradicted(data, -math.log(whole) / mission, data.faults)
        return max(self.evidence.clean.reliability(mission, confidence), whole if counts else 0.0)


class UnknownRate(FailureRate):
    """Faults in only a period or two: too short for a forecast, and one quiet period may be a pause."""

    is_forecast = False

    def chances_of_rate(self, rate: float, after: float) -> Array:
        return np.array([math.nan])


def failure_rate_of(headline: Headline, evidence: Evidence) -> FailureRate:
    if isinstance(headline.predictor, srgm.RunOutlook):
        return RunRate(headline.predictor, evidence.clean)
    data, build = headline.tested, evidence.whole  # of the last new build, if the user gave one
    is_short = (
        data.kind == "counts" and np.count_nonzero(data.times > evidence.start) < srgm.MIN_FORECAST_PERIODS
    )
    is_few = build.failures < srgm.MIN_FORECAST_FAULTS
    if headline.outlook and not (is_short or is_few):
        longest, lately = max(headline.goals.step, week_of(headline)), latest(headline, evidence.start)
        return ForecastRate(headline.outlook, longest, lately, data.faults / data.span)
    is_shown = is_few and not (is_short and build.failures)
    return DemonstratedRate(evidence, headline.planned_testing) if is_shown else UnknownRate()


def week_of(headline: Headline) -> float:
    """A week in the data's unit, or else one period. A fault target is judged over it."""
    return WEEK.get(headline.reading.axis.unit, headline.goals.period)


def contradicted(data: FaultData, rate: float, rows: int) -> bool:
    """Whether the last `rows` rows with faults hold too many for this rate, up to the end of the data."""
    from scipy.special import gammainc

    last = np.flatnonzero(data.counts)[::-1][:rows]
    since = data.end - (data.times - data.lengths)[last]
    return bool((gammainc(np.cumsum(data.counts[last]), rate * since) < SURPRISING).any())


def _as_goal(rate: float) -> tuple[float, float]:
    """A reliability and a mission that together mean this rate."""
    return math.exp(-1), 1 / rate
