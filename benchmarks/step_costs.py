"""Measures and fits what a time step is made of: computing, messages and a reduction."""

import os
import subprocess
import tempfile
from pathlib import Path
from statistics import median
from typing import Dict, List, NamedTuple, Sequence, Tuple

import numpy as np

from runner import summary_of

Samples = List[Tuple[float, float]]

# Open MPI's settings. With a pml other than ob1, the choice of btl would be ignored.
TRANSPORTS = {
    "shared memory": ["OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader"],
    "TCP on loopback": ["OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,tcp", "OMPI_MCA_btl_tcp_if_include=lo"],
}
UPDATES_PER_RUN = 4e7


class Line(NamedTuple):
    """Seconds, as a fixed part and a part for each cell or byte."""
    fixed: float
    each: float

    def at(self, amount: float) -> float:
        return self.fixed + self.each * amount


class Network(NamedTuple):
    message: Line
    reduction_round: float  # a reduction over P ranks takes log2(P) of them


def fit_line(samples: Samples) -> Line:
    """Least relative error, so that the small sizes count too. No cost may be negative."""
    amounts, seconds = np.array(samples).T
    each, fixed = np.polyfit(amounts, seconds, 1, w=1 / seconds)
    if each < 0:
        raise SystemExit(f"times that fall with size cannot be fitted; is the machine busy? {samples}")
    return Line(float(fixed), float(each)) if fixed >= 0 else Line(0, float(np.median(seconds / amounts)))


def fit_network(samples: Dict[str, Samples]) -> Network:
    return Network(fit_line(samples["exchange"]),
                   float(np.median([seconds / np.log2(ranks) for ranks, seconds in samples["reduction"]])))


def step_seconds(cells: int, launcher: Sequence[str], repeats: int) -> float:
    """Of the one-stage scheme on a square grid. Runs on all grids do about the same work."""
    dt = 0.1 / cells
    steps = max(10, round(UPDATES_PER_RUN / cells**2))
    arguments = ["vortex", "scheme.stepper=hancock", f"grid.nx={cells}", f"grid.ny={cells}",
                 f"time.dt={dt}", f"time.end={steps * dt}", f"output.history={steps}"]
    summaries = [summary_of(arguments, launcher) for _ in range(repeats)]
    return median(summary["loop_seconds"] / summary["steps"] for summary in summaries)


def network_samples(launcher: Sequence[str]) -> Dict[str, Samples]:
    source = Path(__file__).with_name("message_costs.c")
    with tempfile.TemporaryDirectory(prefix="centra-benchmark-", dir=".") as folder:
        program = Path(folder, "message_costs").resolve()
        subprocess.run([os.environ.get("MPICC", "mpicc"), "-O3", str(source), "-o", str(program)], check=True)
        lines = subprocess.check_output([*launcher, str(program)], text=True, stdin=subprocess.DEVNULL)
    samples: Dict[str, Samples] = {"exchange": [], "reduction": []}
    for kind, amount, seconds in map(str.split, lines.splitlines()):
        samples[kind].append((float(amount), float(seconds)))
    return samples
