"""What strong and weak scaling share: the options, the measurement and the plot."""

import argparse
import subprocess
from typing import Any, Callable, Dict, List

from launcher import add_launcher_option, positive
from report import Report, add_output_option
from runner import summary_of

PHASES = ["compute", "halo", "reduction", "solver", "regrid"]
RATE = "cell_updates_per_second"

# The case and its overrides, from the cells along a side and the number of ranks.
Problem = Callable[[int, int], List[str]]


def parse_options(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--ranks", type=positive, nargs="+", default=[1, 2], help="default: 1 2")
    parser.add_argument("--cells", type=positive, default=400, help="along a side (default: %(default)s)")
    parser.add_argument("--repeats", type=positive, default=5, help="default: %(default)s")
    parser.add_argument("--independent", action="store_true", help="take the efficiency of N ranks relative "
                        "to N one-rank runs made at the same time, not to the run on the fewest ranks")
    parser.add_argument("--set", nargs="+", action="extend", default=[], metavar="SECTION.KEY=VALUE",
                        dest="overrides", help="overrides for every run, such as refine.levels=4")
    add_launcher_option(parser)
    add_output_option(parser)
    options = parser.parse_args()
    options.ranks = sorted(set(options.ranks))
    return options


def arguments_for(problem: Problem, ranks: int, options: argparse.Namespace) -> List[str]:
    return [*problem(options.cells, ranks), *options.overrides]


def parallel_run(problem: Problem, ranks: int, options: argparse.Namespace) -> Dict[str, Any]:
    summary = summary_of(arguments_for(problem, ranks, options), options.launcher.words(ranks))
    if summary["ranks"] != ranks:
        raise SystemExit(f"'{options.launcher.template}' made a run of {summary['ranks']} ranks, not of "
                         f"{ranks}; it must suit the MPI that Centra was built with")
    return summary


def ideal_rate(problem: Problem, ranks: int, options: argparse.Namespace) -> float:
    if options.independent:
        summaries = options.launcher.independent_runs(ranks, arguments_for(problem, 1, options))
        return sum(summary[RATE] for summary in summaries)
    fewest = options.ranks[0]
    return parallel_run(problem, fewest, options)[RATE] * ranks / fewest


def measure(problem: Problem, ranks: int, options: argparse.Namespace) -> Dict[str, Any]:
    """A run and its reference take turns, so that a machine whose speed drifts favours neither."""
    summary = parallel_run(problem, ranks, options)
    is_reference = ranks == (1 if options.independent else options.ranks[0])
    ideal = summary[RATE] if is_reference else ideal_rate(problem, ranks, options)
    return {"ranks": ranks, "cells": summary["cells"], "steps": summary["steps"],
            "loop_seconds": summary["loop_seconds"], "million_updates_per_second": summary[RATE] / 1e6,
            "ideal_million_updates_per_second": ideal / 1e6, "efficiency": summary[RATE] / ideal,
            **{f"{phase}_share": summary["phase_seconds"][phase] / summary["loop_seconds"]
               for phase in PHASES}}


def draw(report: Report, reference: str) -> None:
    labels = [str(ranks) for ranks in report.column("ranks")]
    with report.plot(panels=2) as (efficiency, split):
        efficiency.axhline(1, color="gray", linestyle=":")
        efficiency.plot(labels, report.column("efficiency"), "o-")
        efficiency.set(xlabel="ranks", ylabel="efficiency", title=f"relative to {reference}",
                       ylim=(0, 1.1 * max(1, *report.column("efficiency"))))
        below = [0.0] * len(labels)
        for phase in PHASES:
            shares = report.column(f"{phase}_share")
            if any(shares):
                split.bar(labels, shares, bottom=below, label=phase)
            below = [a + b for a, b in zip(below, shares)]
        split.set(xlabel="ranks", ylabel="share of the time loop", title="where the time goes", ylim=(0, 1))
        split.legend(loc="lower left")


def run_benchmark(name: str, title: str, problem: Problem, options: argparse.Namespace) -> None:
    for ranks in options.ranks:
        options.launcher.require_cores(ranks)
    reference = ("as many one-rank runs at the same time" if options.independent
                 else f"the {options.ranks[0]}-rank run")
    report = Report(options.output, name, title, [
        f"launcher: {options.launcher.template}",
        f"efficiency is relative to {reference}; a row is the median run of {options.repeats}"])
    for ranks in options.ranks:
        try:
            trials = [measure(problem, ranks, options) for _ in range(options.repeats)]
        except subprocess.CalledProcessError as error:
            raise SystemExit(str(error)) from error
        trials.sort(key=lambda trial: trial["efficiency"])
        report.add(**trials[(len(trials) - 1) // 2], least_efficiency=trials[0]["efficiency"],
                   most_efficiency=trials[-1]["efficiency"])
    draw(report, reference)
