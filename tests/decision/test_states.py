"""The four states, the guards against a wrong go, and the chances."""

import datetime as dt
import math

import numpy as np
import pytest
from scipy.stats import norm, poisson

import decisions
import srgm_engine as engine
from srgm_addin.analysis import Analysis
from srgm_addin.analysis.cautions import decisive_warnings
from srgm_addin.analysis.decision.pace import late_rise
from srgm_addin.analysis.decision.wording import LONGEST, decision_text
from srgm_addin.analysis.verdict import verdict
from srgm_addin.cells import Grid, Refusal
from srgm_addin.reading import read_range
from whole_path import FALLING, weekly

QUIET = [20, 15, 9, 4, 1, *[0] * 60]
LATE_RISE = [*[9, 3] * 30, *[4, 2] * 30, *[1, 0] * 20, 8, 1]
LULL = [*[40, 35, 30, 0, 1, 0] * 4, 9, 4, 2, 1, 2, 2, 1, 1]
POOLING = 1e-3  # the forecast pools its scenarios before it counts, and the decision does not
MONDAY = dt.date(2025, 1, 6)


def study(rows, **settings):
    return Analysis(read_range(Grid(list(rows)), settings))


def runs(total, *failing):
    return [("Run", "Result"), *((run, "Fail" if run in failing else "Pass") for run in range(1, total + 1))]


def tracker(counts, left_open=0, severity="Minor", dates_closed=True):
    """A log in which the first few faults are open, with that severity, and the rest were closed at once."""
    days = [
        MONDAY + dt.timedelta(7 * week + n % 7) for week, count in enumerate(counts) for n in range(count)
    ]
    rows = [
        (f"BUG-{n}", day, *(("Open", severity, None) if n < left_open else ("Closed", "Major", day)))
        for n, day in enumerate(days)
    ]
    rows = [("Key", "Created", "Status", "Severity", "Resolved"), *rows]
    return rows if dates_closed else [row[:-1] for row in rows]


def last_day(counts):
    return MONDAY + dt.timedelta(7 * len(counts) - 1)


def said(analysis):
    text = decision_text(analysis.decision)
    assert len(text) <= LONGEST and "not in sight" not in text and "nan" not in text
    return analysis.decision.state, text


def all_said(analysis):
    return " ".join([said(analysis)[1], *decisive_warnings(analysis)])


def test_go_says_how_sure_it_is():
    analysis = study(weekly(FALLING), fault_target=3)
    chance = engine.forecast(analysis.data).chance_at_most(3, 1)
    assert analysis.decision.chance() == pytest.approx(chance, abs=POOLING)
    assert said(analysis) == ("go", f"Go: testing finds at most 3 new faults per week ({chance:.0%} sure).")


def test_not_yet_gives_the_chance_on_the_ship_date_and_the_dates():
    analysis = study(weekly(FALLING[:10]), fault_target=1, ship_date=12)
    decision, outlook = analysis.decision, engine.forecast(analysis.data)
    assert decision.state == "not_yet" and decision.held_back_by.name == "fault_target"
    assert decision.chance_at_ship_date == pytest.approx(outlook.chance_at_most(1, 1, after=2), abs=POOLING)
    wait = decision.wait_for_even_chance
    assert outlook.chance_at_most(1, 1, wait - 1) < 0.5 <= outlook.chance_at_most(1, 1, wait)
    assert said(analysis)[1].startswith(
        f"Not yet: {decision.chance_at_ship_date:.0%} chance of meeting your criteria"
    )


@pytest.mark.parametrize("counts", [FALLING, QUIET, [4] * 6, [1, 2, 3, 5, 8, 12], [0, 1, 0]])
def test_with_no_criteria_there_is_no_pass_or_fail(counts):
    analysis = study(weekly(counts), mission=2, ship_date=len(counts) + 4)
    state, text = said(analysis)
    assert state == "no_criteria" and not analysis.decision.criteria
    assert not text.startswith(("Go", "Not")) and "target" not in text.lower()


@pytest.mark.parametrize(
    ("counts", "opening"),
    [
        (FALLING, "Faults are falling: 2 in the last 3 weeks, down from 42 in the busiest 3 weeks."),
        (QUIET, "Faults are falling: none in the last 60 weeks, after 49 in the first 5 weeks."),
        (
            [40, 30, 21, 15, 11, 9, 8, 7, 6, 6, 7, 6, 6, 7],
            "Faults have fallen, and are now about steady: about 6.3 per week lately, down from a peak of 40.",
        ),
        ([1, 1, 2, 2, 3, 5, 6, 6, 5, 5, 4, 3, 2, 2, 1, 2], "Faults may be falling, but it is not yet clear:"),
        ([1, 0, 1, 1, 0, 1, 1, 1], "There are too few faults to show a trend:"),
        (
            LATE_RISE,
            "Faults had fallen, but rose lately: 9 in the last 3 weeks, where the pace before would give about 2.",
        ),
        ([1, 2, 3, 5, 8, 12], "Faults are rising: about 12 per week now."),
        ([4] * 6, "Faults are not falling: about 4 per week lately."),
    ],
)
def test_the_state_of_things_gives_the_pace_that_was_seen(counts, opening):
    assert said(study(weekly(counts)))[1].startswith(opening)


def test_a_go_points_out_a_rise_too_short_for_the_trend():
    assert (
        "But faults rose lately: 9 in the last 3 weeks" in said(study(weekly(LATE_RISE), fault_target=20))[1]
    )
    assert "But" not in said(study(weekly(LATE_RISE[:-2]), fault_target=20))[1]


@pytest.mark.parametrize(("target", "is_warned"), [(150, True), (250, False)])
def test_a_go_with_a_small_margin_is_worth_confirming(target, is_warned):
    analysis = study(weekly([900, 600, 400, 280, 200, 150, 110, 90]), fault_target=target)
    assert analysis.decision.state == "go"
    assert any("60% of the allowed rate" in text for text in decisive_warnings(analysis)) == is_warned
    assert any("margin" in text for text in decisive_warnings(analysis)) == is_warned


def test_a_pace_that_one_burst_lifted_is_not_called_steady():
    counts = [40, 50, 40, 30, *[20] * 4, *[12] * 8, *[6] * 4, 3, 2, 2, 1, 2, 1, 2, 1, 3, 9, 0, 0]
    assert said(study(weekly(counts)))[1].startswith("Faults are falling: about 3 per week")


def test_a_future_build_is_in_the_forecast_as_its_warning_says():
    plain, built = study(weekly(FALLING)), study(weekly(FALLING), new_builds=17)
    assert any("about a third as many" in text for text in built.reading.warnings)
    more = built.headline.forecast.expected(60) - plain.headline.forecast.expected(60)
    assert more == pytest.approx(sum(FALLING) / 3, rel=0.25)


def test_a_lull_between_bursts_limits_the_chance_of_a_target():
    analysis, rate = study(weekly(LULL), target="0.5%", mission=1), -math.log(0.005)
    outlook, allowed = engine.forecast(analysis.data), 4 * rate  # the last eighth is 4 weeks, with 6 faults
    variance = (outlook.dispersion - 1) * rate / np.mean(LULL) * allowed
    assert analysis.decision.chance() == pytest.approx(norm.cdf(allowed, 6, math.sqrt(variance)))
    assert analysis.decision.chance() < np.mean(outlook.scenario_rates() <= rate)


def test_the_doubt_about_a_lull_does_not_vanish_a_moment_later():
    analysis = study(weekly(LULL), target="0.5%", mission=1)
    chance, rates = analysis.decision.chance, analysis.headline.outlook.scenario_rates
    assert chance(1e-6) == pytest.approx(chance(), abs=1e-3)
    assert chance(1e-6) < np.mean(rates(1e-6) <= -math.log(0.005)) - 0.01


def test_a_fault_target_counts_the_latest_failure_times_exactly():
    # Spread evenly over the gaps before them, only two of the last three would lie in the last hour.
    times = [*np.arange(1, 21) / 4, 39.1, 39.5, 40]
    analysis = study([("Failure time",), *((time,) for time in times)], fault_target=2, unit="hour")
    assert "the last hour had 3 new faults" in said(analysis)[1]


def test_flat_counts_are_also_told_at_their_recent_pace():
    assert "If the recent pace continues, expect about 60." in said(study(weekly([10] * 12)))[1]
    assert "recent pace" not in said(study(weekly(FALLING)))[1]


def test_two_quiet_periods_after_a_burst_are_no_go():
    counts = [40, 50, 40, 30, *[20] * 4, *[12] * 8, *[6] * 8, 2, 1, 2, 1, 3, 8, 1, 0]
    analysis = study(weekly(counts), target="6%", mission=1)  # allows 2.8 a week, and the last four had 3
    assert np.mean(analysis.headline.outlook.scenario_rates() <= -math.log(0.06)) > 0.6
    assert analysis.decision.chance() == 0
    assert (
        "the last 4 weeks averaged about 3 faults per week, above the 2.8 that you accept"
        in said(analysis)[1]
    )


def test_a_short_quiet_straight_after_a_burst_is_no_go():
    counts = [30, 22, 14, 9, 4, 2, 1, 1, 2, 1, 1, 1, 1, 8, 0, 0]
    analysis = study(weekly(counts), fault_target=2)
    assert (
        "the last 4 weeks averaged about 2.2 faults per week, above the 2 that you accept"
        in said(analysis)[1]
    )
    assert study(weekly([*counts, 0, 0, 0]), fault_target=2).decision.state == "go"


def test_no_date_comes_before_the_latest_faults_could_have_left_the_count():
    # The last eighth is 10 weeks and may hold 10 faults, so all but the last two of its busy weeks must pass.
    decision = study(
        weekly([*[60] * 20, *[20] * 20, *[8] * 30, *[5] * 6, 0, 0, 0, 0]), fault_target=1
    ).decision
    assert decision.chance(3.9) == 0 < decision.chance(4)


def test_a_lull_between_bursts_does_not_help_to_meet_a_fault_target():
    analysis = study(weekly([10, 70, 10, 12, 60, 11, 10, 9, 11, 10, 12, 10]), fault_target=4, ship_date=14)
    outlook = analysis.headline.outlook
    steady = poisson.cdf(4, outlook.scenario_window(1, 2, bursts=False)).mean()
    assert analysis.decision.chance_at_ship_date == pytest.approx(steady)
    assert steady < outlook.chance_at_most(4, 1, after=2) - 0.05


def test_a_late_rise_gets_no_date_and_is_the_pace_that_is_carried_on():
    assert "Faults rose lately, so no date" in said(study(weekly(LATE_RISE), fault_target=0.2))[1]
    analysis = study(weekly(LATE_RISE), horizon=10)  # 9 faults in the last 3 weeks
    assert "expect about 30." in all_said(analysis)


def test_a_date_is_never_before_a_ship_date_that_has_a_lower_chance():
    counts = [30, 22, 14, 9, 4, 2, 1, 1, 2, 1, 1, 1, 1, 8, 0, 0]
    chance = study(weekly(counts), fault_target=2).decision.chance
    assert chance(1) > chance(4)
    between = (chance(1) + chance(4)) / 2
    assert (
        study(weekly(counts), fault_target=2, ship_date=20, confidence=between).decision.wait_for_confidence
        > 4
    )


def test_a_chance_that_rests_on_one_quiet_period_says_so():
    def is_luck(counts):
        analysis = study(weekly(counts), fault_target=2, ship_date=len(counts) + 4)
        assert analysis.decision.state == "not_yet" and analysis.decision.chance_at_ship_date > 0.3
        return "if the average must meet the limit" in all_said(analysis)

    assert is_luck([3] * 16) and not is_luck([90, 60, 40, 27, 18, 12, 8, 5, 3])


def test_a_limit_of_a_part_of_a_fault_is_judged_on_the_average():
    analysis = study(weekly([1, 0, 1, 0, 0, 1, 1, 0] * 6), fault_target=0.2, ship_date=56)
    outlook, chance = analysis.headline.outlook, analysis.decision.chance_at_ship_date
    assert chance == pytest.approx(np.mean(outlook.scenario_rates(8) <= 0.2))
    assert chance < outlook.chance_at_most(1, 5, after=8) - 0.1


def test_a_chance_that_is_close_today_calls_for_a_little_more_testing():
    rows, settings = tracker(FALLING, 2), {"period": "week", "fault_target": 3, "open_target": 2}
    confidence = round(study(rows, **settings).decision.chance() + 0.02, 2)
    analysis = study(rows, ship_date="2025-06-30", confidence=confidence, **settings)
    text = all_said(analysis)
    assert "with no failure would change the answer to Go" in text and "below today's" in text
    assert "review the criteria" not in text


@pytest.mark.parametrize(
    "counts", [[6, 3, 4, 7, 8, 12, 8, 6, 3, 2, 1, 1], [9, 7, 8, 4, 5, 3, 4, 2, 3, 1, 2, 2, 1, 2, 1, 2]]
)
def test_a_close_chance_comes_with_the_clean_testing_that_would_do(counts):
    settings = {
        "fault_target": 3,
        "confidence": study(weekly(counts), fault_target=3).decision.chance() + 0.07,
    }
    analysis = study(weekly(counts), ship_date=len(counts) + 1, **settings)
    weeks = round(analysis.decision.quiet_for_go)
    assert f"{weeks} more week" in all_said(analysis)
    assert study(weekly([*counts, *[0] * weeks]), **settings).decision.state == "go"


def test_with_effort_a_close_chance_has_no_figure_for_the_clean_testing():
    rows = [("Week", "Faults", "Test hours"), *((*row, 40) for row in enumerate(FALLING, 1))]
    settings = {"fault_target": 3, "plan_column": "Test hours"}
    confidence = study(rows, **settings).decision.chance() + 0.02
    assert "Today's chance is close" in all_said(study(rows, confidence=confidence, **settings))


def test_no_clean_period_is_suggested_where_it_would_mean_that_testing_stopped():
    analysis = study(weekly([80, 45, 40, 25, 14, 12, 15, 11, 10, 12, 11]), fault_target=11, ship_date=13)
    assert analysis.decision.quiet_for_go <= 2 and "no failure" not in all_said(analysis)


def test_an_unclear_fall_is_told_beside_the_last_stretch():
    text = all_said(study(weekly([6, 12, 8, 4, 1, 1, 1, 2, 1, 2, 8, 4, 2, 1, 2, 7, 3, 0, 0, 0])))
    assert "If the fall is real" in text and "The last 10 weeks had 27." in text


def test_a_go_after_a_steep_fall_asks_about_the_effort():
    def is_asked(counts):
        analysis = study(weekly(counts), fault_target=200)
        assert analysis.decision.state == "go"
        return any("test effort did not drop" in text for text in decisive_warnings(analysis))

    assert is_asked([400] * 9 + [250, 160, 100, 30]) and not is_asked(FALLING)


def test_one_low_period_after_a_steep_fall_is_no_go():
    counts = [400] * 9 + [250, 160, 100, 30]
    assert "above the 80 that you accept" in said(study(weekly(counts), fault_target=80))[1]
    assert study(weekly([*counts, 25, 15]), fault_target=80).decision.state == "go"


def test_a_fall_in_a_second_wave_names_the_wave():
    assert "falling after a new wave" in said(study(weekly([20, 15, 9, 4, 2, 1, 18, 14, 9, 5, 2, 1])))[1]


def test_a_forecast_far_below_the_recent_pace_names_its_assumption():
    assert "the steep fall continues" in said(study(weekly([400] * 9 + [250, 160, 100, 30])))[1]
    assert "steep" not in said(study(weekly(FALLING)))[1]


def test_a_date_beyond_three_times_the_testing_stays_out_of_the_line():
    analysis = study(weekly([14, 17, 11, 12, 8, 9, 5, 4, 5, 2]), target="70%", ship_date=12)
    assert 30 < analysis.decision.wait_for_confidence < math.inf
    assert "80% after" not in said(analysis)[1]


def test_a_go_that_is_only_just_sure_enough_says_so():
    chance = study(weekly(QUIET), target="90%").decision.chance()
    for risk, is_warned in ((1.1, True), (2, False)):
        analysis = study(weekly(QUIET), target="90%", confidence=1 - risk * (1 - chance))
        assert any("only just" in text for text in decisive_warnings(analysis)) == is_warned


def test_a_steady_rate_is_seldom_said_to_have_risen_lately():
    series = np.random.default_rng(3).poisson(2, (100, 64))
    assert sum(bool(late_rise(study(weekly(counts.tolist())).headline)) for counts in series) <= 1


def test_a_higher_confidence_can_take_a_go_away():
    chance = study(weekly(FALLING), fault_target=3).decision.chance()
    states = [
        study(weekly(FALLING), fault_target=3, confidence=chance + by).decision.state for by in (-1e-3, 1e-3)
    ]
    assert states == ["go", "not_yet"]
    with pytest.raises(Refusal, match="Confidence.*under 50%"):
        study(weekly(FALLING), confidence="20%")


@pytest.mark.parametrize(("confidence", "is_warned"), [("80%", False), ("95%", True)])
def test_a_go_at_a_high_confidence_says_what_real_projects_showed(confidence, is_warned):
    analysis = study(weekly(QUIET), fault_target=5, confidence=confidence)
    assert analysis.decision.state == "go"
    assert any("8 or 9 times in 10" in text for text in decisive_warnings(analysis)) == is_warned


def test_criteria_are_judged_together_and_not_multiplied():
    decision = study(weekly(FALLING), fault_target=1, target="40%", ship_date=18).decision
    first, second = (criterion.chance(3) for criterion in decision.criteria)
    assert first * second + 0.02 < decision.chance_at_ship_date <= min(first, second)


def test_criteria_that_fall_short_only_together_say_so():
    settings = {"fault_target": 2, "target": "25%"}
    decision = study(weekly(FALLING), **settings).decision
    alone = min(criterion.chance() for criterion in decision.criteria)
    analysis = study(weekly(FALLING), confidence=(alone + decision.chance()) / 2, **settings)
    assert f"together they are only {decision.chance():.0%} sure" in said(analysis)[1]


def test_without_growth_there_is_a_chance_but_no_date():
    analysis = study(weekly([5, 4, 6, 5, 5, 6, 4, 5]), fault_target=1, ship_date=12)
    assert analysis.decision.chance_at_ship_date < 0.3 and analysis.decision.wait_for_confidence == math.inf
    assert "Faults are not falling, so no date can be given" in all_said(analysis)
    stricter = study(weekly([5, 4, 6, 5, 5, 6, 4, 5]), fault_target=0.5, ship_date=12)
    assert "Faults are not falling, so no date can be given" in said(stricter)[1]


def test_a_high_chance_without_growth_says_that_it_assumes_a_fall():
    analysis = study(weekly([1, 2, 1, 1, 2, 1, 2, 1]), fault_target=1, ship_date=36)
    assert analysis.decision.chance_at_ship_date > 0.8 and not analysis.headline.growing
    text = all_said(analysis)
    assert "it assumes a fall" in text and "no date" not in text


def test_earlier_releases_give_a_date_before_this_one_falls():
    releases = {"1.0": FALLING, "1.1": FALLING, "1.2": FALLING[:4]}
    rows = [(name, week, found) for name, counts in releases.items() for week, found in enumerate(counts, 1)]
    decision = study([("Release", "Week", "Faults"), *rows], fault_target=5).decision
    assert not decision.headline.growing and 0 < decision.wait_for_even_chance < 12


def test_counting_by_day_week_or_month_gives_the_same_decision():
    rng = np.random.default_rng(3)
    first = dt.date(2024, 1, 1)
    found = rng.poisson(4 * np.exp(-np.arange(366) / 110))
    log = [("Created",), *((first + dt.timedelta(int(day)),) for day in np.repeat(np.arange(366), found))]
    for per_week, state in ((5, "go"), (1, "not_yet")):
        found = [
            study(
                log, period=period, until="2024-12-31", ship_date="2025-02-28", fault_target=per_week * weeks
            ).decision
            for period, weeks in (("day", 1 / 7), ("week", 1), ("month", 365.25 / 12 / 7))
        ]
        assert {decision.state for decision in found} == {state}
        assert np.ptp([decision.chance_at_ship_date for decision in found]) < 0.1


# Guards


def assert_no_go(analysis):
    assert analysis.decision.state in ("not_yet", "unproven")
    assert verdict(analysis).state != "met" and "Target met" not in verdict(analysis).text


def test_three_failures_and_two_passes():
    assert_no_go(study(runs(5, 1, 2, 3), mission=100, target="99%"))


@pytest.mark.parametrize(("mission", "target"), [(1, "50%"), (1, "90%"), (10, "90%")])
@pytest.mark.parametrize("earlier", [(1, 2, 3, 5, 8, 13, 21), ()])
def test_the_last_run_failed(earlier, mission, target):
    analysis = study(runs(200, *earlier, 200), mission=mission, target=target)
    assert_no_go(analysis)
    assert analysis.decision.chance() == 0
    if mission == 1:
        assert "the last run failed" in said(analysis)[1]


def test_a_failed_last_run_is_told_from_a_gap_in_reliability():
    record = runs(3000, 1, 2, 5, 40, 200, 900, 3000)
    assert said(study(record, mission=1, target="98%"))[1].startswith(
        "Not yet: the last run failed, so fix that fault and repeat the test. Testing for 1 more run "
    )
    assert "and you need 99.99%" in said(study(record, mission=1, target="99.99%"))[1]


def test_a_burst_in_the_last_period_is_not_passed_over():
    assert_no_go(study(weekly([*QUIET, 6]), target="80%"))
    assert study(weekly([*QUIET, 6]), fault_target=5).decision.state == "not_yet"


@pytest.mark.parametrize("quiet", [0, 1, 20])
@pytest.mark.parametrize("criterion", [{"mission": 5, "target": "90%"}, {"fault_target": 0.04}])
def test_nor_is_a_burst_at_the_end_of_failure_times(criterion, quiet):
    def decided(*burst):
        times = [("Failure time",), *((time,) for time in (*np.geomspace(1, 1500, 40), *burst))]
        return study(times, until=5000 + quiet, unit="hour", **criterion)

    assert decided().decision.state == "go"
    assert decided(4997, 4998, 4999, 4999.5).decision.state == "not_yet"


def test_a_wait_with_no_testing_does_not_make_up_for_a_bad_period():
    def chance(*plan):
        found = [*QUIET[:30], 4]
        rows = [(week, count, 40) for week, count in enumerate(found, 1)]
        rows += [(week, None, effort) for week, effort in enumerate(plan, len(found) + 1)]
        analysis = study([("Week", "Faults", "Test hours"), *rows], fault_target=2, ship_date=33)
        return analysis.decision.chance_at_ship_date

    assert chance(0, 0) == 0 and min(chance(38, 0), chance(20, 20)) > 0.4


def test_counting_by_month_does_not_lengthen_the_wait_after_a_bad_period():
    first = dt.date(2024, 1, 1)
    days = [*np.repeat(np.arange(0, 200, 4), 2), 240, 280, 320, *range(336, 364, 4)]
    log = [("Created",), *((first + dt.timedelta(int(day)),) for day in days)]
    settings = {"until": "2024-12-31", "ship_date": "2025-01-28"}
    by_week, by_month = (
        study(log, period=period, fault_target=weeks, **settings).decision
        for period, weeks in (("week", 1), ("month", 4.35))
    )
    assert by_week.state == by_month.state == "not_yet"
    assert by_month.chance_at_ship_date == pytest.approx(by_week.chance_at_ship_date, abs=0.15)
    assert by_week.chance_at_ship_date > 0.3


@pytest.mark.parametrize("is_release", [True, False])
def test_a_quiet_start_after_a_build_or_release_with_many_faults(is_release):
    def decided(quiet):
        if not is_release:
            return study(weekly([*FALLING, *[0] * quiet]), fault_target=2, new_builds=len(FALLING) + 1)
        releases = {"1.0": FALLING, "1.1": [0] * quiet}
        rows = [(name, *row) for name, counts in releases.items() for row in enumerate(counts, 1)]
        return study([("Release", "Week", "Faults"), *rows], fault_target=2)

    assert_no_go(decided(1))
    assert "before had many faults. Testing for 2 more weeks with no failure" in said(decided(1))[1]
    assert decided(3).decision.state == "go"


def test_neither_a_named_build_nor_one_more_fault_lifts_that_guard():
    releases = {"1.0": FALLING, "2.0": [0, 0]}
    rows = [(name, *row) for name, counts in releases.items() for row in enumerate(counts, 1)]
    assert_no_go(study([("Release", "Week", "Faults"), *rows], fault_target=3, new_builds=2))
    for found in (4, 5):
        days = [("Day", "Faults"), *enumerate([*[9] * 50, *[2] * 20, found, *[0] * 14], 1)]
        assert_no_go(study(days, fault_target=3, new_builds=71))


def test_a_period_with_hardly_any_testing_does_not_make_up_for_a_bad_one():
    def state(hours):
        rows = zip(range(1, 27), [*[1, 2, 1, 0, 2, 1] * 4, 6, 0], [*[40] * 25, hours])
        return study([("Week", "Faults", "Test hours"), *rows], fault_target=5).decision.state

    assert (state(0.5), state(40)) == ("not_yet", "go")


def test_a_long_quiet_outweighs_early_bursts():
    assert (
        study(weekly([0, 6, 1, 19, 0, 12, 1, 2, *[0] * 60]), target="90%", mission=0.28).decision.state
        == "go"
    )


def test_a_period_is_a_whole_one_when_the_first_and_last_are_cut_short():
    days = [dt.date(2025, 1, 30), *(dt.date(2025, 2, day) for day in range(1, 28, 2)), dt.date(2025, 3, 2)]
    analysis = study([("Created",), *((day,) for day in days)], period="month", fault_target=5)
    assert analysis.goals.period == 1 and analysis.decision.state == "not_yet"


def test_no_clean_testing_is_promised_across_a_planned_build():
    counts = weekly([1, 0, 1, 0])
    assert study(counts, target="80%").decision.clean_needed == 7
    assert math.isnan(study(counts, target="80%", new_builds=7).decision.clean_needed)


def test_a_date_that_a_guard_sets_comes_with_its_real_chance():
    analysis = study(weekly([40, 30, 22, 15, 10, 8, 5, 4, 3, 2, *[1, 0] * 9, 5]), fault_target=4)
    assert said(analysis)[1].startswith(f"Not yet: {analysis.decision.chance(1):.0%} chance")


def test_faults_inside_a_gap_are_not_counted_in_a_demonstration():
    analysis = study(weekly([*FALLING[:10], 1, 0, 0, 0]), fault_target=0.2, gaps="1 to 10")
    assert "with 1 fault in 4 weeks" in said(analysis)[1] and analysis.decision.clean_needed == 6
    assert study(weekly([*[0] * 6, 2]), fault_target=0.4, gaps="7").decision.state == "go"


def test_idle_periods_are_no_evidence():
    found = [2, 5, 8, 10, 9, 7, 4, 3, 2, 1]
    rows = [("Week", "Faults", "Test cases run"), *zip(range(1, 19), found + [0] * 8, [40] * 10 + [0] * 8)]
    idle, first_ten = study(rows, target="90%"), study(weekly(found), target="90%")
    assert_no_go(idle)
    assert idle.headline.answers.reliability == pytest.approx(first_ten.headline.answers.reliability)
    assert "No tests were run in the last 8 weeks" in said(idle)[1]


@pytest.mark.parametrize("build", [65, 64, 60])
def test_testing_of_the_old_build_does_not_pass_the_new_one(build):
    analysis = study(weekly(QUIET), target="90%", new_builds=build)
    assert_no_go(analysis)
    assert "since the new build" in said(analysis)[1]


def test_a_small_fault_target_does_not_count_on_testing_that_will_not_happen():
    decision = study(weekly(FALLING), fault_target=0.01).decision
    assert decision.chance() < 0.05


def test_idle_time_demonstrates_nothing():
    rows = weekly([1, 0, 0, *[0] * 30])
    assert study(rows, target="90%").decision.state == "go"
    assert_no_go(study(rows, target="90%", gaps="4 to 33"))


@pytest.mark.parametrize("settings", [{}, {"target": "80%"}, {"fault_target": 5}])
@pytest.mark.parametrize("dates_closed", [True, False])
def test_open_blockers(settings, dates_closed):
    counts = [20, 15, 9, 4, 1, *[0] * 30]
    analysis = study(
        tracker(counts, 49, "Blocker", dates_closed), until=last_day(counts), period="week", **settings
    )
    assert_no_go(analysis)
    assert said(analysis)[0] == "not_yet" and "49 blocking faults are open" in said(analysis)[1]


def test_fixes_that_were_not_made():
    def state(left_open, **settings):
        return study(
            tracker(QUIET, left_open), until=last_day(QUIET), period="week", **settings
        ).decision.state

    assert state(3, target="80%") == state(20, fault_target=2) == "go"
    assert state(20, target="80%") == state(40, fault_target=2) == "unproven"
    assert [state(20, target="80%", open_target=most) for most in (20, 19)] == ["go", "not_yet"]


def test_an_open_target_needs_data_that_say_what_is_open():
    state, text = said(study(weekly(QUIET), open_target=5, fault_target=2))
    assert state == "unproven" and "do not say which faults are open" in text


def test_a_status_alone_gives_no_chance_for_a_later_date():
    analysis = study(tracker(FALLING, 9, dates_closed=False), open_target=5, ship_date="2025-06-01")
    assert analysis.decision.state == "not_yet" and math.isnan(analysis.decision.chance_at_ship_date)
    assert "%" not in said(analysis)[1]


# Demonstration


@pytest.mark.parametrize(("failing", "clean"), [((), 3000), ((3, 9), 2991)])
def test_few_failures_in_many_runs_are_a_go(failing, clean):
    analysis = study(runs(3000, *failing), mission=10, target="99%")
    assert said(analysis)[0] == "go" and "by demonstration" in said(analysis)[1]
    assert analysis.decision.chance() == pytest.approx(1 - 0.99 ** (clean / 10))
    assert verdict(analysis).state == "met"


def test_230_clean_runs_show_99_percent_at_90_percent():
    short, enough = (study(runs(total), mission=1, target="99%", confidence="90%") for total in (229, 230))
    assert (short.decision.state, enough.decision.state) == ("unproven", "go")
    assert "1 more run with no failure" in said(short)[1]


def test_the_clean_testing_that_is_asked_for_is_enough():
    needed = study(weekly([1, 0, 1, 0]), target="80%").decision.clean_needed
    assert needed == math.ceil(math.log(0.2) / math.log(0.8)) - 1
    states = [
        study(weekly([1, 0, 1, *[0] * int(n)]), target="80%").decision.state for n in (needed, needed + 1)
    ]
    assert states == ["unproven", "go"]
    failing = (1, 2, 3, 5, 8, 13, 21, 60)
    needed = int(study(runs(70, *failing), mission=5, target="95%").decision.clean_needed)
    assert study(runs(70 + needed, *failing), mission=5, target="95%").decision.state == "go"


def test_a_demonstration_has_a_chance_of_being_completed_by_the_ship_date():
    def chance(*failing, left=500):
        analysis = study(runs(3000, *failing), mission=1, target="99%", ship_date=3000 + left)
        return analysis.decision.chance_at_ship_date

    # Under a flat prior, n more runs are clean with chance (T / (T + n))^2, after one failure in T runs.
    more = np.arange(1, 501)
    assert chance(3000) == pytest.approx(max((3000 / (3000 + more)) ** 2 * (1 - 0.99**more)), abs=0.002)
    assert chance(3000, left=50) < 1 - 0.99**50
    assert chance(2998, 3000) < 0.01


def test_two_criteria_on_one_rate_are_shown_by_the_same_testing():
    criteria = {"mission": 0.5, "target": np.float64(0.9), "fault_target": 0.25}
    decision = study(weekly([1, 0, 2, *[0] * 5]), **criteria).decision
    assert decision.chance() == pytest.approx(1 - 0.9**10) and decision.clean_needed == 3
    assert study(weekly([1, 0, 2, *[0] * 8]), **criteria).decision.state == "go"


def test_enough_clean_runs_are_a_go_whatever_came_before():
    failing = range(1, 40, 2)
    states = [
        study(runs(39 + clean, *failing), mission=1, target="99%").decision.state for clean in (40, 161)
    ]
    assert states == ["not_yet", "go"]


def test_one_old_failure_in_a_long_record_but_not_two_new_ones():
    assert study(runs(3000, 2900), mission=1, target="99%").decision.state == "go"
    assert_no_go(study(runs(3000, 2997, 2999), mission=1, target="99%"))


def test_one_quiet_period_after_a_busy_one_shows_nothing():
    assert study(weekly([100, 0]), fault_target=3).decision.state == "unproven"


def test_a_rate_at_the_target_is_never_sure_enough():
    """At any whole number of faults, a Poisson count with that mean stays at or under it less than 80% of the time."""
    steady = study(weekly([3] * 80), fault_target=3).decision
    assert steady.state == "not_yet" and steady.chance() == pytest.approx(poisson.cdf(3, 3), abs=0.1)


@pytest.mark.parametrize("kind", decisions.KINDS)
def test_simulated_projects(kind):
    total = sum((decisions.tally(kind, shape, 8, seed=1) for shape in decisions.SHAPES), decisions.Tally())
    assert total.wrong_goes <= 0.2 * min(total.goes, total.not_ready)
    assert total.plain_goes > 0.5 * total.plainly_ready > 0
