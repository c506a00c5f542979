#!/usr/bin/env python3
"""Strong scaling: Riemann problem 3 on one grid, shared by more and more ranks."""

from typing import List

from scaling import parse_options, run_benchmark


def fixed_problem(cells: int, ranks: int) -> List[str]:
    return ["riemann2d-03", f"grid.nx={cells}", f"grid.ny={cells}"]


def main() -> None:
    options = parse_options(__doc__)
    title = f"Strong scaling, {options.cells} x {options.cells} cells"
    run_benchmark("strong_scaling", title, fixed_problem, options)


if __name__ == "__main__":
    main()
