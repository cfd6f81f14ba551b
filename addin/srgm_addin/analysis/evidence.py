"""The testing that counts towards a demonstration: that of today's build, without idle time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import srgm_engine as srgm
from srgm_addin.reading.background import Background
from srgm_engine import Array, Demonstration, FaultData

_NEARLY_IDLE = 0.25  # of the pace at which the effort was spent, on average


@dataclass(frozen=True, eq=False)
class Evidence:
    data: FaultData
    background: Background

    @property
    def start(self) -> float:
        """When the last new build arrived; zero if there was none."""
        return max((time for time in self.background.new_builds if time <= self.data.end), default=0.0)

    @cached_property
    def failures(self) -> tuple[Array, Array]:
        """The testing done by each row that has failures, and how many it has. Gaps are left out."""
        times, counts = self.data.times, self.data.counts
        rows = (counts > 0) & ((times > self.start) | (self.start == 0))
        starts = times - self.data.lengths * (self.data.inside > 0)
        for first, last in self._gaps:
            rows &= ~((first <= starts) & (first < times) & (times <= last))
        return self._tested(times[rows]), counts[rows]

    @cached_property
    def before(self) -> dict[str, FaultData]:
        """The testing before the last new build, and that of the last release, where there are such."""
        found = {"build": self.data.until(self.start)} if 0 < self.data.times[0] <= self.start else {}
        releases = list(self.background.earlier.values())
        return found | {"release": releases[-1]} if releases else found

    @cached_property
    def whole(self) -> Demonstration:
        return self._stretch(self._tested(np.array([self.data.end])).item(), int(self.failures[1].sum()))

    @cached_property
    def clean(self) -> Demonstration:
        """The testing since the last failure. For counts, since the last period that had one."""
        return self._stretch(self.whole.testing - self.failures[0].max(initial=0.0), 0)

    @property
    def idle(self) -> float:
        """The time since `start` that is left out."""
        left_out = self.data.end - self.start - self.whole.testing
        return left_out if left_out > 1e-9 * self.data.end else 0.0

    @property
    def _gaps(self) -> tuple[tuple[float, float], ...]:
        return self.background.gaps if self.data.kind != "runs" else ()  # every run is testing

    def _stretch(self, testing: float, failures: int) -> Demonstration:
        return type(srgm.demonstrate(self.data))(max(float(testing), 0.0), failures)

    def _tested(self, times: Array) -> Array:
        """The testing from `start` to each time."""
        edges = np.unique([0.0, self.start, self.data.end, *np.ravel(self._gaps)])
        edges = np.union1d(edges[edges <= self.data.end], self.data.times if self.background.effort else [])
        middles = (edges[1:] + edges[:-1]) / 2
        pace = (middles > self.start) * self._pace(middles)
        for first, last in self._gaps:
            pace[(first < middles) & (middles < last)] = 0.0
        return np.interp(times, edges, np.append(0.0, np.cumsum(pace * np.diff(edges))))

    def _pace(self, times: Array) -> Array:
        """The effort at each time, as a share of the usual effort. More than usual counts as usual."""
        if not self.background.effort:
            return np.ones(len(times))
        rates = np.array(self.background.effort[: len(self.data)]) / self.data.lengths
        # Nearly idle periods must not pass for the usual effort, however many they are.
        busy = rates[rates > _NEARLY_IDLE * np.average(rates, weights=rates)] if rates.any() else [1.0]
        usual = np.median(busy)
        return np.minimum(rates / usual, 1.0)[np.searchsorted(self.data.times, times)]
