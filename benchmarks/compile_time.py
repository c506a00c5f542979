#!/usr/bin/env python3
"""Seconds to compile a typed model: 2D chromatography with a Langmuir isotherm, for more and more species."""

import argparse
import os
import subprocess
import tempfile
import time
from typing import List

from report import Report, add_output_option
from runner import PROGRAM, square


def chromatography(species: int) -> List[str]:
    names = [f"c{n}" for n in range(1, species + 1)]
    words = [
        "/dev/null",
        "model.name=custom",
        f"model.variables={' '.join(names)}",
        *square(16),
        "time.end=0.1",
    ]
    words.append("define.load=1 + " + " + ".join(f"{1 + n / 10}*c{n}" for n in range(1, species + 1)))
    for n, name in enumerate(names, 1):
        flux = f"{1 + n / 10}*{name}/load"
        words += [f"flux.x.{name}={flux}", f"flux.y.{name}={flux}/2", f"initial.{name}=0.01 + 0.1*(x < 0.5)"]
    return words


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--species", type=int, nargs="+", default=[2, 4, 8, 16, 32])
    add_output_option(parser)
    options = parser.parse_args()
    report = Report(options.output, "compile_time", "Seconds to check a case with an empty cache")
    for species in options.species:
        with tempfile.TemporaryDirectory() as cache:
            start = time.perf_counter()
            subprocess.run(
                [str(PROGRAM), "check", *chromatography(species)],
                check=True,
                stdout=subprocess.DEVNULL,
                env={**os.environ, "CENTRA_CACHE": cache},
            )
            report.add(species=species, seconds=time.perf_counter() - start)
    with report.plot() as (axes,):
        axes.plot(report.column("species"), report.column("seconds"), "o-")
        axes.set(xlabel="species", ylabel="seconds", ylim=(0, None))


if __name__ == "__main__":
    main()
