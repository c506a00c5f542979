#!/usr/bin/env python3
"""The time and memory to load a terrain, and what 100 gauges cost. Needs xarray, with h5netcdf and SciPy."""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any, Dict, List, Tuple

import numpy as np
import xarray

from report import Report, add_output_option
from runner import PROGRAM, square, summary_of
from waves import wave_case

FORMS: Dict[str, Dict[str, Any]] = {
    "netCDF-4": {"engine": "h5netcdf"},
    "compressed": {"engine": "h5netcdf", "encoding": {"z": {"zlib": True}}},
    "classic": {"engine": "scipy"},
}
LAKE = [
    "/dev/null",
    "model.name=shallow-water",
    "initial.b=land(x, y)",
    "initial.h=max(0, -b)",
    "initial.u=0",
    "initial.v=0",
    "time.end=0",
    *square(400),
]
PEAK_MEMORY = (
    "import os, sys; child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ); "
    "_, status, usage = os.wait4(child, 0); print(f'peak:{usage.ru_maxrss} '); sys.exit(status != 0)"
)


def write_terrain(path: Path, size: int, form: str) -> None:
    x = np.linspace(0, 1, size)
    height = np.sin(31 * x) * np.cos(17 * x)[:, None] + np.random.default_rng(0).normal(0, 0.01, (size, size))
    xarray.Dataset({"z": (("y", "x"), height)}, {"x": x, "y": x[::-1]}).to_netcdf(path, **FORMS[form])


def load(path: Path, ranks: int) -> Tuple[float, float]:
    """Seconds for all of `centra check`, and the megabytes of the rank that needs most."""
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    command = [
        *launcher,
        sys.executable,
        "-c",
        PEAK_MEMORY,
        str(PROGRAM),
        "check",
        *LAKE,
        f"data.land={path}",
    ]
    start = time.perf_counter()
    printed = subprocess.check_output(command, text=True)
    return time.perf_counter() - start, max(map(int, re.findall(r"peak:(\d+)", printed))) / 1e3


def share_of_gauges(case: List[str], repeats: int) -> Tuple[float, float]:
    """By how much they lengthen a run: as its own clocks say, and as whole runs in turns do."""
    places = np.random.default_rng(0).uniform(0, 1, (100, 2))
    gauges = [f"gauges.g{number}={x}, {y}" for number, (x, y) in enumerate(places)]
    clocked, whole = [], []
    for _ in range(repeats):
        runs = [summary_of(case), summary_of(case + gauges)]
        outputs = [run["phase_seconds"]["output"] / run["loop_seconds"] for run in runs]
        clocked.append((outputs[1] - outputs[0]) / (1 + outputs[0]))
        whole.append(
            runs[1]["loop_seconds"] * (1 + outputs[1]) / (runs[0]["loop_seconds"] * (1 + outputs[0])) - 1
        )
    return median(clocked), median(whole)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 2000, 4000])
    parser.add_argument("--repeats", type=int, default=5)
    add_output_option(parser)
    options = parser.parse_args()
    report = Report(options.output, "terrain", "Loading a terrain of doubles under 400 x 400 cells")
    with tempfile.TemporaryDirectory(dir=".") as folder:
        for form in FORMS:
            for size in options.sizes:
                write_terrain(Path(folder, "land.nc"), size, form)
                for ranks in (1, 4):
                    seconds, megabytes = load(Path(folder, "land.nc"), ranks)
                    report.add(form=form, size=size, ranks=ranks, seconds=seconds, megabytes=megabytes)
    with report.plot(2) as panels:
        for panel, column in zip(panels, ("seconds", "megabytes")):
            for form in FORMS:
                panel.plot(
                    np.square(options.sizes), report.column(column, form=form, ranks=1), "o-", label=form
                )
            panel.set(xlabel="values", ylabel=column)
            panel.legend()
    report = Report(options.output, "gauges", "What 100 gauges add to the time of a run")
    for name, case in {"riemann2d-03": ["riemann2d-03"], "waves": wave_case("euler", 400, 3e7)}.items():
        clocked, whole = share_of_gauges(case, options.repeats)
        report.add(case=name, by_clock=clocked, by_whole_runs=whole)


if __name__ == "__main__":
    main()
