"""The global search: a coarse grid, Newton steps from its best local maxima, and probes along each axis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from srgm_engine.curves.space import Space
from srgm_engine.data import Array
from srgm_engine.estimation.newton import hessian_along, maximise
from srgm_engine.estimation.objective import LONG_ROWS, Objective

GRID_ROWS = 24  # a single start is chosen on data pooled to this size
SCREEN_ROWS, SCREEN_STEPS = 120, 5  # many starts are screened on so many rows, by so many steps
PROBE_ROWS = 10_000  # pooled to this, data show the limits of a model as well as in full
SAME_VALUE = 2e-5  # values of the objective closer than this are the same
FLAT_CURVATURE = 1e-4  # a curvature below this is a standard error above 100: the data set no bound
_CURVATURE_ERROR = 1e-7  # of the differences, for each fault
_SCREEN_TOLERANCE, _LONG_DATA_TOLERANCE = 1e-3, 1e-4
_MOST_RESTARTS = 5

# Where an axis is probed, as shares of the way from the peak to either end. The first becomes a nudge.
_PROBES = np.array([0.0, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0])
_NUDGE = np.array([-2e-3, 2e-3])  # an optimum this close to where an axis ends has only stopped short of it


@dataclass(frozen=True)
class Optimum:
    point: Array
    value: float
    pinned: tuple[int, ...] = ()  # the axes along which the objective does not fall before their end

    @cached_property
    def free(self) -> Array:
        """A unit step along each of the other axes."""
        return np.eye(len(self.point))[[axis for axis in range(len(self.point)) if axis not in self.pinned]]

    def pinning(self, axes: ArrayLike) -> Optimum:
        return replace(self, pinned=tuple(sorted({*self.pinned, *np.asarray(axes).tolist()})))


def search(objective: Objective, seeds: Sequence[Sequence[float]] = ()) -> Optimum:
    """The highest point of the objective. It is never below any of the `seeds`."""
    space = objective.model.space
    if not space.axes:
        return Optimum(np.empty(0), float(objective(np.empty((1, 0)))[0]))
    coarse = objective.condensed().pooled(LONG_ROWS)
    if space.starts == 1:
        starts = space.grid[coarse.pooled(GRID_ROWS)(space.grid).argmax(), None]
    elif space.screened:
        starts = _screened_starts(coarse.pooled(SCREEN_ROWS), seeds)
    else:
        starts = np.array([*_lattice_maxima(coarse, space.starts), *seeds])
    optimum = local_search(coarse, starts, seeds)
    if coarse is objective or objective.condensed_at(optimum.point) is not objective:
        return optimum
    return refine(objective, np.array([optimum.point, *seeds]))


def refine(objective: Objective, candidates: Array) -> Optimum:
    """Maximise on every row of long data, from the best of the candidates."""
    start, close = candidates[[objective(candidates).argmax()]], objective.pooled(PROBE_ROWS)
    optimum = local_search(close, start)
    if close is objective:
        return optimum
    space, starts = objective.model.space, np.array([optimum.point, start[0]])
    points, values = maximise(
        objective, starts[[objective(starts).argmax()]], space.low, space.high, tolerance=_LONG_DATA_TOLERANCE
    )
    return Optimum(points[0], float(values[0]), optimum.pinned)


def _screened_starts(objective: Objective, seeds: Sequence[Sequence[float]]) -> Array:
    """The best starts after a few Newton steps, without those that are on their way to the same maximum."""
    space = objective.model.space
    starts = np.array([*_lattice_maxima(objective, space.screened), *seeds])
    points, values = maximise(
        objective, starts, space.low, space.high, steps=SCREEN_STEPS, tolerance=_SCREEN_TOLERANCE
    )
    order = np.argsort(-values, kind="stable")
    apart = np.append(True, np.diff(values[order]) < -_SCREEN_TOLERANCE)
    return points[order[apart][: space.starts]]


def _lattice_maxima(objective: Objective, count: int) -> Array:
    """The highest points of the model's lattices, local maxima first."""
    space, found = objective.model.space, []
    for lattice in objective.model.lattices(objective.data):
        points = np.clip(lattice, space.low, space.high)
        values = objective(points)
        is_maximum = np.isfinite(values)
        for axis in range(values.ndim):
            along, is_maximum_along = values.swapaxes(0, axis), is_maximum.swapaxes(0, axis)
            is_maximum_along[1:] &= along[1:] > along[:-1]
            is_maximum_along[:-1] &= along[:-1] >= along[1:]
        found.append((points.reshape(values.size, -1), values.ravel(), is_maximum.ravel()))
    points, values, is_maximum = map(np.concatenate, zip(*found))
    return points[np.lexsort((-values, ~is_maximum))[:count]]


def local_search(objective: Objective, starts: Array, seeds: Sequence[Sequence[float]] = ()) -> Optimum:
    """Maximise from the starts, and find out whether the best result lies at a limit of the model.

    A long step can land on the plateau near a limit and pass over a real maximum. Probing along
    each axis finds the way back. The search also goes on from any of the `seeds` that is higher.
    """
    space = objective.model.space
    for _ in range(_MOST_RESTARTS):
        points, values = maximise(objective, starts, space.low, space.high, race=True)
        best = values.argmax()
        point, value = points[best], values.item(best)
        probes = _probes(space, point)
        rivals = probes.reshape(-1, len(point))
        count = len(rivals)
        if len(seeds):
            rivals = np.concatenate([rivals, seeds])
        heights = objective(rivals)
        best = heights.argmax()
        if not heights.item(best) > value + SAME_VALUE:
            break
        starts = rivals[best, None]
    probe_values = heights[:count].reshape(probes.shape[:-1])
    optimum = _pin(objective, point, value, probes, probe_values)
    return _pin_ridges(objective, optimum) if space.starts > 1 else optimum


def _pin_ridges(objective: Objective, optimum: Optimum) -> Optimum:
    """A wide model can also run to a limit on a slant, which no look along one axis would show."""
    if not len(optimum.free):
        return optimum
    curvatures, directions = principal_curvatures(objective, optimum)
    flat = max(FLAT_CURVATURE, _CURVATURE_ERROR * objective.data.faults)
    return optimum.pinning(np.abs(directions[np.abs(curvatures) < flat]).argmax(axis=1))


def principal_curvatures(objective: Objective, optimum: Optimum, stride: float = 1.0) -> tuple[Array, Array]:
    """The eigenvalues (k,) of minus the Hessian over the k free axes, and their directions (k, d).

    A `stride` above 1 lengthens the differences, so that rounding cannot pass for curvature.
    """
    hessian = hessian_along(objective, optimum.point, np.array([optimum.value]), stride * optimum.free)
    eigenvalues, eigenvectors = np.linalg.eigh(hessian)
    return -eigenvalues / stride**2, eigenvectors.T @ optimum.free


def _probes(space: Space, point: Array) -> Array:
    """Points (d, 2, distances, d), by axis, side and distance. The first on each side is a nudge."""
    to_ends = space.ends - point[:, None]
    moves = to_ends[:, :, None] * _PROBES
    moves[:, :, 0] = np.minimum(np.maximum(_NUDGE, to_ends[:, :1]), to_ends[:, 1:])
    return point + moves[..., None] * space.unit_steps[:, None, None, :]


def _pin(objective: Objective, point: Array, value: float, probes: Array, probe_values: Array) -> Optimum:
    """Move the point along each axis on which the objective stays level until the axis ends."""
    space = objective.model.space
    undefined, is_level = probe_values == -np.inf, probe_values[:, :, 1:] > value - SAME_VALUE
    near_ends = np.abs(space.ends - point[:, None]) < _NUDGE[1]
    ended = near_ends | undefined[:, :, 0]  # an axis also ends where the curve can no longer be computed
    if not np.count_nonzero(ended | is_level[:, :, 0]):
        return Optimum(point, value)
    probes = probes[:, :, 1:]
    open_sides = (is_level | undefined[:, :, 1:]).all(axis=2) & is_level[:, :, 0]
    pinned = np.flatnonzero((open_sides | ended).any(axis=1))
    for axis in np.flatnonzero(open_sides.any(axis=1)).tolist():
        if open_sides[axis].all():
            continue  # level both ways: the data say nothing of this coordinate
        side = open_sides[axis].argmax()
        end = probes[axis, side][is_level[axis, side]][-1, axis]
        if end == point[axis] and not space.axes[axis].stop_early:
            continue
        stops = np.linspace(0.0, end, 32) if space.axes[axis].stop_early else [end]
        moved = np.tile(point, (len(stops), 1))
        moved[:, axis] = stops
        reached = objective(moved)
        if len(kept := np.flatnonzero(reached > value - SAME_VALUE)):
            point, value = moved[kept[0]], float(reached[kept[0]])
    return Optimum(point, value, tuple(map(int, pinned)))
