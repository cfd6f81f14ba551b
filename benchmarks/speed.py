"""CPU time: the 11 SRATS models in srgm and in pysrat on every public data set, in one process;
then srgm's selections on `tohma`, and its default selection on long simulated data.

python benchmarks/speed.py [SET ...]      (needs the `benchmarks` extra)

"Short" is how far below the best-known log-likelihood the worst of the 11 fits stops.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
import time
import tracemalloc
import warnings

import numpy as np
from pysrat.data import NHPPData
from pysrat.nhpp import models as peer

import public
import srgm_engine as srgm

REPEATS = 3
PEERS = {
    "exp": peer.ExponentialNHPP,
    "gamma": peer.GammaNHPP,
    "pareto": peer.Pareto2NHPP,
    "tnorm": peer.TruncatedNormalNHPP,
    "lnorm": peer.LogNormalNHPP,
    "tlogis": peer.TruncatedLogisticNHPP,
    "llogis": peer.LogLogisticNHPP,
    "txvmax": peer.TruncatedExtremeValueMaxNHPP,
    "lxvmax": peer.LogExtremeValueMaxNHPP,
    "txvmin": peer.TruncatedExtremeValueMinNHPP,
    "lxvmin": peer.LogExtremeValueMinNHPP,
}


def ours(data, models="srats"):
    srgm.clear_cache()
    fresh = srgm.FaultData(data.times, data.inside, data.at_end)
    return {fit.model: fit.log_likelihood for fit in srgm.compare(fresh, models)}


def theirs(data):
    rows = NHPPData.from_intervals(intervals=data.lengths, counts=data.inside, on_boundary=data.at_end)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {name: model().fit(rows).llf_ for name, model in PEERS.items()}


def timed(fit_all, *arguments):
    start = time.process_time()
    scores = fit_all(*arguments)
    return time.process_time() - start, scores


def least_times(data):
    """The times and scores of srgm and pysrat. They run by turns, and the least time of each counts."""
    rounds = [[timed(fit_all, data) for fit_all in (ours, theirs)] for _ in range(REPEATS)]
    return zip(*(min(runs, key=lambda run: run[0]) for runs in zip(*rounds)))


def beside_pysrat(names):
    known = {(row["data"], row["model"]): float(row["log_likelihood"]) for row in public.reference("optima")}
    for fit_all in (ours, theirs):  # the first call of each loads what it needs
        fit_all(srgm.FaultData.from_counts([12, 9, 6, 4, 2]))
    print(f"{'set':18}{'srgm ms':>9}{'pysrat ms':>11}{'ratio':>8}{'srgm short':>12}{'pysrat short':>14}")
    totals, ratios, misses = np.zeros(2), [], np.zeros(2, dtype=int)
    for name in names:
        times, scores = least_times(public.data(name))
        shorts = np.array([[known[name, model] - score[model] for model in PEERS] for score in scores])
        shorts = np.nan_to_num(shorts, nan=np.inf).clip(0)
        totals += times
        ratios.append(times[1] / times[0])
        misses += (shorts > 0.1).sum(axis=1)
        print(
            f"{name:18}{1000 * times[0]:9.1f}{1000 * times[1]:11.0f}{ratios[-1]:8.0f}"
            f"{shorts[0].max():12.3f}{shorts[1].max():14.3f}"
        )
    print(f"{'total':18}{1000 * totals[0]:9.1f}{1000 * totals[1]:11.0f}{totals[1] / totals[0]:8.0f}")
    print(
        f"Least ratio {min(ratios):.1f}. Of {11 * len(ratios)} fits, more than 0.1 short: "
        f"srgm {misses[0]}, pysrat {misses[1]}."
    )


def selections():
    print(f"\n{'on tohma':18}{'models':>9}{'ms':>11}   (the median of 5)")
    for models in ("srats", "default", "all"):
        seconds = np.median([timed(ours, public.data("tohma"), models)[0] for _ in range(5)])
        print(f"{models:18}{len(srgm.select(models)):9}{1000 * seconds:11.0f}")


def failure_times(size):
    """The first three quarters of a gamma sample."""
    return srgm.FaultData.from_times(np.sort(np.random.default_rng(0).gamma(1.3, 100, size * 4 // 3))[:size])


def periods(size):
    return srgm.FaultData.from_counts(
        np.random.default_rng(0).poisson(30 * np.exp(-2.5 * np.arange(size) / size))
    )


def long_data():
    print(f"\n{'default selection':18}{'rows':>9}{'seconds':>11}{'peak MB':>9}")
    for simulate, sizes in ((failure_times, (1000, 10_000, 100_000)), (periods, (100, 1000, 10_000))):
        for data in map(simulate, sizes):
            seconds, _ = timed(ours, data, "default")
            tracemalloc.start()  # it slows the fits, so they are run again
            ours(data, "default")
            _, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
            print(f"{data.kind:18}{len(data):9}{seconds:11.2f}{peak / 1e6:9.0f}")


if __name__ == "__main__":
    beside_pysrat(sys.argv[1:] or public.names("counts", "times"))
    selections()
    long_data()
