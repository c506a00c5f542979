"""PyClaw's examples for versus_pyclaw.py, and how each of the two codes solves one."""

import importlib
import json
import logging.config
import sys
import time
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Dict, List, Sequence, Tuple
from unittest import mock

import h5py
import numpy as np

from runner import results_of, square

CASES = Path(__file__).resolve().parent / "pyclaw_cases"
CLASSIC = {"solver_type": "classic"}  # for the examples that default to SharpClaw
LIMITERS = {1: "minmod", 2: "superbee", 3: "van Leer", 4: "MC"}


@dataclass(frozen=True)
class Example:
    name: str
    module: str  # under clawpack.pyclaw.examples
    dimensions: int
    cells: int  # PyClaw's, along each axis
    variable: str  # Centra's name for PyClaw's first one, by which errors are judged
    multiple: int = 2  # of which all grids are, so that straight jumps lie on faces
    arguments: Dict[str, str] = field(default_factory=dict)  # of setup()
    stages: Sequence[str] = ()  # case files that continue each other, in place of NAME.ini

    @property
    def reference_cells(self) -> int:
        return self.cells * (8 if self.dimensions == 1 else 4)

    def grid(self, rung: int) -> int:
        """The cells on a ladder whose rung 0 is PyClaw's grid, and which doubles in two rungs."""
        return self.multiple * round(self.cells * 2 ** (rung / 2) / self.multiple)


EXAMPLES = {example.name: example for example in [
    Example("acoustics", "acoustics_2d_homogeneous.acoustics_2d", 2, 200, "p"),
    Example("dam-break", "shallow_2d.radial_dam_break", 2, 200, "h"),
    Example("kpp", "kpp.kpp", 2, 200, "u"),
    Example("quadrants", "euler_2d.quadrants", 2, 200, "rho", multiple=5),
    Example("sill", "shallow_1d.sill", 1, 2000, "h"),
    Example("stegoton", "stegoton_1d.stegoton", 1, 3600, "e", multiple=600,
            stages=("stegoton-pulse", "stegoton-ring")),
    Example("blast", "euler_1d.woodward_colella_blast", 1, 2000, "rho", multiple=10, arguments=CLASSIC),
    Example("shocksine", "euler_1d.shocksine", 1, 2000, "rho", multiple=10, arguments=CLASSIC),
    Example("burgers", "burgers_1d.burgers_1d", 1, 2000, "u", multiple=4),  # the shock ends on a face
]}


def import_quietly(module: str) -> Any:
    """Keeps PyClaw from setting up its logs, which it does on import, in the working folder."""
    logging.getLogger("pyclaw.controller").handlers = [logging.NullHandler()] * 2  # it expects two
    with mock.patch.object(logging.config, "fileConfig"):
        return importlib.import_module(module)


def controller_of(example: Example, cells: int) -> Any:
    """Most examples fix their grid, so the cell count is replaced where they make an axis."""
    module = import_quietly(f"clawpack.pyclaw.examples.{example.module}")
    axis = import_quietly("clawpack.pyclaw").Dimension
    original = axis.__init__

    def resized(self: Any, lower: float, upper: float, _: int, *rest: Any, **named: Any) -> None:
        original(self, lower, upper, cells, *rest, **named)

    with mock.patch.object(axis, "__init__", resized):
        return module.setup(**example.arguments)


def pyclaw_settings(example: Example) -> str:
    solver = controller_of(example, example.cells).solver
    words = [solver.rp.__name__.split(".")[-1], LIMITERS[solver.limiters], f"Courant {solver.cfl_desired}"]
    if example.dimensions == 2:
        words.append("split" if solver.dimensional_split else "unsplit")
    return ", ".join(words)


def solve_with_pyclaw(example: Example, cells: int) -> Tuple[float, np.ndarray]:
    """The seconds of the evolution alone, and the judged variable with Centra's order of axes."""
    controller = controller_of(example, cells)
    solver, solution = controller.solver, controller.solution
    solver.setup(solution)
    solver.dt = solver.dt_initial
    solver.max_steps = sys.maxsize  # the limit is meant for one interval between outputs
    start = time.perf_counter()
    solver.evolve_to_time(solution, controller.tfinal)
    return time.perf_counter() - start, solution.q[0].T.copy()


def solve_with_centra(
    example: Example, cells: int, program: Path, overrides: Sequence[str]
) -> Tuple[float, np.ndarray]:
    """The seconds of the time loops, and the judged variable."""
    grid = square(cells)[:example.dimensions]
    seconds = 0.0
    start: List[str] = []
    with ExitStack() as stack:
        for stage in example.stages or [example.name]:
            arguments = [str(CASES / f"{stage}.ini"), *grid, *start, *overrides]
            folder = stack.enter_context(results_of(arguments, program=program))
            seconds += json.loads((folder / "summary.json").read_text())["loop_seconds"]
            last = max(folder.glob("snapshot_*.h5"))
            start = [f"initial.file={last}"]
        with h5py.File(last) as file:
            values = file[example.variable][:]
    return seconds, values
