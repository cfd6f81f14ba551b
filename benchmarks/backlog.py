"""How well open faults are forecast on the corpus, and the choice of that forecast's constants.

    python benchmarks/backlog.py

Each case forecasts the faults open at its series' end. The headline row scores the projects of each name stem with the
constants that are best on the other projects.
"""

import itertools
from dataclasses import replace

import numpy as np

import corpus
from srgm_engine import backlog, forecast
from srgm_engine.open_faults import ClosingPrior

GRID = [
    replace(ClosingPrior(), ageing=ageing, drift=drift, spread=spread)
    for ageing, drift, spread in itertools.product((0.5, 1.0, 2.0), (0.0, 0.1, 0.2), (0.35, 0.5, 0.65))
]
LIKELY = 0.8


def cases() -> list[corpus.Case]:
    """Those with closures, and never more faults closed than found."""
    return [
        case
        for case in corpus.cases()
        if case.series.closed is not None and (open_faults(case.series) >= 0).all()
    ]


def open_faults(series: corpus.Series) -> np.ndarray:
    return np.cumsum(series.data.counts - series.closed)


def burn_down(case: corpus.Case) -> float:
    """The last quarter's faults found less faults closed goes on."""
    history, times = np.append(0, open_faults(case.series)), np.append(0, case.series.data.times)
    start = case.seen - max(case.seen // 4, 1)
    slope = (history[case.seen] - history[start]) / (times[case.seen] - times[start])
    return max(history[case.seen] + slope * case.horizon, 0)


def forecasts(case: corpus.Case) -> tuple[list, list]:
    """The range under each prior of the grid and then the recommended one, and the last one's chances.

    A chance is that of no more open faults than a half, once and twice today's. It comes with what happened.
    """
    outlook, closed = forecast(case.past), case.series.closed[: case.seen]
    # Of the grid's constants, only the ageing changes what is learnt from the past.
    learnt = {
        ageing: backlog(case.past, closed, outlook=outlook, prior=ClosingPrior(ageing=ageing))
        for ageing in {prior.ageing for prior in [*GRID, ClosingPrior()]}
    }
    piles = [replace(learnt[prior.ageing], _prior=prior) for prior in [*GRID, ClosingPrior()]]
    limits = [share * piles[-1].open_now for share in (0.5, 1, 2)]
    actual = open_faults(case.series)[-1]
    chances = [(piles[-1].chance_at_most(most, case.horizon), actual <= most) for most in limits]
    return [pile.open_after(case.horizon) for pile in piles], chances


def best(actual: np.ndarray, ranges: np.ndarray, weights: np.ndarray) -> int:
    """By the weighted interval score: half the error, and the interval's score times half its 10% of misses."""
    figures = [corpus.judge(actual, ranges[:, place], weights) for place in range(len(GRID))]
    return int(np.argmin([0.5 * each.error + 0.05 * each.score for each in figures]))


def main() -> None:
    chosen = cases()
    if not chosen:
        raise SystemExit("The corpus is not there: see public.py.")
    weights = corpus.weights([case.series.project for case in chosen])
    actual = np.array([open_faults(case.series)[-1] for case in chosen])
    families = np.array([corpus.stem(case.series.project) for case in chosen])
    ranges, chances = map(np.array, zip(*map(forecasts, chosen)))

    left_out = np.zeros((len(chosen), 3))
    for family in np.unique(families):
        out = families == family
        left_out[out] = ranges[out, best(actual[~out], ranges[~out], weights[~out])]

    print(corpus.HEADER)
    for name, guesses in (
        ("The burn-down line goes on", list(map(burn_down, chosen))),
        ("The backlog stays as it is", [open_faults(case.series)[case.seen - 1] for case in chosen]),
    ):
        print(
            f"{name:52}{len(chosen):6}{corpus.judge(actual, np.transpose([guesses] * 3), weights).error:8.3f}"
        )
    print(corpus.judge(actual, left_out, weights).row("srgm, each family left out"))
    for kind in ("campaign", "release", "rolling"):
        rows = np.array([case.series.kind == kind for case in chosen])
        print(corpus.judge(actual[rows], left_out[rows], weights[rows]).row(f"    {kind}"))
    print(corpus.judge(actual, ranges[:, -1], weights).row("srgm, with the constants in use"))
    print(f"\nIn use:      {ClosingPrior()}\nBest on all: {GRID[best(actual, ranges, weights)]}")

    said, happened, weight = chances[..., 0].ravel(), chances[..., 1].ravel(), np.repeat(weights, 3)
    sure = said >= LIKELY
    mean, share = (np.average(values[sure], weights=weight[sure]) for values in (said, happened))
    print(
        f"\nThe {sure.sum()} chances of {LIKELY:.0%} or more average {mean:.1%}, and {share:.1%} came true."
    )


if __name__ == "__main__":
    main()
