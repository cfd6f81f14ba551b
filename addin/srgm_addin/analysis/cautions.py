"""The warnings that go with a decision."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import srgm_engine as srgm
from srgm_addin import phrases
from srgm_addin.analysis.decision import DecisionState, pace
from srgm_addin.analysis.decision.criteria import RateCriterion
from srgm_addin.analysis.decision.rates import ForecastRate
from srgm_addin.analysis.decision.wording import remarks
from srgm_addin.analysis.models import supported
from srgm_addin.analysis.study import Analysis
from srgm_addin.phrases import amount, plural, roughly

FEW_FAULTS = 20
HIGH_CONFIDENCE = 0.9  # more than the forecast has been shown to give: see docs/forecast.md
SMALL_MARGIN = 0.5  # the recent pace over the allowed rate, from which a go is worth confirming
BARELY = 0.8  # or the share of the accepted risk that it uses
DISAGREEMENT = 3.0  # the ratio between plausible models' forecasts that is worth a warning
FIXES_ASSUMED = "Fixes are assumed: the data do not say which faults are still open."


def warnings(analysis: Analysis) -> list[str]:
    return [*decisive_warnings(analysis), *other_warnings(analysis)]


def decisive_warnings(analysis: Analysis) -> list[str]:
    """Those that could change the decision."""
    found = [*remarks(analysis.decision), *analysis.reading.warnings, *_on_confidence(analysis)]
    found += _on_steep_fall(analysis)
    return found + ([*_on_data(analysis), *_on_goals(analysis)] if analysis.headline.predictor else [])


def other_warnings(analysis: Analysis) -> list[str]:
    found = []
    if not analysis.models.ranking.best and analysis.data.faults:
        found.append(f"None of the chosen models could be fitted. {analysis.models.ranking[0].note}")
    return found + ([*_on_growth(analysis), *_on_models(analysis)] if analysis.headline.predictor else [])


def model_warnings(analysis: Analysis) -> list[str]:
    """Those on the choice of the leading model."""
    found, ranking = [], analysis.models.ranking
    if ranking.best and ranking.best is not ranking.leader:
        found.append(
            f"The model with the lowest AIC ({ranking.best.model}) is not the leading model. "
            f"{srgm.overfit(ranking.best)}"
        )
    if (
        analysis.headline.predictor
        and analysis.models.leaders
        and not srgm.ks_test(analysis.models.leaders[0]).passes(0.05)
    ):
        found.append(
            "Even the leading model does not follow the data (K-S test at 5%): testing may have been uneven."
        )
    return found


def _on_confidence(analysis: Analysis) -> Iterator[str]:
    decision = analysis.decision
    if decision.state != DecisionState.GO or not isinstance(decision.failure_rate, ForecastRate):
        return
    rates = [item.rate for item in decision.criteria if isinstance(item, RateCriterion)]
    advice = "One burst of faults could change the answer, so confirm it with more testing if you can."
    if (share := max(map(decision.failure_rate.share_used, rates), default=0)) > SMALL_MARGIN:
        yield f"The margin is small: faults lately came at {share:.0%} of the allowed rate. {advice}"
    elif rates and 1 - decision.chance() > BARELY * (1 - decision.confidence):
        yield f"The margin is small: the chance is only just above your confidence. {advice}"
    if decision.confidence >= HIGH_CONFIDENCE and any(item.is_estimate for item in decision.criteria):
        yield (
            "On public projects, even the forecast's highest chances came true only 8 or 9 times in 10. "
            "To be surer than that, also check the Demonstration sheet."
        )


def _on_steep_fall(analysis: Analysis) -> Iterator[str]:
    headline = analysis.headline
    if not (headline.outlook and any(item.is_estimate for item in analysis.decision.criteria)):
        return
    if pace.is_steep_fall(headline, analysis.goals.horizon):
        yield "This answer rests on a steep fall in the latest testing. Check that the test effort did not drop."


def _on_growth(analysis: Analysis) -> Iterator[str]:
    if analysis.headline.growing:
        return
    yield f"The data do not yet show that faults are falling. {analysis.kind.no_growth_advice}"
    if not analysis.headline.outlook:
        return
    horizon = analysis.goals.horizon
    if faults := pace.without_slowing(analysis.headline, horizon, analysis.headline.answers.faults.median):
        yield (
            f"If the recent pace continues, the next {amount(horizon, analysis.unit)} will bring about "
            f"{amount(roughly(faults), 'fault')}."
        )


def _on_data(analysis: Analysis) -> Iterator[str]:
    data = analysis.data
    if data.faults < FEW_FAULTS:
        yield f"Only {amount(data.faults, 'fault')} so far: the next few may change these answers a lot."
    if np.count_nonzero(data.counts) == 1:
        yield "All the faults came at once. Check that testing really went on in the rest of the time."


def _on_goals(analysis: Analysis) -> Iterator[str]:
    goals, unit, end = analysis.goals, analysis.unit, analysis.data.end
    for name, length in (("mission", goals.mission), ("horizon", goals.horizon)):
        if length > 2 * end:
            yield (
                f"The {name} is {phrases.number(length / end, 2)} times the testing so far. "
                f"Check that it is in {plural(unit)}."
            )


def _on_models(analysis: Analysis) -> Iterator[str]:
    end, horizon = analysis.data.end, analysis.goals.horizon
    faults = analysis.data.faults
    expected = [supported(fit.between(end, end + horizon), faults) for fit in analysis.models.plausible]
    if expected and max(expected) + 1 > DISAGREEMENT * (min(expected) + 1):
        yield (
            f"Single models that fit about equally well disagree: they expect "
            f"{phrases.span(round(min(expected), 0), round(max(expected), 0), 'fault')} in the next "
            f"{amount(horizon, analysis.unit)}. Do not rely on any one of them."
        )
    for leader in analysis.models.leaders[:1]:
        # A covariate model's caution is about its columns and plan, and stands on their own sheet.
        if leader.definition.caution and not srgm.uses_covariates(leader):
            yield f"About the leading model, {leader.model}. {leader.definition.caution}"
