#!/usr/bin/env python3
"""Time to equal error beside PyClaw, on PyClaw's own examples and one core.

PyClaw runs its classic solver with Fortran kernels, as each example sets it up but for the cell count.
Centra runs the same problem from pyclaw_cases/ with its defaults. Only the time loops are timed.
The error is the mean absolute difference from PyClaw on a grid 8 times finer, or 4 times in 2D.
The lead is PyClaw's time over Centra's, interpolated to the grid where Centra has PyClaw's error.

Run this with a Python that has Clawpack, whose build needs gfortran:

    python3 -m venv claw
    FFLAGS='-O3 -march=native' claw/bin/pip install --no-cache-dir --no-binary clawpack \\
        clawpack h5py matplotlib scipy
    claw/bin/python benchmarks/versus_pyclaw.py
"""

import argparse
import math
from pathlib import Path
from statistics import geometric_mean
from typing import Any, Dict, List, Sequence, Tuple

import runner
from pyclaw_errors import Judge, Run
from pyclaw_examples import EXAMPLES, Example, pyclaw_settings, solve_with_centra, solve_with_pyclaw
from report import Report, add_output_option

PLOTTED_RUNGS = (-2, -1, 0)
COARSER_RUNGS, FINER_RUNGS = range(-1, -6, -1), range(1, 6)
LEAST_ORDER = 0.5  # of convergence, for a curve to be extrapolated


class Contest:
    """The quickest run so far of each code on each grid of an example."""

    def __init__(self, example: Example, options: argparse.Namespace) -> None:
        self.example, self.options = example, options
        self.judge = Judge(example, options.cache)
        self.pyclaw: Dict[int, Run] = {}
        self.centra: Dict[int, Run] = {}

    def run_pyclaw(self, cells: int) -> Run:
        if self.options.quick and self.judge.record_of(cells).exists():
            return keep_quickest(self.pyclaw, self.judge.recall(cells))
        run = keep_quickest(self.pyclaw, self.judge.judged(*solve_with_pyclaw(self.example, cells)))
        self.judge.remember(run)
        return run

    def run_centra(self, cells: int) -> Run:
        result = solve_with_centra(self.example, cells, self.options.program, self.options.set)
        return keep_quickest(self.centra, self.judge.judged(*result))

    def bracket(self, target: float) -> Tuple[Run, Run]:
        """Centra's runs on either side of an error, or the last two if the ladder ends first."""
        runs = [self.centra[self.example.cells]]
        too_coarse = runs[0].error > target
        for cells in map(self.example.grid, FINER_RUNGS if too_coarse else COARSER_RUNGS):
            if cells >= self.example.reference_cells:
                break
            runs.append(self.centra.get(cells) or self.run_centra(cells))
            if (runs[-1].error > target) != too_coarse:
                break
        return runs[-2], runs[-1]

    def play(self) -> Dict[str, Any]:
        """The codes take turns, so that a machine whose speed drifts favours neither."""
        own = self.example.cells
        for cells in map(self.example.grid, PLOTTED_RUNGS):
            self.run_pyclaw(cells)
            self.run_centra(cells)
        pair = self.bracket(self.pyclaw[own].error)
        for _ in range(0 if self.options.quick else self.options.repeats - 1):
            self.run_pyclaw(own)
            for run in pair:
                self.run_centra(run.cells)
        first, last = (self.centra[run.cells] for run in pair)
        return outcome(self.example, self.pyclaw[own], self.centra[own], first, last)


def keep_quickest(runs: Dict[int, Run], run: Run) -> Run:
    runs[run.cells] = min(runs.get(run.cells, run), run, key=lambda each: each.seconds)
    return runs[run.cells]


def at_error(error: float, first: Run, last: Run) -> Tuple[float, float, str]:
    """Cells and seconds, linear in the logarithms, and what kind of figure the lead then is."""
    brackets = (first.error > error) != (last.error > error)
    order = math.log(first.error / last.error) / math.log(last.cells / first.cells)
    if not brackets and order < LEAST_ORDER:
        return last.cells, last.seconds, "upper bound" if last.error > error else "lower bound"
    part = math.log(error / first.error) / math.log(last.error / first.error)
    return (first.cells * (last.cells / first.cells) ** part,
            first.seconds * (last.seconds / first.seconds) ** part,
            "interpolated" if brackets else "extrapolated")


def outcome(example: Example, pyclaw: Run, same_grid: Run, first: Run, last: Run) -> Dict[str, Any]:
    cells, seconds, kind = at_error(pyclaw.error, first, last)
    return dict(
        example=example.name,
        variable=example.variable,
        pyclaw_cells=pyclaw.cells,
        pyclaw_error=pyclaw.error,
        pyclaw_seconds=pyclaw.seconds,
        error_ratio=same_grid.error / pyclaw.error,
        centra_cells=round(cells),
        centra_seconds=seconds,
        lead=pyclaw.seconds / seconds,
        lead_is=kind,
    )


def add_runs(report: Report, contest: Contest) -> None:
    for code, runs in (("PyClaw", contest.pyclaw), ("Centra", contest.centra)):
        for cells, run in sorted(runs.items()):
            report.add(example=contest.example.name, code=code, cells=cells, error=run.error,
                       seconds=run.seconds)


def draw_panel(axes: Any, runs: Report, row: Dict[str, Any]) -> None:
    for code in ("PyClaw", "Centra"):
        cells, seconds, errors = (
            runs.column(name, example=row["example"], code=code) for name in ("cells", "seconds", "error")
        )
        axes.loglog(seconds, errors, "o-", label=code)
        for count, place in zip(cells, zip(seconds, errors)):
            axes.annotate(count, place, xytext=(4, 4), textcoords="offset points", fontsize=7)
    axes.axhline(row["pyclaw_error"], color="gray", linestyle=":")
    axes.set(title=f"{row['example']}: lead {row['lead']:.2g}, {row['lead_is']}", xlabel="seconds",
             ylabel=f"mean error in {row['variable']}")
    axes.tick_params(which="both", labelsize=7)
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.legend(fontsize=7)


def draw(runs: Report, outcomes: Sequence[Dict[str, Any]]) -> None:
    columns = math.ceil(math.sqrt(len(outcomes)))
    rows = math.ceil(len(outcomes) / columns)
    with runs.plot(columns) as panels:
        figure = panels[0].figure
        figure.set_figheight(1 + 4 * rows)
        for axes in panels:  # one row is too few
            axes.remove()
        layout = figure.add_gridspec(rows, columns)
        for index, row in enumerate(outcomes):
            draw_panel(figure.add_subplot(layout[index]), runs, row)


def write_leads(folder: Path, notes: Sequence[str], outcomes: Sequence[Dict[str, Any]]) -> None:
    settings = [f"{row['example']}: {pyclaw_settings(EXAMPLES[row['example']])}" for row in outcomes]
    report = Report(folder, "pyclaw-leads", "Time to equal error beside PyClaw", [*notes, *settings])
    for row in outcomes:
        report.add(**row)
    worst = min(outcomes, key=lambda row: row["lead"])
    report.write(f"# worst lead: {worst['lead']:.3g} ({worst['example']}, {worst['lead_is']})\n")
    report.write(f"# geometric mean: {geometric_mean(report.column('lead')):.3g}\n")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=EXAMPLES, default=list(EXAMPLES), metavar="NAME",
                        help=f"of: {' '.join(EXAMPLES)}")
    parser.add_argument("--program", type=Path, default=runner.PROGRAM,
                        help="Centra (default: $CENTRA, or build/centra)")
    parser.add_argument("--set", nargs="+", action="extend", default=[], metavar="SECTION.KEY=VALUE",
                        help="overrides for Centra, to experiment with")
    parser.add_argument("--cache", type=Path, default=Path("out/pyclaw-cache"), metavar="FOLDER",
                        help="for the references and PyClaw's last runs (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=3,
                        help="of the runs that decide a lead; the quickest counts (default: %(default)s)")
    parser.add_argument("--quick", action="store_true",
                        help="take PyClaw's times from the cache, and run Centra once on each grid")
    add_output_option(parser)
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    runner.PROGRAM = options.program  # whose version the reports state
    notes = ["PyClaw's times are from the cache"] if options.quick else []
    runs = Report(options.output, "pyclaw", "Error against time on PyClaw's examples", notes)
    outcomes: List[Dict[str, Any]] = []
    for name in options.only:
        contest = Contest(EXAMPLES[name], options)
        outcomes.append(contest.play())
        add_runs(runs, contest)
    draw(runs, outcomes)
    write_leads(options.output, notes, outcomes)


if __name__ == "__main__":
    main()
