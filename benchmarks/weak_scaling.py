#!/usr/bin/env python3
"""Weak scaling: a periodic array of vortices, one for each rank, so that work and steps stay the same."""

from math import isqrt
from typing import List

from scaling import parse_options, run_benchmark

# The bundled vortex repeats with this period, from -PERIOD / 2.
PERIOD = 16


def tiled_problem(cells: int, ranks: int) -> List[str]:
    across = max(count for count in range(1, isqrt(ranks) + 1) if ranks % count == 0)
    up = ranks // across
    return ["vortex", f"grid.nx={across * cells}", f"grid.ny={up * cells}", "time.end=4",
            f"grid.xmax={PERIOD * (across - 0.5)}", f"grid.ymax={PERIOD * (up - 0.5)}"]


def main() -> None:
    options = parse_options(__doc__)
    title = f"Weak scaling, {options.cells} x {options.cells} cells per rank"
    run_benchmark("weak_scaling", title, tiled_problem, options)


if __name__ == "__main__":
    main()
