"""The patches in a snapshot of a refined run."""

from typing import TYPE_CHECKING, Iterator, List, NamedTuple, Sequence, Tuple

import h5py
import numpy as np

if TYPE_CHECKING:
    from .snapshots import Snapshot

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


def centres(snapshot: "Snapshot", level: int, axis: int, cells: np.ndarray) -> np.ndarray:
    lower, upper = snapshot.extent[axis]
    return lower + (cells + 0.5) * (upper - lower) / cell_count(snapshot, level, axis)


def cell_count(snapshot: "Snapshot", level: int, axis: int) -> int:
    return int(len(snapshot.axes[axis]) * 2.0 ** (level - snapshot.output_level))


def read_field(snapshot: "Snapshot", name: str) -> np.ndarray:
    with h5py.File(snapshot.path, "r") as file:
        return file[GROUP][name][:]


def composite(snapshot: "Snapshot", name: str, cells: Sequence[np.ndarray]) -> np.ndarray:
    """A field in these columns and rows of the finest level, each from the patch that holds it."""
    values, picture = read_field(snapshot, name), np.empty([len(axis) for axis in cells[::-1]])
    for box in snapshot.boxes:
        shift = snapshot.finest - box.level
        cuts = [
            slice(*np.searchsorted(wanted, [first << shift, (first + count) << shift]))
            for wanted, first, count in zip(cells, box.first, box.size)
        ]
        columns, rows = ((wanted[cut] >> shift) - first for wanted, cut, first in zip(cells, cuts, box.first))
        picture[cuts[1], cuts[0]] = box.take(values)[np.ix_(rows, columns)]
    return picture


def outlines(snapshot: "Snapshot") -> Iterator[np.ndarray]:
    """The five corners of each patch, as rows of x and y."""
    for box in snapshot.boxes:
        x, y = (
            centres(snapshot, box.level, axis, box.first[axis] - 0.5 + np.array([0, box.size[axis]]))
            for axis in range(2)
        )
        yield np.column_stack([x[[0, 1, 1, 0, 0]], y[[0, 0, 1, 1, 0]]])
