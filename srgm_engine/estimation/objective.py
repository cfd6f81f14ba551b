"""What a method of estimation maximises, as a function over a model's search space."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np

from srgm_engine.curves.space import ParametricCurve
from srgm_engine.data import Array, FaultData
from srgm_engine.estimation.newton import hessian_along

SMALLEST_SIZE = 1e-280  # below this a curve's increments lose digits, and its total cannot be reported
LONG_ROWS = 1000  # longer data are searched condensed or pooled
_AGREEMENT = 5e-3  # an error this small, and smooth, moves the optimum by next to nothing
_ONE, _LOWEST = np.ones(1), np.array(-np.inf)
_BLOCK = 50_000  # points times rows in one array call: it bounds memory and stays in the cache

# Once glibc has freed one large block, it keeps that much memory at hand. Otherwise it gives the
# temporary arrays of every call back to the system, which costs a tenth of the time of a search.
np.empty(1 << 21)


class Objective(ABC):
    """Points lie along the last axis. A *full* point has one more coordinate where the space is
    scalable: the log of the curve's size against its best size.

    With `rows`, long data are pooled into about that many rows: a cheap approximation to search on.
    """

    def __init__(self, model: ParametricCurve, data: FaultData, rows: int | None = None) -> None:
        self.model, self.data = model, data
        self.rows = min(len(data), rows or len(data))
        self.span = data.span

    @abstractmethod
    def value(self, *params: Array) -> Array:
        """The objective at parameters that each end in an axis of length 1, which is dropped."""

    @abstractmethod
    def concentrated(self, *params: Array) -> tuple[Array, Array]:
        """The objective when the curve is multiplied by its best factor, and that factor."""

    def best_factor(self, *params: Array) -> Array:
        """That factor alone, which can cost much less."""
        return self.concentrated(*params)[1]

    def condensed(self) -> Objective:
        """For long data, a much cheaper objective with almost the same values, if there is one."""
        return self

    def condensed_at(self, point: Array) -> Objective:
        """The condensed objective if it agrees with this one at the point, and otherwise this one."""
        condensed = self.condensed()
        if condensed is self or abs(condensed(point[None])[0] - self(point[None])[0]) < _AGREEMENT:
            return condensed
        return self

    def pooled(self, rows: int) -> Objective:
        return self if rows >= self.rows else type(self)(self.model, self.data, rows)

    def __call__(self, points: Array) -> Array:
        """The concentrated objective (...) at points (..., d): the size, where there is one, is at its best."""
        if points.ndim != 2:  # numpy is quicker with fewer dimensions
            *shape, size = points.shape
            return self(points.reshape(math.prod(shape), size)).reshape(shape)
        count, size = points.shape
        if not size:
            return np.full(count, self._evaluate(*self._decode(points, _ONE)))
        if count * self.rows > _BLOCK and count > 1:
            blocks = np.array_split(points, min(count, 1 + count * self.rows // _BLOCK))
            return np.concatenate([self._evaluate(*self._decode(block, _ONE)) for block in blocks])
        return self._evaluate(*self._decode(points, _ONE))

    def _evaluate(self, *params: Array) -> Array:
        values = self.concentrated(*params)[0] if self.model.space.scalable else self.value(*params)
        return finite_or_lowest(values)

    def _decode(self, points: Array, size: Array) -> tuple[Array, ...]:
        return self.model.space.params(
            self.span, size, *[points[..., i, None].copy() for i in range(points.shape[-1])]
        )

    def full_point(self, point: Array) -> Array:
        return np.array([*point, 0.0]) if self.model.space.scalable else point

    def params(self, full_points: Array) -> tuple[Array, ...]:
        """The model's parameters at full points, each ending in an axis of length 1."""
        if not self.model.space.scalable:
            return self._decode(full_points, _ONE)
        points = full_points[..., :-1]
        best = self.best_factor(*self._decode(points, _ONE))
        return self._decode(points, best[..., None] * np.exp(full_points[..., -1:]))

    def full(self, full_points: Array) -> Array:
        """The objective at full points."""
        return finite_or_lowest(self.value(*self.params(full_points)))

    def information(self, full_point: Array, directions: Array) -> Array:
        """The observed information (k, k) of moves from the maximum along each row of `directions`."""
        return -hessian_along(self.full, full_point, self.full(full_point[None]), directions)


class Profilable(Objective):
    """An objective that can follow the profile of the remaining faults by itself."""

    @abstractmethod
    def maximise_penalised(self, start: Array, goal: float, weight: float) -> Array:
        """The full point that maximises the objective less the penalty weight (ln remaining - goal)^2."""


def finite_or_lowest(values: Array) -> Array:
    return np.where(np.isfinite(values), values, _LOWEST)
