"""One check of every reading: could the column of faults or times be something else?"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from srgm_addin.cells import Refusal
from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.columns.values import Array
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect import lookalikes
from srgm_addin.reading.detect.categories import category_columns, separate_totals
from srgm_addin.reading.detect.closed_counts import Counted, counted_by
from srgm_addin.reading.detect.date_columns import holds_serials
from srgm_addin.reading.detect.layouts import Counts, Failures, Layout
from srgm_addin.reading.detect.questions import NEEDS
from srgm_addin.reading.detect.traits import COUNT_ROLES, FAILURE_ROLES, counts_up, identifies_rows
from srgm_addin.reading.question import Question
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.headers import Role, is_plain_count, names_a_period
from srgm_addin.settings import SETTINGS

_LAYOUT, _COLUMN = SETTINGS["layout"].mention, SETTINGS["fault_column"].mention
_FEWEST_RISING_GAPS = 8  # fewer times between failures may grow every time, by chance
_USUAL_COUNT = 50  # few tests find more faults a period than this, but most gaps in seconds are longer
_ROUNDING = 0.05  # a time in hours, beside the same in seconds
_FEWEST_RISES = 4  # of running totals stacked by part


class _Claim(NamedTuple):
    """What a column was read as."""

    layout: Counts | Failures
    column: SourceColumn
    values: Array  # oldest first
    series: FaultSeries


class _Doubt(NamedTuple):
    """Something else that the column could be."""

    layouts: tuple[str, ...]  # the readings that it casts doubt on
    applies: Callable[[_Claim], object]
    warning: str  # with {} for the column
    settled_by: tuple[str, ...] = ("layout",)  # any of these settings shows that the user has decided


def _is_running_total(claim: _Claim) -> bool:
    if isinstance(claim.layout, Counts) and claim.layout.running_total:
        return False
    return lookalikes.never_falls(claim.values) or lookalikes.never_falls(claim.series.data.counts)


def _is_several_totals(claim: _Claim) -> bool:
    table, time = claim.column.table, claim.layout.time if isinstance(claim.layout, Counts) else None
    periods = time.within(table).cells if time else range(len(table))
    found = separate_totals(claim.values, periods, category_columns(table, claim.layout.used))
    return (
        found is not None
        and sum((np.diff(claim.values[rows]) > 0).sum() for rows in found[1]) >= _FEWEST_RISES
    )


def _describes_one_defect(claim: _Claim) -> bool:
    """As "Error level" or "Incidents" may, beside a date."""
    column, time = claim.column, claim.layout.time if isinstance(claim.layout, Counts) else None
    if not time or not time.holds_dates or column.role is not Role.COUNT:
        return False
    has_details = any(other.role is Role.DETAIL for other in column.table.columns)
    return has_details or (not is_plain_count(column.header) and len(set(time.cells)) < len(time.cells))


def _is_dated_later(claim: _Claim) -> bool:
    time = claim.layout.time if isinstance(claim.layout, Counts) else None
    return bool(
        time and time.holds_dates and known.LATER.within(time.key) and not known.ENDING.within(time.key)
    )


def _has_rival_times(claim: _Claim) -> bool:
    """A column with a like header, whose times are not these in another unit."""
    rivals = [
        c for c in claim.column.table.columns if c.role is claim.column.role and c.index != claim.column.index
    ]
    return claim.column.role in FAILURE_ROLES and any(
        len(values) != len(claim.values)
        or not np.allclose(values * claim.values.sum(), claim.values * values.sum(), _ROUNDING)
        for values in map(lookalikes.values_of, rivals)
        if len(values)
    )


_COUNTS, _TOTALS, _BY_FAILURE = ("counts", "srats"), ("cumulative",), ("times", "intervals")
_NAMED = ("layout", "fault_column")
# Only the first of each group that applies is told.
_DOUBTS = (
    (
        _Doubt(
            _COUNTS,
            lambda claim: lookalikes.are_ids(claim.values),
            "The numbers in {} are large and close together, like the ids of a tracker. They were read as counts "
            "of faults. If they are ids, use a list with the date each defect was found.",
        ),
        _Doubt(
            _COUNTS,
            lambda claim: lookalikes.has_subtotals(claim.values),
            "Some counts in {} are the sum of the rows above them. They were read as new faults. If they are "
            "subtotals, write Total at the start of those rows.",
        ),
        _Doubt(
            _COUNTS,
            _is_running_total,
            "The counts in {} never fall: is this a running total? They were read as new faults in each period. "
            f"If it is a running total, set {_LAYOUT} to cumulative.",
        ),
        _Doubt(
            _COUNTS,
            _is_several_totals,
            "The counts in {} never fall within each part of the table: are they running totals? They were read "
            f"as new faults in each period. If they are running totals, set {_LAYOUT} to cumulative.",
        ),
        _Doubt(
            _COUNTS,
            lambda claim: lookalikes.hardly_falls(claim.values),
            "The counts in {} rise in nearly every row: is this a running total, or the number of each failure? "
            "They were read as new faults in each period. If it is a running total, correct the rows where it "
            f"falls and set {_LAYOUT} to cumulative.",
        ),
        _Doubt(
            _COUNTS,
            lambda claim: not claim.column.header and claim.values.mean() > _USUAL_COUNT,
            "The numbers in {} were read as counts of faults, but they are large and have no header. "
            f"If they are times between failures, set {_LAYOUT} to intervals.",
        ),
        _Doubt(
            ("intervals",),
            lambda claim: len(claim.values) >= _FEWEST_RISING_GAPS and lookalikes.never_falls(claim.values),
            "The values in {} never fall. They were read as times between failures. If they are the time of each "
            f"failure, set {_LAYOUT} to times.",
        ),
    ),
    (
        _Doubt(
            _COUNTS + _TOTALS,
            lambda claim: counted_by(claim.column.header) is Counted.OPEN,
            "{} was read as the faults found. If it holds the faults still open, the answers are wrong: add a "
            "column Found, with the new faults of each period.",
            (),
        ),
        _Doubt(
            _COUNTS + _TOTALS,
            _describes_one_defect,
            f"{{}} was read as the number of faults. If each row is one defect, set {_LAYOUT} to log.",
            _NAMED,
        ),
        _Doubt(
            _COUNTS + _TOTALS,
            lambda claim: claim.column.header and claim.column.role not in COUNT_ROLES,
            f"{{}} was read as the number of faults. If it is not, set {_COLUMN} or {_LAYOUT}.",
            ("fault_column",),
        ),
        _Doubt(
            _COUNTS + _TOTALS,
            _is_dated_later,
            "The counts in {} are dated by a later event, such as the fix. srgm needs the faults by the date on "
            "which they were found.",
            ("date_column",),
        ),
        _Doubt(
            _BY_FAILURE,
            _has_rival_times,
            f"{{}} was read, but another column holds other failure times. To read that one, set {_COLUMN}. "
            "To pool several rigs, put all their times in one column, with a column System beside it.",
            ("fault_column",),
        ),
        _Doubt(
            _COUNTS + _TOTALS + _BY_FAILURE,
            lambda claim: _names_rows(claim.column),
            "{} looks like a column of ids or dates, but it was read as you set it. Check that it is the right one.",
            (),
        ),
    ),
)


def _names_rows(column: SourceColumn) -> bool:
    """Whether the header and the values agree that the column identifies or dates its rows."""
    if column.role in (*FAILURE_ROLES, *COUNT_ROLES, Role.TIME, Role.END) or not column.header:
        return False
    values = lookalikes.values_of(column)
    return (
        identifies_rows(column)
        or lookalikes.is_numbering(values)
        or (column.role is Role.DATE and holds_serials(column))
    )


def refuse_implausible(layout: Layout, context: ReadContext) -> None:
    """Refuses the readings that are hardly ever right, unless the user asks for them."""
    column, settings = _main_column(layout), context.settings
    if column and not settings.fault_column and column.role is Role.ID and _names_rows(column):
        raise Refusal(
            f"{column} identifies the rows: it is not a time or a count. {NEEDS}", column.address(0)
        )
    if (
        isinstance(layout, Counts)
        and not settings.layout
        and not settings.effort
        and (kinds := _summed_by(layout))
    ):
        problem = Refusal(
            f"{layout.table.extent} counts the faults by {kinds}, and does not say when they were found. "
            "Count them by day or week instead.",
            kinds.address(0),
        )
        raise Question(problem, "layout", {layout.name: "If the rows are periods"})


def _summed_by(layout: Counts) -> SourceColumn | None:
    """A summary by module or severity, sorted by size, would pass for a test that found less and less."""
    time = layout.time
    if time and (time.role is not Role.OTHER or time.holds_dates or counts_up(time)):
        return None
    kinds = (known.PART, known.SEVERITY, known.STATUS, known.KIND, known.CAUSE, known.PERSON)
    first = next((c for c in layout.table.columns if c is not layout.faults and not c.holds_numbers), None)
    if first and all(map(names_a_period, first.cells)):  # the corner of a table that runs across
        return None
    if not first or layout.length or not any(words.within(first.key) for words in kinds):
        return None
    return first if all(first.texts) and 1 < len(set(first.cells)) == len(first.cells) else None


def point_out_doubts(name: str, layout: Layout, series: FaultSeries, context: ReadContext) -> None:
    """`name` is that of the layout that the values turned out to have."""
    column = _main_column(layout)
    if not column or not isinstance(layout, Counts | Failures):
        return
    column = column if column.table.places == series.table.places else column.within(series.table)
    claim = _Claim(layout, column, lookalikes.values_of(column), series)
    if not 0 < len(claim.values) == len(series.table):
        return
    for group in _DOUBTS:
        for doubt in group:
            is_settled = any(getattr(context.settings, setting) for setting in doubt.settled_by)
            if name in doubt.layouts and not is_settled and doubt.applies(claim):
                context.warn(doubt.warning.format(column))
                break


def _main_column(layout: Layout) -> SourceColumn | None:
    return (
        layout.faults
        if isinstance(layout, Counts)
        else layout.times
        if isinstance(layout, Failures)
        else None
    )
