"""The user's own filters: Column=Value, Column!=Value and Column=One,Two."""

from __future__ import annotations

import re

from srgm_addin.cells import Refusal
from srgm_addin.phrases import amount
from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.options.parsers import NO_COMPARING, Filter, items
from srgm_addin.reading.text.cell_text import is_error
from srgm_addin.reading.text.words import caseless, listed, quoted, suggestion
from srgm_addin.settings import SETTINGS

_WHERE = SETTINGS["where"].mention
_COMPARISONS = set("<>≤≥=~")
_SIGNS = _COMPARISONS | set("!^")


def labels_in(text: str) -> list[str]:
    """Also of a list as a script prints it: ['bug', 'ui']."""
    marks = " []'\"" if text.startswith(("['", '["')) else " "
    return [label for part in re.split("[,;]", text) if (label := part.strip(marks))]


def values_in(text: str) -> set[str]:
    """A cell's whole text, and each of its labels if it lists several."""
    return set(map(caseless, (text, *labels_in(text))))


def refuse_errors(column: SourceColumn) -> None:
    for text in dict.fromkeys(column.texts):
        if is_error(text):
            raise column.refusal(
                column.texts.index(text), "It decides whether the row is counted. Fix the error."
            )


def filtered_columns(table: SourceTable, context: ReadContext) -> set[int]:
    """The indexes of the columns on which the user has made a choice."""
    names = (Filter.parse(text).column for text in context.settings.where or ())
    return {column.index for name in names for column in table.all_named(name, "where")}


def columns_for(table: SourceTable, text: str, setting: str, context: ReadContext) -> list[SourceColumn]:
    """The columns of a filter. Headers match whatever their signs, so Priority>=High would pass for Priority=High."""
    rule = Filter.parse(text)
    columns = table.all_named(rule.column, setting)
    before, after = rule.column[-1:], rule.values[:1]
    # A sign may also be part of the header, as in <Type>, or of the values, as in >30 days.
    ends_oddly = before in _SIGNS and not columns[0].header.endswith(before)
    begins_oddly = after in _COMPARISONS and not any(
        not _COMPARISONS.isdisjoint(cell) for column in columns for cell in set(column.texts)
    )
    if ends_oddly or begins_oddly:
        raise context.refusal(setting, f"cannot be {quoted(text)}. {NO_COMPARING}")
    return columns


def apply_filters(table: SourceTable, context: ReadContext) -> SourceTable:
    for text in context.settings.where or ():
        rule = Filter.parse(text)
        columns = columns_for(table, text, "where", context)
        if rule.values == "*":
            continue
        wanted = {caseless(value) for value in items(rule.values) or [""]}
        whole = caseless(rule.values)
        for column in columns:
            refuse_errors(column)
        present = {cell: values_in(cell) for column in columns for cell in dict.fromkeys(column.texts)}
        seen = set().union(*present.values())
        wanted = {whole} if whole in seen and not wanted <= seen else wanted
        hits = {cell for cell, values in present.items() if values & wanted}
        kept = table.keep(hits.isdisjoint(row) == rule.negated for row in zip(*(c.texts for c in columns)))
        absent = "".join(
            f" No row has {quoted(value)} in {columns[0]}.{suggestion(value, list(present)[:500])}"
            for value in sorted(wanted - seen)
        )
        if not len(kept):
            shown = listed(map(quoted, present))
            raise Refusal(f"{_WHERE} {quoted(text)} leaves no rows.{absent} The values there are {shown}.")
        if absent:
            context.warn(absent.strip())
        context.note(f"The filter {quoted(text)} left out {amount(len(table) - len(kept), 'row')}.")
        table = kept
    return table
