"""The headline answers, and the forecast on which they rest."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import srgm_engine as srgm
from srgm_addin import phrases
from srgm_addin.analysis.goals import Goals
from srgm_addin.analysis.kinds import RunKind, TimeKind
from srgm_addin.analysis.predictors import Predictor
from srgm_addin.phrases import amount, roughly, setting_percent
from srgm_addin.reading import Reading
from srgm_engine import FaultData, Range, Replay, Support

FEWEST_FAILED_RUNS = 3
UNKNOWN = Range(math.nan, math.nan, math.nan)
NEVER = Range(math.inf, math.inf, math.inf)

_forecast = lru_cache(maxsize=16)(srgm.forecast)
_forecast_runs = lru_cache(maxsize=16)(srgm.forecast_runs)


class Answers(NamedTuple):
    """The three answers. NaN where the data are too few, and infinite for what is not in sight."""

    faults: Range
    reliability: Range
    testing: Range  # for runs, the clean runs needed


@dataclass(frozen=True, eq=False)
class Headline(ABC):
    reading: Reading
    goals: Goals

    @property
    @abstractmethod
    def forecast(self) -> srgm.Outlook | srgm.RunOutlook:
        """It exists for any data. Use its numbers through `predictor`, which is None where they are too few."""

    @property
    def outlook(self) -> srgm.Outlook | None:
        """The forecast for counts and failure times; None for test runs, and where the data are too few."""
        return None

    @property
    def predictor(self) -> Predictor | None:
        return None if self.forecast.support is Support.TOO_LITTLE_DATA else self.forecast

    @property
    def too_few(self) -> str:
        """What stands in place of an answer, where there is no predictor."""
        has_faults = self.reading.data.faults >= srgm.MIN_FORECAST_FAULTS
        return "too little testing to say" if has_faults else phrases.TOO_FEW

    @property
    def growing(self) -> bool:
        return self.forecast.support is Support.OK if self.predictor else self.trend.direction == "growth"

    @cached_property
    def idle_end(self) -> float:
        """The length of the time with no testing in which the data end."""
        end = self.reading.data.end
        return next(
            (end - start for start, stop in self.forecast.idle if start < end <= stop * (1 + 1e-9)), 0.0
        )

    @cached_property
    def tested(self) -> FaultData:
        """The data without their idle end."""
        data = self.reading.data
        has_testing = self.idle_end and data.end - self.idle_end >= data.times[0] > 0
        return data.until(data.end - self.idle_end) if has_testing else data

    def planned_testing(self, wait: float) -> float:
        """The testing that a wait holds, as time at normal effort."""
        return wait

    @property
    def wait_range(self) -> str:
        """What the limits of `answers.testing` are."""
        return f"{setting_percent(self.goals.level)} range"

    @property
    @abstractmethod
    def needs(self) -> str:
        """The least data on which there is a predictor, in words."""

    @property
    @abstractmethod
    def basis(self) -> str:
        """Where the answers come from, and what their ranges mean."""

    @property
    @abstractmethod
    def advice(self) -> str:
        """The end of the verdict, where the target is not met."""

    @abstractmethod
    def wait_question(self, goal: str) -> str: ...

    @abstractmethod
    def _testing_needed(self) -> Range: ...

    @cached_property
    def trend(self) -> srgm.Trend:
        return srgm.trend(self.reading.data)

    def if_growing(self, wait: Range) -> Range:
        """Without growth, a date for reaching a goal would rest on hope and not on the data."""
        return wait if self.growing or wait.median == 0 else NEVER

    @cached_property
    def answers(self) -> Answers:
        goals, predictor = self.goals, self.predictor
        if not predictor:
            return Answers(UNKNOWN, UNKNOWN, UNKNOWN)
        reliability = predictor.reliability_range(goals.mission, level=goals.level)
        faults = predictor.faults(goals.horizon, goals.level)
        return Answers(faults, reliability, self._testing_needed())

    @cached_property
    def testing_to_fault_target(self) -> Range | None:
        goals, fault_target = self.goals, self.reading.settings.fault_target
        if not (self.outlook and fault_target):
            return None
        return self.if_growing(self.outlook.time_to_rate(fault_target, goals.period, goals.level))

    @cached_property
    def cheapest(self) -> srgm.Release | None:
        settings, goals = self.reading.settings, self.goals
        if not self.outlook or settings.period_cost is None or settings.field_cost is None:
            return None
        costs = settings.period_cost, settings.field_cost, settings.fix_cost or 0.0
        return self.outlook.cheapest_release(*costs, goals.period, goals.level)

    @cached_property
    def replays(self) -> list[Replay]:
        """The forecast as it would have been made at earlier times."""
        return list(srgm.replay(self.reading.data, self.goals.level, **self._known)) if self.outlook else []

    @property
    def _known(self) -> dict[str, Any]:
        """What the team knows besides the faults, as the forecast takes it."""
        known = self.reading.background
        earlier = tuple(known.earlier.values())
        return {
            "earlier": earlier,
            "effort": known.effort,
            "new_builds": known.new_builds,
            "gaps": known.gaps,
        }


class TimeHeadline(Headline):
    """For counts and failure times: srgm's own forecast."""

    needs = f"{srgm.MIN_FORECAST_FAULTS} faults and, for counts, {srgm.MIN_FORECAST_PERIODS} periods"

    @cached_property
    def forecast(self) -> srgm.Outlook:
        return _forecast(self.reading.data, **self._known)

    @property
    def outlook(self) -> srgm.Outlook | None:
        return self.forecast if self.predictor else None

    def planned_testing(self, wait: float) -> float:
        return self.forecast.planned_testing(wait)

    @property
    def basis(self) -> str:
        return (
            f"From srgm's own forecast. Each range is a {setting_percent(self.goals.level)} prediction "
            "interval. It allows for random variation, for uncertainty about the curve, and for changes in "
            "testing like those seen on public projects."
        )

    @property
    def advice(self) -> str:
        (lower, median, upper), axis = self.answers.testing, self.reading.axis
        if not self.growing:
            return "faults are not falling, so no release date is in sight"
        if math.isinf(median):
            return "faults are falling, but too slowly to give a date for that target"
        date = axis.date_at(self.reading.data.end + median)
        until = f", to about {phrases.day(date)}" if date else ""
        likely = phrases.span(roughly(lower), roughly(upper), axis.unit)
        return (
            f"test for about {amount(roughly(median), axis.unit)} more{until} ({self.wait_range}: {likely})"
        )

    def wait_question(self, goal: str) -> str:
        return f"Further testing for {goal} ({phrases.plural(self.reading.axis.unit)})"

    def _testing_needed(self) -> Range:
        goals = self.goals
        return self.if_growing(self.forecast.time_to_target(goals.target, goals.mission, goals.level))


class RunHeadline(Headline):
    """For test runs: an average over the ways in which the chance of failure may have changed."""

    needs = f"{FEWEST_FAILED_RUNS} failed runs"

    @cached_property
    def forecast(self) -> srgm.RunOutlook:
        data = self.reading.data
        builds = tuple(time for time in self.reading.background.new_builds if time < data.end)
        return _forecast_runs(data, new_builds=builds)

    @property
    def basis(self) -> str:
        return (
            f"From srgm's own forecast. Each range is a {setting_percent(self.goals.level)} prediction "
            "interval. It allows for random variation, and for uncertainty about the model and its "
            "parameters."
        )

    @property
    def advice(self) -> str:
        least, needed, most = self.answers.testing
        if math.isinf(needed):
            return "no possible number of clean runs would be enough"
        likely = phrases.span(least, most, "run")
        return f"about {amount(needed, 'more clean run')} would reach it ({self.wait_range}: {likely})"

    def wait_question(self, goal: str) -> str:
        return f"Clean runs needed for {goal}"

    def _testing_needed(self) -> Range:
        goals = self.goals
        chances = (1 - goals.level) / 2, 0.5, (1 + goals.level) / 2
        return Range(
            *(self.forecast.clean_runs_needed(goals.target, goals.mission, chance) for chance in chances)
        )


HEADLINES: dict[type[TimeKind], type[Headline]] = {TimeKind: TimeHeadline, RunKind: RunHeadline}
