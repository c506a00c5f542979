#!/usr/bin/env python3
"""Cell updates per second on Riemann problem 3, on one core, optionally beside a baseline program.

Centra and the baseline take turns, and the median of the ratios is reported, so that a machine
whose speed drifts favours neither.
"""

import argparse
import re
import subprocess
from statistics import median

from runner import SCHEMES, machine, summary_of


def centra_rate(scheme: str, cells: int) -> float:
    arguments = ["riemann2d-03", f"grid.nx={cells}", f"grid.ny={cells}", *SCHEMES[scheme]]
    return summary_of(arguments)["cell_updates_per_second"] / 1e6


def baseline_rate(program: str, scheme: str, cells: int) -> float:
    output = subprocess.check_output([program, scheme, str(cells)], text=True)
    found = re.search(r"([\d.]+) million cell updates", output)
    if not found:
        raise SystemExit(f"{program} printed no rate: {output}")
    return float(found[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", metavar="PROGRAM", help="run as 'PROGRAM jt|knp|hancock "
                        "CELLS'; it must print '<rate> million cell updates'")
    parser.add_argument("--cells", type=int, default=400)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    print(f"# {machine()}")
    print("scheme,million_cell_updates_per_second" + (",baseline,ratio" if options.baseline else ""))
    for scheme in SCHEMES:
        rows = []
        for _ in range(options.repeats):
            row = [centra_rate(scheme, options.cells)]
            if options.baseline:
                other = baseline_rate(options.baseline, scheme, options.cells)
                row += [other, row[0] / other]
            rows.append(row)
        print(",".join([scheme, *(f"{median(column):.3g}" for column in zip(*rows))]), flush=True)


if __name__ == "__main__":
    main()
