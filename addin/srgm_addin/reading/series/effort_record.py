"""Effort in time, so that it follows the counts when they are cut, extended or counted by a longer period."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from srgm_addin.reading.axis import TimeAxis
from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.columns.values import Array
from srgm_engine import FaultData

_ROUNDING = 1e-9


class EffortRows(NamedTuple):
    column: SourceColumn
    spent: Array  # in each tested row
    planned: Array  # in each period after them


class EffortRecord(NamedTuple):
    name: str
    axis: TimeAxis
    ends: Array  # of the periods tested, and then of those planned
    amounts: Array

    @classmethod
    def of(cls, effort: EffortRows, row_ends: Array, axis: TimeAxis) -> EffortRecord:
        ends, period_of = np.unique(row_ends, return_inverse=True)
        lengths = np.diff(ends, prepend=0)
        coming = ends[-1] + np.median(lengths[lengths > 0]) * np.arange(1, len(effort.planned) + 1)
        amounts = np.append(np.bincount(period_of, effort.spent).astype(float), effort.planned)
        return cls(effort.column.name, axis, np.append(ends, coming), amounts)

    def by_period(self, data: FaultData, axis: TimeAxis) -> tuple[float, ...]:
        """The effort in each period of the data, and then in each usual period that the record has left."""
        ends = self._ends_on(axis)
        coming = max(math.ceil((ends[-1] - data.end) / data.period - _ROUNDING), 0)
        edges = np.concatenate([[0], data.times, data.end + data.period * np.arange(1, coming + 1)])
        knots = np.append(0, ends[ends > 0])
        totals = np.cumsum(np.append(0, self.amounts[ends > 0]))
        if axis.unit == self.axis.unit or not self.axis.has_dates:
            amounts = np.diff(np.interp(edges, knots, totals))
        else:  # a day lies within one week or month, whatever rows are missing before it
            amounts = np.diff(totals[np.searchsorted(knots, edges + _ROUNDING) - 1])
        # Past the record, testing goes on as in its last period: an idle end must not turn into evidence.
        lengths, last = np.diff(edges), max(int(np.searchsorted(edges, knots[-1] - _ROUNDING)) - 1, 0)
        amounts[last + 1 :] = amounts[last] / lengths[last] * lengths[last + 1 :]
        # Sums and differences leave noise, and an idle period must stay exactly zero.
        amounts[amounts < _ROUNDING * totals[-1]] = 0
        return tuple(float(f"{value:.10g}") for value in amounts)

    def _ends_on(self, axis: TimeAxis) -> Array:
        if not self.axis.has_dates or axis == self.axis:
            return self.ends
        return axis.times_at([day.toordinal() for day in filter(None, map(self.axis.date_at, self.ends))])
