"""Errors against PyClaw on a fine grid, for versus_pyclaw.py, and the cache of what PyClaw gave."""

import json
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from pyclaw_examples import Example, solve_with_pyclaw


@dataclass(frozen=True)
class Run:
    cells: int
    error: float
    seconds: float


def coarsened_rows(fine: np.ndarray, cells: int) -> np.ndarray:
    """Conservative means over `cells` equal parts of the last axis.

    A fine cell that is cut has its minmod slope. Without one, the cut would outweigh a smooth run's error.
    """
    count = fine.shape[-1]
    jumps = np.diff(fine, prepend=fine[..., :1], append=fine[..., -1:])
    slopes = np.median([jumps[..., :-1], jumps[..., 1:], np.zeros_like(fine)], axis=0)
    before = np.cumsum(fine, axis=-1) - fine
    faces = np.arange(cells + 1) * count / cells
    cut = faces.astype(int).clip(max=count - 1)
    part = faces - cut
    sums = before[..., cut] + part * (fine[..., cut] + slopes[..., cut] * (part - 1) / 2)
    return np.diff(sums) * cells / count


def coarsened(fine: np.ndarray, cells: int) -> np.ndarray:
    for _ in range(fine.ndim):
        fine = coarsened_rows(fine, cells).T
    return fine


class Judge:
    """Holds an example's reference, which it computes if the cache lacks it."""

    def __init__(self, example: Example, cache: Path) -> None:
        cache.mkdir(parents=True, exist_ok=True)
        self.stem = cache / f"{example.name}-{example.reference_cells}"
        path = self.stem.with_suffix(".npy")
        if not path.exists():
            print(f"computing {path}, which can take minutes", file=sys.stderr)
            np.save(path, solve_with_pyclaw(example, example.reference_cells)[1])
        self.reference = np.load(path)

    def judged(self, seconds: float, values: np.ndarray) -> Run:
        error = np.abs(values - coarsened(self.reference, len(values))).mean()
        return Run(len(values), float(error), seconds)

    def record_of(self, cells: int) -> Path:
        return Path(f"{self.stem}-pyclaw-{cells}.json")

    def remember(self, run: Run) -> None:
        self.record_of(run.cells).write_text(json.dumps(asdict(run)) + "\n")

    def recall(self, cells: int) -> Run:
        return Run(**json.loads(self.record_of(cells).read_text()))
