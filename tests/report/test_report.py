"""A workbook goes in, and the report is read back."""

import datetime as dt
import math
import re
import zipfile

import numpy as np
import openpyxl
import pytest

import public
import srgm_engine as engine
from support import SHARED, needs_libreoffice, needs_shared
from whole_path import (
    FALLING,
    RESULT_SHEETS,
    analysed,
    printed,
    recalculated,
    reported,
    row_of,
    text,
    weekly,
    workbook,
)

DATA = engine.FaultData.from_counts(FALLING)


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    path = workbook(
        tmp_path_factory.mktemp("usual") / "faults.xlsx", weekly(FALLING), mission=0.5, target="80%"
    )
    return (*reported(path), path.with_name("report.xlsx"))


def assert_sound(book):
    assert book.sheetnames[0] == "Summary" and set(RESULT_SHEETS) <= set(book.sheetnames)
    for name in RESULT_SHEETS:
        assert not re.search(r"\b(nan|inf|None)\b(?! of the)|#NUM|#REF", text(book[name])), name


def test_the_release_sheet_gives_the_engines_answers(usual):
    _, book, _ = usual
    outlook, release = engine.forecast(DATA), book["Release"]
    faults, testing = outlook.faults(8), outlook.time_to_target(0.8, 0.5)
    assert book.sheetnames == [*RESULT_SHEETS, "Data", "Settings"]
    assert row_of(release, "New faults in the next 8 weeks") == [faults.median, faults.lower, faults.upper]
    worst, _, best = outlook.reliability_range(0.5)
    assert row_of(release, "Reliability now") == pytest.approx([outlook.reliability(0.5), worst, best])
    assert row_of(release, "Further testing for 80%")[0] == pytest.approx(testing.median)
    assert "your target of 80%" in text(book["Notes"])
    assert "Defaults, not chosen by you: horizon 8 weeks, level 90%, confidence 80%." in text(book["Notes"])


def test_the_models_sheet_is_the_ranking(usual):
    result, book, _ = usual
    ranking = engine.compare(DATA)
    rows = [row for row in printed(book["Models"]) if len(row) > 10][-len(ranking) :]
    assert (
        [row[1] for row in rows] == [fit.model for fit in ranking] == [fit["model"] for fit in result["fits"]]
    )
    assert [row[5] for row in rows] == pytest.approx([fit.aic for fit in ranking])
    assert "no limit in sight" in next(row for row in rows if row[1] == "hpp")


def test_the_worked_example_reaches_the_sheets(tmp_path):
    _, book = reported(workbook(tmp_path / "w.xlsx", weekly([12, 9, 6, 4, 2]), models="Goel-Okumoto"))
    expected = {
        "Remaining faults": 5.01742,
        "lower": 1.371,
        "upper": 21.68,
        "Fault-free probability": 0.0066216,
        "Conditional MTTF": 0.633876,
        "B10 life": 0.052398,
        "Fault-free period needed": 4,
    }
    assert {label: row_of(book["Release"], label)[0] for label in expected} == pytest.approx(
        expected, rel=2e-4
    )
    assert row_of(book["Parameters"], "Exponential")[:3] == ["exp", "omega", pytest.approx(38.01742)]
    assert row_of(book["Checks"], "Laplace") == [pytest.approx(-3.0773, abs=1e-4)]


def test_each_sheet_stands_alone_with_native_charts(usual):
    book = openpyxl.load_workbook(usual[2])
    assert all(name.startswith("srgm_result_") for name in book.defined_names)
    for name in RESULT_SHEETS:
        sheet = book[name]
        assert sheet["A1"].value.startswith("srgm ·") and sheet.freeze_panes and sheet.print_area
        assert sheet._charts or name in ("Notes", "Parameters")
        series = [one for chart in sheet._charts for part in chart._charts for one in part.series]
        references = [ref.numRef.f for one in series for ref in (one.xVal, one.yVal, one.cat, one.val) if ref]
        assert all(reference.startswith(f"{name}!") for reference in references)
        assert not any("!" in cell.value for row in sheet.rows for cell in row if cell.data_type == "f")


def test_a_report_can_be_analysed_again(usual):
    first, second = dict(usual[0]), analysed(usual[2])
    for part in ("goals", "verdict", "forecast", "fits"):
        assert second[part] == first[part]


@needs_libreoffice
def test_the_what_if_block_works_without_the_add_in(usual, tmp_path):
    stored, book = usual[1]["Summary"], openpyxl.load_workbook(usual[2])
    top = next(cell.row for cell in stored["A"] if str(cell.value).startswith("Mission ("))
    trials = [(0.5, 8), (1.3, 0), (0.2, 17.5), (3, 2.2), (1e6, 1), (1, -1), ("soon", 1)]
    for place, (mission, wait) in enumerate(trials):
        sheet = book.copy_worksheet(book["Summary"])
        sheet.title = f"Trial{place}"
        sheet.cell(top, 2, mission), sheet.cell(top + 1, 2, wait)
    book.save(tmp_path / "trials.xlsx")
    results, outlook = recalculated(tmp_path / "trials.xlsx", tmp_path), engine.forecast(DATA)
    answers = [
        [results[f"Trial{place}"].cell(top + row, 2).value for row in (2, 3)] for place in range(len(trials))
    ]
    assert answers[0] == pytest.approx([stored.cell(top + row, 2).value for row in (2, 3)])
    for (mission, wait), (reliability, faults) in zip(trials[:4], answers):
        assert reliability == pytest.approx(outlook.reliability_range(mission, wait).median, abs=0.005)
        assert faults == pytest.approx(outlook.faults(wait).median, abs=0.5)
    assert [answer[0] for answer in answers[4:]] == ["out of range"] * 3


@pytest.mark.parametrize(
    ("counts", "state", "opening"),
    [
        ([4, 4, 4, 4, 4, 4], "no_growth", "No growth yet"),
        ([1, 2, 3, 5, 8, 12], "no_growth", "No growth yet"),
        ([30, 14, 6, 2, 1, *[0] * 40], "met", "Target met"),
        ([7], "too_little_data", "Too little data"),
        ([0, 1, 0, 0], "too_little_data", "Too little data"),
        ([0, 0, 0], "too_little_data", "Too little data"),
    ],
)
def test_verdicts(tmp_path, counts, state, opening):
    result, book = reported(workbook(tmp_path / "w.xlsx", weekly(counts)))
    assert result["verdict"]["state"] == state and f"\n{opening}" in text(book["Notes"])
    assert_sound(book)
    if state == "too_little_data":
        assert book["Summary"]["A3"].value.startswith(opening)
    else:
        assert (
            row_of(book["Release"], "Further testing for")[0]
            == {"no_growth": "not in sight", "met": 0}[state]
        )


def test_faults_all_at_once(tmp_path):
    result, book = reported(workbook(tmp_path / "w.xlsx", weekly([9, 0, 0, 0, 0])))
    assert_sound(book)
    assert result["forecast"]["reliability"] < 0.999


def test_a_diverging_parameter_is_words_not_a_number(tmp_path):
    _, book = reported(workbook(tmp_path / "w.xlsx", weekly([4] * 6), models="exp, hpp"))
    assert row_of(book["Parameters"], "Exponential")[1:3] == ["omega", "no limit in sight"]
    assert ["exp", "rate", "tends to zero"] in [list(row[1:4]) for row in book["Parameters"].values]
    assert row_of(book["Release"], "Remaining faults")[:2] == ["no limit in sight"] * 2


def test_one_model_that_never_reaches_the_target_leaves_the_others_whole(tmp_path):
    _, book = reported(workbook(tmp_path / "w.xlsx", weekly([12, 9, 6, 4, 2]), models="exp, hpp"))
    assert row_of(book["Release"], "Further testing (weeks)")[0] != "not in sight"
    row = next(row for row in printed(book["Release"]) if row and "faults found are fixed" in str(row[-1]))
    assert row[1:3] == [pytest.approx(6.82375), "not in sight"]


def test_dates_in_give_dates_out(tmp_path):
    first = dt.date(2025, 1, 6)
    days = [
        first + dt.timedelta(7 * week + n % 7) for week, count in enumerate(FALLING) for n in range(count)
    ]
    path = workbook(tmp_path / "log.xlsx", [("Id", "Created"), *enumerate(days, 1)])
    result, book = reported(path, "--period", "week", "--until", "2025-04-20", "--target", "0.5")
    wait = engine.forecast(DATA).time_to_target(0.5, 1).median
    date = dt.date(2025, 4, 20) + dt.timedelta(math.ceil(7 * wait))
    assert result["data"]["counts"] == FALLING
    assert result["forecast"]["release_date"]["median"] == date.isoformat()
    assert row_of(book["Release"], "as a date")[0].date() == date


def test_costs_and_a_fault_target(tmp_path):
    path = workbook(
        tmp_path / "w.xlsx", weekly(FALLING), period_cost=100, field_cost=900, fix_cost=50, fault_target=0.3
    )
    _, book = reported(path, "--models", "exp")
    outlook = engine.forecast(DATA)
    cheapest, slow = outlook.cheapest_release(100, 900, 50, 1).more_testing, outlook.time_to_rate(0.3, 1)
    assert row_of(book["Release"], "Further testing for the cheapest")[0] == pytest.approx(cheapest.median)
    assert row_of(book["Release"], "Further testing to get down to 0.3 faults per week")[0] == pytest.approx(
        slow.median
    )


@pytest.mark.parametrize("unit", ["=1+1", "+cmd", "@SUM(A1)", "-2", "Sheet1!A1", "[bold]x"])
def test_a_users_text_stays_text(tmp_path, unit):
    path = workbook(tmp_path / "w.xlsx", [("Period", "Faults"), *enumerate(FALLING, 1)])
    _, book = reported(path, "--models", "exp", f"--unit={unit}")
    assert unit in book["Summary"]["A2"].value
    with zipfile.ZipFile(tmp_path / "report.xlsx") as file:
        xml = "".join(file.read(name).decode() for name in file.namelist() if name.endswith(".xml"))
    formulas = re.findall(r"<(?:c:)?f>(.*?)</", xml)
    assert formulas and not any(unit.lstrip("=") in formula for formula in formulas)


def test_long_data_are_thinned(tmp_path):
    times = np.sort(np.random.default_rng(2).exponential(100, 3000))
    path = tmp_path / "times.csv"
    path.write_text("Failure time\n" + "\n".join(map(str, times)))
    _, book = reported(path, "--models", "exp,gamma")
    assert book["Data"].max_row > 3000
    assert all(book[name].max_row < 300 for name in RESULT_SHEETS)


@needs_shared
@pytest.mark.parametrize("name", public.names("counts", "times"))
def test_every_public_data_set(tmp_path, name):
    path = next(
        path for kind in ("counts", "times") if (path := SHARED / "data" / kind / f"{name}.csv").exists()
    )
    result = analysed(path, "-o", tmp_path / "r.xlsx")
    data = public.data(name)
    assert (result["data"]["faults"], result["data"]["end"]) == (data.faults, pytest.approx(data.end))
    assert all(fit["status"] != "failed" for fit in result["fits"])
    assert_sound(openpyxl.load_workbook(tmp_path / "r.xlsx", data_only=True))


def test_flat_counts_say_what_the_same_pace_would_bring(tmp_path):
    result = analysed(workbook(tmp_path / "w.xlsx", weekly([10] * 12), models="exp"))
    assert result["forecast"]["faults"]["lower"] < 60 < result["forecast"]["faults"]["upper"]
    assert any("next 6 weeks will bring about 60 faults" in text for text in result["warnings"])


def test_faults_that_all_came_at_once_are_pointed_out(tmp_path):
    result = analysed(workbook(tmp_path / "w.xlsx", weekly([9, 0, 0, 0, 0]), models="exp"))
    assert any("came at once" in text for text in result["warnings"])


def test_too_little_data_shows_no_reliability(tmp_path):
    _, book = reported(workbook(tmp_path / "w.xlsx", weekly([1, 0, 0, 0]), models="exp"))
    assert "AIC" in text(book["Models"]) and "Reliability over" not in text(book["Models"])
    assert "needs 5 faults" in text(book["Summary"])
