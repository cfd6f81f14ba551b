"""Which rows belong to which release, in what order the releases came, and whether that is plain.

The order comes from dates or periods that do not overlap. Failing that it comes from the version numbers,
and then from the dates or the order of the rows.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from itertools import groupby, pairwise
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from srgm_addin.cells import Refusal
from srgm_addin.phrases import amount
from srgm_addin.reading import limits
from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.columns.values import NO_DATE
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect.filters import refuse_errors
from srgm_addin.reading.detect.release_names import are_versions, in_version_order
from srgm_addin.reading.series.base import DefectRows, FaultSeries
from srgm_addin.reading.series.latest_release import ask_which, rival_by_defects, rival_by_rows
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.dates import day_of_number
from srgm_addin.reading.text.words import caseless, fold, listed, quoted
from srgm_addin.settings import SETTINGS

_RELEASE = SETTINGS["release_column"].mention
# Unasked, a table is split only into parts that are large enough to be releases.
_FEWEST_ROWS = 4  # of counts or times, in each earlier release
_FEWEST_DEFECTS = 5  # in a release of a log
_FEWEST_DAYS = 21  # the median length of a log's earlier releases
_LABELLED_SHARE = 0.8  # of a log's defects, which must name exactly one release
_STRAY_SHARE = 0.1  # of a release's defects, which may be found before or after its own testing
_YOUNG = 0.5  # of the others' testing. With no more, a release is plainly the latest, whatever its name

Span = tuple[float, float, bool]


class ReleaseRows(NamedTuple):
    tables: dict[str, SourceTable]  # oldest first
    are_successive: bool  # plainly so: each was tested after the one before
    first_day: int | None = None  # a Start before this belongs to an earlier release
    log: DefectRows | None = None  # every defect, where the table is a log
    is_restarted: bool = False  # each counts its periods from the start, and the latest has had the fewest


def _spellings(columns: list[SourceColumn], separator: str) -> dict[str, tuple[str, ...]]:
    """The names in each cell's text. "R1" and "r1" are one release."""
    spellings: dict[str, str] = {}
    found = {}
    for column in columns:
        refuse_errors(column)
        for text in dict.fromkeys(column.texts):
            names = (" ".join(part.split())[:200] for part in re.split(separator, normalize("NFKC", text)))
            found[text] = tuple(
                spellings.setdefault(caseless(name), name)
                for name in names
                if name and fold(name) not in known.UNKNOWN and name.lower() != "nan"
            )
    if not spellings:
        raise columns[0].refusal(0, f"No row names its release. Enter the names, or clear {_RELEASE}.")
    if len(spellings) > limits.GROUPS:
        raise Refusal(
            f"{columns[0]} has {len(spellings):,} different values, and srgm takes up to {limits.GROUPS:,} "
            f"releases. Name another column as the {_RELEASE}.",
            columns[0].address(0),
        )
    return found


def _rows_of(labels: list[str], table: SourceTable) -> dict[str, SourceTable]:
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        rows.setdefault(label, []).append(row)
    return {name: table.take(places) for name, places in rows.items()}


def _until_day(context: ReadContext) -> int:
    until = context.settings.until
    day = until.toordinal() if isinstance(until, dt.date) else day_of_number(until or 0)
    return day or dt.date.max.toordinal()


def split_log(columns: list[SourceColumn], log: DefectRows, context: ReadContext) -> ReleaseRows:
    """A defect with no release, or with several, goes to the one that was in test on its day."""
    table, days = _known_by_until(log, context)
    columns = [column.within(table) for column in columns]
    names_in = _spellings(columns, r", |;")
    named = [{name for text in row for name in names_in[text]} for row in zip(*(c.texts for c in columns))]
    dated = _days_of_releases(named, days)
    order, follow = _in_time_order(dated)
    order, strays = _without_strays(columns[0], order, dated, context)
    starts = {name: np.quantile(dated[name], _STRAY_SHARE / 2, method="lower") for name in order}

    def in_test(names: set[str], day: int) -> str:
        possible = [name for name in order if name in names] or order
        return next((name for name in reversed(possible) if starts[name] <= day), possible[0])

    labels = [
        min(names) if len(names) == 1 and not names & strays else in_test(names, day)
        for names, day in zip(named, days)
    ]
    if unclear := sum(len(names) != 1 for names in named):
        context.warn(
            f"{columns[0]} names no release, or several, for {amount(unclear, 'defect')}. Each was counted with the "
            "release that was being tested on its date."
        )
    tables = _rows_of(labels, table)
    before = [dated[name] for name in order[:-1] if len(dated[name]) >= _FEWEST_DEFECTS]
    is_plain = (
        follow
        and not strays
        and unclear <= (1 - _LABELLED_SHARE) * len(labels)
        and len(dated[order[-1]]) >= _FEWEST_DEFECTS
        and bool(np.median([np.ptp(found) for found in before] or [0]) >= _FEWEST_DAYS)
    )
    first_day = int(np.median(before[-1])) if follow and before else None
    return ReleaseRows({name: tables[name] for name in order if name in tables}, is_plain, first_day, log)


def _known_by_until(log: DefectRows, context: ReadContext) -> tuple[SourceTable, list[int]]:
    """The dated rows up to Until, and their days. A release that began later is not yet the latest."""
    is_later = log.days > _until_day(context)
    is_used = (log.days != NO_DATE) & ~is_later
    if not is_used.any():
        raise context.refusal("until", "comes before the first defect, which leaves no data. Correct it.")
    if is_later.any():
        context.note(
            f"Left out {amount(int(is_later.sum()), 'row')} dated after {SETTINGS['until'].mention}."
        )
    return log.column.table.keep(is_used.tolist()), log.days[is_used].tolist()


def _days_of_releases(named: list[set[str]], days: list[int]) -> dict[str, list[int]]:
    """From the defects that name just one release, if there are any."""
    alone: dict[str, list[int]] = {}
    shared: dict[str, list[int]] = {}
    for names, day in zip(named, days):
        for name in sorted(names):
            (alone if len(names) == 1 else shared).setdefault(name, []).append(day)
    return alone or shared


def _in_time_order(dated: dict[str, list[int]]) -> tuple[list[str], bool]:
    """The releases, oldest first, and whether their dates show that each followed the one before."""
    order = sorted(dated, key=lambda name: np.median(dated[name]))
    large = [name for name in order if len(dated[name]) >= _FEWEST_DEFECTS]
    spans = [np.quantile(dated[name], [_STRAY_SHARE, 1 - _STRAY_SHARE], method="nearest") for name in large]
    follow = all(one[1] <= other[0] for one, other in pairwise(spans))
    by_name = in_version_order(order)
    if not (follow and large):
        return by_name, follow
    # Small ones go by their names: one late report against an old version does not make that the latest.
    by_date = iter(large)
    return [next(by_date) if name in large else name for name in by_name], follow


def _without_strays(
    column: SourceColumn, order: list[str], dated: dict[str, list[int]], context: ReadContext
) -> tuple[list[str], set[str]]:
    """A few defects under a new name make no release while the testing of another goes on."""
    order, strays = list(order), set()
    while rival := rival_by_defects(order[-1], {name: dated[name] for name in order}, _FEWEST_DEFECTS):
        if len(dated[order[-1]]) >= _FEWEST_DEFECTS:
            ask_which(column, order[-1], rival, f"{quoted(rival)} has had more defects lately", context)
            break
        strays.add(order.pop())
    if strays:
        count, where = sum(len(dated[name]) for name in strays), SETTINGS["where"].mention
        context.warn(
            f"{column} names {listed(map(quoted, sorted(strays)), last='or')} for only {amount(count, 'defect')}, "
            "while the testing of an earlier release went on. Each was counted with the release that was being "
            f"tested on its date. To analyse a release alone, name it with {where}."
        )
    return order, strays


def split_stack(
    column: SourceColumn,
    main: SourceColumn | None,
    read: Callable[[SourceTable], FaultSeries],
    context: ReadContext,
) -> ReleaseRows:
    """Releases one under another. A blank name is that of the row above, as under a merged cell."""
    names_in = _spellings([column], r"$^")
    labels = ["".join(names_in[text]) for text in column.texts]
    for row in range(1, len(labels)):
        labels[row] = labels[row] or labels[row - 1]
    if not labels[0]:
        raise column.refusal(0, "Enter the name of the release there.")
    tables = _rows_of(labels, column.table)
    are_blocks = len(list(groupby(labels))) == len(tables)
    spans, found = {}, {}
    for name, table in tables.items():
        if main and not main.within(table).height and main.height:
            context.note(f"Left out {table.lines(table.places)}: not yet tested.")
        else:
            series = read(table)
            spans[name], found[name] = _span(series), series.data
    is_dated = all(dated for *_, dated in spans.values())
    order = sorted(spans, key=spans.__getitem__)
    follow = all(spans[one][1] <= spans[other][0] for one, other in pairwise(order))
    if not follow:
        order = order if is_dated and not are_versions(order) else in_version_order(list(spans))
    if is_dated:
        order = [name for name in order if spans[name][0] < _until_day(context)] or order
        order = _ending_last(column, order, spans, context)
    elif len(tables[order[-1]]) == 1 and (around := _around(order[-1], tables)):
        ask_which(column, order[-1], around, f"its only row lies among those of {quoted(around)}", context)
    elif not follow and (rival := rival_by_rows(order, found)):
        ask_which(column, order[-1], rival, "the names and the rows do not show a clear order", context)
    is_large = all(len(tables[name]) >= _FEWEST_ROWS for name in order[:-1])
    is_plain = are_blocks and (follow or (not is_dated and are_versions(order)))
    is_restarted = not (is_dated or follow) and _has_young_latest(order, spans, are_blocks)
    first_day = int(spans[order[-2]][1]) if is_dated and follow and len(order) > 1 else None
    ordered = {name: tables[name] for name in order}
    return ReleaseRows(ordered, is_large and (is_plain or is_restarted), first_day, is_restarted=is_restarted)


def _around(name: str, tables: dict[str, SourceTable]) -> str | None:
    """The release that has rows both above and below the first of this one."""
    row = tables[name].places[0]
    return next((other for other, part in tables.items() if part.places[0] < row < part.places[-1]), None)


def _ending_last(
    column: SourceColumn, order: list[str], spans: dict[str, Span], context: ReadContext
) -> list[str]:
    """A release that both began and ended later is the latest, whatever its name."""
    latest, rival = order[-1], max(reversed(order), key=lambda name: spans[name][1])
    if spans[rival][0] > spans[latest][0] and spans[rival][1] > spans[latest][1]:
        return [*(name for name in order if name != rival), rival]
    if rival != latest:
        ask_which(column, latest, rival, f"the rows of {quoted(rival)} go on to a later date", context)
    return order


def _has_young_latest(order: list[str], spans: dict[str, Span], are_blocks: bool) -> bool:
    """Whether the latest has had less testing than the others. Parts that are tested together end together."""
    *before, latest = (spans[name][1] - spans[name][0] for name in order)
    if are_versions(order):
        return latest < min(before)
    return are_blocks and latest <= _YOUNG * min(before)


def _span(series: FaultSeries) -> Span:
    """When its testing begins and ends: in days if there are dates, else in the user's numbers."""
    first, last = (series.axis.date_at(time) for time in series.data.times[[0, -1]])
    if first and last:
        return first.toordinal() - 1, last.toordinal(), True
    return series.offset, series.offset + series.data.end, False
