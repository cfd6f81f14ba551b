"""The corpus of public fault series, and how a forecast is scored on it.

Like the other public data, it lies outside the project: see public.py.
"""

import csv
import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from public import SHARED
from srgm_engine import FaultData
from srgm_engine.outlook.history import found_by

SHARES = (0.25, 0.5, 1.0)  # of the recent rate
# The corpus's own list: projects with one of these name stems come from one team or one study.
FAMILIES = ("westgate", "barraza", "oss-fuzz", "sqlancer", "crow", "brooks-motley", "musa", "tandem")


def stem(project: str) -> str:
    """The first word of the name. Musa's projects are numbered systems."""
    word = re.split("[ _]", project.lower())[0]
    return "musa" if re.fullmatch(r"(sys|ss)\d\w*", word) else word


def family(project: str) -> str:
    """The projects of a family are left out together."""
    return stem(project) if stem(project) in FAMILIES else project


class Series(NamedTuple):
    name: str
    project: str
    kind: str  # campaign, release or rolling
    data: FaultData
    effort: np.ndarray | None  # in each period
    closed: np.ndarray | None  # likewise


class Case(NamedTuple):
    """From the first `seen` periods, forecast the faults up to the series' end."""

    series: Series
    seen: int
    earlier: tuple[FaultData, ...]

    @property
    def past(self) -> FaultData:
        return self.series.data.head(self.seen)

    @property
    def horizon(self) -> float:
        return self.series.data.end - self.past.end

    @property
    def actual(self) -> int:
        return self.series.data.faults - self.past.faults

    @property
    def recent_rate(self) -> float:
        """Over the last quarter of the time seen."""
        past = self.past
        return float(past.faults - found_by(past, np.array(0.75 * past.end))) / (past.end / 4)

    @property
    def limits(self) -> list[int]:
        """The events whose chances are scored are that the last window holds at most these faults."""
        return [math.floor(share * self.recent_rate * self.last_window[1] + 1e-9) for share in SHARES]

    @property
    def has_effort(self) -> bool:
        """Whether a campaign logged effort, both before the cut and after it."""
        effort = self.series.effort
        is_logged = effort is not None and effort[: self.seen].any() and effort[self.seen :].any()
        return self.series.kind == "campaign" and bool(is_logged)

    @property
    def last_window(self) -> tuple[float, float, int]:
        """The series' last periods, on which chances are scored: the wait for them, their length and faults."""
        data = self.series.data
        before = data.head(len(data) - min(max(self.seen // 4, 1), len(data) - self.seen))
        return before.end - self.past.end, data.end - before.end, data.faults - before.faults


class Figures(NamedTuple):
    """On the scale ln(1 + faults)."""

    cases: int
    error: float  # the mean absolute error of the median
    held: float  # how often the 90% interval held the truth
    score: float  # the interval's width, plus 20 times any miss

    def row(self, name: str) -> str:
        return f"{name:52}{self.cases:6}{self.error:8.3f}{self.held:7.1%}{self.score:7.2f}"


HEADER = f"{'':52}{'cases':>6}{'error':>8}{'held':>7}{'score':>7}"


def _rows(name: str) -> list[dict[str, str]]:
    path = SHARED / "corpus" / f"{name}.csv"
    if not path.exists():
        return []
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _column(rows: list[dict[str, str]], name: str) -> np.ndarray | None:
    return np.array([float(row[name]) for row in rows]) if all(row[name] for row in rows) else None


@cache
def series() -> dict[str, Series]:
    """By name; none where the folder is absent."""
    periods = defaultdict(list)
    for row in _rows("series"):
        periods[row["series"]].append(row)
    found = {}
    for entry in _rows("index"):
        name, rows = entry["series"], periods[entry["series"]]
        data = FaultData.from_counts([int(row["faults"]) for row in rows], _column(rows, "period"))
        found[name] = Series(
            name, entry["project"], entry["kind"], data, _column(rows, "effort"), _column(rows, "closed")
        )
    return found


@cache
def cases() -> list[Case]:
    named = series()
    return [
        Case(
            named[row["series"]], int(row["seen"]), tuple(named[name].data for name in row["earlier"].split())
        )
        for row in _rows("cases")
    ]


def weights(projects: Sequence[str]) -> np.ndarray:
    """For each case, given its project, so that each project counts once. They add up to 1."""
    sizes = Counter(projects)
    return np.array([1 / (sizes[project] * len(sizes)) for project in projects])


def judge(actual: ArrayLike, ranges: ArrayLike, weight: ArrayLike | None = None) -> Figures:
    """`ranges` has shape (cases, 3): the lower limit, median and upper limit at 90%."""
    truth = np.log1p(actual)
    lower, median, upper = np.log1p(ranges).T
    miss = np.maximum(lower - truth, 0) + np.maximum(truth - upper, 0)
    columns = np.abs(median - truth), miss == 0, upper - lower + 20 * miss
    return Figures(len(truth), *(float(np.average(column, weights=weight)) for column in columns))
