"""What a user waits for: a cold start, long data, and many groups. Each is a fresh `srgm` process.

python benchmarks/scale.py [start] [times] [periods] [groups] [--against PYTHON]

A cold report is compared with loading its three libraries. With --against, the other cases are compared
with the srgm of another Python, such as that of a release. The ratios are of processor time.
"""

import argparse
import compileall
import datetime as dt
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import srgm_addin
import srgm_engine
from process import run
from public import SHARED

COMPONENTS = 100


def table(path: Path, header: str, rows: Iterable[Iterable[object]]) -> Path:
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), encoding="utf-8")
    return path


LIBRARIES = ("-c", "import numpy, scipy.special, xlsxwriter")


def show(
    label: str, *arguments: str | Path, python: str | None, floor: bool = False, repeats: int = 1
) -> None:
    """The two are run by turns, and the least time of each counts, since the machine may be busy."""
    command = ("-m", "srgm_addin", *arguments)
    ours, others = [], []
    for _ in range(repeats):
        ours.append(run(*command))
        if floor or python:
            others.append((run(*LIBRARIES) if floor else run(*command, python=python))[2])
    _, clock, processor, memory = min(ours, key=lambda measured: measured[2])
    compared = f"{min(others):10.2f} {processor / min(others):6.2f}" if others else ""
    print(f"{label:28} {clock:8.2f} {processor:12.2f} {memory:8.0f} {compared}", flush=True)


def failure_times(count: int) -> np.ndarray:
    """An S-shaped history, of which about nine tenths have been seen."""
    times = np.random.default_rng(1).gamma(2, 250, 2 * count)
    return np.sort(times[times < 1000][:count])


def start(folder: Path, python: str | None) -> None:
    show("srgm --help", "--help", python=python, repeats=5)
    tohma, output = SHARED / "data" / "counts" / "tohma.csv", ("-o", folder / "r.xlsx")
    show("demo, against libraries", "demo", *output, python=None, floor=True, repeats=15)
    show("tohma, against libraries", "analyze", tohma, *output, python=None, floor=True, repeats=15)
    show("tohma", "analyze", tohma, *output, python=python, repeats=3)


def times(folder: Path, python: str | None) -> None:
    for count in (1000, 10_000, 100_000):
        path = table(folder / "times.csv", "Failure time", failure_times(count)[:, None].tolist())
        show(f"{count:,} failure times", "analyze", path, python=python)


def periods(folder: Path, python: str | None) -> None:
    for count in (100, 1000, 10_000):
        counts = np.histogram(failure_times(5 * count), count, (0, 1000))[0]
        path = table(folder / "counts.csv", "Day,Faults", enumerate(counts, 1))
        show(f"{count:,} periods", "analyze", path, python=python)


def groups(folder: Path, python: str | None) -> None:
    days = failure_times(60 * COMPONENTS) / 5
    parts = np.random.default_rng(2).integers(COMPONENTS, size=len(days))
    rows = [(dt.date(2025, 1, 6) + dt.timedelta(day), f"Part {part}") for day, part in zip(days, parts)]
    path = table(folder / "log.csv", "Created,Component", rows)
    show(f"--by, {COMPONENTS} components", "analyze", path, "--by", "Component", python=python)
    show("the same with --json", "analyze", path, "--by", "Component", "--json", python=python)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start, times, periods, groups)}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--against", metavar="PYTHON")
    options = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as srgm does, so that the libraries alone match
    print(f"{'':28} {'clock s':>8} {'processor s':>12} {'peak MB':>8} {'other s':>10} {'ratio':>6}")
    for package in (srgm_addin, srgm_engine):  # pip has compiled the others, but not an editable install
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as name:
        for part in options.parts or parts:
            parts[part](Path(name), options.against)
