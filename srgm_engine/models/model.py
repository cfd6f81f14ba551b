"""What a model is: names, a curve, and the space in which its parameters are searched."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Protocol

from srgm_engine.curves.space import ParametricCurve
from srgm_engine.data import Array, FaultData
from srgm_engine.estimation.objective import Objective
from srgm_engine.estimation.search import Optimum

Customary = Callable[..., Mapping[str, Array]]


class Fitted(Protocol):
    """What one model may know of another model's fit."""

    @property
    def definition(self) -> Model: ...
    @property
    def data(self) -> FaultData: ...
    @property
    def usable(self) -> bool: ...
    @property
    def point(self) -> tuple[float, ...]: ...
    @property
    def arrays(self) -> tuple[Array, ...]: ...
    @property
    def aic(self) -> float: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(ParametricCurve):
    id: str
    name: str
    formula: str
    aliases: tuple[str, ...] = ()
    # Named parameters in whose place the curve takes others, which keep their digits better.
    published: Customary = lambda *values: {}
    # Further names, each with the parameters that are customary under it.
    customary: Mapping[str, Customary] = field(default_factory=dict)
    # Parameters that may be negative; the others get their intervals on the log scale.
    signed: tuple[str, ...] = ("loc",)
    shares: tuple[str, ...] = ()  # parameters between 0 and 1, whose intervals are on the log-odds scale
    # Parameters that count all the faults, found and to come. Their limits stop at the faults found.
    totals: tuple[str, ...] = ("omega", "total", "n")
    floors: Mapping[str, float] = field(default_factory=dict)  # least values, where those are not 0
    # Models that are special cases of this one. With a map from their coordinates to ours,
    # their optimum is also a start.
    contains: Mapping[str, Callable[..., Sequence[float]] | None] = field(default_factory=dict)
    resembles: tuple[str, ...] = ()  # other models, no wider, whose curve a fit may come to draw
    kinds: tuple[str, ...] = ("counts", "times")
    methods: tuple[str, ...] = ("mle", "lse")  # the first is the default
    likelihood_kinds: tuple[str, ...] = ("counts", "times", "runs")  # other data leave only least squares
    caution: str = ""  # shown with every fit
    refusal: str = ""  # set by `for_data`: why these data will not do
    can_be_best: bool = True
    # For a model that is not a Poisson process, or that the general search cannot fit.
    likelihood: Callable[[Model, FaultData], Objective] | None = None
    optimiser: Callable[[Objective, Sequence[Sequence[float]]], Optimum] | None = None

    def named(self, *values: Array) -> dict[str, Array]:
        return {**dict(zip(self.parameters, values)), **self.published(*values)}

    def methods_for(self, kind: str) -> tuple[str, ...]:
        """The methods that can fit this kind of data, the default first."""
        if kind not in self.likelihood_kinds:
            return ("lse",)
        return (*self.methods, "em") if self.gumbel else self.methods

    def seed(self, narrower: Fitted) -> Sequence[float]:
        """The coordinates at which this model draws the curve of one that it contains."""
        embed = self.contains[narrower.definition.id]
        return embed(*narrower.point) if embed else ()

    def for_data(self, data: FaultData) -> Model:
        """The model to fit. One whose curve or parameters depend on the data overrides this."""
        return self

    def prepare(self, data: FaultData, fitted: Callable[[str], Fitted]) -> Model:
        """As `for_data`, for a model that is built on other models' fits. `fitted` gives those by id."""
        return self.for_data(data)

    def with_quiet(self, data: FaultData, length: float) -> FaultData:
        """The data as this model would see them after `length` more testing that finds nothing."""
        return data.with_quiet(length)


@dataclass(frozen=True)
class Family:
    """What one module adds to the catalogue."""

    models: tuple[Model, ...]
    groups: Mapping[str, tuple[str, ...]]  # ids, which may be another family's
    # For names that are built, not listed, such as ztp:BASE. It is given the name and a way to
    # look up other models, and answers None if the name is not its own.
    derive: Callable[[str, Callable[[str], Model]], Model | None] = lambda name, lookup: None
    # For a name that stands for several models in a list, such as cf1:2-6.
    expand: Callable[[str], tuple[str, ...] | None] = lambda name: None


@lru_cache(maxsize=1024)
def plain_name(name: str) -> str:
    """Letter case, spaces and dashes do not tell names apart."""
    return re.sub(r"[\s_\-–]+", "", name.casefold())


def ids(models: Sequence[Model]) -> tuple[str, ...]:
    return tuple(model.id for model in models)
