#!/usr/bin/env python3
"""Ratios of cell updates per second on one core, and the time to compile a typed model.

The two sides of a ratio take turns, and the median is reported, so that a machine whose speed drifts
favours neither.
"""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Callable, Dict, List, Tuple

from report import Report, add_output_option
from runner import PROGRAM, SCHEMES, baseline_output, summary_of
from waves import wave_case

Rate = Callable[[], float]
Pairs = Dict[str, Tuple[Rate, Rate]]

MAIN = {"jt": "jt", "knp": "knp", "hancock": "knp-hancock"}  # by the baseline's names
SPEEDS = [
    "define.c=sqrt(gamma*p/rho)",
    "speeds.x.slowest=u - c",
    "speeds.x.fastest=u + c",
    "speeds.y.slowest=v - c",
    "speeds.y.fastest=v + c",
]

PRIMITIVE = [
    "primitive.u=mx/rho",
    "primitive.v=my/rho",
    "primitive.p=(gamma - 1)*(E - (mx*u + my*v)/2)",
    "conserved.mx=rho*u",
    "conserved.my=rho*v",
    "conserved.E=p/(gamma - 1) + rho*(u^2 + v^2)/2",
]

# Riemann problem 3 with a tilt too slight to matter, so that no cell is skipped.
UNSKIPPED = ["initial.rho=(east && north ? 1.5 : east || north ? 0.5323 : 0.138)*(1 + 1e-9*x*y)"]
SOURCES = ["source.momentum_x=rho*v/2", "source.momentum_y=-rho*u/2", "source.energy=(rho - p)/10"]
SWIRL = ["sin(pi*x)^2*sin(2*pi*y)", "-sin(pi*y)^2*sin(2*pi*x)"]


def carried(velocity: List[str]) -> List[str]:
    """A typed scalar in a given flow."""
    fluxes = [f"flux.{axis}.u=({speed})*u" for axis, speed in zip("xy", velocity)]
    return [*wave_case("advection", 400, 5e7), "model.name=custom", "model.variables=u", *fluxes]


def rate(arguments: List[str], scheme: str, program: Path = PROGRAM) -> Rate:
    return lambda: summary_of([*arguments, *SCHEMES[scheme]], program=program)["cell_updates_per_second"]


def baseline_rate(program: str, scheme: str) -> Rate:
    return lambda: baseline_output(program, scheme, 400)[1]


def typed_pairs() -> Pairs:
    gas, typed, pairs = ["riemann2d-03", *UNSKIPPED], ["typed-euler", "time.end=0.1", *UNSKIPPED], {}
    for scheme in ("jt", "knp", "knp-ctu"):
        builtin = rate([*gas, "time.end=0.1"], scheme)
        pairs[f"{scheme}: typed / built in"] = rate(typed, scheme), builtin
        pairs[f"{scheme}: typed with speeds and primitives / built in"] = (
            rate([*typed, *SPEEDS, *PRIMITIVE], scheme),
            builtin,
        )
    waves = wave_case("euler", 400, 1e7)
    pairs["default: typed sources / none"] = rate([*waves, *SOURCES], "default"), rate(waves, "default")
    pairs["default: typed swirl / uniform flow"] = (
        rate(carried(SWIRL), "default"),
        rate(carried(["1", "0.5"]), "default"),
    )
    return pairs


def geometry_pairs() -> Pairs:
    """Between walls, as a radius cannot be periodic. The rate counts covered cells, which are swept too."""
    box, pairs = [*wave_case("euler", 400, 3e7), "boundary.top=wall", "boundary.bottom=wall"], {}
    shapes = {
        "a cylinder": "solid.shape=(x - 0.5)^2 + (y - 0.5)^2 - 0.1^2",
        "an axis": "grid.geometry=cylindrical",
    }
    for name, shape in shapes.items():
        for scheme in ("default", "ldcu-hancock", "knp"):
            pairs[f"{scheme}: geometry with {name} / without"] = rate([*box, shape], scheme), rate(
                box, scheme
            )
    return pairs


def own_pairs() -> Pairs:
    small, large, pairs = wave_case("euler", 400, 2e7), wave_case("euler", 1600, 3e7), typed_pairs()
    for scheme in ("knp", "jt"):
        pairs[f"{scheme}: order 2 / order 3"] = rate(small, scheme), rate(small, f"{scheme}-3")
    for scheme in ("jt", "knp", "ldcu-hancock", "default"):
        pairs[f"{scheme}: 4000 x 4000 / 400 x 400"] = rate(wave_case("euler", 4000, 0), scheme), rate(
            small, scheme
        )
        pairs[f"{scheme}: patches of 32 / one"] = rate([*large, "grid.patch=32"], scheme), rate(large, scheme)
    pairs["default: with shortcuts / without"] = rate(["riemann2d-03"], "default"), rate(
        ["riemann2d-03", *UNSKIPPED], "default"
    )
    water = wave_case("shallow-water", 400, 5e7)
    for name, bed in {"level": "0", "uneven": "0.1*sin(2*pi*x)"}.items():
        case = [*water, f"initial.b={bed}"]
        pairs[f"water on a {name} bed: smooth / with manning"] = rate(case, "knp-hancock"), rate(
            [*case, "model.manning=0.03"], "knp-hancock"
        )
    return pairs


def all_pairs(options: argparse.Namespace) -> Pairs:
    pairs = {**own_pairs(), **geometry_pairs()}
    gas = ["riemann2d-03", *UNSKIPPED]
    for name, scheme in MAIN.items() if options.baseline else ():
        pairs[f"{scheme} / baseline"] = rate(gas, scheme), baseline_rate(options.baseline, name)
    others = [("euler", 400, scheme) for scheme in ("default", "jt", "knp", "ldcu-hancock")]
    others += [
        ("euler", 1600, "ldcu-hancock"),
        ("incompressible", 400, "default"),
        ("euler-poisson", 400, "default"),
    ]
    for model, cells, scheme in others if options.other else ():
        case = wave_case(model, cells, 3e7 if model == "euler" else 3e6)
        pairs[f"{scheme}, {model} on {cells}: this build / other"] = rate(case, scheme), rate(
            case, scheme, options.other
        )
    return {name: pair for name, pair in pairs.items() if options.only in name}


def start_seconds() -> List[float]:
    """Of a typed model, with an empty cache and then with a full one."""
    seconds = []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(2):
            start = time.perf_counter()
            subprocess.run(
                [str(PROGRAM), "check", "typed-euler"],
                check=True,
                stdout=subprocess.DEVNULL,
                env={**os.environ, "CENTRA_CACHE": cache},
            )
            seconds.append(time.perf_counter() - start)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--baseline",
        metavar="PROGRAM",
        help="run as 'PROGRAM jt|knp|hancock CELLS' on Riemann "
        "problem 3; it must print '<seconds> s, <rate> million cell updates'",
    )
    parser.add_argument("--other", type=Path, metavar="CENTRA", help="another build, such as Clang's")
    parser.add_argument("--only", default="", metavar="TEXT", help="the ratios with this in their name")
    parser.add_argument("--repeats", type=int, default=5)
    add_output_option(parser)
    options = parser.parse_args()
    note = "typed Euler starts in {:.2f} s, and in {:.2f} s from the cache".format(*start_seconds())
    report = Report(options.output, "ratios", "Ratios of cell updates per second", [note])
    for name, (first, second) in all_pairs(options).items():
        rates = [(first() / 1e6, second() / 1e6) for _ in range(options.repeats)]
        ratios = [a / b for a, b in rates]
        report.add(
            name=name,
            ratio=median(ratios),
            least=min(ratios),
            most=max(ratios),
            first=median(a for a, _ in rates),
            second=median(b for _, b in rates),
        )
    with report.plot() as (axes,):
        axes.barh(report.column("name")[::-1], report.column("ratio")[::-1])
        axes.axvline(1, color="black", linewidth=0.8)


if __name__ == "__main__":
    main()
