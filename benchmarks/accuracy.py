#!/usr/bin/env python3
"""Error against time on Riemann problem 3, on one core, beside other codes.

The error is the mean difference in density from a fine solution, after conservative averaging onto
400 x 400 cells. Every time is that of the whole process, start-up and output included.
"""

import argparse
import shlex
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median
from typing import Callable, Dict, Tuple

import h5py
import numpy as np

from report import Report, add_output_option
from runner import ROOT, SCHEMES, baseline_output, results_of, square

REFERENCE = np.load(ROOT / "tests" / "data" / "riemann2d-03-density.npz")["density_times_32768"] / 32768
Solver = Callable[[], Tuple[float, np.ndarray]]  # seconds and density


def error_of(density: np.ndarray) -> float:
    own, target = np.linspace(0, 1, len(density) + 1), np.linspace(0, 1, len(REFERENCE) + 1)
    overlap = np.minimum(target[1:, None], own[None, 1:]) - np.maximum(target[:-1, None], own[None, :-1])
    weights = len(REFERENCE) * overlap.clip(0)
    return float(np.abs(weights @ density @ weights.T - REFERENCE).mean())


def solve_with_centra(*arguments: str) -> Tuple[float, np.ndarray]:
    start = time.perf_counter()
    with results_of(arguments) as folder:
        seconds = time.perf_counter() - start
        with h5py.File(folder / "snapshot_0001.h5") as file:
            return seconds, file["rho"][:]


def solve_with_peer(command: str) -> Tuple[float, np.ndarray]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(shlex.split(command), cwd=folder, check=True, stdout=subprocess.DEVNULL)
        seconds, density = time.perf_counter() - start, np.fromfile(Path(folder, "density.bin"))
    return seconds, density.reshape(round(len(density) ** 0.5), -1)


def solvers(options: argparse.Namespace) -> Dict[Tuple[str, str], Solver]:
    """By the curve that they belong to, and their name."""
    found: Dict[Tuple[str, str], Solver] = {}
    for name, command in (peer.split("=", 1) for peer in options.peer):
        found[name, name] = partial(solve_with_peer, command)
    if options.clawpack:
        for method in ("split", "unsplit"):
            command = shlex.join([options.clawpack, str(ROOT / "benchmarks" / "clawpack_peer.py"), method])
            found[f"Clawpack {method}", f"Clawpack {method}"] = partial(solve_with_peer, command)
    for scheme in options.schemes:
        for cells in options.cells:
            found[scheme, f"{scheme} {cells}"] = partial(
                solve_with_centra, "riemann2d-03", *square(cells), *SCHEMES[scheme]
            )
    return found


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--schemes",
        nargs="*",
        choices=SCHEMES,
        default=["default", "jt", "knp", "ldcu-hancock", "ldcu-split"],
    )
    parser.add_argument("--cells", nargs="+", type=int, default=[200, 280, 400, 480])
    parser.add_argument("--clawpack", metavar="PYTHON", help="a Python that has 'pip install clawpack'")
    parser.add_argument(
        "--peer",
        action="append",
        default=[],
        metavar="NAME=COMMAND",
        help="a command that leaves density.bin in its working folder: raw doubles, row by row",
    )
    parser.add_argument(
        "--baseline", metavar="PROGRAM", help="see ratios.py; its knp run becomes a unit of time"
    )
    parser.add_argument("--repeats", type=int, default=3)
    add_output_option(parser)
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    report = Report(options.output, "accuracy", "Error against time on Riemann problem 3")
    entries = solvers(options)
    units, rounds = [], []
    for _ in range(options.repeats):  # all take turns, so that a machine whose speed drifts favours none
        units.append(baseline_output(options.baseline, "knp", 400)[0] if options.baseline else np.nan)
        rounds.append({key: solve() for key, solve in entries.items()})
    for key in entries:
        seconds = [results[key][0] for results in rounds]
        report.add(
            curve=key[0],
            name=key[1],
            error=error_of(rounds[0][key][1]),
            seconds=median(seconds),
            times_baseline=median(own / unit for own, unit in zip(seconds, units)),
        )
    with report.plot() as (axes,):
        for curve in dict.fromkeys(report.column("curve")):
            axes.loglog(
                report.column("seconds", curve=curve),
                report.column("error", curve=curve),
                "o-" if curve in SCHEMES else "*",
                markersize=5 if curve in SCHEMES else 12,
                label=curve,
            )
        axes.set(xlabel="seconds", ylabel="mean error in density")
        axes.legend(fontsize=7)


if __name__ == "__main__":
    main()
