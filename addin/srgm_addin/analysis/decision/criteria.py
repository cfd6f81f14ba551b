"""The release criteria. Each gives its own chances, and its own words."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import ClassVar

import numpy as np

import srgm_engine as srgm
from srgm_addin.analysis.decision.pace import expects_more_than_lately, late_rise, recent
from srgm_addin.analysis.decision.rates import (
    EarlyRate,
    FailureRate,
    ForecastRate,
    contradicted,
    week_of,
    week_or_step,
)
from srgm_addin.analysis.evidence import Evidence
from srgm_addin.analysis.headline import Headline
from srgm_addin.phrases import amount, number, per, percent, roughly, setting_percent, sure
from srgm_addin.settings import SETTINGS
from srgm_engine import Array

_CLOSE = 0.8  # of a limit
_WHOLE_FAULT = 0.8  # a week, so that 4 a month counts as 1 a week
_LEAST_EFFORT = 0.5  # of the normal effort, in the time that a guard makes you wait
_UNKNOWN = np.array([math.nan])


class Result(StrEnum):
    MET = "Met"
    NOT_MET = "Not met"
    NOT_SHOWN = "Not shown"


class Criterion(ABC):
    name: str  # in JSON
    is_estimate = True  # or else a fact, as of today

    @abstractmethod
    def chances(self, after: float) -> Array:
        """That it holds `after` more testing, in each scenario or in all; NaN where the data cannot say."""

    @property
    @abstractmethod
    def aim(self) -> str:
        """What must be true, such as "no blocking fault is open"."""

    @property
    @abstractmethod
    def now(self) -> str:
        """Where it stands today, in a few words."""

    @property
    @abstractmethod
    def obstacle(self) -> str:
        """Why it is not met, or not shown, as a clause."""

    @property
    @abstractmethod
    def shortfall(self) -> Result:
        """What it is called when its chance is too low."""

    def chance(self, after: float = 0.0) -> float:
        return float(self.chances(after).mean())

    def claim(self) -> str:
        """The aim, as it is said when it is met."""
        return self.aim

    @property
    def needs_only_a_retest(self) -> bool:
        """Whether it would be met, but for the latest testing."""
        return False

    @property
    def holds_lately(self) -> bool:
        """Whether the recent pace of faults meets it, whatever the forecast says."""
        return False

    def can_reach(self, chance: float) -> bool:
        """Whether a date for this chance would rest on the data, and not on hope."""
        return True

    def chance_on_average(self, after: float) -> float:
        """That it holds `after` more testing, and not only in a period that is quieter than expected."""
        return self.chance(after)

    def clean_needed(self, confidence: float) -> float:
        """The testing with no failure that would show it; NaN if there is no such figure."""
        return math.nan


@dataclass(frozen=True, eq=False)
class RateCriterion(Criterion):
    headline: Headline
    failure_rate: FailureRate
    evidence: Evidence

    @property
    @abstractmethod
    def rate(self) -> float:
        """The highest failure rate that it allows."""

    @abstractmethod
    def _chances(self, after: float) -> Array: ...

    @abstractmethod
    def _retest(self) -> tuple[float, str]:
        """If the latest testing broke it: how much more is needed whatever a forecast says, and why."""

    @abstractmethod
    def _estimate(self) -> str: ...

    @cached_property
    def retest(self) -> tuple[float, str]:
        wait, reason = self._retest()
        # A forecast may trust the last period or two. A go needs more than those behind it.
        rate = self.failure_rate
        if reason or not isinstance(rate, ForecastRate) or rate.share_used(self.rate) <= 1:
            return wait, reason
        # Even clean testing must go on until enough of those faults have left the stretch.
        data, lately, allowed = self.headline.tested, rate.lately, self.rate * rate.lately.tested
        passed = (
            float(np.interp(data.faults - allowed, data.cumulative, data.times)) - data.end + lately.length
        )
        period = self.headline.goals.round_period
        seen, most = (number(roughly(each * period)) for each in (lately.rate, self.rate))
        return max(passed, self._least_wait), (
            f"the last {self._length(lately.length)} averaged about {seen} "
            f"faults {per(period, self._unit)}, "
            f"{'just above' if seen == most else 'above'} the {most} that you accept"
        )

    @property
    def _least_wait(self) -> float:
        """One period, but no more than a week, so that counting by month does not put a date off."""
        return min(self.headline.goals.step, week_or_step(self.headline))

    @cached_property
    def _latest_rows(self) -> int:
        """How many rows have faults in the last period. Failure times have no periods, so a step stands for one."""
        data = self.headline.tested
        rows = data.times > data.end - self._least_wait if data.kind == "times" else [-1]
        return int(np.count_nonzero(data.counts[rows]))

    @property
    def _unit(self) -> str:
        return self.headline.reading.axis.unit

    def _length(self, length: float) -> str:
        return amount(roughly(length), self._unit).removeprefix("1 ")

    @property
    def _how_sure(self) -> str:
        return sure(self.chance(), self.headline.goals.confidence)

    def chances(self, after: float) -> Array:
        tested = min(after, self.headline.planned_testing(after) / _LEAST_EFFORT)
        return self._chances(after) * (tested >= self.retest[0] * (1 - 1e-9))

    @property
    def now(self) -> str:
        if self.failure_rate.is_forecast:
            return self._estimate()
        clean = self.evidence.clean.testing
        return f"{amount(clean, self._unit)} with no failure" if clean else self.headline.too_few

    @property
    def shortfall(self) -> Result:
        return Result.NOT_MET if self.failure_rate.is_forecast or self.retest[1] else Result.NOT_SHOWN

    def _too_few(self) -> str:
        tested, since = self.evidence.whole, " since the new build" if self.evidence.start else ""
        if not tested.testing:
            return f"no testing was done{since}"
        found = amount(tested.failures, "fault") if tested.failures else "no failure"
        record = f"{found} in {amount(tested.testing, self._unit)}{since}"
        if isinstance(self.failure_rate, EarlyRate):
            earlier = "build" if self.evidence.start else "release"
            return f"{record} is too little testing, because the {earlier} before had many faults"
        if math.isnan(self.chance()):
            return f"{record} cannot support a forecast, which needs {self.headline.needs}"
        return f"with {record}, {self._unsure} that {self.aim}"

    @property
    def _unsure(self) -> str:
        return f"it is only {self._how_sure} sure".replace("only under", "under")

    def claim(self) -> str:
        return f"{self.aim} ({self._how_sure} sure{'' if self.failure_rate.is_forecast else ', by demonstration'})"

    @cached_property
    def _chance_without_retest(self) -> float:
        return float(self._chances(0.0).mean())

    @property
    def needs_only_a_retest(self) -> bool:
        return bool(self.retest[1]) and self._chance_without_retest >= self.headline.goals.confidence

    @property
    def holds_lately(self) -> bool:
        return (
            self.failure_rate.is_forecast and recent(self.headline).rate <= self.rate and not self.retest[1]
        )

    def can_reach(self, chance: float) -> bool:
        reading = self.headline.reading
        has_precedent = any(release.end > reading.data.end for release in reading.background.earlier.values())
        will_fall = self.failure_rate.is_forecast and (
            has_precedent or (self.headline.growing and not late_rise(self.headline))
        )
        return will_fall or self._chance_without_retest >= chance

    def clean_needed(self, confidence: float) -> float:
        return max(self.failure_rate.clean_needed(self.rate, confidence), self.retest[0])


@dataclass(frozen=True, eq=False)
class Reliability(RateCriterion):
    name: ClassVar[str] = "reliability"  # type: ignore[misc]

    @property
    def rate(self) -> float:
        return -math.log(self.headline.goals.target) / self.headline.goals.mission

    def _chances(self, after: float) -> Array:
        return self.failure_rate.chances_of_rate(self.rate, after)

    def _retest(self) -> tuple[float, str]:
        data = self.headline.tested
        if not self._latest_rows:
            return 0.0, ""
        if data.kind == "runs":
            return 1.0, "the last run failed"
        if not contradicted(data, self.rate, self._latest_rows):
            return 0.0, ""
        return self._least_wait - self.evidence.clean.testing, "the latest testing still found faults"

    @property
    def aim(self) -> str:
        goals = self.headline.goals
        return f"reliability over {amount(goals.mission, self._unit)} is at least {setting_percent(goals.target)}"

    def _estimate(self) -> str:
        return percent(self.headline.answers.reliability.median)

    @property
    def obstacle(self) -> str:
        goals, reason = self.headline.goals, self.retest[1]
        is_close = self.headline.answers.reliability.median >= goals.target
        if reason and (is_close or not self.failure_rate.is_forecast):
            return reason
        if not self.failure_rate.is_forecast:
            return self._too_few()
        target = setting_percent(goals.target)
        if is_close:
            return f"{self._unsure} that reliability is {target} or more"
        return f"reliability over {amount(goals.mission, self._unit)} is {self.now}, and you need {target}"


@dataclass(frozen=True, eq=False)
class FaultTarget(RateCriterion):
    faults: float  # per period
    name: ClassVar[str] = "fault_target"  # type: ignore[misc]

    @property
    def rate(self) -> float:
        return self.faults / self.headline.goals.period

    @cached_property
    def _window(self) -> tuple[int, float]:
        """A whole number of faults, and the time that the target allows for them: about a week, or a period."""
        faults = max(round(self.rate * week_of(self.headline)), 1)
        return faults, faults / self.rate

    def _chances(self, after: float) -> Array:
        chances = self.failure_rate.chances_of_count(*self._window, after)
        if self.rate * week_of(self.headline) >= _WHOLE_FAULT:
            return chances
        # A part of a fault can only mean an average, which one lucky window does not meet.
        return min(chances, self.failure_rate.chances_of_rate(self.rate, after), key=np.mean)

    @cached_property
    def _latest(self) -> int:
        """The faults in the last window of testing."""
        data, window = self.headline.tested, self._window[1]
        return math.floor(data.faults - float(data.faults_by(data.end - window)) + 1e-9)

    def _retest(self) -> tuple[float, str]:
        # A long window reaches back to faults that later testing has made up for. The forecast judges those.
        faults, window = self._window
        if self._latest <= faults or not self._latest_rows:
            return 0.0, ""
        reason = f"the last {self._length(window)} had {self._latest:,} new faults"
        return min(window, self._least_wait), reason

    @property
    def _per(self) -> str:
        return per(self.headline.goals.period, self._unit)

    @property
    def aim(self) -> str:
        return f"testing finds at most {amount(self.faults, 'new fault')} {self._per}"

    @cached_property
    def _expected(self) -> float:
        outlook = self.headline.outlook
        return outlook.intensity().median * self.headline.goals.period if outlook else math.nan

    def chance_on_average(self, after: float) -> float:
        return min(float(self.failure_rate.chances_of_rate(self.rate, after).mean()), self.chance(after))

    def _estimate(self) -> str:
        return f"about {number(roughly(self._expected))} {self._per} expected"

    @property
    def obstacle(self) -> str:
        target = f"{self.faults:,.6g}"
        faults = amount(roughly(self._expected), "new fault") if self.failure_rate.is_forecast else ""
        if faults and roughly(self._expected) > self.faults:
            may_rise = expects_more_than_lately(self.headline)
            if may_rise and self.holds_lately:
                return (
                    "faults are within your limit lately, but it is too soon to be sure that this will last"
                )
            caution = " (they may rise again)" if may_rise else ""
            return f"the forecast is about {faults} {self._per}{caution}, and you accept {target}"
        if faults and self._expected > _CLOSE * self.faults and not self.needs_only_a_retest:
            return f"the forecast of about {faults} {self._per} is too close to your limit of {target}"
        if self.retest[1]:
            return self.retest[1]
        if not self.failure_rate.is_forecast:
            return self._too_few()
        return f"{self._unsure} that {self.aim}"


@dataclass(frozen=True, eq=False)
class OpenFaults(Criterion):
    """At most `most` faults of some kind are open."""

    name: str
    noun: str
    most: int
    open: int | None  # None where the data do not say
    pile: srgm.Backlog | None  # None where the data do not say when faults were closed
    is_estimate = False

    def chances(self, after: float) -> Array:
        if self.open is None:
            return _UNKNOWN
        holds = self.open <= self.most
        if after and self.pile:
            return self.pile.scenario_chances(self.most, after)
        # With no forecast, one that holds is left out of later chances. One that does not hold leaves none.
        return _UNKNOWN if after and not holds else np.array([float(holds)])

    @property
    def aim(self) -> str:
        return f"at most {self._are_open(self.most)}" if self.most else f"no {self.noun} is open"

    @property
    def now(self) -> str:
        return "not in the data" if self.open is None else f"{self.open:,} open"

    @property
    def obstacle(self) -> str:
        if self.open is None:
            return (
                f"the data do not say which {self.noun}s are open. Add a status or a date closed, "
                f"or clear {SETTINGS[self.name].label}"
            )
        return self._are_open(self.open) + (f", and you accept {self.most:,}" if self.most else "")

    @property
    def shortfall(self) -> Result:
        return Result.NOT_SHOWN if self.open is None else Result.NOT_MET

    def _are_open(self, count: int) -> str:
        return f"{amount(count, self.noun)} {'is' if count == 1 else 'are'} open"


@dataclass(frozen=True, eq=False)
class FixesMade(OpenFaults):
    """Not the user's own: a forecast takes found faults as fixed, so it cannot be trusted while many are not."""

    found: int

    @property
    def aim(self) -> str:
        return f"the faults found are fixed, with at most {self.most:,} open"

    @property
    def obstacle(self) -> str:
        return (
            f"{self.open:,} of the {self.found:,} faults found {'is' if self.open == 1 else 'are'} still "
            "open, and the forecast assumes that they are fixed. Fix them, or set "
            f"{SETTINGS['open_target'].label}"
        )

    @property
    def shortfall(self) -> Result:
        return Result.NOT_SHOWN


@dataclass(frozen=True, eq=False)
class ClearData(Criterion):
    """Not the user's own: the reader has a question about the data, and a go could rest on a wrong guess."""

    reason: str
    name = "clear_data"
    is_estimate = False

    def chances(self, after: float) -> Array:
        return _UNKNOWN

    @property
    def aim(self) -> str:
        return "the data have only one meaning"

    @property
    def now(self) -> str:
        return "see the warning"

    @property
    def obstacle(self) -> str:
        return self.reason

    @property
    def shortfall(self) -> Result:
        return Result.NOT_SHOWN
