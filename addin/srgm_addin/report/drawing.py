"""Native charts. Most are scatter charts, since only those give every series a true time axis."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable, Sequence
from typing import Any

from srgm_addin import style
from srgm_addin.cells import RESULT_MARK
from srgm_addin.phrases import round_step
from srgm_addin.report.content import Band, Chart, GroupedBars, Mark, PeriodChart, Series
from srgm_addin.report.page import Page

_LINES: dict[str, dict[str, Any]] = {
    "line": {"width": 2.25},
    "thin": {"width": 1.25},
    "dashed": {"width": 1.25, "dash_type": "dash"},
}


_FONT = {"name": style.FONT, "size": 9, "color": style.MUTED}
_MOST_CHARACTERS = 100  # in all the level labels of an axis
_MOST_LABELS = 14  # along an axis of periods


def draw(
    page: Page,
    chart: Chart | PeriodChart | GroupedBars,
    row: int,
    column: int,
    size: tuple[float, float],
    offset: float = 0,
) -> None:
    """`size` and `offset` are in pixels."""
    drawn, x_scale, y_scale, in_legend = _DRAWERS[type(chart)](page, chart)
    drawn.show_hidden_data()  # its figures may lie in folded rows
    axis = {"num_font": _FONT, "name_font": _FONT | {"bold": False}, "line": {"color": style.RULE}}
    title_font = _FONT | {"size": 11, "color": style.INK}
    drawn.set_title({"name": _literal(chart.title), "name_font": title_font, "overlay": False})
    drawn.set_x_axis(axis | x_scale | {"name": _literal(chart.x_title), "label_position": "low"})
    grid = {"visible": True, "line": {"color": "#E8EBEE"}}
    drawn.set_y_axis(axis | y_scale | {"name": _literal(chart.y_title), "major_gridlines": grid})
    hidden = [place for place, is_shown in enumerate(in_legend) if not is_shown]
    legend = {"position": "bottom", "font": _FONT, "delete_series": hidden}
    drawn.set_legend(legend if sum(in_legend) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": style.RULE}})
    drawn.set_size({"width": size[0], "height": size[1]})
    page.cells.insert_chart(
        row, column, drawn, {"x_offset": offset, "y_offset": 6, "description": f"{RESULT_MARK} {chart.title}"}
    )


_Drawn = tuple[
    Any, dict[str, Any], dict[str, Any], list[bool]
]  # the chart, its scales, what the legend shows


def _column(page: Page, name: str, values: Sequence[float], categories: list[Any]) -> dict[str, Any]:
    cells = page.spare(name, values)
    # The name is taken from its cell: given as a string, one that looks like a formula would be one.
    return {"name": [cells[0], 1, cells[2]], "categories": categories, "values": cells}


def _scatter(page: Page, chart: Chart) -> _Drawn:
    drawn = page.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    ranges: dict[int, list[Any]] = {}
    for series in chart.series:
        if id(series.x) not in ranges:
            ranges[id(series.x)] = page.spare(chart.x_title, series.x)
        drawn.add_series(_column(page, series.name, series.y, ranges[id(series.x)]) | _look(series))
    return drawn, _x_scale(page, chart), _y_scale(chart), [series.in_legend for series in chart.series]


def _by_period(page: Page, chart: PeriodChart) -> _Drawn:
    """The band is stacked on an invisible series. A chart can mix only two types, so beside bars it is bars too."""
    bars = [series for series in chart.series if series.look == "bars"]
    lines = [series for series in chart.series if series.look != "bars"]
    drawn = page.workbook.add_chart({"type": "column" if bars else "area", "subtype": "stacked"})
    x, in_legend = page.spare(chart.x_title, chart.x), []
    no_border = {"border": {"none": True}, "gap": 0}
    for series in bars:
        look = {
            "fill": {"color": _colour(series.colour)},
            "border": {"color": "#FFFFFF", "width": 0.75},
            "gap": 0,
        }
        drawn.add_series(_column(page, series.name, series.y, x) | look)
        in_legend.append(series.in_legend)
    band = chart.band or Band("", [math.nan] * len(chart.x), [math.nan] * len(chart.x))
    width = [upper - lower for lower, upper in zip(band.lower, band.upper)]
    drawn.add_series(_column(page, "Lower limit", band.lower, x) | no_border | {"fill": {"none": True}})
    drawn.add_series(_column(page, band.name, width, x) | no_border | {"fill": {"color": style.BAND}})
    in_legend += [False, bool(chart.band)]

    values = [value for column in (band.upper, *(series.y for series in chart.series)) for value in column]
    highest = min(max(filter(math.isfinite, values), default=0) or 1, chart.ceiling or math.inf)
    step = max(round_step(highest / 5), 1)  # faults are whole numbers
    top = step * math.ceil(1.1 * highest / step)
    if lines or chart.marks:
        overlay = page.workbook.add_chart({"type": "line"})
        for series in lines:
            overlay.add_series(_column(page, series.name, series.y, x) | _look(series))
        for number, mark in enumerate(chart.marks):
            # The labels of neighbouring marks stand at different heights.
            heights = [math.nan] * len(chart.x)
            heights[mark.place] = top * (0.9 - 0.12 * (number % 3))
            overlay.add_series(_column(page, mark.label, heights, x) | _mark_look(mark))
        drawn.combine(overlay)
    in_legend += [series.in_legend for series in lines] + [False] * len(chart.marks)

    every = math.ceil(len(chart.x) / _MOST_LABELS)
    last = chart.x[-1]
    shape = "d mmm yy" if isinstance(last, dt.date) else "#,##0" if last >= 1000 else "General"
    x_scale: dict[str, Any] = {
        "text_axis": True,
        "interval_unit": every,
        "interval_tick": every,
        "num_format": shape,
    }
    # Calc shows every label that it can fit, and would break level ones into pieces or run them together.
    if shape != "General" or len(chart.x) * len(f"{last:g}") > _MOST_CHARACTERS:
        x_scale["num_font"] = _FONT | {"rotation": -45}
    y_scale = {"min": 0, "max": top, "major_unit": step, "num_format": "#,##0"}
    return drawn, x_scale, y_scale, in_legend


def _grouped(page: Page, chart: GroupedBars) -> _Drawn:
    drawn, x = page.workbook.add_chart({"type": "column"}), page.spare(chart.x_title, chart.groups)
    for place, (name, values) in enumerate(chart.series.items()):
        drawn.add_series(_column(page, name, values, x) | {"fill": {"color": _colour(place)}, "gap": 80})
    return drawn, {"interval_unit": 1}, {"min": 0}, [True] * len(chart.series)


_DRAWERS: dict[type, Callable[[Page, Any], _Drawn]] = {
    Chart: _scatter,
    PeriodChart: _by_period,
    GroupedBars: _grouped,
}


def _mark_look(mark: Mark) -> dict[str, Any]:
    colour = _colour(mark.colour)
    return {
        "line": {"none": True},
        "marker": {"type": "none"},
        "y_error_bars": _stems({"color": colour, "width": 1.25, "dash_type": "dash"}),
        "data_labels": {
            "series_name": True,
            "position": "above",
            "font": _FONT | {"color": colour, "bold": True},
        },
    }


def _stems(line: dict[str, Any]) -> dict[str, Any]:
    """Error bars that run from each point down to the axis."""
    return {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0, "line": line}


def _colour(place: int) -> str:
    return style.SERIES[place % len(style.SERIES)]


def _literal(text: str) -> str:
    """A title that holds "!" before a cell address would be taken for a reference."""
    return text.replace("!", "ǃ")


def _look(series: Series) -> dict[str, Any]:
    colour = _colour(series.colour)
    if series.look in _LINES:
        return {"line": {"color": colour} | _LINES[series.look], "marker": {"type": "none"}}
    size = 3 if len(series.x) > 60 else 5
    marker = {"type": "circle", "size": size, "fill": {"color": colour}, "border": {"color": colour}}
    look: dict[str, Any] = {"line": {"none": True}, "marker": marker}
    if series.look == "stems":
        look["y_error_bars"] = _stems({"color": colour, "width": 2})
    return look


def _x_scale(page: Page, chart: Chart) -> dict[str, Any]:
    values: list[Any] = [value for series in chart.series for value in series.x]
    low, high = min(values), max(values)
    if isinstance(low, dt.date):
        days = max((high - low).days, 1)
        step = math.ceil(days / 6) if days < 28 else 7 * math.ceil(days / 49)
        first = (low - (dt.date(1904, 1, 1) if page.workbook.date_1904 else dt.date(1899, 12, 30))).days
        return {
            "min": first,
            "max": first + step * math.ceil(days / step),
            "major_unit": step,
            "num_format": "d mmm yy",
        }
    step = round_step((high - low or 1) / 9)
    if any(series.look == "stems" for series in chart.series):
        step = max(step, 1)
    scale = {"min": step * math.floor(low / step), "max": step * max(math.ceil(high / step - 1e-9), 1)}
    return scale | {"major_unit": step, "num_format": "#,##0" if step >= 1 else "General"}


def _y_scale(chart: Chart) -> dict[str, Any]:
    values = [value for series in chart.series for value in series.y if math.isfinite(value)] or [0.0]
    if chart.chances:
        return {"min": 0, "max": chart.ceiling or 1, "num_format": "0%"}
    scale: dict[str, Any] = {"num_format": "#,##0" if max(values) >= 1000 else "General"}
    if min(values) >= 0:
        scale["min"] = 0
    if chart.ceiling and max(values) > chart.ceiling:
        step = round_step(chart.ceiling / 6)
        scale |= {"max": step * math.ceil(chart.ceiling / step), "major_unit": step}
    return scale
