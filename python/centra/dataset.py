"""A run's files as xarray datasets."""

from pathlib import Path
from typing import Any, List, Tuple

import h5py
import numpy as np
import xarray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from .errors import InputError
from .snapshots import Snapshot, read_record


class FieldInTime(BackendArray):
    """One field of all snapshots. No file stays open, so a run may go on meanwhile."""

    def __init__(self, snapshots: List[Snapshot], name: str, owner: object) -> None:
        self.files = [(snapshot.path, snapshot.identity) for snapshot in snapshots]
        self.name, self.owner = name, owner
        self.shape = (len(snapshots), *[len(axis) for axis in snapshots[0].axes[::-1]])
        self.dtype = np.dtype(float)

    def __getitem__(self, key: Any) -> np.ndarray:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def __deepcopy__(self, memo: object) -> "FieldInTime":
        return self

    def _read_one(self, index: int, cuts: Tuple[Any, ...]) -> np.ndarray:
        path, identity = self.files[index]
        if Snapshot.identify(path) != identity:
            raise InputError(
                f"{path} has been replaced since the dataset was made; load() it before the next run"
            )
        with h5py.File(path, "r") as file:
            return np.asarray(file[self.name][cuts])

    def _read(self, key: Tuple[Any, ...]) -> np.ndarray:
        if not isinstance(key[0], slice):
            return self._read_one(key[0], key[1:])
        values = np.empty(np.broadcast_to(0, self.shape)[key].shape)
        for place, index in enumerate(range(self.shape[0])[key[0]]):
            values[place] = self._read_one(index, key[1:])
        return values


class Backend(BackendEntrypoint):
    def open_dataset(
        self, filename_or_obj: Any, drop_variables: Any = None, **options: Any
    ) -> xarray.Dataset:
        snapshots = [Snapshot(path) for path in options["paths"]]
        first = snapshots[0]
        axes = dict(zip("xy", first.axes))
        dims = ("time", *list(axes)[::-1])
        fields = {
            name: xarray.Variable(
                dims, indexing.LazilyIndexedArray(FieldInTime(snapshots, name, options["owner"]))
            )
            for name in first.names
        }
        times = [snapshot.time for snapshot in snapshots]
        return xarray.Dataset(fields, {"time": times, **axes}, {"case": first.case_text})

    open_dataset_parameters = ("filename_or_obj", "drop_variables", "paths", "owner")


def open_snapshots(paths: List[Path], owner: object) -> xarray.Dataset:
    """`owner` is kept alive for as long as there are values to read."""
    return xarray.open_dataset(paths[0], engine=Backend, paths=paths, owner=owner)


def open_record(path: Path, optional: bool = False) -> xarray.Dataset:
    if optional and not path.exists():
        return xarray.Dataset()
    return xarray.Dataset({name: ("time", values) for name, values in read_record(path).items()})


def open_patches(path: Path) -> List[xarray.Dataset]:
    snapshot = Snapshot(path)
    patches = snapshot.patches
    if not patches.boxes:
        raise InputError(f"{path} has no patches, as its run has no refine.levels")
    fields = {name: patches.read_field(name) for name in snapshot.names}
    return [
        xarray.Dataset(
            {name: (("y", "x"), box.take(values)) for name, values in fields.items()},
            {
                name: patches.centres(box.level, axis, box.first[axis] + np.arange(box.size[axis]))
                for axis, name in enumerate("xy")
            },
            {"level": box.level, "time": snapshot.time},
        )
        for box in patches.boxes
    ]
