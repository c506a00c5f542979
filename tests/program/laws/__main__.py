"""The command behind scripts/laws."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from combinations import quick_compiler
from harness import BUILD, MPI_ENVIRONMENT

from . import LAWS
from .draw import Draw


def parse():
    listing = [f"  {name:27} {law.__doc__}" for name, law in LAWS.items()]
    parser = argparse.ArgumentParser(
        prog="scripts/laws",
        description="Tries laws on random problems. Each draw needs a figure of at most 1, and no warning.",
        epilog="\n".join(["laws:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("laws", nargs="*", metavar="LAW")
    parser.add_argument("--seed", type=int, default=0, help="of the first draw (0)")
    parser.add_argument("--draws", type=int, default=5, help="for each law (5)")
    parser.add_argument("--verbose", action="store_true", help="report the draws that hold too")
    parser.add_argument("--show", action="store_true", help="print the case files of a draw that fails")
    parser.add_argument("--keep", type=lambda name: Path(name).resolve(), metavar="FOLDER", help="keep them")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="in all runs")
    options = parser.parse_args()
    for name in set(options.laws) - set(LAWS):
        parser.error(f"there is no law {name}; see --help")
    return options


def attempt(draw):
    """Whether the draw holds, and its figure or what went wrong."""
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            return True, f"{draw.check():.3g}"
        except (AssertionError, subprocess.TimeoutExpired, pytest.skip.Exception) as failure:
            return False, " ".join(str(failure).split())[:300] or "the budget does not close"
        finally:
            os.chdir(BUILD)


def hand_over(cases, stem, options):
    for number, text in enumerate(cases):
        if options.show:
            print(f"# {stem}-{number}.ini\n{text}")
        if options.keep:
            options.keep.mkdir(parents=True, exist_ok=True)
            (options.keep / f"{stem}-{number}.ini").write_text(text)


def try_seed(name, seed, options):
    draw = Draw(LAWS[name], seed, options.set)
    holds, outcome = attempt(draw)
    if options.verbose or not holds:
        print("holds" if holds else "FAILS", name, seed, f"({' '.join(draw.remarks)}):", outcome, flush=True)
    if not holds:
        hand_over(draw.cases, f"{name}-{seed}", options)
    return holds


def main():
    options = parse()
    (BUILD / "laws").mkdir(exist_ok=True)  # which keeps what was compiled
    os.environ.update(MPI_ENVIRONMENT, **quick_compiler(BUILD / "laws"))
    seeds = range(options.seed, options.seed + options.draws)
    names = options.laws or LAWS
    tally = {name: sum(try_seed(name, seed, options) for seed in seeds) for name in names}
    for name, count in tally.items():
        print(f"{name:27} {count} of {len(seeds)} hold")
    return any(count < len(seeds) for count in tally.values())


sys.exit(main())
