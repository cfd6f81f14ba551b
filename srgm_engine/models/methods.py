"""The methods of estimation, and which data each model can be fitted to."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from srgm_engine import special
from srgm_engine.curves.base import Finite
from srgm_engine.data import Array, FaultData
from srgm_engine.estimation.em import em
from srgm_engine.estimation.least_squares import LeastSquares
from srgm_engine.estimation.likelihood import FiniteLikelihood, PoissonLikelihood
from srgm_engine.estimation.objective import Objective
from srgm_engine.estimation.search import Optimum, search
from srgm_engine.models.model import Model

KINDS = {"counts": "counts per period", "times": "failure times", "runs": "test runs"}
_SIDES = np.array([-1, 1])


class Scored(Protocol):
    @property
    def log_likelihood(self) -> float: ...
    @property
    def sse(self) -> float: ...


class Estimator(ABC):
    """Everything that differs between the methods of estimation."""

    description: str
    interval_method: str  # where the limits of the parameters come from
    has_likelihood = True
    takes_seeds = True  # whether the optima of narrower models are used as starts
    comparison_method: str  # by which other models are fitted, to be compared with a fit by this one

    @abstractmethod
    def objective(self, model: Model, data: FaultData) -> Objective:
        """The function to maximise."""

    def maximise(self, model: Model, objective: Objective, seeds: Sequence[Sequence[float]]) -> Optimum:
        return (model.optimiser or search)(objective, seeds)

    @abstractmethod
    def limits(self, value: float, quantile: float, error: float, is_share: bool) -> Array:
        """Lower and upper Wald limits for a positive parameter, or for one between 0 and 1."""

    @abstractmethod
    def scores_alike(self, fit: Scored, other: Scored) -> bool:
        """Whether `other` fits as well as `fit`, but for what a search leaves unsettled."""


class _MaximumLikelihood(Estimator):
    description = "maximum likelihood"
    interval_method = "observed information"
    comparison_method = "mle"
    SAME_LOG_LIKELIHOOD = 0.05

    def objective(self, model: Model, data: FaultData) -> Objective:
        is_plain = type(model.curve) is Finite and model.space.scalable and model.space.axes
        return (model.likelihood or (FiniteLikelihood if is_plain else PoissonLikelihood))(model, data)

    def limits(self, value: float, quantile: float, error: float, is_share: bool) -> Array:
        """Symmetric on the log scale or, for a share, on the log-odds scale."""
        if is_share:
            half_width = quantile * error / np.float64(value * (1 - value))
            return special.expit(special.logit(value) + _SIDES * half_width)
        return value * np.exp(_SIDES * quantile * error / np.float64(value))

    def scores_alike(self, fit: Scored, other: Scored) -> bool:
        return abs(fit.log_likelihood - other.log_likelihood) <= self.SAME_LOG_LIKELIHOOD


class _ExpectationMaximisation(_MaximumLikelihood):
    description = "maximum likelihood by EM"
    takes_seeds = False

    def maximise(self, model: Model, objective: Objective, seeds: Sequence[Sequence[float]]) -> Optimum:
        return em(objective)


class _LeastSquares(Estimator):
    description = "least squares"
    interval_method = "normal approximation"
    has_likelihood = False
    comparison_method = "lse"
    SAME_SSE_RATIO, NO_SSE = 1.005, 1e-6

    def objective(self, model: Model, data: FaultData) -> Objective:
        return LeastSquares(model, data)

    def limits(self, value: float, quantile: float, error: float, is_share: bool) -> Array:
        """Pham's (2018) normal limits, which are symmetric but stop at the ends of the range."""
        return np.clip(value + _SIDES * quantile * error, 0.0, 1.0 if is_share else np.inf)

    def scores_alike(self, fit: Scored, other: Scored) -> bool:
        return other.sse <= self.SAME_SSE_RATIO * fit.sse + self.NO_SSE


ESTIMATORS: dict[str, Estimator] = {
    "mle": _MaximumLikelihood(),
    "em": _ExpectationMaximisation(),
    "lse": _LeastSquares(),
}
METHODS = {id: estimator.description for id, estimator in ESTIMATORS.items()}


def objective_for(model: Model, data: FaultData, method: str = "mle") -> Objective:
    return ESTIMATORS[method].objective(model, data)


def obstacle(model: Model, data: FaultData, method: str) -> str:
    """Why the model cannot be fitted to these data by this method, or nothing."""
    if data.kind not in model.kinds:
        return (
            f"This model is for {' or '.join(KINDS[kind] for kind in model.kinds)}, not {KINDS[data.kind]}."
        )
    if method not in (methods := model.methods_for(data.kind)):
        if method == "em":
            return "EM is only for the exponential and the four extreme-value models."
        others = " or ".join(METHODS[other] for other in methods)
        return f"On {KINDS[data.kind]} this model is fitted by {others}, not by {METHODS[method]}."
    if model.refusal:
        return model.refusal
    if not data.faults:
        return "No faults have been found, so there is nothing to fit."
    # The end of observation says something too, besides the times at which faults were found.
    points = data.distinct_times + 1 if data.kind == "times" else len(data)
    if len(model.parameters) > points:
        return f"Too little data for a model with {len(model.parameters)} parameters."
    return ""
