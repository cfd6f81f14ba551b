"""A table of results. It keeps infinity and NaN; each way of showing it puts words or null in their place."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from srgm_addin.phrases import NO_LIMIT

Style = Literal["text", "number", "precise", "rough", "whole", "score", "chance", "percent", "limit", "date"]
Tone = Literal["good", "caution", "bad"]
Plain = float | str | dt.date | None


@dataclass(frozen=True)
class Figure:
    """A value that is shown in its own way, not its column's."""

    value: Plain
    style: Style = "number"
    infinite: str = NO_LIMIT
    missing: str = "–"
    name: str = ""  # makes it a key result, whose cell has a workbook name that outlives a run
    tone: Tone | None = None  # a colour that repeats what its words say

    @property
    def shown(self) -> float | str | dt.date:
        value = self.value
        if value is None:
            return ""
        if isinstance(value, str | dt.date):
            return value
        return self.missing if math.isnan(value) else self.infinite if math.isinf(value) else float(value)


@dataclass(frozen=True)
class Column:
    key: str  # its name in JSON
    title: str
    style: Style = "number"
    infinite: str = NO_LIMIT
    missing: str = "–"
    span: int = 1  # how many of a sheet's columns it takes
    own_line: bool = False  # on a sheet, this last column's text stands under its row, across the page


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]  # of plain values and Figures
    about: str = ""
    marked: int | None = None  # the row to draw the eye to
    folded: bool = False  # on a sheet, only the title and `about` show until the user opens it

    def figures(self) -> Iterator[list[Figure]]:
        for row in self.rows:
            yield [
                value
                if isinstance(value, Figure)
                else Figure(value, column.style, column.infinite, column.missing)
                for column, value in zip(self.columns, row, strict=True)
            ]

    def column(self, key: str) -> list[Any]:
        return [record[key] for record in self.only(key).records()]

    def only(self, *keys: str) -> Table:
        return self._picked([i for key in keys for i, column in enumerate(self.columns) if column.key == key])

    def without_blank_columns(self) -> Table:
        """Columns that only some data have, such as dates, are filled with None by the others."""
        return self._picked(
            [i for i in range(len(self.columns)) if any(row[i] is not None for row in self.rows)]
        )

    def _picked(self, places: list[int]) -> Table:
        return replace(
            self,
            columns=[self.columns[i] for i in places],
            rows=[[row[i] for i in places] for row in self.rows],
        )

    def records(self) -> list[dict[str, Any]]:
        return [
            {column.key: figure.value for column, figure in zip(self.columns, row)} for row in self.figures()
        ]


def measures_by_case(
    title: str,
    meanings: Sequence[tuple[Column, str]],
    cases: Mapping[str, Mapping[str, float]],
    about: str = "",
) -> Table:
    """A row for each measure, with its meaning at the end, and a column for each case."""
    columns = [
        Column("measure", "Measure", "text"),
        *(Column(name, name) for name in cases),
        Column("meaning", "Meaning", "text"),
    ]
    rows = [
        [line.title, *(Figure(case[line.key], line.style, line.infinite) for case in cases.values()), meaning]
        for line, meaning in meanings
    ]
    return Table(title, columns, rows, about)
