"""The likelihood of a non-homogeneous Poisson process, for counts, failure times and their mixture.

    ln L = sum[x_i ln(M(t_i) - M(t_i-1)) - ln x_i! + z_i ln M'(t_i)] - M(T)

Row i ends at t_i, and holds x_i faults inside it and z_i at its end (Ohishi et al. 2009, equation 15,
for failure times; Xiao, equation 2, for counts).
"""

from __future__ import annotations

import copy
import math
from functools import cached_property

import numpy as np

from srgm_engine.curves.base import Finite
from srgm_engine.curves.space import ParametricCurve
from srgm_engine.data import Array, FaultData
from srgm_engine.estimation.objective import LONG_ROWS, SMALLEST_SIZE, Objective, finite_or_lowest
from srgm_engine.estimation.terms import Terms, condensed_terms, pooled_terms


class PoissonLikelihood(Objective):
    def __init__(self, model: ParametricCurve, data: FaultData, rows: int | None = None) -> None:
        super().__init__(model, data, rows)
        self.faults = data.faults

    @cached_property
    def terms(self) -> Terms:
        return pooled_terms(self.data, self.rows)

    def condensed(self) -> Objective:
        if self.rows <= LONG_ROWS or not self.model.smooth:
            return self
        condensed = copy.copy(self)
        condensed.terms, condensed.rows = condensed_terms(self.data), LONG_ROWS
        return condensed

    def _increments(self, edges: Array, params: tuple[Array, ...]) -> Array:
        return self.model.curve.increments(edges, *params)

    def _parts(self, params: tuple[Array, ...]) -> tuple[Array, Array]:
        """The log-likelihood but for its term -M(end), and M(end)."""
        terms, curve = self.terms, self.model.curve
        increments = self._increments(terms.edges, params)
        total: Array | float = terms.constant
        if len(terms.counts):
            total = total + np.log(increments.take(terms.filled, -1)) @ terms.counts
        if len(terms.ties):
            total = total + curve.log_intensity(terms.failure_times, *params) @ terms.ties
        return np.asarray(total), increments @ terms.ones

    def value(self, *params: Array) -> Array:
        total, expected = self._parts(params)
        return total - expected

    def _factor(self, expected: Array) -> Array:
        return np.where(expected > SMALLEST_SIZE, self.faults / expected, np.nan)

    def concentrated(self, *params: Array) -> tuple[Array, Array]:
        total, expected = self._parts(params)
        factor = self._factor(expected)
        return total + self.faults * (np.log(factor) - 1), factor

    def best_factor(self, *params: Array) -> Array:
        return self._factor(self._increments(np.array([0.0, self.data.end]), params)[..., 0])


class FiniteLikelihood(PoissonLikelihood):
    """For M = omega F(t). With omega at its best, what is left is the likelihood of a sample from F,
    truncated at the end of the data. A search needs only that, which takes far fewer array calls."""

    def __init__(self, model: ParametricCurve, data: FaultData, rows: int | None = None) -> None:
        super().__init__(model, data, rows)
        assert isinstance(model.curve, Finite)
        self.distribution = model.curve.distribution
        self.constant = self.faults * (math.log(max(self.faults, 1)) - 1)

    def _evaluate(self, *params: Array) -> Array:
        terms, shapes = self.terms, params[1:]
        starts, ends, weights = terms.windows
        log_survival = -self.distribution.cumulative_hazard(terms.edges, *shapes)
        before, after = log_survival.take(starts, -1), log_survival.take(ends, -1)
        chances = np.exp(before) * -np.expm1(after - before)
        values = np.log(chances).dot(weights) + (terms.constant + self.constant)
        if len(terms.ties):
            values += self.distribution.log_density(terms.failure_times, *shapes).dot(terms.ties)
        values[chances[..., -1] <= SMALLEST_SIZE] = np.nan
        return finite_or_lowest(values)


class JumpLikelihood(PoissonLikelihood):
    """For counts and a curve that starts above zero: M(0) is expected in the first period."""

    def _increments(self, edges: Array, params: tuple[Array, ...]) -> Array:
        increments = super()._increments(edges, params)
        increments[..., :1] += self.model.curve.at_zero(*params)
        return increments
