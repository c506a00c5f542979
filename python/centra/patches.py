"""The patches in a snapshot of a refined run."""

from typing import Iterator, List, NamedTuple, Sequence, Tuple

import h5py
import numpy as np

GROUP = "patches"


class Box(NamedTuple):
    """The cells of a patch among those of its level, and where they start in the group's datasets."""

    level: int
    first: Tuple[int, int]
    size: Tuple[int, int]
    offset: int

    def take(self, values: np.ndarray) -> np.ndarray:
        end = self.offset + self.size[0] * self.size[1]
        return values[slice(self.offset, end)].reshape(self.size[::-1])


def read_boxes(file: h5py.File) -> List[Box]:
    """None for a uniform grid."""
    if "output_level" not in file.attrs:
        return []
    rows = file[GROUP]["boxes"][:].astype(int)
    offsets = np.cumsum([0, *(rows[:, 3] * rows[:, 4])])
    return [
        Box(level, (i, j), (nx, ny), int(offset))
        for (level, i, j, nx, ny), offset in zip(rows.tolist(), offsets)
    ]


class Patches:
    """Those of one file, whose own datasets have `counts` cells over `extent`."""

    def __init__(self, file: h5py.File, counts: Sequence[int], extent: Sequence[Tuple[float, float]]) -> None:
        self._path, self._counts, self._extent = file.filename, counts, extent
        self.boxes, self._output_level = read_boxes(file), int(file.attrs.get("output_level", 0))
        self.finest = max([self._output_level, *(box.level for box in self.boxes)])

    def centres(self, level: int, axis: int, cells: np.ndarray) -> np.ndarray:
        lower, upper = self._extent[axis]
        return lower + (cells + 0.5) * (upper - lower) / self.cell_count(level, axis)

    def cell_count(self, level: int, axis: int) -> int:
        return int(self._counts[axis] * 2.0 ** (level - self._output_level))

    def read_field(self, name: str) -> np.ndarray:
        with h5py.File(self._path, "r") as file:
            return file[GROUP][name][:]

    def composite(self, name: str, cells: Sequence[np.ndarray]) -> np.ndarray:
        """A field in these columns and rows of the finest level, each from the patch that holds it."""
        values, picture = self.read_field(name), np.empty([len(axis) for axis in cells[::-1]])
        for box in self.boxes:
            shift = self.finest - box.level
            cuts = [
                slice(*np.searchsorted(wanted, [first << shift, (first + count) << shift]))
                for wanted, first, count in zip(cells, box.first, box.size)
            ]
            columns, rows = (
                (wanted[cut] >> shift) - first for wanted, cut, first in zip(cells, cuts, box.first)
            )
            picture[cuts[1], cuts[0]] = box.take(values)[np.ix_(rows, columns)]
        return picture

    def outlines(self) -> Iterator[np.ndarray]:
        """The five corners of each patch, as rows of x and y."""
        for box in self.boxes:
            x, y = (
                self.centres(box.level, axis, box.first[axis] - 0.5 + np.array([0, box.size[axis]]))
                for axis in range(2)
            )
            yield np.column_stack([x[[0, 1, 1, 0, 0]], y[[0, 0, 1, 1, 0]]])
