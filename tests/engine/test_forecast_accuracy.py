"""The forecast's ranges hold, on public projects and on simulated ones."""

import numpy as np
import pytest

import backtest
import corpus
import forecast_accuracy
import forecast_constants
import forecast_simulation
from srgm_engine.outlook import forecast
from support import WORKED_EXAMPLE, needs_shared, public_data


@needs_shared
def test_the_backtest_is_scored_as_the_baselines_were():
    figures = backtest.judge(backtest.reference_cases(), backtest.baseline("lowest_aic"))
    assert (figures.error, figures.score, figures.held_90) == pytest.approx((0.887, 11.86, 0.30), abs=0.005)


@pytest.fixture(scope="module")
def figures():
    cases = backtest.reference_cases()
    return backtest.judge(cases, backtest.predict(cases))


@needs_shared
@pytest.mark.parametrize(("name", "goal"), [("error", 0.53), ("score", 3.0)])
def test_public_projects_meet_the_goal(figures, name, goal):
    assert getattr(figures, name) <= goal


@needs_shared
def test_public_projects(figures):
    assert figures.error <= 0.55
    assert figures.score <= 3.1
    assert 0.86 <= figures.held_90 <= 0.94
    assert 0.45 <= figures.held_50 <= 0.65


@needs_shared
def test_reliability_over_the_next_period_is_calibrated():
    cases = backtest.other_cases((0.35, 0.55, 0.75, 0.9), None)
    chances, quiet = backtest.next_period(cases)
    for half in (chances < 0.4, chances >= 0.4):
        assert chances[half].mean() == pytest.approx(quiet[half].mean(), abs=0.1)


@needs_shared
def test_the_long_run_and_the_sequel_of_a_quiet_end():
    for cases in (backtest.late_cases((0.4,)), backtest.quiet_cases()[::2]):
        figures = backtest.judge(cases, backtest.predict(cases))
        assert figures.held_90 >= 0.85
        assert 0.4 <= figures.held_50 <= 0.65


@needs_shared
@pytest.mark.parametrize("name", ["pham_phase2", "tohma"])
def test_a_rise_and_then_a_fall_is_growth(name):
    assert forecast(public_data(name)).support == "ok"


@pytest.mark.parametrize(("total", "widest"), [(40, 2.7), (3000, 1.4)])
def test_data_drawn_from_the_catalogue(total, widest):
    drawn = list(forecast_simulation.trials(seed=7, totals=[total]))[::3]
    cases = [trial.windows()["to the end"] for trial in drawn]
    figures = backtest.judge(cases, backtest.predict(cases))
    assert figures.held_90 >= 0.85
    assert figures.width <= widest


def test_the_time_to_target_on_data_drawn_from_the_catalogue():
    drawn = forecast_simulation.trials(
        seed=7, models=["exp", "gamma", "lxvmin", "log-poisson"], totals=[200, 3000]
    )
    growing = [(trial, outlook) for trial in drawn if (outlook := forecast(trial.past)).support == "ok"]
    lower, median, upper, truth = np.array([forecast_simulation.wait(*pair) for pair in growing]).T
    assert np.mean((lower <= truth) & (truth <= upper)) >= 0.85
    in_sight = np.isfinite(truth)
    assert 1 / 1.5 < np.median(median[in_sight] / truth[in_sight]) < 1.5


@needs_shared
def test_the_corpus_is_scored_as_its_baseline_was():
    assert forecast_accuracy.judge(corpus.cases(), forecast_accuracy.baseline).error == pytest.approx(
        0.896, abs=0.001
    )


def test_a_family_left_out_has_no_say_in_the_constants():
    def learnt(actual, left_out):
        lessons = [
            forecast_constants.Lesson("to the end", project, WORKED_EXAMPLE, 0, 5, found)
            for project, found in (("Kept", 3), ("Other 1", actual), ("Other 2", actual))
        ]
        course, logs = forecast_constants.Course(lessons), forecast_constants.in_use()
        return course.improve(logs, course.derivatives(logs), course.weights(left_out)).tolist()

    others = {"Other 1", "Other 2"}
    assert learnt(0, others) == learnt(90, others) != learnt(90, ())
