"""The remedy that a refusal offers works on that table: from a file, from a workbook and from a formula."""

import re
from functools import partial
from unittest import mock

import pytest

from reader_samples import notes, refusal, text
from refusal_places import refusals_not_reached
from srgm_addin.cells import Grid, Refusal
from srgm_addin.functions import FUNCTIONS, evaluate
from srgm_addin.reading import limits, read_range, read_sheets
from srgm_addin.reading.export import counts_table
from srgm_addin.settings import SETTINGS

WEEKS = "Week,Faults / 1,9 / 2,5 / 3,2"
DAILY = "Date,Faults / 2025-01-06,9 / 2025-01-07,5 / 2025-01-08,2"
LOG = "ID,Created,Part / 1,2025-01-06,A / 2,2025-01-06,B / 3,2025-01-09,A"
RUNS = "Run,Result,Suite / 1,Fail,A / 2,Pass,B / 3,Pass,A"
CASRE = "Hours / 1,4,40,1 / 1,2,40,3 / 2,3,56,1"
RIGS = "System,Failure time / A,4 / A,10 / B,2 / B,20"
LIST = "Defect ID,Title,Status / 310,a,Open / 314,b,Open / 321,c,Open"
DATED_LIST = "Defect ID,Title,Date found / 310,a,2025-01-06 / 314,b,2025-01-06 / 321,c,2025-01-09"
HOURS = "Week,Faults,Hours / 1,9,4 / 2,5,3 / 3,2,5"
FIXED = "Week,Found,Closed / 1,9,4 / 2,5,6 / 3,2,3"
STATUSES = "Created,Status,Part / 2025-01-06,Open,Basket / 2025-01-06,Closed,A / 2025-01-09,Open,A"
RELEASES = "Release,Week,Faults / R1,1,9 / R1,2,5 / R2,1,7 / R2,2,3"
TIMES = "Failure time / 4 / 10 / 30"


def spoilt(good, right, wrong, **settings):
    """A table with one wrong cell, which the user is told to correct."""
    assert good.count(right) == 1
    return good.replace(right, wrong), settings, [good]


# A table, its settings, and each remedy: the table as the message says to change it, or the settings to change.
CASES = [
    # Finding the table
    (", / ,", {}, [WEEKS]),
    ("Week,Faults", {}, [WEEKS]),
    (WEEKS, {"fault_column": "Fault"}, [{"fault_column": "Faults"}]),
    (
        "Week,Faults,,Week,Faults / 1,5,,1,9 / 2,3,,2,4",
        {},
        [{"fault_column": "Faults"}, {"fault_column": "column E"}],
    ),
    # Numbers and dates
    spoilt(WEEKS, ",5", ",many"),
    spoilt(WEEKS, ",5", ",-5"),
    spoilt(WEEKS, ",5", ",5.5"),
    spoilt(WEEKS, ",5", ",1e14"),
    spoilt(WEEKS, ",5", ",1e200"),
    ("Faults / 9 /  / 2", {}, ["Faults / 9 / 0 / 2", "Faults / 9 / 2"]),
    spoilt("No;Failure time / 1;1,5 / 2;2,5 / 3;3,5", "2,5", "2.5"),
    ("No;Failure time / 1;1,250 / 2;2,500", {}, [{"decimal_mark": "point"}, {"decimal_mark": "comma"}]),
    ("Created / 03/04/2025 / 03/04/2025 / 05/04/2025", {}, [{"date_order": "dmy"}, {"date_order": "mdy"}]),
    ("Created / 13/01/2025 / 14/01/2025 / 02/02/2025", {"date_order": "mdy"}, [{"date_order": "dmy"}]),
    spoilt("Created / 13/01/2025 / 14/01/2025 / 15/01/2025", "15/01", "01/15"),
    spoilt(LOG, "2025-01-09", "soon"),
    ("ID,Date found / 1,3-Mar / 2,3-Mar / 3,9-Mar", {}, [{"start": "2025-03-01"}]),
    # The layout
    ("9 / 5 / 2", {}, [{"layout": "counts"}, {"layout": "intervals"}, "Faults / 9 / 5 / 2"]),
    ("Mzunguko,Hitilafu / 1,9 / 2,5 / 3,2", {}, [{"layout": "counts"}]),
    ("Week,Alpha,Beta / 1,9,0.5 / 2,5,0.1", {}, [{"fault_column": "Alpha"}]),
    ("Alpha,Beta / 5,3 / 12,9 / 25,30", {"layout": "times"}, [{"fault_column": "Beta"}]),
    ("Alpha,Beta / 2,1 / 5,9", {"layout": "runs", "until": 9}, [{"fault_column": "Alpha"}]),
    ("Hours / 4 / 3", {"effort": "Hours"}, ["Hours,Faults / 4,5 / 3,2"]),
    (
        "Week,UI bugs,API bugs / 1,9,1 / 2,5,0",
        {},
        [{"fault_column": "UI bugs"}, {"fault_column": "API bugs"}],
    ),
    ("Module,Bugs / UI,9 / API,5 / DB,2", {}, [{"layout": "counts"}, WEEKS]),
    ("Ticket ID / 310 / 314 / 321", {"layout": "times"}, ["Ticket ID,Failure time / 310,4 / 314,9 / 321,20"]),
    (RUNS, {"covariates": "Run"}, [{"covariates": None}]),
    # Logs
    (LIST, {}, [DATED_LIST]),
    (LIST, {"layout": "log"}, [DATED_LIST]),
    (DATED_LIST.replace("Date found", "Updated"), {}, [{"date_column": "Updated"}, DATED_LIST]),
    ("Title,Date found / a,TBD / b,TBD", {}, [DATED_LIST]),
    ("Created,Issue Type / 2025-01-06,Task / 2025-01-06,Story", {}, [{"where": "Issue Type=*"}]),
    (
        "Wiki,Alpha,Beta / 2025-01-06,9,1 / 2025-01-13,5,1 / 2025-01-20,2,4 / 2025-01-27,2,0",
        {},
        [{"fault_column": "Alpha"}, {"layout": "log"}],
    ),
    spoilt(LOG, ",B", ",#N/A", where="Part=A"),
    spoilt(LOG, ",B", ",#N/A", by="Part"),
    (LOG, {"where": "Part=C"}, [{"where": "Part=A"}]),
    (LOG, {"where": "Part>=A"}, [{"where": "Part=A,B"}]),
    (LOG, {"start": "2025-02-01", "until": "2025-01-20"}, [{"start": "2025-01-01"}, {"until": "2025-02-20"}]),
    (LOG, {"until": "2199-01-01", "period": "day"}, [{"until": "2025-01-20"}]),
    (LOG, {"layout": "times", "start": "2025-01-08"}, [{"start": "2025-01-06"}]),
    ("Created,Hours / 2025-01-06,9 / 2025-01-06,9 / 2025-01-08,4", {"effort": "Hours"}, [{"effort": None}]),
    # Counts
    ("Week,Faults / 1, / 2,", {}, [WEEKS]),
    spoilt("Week,Faults / W1,9 / W2,5 / W3,2", "W2", "#REF!"),
    spoilt(WEEKS, "3,2", "1,2"),
    ("Week,Faults / 1,5 / 2,8 / 2,9", {}, [{"layout": "cumulative"}]),
    spoilt(DAILY, "2025-01-07", ""),
    spoilt("T,FC / 1,9 / 2,5 / 3,2", "3,2", "1,2"),
    spoilt("Length,Faults / 4,9 / 2,5", "2,5", "0,5"),
    spoilt("Length,Faults / 4,0", "4,0", "0,0"),
    spoilt("Date,Faults,Length / 2025-01-06,9,1 / 2025-01-07,5,1", "9,1", "9,1e6"),
    (
        "time,fault / 1,5 / 2,4 / 3,3 / 2,2 / 5,1 / 6,1",
        {},
        ["Length,fault / 1,5 / 2,4 / 3,3 / 2,2 / 5,1 / 6,1"],
    ),
    ("Week,Cumulative / 1,9 / 2,5 / 3,12", {}, [{"layout": "counts"}, "Week,Cumulative / 1,9 / 2,10 / 3,12"]),
    (
        "Week,Faults,Cumulative / 1,9,9 / 2,5,15",
        {},
        [{"fault_column": "Faults"}, {"fault_column": "Cumulative"}],
    ),
    spoilt("From,To,Bugs / 1,7,5 / 8,14,3 / 15,21,1", "15,21", "15,14"),
    spoilt("From,To,Bugs / 1,7,5 / 8,14,3 / 15,21,1 / 22,28,1 / 29,35,0", "15,21", "12,21"),
    (WEEKS, {"covariates": "all"}, ["Week,Faults,Hours / 1,9,4 / 2,5,3"]),
    spoilt("Week,Faults,Hours,Cases / 1,9,4,1 / 2,5,3,2", "Cases", "Hours", covariates="all"),
    ("Hours / 1,4 / 2,3", {"layout": "casre"}, [CASRE]),
    spoilt(CASRE, "2,3,56", "0,3,56"),
    spoilt(CASRE, "56", "0"),
    spoilt(CASRE, "2,40", "2,41"),
    # Failures
    ("Failure time / 0", {}, [{"until": 5}]),
    spoilt("Interval / 5 / 7 / 13", "7", "-7"),
    ("Failure time / 5 / 12 / 11", {}, [{"layout": "intervals"}, "Failure time / 5 / 11 / 12"]),
    ("Time / 5 / 12 / 11 / 20 / 31", {}, [{"layout": "intervals"}]),
    spoilt("Interval,Indicator / 5,1 / 7,2", ",2", ",2000000"),
    spoilt("IF,FT / 5,5 / 7,12 / 13,25 / 19,44", "13", "14"),
    (
        RIGS.replace("System", "Part"),
        {},
        [RIGS, {"where": "Part=B"}, "Part,Failure time / B,2 / A,4 / A,10 / B,20"],
    ),
    ("System,Failure time,Status / A,0,F / A,0,S / B,0,S", {}, [RIGS]),
    (RIGS, {"until": "2025-01-06"}, [{"until": 40}]),
    # Test runs
    (
        "TC ID,Steps,Expected result / T1,a,b / T2,c,d",
        {},
        ["TC ID,Steps,Expected result,Result / T1,a,b,Fail / T2,c,d,Pass"],
    ),
    (RUNS.replace("2,Pass", "2,Hang"), {}, [RUNS, {"fault_value": "Fail, Hang"}]),
    (RUNS, {"fault_value": "Hang"}, [{"fault_value": "Fail"}]),
    ("Result / 1 / 0 / 1 / 0 / 1", {}, [{"fault_value": "0"}]),
    ("Run,Result / 1,Skipped / 2,Skipped", {}, [RUNS]),
    ("Failing run / 1 / 3", {}, [{"until": 9}]),
    spoilt("Failing run / 1 / 3", "1", "0", until=9),
    spoilt("Failing run / 1 / 3 / 4", "4", "3", until=9),
    (RUNS, {"until": 1e7}, [{"until": 9}]),
    (RUNS, {"until": 4, "by": "Suite"}, [f"{RUNS} / 4,Pass,B"]),
    # Start and Until
    (WEEKS, {"until": "2025-02-02"}, [{"until": 4}, {"start": "2025-01-06"}]),
    (WEEKS, {"until": 0.5}, [{"until": 2}]),
    ("T,FC / 0,0 / 1,5", {"until": 0.5}, [{"until": 1}]),
    (WEEKS, {"until": 1e9}, [{"until": 5}]),
    ("Week,Faults,Hours / 1,9,4", {"until": 2, "covariates": "all"}, ["Week,Faults,Hours / 1,9,4 / 2,0,3"]),
    (DAILY, {"start": "2025-02-01"}, [{"start": "2025-01-06"}]),
    # Open faults
    (TIMES, {"closed_column": "Failure time"}, [{"closed_column": None}]),
    (FIXED, {"closed_column": "Found"}, [{"closed_column": "Closed"}]),
    (
        LOG,
        {"blocking": "Part=A"},
        [{"blocking": None}, STATUSES],
    ),
    (STATUSES, {"blocking": "Part=Baskt"}, [{"blocking": "Part=Basket"}]),
    (
        "Week,Found,Closed / 1,9,8 / 2,5,6 / 3,2,9",
        {"open_target": 3},
        [FIXED, "Week,Found,Closed,Open / 1,9,8,15 / 2,5,6,14 / 3,2,9,7"],
    ),
    spoilt("Week,Found,Closed,Critical found,Critical closed / 1,9,4,2,1 / 2,5,6,1,1", "5,6", "5,six"),
    spoilt(
        "Week,Found,Cumulative closed / 1,9,4 / 2,5,6 / 3,2,8",
        "2,8",
        "2,5",
        closed_column="Cumulative closed",
    ),
    spoilt("Week,Found,Open,Critical open / 1,9,5,2 / 2,5,4,1 / 3,2,3,0", "4,1", "4,1.5"),
    (
        "Week,Found,Critical open / 1,9,2 / 2,5,1 / 3,2,0",
        {"open_target": 3},
        ["Week,Found,Open,Critical open / 1,9,5,2 / 2,5,4,1 / 3,2,3,0"],
    ),
    # The test plan
    (HOURS, {"effort": "Hours", "plan_column": "Hours"}, [{"effort": None}, {"plan_column": None}]),
    (HOURS, {"plan_column": "Faults"}, [{"plan_column": "Hours"}]),
    spoilt(HOURS, "5,3", "5,some", plan_column="Hours"),
    ("Week,Faults,Hours / 1,9,0 / 2,5,0 / 3,2,0", {"plan_column": "Hours"}, [HOURS]),
    spoilt(
        "Week,Faults,Cumulative hours / 1,9,4 / 2,5,7 / 3,2,9", "2,9", "2,6", plan_column="Cumulative hours"
    ),
    (
        "Week,Part,Faults,Cumulative hours / 1,A,9,4 / 1,B,1,4 / 2,A,5,7 / 2,B,2,7",
        {"plan_column": "Cumulative hours"},
        ["Week,Part,Faults,Cumulative hours / 1,A,10,4 / 2,A,7,7"],
    ),
    (HOURS, {"plan_column": "Faults", "fault_column": "Faults"}, [{"plan_column": "Hours"}]),
    ("Failure time,Staff / 4,1 / 10,1 / 30,2", {"plan_column": "Staff"}, [{"plan_column": None}]),
    # The ship date, builds and gaps
    (WEEKS, {"ship_date": "2025-03-03"}, [{"ship_date": 8}, {"start": "2025-01-06"}]),
    (TIMES, {"ship_date": "2025-03-03"}, [{"ship_date": 80}, {"start": "2025-01-06", "unit": "day"}]),
    (RUNS, {"ship_date": "2025-03-03"}, [{"ship_date": 80}]),
    (TIMES.replace("time", "time (hours)"), {"ship_date": "2025-03-03"}, [{"ship_date": 80}]),
    (WEEKS, {"new_builds": "2025-01-13"}, [{"new_builds": 2}, {"start": "2025-01-06"}]),
    (TIMES, {"gaps": "2025-01-13"}, [{"gaps": "12 to 20"}, {"start": "2025-01-06", "unit": "day"}]),
    (RUNS, {"new_builds": "2025-01-13"}, [{"new_builds": 2}]),
    (RUNS, {"new_builds": 9}, [{"new_builds": 2}]),
    (WEEKS, {"gaps": "1 to 3"}, [{"gaps": "2 to 2"}]),
    (TIMES, {"gaps": 12}, [{"gaps": "120 to 160"}]),
    (TIMES, {"until": "2025-03-03"}, [{"until": 80}, {"start": "2025-01-06", "unit": "day"}]),
    (RUNS, {"until": "2025-03-03"}, [{"until": 80}]),
    # Releases
    (RELEASES, {"release_column": "Faults"}, [{"release_column": "Release"}]),
    (RELEASES, {"release_column": "Faults", "fault_column": "Faults"}, [{"release_column": "Release"}]),
    (re.sub(r"R\d", "n/a", RELEASES), {"release_column": "Release"}, [RELEASES]),
    spoilt(RELEASES, "R1,1", ",1", release_column="Release"),
    (LOG, {"release_column": "Part", "until": "2024-01-01"}, [{"until": "2025-01-20"}]),
]
# These depend on a text file's separator, on date cells or on a limit, and are tried from a file alone.
FILE_CASES = [
    ("No,Failure time / 1,950 / 2,1,234", {}, ['No,Failure time / 1,950 / 2,"1,234"']),
    ("Created / 13/01/2025 / 20/01/2025 / 45718 / 45932 / 14/02/2025", {}, [{"date_order": "dmy"}]),
    ("Faults" + " / 1" * 60, {}, ["Faults" + " / 7" * 9]),
    ("ID,Created,Part" + "".join(f" / {n},2025-01-06,A" for n in range(9)), {"by": "ID"}, [{"by": "Part"}]),
    (
        "ID,Created,Part" + "".join(f" / {n},2025-01-06,A" for n in range(9)),
        {"release_column": "ID"},
        [{"release_column": "Part"}],
    ),
]


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "PERIODS", 50)
    monkeypatch.setattr(limits, "GROUPS", 5)


def grid_of(content):
    return Grid([line.split(";" if ";" in content else ",") for line in content.split(" / ")], "Data")


def settings_grid(settings):
    return Grid([[SETTINGS[name].label, value] for name, value in settings.items()], "srgm Settings")


def from_file(content, settings):
    text(content, **settings)


def from_range(content, settings):
    read_range(grid_of(content), settings)


def from_workbook(content, settings):
    read_sheets([grid_of(content), settings_grid(settings)])


def from_formula(content, settings):
    (answer,), *_ = evaluate(
        "SRGM_CHECK", [grid_of(content), None, settings_grid(settings) if settings else None]
    )
    if not re.search(r"Read [\d,]+ (row|column)", str(answer)):
        raise Refusal(str(answer))


def offers(message):
    """Each "set Layout (--layout) to counts or times", and each "set it to times" after one."""
    name = None
    for label, values in re.findall(r"[Ss]et (?:it|([A-Z][\w ]+) \([^)]+\)) to ([^.]+)\.", message):
        name = label.lower().replace(" ", "_") or name
        if not re.match(r"the |all the |that |a |one of ", values):
            yield from ({name: value} for value in re.split(",? or |, ", values.removesuffix(" for all")))


def check(door, content, settings, remedies):
    message = refusal(door, content, settings)
    for remedy in [*remedies, *offers(message)]:
        if isinstance(remedy, str):
            door(remedy, settings)
            continue
        assert all(SETTINGS[name].label in message for name in remedy), message
        door(content, {name: value for name, value in (settings | remedy).items() if value is not None})
    return message


@pytest.mark.parametrize(("content", "settings", "remedies"), CASES)
def test_each_remedy_works_from_each_door(content, settings, remedies):
    check(from_file, content, settings, remedies)
    check(from_workbook, content, settings, remedies)
    message = check(from_formula, content, settings, remedies)
    assert "(--" not in message and not message.endswith("…")  # a formula has no options, and little room


@pytest.mark.parametrize(("content", "settings", "remedies"), FILE_CASES)
def test_each_remedy_for_a_file_works(content, settings, remedies):
    check(from_file, content, settings, remedies)


def test_only_layouts_that_work_are_offered():
    assert [offer["layout"] for offer in offers(refusal(text, "9 / 5.5 / 2"))] == ["intervals"]
    assert "cumulative" not in refusal(text, WEEKS.replace("3,2", "2,2"))


def test_a_bad_cell_that_stops_every_layout_is_the_cause():
    refusal(text, "9 / #N/A / 2", at="A2")


def test_a_formula_has_the_arguments_that_a_refusal_names():
    for function in FUNCTIONS.values():
        names = {argument.name for argument in function.arguments}
        assert "data" not in names or "settings" in names, function.name


def test_start_is_offered_only_where_it_gives_dates():
    assert "Start" in refusal(text, WEEKS, ship_date="2025-03-03")
    for content in (RUNS, TIMES.replace("time", "time (hours)")):
        assert "Start" not in refusal(text, content, ship_date="2025-03-03")


def test_covariates_with_blanks_are_offered_with_the_step_that_they_need():
    assert "fill in their blank cells" in notes(text(HOURS.replace("5,3", "5,")))
    assert "blank" not in notes(text(HOURS))


def counted_by_period(content):
    return counts_table(text(content))


def with_few_rows_allowed(content):
    with mock.patch.object(limits, "ROWS", 3):
        from_range(content, {})


OTHER_CASES = [(counted_by_period, TIMES, LOG), (with_few_rows_allowed, WEEKS, "Week,Faults / 1,9 / 2,5")]


@pytest.mark.parametrize(("door", "content", "remedy"), OTHER_CASES)
def test_each_other_remedy_works(door, content, remedy):
    refusal(door, content)
    door(remedy)


def test_every_refusal_has_a_case():
    tries = [(from_range, *case[:2]) for case in CASES] + [(from_file, *case[:2]) for case in FILE_CASES]
    tries += [case[:2] for case in OTHER_CASES]
    assert not refusals_not_reached("tables", [partial(*call) for call in tries])
