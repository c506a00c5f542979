"""Holds problems that combine features to a manufactured solution and to the budget.

test_combinations.py runs a few. For more, each also at order 1 where it must then fail, or to see one case:

    python3 tests/program/combinations.py FIRST_SEED COUNT
    python3 tests/program/combinations.py SEED
"""

import os
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from combination_case import Problem
from combination_draws import draw, is_refused, is_sharp
from harness import MPI_ENVIRONMENT, centra, orders, refusal, write_case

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
    probe = problem.weakening() + ["time.end=0.05*L/V"] * (problem.dim == 2)
    if probe:
        judge(problem, measure(problem, *overrides, *probe))
    judge(problem, measure(problem, *overrides), held=bool(problem.weakening()))


def check_fails_at_order_1(problem):
    try:
        check(problem, "scheme.order=1")
    except LowOrder:
        return
    raise AssertionError("the check passes at order 1 too")


def check_refused(problem):
    assert re.search("cannot serve|out of range for", refusal("check", write_case(problem.text())))


def quick_compiler(folder):
    """Draws are small, so compiling takes most of their time. The bits do not depend on the optimiser."""
    script = Path(folder, "quick-cc")
    script.write_text(f'#!/bin/sh\nexec {os.environ.get("CC", "cc")} "$@" -O1\n')
    script.chmod(0o755)
    return {"CENTRA_CC": str(script), "CENTRA_CACHE": str(Path(folder, "cache"))}


def outcome(seed):
    problem = Problem(draw(seed))
    try:
        if is_refused(problem):
            check_refused(problem)
            return "refused"
        check(problem)
        if is_sharp(problem):
            check_fails_at_order_1(problem)
        return "passed"
    except Exception as failure:  # a time-out too
        print(seed, *problem.features().values(), "|", " ".join(str(failure).split())[:300], flush=True)
        return "failed"


def main(first, count=None):
    if count is None:
        print(f"# {draw(first)}\n{Problem(draw(first)).text()}")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(MPI_ENVIRONMENT, OMPI_MCA_orte_tmpdir_base=folder, **quick_compiler(folder))
        outcomes = Counter(map(outcome, range(first, first + count)))
    print(", ".join(f"{outcomes[word]} {word}" for word in ("passed", "refused", "failed")))
    return outcomes["failed"] > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
