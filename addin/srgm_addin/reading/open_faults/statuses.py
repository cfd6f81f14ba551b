"""What a defect's status and resolution say about whether it is open."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srgm_addin.reading.closures import State
from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.open_faults.values import Values
from srgm_addin.reading.text import tracker_words as words
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.cell_text import as_text
from srgm_addin.reading.text.headers import Role
from srgm_addin.reading.text.words import Words, fold

SILENT = -1  # in place of a State, where a cell says nothing
_LONGEST = 40  # characters. A longer text is a comment, not a status
_NUMBERING = re.compile(r"^\d+ ?(?=\D)")  # as in "5 - Closed"
_PARTS = re.compile(r"[-–/:,;()（）\[\]]")
_REASON = Words("reason")  # Azure DevOps
_MOST_ANSWERS = 8  # to a header such as "Fixed?"
_NEARLY_ALL = 0.9  # of the values must be statuses, under a header that does not say so


class StatusColumn(NamedTuple):
    column: SourceColumn
    values: Values
    states: NDArray[np.int64]  # of each row: a State, or SILENT
    is_resolution: bool = False


def _closed_as(key: str) -> State | None:
    if key in known.REJECTED or key in words.IS_REJECTED:
        return State.REJECTED
    return State.FIXED if key in words.IS_FIXED else None


@lru_cache(maxsize=1024)
def state_of(status: str) -> int:
    """Only the whole of a text can close a fault: "Fixed, to be verified" and "Almost done" do not."""
    if not status:
        return SILENT
    key = _NUMBERING.sub("", fold(status[:_LONGEST]))
    if closed := _closed_as(key):
        return closed
    first, _, rest = key.partition(" ")
    reason = _closed_as(rest.removeprefix("as "))
    if first in words.IS_FIXED and reason:  # RESOLVED DUPLICATE
        return reason
    if words.IS_OPEN.within(key) or words.REOPENED.within(key):
        return State.OPEN
    head = fold(_PARTS.split(status)[0])
    if head in words.CLOSED or _closed_as(head) is State.REJECTED:  # Closed (no response)
        return _closed_as(head) or State.FIXED
    return State.REJECTED if key.startswith("duplicate of ") else State.UNKNOWN


def is_reopened(status: str) -> bool:
    return words.REOPENED.within(fold(status[:_LONGEST]))


def _resolved_as(resolution: str) -> int:
    """A tracker leaves the resolution blank until the fault is resolved."""
    return State.OPEN if not resolution or fold(resolution) in words.NO_RESOLUTION else state_of(resolution)


def is_ticked(text: str) -> bool:
    key = fold(text[:_LONGEST])
    return key in known.YES or key in ("x", "✓", "✔", "○", "〇")


def _ticked(yes: State, no: State) -> Callable[[str], int]:
    def state(text: str) -> int:
        if is_ticked(text):
            return yes
        if not text:
            return State.OPEN if no is State.OPEN else State.UNKNOWN
        return no if fold(text[:_LONGEST]) in known.NO else state_of(text)

    return state


def without_qualifiers(key: str) -> str:
    for vocabulary in (words.QUALIFIER, known.FAULTS, known.FILLER):
        key = vocabulary.removed_from(key, "")
    return key


def _is_headed(column: SourceColumn, vocabulary: Words) -> bool:
    return column.key in vocabulary or without_qualifiers(column.key) in vocabulary


def _meaning(column: SourceColumn) -> Callable[[str], int] | None:
    """How to read the column, if its header says that it holds a status."""
    if _is_headed(column, words.RESOLUTION):
        return _resolved_as
    if _is_headed(column, words.STATUS):
        return state_of
    are_ticks = any(_ticked(State.FIXED, State.FIXED)(as_text(cell)) == State.FIXED for cell in column.sample)
    most = len(State) if column.holds_numbers else _MOST_ANSWERS
    if are_ticks and len({fold(as_text(cell)) for cell in column.sample}) <= most:
        if _is_headed(column, words.FIXED) or _is_headed(column, words.CLOSED):
            return _ticked(State.FIXED, State.OPEN)
        if _is_headed(column, words.STILL_OPEN):
            return _ticked(State.OPEN, State.FIXED)
    return None


def _holds_statuses(column: SourceColumn) -> bool:
    """Judged by the values, for a header such as "Stage" or one in another language."""
    is_named = words.STATUS.within(column.key) or known.STATUS.within(column.key)
    if not is_named and column.role is not Role.OTHER:
        return False
    texts = [as_text(cell) for cell in column.sample]
    states = [state_of(text) if len(text) <= _LONGEST else State.UNKNOWN for text in texts]
    share = 1 - states.count(State.UNKNOWN) / max(len(states), 1)
    if is_named:
        return bool(states) and share > 0.5
    # "Testing" and "Released" may as well be the phase in which a fault was found.
    says_closed = any(fold(text) in words.CLOSED or fold(text) in words.FIXED for text in texts)
    return share >= _NEARLY_ALL and says_closed and len(set(texts)) <= len(texts) / 2


def read_status(column: SourceColumn) -> StatusColumn:
    meaning, values = _meaning(column) or state_of, Values.of(column)
    return StatusColumn(column, values, values.mapped(meaning), meaning is _resolved_as)


def status_columns(table: SourceTable) -> list[StatusColumn]:
    """The statuses first, then the resolutions."""
    undated = [column for column in table.columns if not column.holds_dates]
    named = list(filter(_meaning, undated))
    if all(_meaning(column) is _resolved_as for column in named):
        named += next(([c] for c in undated if c not in named and _holds_statuses(c)), [])
    found = [read_status(column) for column in named]
    # Under "Resolution", a list kept by hand may describe each fix.
    found = [each for each in found if not (each.is_resolution and _is_prose(each))]
    return sorted(found, key=lambda each: (each.is_resolution, _is_category(each)))


def failed_retests(table: SourceTable) -> tuple[SourceColumn, NDArray[np.bool_]] | None:
    """The column of the latest retest, and the rows whose fix it turned down."""

    def is_retest(column: SourceColumn) -> bool:
        rest = words.RETEST.removed_from(column.key)
        return rest != column.key and (not rest or words.STATUS.within(rest) or known.RESULT.within(rest))

    def has_failed(text: str) -> bool:
        return fold(text[:_LONGEST]) in known.FAILED or is_reopened(text)

    columns = list(filter(is_retest, table.columns))
    if not columns:
        return None
    failed = np.zeros(len(table), dtype=bool)
    for values in map(Values.of, columns):
        failed = np.where(values.mapped(bool, bool), values.mapped(has_failed, bool), failed)
    return columns[-1], failed


def deferrals(table: SourceTable) -> Iterator[tuple[SourceColumn, NDArray[np.bool_]]]:
    """Each column that says why a ticket was closed, and the rows whose fix it only puts off."""

    def is_deferred(text: str) -> bool:
        key = fold(text)
        if len(text) > _LONGEST or not words.DEFERRED.within(key):
            return False
        # "Duplicate of a known issue" and "Fixed later that day" are over. "Fix later" is not.
        return not (known.REJECTED.within(key) or key.startswith("fixed later"))

    for column in table.columns:
        if not column.holds_dates and (_is_headed(column, words.RESOLUTION) or _is_headed(column, _REASON)):
            yield column, Values.of(column).mapped(is_deferred, bool)


def _is_category(status: StatusColumn) -> bool:
    return "categor" in status.column.key or "kategor" in status.column.key


def _is_prose(status: StatusColumn) -> bool:
    unknown = status.values.counted(status.states == State.UNKNOWN)
    return sum(len(text) > _LONGEST or len(text.split()) > 3 for text in unknown) > max(len(unknown) / 2, 1)


def combine(columns: list[StatusColumn], is_dated: NDArray[np.bool_] | None) -> NDArray[np.int64]:
    """Each row's state. `is_dated` marks the rows with a date closed, and is None without such a column.

    A status that we know comes first, because a reopened fault keeps its old date and resolution.
    """
    rows = len(columns[0].states) if is_dated is None else len(is_dated)
    status, resolution = np.full((2, rows), SILENT)
    reopened = np.zeros(rows, dtype=bool)
    for each in columns:
        said = resolution if each.is_resolution else status
        is_clearer = (said == SILENT) | ((said == State.UNKNOWN) & (each.states != SILENT))
        if _is_category(each):  # Jira's own word on a team's status, such as "Ready to ship"
            is_clearer |= (said == State.OPEN) & (each.states == State.FIXED)
        said[is_clearer] = each.states[is_clearer]
        reopened |= each.values.mapped(is_reopened, bool)
    has_date = np.zeros(rows, dtype=bool) if is_dated is None else is_dated
    rules = [
        (reopened & (status < State.FIXED), State.OPEN),
        ((resolution == State.REJECTED) | (status == State.REJECTED), State.REJECTED),
        (status == State.OPEN, State.OPEN),
        ((status == State.FIXED) | (resolution == State.FIXED) | has_date, State.FIXED),
        ((status == State.UNKNOWN) | (resolution == State.UNKNOWN), State.UNKNOWN),
        ((resolution == State.OPEN) | (is_dated is not None), State.OPEN),
    ]
    return np.select([rule for rule, _ in rules], [state for _, state in rules], State.UNKNOWN)
