#!/usr/bin/env python3
"""The time and the memory of many small simulations in one process, and how often they compile."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Dict, Tuple

import numpy as np

from report import Report, add_output_option
from runner import PROGRAM

CASES: Dict[str, Tuple[str, Callable[[float], Dict[str, Any]]]] = {
    "built in": ("sod", lambda share: {"model.gamma": 1.2 + share}),
    "from an array": ("sod", lambda share: {"initial.rho": np.linspace(1, 2 + share, 100)}),
    "typed scalar": ("traffic", lambda share: {"define.v": 0.5 + share, "flux.x.rho": "v*rho*(1 - rho)"}),
    "typed system": ("two-layer-rest", lambda share: {"define.g": 1 + share, "time.end": 0.1}),
    "implicit": ("viscous-burgers", lambda share: {"time.end": 0.05 + share / 100}),
}


def resident_kilobytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") // 1024


def measure(name: str, count: int) -> Dict[str, float]:
    """On 100 cells: made, advanced to the end and read. The first 20 count only for compiling."""
    import centra

    case, overrides = CASES[name]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CENTRA_CACHE"] = cache
        for number in range(-20, count):
            if number == 0:
                start, memory = time.perf_counter(), resident_kilobytes()
            simulation = centra.Simulation(case, {"grid.nx": 100, **overrides(abs(number) / count)})
            simulation.advance()
            dict(simulation)
        return {
            "milliseconds": 1e3 * (time.perf_counter() - start) / count,
            "kilobytes_grown": resident_kilobytes() - memory,
            "compiled": len(os.listdir(cache)),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000)
    add_output_option(parser)
    options = parser.parse_args()
    sys.path.insert(0, str(PROGRAM.parent / "python"))
    report = Report(options.output, "simulations", "Milliseconds for each of many small simulations")
    for name in CASES:
        report.add(case=name, **measure(name, options.count))
    with report.plot() as (axes,):
        axes.barh(report.column("case"), report.column("milliseconds"))


if __name__ == "__main__":
    main()
