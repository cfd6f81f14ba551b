"""What a report is made of, before it is a file."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from srgm_addin.reading.result import Reading
    from srgm_addin.tables.decision import KeyFigure
    from srgm_addin.tables.table import Table

TextStyle = Literal["heading", "body", "aside", "good", "caution", "bad", "neutral", "warning"]
Look = Literal["points", "line", "thin", "dashed", "stems", "bars"]

NAME_PREFIX = "srgm_result_"  # of a key result's workbook name. A bare "srgm_" would hide the functions.


class Text(NamedTuple):
    text: str
    style: TextStyle = "body"
    name: str = ""  # makes it a key result: see NAME_PREFIX


class Series(NamedTuple):
    name: str
    x: Sequence[float] | Sequence[dt.date]
    y: Sequence[float]
    look: Look = "line"
    colour: int = 0  # its place in the palette
    in_legend: bool = True


class Chart(NamedTuple):
    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    chances: bool = False  # the vertical axis runs from 0 to 100%
    ceiling: float | None = None  # where the vertical axis is cut


class Band(NamedTuple):
    name: str
    lower: Sequence[float]
    upper: Sequence[float]


class Mark(NamedTuple):
    """A labelled vertical line."""

    label: str
    place: int  # the index of its period
    colour: int = 4


class PeriodChart(NamedTuple):
    """Equal periods, with a shaded band. Every column has a value for each period: NaN where it has none."""

    title: str
    x_title: str
    y_title: str
    x: Sequence[float] | Sequence[dt.date]
    series: Sequence[Series]  # "bars" and lines, each with this `x`
    band: Band | None = None
    marks: Sequence[Mark] = ()
    ceiling: float | None = None


class GroupedBars(NamedTuple):
    """For each named group, a bar from each series."""

    title: str
    x_title: str
    y_title: str
    groups: Sequence[str]
    series: Mapping[str, Sequence[float]]


class Charts(NamedTuple):
    """One chart across the page, or two side by side."""

    charts: Sequence[Chart | PeriodChart | GroupedBars]
    height: float = 250  # points


class Beside(NamedTuple):
    """A short table with a chart to its right."""

    table: Table
    chart: Chart


class WhatIf(NamedTuple):
    """Reliability on a grid, from which plain formulas interpolate. `start` is a point of the grid."""

    unit: str
    missions: Sequence[float]
    waits: Sequence[float]
    reliability: Sequence[Sequence[float]]  # a row for each wait
    faults: Sequence[float]  # typically found by each point of a finer grid of waits
    start: tuple[float, float]
    remark: str
    dates: Sequence[dt.date] = ()  # on which each wait ends
    chances: Sequence[float] = ()  # that the criteria hold after each wait


class KeyFigures(NamedTuple):
    """Large figures in a row. The first has the first column, and each other one has two."""

    figures: Sequence[KeyFigure]


class Sheet(NamedTuple):
    name: str
    title: str
    widths: Sequence[float]  # of the columns, in characters
    blocks: Sequence[Text | Table | Charts | Beside | KeyFigures | WhatIf]
    landscape: bool = False
    one_page: bool = False


class Report(NamedTuple):
    reading: Reading
    subtitle: str
    sheets: Sequence[Sheet]
