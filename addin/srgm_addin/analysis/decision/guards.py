"""The testing that must still be done before a go, whatever a forecast says. See docs/decision.md."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

import srgm_engine as srgm
from srgm_addin.analysis.decision.rates import WEEK, FailureRate, ForecastRate, contradicted
from srgm_addin.analysis.evidence import Evidence
from srgm_addin.analysis.headline import Headline
from srgm_addin.phrases import amount, number, per, roughly, stretch
from srgm_engine import FaultData

_LEAST_EFFORT = 0.5  # of the normal effort, in the time that a guard makes you wait


class Retest(NamedTuple):
    wait: float = 0.0
    reason: str = ""  # a clause; empty if there is no wait


@dataclass(frozen=True, eq=False)
class Guards:
    headline: Headline
    failure_rate: FailureRate
    evidence: Evidence

    def is_over(self, retest: Retest, after: float) -> bool:
        tested = min(after, self.headline.planned_testing(after) / _LEAST_EFFORT)
        return tested >= retest.wait * (1 - 1e-9)

    def last_period(self, rate: float) -> Retest:
        """If the last period had too many faults for this rate."""
        if not self._latest_rows:
            return Retest()
        if self._data.kind == "runs":
            return Retest(1.0, "the last run failed, so fix that fault and repeat the test")
        if not contradicted(self._data, rate, self._latest_rows):
            return Retest()
        return Retest(self._least_wait - self.evidence.clean.testing, "the latest testing still found faults")

    def last_window(self, faults: int, window: float) -> Retest:
        """If the last window had more than these faults."""
        # A long window reaches back to faults that later testing has made up for. The forecast judges those.
        if not self._latest_rows:
            return Retest()
        found = math.floor(self._data.faults - float(self._data.faults_by(self._data.end - window)) + 1e-9)
        if found <= faults:
            return Retest()
        return Retest(
            min(window, self._least_wait), f"the last {self._length(window)} had {found:,} new faults"
        )

    def latest_pace(self, rate: float) -> Retest:
        """A forecast may trust the last period or two. A go needs more than those behind it."""
        if not isinstance(self.failure_rate, ForecastRate) or self.failure_rate.share_used(rate) <= 1:
            return Retest()
        # Even clean testing must go on until enough of those faults have left the stretch.
        data, lately = self.headline.tested, self.failure_rate.lately
        period = self.headline.goals.round_period
        oldest = float(np.interp(data.faults - rate * lately.tested, data.cumulative, data.times))
        seen, most = (number(roughly(each * period)) for each in (lately.rate, rate))
        return Retest(
            max(oldest - data.end + lately.length, self._least_wait),
            f"the last {self._length(lately.length)} averaged about {seen} faults {per(period, self._unit)}, "
            f"{'just above' if seen == most else 'above'} the {most} that you accept",
        )

    def quiet_start(self, rate: float) -> Retest:
        """After a build or release with too many faults, a few faults may mean that testing has hardly begun."""
        tested = self.evidence.whole.testing
        for name, before in self.evidence.before.items():
            least = min(srgm.MIN_FORECAST_PERIODS * WEEK.get(self._unit, before.period), before.end / 2)
            had_many = before.faults >= max(srgm.MIN_FORECAST_FAULTS, rate * before.end)
            if had_many and tested < least * (1 - 1e-9):
                done = (
                    f"testing has lasted only {amount(tested, self._unit)}"
                    if tested
                    else "no testing was done"
                )
                since = "since the new build" if self.evidence.start else "in this release"
                reason = f"{done} {since}, and the {name} before had many faults"
                return Retest(least - tested, reason)
        return Retest()

    @property
    def _least_wait(self) -> float:
        """One period, but no more than a week, so that counting by month does not put a date off."""
        return min(self.headline.goals.step, WEEK.get(self._unit, math.inf))

    @cached_property
    def _latest_rows(self) -> int:
        """The rows with faults that too little testing has followed. For failure times, a step is the period."""
        data, wait = self.headline.tested, self._least_wait
        enough = wait if data.kind == "times" else _LEAST_EFFORT * min(data.period, wait)
        return int(np.count_nonzero(self.evidence.failures[0] > self.evidence.whole.testing - enough))

    @cached_property
    def _data(self) -> FaultData:
        """Counts end at their last fault here, so that a period with hardly any testing hides nothing."""
        data = self.headline.tested
        return data.until(data.span) if data.kind == "counts" else data

    @property
    def _unit(self) -> str:
        return self.headline.reading.axis.unit

    def _length(self, length: float) -> str:
        return stretch(roughly(length), self._unit)
