#!/usr/bin/env python3
"""Implicit against explicit diffusion: Burgers' equation with viscosity 1 on the unit square."""

import argparse

from report import Report, add_output_option
from runner import square, summary_of

CASE = [
    "/dev/null",
    "model.name=burgers",
    "model.viscosity=1",
    "boundary.all=periodic",
    "initial.u=sin(2*pi*x)*sin(2*pi*y)",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", nargs="+", type=int, default=[100, 101, 200, 399, 400, 799, 800])
    parser.add_argument("--end", type=float, default=0.005)
    add_output_option(parser)
    options = parser.parse_args()
    report = Report(options.output, "implicit", f"Viscous Burgers to t = {options.end}, on one core")
    for cells in options.cells:
        implicit, explicit = (
            summary_of([*CASE, *square(cells), f"time.end={options.end}", f"diffusion.method={method}"])
            for method in ("implicit", "explicit")
        )
        report.add(
            cells=cells,
            iterations_per_solve=implicit["linear_iterations"] / implicit["linear_solves"],
            steps=implicit["steps"],
            matrices=implicit["matrices"],
            seconds=implicit["loop_seconds"],
            explicit_steps=explicit["steps"],
            explicit_seconds=explicit["loop_seconds"],
            speed_up=explicit["loop_seconds"] / implicit["loop_seconds"],
        )
    with report.plot(2) as panels:
        for axes, name in zip(panels, ("iterations_per_solve", "speed_up")):
            axes.plot(report.column("cells"), report.column(name), "o-")
            axes.set(xlabel="cells along each axis", ylabel=name.replace("_", " "), ylim=(0, None))


if __name__ == "__main__":
    main()
