"""The Summary's what-if block: plain formulas over a stored grid, so it works without the add-in.

Minus the log of reliability is nearly proportional to the mission and decays with further testing,
so its logarithm is interpolated, against the log of the mission and against the testing itself.
The new faults are a whole number, so they are looked up on a finer grid and then rounded.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from srgm_addin import style
from srgm_addin.analysis import Analysis
from srgm_addin.analysis.goals import FURTHEST
from srgm_addin.analysis.predictors import Predictor
from srgm_addin.phrases import day, number, plural
from srgm_addin.report.content import Text, WhatIf
from srgm_addin.report.page import CHANCE_FORMAT, DATE_FORMAT, PERCENT_FORMAT, ROW, Page

OUTSIDE = "out of range"
_FINE = 4  # steps of the grid for faults, in each step of the main grid
_FIRST_DATE = 20_000  # as a serial number, in 1954. A smaller number is a length of testing.


def what_if(analysis: Analysis, predictor: Predictor) -> WhatIf:
    goals, end, decision = analysis.goals, analysis.data.end, analysis.decision
    lengths = goals.mission * 2.0 ** np.arange(-3, 7.5, 0.5)
    missions = analysis.kind.possible(lengths[lengths <= FURTHEST * end].tolist())
    # A date is the end of a day, so that is where the grid's points lie.
    snap = decision.rounded_up if analysis.axis.has_dates else float
    start = snap(goals.horizon) if decision.ship_wait is None else decision.ship_wait
    spread = map(snap, (5 * end * np.linspace(0, 1, 21) ** 2.5).tolist())
    (start,) = analysis.kind.possible([start])
    others = [wait for wait in spread if not wait or not math.isclose(wait, start, rel_tol=1e-6)]
    waits = analysis.kind.possible(sorted({start, *others}))
    dates = [date for wait in waits if (date := analysis.axis.date_at(end + wait))]
    return WhatIf(
        analysis.unit,
        missions,
        waits,
        [[predictor.median_reliability(mission, wait) for mission in missions] for wait in waits],
        _unrounded_medians(analysis, waits),
        (goals.mission, start),
        analysis.kind.what_if_remark,
        dates if len(set(dates)) == len(waits) else (),
        [decision.chance(wait) for wait in waits] if math.isfinite(decision.chance(waits[-1])) else (),
    )


def _unrounded_medians(analysis: Analysis, waits: Sequence[float]) -> list[float]:
    """On the finer grid. Each rounds to the median of the new faults, and unlike that, it changes smoothly."""
    forecast, medians = analysis.headline.forecast, np.zeros(len(waits))
    for place, wait in enumerate(waits):
        median = forecast.faults(wait).median
        below = forecast.chance_at_most(median - 1, wait) if median else 0.0
        medians[place] = median + np.interp(
            0.5, [below, forecast.chance_at_most(median, wait)], [-0.499, 0.499]
        )
    # A parabola between each two points. SciPy's interpolators take too long to load.
    part, rises = np.arange(_FINE)[:, None] / _FINE, np.diff(medians)
    bends = np.clip(np.diff(np.gradient(medians, waits)) * np.diff(waits) / 2, -abs(rises), abs(rises))
    return [*(medians[:-1] + part * (rises - (1 - part) * bends)).T.ravel().tolist(), float(medians[-1])]


def write_what_if(page: Page, block: WhatIf) -> None:
    units, (mission, wait) = plural(block.unit), block.start
    row, column = block.waits.index(wait), block.missions.index(mission)
    page.text(Text("What if", "heading"))
    inputs = [xl_rowcol_to_cell(page.row + place, 1, True, True) for place in range(2)]
    reliability, faults, along = _formulas(page, block, *inputs)
    rule = {"bottom": 1, "bottom_color": style.RULE}

    def line(label: str, remark: str) -> None:
        page.put(0, 1, label, rule | {"shrink": True})
        page.put(2, len(page.widths) - 2, remark, {"font_color": style.MUTED, "indent": 1, "shrink": True})
        page.advance(ROW)

    typed = rule | {"bg_color": style.INPUT, "align": "right"}
    page.put(1, 1, mission, typed)
    line(
        f"Mission ({units})",
        f"Type a number from {number(block.missions[0])} to {number(block.missions[-1])}.",
    )
    if block.dates:
        page.put(1, 1, block.dates[row], typed | {"num_format": f"[>={_FIRST_DATE}]{DATE_FORMAT};General"})
        line("Release date", f"Type a date up to {day(block.dates[-1])}, or a number of {units} from today.")
    else:
        page.put(1, 1, wait, typed)
        line(
            f"Further testing ({units})", f"Type a number from 0 to {number(block.waits[-1])}.{block.remark}"
        )
    results = [
        ("Typical reliability at release", reliability, block.reliability[row][column], CHANCE_FORMAT, ""),
        ("New faults by then", faults, round(block.faults[_FINE * row]), "#,##0", ""),
    ]
    if block.chances:
        formula, remark = along("Chance", block.chances), "This uses the Mission in Settings."
        results.append(("Chance of meeting criteria", formula, block.chances[row], PERCENT_FORMAT, remark))
    for label, formula, stored, shape, remark in results:
        look = page.format(**rule, bold=True, align="right", num_format=shape)
        page.cells.write_formula(page.row, 1, formula, look, stored)
        line(label, remark)


def _formulas(
    page: Page, block: WhatIf, mission: str, wait: str
) -> tuple[str, str, Callable[[str, Sequence[float]], str]]:
    """The formulas for reliability and faults, and a maker of one for any figure that depends on the wait alone."""
    missions = xl_range_abs(*page.spare("Mission", block.missions)[1:])
    waits = xl_range_abs(*page.spare("Further testing", block.waits)[1:])
    if block.dates:
        waits = f"IF({wait}>={_FIRST_DATE},{xl_range_abs(*page.spare('Date', block.dates)[1:])},{waits})"
    risks = np.log(-np.log(np.clip(block.reliability, 1e-300, 1 - 1e-15)))
    ranges = [
        page.spare(f"ln risk, {number(length)}", column)
        for length, column in zip(block.missions, risks.T.tolist())
    ]
    grid = xl_range_abs(*ranges[0][1:3], *ranges[-1][3:])

    # Four working cells: the grid's row and column below the inputs, and how far past each they lie.
    place = page.spare("Working", [math.nan] * 4)[2]
    row, column, down, across = (xl_rowcol_to_cell(2 + step, place, True, True) for step in range(4))
    at_row, at_column = block.waits.index(block.start[1]), block.missions.index(block.start[0])
    last_row, last_column = len(block.waits) - 1, len(block.missions) - 1
    working = [
        (f"=MIN(MATCH({wait},{waits},1),{last_row})", min(at_row + 1, last_row)),
        (f"=MIN(MATCH({mission},{missions},1),{last_column})", min(at_column + 1, last_column)),
        (
            f"=({wait}-INDEX({waits},{row}))/(INDEX({waits},{row}+1)-INDEX({waits},{row}))",
            int(at_row == last_row),
        ),
        (
            f"=LN({mission}/INDEX({missions},{column}))/LN(INDEX({missions},{column}+1)/INDEX({missions},{column}))",
            int(at_column == last_column),
        ),
    ]
    for step, (formula, stored) in enumerate(working):
        page.cells.write_formula(
            2 + step, place, formula, page.format(font_color=style.MUTED, font_size=9), stored
        )

    def across_missions(step: str) -> str:
        return (
            f"((1-{across})*INDEX({grid},{row}{step},{column})+{across}*INDEX({grid},{row}{step},{column}+1))"
        )

    def guarded(formula: str, beyond: str) -> str:
        return f'=IFERROR(IF({beyond}>1.000001,"{OUTSIDE}",{formula}),"{OUTSIDE}")'

    def along_waits(title: str, values: Sequence[float]) -> str:
        cells = xl_range_abs(*page.spare(title, values)[1:])
        return guarded(f"(1-{down})*INDEX({cells},{row})+{down}*INDEX({cells},{row}+1)", down)

    log_risk = f"(1-{down})*{across_missions('')}+{down}*{across_missions('+1')}"
    found = xl_range_abs(*page.spare("Faults found", block.faults)[1:])
    steps = f"MIN(INT({_FINE}*{down}),{_FINE - 1})"
    low, high = (f"INDEX({found},{_FINE}*({row}-1)+{steps}+{step})" for step in (1, 2))
    faults = f"ROUND({low}+({_FINE}*{down}-{steps})*({high}-{low}),0)"
    return guarded(f"EXP(-EXP({log_risk}))", f"MAX({down},{across})"), guarded(faults, down), along_waits
