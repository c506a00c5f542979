#!/usr/bin/env python3
"""Refined runs with default settings beside uniform ones on their finest grid: time, memory and difference.

The difference is in the first field, from the uniform run. It is given over that of a uniform grid with half
as many cells along each axis. Times are those of the time loops, regridding included, on one core.
"""

import argparse
import json
import subprocess
from pathlib import Path
from typing import Any, Dict, List, Tuple

from report import Report, add_output_option
from runner import PROGRAM, baseline_output, results_of

DAM_BREAK = [
    "/dev/null",
    "model.name=shallow-water",
    "grid.xmax=10",
    "grid.ymax=10",
    "initial.h=(x - 4)^2 + (y - 4.5)^2 < 4 ? 2.5 : 0.5",
    "initial.u=0",
    "initial.v=0",
    "boundary.all=wall",
    "time.end=1.2",
]
# The case, its root cells, and its levels.
PROBLEMS: Dict[str, Tuple[List[str], Tuple[int, int], int]] = {
    "riemann2d-03": (["riemann2d-03"], (100, 100), 4),
    "riemann2d-12": (["riemann2d-12"], (100, 100), 4),
    "double-mach": (["double-mach"], (240, 60), 3),
    "dam-break": (DAM_BREAK, (100, 100), 3),
}


def difference(first: Path, second: Path) -> float:
    table = subprocess.run([str(PROGRAM), "diff", str(first), str(second)], capture_output=True, text=True)
    return float(table.stdout.splitlines()[1].split()[1])


def measure(case: List[str], cells: Tuple[int, int], levels: int) -> Dict[str, Any]:
    def on_level(level: int) -> List[str]:
        return [*case, f"grid.nx={cells[0] << level}", f"grid.ny={cells[1] << level}"]

    with (
        results_of(on_level(levels)) as fine,
        results_of([*on_level(0), f"refine.levels={levels}"]) as refined,
    ):
        uniform, own = (json.loads((folder / "summary.json").read_text()) for folder in (fine, refined))
        with results_of(on_level(levels - 1)) as half:
            return {
                "seconds": own["loop_seconds"],
                "time_ratio": own["loop_seconds"] / uniform["loop_seconds"],
                "memory_ratio": own["field_bytes"] / uniform["field_bytes"],
                "cell_ratio": own["cells"] / uniform["cells"],
                "difference_ratio": difference(refined, fine) / difference(half, fine),
            }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="TEXT", help="the problems with this in their name")
    parser.add_argument(
        "--baseline", metavar="PROGRAM", help="as for accuracy.py; its run is the unit of time"
    )
    add_output_option(parser)
    options = parser.parse_args()
    report = Report(options.output, "refinement", "Refined over uniform", [])
    for name, problem in PROBLEMS.items():
        if options.only in name:
            row = measure(*problem)
            if options.baseline:
                row["baselines"] = row["seconds"] / baseline_output(options.baseline, "knp", 400)[0]
            report.add(name=name, **row)
    with report.plot(panels=3) as panels:
        for panel, column in zip(panels, ["time_ratio", "memory_ratio", "difference_ratio"]):
            panel.barh(report.column("name")[::-1], report.column(column)[::-1])
            panel.set(xlabel=column.replace("_", " "))


if __name__ == "__main__":
    main()
