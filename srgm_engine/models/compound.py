"""Zero-truncated (`ztp:BASE`) and zero-inflated (`zip:BASE`) models over any finite model.

From Wu, Dohi and Okamura: `ztp` is their B-ZTP (equations 14 and 15), and `zip` their B-ZIP (16 to 18),
which also covers the paper's other three inflated models.

With S = 1 - F the base's survival function, the first is Z(t) = -ln(expm1(nu S)/expm1(nu)). It
follows nu F while faults are plenty, and the base's own hazard once nu S falls below one. The
second follows Z until it nears `total`, and there it stops. nu S underflows, so its log is kept.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srgm_engine.curves.base import Curve, Distribution, Finite
from srgm_engine.curves.laws import TAIL, log1mexp, log_gumbel_cdf, softplus
from srgm_engine.curves.space import Axis, Space
from srgm_engine.data import Array, FaultData
from srgm_engine.models import srats
from srgm_engine.models.model import Customary, Family, Fitted, Model, ids, plain_name

BASES = tuple(model for model in srats.MODELS if not model.id.endswith("xvmin"))

_ONE = np.ones(1)
_LEAST_HAZARD = 1e-40
_WORTH_SIFTING = 2000  # values: with fewer, picking some out costs more than it saves
_FOUND = Axis(name="log_found", low=-16, high=25, grid=(2.0, 4.0, 6.0))  # ln(nu F) at the last fault
# The asinh of how far `total` lies above Z at the last fault.
_ROOM = Axis(name="room", low=-12, high=25, grid=(-1.0, 0.5, 2.0))


def _truncated_mean(hazard: Array, nu: Array) -> Array:
    log_nu = np.log(nu)
    return -nu * np.expm1(-hazard) + log_gumbel_cdf(log_nu) - log_gumbel_cdf(log_nu - hazard)


def _truncated_rise(before: Array, after: Array, nu: Array) -> Array:
    """The rise of Z between two values of the base's hazard.

    With a = nu S after and d its drop, that is d + ln(1 + (1 - exp(-d))/expm1(a)). Once nu S is
    negligible, Z rises as the hazard does, so the formula is taken only that far and never underflows.
    """
    log_left = np.maximum(np.log(nu) - before, -TAIL)  # of nu S
    log_ratio = np.minimum(before - after, 0.0)  # of S after to S before
    within = np.maximum(log_ratio, -TAIL - log_left)
    change = np.exp(log_left) * np.expm1(within)  # -d
    rise = _beyond_drop(change, log_left + within) - change + (within - log_ratio)
    return np.fmin(rise, np.inf)  # the NaN of an infinite hazard becomes an infinite rise


def _beyond_drop(change: Array, log_after: Array) -> Array:
    """That logarithm, from -d and ln a. Over most of a search it is lost in rounding beside d."""

    def term(change: Array, log_after: Array) -> Array:
        return np.log1p(-np.expm1(change) / np.expm1(np.exp(log_after)))

    if np.size(change) < _WORTH_SIFTING:
        return term(change, log_after)
    terms, matters = np.zeros_like(change), (log_after < np.log(TAIL)) & (change < 0)
    terms[matters] = term(change[matters], log_after[matters])
    return terms


@dataclass(frozen=True)
class _Truncated(Curve):
    """The parameters are nu and then the base's shapes."""

    base: Distribution

    def _split(self, params: tuple[Array, ...]) -> tuple[tuple[Array, ...], tuple[Array, ...]]:
        return params[:1], params[1:]

    def _rise(self, before: Array, after: Array, *own: Array) -> Array:
        return _truncated_rise(before, after, *own)

    def _log_boost(self, hazard: Array, *own: Array) -> Array:
        """ln(M'/F')."""
        return np.log(own[0]) - log_gumbel_cdf(np.log(own[0]) - hazard)

    def increments(self, t: Array, *params: Array) -> Array:
        own, shapes = self._split(params)
        hazard = self.base.cumulative_hazard(t, *shapes)
        return self._rise(hazard[..., :-1], hazard[..., 1:], *own)

    def log_intensity(self, t: Array, *params: Array) -> Array:
        own, shapes = self._split(params)
        return self.base.log_density(t, *shapes) + self._log_boost(
            self.base.cumulative_hazard(t, *shapes), *own
        )

    def remaining(self, t: Array, *params: Array) -> Array:
        own, shapes = self._split(params)
        last = np.fmin(self.base.cumulative_hazard(np.array(np.inf), *shapes), np.inf)
        return self._rise(self.base.cumulative_hazard(t, *shapes), last, *own)


class _Inflated(_Truncated):
    """The parameters are nu, total and then the base's shapes. What remains is softplus(room)."""

    def _split(self, params: tuple[Array, ...]) -> tuple[tuple[Array, ...], tuple[Array, ...]]:
        return params[:2], params[2:]

    def _room(self, hazard: Array, nu: Array, total: Array) -> Array:
        return total + log1mexp(total) - _truncated_mean(hazard, nu)

    def _rise(self, before: Array, after: Array, *own: Array) -> Array:
        rise, room = _truncated_rise(before, after, own[0]), self._room(before, *own)
        left = np.abs(room - rise)
        return softplus(np.minimum(rise, room) - np.log1p(np.exp(-left)) + np.log(-np.expm1(-rise)))

    def _log_boost(self, hazard: Array, *own: Array) -> Array:
        return super()._log_boost(hazard, *own) - softplus(-self._room(hazard, *own))


@dataclass(frozen=True, kw_only=True, eq=False)
class _Compound(Model):
    """The coordinates are the base's, then `_FOUND`, and for a zero-inflated model `_ROOM`."""

    base: Model
    distribution: Distribution

    @property
    def inflated(self) -> bool:
        return "total" in self.parameters

    def seed(self, narrower: Fitted) -> tuple[float, ...]:
        if self.contains[narrower.definition.id]:
            return tuple(super().seed(narrower))
        if narrower.definition.id != self.base.id:
            return (*narrower.point, _ROOM.high)
        # The ordinary model has total = nu.
        nu, *shapes = narrower.arrays
        hazard = self.distribution.cumulative_hazard(np.array([narrower.data.span]), *shapes)
        room = log_gumbel_cdf(np.log(nu) - hazard) + nu * np.exp(-hazard)
        found = np.log(-nu * np.expm1(-hazard))
        return (*narrower.point, found.item(), min(np.arcsinh(room).item(), _ROOM.high))

    def lattices(self, data: FaultData) -> list[Array]:
        """Shapes of the base, each with the nu that makes the curve pass through the faults found."""
        lattices = [self._through_total(data, shapes) for shapes in _shapes(self.base.space, data)]
        if not self.inflated:
            return lattices
        return [np.insert(points, points.shape[-1], 0.0, axis=-1) for points in lattices]

    def _through_total(self, data: FaultData, points: Array) -> Array:
        _, *shapes = self.base.space.params(data.span, _ONE, *np.moveaxis(points[..., None], -2, 0))
        hazard = self.distribution.cumulative_hazard(np.array([data.span, data.end]), *shapes)
        # A zero-inflated curve can stop at the last fault, and need not pay for a quiet end.
        until = hazard[..., 0 if self.inflated else 1]
        share = -np.expm1(-until)
        nu = data.faults / share
        for _ in range(3):
            nu = np.maximum(data.faults - (_truncated_mean(until, nu) - nu * share), 0.3) / share
        found = np.log(-nu * np.expm1(-hazard[..., 0]))
        return np.concatenate([points, found[..., None]], axis=-1)


def _shapes(space: Space, data: FaultData) -> list[Array]:
    """Lattices in the base's space: broad curves, and bursts that a steady rate follows."""
    first, *others = space.axes
    top = np.log(data.faults) + 1  # the hazard can be as large as the number of faults
    if len(others) > 2:
        return [space.lattice]
    if not others:
        return [np.append(min(first.grid) - 3, np.arange(min(first.grid), top, 0.1))[:, None]]
    levels = np.append(first.grid, np.arange(max(first.grid) + 0.2, top, 0.2))
    lattices = [_mesh(levels, *([axis.low, *axis.grid] for axis in others))]
    if space.bump:
        lattices.append(np.stack(space.bump(*_bursts(data, top)), axis=-1))
    return lattices


def _mesh(*grids: ArrayLike) -> Array:
    return np.stack(np.meshgrid(*map(np.asarray, grids), indexing="ij", copy=False), axis=-1)


@lru_cache(maxsize=4)  # every base asks
def _bursts(data: FaultData, top: float) -> Array:
    """A lattice (2, centres, widths), down to a width of about exp(-top)."""
    return np.array(np.meshgrid(_centres(data), np.exp(np.arange(2, -top - 1, -0.3)), indexing="ij"))


def _centres(data: FaultData) -> Array:
    """Where a burst may be, as shares of the span: throughout the faults, and densely among the first."""
    ranks = np.append(np.geomspace(1, data.faults, 5), np.linspace(1, data.faults, 14))
    rows = np.unique(np.searchsorted(data.cumulative, ranks.round()))
    middles = data.times[rows] - np.where(data.inside[rows] > 0, data.lengths[rows] / 2, 0.0)
    # A narrow burst on the edge between two periods can share its faults between them in any ratio.
    centres = np.unique([*middles, *data.times[rows[:4]], middles[0] / 5])
    return centres[centres > 0] / data.span


def _level(space: Space, distribution: Distribution) -> Axis:
    """The base's first axis, which sets its hazard. Here that may be as large as the number of
    faults, but not so small that 1 - F, in the printed formula, is 1 to 40 digits."""
    axis, *others = space.axes
    levels = np.linspace(axis.low, min(axis.grid), 100)
    with np.errstate(all="ignore"):
        _, *shapes = space.params(1.0, _ONE, levels, *(_ONE * np.median(other.grid) for other in others))
        low = levels[np.argmax(distribution.cumulative_hazard(_ONE, *shapes) > _LEAST_HAZARD)]
    return replace(axis, low=low, high=axis.high if axis.cap else axis.high + 4)


class _LazyAxes(Sequence[Axis]):
    """Made on first use. `_level` evaluates the distribution, which would load SciPy with the catalogue."""

    def __init__(self, make: Callable[[], tuple[Axis, ...]]) -> None:
        self._axes = cache(make)

    def __getitem__(self, index: Any) -> Any:
        return self._axes()[index]

    def __len__(self) -> int:
        return len(self._axes())


def _inherited(base: Model, prefix: str, own: int) -> dict[str, Callable[..., Sequence[float]] | None]:
    """The same compound of each model that the base contains. Its last `own` coordinates carry over."""
    return {
        f"{prefix}:{id}": partial(lambda embed, *point: (*embed(*point[:-own]), *point[-own:]), embed)
        for id, embed in base.contains.items()
        if embed
    }


@cache
def _compound(base: Model, inflated: bool) -> Model:
    if type(base.curve) is not Finite or not {"counts", "times"} <= set(base.kinds):
        raise ValueError(f'"{base.id}" cannot be a base: name a model of the form omega F(t), such as exp.')
    distribution, count = base.curve.distribution, len(base.space.axes)

    def params(span: float, size: Array, *point: Array) -> tuple[Array, ...]:
        _, *shapes = base.space.params(span, size, *point[:count])
        hazard = distribution.cumulative_hazard(np.array([span]), *shapes)
        nu = np.exp(point[count]) / -np.expm1(-hazard)
        if not inflated:
            return nu, *shapes
        return nu, softplus(_truncated_mean(hazard, nu) + np.sinh(point[-1])), *shapes

    prefix, form, curve_type, formula = "ztp", "zero-truncated", _Truncated, "-ln Q"
    own_names, own_axes, special_cases, resembles = ["nu"], [_FOUND], [], [base.id, "ztp:exp"]
    if inflated:
        prefix, form, curve_type = "zip", "zero-inflated", _Inflated
        formula = "-ln(exp(-total) + (1 - exp(-total)) Q)"
        own_names.append("total")
        own_axes.append(_ROOM)
        special_cases += [base.id, f"ztp:{base.id}"]
        resembles.append("zip:exp")
    axes = _LazyAxes(lambda: (_level(base.space, distribution), *base.space.axes[1:], *own_axes))
    return _Compound(
        id=f"{prefix}:{base.id}",
        name=f"{base.name}, {form}",
        formula=f"{formula}, Q = expm1(nu (1 - F))/expm1(nu), F that of {base.id}",
        parameters=(*own_names, *base.parameters[1:]),
        curve=curve_type(distribution),
        space=Space(axes, params, scalable=False, starts=3, screened=6 * min(count, 2)),
        signed=(*base.signed, "w"),
        shares=("w2",),
        contains=_inherited(base, prefix, len(own_axes)) | dict.fromkeys(special_cases),
        resembles=tuple(resembles),
        published=lambda *values: base.published(_ONE, *values[len(own_names) :]),
        caution=base.caution,
        can_be_best=base.can_be_best,
        base=base,
        distribution=distribution,
    )


def _inflation(nu: Array, total: Array, *shapes: Array) -> dict[str, Array]:
    return {"w": (np.exp(-total) - np.exp(-nu)) / -np.expm1(-nu)}


# Over the paper's range for their inflation parameters, its four inflated models are one family.
_INFLATIONS: dict[str, Customary] = {
    "B-ZIP": _inflation,
    "ZIB-P": _inflation,
    "ZIB-ZTP": lambda nu, total, *shapes: {"w2": np.exp(-total)},
    "ZIB-ZIP": _inflation,
}
_PREFIXES = ("B-P", "ztp", "B-ZTP", "zip", *_INFLATIONS)


def _prefix(text: str) -> str | None:
    return next((known for known in _PREFIXES if plain_name(known) == plain_name(text)), None)


def _derive(name: str, lookup: Callable[[str], Model]) -> Model | None:
    text, colon, rest = name.partition(":")
    prefix = _prefix(text)
    if not (prefix and colon):
        return None
    base = lookup(rest)
    if prefix == "B-P":
        return base
    model = _compound(base, prefix in ("zip", *_INFLATIONS))
    return replace(model, customary={name: _INFLATIONS[prefix]}) if prefix in _INFLATIONS else model


def _expand(name: str) -> tuple[str, ...] | None:
    prefix = _prefix(name)
    return tuple(f"{prefix}:{base.id}" for base in BASES) if prefix else None


_TRUNCATED = tuple(_compound(base, False) for base in BASES)
_INFLATED = tuple(_compound(base, True) for base in BASES)

# The paper's table of frameworks by distributions.
FRAMEWORKS = MappingProxyType(
    {"Ordinary": ids(BASES), "Zero-truncated": ids(_TRUNCATED), "Zero-inflated": ids(_INFLATED)}
)
FAMILY = Family(_TRUNCATED + _INFLATED, {"ztp": ids(_TRUNCATED), "zip": ids(_INFLATED)}, _derive, _expand)
