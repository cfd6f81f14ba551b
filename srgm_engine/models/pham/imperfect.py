"""The curve of imperfect debugging, which three of Pham's models share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from srgm_engine import special
from srgm_engine.curves.base import Curve
from srgm_engine.data import Array


class _Flow(NamedTuple):
    """`initial` faults are there at the start, and more come in at `inflow` exp(-fade t). Each is
    found at rate `b`, and the count is scaled by the testers' skill, 1/(1 + beta exp(-b t))."""

    initial: Array
    inflow: Array
    fade: Array | float
    b: Array
    beta: Array | float

    def _new_waiting(self, t: Array) -> Array:
        """Faults that came in and are not yet found, for a unit of inflow."""
        return (
            t * np.exp(-np.minimum(self.fade, self.b) * t) * special.exprel(-np.abs(self.b - self.fade) * t)
        )

    def waiting(self, t: Array) -> Array:
        return self.initial * np.exp(-self.b * t) + self.inflow * self._new_waiting(t)

    def found(self, waiting: Array, inflow: Array, length: Array) -> Array:
        """The faults found in a stretch that begins with this stock and this inflow."""
        new = np.maximum(length * special.exprel(-self.fade * length) - self._new_waiting(length), 0.0)
        return inflow * new - waiting * np.expm1(-self.b * length)

    def so_far(self, t: Array) -> Array:
        return self.found(self.initial, self.inflow, t)

    def lag(self, t: Array) -> Array:
        return np.exp(np.log(self.beta) - self.b * t)


@dataclass(frozen=True)
class Imperfect(Curve):
    """`flow` turns a model's parameters into initial, inflow, fade, b and beta.

    Each rise is a sum of positive terms, so that nothing cancels far out in the tail.
    """

    flow: Callable[..., tuple]

    def increments(self, t: Array, *params: Array) -> Array:
        flow, start, length = _Flow(*self.flow(*params)), t[..., :-1], np.diff(t)
        found = flow.found(flow.waiting(start), flow.inflow * np.exp(-flow.fade * start), length)
        lag = flow.lag(t)
        learnt = -np.expm1(-flow.b * length) * lag[..., :-1] / (1 + lag[..., :-1])
        return (found + flow.so_far(start) * learnt) / (1 + lag[..., 1:])

    def log_intensity(self, t: Array, *params: Array) -> Array:
        flow = _Flow(*self.flow(*params))
        lag = flow.lag(t)
        return np.log(flow.b * (flow.waiting(t) + flow.so_far(t) * lag / (1 + lag))) - np.log1p(lag)

    def remaining(self, t: Array, *params: Array) -> Array:
        flow = _Flow(*self.flow(*params))
        lag = flow.lag(t)
        to_come = np.where(flow.inflow > 0, flow.inflow * np.exp(-flow.fade * t) / flow.fade, 0.0)
        return flow.waiting(t) + to_come + flow.so_far(t) * lag / (1 + lag)
