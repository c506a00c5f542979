#!/usr/bin/env python3
"""The rate of a portable build over that of a native one, or of a release, and whether they give the same
bits."""

import argparse
import json
from pathlib import Path
from statistics import median
from typing import Dict, List, Tuple

import h5py

from report import Report, add_output_option
from runner import PROGRAM, SCHEMES, results_of
from waves import MODELS, wave_case

UPDATES = {"mhd": 6e6, "navier-stokes": 4e6, "euler-poisson": 2e6, "burgers": 6e7, "advection": 4e7}
CASES: Dict[str, List[str]] = {
    **{model: wave_case(model, 400, UPDATES.get(model, 8e6)) for model in MODELS},
    **{f"euler, {scheme}": [*wave_case("euler", 400, 8e6), *SCHEMES[scheme]] for scheme in ("jt", "knp")},
    "euler, ldcu-5": [*wave_case("euler", 400, 2e6), *SCHEMES["ldcu-5"]],
    "euler, fourier-sv": [*wave_case("euler", 256, 1e6), *SCHEMES["fourier-sv"]],
    "euler, typed source": [*wave_case("euler", 400, 4e6), "source.energy=(rho - p)/10"],
    "riemann2d-03": ["riemann2d-03"],
    "sod": ["sod", "grid.nx=8000"],
    "flood": ["flood", "time.end=1200"],
}


def measure(case: List[str], program: Path) -> Tuple[float, bytes]:
    with results_of(case, program=program) as folder:
        with h5py.File(max(folder.glob("snapshot_*.h5"))) as file:
            bits = b"".join(file[name][:].tobytes() for name in file)
        return json.loads((folder / "summary.json").read_text())["cell_updates_per_second"], bits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("native", type=Path, help="the program of a build to compare with")
    parser.add_argument("--portable", type=Path, default=PROGRAM, metavar="PROGRAM")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES), metavar="NAME")
    parser.add_argument("--repeats", type=int, default=7)
    add_output_option(parser)
    options = parser.parse_args()
    report = Report(options.output, "portable", "A portable build's rate over a native one's")
    for name in options.cases:
        pairs = [
            [measure(CASES[name], program) for program in (options.portable, options.native)]
            for _ in range(options.repeats)
        ]
        ratio = median(portable[0] / native[0] for portable, native in pairs)
        report.add(case=name, ratio=ratio, same_bits=pairs[0][0][1] == pairs[0][1][1])
    with report.plot() as (axes,):
        axes.barh(report.column("case"), report.column("ratio"))
        axes.axvline(1, color="black")


if __name__ == "__main__":
    main()
