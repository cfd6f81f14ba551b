"""Each value of the `by` column analysed on its own, on all the cores."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from srgm_addin import startup
from srgm_addin.analysis.decision.wording import short_decision
from srgm_addin.analysis.headline import Answers
from srgm_addin.analysis.models import supported
from srgm_addin.analysis.progress import Stage
from srgm_addin.analysis.study import Analysis
from srgm_addin.analysis.verdict import State, verdict
from srgm_addin.reading.result import Reading

# Fitting the single models takes about five times as long as a group's other answers.
MOST_WITH_MODELS = 10
WORTH_A_POOL, WORTH_A_POOL_WITH_MODELS = 50, 8  # fewer groups are done before new processes have started


@dataclass(frozen=True)
class Group:
    name: str
    faults: int
    end: float
    state: State
    answers: Answers
    model: str
    remaining: float
    open: int | None
    decision: str


def shows_models(analysis: Analysis) -> bool:
    """Whether the report gives each group's leading model. No verdict depends on it."""
    return len(analysis.reading.groups) <= MOST_WITH_MODELS or bool(analysis.settings.models)


@lru_cache(maxsize=1)  # the JSON, the report and the terminal each ask
def analyse_groups(analysis: Analysis, with_models: bool) -> list[Group]:
    """The groups with the most faults to come first."""
    readings = [_reading_of(analysis, name) for name in analysis.reading.groups]
    progress, groups = analysis.progress.during(Stage.GROUPS), []
    for group in _each(readings, with_models):
        groups.append(group)
        progress(f"Analysed {len(groups)} of {len(readings)} groups", len(groups) / len(readings))
    return sorted(groups, key=_urgency, reverse=True)


def _reading_of(analysis: Analysis, name: str) -> Reading:
    """One group's data, to be asked the questions that the whole is asked."""
    reading, goals = analysis.reading, analysis.goals
    settings = replace(
        reading.settings, mission=goals.mission, horizon=goals.horizon, budget=None, faults_to_find=None
    )
    closures = reading.closures.groups.get(name) if reading.closures else None
    group = Reading(reading.groups[name], settings, reading.axis, reading.layout, name, closures=closures)
    group = replace(group, doubts=tuple(doubt for doubt in reading.doubts if name not in doubt.spared))
    if reading.data.kind == "runs":  # each group numbers its own runs, so the whole's times do not fit it
        return group
    background = replace(reading.background, earlier={}, logged={})  # those are of the whole product
    return replace(group, background=background, ship_time=reading.ship_time)


def _urgency(group: Group) -> tuple[float, int]:
    median = group.answers.faults.median
    return -1 if math.isnan(median) else median, group.faults


def _each(readings: list[Reading], with_models: bool) -> Iterator[Group]:
    analyse = partial(_analyse, with_models=with_models)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if len(readings) < (WORTH_A_POOL_WITH_MODELS if with_models else WORTH_A_POOL) or cores == 1:
        yield from map(analyse, readings)
        return
    import multiprocessing  # slow to load, and seldom needed
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        min(cores, len(readings), 60),
        multiprocessing.get_context("spawn"),
        initializer=startup.start_worker,
    )
    try:
        yield from pool.map(analyse, readings)
    finally:
        pool.shutdown(cancel_futures=True)


def _analyse(reading: Reading, with_models: bool) -> Group:
    analysis = Analysis(reading)
    leader = analysis.models.ranking.leader if with_models and analysis.headline.predictor else None
    model, remaining = (
        (leader.model, supported(leader.remaining_faults, reading.data.faults)) if leader else ("", math.nan)
    )
    data, state = reading.data, verdict(analysis).state
    still_open = analysis.backlog.open if analysis.backlog else None
    answers, decision = analysis.headline.answers, short_decision(analysis.decision)
    return Group(
        reading.source, data.faults, data.end, state, answers, model, remaining, still_open, decision
    )
