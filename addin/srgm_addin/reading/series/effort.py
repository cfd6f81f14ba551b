"""Test effort beside the counts: the periods in which nothing was tested, and the plan for those to come."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from srgm_addin.cells import Refusal
from srgm_addin.phrases import amount, capital, plural
from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.columns.values import Array, numbers, refuse_first
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect.effort_columns import is_effort, planned_twin
from srgm_addin.reading.series.count_rows import CountRows
from srgm_addin.reading.series.effort_record import EffortRows
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.headers import Role, time_unit
from srgm_addin.reading.text.numerals import number
from srgm_addin.reading.text.words import fold
from srgm_addin.settings import NONE, SETTINGS

Mask = NDArray[np.bool_]

_PLAN, _EFFORT = (SETTINGS[name].mention for name in ("plan_column", "effort"))
_FEWEST_RISES = 4  # a team may well work more in each of its first few periods
# Shares of the effort with which the faults were found, below which the effort must be allowed for:
_NEARLY_IDLE = 0.25  # in any period of the later half
_MUCH_LESS = 0.6  # on average in the last quarter


def read_effort(rows: CountRows, faults: Array, context: ReadContext) -> EffortRows | None:
    """From the Plan column, or else from a column that is plainly effort and shows a fall or a plan."""
    _use_plan_for_ship_date(rows, context)
    settings, table = context.settings, rows.layout.table
    name = settings.plan_column
    if name and fold(name) == NONE:
        return None
    if settings.effort:
        if name:
            raise Refusal(f"{_EFFORT} counts time in effort, and {_PLAN} counts it in periods. Clear one.")
        _point_out_unused_plan(table.named(settings.effort, "effort"), rows, context)
        return None
    faults = _shared_out(faults, rows)
    if name:
        column = table.named(name, "plan_column")
        if column.index in rows.layout.used:
            raise Refusal(f"{_PLAN} is {column}, which holds the faults or their time. Name another column.")
        _check_cells(column)
        return _read(column, rows, faults, context)
    if rows.layout.time and is_effort(rows.layout.time.header) and rows.layout.time.role is Role.END:
        _point_out_unused_plan(rows.layout.time, rows, context)
    return _found(rows, faults, context)


def _use_plan_for_ship_date(rows: CountRows, context: ReadContext) -> None:
    """Effort alone makes effort the time axis. With a plan and a ship date, the question is about the calendar."""
    settings = context.settings
    if not settings.effort or settings.plan_column or settings.ship_date is None or settings.covariates:
        return
    if rows.layout.table.named(settings.effort, "effort").within(rows.future).height:
        context.settings = replace(settings, effort=None, plan_column=settings.effort)
        context.warn(
            f"With a test plan and a Ship date, {_EFFORT} is used as the {_PLAN}. So the Ship date, the Mission "
            "and the answers are in periods, not in effort."
        )


def _point_out_unused_plan(column: SourceColumn, rows: CountRows, context: ReadContext) -> None:
    if column.within(rows.future).height and not context.settings.covariates:
        clear = f"clear {_EFFORT} and " if context.settings.effort else ""
        context.warn(
            f"The test plan in {rows.future.lines(rows.future.places)} was not used, because time is counted in "
            f"{plural(time_unit(column.header, 'effort unit'))}. For answers in periods and dates that follow "
            f"the plan, {clear}set {_PLAN} to {column.name}."
        )


def _found(rows: CountRows, faults: Array, context: ReadContext) -> EffortRows | None:
    layout = rows.layout
    candidates = [c for c in layout.table.columns if c.index not in layout.used and is_effort(c.header)]
    for column in sorted(candidates, key=lambda c: (-_rough(c).tolist().count(0), c.header)):
        rough = _shared_out(_rough(column), rows)
        is_unused = not np.nansum(rough) and (faults.any() or np.isnan(rough).all())
        if is_unused or 2 * (np.isnan(rough) & (faults > 0)).sum() > (faults > 0).sum():
            continue
        plan = _plan_column(column, rows)
        steps = np.diff(rough, prepend=0) if _is_running_total(column, plan, faults) else rough
        if _idle(steps, faults).any() or _slack(steps, faults).any() or not np.isnan(_rough(plan)).all():
            try:
                return _read(column, rows, faults, context)
            except Refusal as refusal:  # nobody asked for this column, so it must not stop the analysis
                context.warn(f"{capital(str(column))} was not used as test effort. {refusal}")
    return None


def _rough(column: SourceColumn) -> Array:
    """NaN for each cell that holds no effort."""
    values = np.array([number(cell) for cell in column.cells], dtype=float)
    return np.where(values >= 0, values, math.nan)


def _shared_out(values: Array, rows: CountRows) -> Array:
    """Where a period has several rows, each gets an equal share: the effort may be entered on one of them."""
    if not (rows.shares_periods and rows.keys):
        return values
    period_of = np.unique(rows.keys.values, return_inverse=True)[1]
    shares = np.bincount(period_of, np.nan_to_num(values)) / np.bincount(period_of)
    return np.where(np.bincount(period_of, ~np.isnan(values)) > 0, shares, math.nan)[period_of]


def _check_cells(column: SourceColumn) -> None:
    is_filled = np.array([bool(text) and fold(text[:20]) not in known.UNKNOWN for text in column.texts], bool)
    refuse_first(column, is_filled & np.isnan(_rough(column)), "Enter the test effort there, or 0 for none.")


def _values(column: SourceColumn, context: ReadContext) -> Array:
    values = _rough(column)
    is_known = ~np.isnan(values)
    values[is_known] = numbers(column.within(column.table.keep(is_known.tolist())), context)
    return values


def _is_running_total(column: SourceColumn, plan: SourceColumn, faults: Array) -> bool:
    if known.CUMULATIVE.within(column.key) or "per" in column.key.split():
        return known.CUMULATIVE.within(column.key)
    spent = _rough(column)
    is_known = ~np.isnan(spent)
    steps = np.diff(np.append(spent[is_known], _rough(plan)))
    # Hours of 10, 20, 30, 35, 40, 40 are a team that grew, unless no fault was found where they stand still.
    may_rest = np.append(faults[is_known][1:] == 0, np.isnan(_rough(plan)))[: len(steps)]
    return bool(((steps > 0) | (may_rest & ~(steps < 0))).all() and (steps > 0).sum() >= _FEWEST_RISES)


def _idle(spent: Array, faults: Array) -> Mask:
    """Once effort is being recorded, a row with neither effort nor faults had no testing."""
    is_recorded = np.cumsum(~np.isnan(spent)) > 0
    return is_recorded & ~(spent > 0) & (faults == 0)


def _slack(spent: Array, faults: Array) -> Mask:
    """The late rows with so little effort that fewer faults there do not mean a better product."""
    is_known = spent > 0
    weights = faults[is_known] if faults[is_known].any() else spent[is_known]
    if not len(weights):
        return is_known
    shares = spent / np.average(spent[is_known], weights=weights)
    age = np.arange(len(spent))[::-1] / len(spent)
    lately = shares[is_known & (age < 1 / 4)]
    limit = _MUCH_LESS if len(lately) and lately.mean() < _MUCH_LESS else _NEARLY_IDLE
    return is_known & (age < 1 / 2) & (shares < limit)


def _plan_column(column: SourceColumn, rows: CountRows) -> SourceColumn:
    own, twin = column.within(rows.future), planned_twin(column)
    return twin.within(rows.future) if twin and not own.height else own


def _read(column: SourceColumn, rows: CountRows, faults: Array, context: ReadContext) -> EffortRows:
    plan = _plan_column(column, rows)
    plan = plan.within(plan.table.take(range(plan.height)))
    _check_cells(plan)
    spent, planned = _shared_out(_values(column, context), rows), _values(plan, context)
    if _is_running_total(column, plan, faults):
        spent, planned = _increases(column, spent, plan, planned, rows)
        tell = context.note if known.CUMULATIVE.within(column.key) else context.warn
        tell(f"{capital(str(column))} never falls, so it was read as a running total of test effort.")
    # Start or Until may leave only idle periods, and a report keeps them so.
    if not (spent > 0).any() and faults.any() and not (planned > 0).any():
        raise column.refusal(0, f"No tested period has any effort. Enter it, or set {_PLAN} to {NONE}.")

    idle = _idle(spent, faults)
    unknown = np.isnan(spent) & ~idle
    usual = spent[spent > 0] if (spent > 0).any() else planned[planned > 0]
    spent = np.where(unknown, np.median(usual) if len(usual) else 0.0, np.nan_to_num(spent))
    planned = _by_period(np.nan_to_num(planned), plan, rows)
    _explain(column, idle, _slack(spent, faults), unknown, (spent == 0) & (faults > 0), context)
    if len(planned):
        context.note(
            f"The test plan is {plan} in {plan.table.lines(plan.table.places)}: "
            f"{amount(len(planned), 'period')} in a row from now. After them, testing is assumed to "
            "continue at its recent level."
        )
    return EffortRows(column, spent, planned)


def _increases(
    column: SourceColumn, spent: Array, plan: SourceColumn, planned: Array, rows: CountRows
) -> tuple[Array, Array]:
    if rows.shares_periods:
        raise column.refusal(
            0, "A running total of effort needs one row for each period. Enter each row's own."
        )
    # A plan in its own column runs on from its own total, not from what was really spent.
    so_far = np.nanmax(_rough(plan.within(column.table)), initial=0)
    found = []
    for source, totals, start in ((column, spent, 0.0), (plan, planned, so_far)):
        before = np.fmax.accumulate(np.append(start, totals))[:-1]
        refuse_first(source, totals < before, "A running total of effort cannot fall: correct it.")
        found.append(totals - before)
    return found[0], found[1]


def _by_period(planned: Array, plan: SourceColumn, rows: CountRows) -> Array:
    """Where a period has a row for each team or component, so has the plan."""
    if not (rows.shares_periods and rows.layout.time and len(planned)):
        return planned
    periods: dict[str | int, int] = {}
    labels = rows.layout.time.within(plan.table).texts
    return np.bincount(
        [periods.setdefault(label or row, len(periods)) for row, label in enumerate(labels)], planned
    ).astype(float)


def _explain(
    column: SourceColumn, idle: Mask, slack: Mask, unknown: Mask, unlogged: Mask, context: ReadContext
) -> None:
    def lines(marked: Mask) -> str:
        return column.table.lines(column.table.places[row] for row in np.flatnonzero(marked).tolist())

    undo = "" if context.settings.plan_column else f" If it is not test effort, set {_PLAN} to {NONE}."
    if idle.any():
        context.warn(
            f"{capital(str(column))} shows no testing in {lines(idle)}. Finding no faults there says "
            f"nothing about reliability, so the forecast leaves that time out.{undo}"
        )
    elif slack.any() and not context.settings.plan_column:
        context.warn(
            f"{capital(str(column))} shows much less testing in {lines(slack)}. Less testing finds fewer "
            f"faults, so the forecast counts that time for less.{undo}"
        )
    else:
        context.note(f"The forecast allows for the test effort in {column}.{undo}")
    if unknown.any():
        context.warn(
            f"{capital(str(column))} has no number in {lines(unknown)}, so the usual effort was assumed."
        )
    if unlogged.any():
        context.warn(f"{capital(str(column))} is 0 in {lines(unlogged)}, where faults were found. Check it.")
