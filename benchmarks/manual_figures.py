#!/usr/bin/env python3
"""The figures of the manual that need no timing, and that no command of Centra prints."""

import argparse
import csv
import json
from pathlib import Path
from typing import Dict, List, Sequence

import h5py
import numpy as np

from runner import ROOT, results_of

RIPPLE_SETTINGS = ["scheme.name=jt", "scheme.order=1", "scheme.theta=1", "scheme.name=kt", "scheme.name=ldcu",
                   "scheme.name=knp"]
BEHIND_SHOCK = 0.55  # the shock ends at x = 0.61, and this leaves out the cells that it is spread over


def last_snapshot(case: Sequence[str]) -> Dict[str, np.ndarray]:
    with results_of(case) as folder, h5py.File(max(folder.glob("snapshot_*.h5"))) as file:
        return {name: file[name][:] for name in file}


def history_column(folder: Path, name: str) -> List[float]:
    with (folder / "history.csv").open() as file:
        return [float(row[name]) for row in csv.DictReader(file)]


def slow_shock() -> None:
    print("slow-shock: the range of the density behind the shock, relative to its mean")
    for setting in RIPPLE_SETTINGS:
        fields = last_snapshot(["slow-shock", setting])
        density = fields["rho"][fields["x"] < BEHIND_SHOCK]
        print(f"  {setting:18}{np.ptp(density) / density.mean():.2%}")


def overshoot() -> None:
    print("overshoot: how far jt exceeds a shock from 1 to 0 in Burgers' equation")
    case = ["/dev/null", "model.name=burgers", "grid.nx=200", "initial.u=x < 0.25 ? 1 : 0", "time.end=1",
            "scheme.name=jt", "output.history=1"]
    for courant in (0.475, 0.2):
        with results_of([*case, f"time.cfl={courant}"]) as folder:
            print(f"  time.cfl={courant:<9}{max(history_column(folder, 'max_u')) - 1:.2%}")


def atmosphere() -> None:
    print("atmosphere: the greatest Mach number in an isothermal one that starts at rest")
    case = ["/dev/null", "model.name=euler", "model.gravity_x=-1", "grid.nx=10", "initial.rho=exp(-x)",
            "initial.u=0", "initial.p=exp(-x)", "boundary.all=wall", "time.end=10"]
    for height in (0.25, 0.5, 1.0, 1.5, 1.7):
        fields = last_snapshot([*case, f"grid.xmax={10 * height}"])
        mach = np.abs(fields["u"]) / np.sqrt(1.4 * fields["p"] / fields["rho"])
        print(f"  cells of {height:<4} scale heights  {mach.max():.0e}")


def brio_wu() -> None:
    print("brio-wu: the mean difference in density from Athena++ on 8192 cells")
    reference = np.loadtxt(ROOT / "tests" / "data" / "brio-wu-density.txt")
    for name, case in (("as bundled", ["brio-wu"]), ("scheme.name=jt", ["brio-wu", "scheme.name=jt"])):
        print(f"  {name:18}{np.abs(last_snapshot(case)['rho'] - reference).mean():.1e}")


def blast() -> None:
    print("blast: the energy that the repair adds at low beta, relative to the total", flush=True)
    with results_of([str(ROOT / "tests" / "cases" / "sides-low-beta-blast.ini")]) as folder:
        added = json.loads((folder / "summary.json").read_text())["energy_added"]
        print(f"  {added / history_column(folder, 'total_energy')[0]:.2%}")


FIGURES = {"slow-shock": slow_shock, "overshoot": overshoot, "atmosphere": atmosphere, "brio-wu": brio_wu,
           "blast": blast}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", nargs="?", choices=FIGURES, help="the one to compute (default: all)")
    chosen = parser.parse_args().figure
    for name in [chosen] if chosen else FIGURES:
        FIGURES[name]()


if __name__ == "__main__":
    main()
