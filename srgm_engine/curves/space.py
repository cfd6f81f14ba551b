"""A curve with the space in which its parameters are searched: all that an optimiser needs of a model."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from srgm_engine.curves.base import Curve
from srgm_engine.data import Array, FaultData


@dataclass(frozen=True, kw_only=True)
class Axis:
    """One search coordinate. Its ends stand for limits of the model, and `grid` seeds the search."""

    name: str  # as an argument of `Space.params`
    low: float
    high: float
    grid: Sequence[float]
    cap: str = ""  # the exponent that `high` holds down, where that end is a rule and not a limit
    # Near its ends the printed formula loses its digits, so go no further than needed.
    stop_early: bool = False
    closed: bool = False  # `low` is an ordinary value, such as a share of zero, so nothing runs on there


@dataclass(frozen=True)
class Space:
    """Search coordinates that are free of the time unit.

    `params(span, size, *coordinates)` gives the model's parameters, where `span` is the time of
    the last fault. In a `scalable` space M is proportional to `size`, whose best value has a
    closed form, so only the coordinates are searched.

    Choose coordinates so that each limit of the model is reached by moving along one axis alone:
    that is how a fit is recognised as `boundary`, and it keeps the ridges straight.
    """

    axes: Sequence[Axis]
    params: Callable[..., tuple[Array, ...]]
    scalable: bool = True
    starts: int = 1  # how many of the grid's local maxima to start from
    screened: int = 0  # if set, so many take a few steps first, and the best become the `starts`
    # For a distribution: the coordinates of a hump at this share of the span, with this relative width.
    bump: Callable[[Array, Array], tuple[Array, ...]] | None = None

    @cached_property
    def low(self) -> Array:
        return np.array([axis.low for axis in self.axes], dtype=float)

    @cached_property
    def high(self) -> Array:
        return np.array([axis.high for axis in self.axes], dtype=float)

    @cached_property
    def ends(self) -> Array:
        """(d, 2): the low and the high end of each axis."""
        return np.stack([self.low, self.high], axis=1)

    @cached_property
    def unit_steps(self) -> Array:
        return np.eye(len(self.axes))

    @cached_property
    def grid(self) -> Array:
        return np.array(list(itertools.product(*(axis.grid for axis in self.axes))), dtype=float)

    @property
    def lattice(self) -> Array:
        """The grid with a dimension for each axis, so that neighbours can be compared."""
        return self.grid.reshape(*(len(axis.grid) for axis in self.axes), len(self.axes))

    def reaching(self, points: Sequence[Sequence[float]]) -> Space:
        """The space stretched to hold these points: a cap must not shut out a model that it contains."""
        corners = np.array([self.low, self.high, *points])
        low, high = np.nanmin(corners, axis=0), np.nanmax(corners, axis=0)
        return replace(self, axes=tuple(replace(a, low=b, high=c) for a, b, c in zip(self.axes, low, high)))


class GumbelForm(NamedTuple):
    """How a model's faults are a sample of the Gumbel law of minima, which is what EM needs:
    sign (x - loc)/scale follows that law, where x is the time or, if `logged`, its logarithm."""

    logged: bool
    sign: int
    coordinates: Callable[..., tuple[Any, ...]]  # from the span, loc and scale
    location_scale: Callable[..., tuple[float, float]] = lambda loc, scale: (loc, scale)  # from the shapes
    fixed_scale: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class ParametricCurve:
    parameters: tuple[str, ...]  # the names, in the order in which `curve` takes the values
    curve: Curve
    space: Space
    gumbel: GumbelForm | None = None  # with one, the curve can also be fitted by EM
    smooth: bool = True  # whether the intensity changes little from row to row, so long data can be condensed

    def lattices(self, data: FaultData) -> list[Array]:
        """Where the search looks first: arrays of points in which neighbours lie side by side."""
        return [self.space.lattice]
