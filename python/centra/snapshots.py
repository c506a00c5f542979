"""Reads fields, formulas and line-outs from snapshots, and the records beside them."""

import re
from pathlib import Path
from typing import Dict, List, NamedTuple, Optional, Sequence, Tuple

import h5py
import numpy as np

from .errors import InputError
from .patches import Patches
from .program import output_of

NEWEST_FORMAT = 1
MOST_POINTS = 2000  # along each axis of a map; finer grids are read with a stride
EXACT_POINTS = 4000


class Sample(NamedTuple):
    """Values over one axis, or over x and y."""

    axes: List[np.ndarray]
    values: np.ndarray


class Line(NamedTuple):
    """Where the coordinate of one axis is fixed."""

    axis: int
    place: float

    @staticmethod
    def parse(text: str) -> "Line":
        name, _, number = text.replace(" ", "").partition("=")
        try:
            return Line(["x", "y"].index(name), float(number))
        except ValueError:
            raise InputError(f"a line is given as x=0.5 or y=0.5, not as '{text}'") from None


def snapshot_paths(source: Path) -> List[Path]:
    if not source.exists():
        raise InputError(f"there is no file or folder {source}")
    if not source.is_dir():
        return [source]
    paths = [path for path in source.iterdir() if re.fullmatch(r"snapshot_\d+\.h5", path.name)]
    if not paths:
        raise InputError(f"the folder {source} holds no snapshots")
    return sorted(paths, key=lambda path: (len(path.name), path.name))


def read_record(path: Path) -> Dict[str, np.ndarray]:
    """A run that is still going may have left half a row."""
    if not path.is_file():
        raise InputError(f"there is no file or folder {path}")
    header, *rows = path.read_text(errors="replace").split("\n")
    names = header.strip().split(",")
    if "time" not in names or len(rows) < 2:
        raise InputError(f"{path} is not a history.csv or gauges.csv with a column 'time' and a row or more")
    try:
        values = np.loadtxt(rows[:-1], delimiter=",", ndmin=2)
    except ValueError as error:
        raise InputError(f"cannot read {path}: {error}") from None
    return dict(zip(names, values.T))


def parse_case(text: str) -> Dict[str, Dict[str, str]]:
    """Of a case as Centra prints it."""
    sections: Dict[str, Dict[str, str]] = {}
    for name, body in re.findall(r"^\[(.*)\]\n((?:.+\n)*)", text, re.M):
        sections[name] = dict(re.findall(r"^(.*?) = (.*)$", body, re.M))
    return sections


class Snapshot:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with h5py.File(path, "r") as file:
                self._describe(file)
            self.identity = self.identify(path)
        except OSError as error:
            raise InputError(f"cannot read {path}: {error}") from error

    @staticmethod
    def identify(path: Path) -> Optional[Tuple[int, int]]:
        """What tells a file from a later one of the same name."""
        return (path.stat().st_ino, path.stat().st_mtime_ns) if path.exists() else None

    def _describe(self, file: h5py.File) -> None:
        if "x" not in file or "time" not in file.attrs:
            raise InputError(f"{self.path} is not a snapshot")
        if file.attrs.get("format_version", 1) > NEWEST_FORMAT:
            raise InputError(f"{self.path} has a newer format than this Centra reads; upgrade it")
        self.time = float(file.attrs["time"])
        self.axes: List[np.ndarray] = [file[name][:] for name in ("x", "y") if name in file]
        self.names = [
            name for name in file["/"] if name not in ("x", "y") and isinstance(file[name], h5py.Dataset)
        ]  # in the order of creation
        self.case_text = str(file.attrs.get("case", ""))
        self.case = parse_case(self.case_text)
        self.extent = [
            (file.attrs.get(f"{name}min", axis[0]), file.attrs.get(f"{name}max", axis[-1]))
            for name, axis in zip("xy", self.axes)
        ]
        self.patches = Patches(file, [len(axis) for axis in self.axes], self.extent)

    def setting(self, section: str, key: str) -> Optional[str]:
        return self.case.get(section, {}).get(key)

    def _evaluate(self, formula: str, *options: object) -> np.ndarray:
        try:
            return np.frombuffer(output_of("evaluate", self.path, f" {formula}", "--raw", *options))
        except InputError as error:
            if "undefined name" not in str(error) or "--exact" in options:
                raise
            raise InputError(f"{error}; the fields are {', '.join(self.names)}") from None

    def _read(self, formula: str, cuts: Sequence[slice], exact: bool) -> np.ndarray:
        if formula in self.names and not exact:
            with h5py.File(self.path, "r") as file:
                return file[formula][tuple(cuts[::-1])]
        options = [
            f"--{name}={cut.start or 0}:{cut.stop or ''}:{cut.step or 1}"
            for name, cut in zip(("columns", "rows"), cuts)
        ]
        shape = [len(axis[cut]) for axis, cut in zip(self.axes, cuts)]
        return self._evaluate(formula, *options, *["--exact"] * exact).reshape(shape[::-1])

    def _bracket(self, line: Line, centres: np.ndarray) -> Tuple[slice, float]:
        """The one or two rows or columns beside the line, and the weight of the last."""
        lower, upper = self.extent[line.axis]
        if not lower <= line.place <= upper:
            name = "xy"[line.axis]
            raise InputError(
                f"{name} = {line.place:g} is outside {self.path}, which spans {lower:g} to {upper:g}"
            )
        index = float(np.interp(line.place, centres, np.arange(len(centres))))
        return slice(int(index), int(index) + 2), index % 1

    def _sample_patches(self, name: str, line: Optional[Line]) -> Sample:
        patches = self.patches
        counts = [patches.cell_count(patches.finest, axis) for axis in range(2)]
        cells = [np.arange(0, count, 1 if line else -(-count // MOST_POINTS)) for count in counts]
        axes = [patches.centres(patches.finest, axis, cells[axis]) for axis in range(2)]
        if not line:
            return Sample(axes, patches.composite(name, cells))
        cut, weight = self._bracket(line, axes[line.axis])
        cells[line.axis] = cells[line.axis][cut]
        pair = np.moveaxis(patches.composite(name, cells), 1 - line.axis, 0)
        return Sample([axes[1 - line.axis]], pair[0] + weight * (pair[-1] - pair[0]))

    def sample(
        self, formula: str, line: Optional[Line] = None, exact: bool = False, root: bool = False
    ) -> Sample:
        """A field or a formula of the fields: everywhere, or along a line.

        A dataset of a refined run comes from its patches, unless its `root` dataset is wanted.
        """
        if self.patches.boxes and formula in self.names and not (exact or root):
            return self._sample_patches(formula, line)
        if line and len(self.axes) == 1:
            raise InputError(f"a line is drawn through 2D results, and {self.path} is 1D")
        if line:
            cut, weight = self._bracket(line, self.axes[line.axis])
            cuts = [cut if axis == line.axis else slice(None) for axis in range(2)]
            pair = np.moveaxis(self._read(formula, cuts, exact), 1 - line.axis, 0)
            return Sample([self.axes[1 - line.axis]], pair[0] + weight * (pair[-1] - pair[0]))
        if len(self.axes) == 1 and exact:
            x = np.interp((np.arange(EXACT_POINTS) + 0.5) / EXACT_POINTS, [0, 1], self.extent[0])
            return Sample([x], self._evaluate(formula, "--exact", "--points", EXACT_POINTS))
        flat = len(self.axes) == 1
        cuts = [slice(None, None, 1 if flat else -(-len(axis) // MOST_POINTS)) for axis in self.axes]
        return Sample([axis[cut] for axis, cut in zip(self.axes, cuts)], self._read(formula, cuts, exact))
