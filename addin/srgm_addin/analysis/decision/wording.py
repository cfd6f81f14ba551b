"""The decision in a line: the one sentence that gets forwarded."""

from __future__ import annotations

import math

from srgm_addin import phrases
from srgm_addin.analysis.decision import pace
from srgm_addin.analysis.decision.criteria import OpenFaults
from srgm_addin.analysis.decision.judgement import EVEN, Decision, DecisionState
from srgm_addin.analysis.decision.rates import WEEK
from srgm_addin.analysis.decision.situation import (
    TRENDS,
    idle_remark,
    late_rise_text,
    state_of_things,
    still_open,
)
from srgm_addin.phrases import amount, capital, setting_percent, sure

LONGEST = 255  # what a formula can return
_NEAR = 0.1  # so far below the confidence, a few clean periods can give a go that no forecast can promise
_FURTHEST = 3  # times the testing so far
_MOST_AVOIDED = 5  # faults that the recent pace would bring in a time that must be clean
_FAIR = 0.25  # a chance
_MOSTLY = 2 / 3  # of a chance
_ROUNDING = 0.005  # of a chance, as it is shown
_ABOUT_EVEN = 0.025  # beside such a chance, the date for an even one adds nothing
STATES = {
    DecisionState.GO: "Go",
    DecisionState.NOT_YET: "Not yet",
    DecisionState.UNPROVEN: "Not shown",
    DecisionState.NO_CRITERIA: "No criteria",
}


def decision_text(decision: Decision) -> str:
    return " ".join(_sentences(decision)[0])


def short_decision(decision: Decision) -> str:
    """A few words, for a table. With no criteria, the trend."""
    if decision.criteria:
        return STATES[decision.state]
    return (
        capital(TRENDS[decision.headline.forecast.trend])
        if decision.headline.predictor
        else "Too little data"
    )


def remarks(decision: Decision) -> list[str]:
    """The sentences that belong to the decision and did not fit in its line."""
    return _sentences(decision)[1]


def _sentences(decision: Decision) -> tuple[list[str], list[str]]:
    say = {
        DecisionState.GO: _go,
        DecisionState.NOT_YET: _not_yet,
        DecisionState.UNPROVEN: _unproven,
        DecisionState.NO_CRITERIA: state_of_things,
    }[decision.state]
    first, *others = filter(None, say(decision))
    line = [first]
    left: list[str] = []
    for sentence in others:
        (line if len(" ".join([*line, sentence])) <= LONGEST else left).append(sentence)
    return line, left


def when(decision: Decision, wait: float) -> str:
    reading = decision.headline.reading
    if not wait:
        return "today"
    date = reading.axis.date_at(reading.data.end + wait)
    if date:
        return f"by {phrases.day(date)}"
    length = amount(wait, reading.axis.unit)
    return (
        f"by the ship date, in {length}" if wait == decision.ship_wait else f"after {_more(decision, wait)}"
    )


def _more(decision: Decision, wait: float) -> str:
    count, _, unit = amount(wait, decision.headline.reading.axis.unit).partition(" ")
    return f"{count} more {unit}"


def _go(decision: Decision) -> list[str]:
    *claims, last = (criterion.claim() for criterion in decision.criteria)
    trend, backlog, wait = decision.headline.forecast.trend, decision.backlog, decision.ship_wait
    rise = late_rise_text(decision)
    is_counted = any(criterion.name == "open_target" for criterion in decision.criteria)
    return [
        f"Go: {', '.join([*claims, f'and {last}']) if claims else last}.",
        f"But {TRENDS[trend]}."
        if trend.startswith("rising")
        else rise and f"But faults rose lately: {rise}.",
        idle_remark(decision),
        f"More testing could find new faults, so check again {when(decision, wait)}: the criteria have a "
        f"{sure(decision.chance(wait), decision.confidence)} chance of still being met."
        if wait and decision.chance(wait) < decision.confidence
        else "",
        still_open(backlog.open) if backlog and not is_counted else "",
    ]


def _not_yet(decision: Decision) -> list[str]:
    assert decision.held_back_by
    obstacle, clean = decision.held_back_by.obstacle, _clean_testing(decision)
    if decision.held_back_by.chance() >= decision.confidence:
        together = sure(decision.chance(), decision.confidence)
        obstacle = f"each criterion is sure enough alone, but together they are only {together} sure"
    if not decision.has_own_criteria:
        chances = _chances(decision, "that none is open")
        return [
            f"Not yet: {obstacle}.",
            chances and f"{capital(chances)}.",
            _no_date(decision),
            idle_remark(decision),
        ]
    chances = _chances(decision, "of meeting your criteria", with_dates=not clean)
    if clean and decision.held_back_by.needs_only_a_retest and not decision.ship_wait:
        chances = ""  # today's is zero by rule, which says nothing about the product
    return [
        f"Not yet: {chances or obstacle}.",
        chances and f"What holds it back: {obstacle}.",
        idle_remark(decision),
        clean or _no_date(decision),
        "More testing can find new faults, so the chance on the ship date is below today's."
        if chances and decision.chance_at_ship_date < decision.chance() - _ROUNDING
        else "",
    ]


def _without_luck(decision: Decision) -> str:
    """A fair chance of one quiet period must not pass for a fair chance that the average falls so far."""
    wait = decision.ship_wait
    if wait is None or not decision.chance(wait) >= _FAIR:
        return ""
    chance = min(criterion.chance_on_average(wait) for criterion in decision.criteria)
    if chance > _MOSTLY * decision.chance(wait):
        return ""
    period = "week" if decision.headline.reading.axis.unit in WEEK else "period"
    return f", if one good {period} is enough ({max(chance, 0.01):.0%} if the average must meet the limit)"


def _is_too_far(decision: Decision, wait: float) -> bool:
    """Few public series go on long enough to support such a date. The outlook table still has it."""
    headline = decision.headline
    precedents = [
        release.end - headline.tested.end for release in headline.reading.background.earlier.values()
    ]
    is_steady = decision.failure_rate.is_forecast and pace.has_levelled_off(headline)
    return wait > max([(1 if is_steady else _FURTHEST) * headline.tested.end, *precedents])


def _unproven(decision: Decision) -> list[str]:
    assert decision.held_back_by
    return [f"Not shown: {decision.held_back_by.obstacle}.", idle_remark(decision), _clean_testing(decision)]


def _clean_testing(decision: Decision) -> str:
    return _enough(decision, decision.clean_needed) if math.isfinite(decision.clean_needed) else ""


def _enough(decision: Decision, clean: float) -> str:
    return f"Testing for {_more(decision, clean)} with no failure would change the answer to Go."


def _is_close(decision: Decision) -> bool:
    """Whether a little clean testing could give a go long before the forecast can promise one."""
    can_reach = all(item.can_reach(decision.confidence) for item in decision.criteria)
    if not (can_reach and decision.wait_for_confidence > decision.horizon):
        return False
    is_near = decision.chance() >= decision.confidence - _NEAR
    # A guard can make today's chance zero, so the next period counts too.
    is_fair = decision.chance() >= _FAIR or decision.chance(decision.headline.goals.step) >= EVEN
    return is_near or ((is_fair or _holds_lately(decision)) and _may_stay_quiet(decision))


def _holds_lately(decision: Decision) -> bool:
    return bool(decision.held_back_by and decision.held_back_by.holds_lately)


def _may_stay_quiet(decision: Decision) -> bool:
    """Whether the clean testing for a go could happen. At a high pace it would only mean that testing had stopped."""
    faults = pace.recent(decision.headline).rate * decision.quiet_for_go
    return faults <= (math.inf if _holds_lately(decision) else _MOST_AVOIDED)


def _chances(decision: Decision, of: str, with_dates: bool = True) -> str:
    """The chance on the ship date, and the dates for an even chance and for the confidence."""
    ship, points = decision.ship_wait, {}
    if math.isnan(decision.chance(ship or decision.headline.goals.horizon)):
        return ""
    if ship is not None:
        points[ship] = sure(decision.chance(ship), decision.confidence)
    elif decision.chance() >= EVEN or not with_dates:
        points[0.0] = sure(decision.chance(), decision.confidence)
    luck = _without_luck(decision)
    if with_dates and not luck:
        even, confident = decision.wait_for_even_chance, decision.wait_for_confidence
        is_about_even = any(abs(decision.chance(wait) - EVEN) < _ABOUT_EVEN for wait in points)
        if max(points, default=0) < even < confident and not (is_about_even or _is_too_far(decision, even)):
            points[even] = _reached(decision, even, EVEN)
        is_misleading = confident > decision.headline.tested.end and _is_close(decision)
        if not (math.isnan(confident) or _is_too_far(decision, confident) or is_misleading):
            points.setdefault(confident, _reached(decision, confident, decision.confidence))
    if not points:
        points[decision.horizon] = sure(decision.chance(decision.horizon), decision.confidence)
    (wait, first), *others = points.items()
    end = decision.headline.tested.end
    later = (
        f"{chance} {'already ' if other < wait else ''}{when(decision, other)}"
        f"{' (a rough guess)' if other > end else ''}"
        for other, chance in others
        if chance != first
    )
    return "; ".join([f"{first} chance {of} {when(decision, wait)}{luck}", *later])


def _reached(decision: Decision, wait: float, aim: float) -> str:
    """The chance that was aimed at, unless the first date that reaches it is well above it."""
    chance = decision.chance(wait)
    is_above = chance > aim + _NEAR / 2 and wait >= (decision.ship_wait or 0)
    return sure(chance, decision.confidence) if is_above else setting_percent(aim)


def _no_date(decision: Decision) -> str:
    wait, confidence = decision.wait_for_confidence, setting_percent(decision.confidence)
    if math.isnan(wait):
        unknown = [item for item in decision.criteria if math.isnan(item.chance())]
        return f"Also, {unknown[0].obstacle}." if unknown else "Add the dates closed to get a forecast."
    if _is_close(decision):
        if _may_stay_quiet(decision):
            return _enough(decision, decision.quiet_for_go)
        today = sure(decision.chance(), decision.confidence)
        return f"Today's chance is close, at {today}: test a little more, and analyse again."
    if not _is_too_far(decision, wait):
        return ""
    if all(item.can_reach(decision.confidence) for item in decision.criteria):
        if isinstance(decision.held_back_by, OpenFaults):
            return f"Fixing must speed up: at this pace, a chance of {confidence} is a long way off."
        return (
            f"Testing alone will not soon give a chance of {confidence}: review the criteria or the product."
        )
    trend = decision.headline.forecast.trend
    if decision.failure_rate.is_forecast:
        reason = "Faults rose lately" if late_rise_text(decision) else capital(TRENDS[trend])
        shown = decision.ship_wait or (0.0 if decision.chance() >= EVEN else decision.horizon)
        if decision.chance(shown) >= decision.confidence:
            return f"{reason}, so do not plan on that chance: it assumes a fall."
        return f"{reason}, so no date can be given for a chance of {confidence}."
    return "There is too little data to give a date."
