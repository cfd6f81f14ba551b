"""Learn the forecast's constants, and print them as srgm_engine/outlook/prior.py should have them.

    python benchmarks/forecast_constants.py

The loss is the quantile loss of ln(1 + faults), plus the log loss of the chance of no faults, plus a proper score
of the corpus's events. Simulated projects count too: public campaigns tend to end when they go quiet, so alone
they would teach that every rate eases.
"""

import sys
from collections.abc import Callable, Container, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import poisson

import backtest
import corpus
import public
from srgm_engine import FaultData, Prior
from srgm_engine.outlook.clock import in_test_time
from srgm_engine.outlook.history import History, read_history
from srgm_engine.outlook.paths import Draws, Paths, draws, log_normal
from srgm_engine.outlook.scenarios import SHORT_WINDOW

# The data say little about the other constants of Prior. They are set so that the forecast behaves, as the
# tests require: for one, more noise would make the intervals on the classic data sets hold too often,
# and more relapse would make the typical rate rise after today.
LEARNT = (
    *("evidence", "unsteadiness", "recency", "easing", "spread", "drop"),
    *("few_fading", "few_faults", "late_faults", "new_wave"),
)
GROUP_WEIGHTS = {
    "to the end": 2.0,
    "last window": 0.4,
    "next window": 0.3,
    "effort": 0.9,
    "backtest": 3.0,
    "steady": 2.0,
    "curve": 0.22,
    "wave": 0.075,
    "large": 0.45,
}
CHANCES = np.array([0.05, 0.25, 0.5, 0.8, 0.95])
CHANCE_WEIGHTS = np.array([2.5, 0.3, 3.0, 1.2, 2.5])
STEADY_ZERO_WEIGHT = 10.0  # a clean period is rare at a steady rate, so its chance needs the extra weight
EVENT_WEIGHT = 10.0
STRESS = 4  # an event's chance counts in proportion to this power of it, since a go rests on the high ones
# The columns of the answers: quantiles of ln(1 + faults), the chance of none, and the chances of the events.
QUANTILES, ZERO, EVENTS = slice(len(CHANCES)), len(CHANCES), slice(len(CHANCES) + 1, None)
SCENARIOS = 384
BATCH = 80  # lessons: so few stay in the processor's cache
NODES, NODE_WEIGHTS = np.polynomial.legendre.leggauss(3)  # in the root of time, as the rate bends early
ROUNDING = 0.1  # of the quantile loss's corner
NUDGE = 0.02  # of a constant's logarithm, for the derivatives


class Lesson(NamedTuple):
    group: str
    project: str
    past: FaultData
    after: float
    horizon: float
    actual: int
    true_zero: float | None = None  # the true chance of no faults, where that is the lesson
    limits: Sequence[int] = (0,) * len(corpus.SHARES)  # of the events, where they count


def public_lessons() -> Iterator[Lesson]:
    for case in corpus.cases():
        project, past = case.series.project, case.past
        yield Lesson("to the end", project, past, 0, case.horizon, case.actual)
        yield Lesson("last window", project, past, *case.last_window, limits=case.limits)
        soon = case.series.data.head(case.seen + max(case.seen // 12, 1))
        yield Lesson("next window", project, past, 0, soon.end - past.end, soon.faults - past.faults)
        if case.has_effort:
            testing = in_test_time(past, case.series.effort, ())
            planned = testing.clock.test_time(case.horizon)
            yield Lesson("effort", project, testing.data, 0, planned, case.actual)
    for other in backtest.reference_cases():
        yield Lesson("backtest", other.project, other.past, 0, other.horizon, other.actual)


def simulated_lessons() -> Iterator[Lesson]:
    random = np.random.default_rng(100)
    for group in ("steady", "curve", "steady", "curve", "wave") * 150:
        seen = int(random.choice([8, 12, 20, 30]))
        time, decay = (np.arange(3 * seen) + 0.5) / seen, random.uniform(1, 8)
        since = time - random.uniform(0.5, 0.95)
        second = random.uniform(0.3, 1.2) * (since > 0) * np.exp(-decay * np.abs(since))
        shapes = {
            "steady": [np.ones(3 * seen)],
            "curve": [np.exp(-decay * time), time * np.exp(-(decay + 1.5) * time), (1 + decay * time) ** -2],
            "wave": [np.exp(-decay * time) + second] * 2 + [time ** random.uniform(0.3, 1.2)],
        }[group]
        shape = shapes[random.integers(len(shapes))]
        found = random.poisson(shape / shape[:seen].sum() * 25 * 50 ** random.random())
        windows = [(0, 1), (0, seen // 2), (0, seen), (seen, seen // 2), (2 * seen, seen), (0, 1)]
        after, horizon = windows[random.integers(6 if group == "curve" else 3)]
        actual = found[seen + after :][:horizon].sum()
        yield Lesson(group, group, FaultData.from_counts(found[:seen]), after, horizon, actual)
    for seen in (8, 12, 20, 30) * 50:
        time, decay = (np.arange(3 * seen) + 0.5) / seen, random.uniform(0.3, 5)
        fall = np.exp(-decay * time ** random.uniform(0.7, 1.3))
        shape = [fall, fall, time * fall, (1 + decay * time) ** -2][random.integers(4)]
        found = random.poisson(shape / shape[:seen].sum() * 500 * 10 ** random.random())
        horizon = random.choice([1, seen // 2, seen, 2 * seen])
        yield Lesson(
            "large", "large", FaultData.from_counts(found[:seen]), 0, horizon, found[seen:][:horizon].sum()
        )
    for seen in (12, 12, 20, 30) * 15:
        yield Lesson("zero", "zero", FaultData.from_counts(random.poisson(5, seen)), 0, 1, 5, np.exp(-5))


class Course:
    """All the lessons, forecast at once. It stands in for `forecast` with fewer scenarios and a smooth count."""

    def __init__(self, lessons: list[Lesson]) -> None:
        self.lessons = lessons
        read = cache(read_history)
        self._history = History(*_columns([read(lesson.past) for lesson in lessons]))
        self._after, self._horizon = _columns(
            [([lesson.after / lesson.past.end], [lesson.horizon / lesson.past.end]) for lesson in lessons]
        )
        self._draws = Draws(*(column.astype(np.float32) for column in draws(SCENARIOS)))
        (self._limits,) = _columns([(lesson.limits,) for lesson in lessons])
        self._truth = np.array(
            [
                [np.log1p(lesson.actual)] * len(CHANCES)
                + [lesson.true_zero or lesson.actual == 0]
                + [lesson.actual <= limit for limit in lesson.limits]
                for lesson in lessons
            ]
        )

        # ln(1 + a Poisson count) against the log of its mean, averaged in each of 32 equally likely strata.
        counts = poisson.ppf((np.arange(256)[:, None] + 0.5) / 256, np.exp(np.linspace(-8, 12, 401)))
        self._table = np.log1p(counts).reshape(32, 8, -1).mean(axis=1).astype(np.float32).ravel()
        self._stratum = 401 * (self._draws.build * 16).astype(int)
        ranks = ndtri((np.arange(SCENARIOS)[:, None] + 0.5) / SCENARIOS)
        kernel = np.exp(-0.5 * ((ranks - ndtri(CHANCES)) / 0.12) ** 2)
        self._kernel = (kernel / kernel.sum(axis=0)).astype(np.float32)

    def answers(self, logs: np.ndarray) -> np.ndarray:
        """For each lesson, its quantiles and chances."""
        starts = range(0, len(self.lessons), BATCH)
        return np.vstack([self._answers(prior_of(logs), slice(start, start + BATCH)) for start in starts])

    def _answers(self, prior: Prior, rows: slice) -> np.ndarray:
        paths = Paths(History(*(column[rows] for column in self._history)), prior, self._draws)
        after, horizon = self._after[rows], self._horizon[rows]
        means = horizon * sum(
            weight * root * paths.rate(after + horizon * root**2)
            for root, weight in zip(((NODES + 1) / 2).tolist(), NODE_WEIGHTS.tolist())
        )
        averaging = np.maximum(horizon / SHORT_WINDOW, 1) ** 0.95  # about what the stretches give
        means *= log_normal(paths.noise / averaging, self._draws.bursts[0])
        part, cell = np.modf(np.clip((np.log(means + 1e-9) + 8) * 20, 0, 399.99))
        cell = cell.astype(int) + self._stratum
        counts = np.sort((1 - part) * self._table[cell] + part * self._table[cell + 1], axis=1)
        # The Poisson chance of at most each limit, by Wilson and Hilferty's cube root.
        shape = self._limits[rows, :, None] + 1
        events = ndtr(3 * np.sqrt(shape) * (1 - 1 / (9 * shape) - np.cbrt(means)[:, None] / np.cbrt(shape)))
        chances = np.column_stack([np.exp(-means).mean(axis=1), events.mean(axis=2)])
        return np.column_stack([counts @ self._kernel, 0.001 + 0.998 * chances]).astype(float)

    def derivatives(self, logs: np.ndarray) -> np.ndarray:
        here = self.answers(logs)
        return np.stack(
            [(self.answers(logs + step) - here) / NUDGE for step in NUDGE * np.eye(len(logs))], -1
        )

    def weights(self, left_out: Container[str] = ()) -> np.ndarray:
        """For each lesson and answer, without the projects left out. Within a group each project counts once."""
        weights = np.zeros_like(self._truth)
        for group in {lesson.group for lesson in self.lessons}:
            rows = [
                row
                for row, lesson in enumerate(self.lessons)
                if lesson.group == group and lesson.project not in left_out
            ]
            shares = corpus.weights([self.lessons[row].project for row in rows])
            if group == "zero":
                weights[rows, ZERO] = STEADY_ZERO_WEIGHT * shares
            else:
                weights[rows, : ZERO + 1] = GROUP_WEIGHTS[group] * np.outer(shares, [*CHANCE_WEIGHTS, 1])
            if group == "last window":
                weights[rows, EVENTS] = EVENT_WEIGHT * shares[:, None]
        return weights

    def loss(self, answers: np.ndarray, weights: np.ndarray) -> float:
        gaps = (self._truth - answers)[:, QUANTILES]
        none, was_none = answers[:, ZERO], self._truth[:, ZERO]
        chance, happened = answers[:, EVENTS], self._truth[:, EVENTS]
        if_not = -np.log1p(-chance) - sum(chance**power / power for power in range(1, STRESS + 1))
        losses = [
            np.hypot(gaps, ROUNDING) / 2 + (CHANCES - 0.5) * gaps,
            -was_none * np.log(none) - (1 - was_none) * np.log1p(-none),
            happened * (1 - chance**STRESS) / STRESS + (1 - happened) * if_not,
        ]
        return float((weights * np.column_stack(losses)).sum())

    def step(
        self, answers: np.ndarray, derivatives: np.ndarray, weights: np.ndarray, damping: float
    ) -> np.ndarray:
        """The best change in the constants were the answers linear in them, by reweighted least squares."""
        gaps, step = self._truth - answers, np.zeros(derivatives.shape[-1])
        flat, slopes, tilts = derivatives.reshape(-1, len(step)), np.empty_like(gaps), np.zeros_like(gaps)
        slopes[:, ZERO:] = 1 / (answers[:, ZERO:] * (1 - answers[:, ZERO:]))
        slopes[:, EVENTS] *= answers[:, EVENTS] ** STRESS
        tilts[:, QUANTILES] = CHANCES - 0.5
        for _ in range(15):
            slopes[:, QUANTILES] = 0.5 / np.hypot(gaps - derivatives @ step, ROUNDING)[:, QUANTILES]
            curvature = (flat.T * (weights * slopes).ravel()) @ flat + damping * np.eye(len(step))
            step = np.linalg.solve(curvature, flat.T @ (weights * (slopes * gaps + tilts)).ravel())
        return step

    def improve(self, logs: np.ndarray, derivatives: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """One Levenberg-Marquardt step. It returns `logs` itself when there is next to nothing to gain."""
        answers = self.answers(logs)
        for damping in (0.005, 0.05, 0.5):
            tried = logs + self.step(answers, derivatives, weights, damping)
            if self.loss(self.answers(tried), weights) < self.loss(answers, weights) - 1e-4:
                return tried
        return logs


def _columns(rows: list) -> list[np.ndarray]:
    return [np.array(column, np.float32) for column in zip(*rows)]


def in_use() -> np.ndarray:
    return np.log([getattr(Prior(), name) for name in LEARNT])


def prior_of(logs: np.ndarray) -> Prior:
    return Prior(**dict(zip(LEARNT, np.exp(logs).tolist())))


@cache
def course() -> Course:
    return Course([*public_lessons(), *simulated_lessons()])


def learn() -> Prior:
    """From all the projects, starting at the constants in use."""
    logs, before, weights = in_use(), None, course().weights()
    while logs is not before:
        before, logs = logs, course().improve(logs, course().derivatives(logs), weights)
    return prior_of(logs)


def learn_without(family_of: Callable[[str], str]) -> dict[str, Prior]:
    """For each public project, the constants learnt again without its family.

    All share the derivatives at the constants in use.
    """
    projects = {lesson.project for lesson in public_lessons()}
    derivatives, priors = course().derivatives(in_use()), {}
    for family in set(map(family_of, projects)):
        members = {project for project in projects if family_of(project) == family}
        logs, before, weights = in_use(), None, course().weights(left_out=members)
        while logs is not before:
            before, logs = logs, course().improve(logs, derivatives, weights)
        priors |= dict.fromkeys(members, prior_of(logs))
    return priors


if __name__ == "__main__":
    if not corpus.cases():
        sys.exit(f"The public data are not in {public.SHARED}. Set SRGM_SHARED to their folder.")
    learnt = learn()
    for name in LEARNT:
        print(f"{name}: float = {float(f'{getattr(learnt, name):.3g}')}  # in use: {getattr(Prior(), name)}")
