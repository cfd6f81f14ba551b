"""How the forecast does on projects that had no say in its constants.

    python benchmarks/forecast_accuracy.py [--strict | --in-use]

Each family of projects is forecast with constants learnt without it. With --strict, all the projects whose names
start with the same word are one family, such as all of Apache's. With --in-use the product's own constants serve
for all, which is quicker and flatters a little. Each project counts once, except in the backtest.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.stats import poisson

import backtest
import corpus
import forecast_constants
import public
from corpus import Case
from srgm_engine import Outlook, Prior, forecast

CHANCE_BANDS = ((0, 0.2), (0.2, 0.5), (0.5, 0.8), (0.8, 0.9), (0.9, 1), (0.8, 1))


def judge(cases: Sequence[Case], predict: Callable[[Case], Sequence[float]]) -> corpus.Figures:
    weights = corpus.weights([case.series.project for case in cases])
    return corpus.judge([case.actual for case in cases], [predict(case) for case in cases], weights)


def baseline(case: Case) -> list[float]:
    mean = case.recent_rate * case.horizon
    return [poisson.ppf(0.05, mean), mean, poisson.ppf(0.95, mean)]


def events(case: Case, outlook: Outlook) -> list[tuple[float, bool]]:
    """The chance of each event, and whether it came true."""
    after, length, actual = case.last_window
    return [(outlook.chance_at_most(limit, length, after), actual <= limit) for limit in case.limits]


def print_corpus(priors: Mapping[str, Prior]) -> None:
    def predict(case: Case, **known: object) -> Sequence[float]:
        return forecast(case.past, priors[case.series.project], **known).faults(case.horizon)

    cases, plain, chances = corpus.cases(), {}, []
    for case in cases:
        outlook = forecast(case.past, priors[case.series.project])
        plain[id(case)] = outlook.faults(case.horizon)
        chances += events(case, outlook)

    def alone(case: Case) -> Sequence[float]:
        return plain[id(case)]

    campaigns = [case for case in cases if case.series.kind == "campaign"]
    sequels, planned = [case for case in cases if case.earlier], [case for case in cases if case.has_effort]
    print(corpus.HEADER)
    for name, chosen, method in (
        ("All: the last quarter's rate goes on", cases, baseline),
        ("All: the forecast", cases, alone),
        ("Campaigns: the last quarter's rate goes on", campaigns, baseline),
        ("Campaigns: the forecast", campaigns, alone),
        ("With earlier releases: not told of them", sequels, alone),
        ("With earlier releases: told", sequels, lambda case: predict(case, earlier=case.earlier)),
        ("With effort: not told of it", planned, alone),
        (
            "With effort: told, past and planned",
            planned,
            lambda case: predict(case, effort=case.series.effort),
        ),
    ):
        print(judge(chosen, method).row(name), flush=True)

    said, happened = np.array(chances).T
    weights = np.repeat(corpus.weights([case.series.project for case in cases]), len(corpus.SHARES))
    print(f"\n{'Chances':14}{'events':>7}{'said':>8}{'came true':>11}   the same, each event counting once")
    for low, high in CHANCE_BANDS:
        band = (low <= said) & (said <= high)
        means = [
            np.average(column[band], weights=w) for w in (weights[band], None) for column in (said, happened)
        ]
        print(f"{f'{low:.0%} to {high:.0%}':14}{band.sum():7}" + "".join(f"{mean:9.1%}" for mean in means))


def print_backtest(priors: Mapping[str, Prior]) -> None:
    cases = backtest.reference_cases()
    start = time.process_time()
    ranges = [forecast(case.past, priors[case.project]).faults(case.horizon) for case in cases]
    seconds = (time.process_time() - start) / len(cases)
    print("\n" + corpus.judge([case.actual for case in cases], ranges).row("The backtest"))
    print(f"{1000 * seconds:.0f} ms of CPU time for a forecast and its interval")


def main() -> None:
    if not corpus.cases():
        sys.exit(f"The public data are not in {public.SHARED}. Set SRGM_SHARED to their folder.")
    priors: dict[str, Prior] = defaultdict(Prior)
    if "--in-use" not in sys.argv:
        priors = forecast_constants.learn_without(corpus.stem if "--strict" in sys.argv else corpus.family)
    print_corpus(priors)
    print_backtest(priors)


if __name__ == "__main__":
    main()
