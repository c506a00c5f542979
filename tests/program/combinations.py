"""Holds problems that combine features to a manufactured solution and to the budget.

test_combinations.py runs a few. For more, each also at order 1 where it must then fail, or to see one case:

    python3 tests/program/combinations.py FIRST_SEED COUNT
    python3 tests/program/combinations.py SEED

To run the covering set of all allowed pairs of capabilities, or some of its cases:

    python3 tests/program/combinations.py pairs [NUMBER ...]
"""

import os
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from combination_case import Problem
from combination_draws import covering_set, draw, is_refused, is_sharp
from harness import MPI_ENVIRONMENT, centra, orders, refusal, run, write_case

# The least order and the greatest error, by the expected order. Limiters and coarse grids cost up to half.
DEMANDS = {1: (0.6, 0.04), 2: (1.5, 2e-3)}


class LowOrder(AssertionError):
    pass


def measure(problem, *overrides):
    """The errors on three grids, in the fields' units. The runs must close their budgets and not warn."""
    case = write_case(problem.text())
    result = centra("converge", case, *overrides, "--manufacture", "--levels", 3, timeout=200)
    # Advice on gravity is for real atmospheres.
    assert all(re.search("Use open|atmosphere", line) for line in result.stderr.splitlines()), result.stderr
    assert float(re.search(r"imbalance: (\S+)", result.stdout)[1]) < 1e-12, result.stdout
    rows = [line.split() for line in result.stdout.splitlines()]
    errors = {name: [float(row[2]) for row in rows if row[0] == name] for name in problem.fields}
    return np.mean([np.array(errors[name]) / problem.unit(name) for name in errors], axis=0)


def judge(problem, errors, held=False):
    """A solution that strong terms hold may be too near the exact one to show any order."""
    least, bound = DEMANDS[problem.expected_order()]
    order = max(orders(errors)[-1], orders(errors).mean())  # errors may cancel on one grid
    if not (order > least or (held and errors[2] < bound / 200)):
        raise LowOrder(f"errors {errors}, order {order:.2f}")
    assert errors[2] < bound, f"errors {errors}"


def check(problem, *overrides):
    """Strong terms hide the error of the flux, so a probe with mild ones goes first. In 2D it is short."""
    if "refinement" in problem.capabilities():
        return check_refined(problem)
    # So soon, an equilibrium's extrema have not moved by a cell, so errors cancel more on coarse grids.
    short = problem.dim == 2 and not problem.factors.get("equilibrium")
    probe = problem.weakening() + ["time.end=0.05*L/V"] * short
    if probe:
        judge(problem, measure(problem, *overrides, *probe))
    errors = measure(problem, *overrides)
    judge(problem, errors, held=bool(problem.weakening()))
    check_runs(problem, errors[1])


def check_refined(problem):
    """The share that is refined shrinks from grid to grid, which hides the order. So the root grids must
    show that, and the levels must do no harm."""
    roots = measure(Problem({**problem.factors, "refined": False, "method": "explicit"}))
    errors = measure(problem)
    judge(problem, roots)
    assert all(errors < 1.1 * roots), f"errors {errors}, and {roots} on the root grids"
    check_runs(problem, roots[1])


def distance(problem, a, b):
    return np.mean([np.nanmean(abs(a[name] - b[name])) / problem.unit(name) for name in problem.fields])


def check_runs(problem, error):
    """On the middle grid. Arrays may at most double the error, and ranks and restarts change no bit."""
    has = problem.capabilities()
    if not has & {"initial arrays", "ranks", "restarts"}:
        return
    grid = ["grid.nx=64"] if problem.dim == 1 else ["grid.nx=32", "grid.ny=30"]
    case = [write_case(problem.text()), "--manufacture", *grid]
    case += ["output.level=1"] * ("refinement" in has)
    plain = run(*case)
    if "initial arrays" in has:
        start = run(*case, "refine.where=1", "time.end=0") if "refinement" in has else plain
        case.append(f"initial.file={start.snapshots[0]}")
        formulas, plain = plain, run(*case)
        gap = distance(problem, plain, formulas)
        assert gap < error, f"arrays add {gap} to an error of {error}"
    if not has & {"ranks", "restarts"}:
        return
    ranks, solves = 1 + ("ranks" in has), "implicit diffusion" in has
    other = run(*case, "checkpoint.steps=2", "checkpoint.keep=1000", ranks=ranks)
    whole = other.bits()
    # PETSc's solves depend on the ranks, within their tolerance.
    assert distance(problem, other, plain) < 1e-8 if solves else whole == plain.bits(), "ranks matter"
    if "restarts" in has:
        centra("resume", other.checkpoints[2], "checkpoint.steps=", ranks=ranks if solves else 1)
        assert other.bits() == whole, "a restart changes the bits"


def check_fails_at_order_1(problem):
    try:
        check(problem, "scheme.order=1")
    except LowOrder:
        return
    raise AssertionError("the check passes at order 1 too")


def check_refused(problem):
    assert "cannot serve" in refusal("check", write_case(problem.text()))


def quick_compiler(folder):
    """Draws are small, so compiling takes most of their time. The bits do not depend on the optimiser."""
    script = Path(folder, "quick-cc")
    script.write_text(f'#!/bin/sh\nexec {os.environ.get("CC", "cc")} "$@" -O1\n')
    script.chmod(0o755)
    return {"CENTRA_CC": str(script), "CENTRA_CACHE": str(Path(folder, "cache"))}


def outcome(seed, problem, also_at_order_1):
    try:
        if is_refused(problem):
            check_refused(problem)
            return "refused"
        check(problem)
        if also_at_order_1 and is_sharp(problem):
            check_fails_at_order_1(problem)
        return "passed"
    except Exception as failure:  # a time-out too
        print(seed, *problem.factors.values(), "|", " ".join(str(failure).split())[:300], flush=True)
        return "failed"


def main(first, *more):
    if first == "pairs":
        cases = [(n, covering_set()[n], False) for n in list(map(int, more)) or range(len(covering_set()))]
    elif more:
        cases = [(seed, Problem(draw(seed)), True) for seed in range(int(first), int(first) + int(more[0]))]
    else:
        print(f"# {draw(int(first))}\n{Problem(draw(int(first))).text()}")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(MPI_ENVIRONMENT, OMPI_MCA_orte_tmpdir_base=folder, **quick_compiler(folder))
        outcomes = Counter(outcome(*case) for case in cases)
    print(", ".join(f"{outcomes[word]} {word}" for word in ("passed", "refused", "failed")))
    return outcomes["failed"] > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
