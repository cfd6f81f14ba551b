"""Which covariates matter, how much, and where the next period's effort finds the most faults."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from srgm_engine.data import Array, FaultData
from srgm_engine.fitting import fit as fit_model
from srgm_engine.intervals import Estimate, parameter_intervals
from srgm_engine.models.catalogue import lookup
from srgm_engine.models.covariate.design import Design, listed
from srgm_engine.models.covariate.detection import Periods
from srgm_engine.models.covariate.family import CovariateModel, coefficient, subset_id
from srgm_engine.models.model import Model
from srgm_engine.ranking import Progress, Ranking, rank
from srgm_engine.result import Fit

EVERY_SUBSET = 5  # with more columns than this, they are added and dropped one at a time
_ALMOST_NONE, _AS_A_MULTIPLE = 0.01, 2  # between these, an effect is told as a percentage


def _covariate_model(model: Model) -> CovariateModel | None:
    return model if isinstance(model, CovariateModel) else None


def uses_covariates(fit: Fit) -> bool:
    """Whether the fit is of a covariate model, even one with none of the columns.

    Parameters
    ----------
    fit : Fit
        A fitted model.

    Returns
    -------
    bool
    """
    return _covariate_model(fit.definition) is not None


def covariates_of(fit: Fit) -> tuple[str, ...]:
    """The columns that have a coefficient in this fit.

    Parameters
    ----------
    fit : Fit
        A fitted model.

    Returns
    -------
    tuple of str
    """
    model = _covariate_model(fit.definition)
    return model.design.names if model else ()


def choose_covariates(data: FaultData, model: str = "logit", progress: Progress | None = None) -> Ranking:
    """Fit a covariate model to subsets of the covariates, the empty one included, and rank them by AIC.

    With up to five covariates every subset is tried. With more, they are added and dropped one at a time.

    Parameters
    ----------
    data : FaultData
        Counts with covariates.
    model : str, default "logit"
        "logit", "probit", "cloglog" or a "hazards:" model.
    progress : Progress, optional
        Called before each fit.

    Returns
    -------
    Ranking

    Examples
    --------
    >>> hours = [20, 40, 35, 12, 48, 32, 16, 50, 36, 14]
    >>> data = srgm.FaultData.from_counts([9, 17, 13, 4, 13, 7, 3, 8, 4, 1], covariates={"hours": hours})
    >>> srgm.covariates_of(srgm.choose_covariates(data)[0])
    ('hours',)
    """
    entry = _covariate_model(lookup(model))
    if entry is None:
        raise ValueError(f'"{model}" takes no covariates. Use logit, probit, cloglog or a hazards model.')
    whole = entry.for_data(data)
    if whole.refusal or data.kind not in whole.kinds:
        return rank([fit_model(data, model)])
    offered = {*whole.design.names, *whole.design.left_out}
    columns = [name for name in data.covariates if name in offered and Design.of(data, [name]).names]
    fits: dict[frozenset[str], Fit] = {}

    def score(subset: frozenset[str]) -> float:
        if subset not in fits:
            id = subset_id(entry.family_id, [name for name in columns if name in subset])
            if progress:
                progress(f"Fitting {id}", min(len(fits) / min(2 ** len(columns), len(columns) ** 2 + 2), 1.0))
            fits[subset] = fit_model(data, id)
        return fits[subset].aic if fits[subset].usable else math.inf

    if len(columns) <= EVERY_SUBSET:
        for size in range(len(columns) + 1):
            for subset in itertools.combinations(columns, size):
                score(frozenset(subset))
    else:
        for here in (frozenset[str](), frozenset(whole.design.names)):
            while score(step := min((here ^ {name} for name in columns), key=score)) < score(here):
                here = step
    # A subset with a column that repeats others is the same model as one without it.
    distinct = {covariates_of(fits[subset]): fits[subset] for subset in sorted(fits, key=len, reverse=True)}
    return rank(sorted(distinct.values(), key=lambda one: one.parameter_count))


@dataclass(frozen=True)
class Effect:
    """What one covariate does. The numbers are NaN where the data give none.

    Attributes
    ----------
    name : str
        The covariate.
    coefficient, lower, upper : float
        Its coefficient, with a confidence interval.
    step, multiplier : float
        `step` more of it multiplies the faults found in an otherwise average period by `multiplier`.
    sentence : str
        The effect in plain words, or why it cannot be given.
    """

    name: str
    coefficient: float
    lower: float
    upper: float
    step: float
    multiplier: float
    sentence: str


@dataclass(frozen=True)
class _NextPeriod:
    fit: Fit
    model: CovariateModel

    @property
    def coefficients(self) -> Array:
        return np.array([self.fit.params[coefficient(name)] for name in self.model.design.names])

    def chance(self, effect: float) -> float:
        """That a remaining fault is found in the period after the data, when b . x is `effect`."""
        detection, params = self.model.detection, self.fit.arrays
        number = np.array([len(self.model.design.counts) + 1.0])
        with np.errstate(all="ignore"):
            hazard = detection.period_hazard(
                number, np.array([effect]), *params[1 : 1 + len(detection.parameters)]
            )
        return -math.expm1(-hazard.item())

    @cached_property
    def left(self) -> float:
        """The faults not yet found. Where the total has no limit in sight, the chance is small to match."""
        omega, *others = self.fit.arrays
        with np.errstate(all="ignore"):
            hazard = Periods(self.model.design, self.model.detection).cumulative_hazard(
                self.fit.data.times[-1:], *others
            )
        return (omega * np.exp(-hazard)).item()


def covariate_effects(fit: Fit, level: float = 0.9) -> list[Effect]:
    """The effect of each covariate that the model was asked to use.

    Parameters
    ----------
    fit : Fit
        A fitted model.
    level : float, default 0.9
        The confidence level.

    Returns
    -------
    list of Effect
        Empty for a failed fit, and for a model that takes no covariates.
    """
    model = _covariate_model(fit.definition)
    if not (fit.usable and model):
        return []
    estimates, design = parameter_intervals(fit, level), model.design
    return [_effect(_NextPeriod(fit, model), name, estimates[coefficient(name)]) for name in design.names] + [
        _no_effect(name, reason) for name, reason in design.left_out.items()
    ]


def _no_effect(name: str, reason: str) -> Effect:
    return Effect(name, math.nan, math.nan, math.nan, math.nan, math.nan, reason)


def _effect(period: _NextPeriod, name: str, estimate: Estimate) -> Effect:
    design = period.model.design
    if name in design.separating:
        return _no_effect(name, design.separating[name])
    if estimate.diverges:
        return _no_effect(name, f"The data cannot show how large the effect of {name} is.")
    step = _round_step(design.columns[name])
    average = float(period.coefficients @ design.average)
    usual, more = period.chance(average), period.chance(average + step * estimate.value)
    multiplier = more / usual if usual else math.nan
    if not math.isfinite(multiplier):
        change = "more" if estimate.value > 0 else "fewer"
    elif multiplier < _ALMOST_NONE:
        change = "almost no"
    elif multiplier >= _AS_A_MULTIPLE:
        change = f"{multiplier:.3g} times as many"
    else:
        change = f"{abs(multiplier - 1):.0%} {'more' if multiplier >= 1 else 'fewer'}"
    sentence = f"With {name} higher by {step:g}, an average period finds {change} faults."
    if math.isnan(estimate.lower):
        sentence += " The data cannot show how sure that is."
    elif estimate.lower <= 0 <= estimate.upper:
        sentence += " That could be due to chance."
    return Effect(name, estimate.value, estimate.lower, estimate.upper, step, multiplier, sentence)


def _round_step(values: Array) -> float:
    """1, 2 or 5 times a power of ten, near the column's own spread; for whole numbers at least 1."""
    spread = max(float(values.std()), 1.0 if (values == np.round(values)).all() else 0.0)
    unit = 10.0 ** math.floor(math.log10(spread))
    return max(step for step in (unit, 2 * unit, 5 * unit) if step <= spread * (1 + 1e-9))


@dataclass(frozen=True)
class Allocation:
    """Effort for the next period, and what it is expected to find.

    Attributes
    ----------
    effort : mapping of str to float
        By covariate. Empty where there is no answer.
    faults : float
        The faults expected. NaN where there is no answer.
    note : str
        A warning, or why there is no answer.
    """

    effort: Mapping[str, float]
    faults: float
    note: str = ""

    @property
    def total(self) -> float:
        """The effort of all the covariates together."""
        return sum(self.effort.values()) if self.effort else math.nan


def allocate(fit: Fit, budget: float) -> Allocation:
    """Share a budget among the covariates so that the next period finds the most faults.

    Parameters
    ----------
    fit : Fit
        A fitted covariate model.
    budget : float
        The effort to share, in the covariates' unit.

    Returns
    -------
    Allocation

    Examples
    --------
    >>> hours = [20, 40, 35, 12, 48, 32, 16, 50, 36, 14]
    >>> data = srgm.FaultData.from_counts([9, 17, 13, 4, 13, 7, 3, 8, 4, 1], covariates={"hours": hours})
    >>> srgm.allocate(srgm.fit(data, "logit"), budget=40).effort
    {'hours': 40.0}
    """
    if not 0 <= budget < math.inf:
        raise ValueError("The budget must be zero or more.")
    choice = _choose(fit)
    return Allocation({}, math.nan, choice) if isinstance(choice, str) else choice.spend(budget)


def least_effort(fit: Fit, faults: float) -> Allocation:
    """The least effort with which the next period is expected to find a number of faults.

    Parameters
    ----------
    fit : Fit
        A fitted covariate model.
    faults : float
        The faults to find.

    Returns
    -------
    Allocation
    """
    if not 0 <= faults < math.inf:
        raise ValueError("The number of faults to find must be zero or more.")
    choice = _choose(fit)
    if isinstance(choice, str):
        return Allocation({}, math.nan, choice)
    if choice.faults(0.0) >= faults:
        return replace(choice.spend(0.0), note="The model expects that many even with no effort.")
    short, enough = 0.0, 1e3 / choice.gain
    if not choice.faults(enough) > faults:
        left = f"The model expects only {choice.period.left:.3g} more faults in all"
        return Allocation({}, math.nan, f"{left}, so no effort can be expected to find {faults:g}.")
    for _ in range(60):
        middle = (short + enough) / 2
        short, enough = (short, middle) if choice.faults(middle) >= faults else (middle, enough)
    return choice.spend(enough)


class _Choice(NamedTuple):
    """The chance of finding a fault rises with b . x alone, so the largest coefficient takes everything."""

    period: _NextPeriod
    activities: tuple[str, ...]
    best: str
    gain: float  # its coefficient
    fixed: float  # b . x of the running totals

    def faults(self, effort: float) -> float:
        return self.period.left * self.period.chance(self.fixed + self.gain * effort)

    def spend(self, effort: float) -> Allocation:
        design, notes = self.period.model.design, []
        if len(self.activities) > 1 and effort:
            notes.append(
                f"A unit of {self.best} finds more than a unit of anything else, so it gets all the effort."
            )
        if effort > (most := design.columns[self.best].max()):
            notes.append(f"No period so far had {self.best} above {most:g}, so this goes beyond the data.")
        elif effort < (least := design.columns[self.best].min()):
            notes.append(f"No period so far had {self.best} below {least:g}, so this goes beyond the data.")
        if design.totals:
            notes.append(
                f"Running totals ({listed(design.totals)}) are not activities, so they get no effort."
            )
        shares = {name: float(effort) if name == self.best else 0.0 for name in self.activities}
        return Allocation(shares, self.faults(effort), " ".join(notes))


def _choose(fit: Fit) -> _Choice | str:
    """Where effort should go, or the reason why that cannot be said."""
    if not fit.usable:
        return fit.failure
    model = _covariate_model(fit.definition)
    if not (model and model.design.names):
        return "This model uses no covariates, so it cannot say where effort should go."
    period, design = _NextPeriod(fit, model), model.design
    gains = {
        name: float(b) for name, b in zip(design.names, period.coefficients) if name not in design.totals
    }
    if not gains:
        return f"Running totals ({listed(design.totals)}) are not activities. Give each period's own effort."
    best = max(gains, key=gains.__getitem__)
    if not gains[best] > 0:
        return "No activity has found more faults with more effort, so there is nothing to allocate."
    if unsure := [
        effect for effect in covariate_effects(fit) if effect.name in gains and math.isnan(effect.step)
    ]:
        return unsure[0].sentence
    if tied := [name for name in design.entangled if name in gains]:
        return f"{tied[0]} has always moved with other columns, so the data cannot show what it does alone."
    held = [name not in gains for name in design.names]
    fixed = float(period.coefficients[held] @ design.rows[len(design.counts), held])
    return _Choice(period, tuple(gains), best, gains[best], fixed)
