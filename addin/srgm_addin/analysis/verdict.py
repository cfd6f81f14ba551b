"""The verdict on the reliability target alone, and the remarks that stand beside it."""

from __future__ import annotations

import math
from enum import StrEnum
from typing import NamedTuple

import srgm_engine as srgm
from srgm_addin import phrases
from srgm_addin.analysis.decision.judgement import UNFIXED_BESIDE_RELIABILITY
from srgm_addin.analysis.decision.situation import idle_remark
from srgm_addin.analysis.models import supported
from srgm_addin.analysis.study import Analysis
from srgm_addin.phrases import amount, percent, roughly, setting_percent, sure


class State(StrEnum):
    MET = "met"
    NOT_YET = "not_yet"
    NO_GROWTH = "no_growth"
    TOO_LITTLE_DATA = "too_little_data"


class Verdict(NamedTuple):
    state: State
    text: str


def verdict(analysis: Analysis) -> Verdict:
    """It has a target even where the user set none, which the decision has not. Both have the same guards."""
    state, text = _verdict(analysis)
    return Verdict(state, f"{text} {idle_remark(analysis.decision)}".strip())


def _verdict(analysis: Analysis) -> Verdict:
    headline, goals, criterion = analysis.headline, analysis.goals, analysis.decision.reliability
    is_sure = bool(analysis.settings.target) and criterion.chance() >= goals.confidence
    if not headline.predictor:
        if is_sure and not _guard(analysis):
            return Verdict(State.MET, f"Target met: {criterion.claim()}.")
        data = analysis.data
        found = amount(data.faults, "fault") if data.faults else "no faults"
        text = f"Too little data: {found} in {amount(data.end, analysis.unit)} cannot support a forecast."
        return Verdict(State.TOO_LITTLE_DATA, text)
    reliability = headline.answers.reliability.median
    chance = (
        f"the chance of no failure in {amount(goals.mission, analysis.unit)} is {percent(reliability)}, "
        f"against {'your' if analysis.settings.target else 'the default'} target of {setting_percent(goals.target)}"
    )
    if reliability < goals.target and not is_sure:
        state, opening = (
            (State.NOT_YET, "Not yet") if headline.growing else (State.NO_GROWTH, "No growth yet")
        )
        return Verdict(state, f"{opening}: {chance}; {headline.advice}.")
    if guard := _guard(analysis):
        return Verdict(State.NOT_YET, f"Not yet: {guard}. Apart from that, {chance}.")
    if reliability < goals.target:  # a few very bad scenarios hold the average down
        return Verdict(State.MET, f"Target met: {criterion.claim()}.")
    doubt = (
        f" But that is only {sure(criterion.chance(), goals.confidence)} sure, and a go needs "
        f"{setting_percent(goals.confidence)}."
    )
    return Verdict(
        State.MET, f"Target met: {chance}.{doubt if analysis.settings.target and not is_sure else ''}"
    )


def _guard(analysis: Analysis) -> str:
    """Why a reliability at the target does not count; empty if it does."""
    decision = analysis.decision
    if decision.blocking and decision.blocking.open:
        return decision.blocking.obstacle
    if analysis.reading.doubts:
        return analysis.reading.doubts[0].reason
    fixes = decision.fixes(UNFIXED_BESIDE_RELIABILITY)
    if fixes:
        return fixes.obstacle
    is_new_build = analysis.headline.predictor and not decision.failure_rate.is_forecast
    if is_new_build and not decision.reliability.chance() >= decision.confidence:
        return decision.reliability.obstacle
    return decision.reliability.retest.reason


def asides(analysis: Analysis) -> list[str]:
    """Remarks that do not change the decision."""
    return list(filter(None, (_defaults(analysis), _leading_model(analysis), _covariate_finding(analysis))))


def _defaults(analysis: Analysis) -> str:
    """One sentence on the questions that the user left open; empty if there are none."""
    goals, unit = analysis.goals, analysis.unit
    values = {
        "mission": amount(goals.mission, unit),
        "target": setting_percent(goals.target),
        "horizon": amount(goals.horizon, unit),
        "level": setting_percent(goals.level),
        "confidence": setting_percent(goals.confidence),
    }
    left = [f"{name} {value}" for name, value in values.items() if getattr(analysis.settings, name) is None]
    return (
        f"Defaults, not chosen by you: {', '.join(left)}. Set your own in Settings."
        if left and analysis.headline.predictor
        else ""
    )


def subtitle(analysis: Analysis) -> str:
    data, axis = analysis.data, analysis.axis
    last = axis.date_at(data.end)
    dates = f", {phrases.day(axis.origin)} to {phrases.day(last)}" if axis.origin and last else ""
    return f"{amount(data.faults, 'fault')} in {amount(data.end, analysis.unit)} of testing{dates}"


def _leading_model(analysis: Analysis) -> str:
    """What the one best-fitting model says, beside the forecast; empty where that adds nothing."""
    if not (analysis.headline.outlook and analysis.models.leaders):
        return ""
    fit, end, horizon = analysis.models.leaders[0], analysis.data.end, analysis.goals.horizon
    expected = supported(fit.between(end, end + horizon), analysis.data.faults)
    soon = (
        f"expects {_about(expected)} in the next {amount(horizon, analysis.unit)}, and "
        if expected < math.inf
        else ""
    )
    return (
        f"For comparison, the leading single model, “{fit.name}”, {soon}{_total(analysis, fit)}. It assumes "
        "that its own curve is right, and on public projects its forecast was often far off. Base your "
        "plan on the Summary."
    )


def _covariate_finding(analysis: Analysis) -> str:
    if not analysis.covariates.choice:
        return ""
    chosen = srgm.covariates_of(analysis.covariates.choice[0])
    finding = (
        f"are best explained by {' and '.join(chosen)}" if chosen else "are not explained by any covariate"
    )
    return f"By AIC, the counts {finding}: see Covariates. The Summary does not use that model."


def _about(faults: float) -> str:
    return "almost no faults" if faults < 0.05 else f"about {amount(roughly(faults), 'fault')}"


def _total(analysis: Analysis, fit: srgm.Fit) -> str:
    remaining = supported(fit.remaining_faults, analysis.data.faults)
    if math.isinf(remaining) or not analysis.headline.growing:
        return "gives no estimate of the total"
    lower, upper = analysis.models.remaining_limits(fit)
    level = setting_percent(analysis.goals.level)
    limits = (
        ""
        if math.isnan(lower)
        else f" ({level} confidence interval: {phrases.span(roughly(lower), roughly(upper), 'fault')})"
    )
    return f"has {_about(remaining)} remaining in all{limits}"
