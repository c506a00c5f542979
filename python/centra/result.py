"""What a run has written."""

import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Any, Dict, List, Optional, Sequence

from .cases import Fields, PathLike
from .errors import InputError

# These take a while to import, and a user may need only one of them.
if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

    from .display import Film


class TemporaryFolder:
    """It is removed when nothing refers to it any more; but not by a process that was forked."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="centra-"))
        weakref.finalize(self, self._remove, self.path, os.getpid())

    @staticmethod
    def _remove(path: Path, owner: int) -> None:
        if os.getpid() == owner:
            shutil.rmtree(path, ignore_errors=True)


class Result:
    """The snapshots, history, gauges and summary in `folder`. Nothing is read until it is asked for.

    `result[name]` is a field as an xarray DataArray, with the dimensions time, y and x.
    """

    def __init__(self, source: Path, temporary: Optional[TemporaryFolder] = None) -> None:
        self._source, self._temporary = source.absolute(), temporary
        self.folder = self._source.parent if source.is_file() else self._source

    def __fspath__(self) -> str:
        return str(self._source)

    def __repr__(self) -> str:
        return f"<centra.Result in {self._source}>"

    def __reduce__(self) -> Any:
        if self._temporary:
            raise TypeError(
                "a temporary result cannot leave its process; give dir, or use to_xarray().load()"
            )
        return Result, (self._source,)

    @property
    def snapshots(self) -> List[Path]:
        """Their files, by rising time."""
        from .snapshots import snapshot_paths

        return snapshot_paths(self._source)

    def to_xarray(self) -> "xarray.Dataset":
        """All snapshots as one dataset. It reads only the values that are used."""
        from .dataset import open_snapshots

        return open_snapshots(self.snapshots, self._temporary)

    def __getitem__(self, name: str) -> "xarray.DataArray":
        dataset = self.to_xarray()
        if name not in dataset.variables:
            raise InputError(f"there is no field '{name}'; the fields are {', '.join(map(str, dataset))}")
        return dataset[name]

    def patches(self, snapshot: int = -1) -> List["xarray.Dataset"]:
        """Those of one snapshot of a refined run. Each has its own x and y, and the attribute `level`."""
        from .dataset import open_patches

        return open_patches(self.snapshots[snapshot])

    @property
    def history(self) -> "xarray.Dataset":
        """The columns of history.csv, along time."""
        from .dataset import open_record

        return open_record(self.folder / "history.csv")

    @property
    def gauges(self) -> "xarray.Dataset":
        """The columns of gauges.csv, such as "bridge.h", along time; none without [gauges]."""
        from .dataset import open_record

        return open_record(self.folder / "gauges.csv", optional=True)

    @property
    def summary(self) -> Dict[str, Any]:
        """The content of summary.json, which a run writes when it ends."""
        try:
            return json.loads((self.folder / "summary.json").read_text())
        except FileNotFoundError:
            raise InputError(f"{self.folder} has no summary.json; its run has not ended") from None

    def plot(self, field: Fields = None, *, against: Sequence["Result"] = (), **options: Any) -> "Figure":
        """Draws the last snapshot as `centra plot` does, and returns the Matplotlib figure.

        field: names or formulas; by default all fields in 1D, and the first in 2D.
        against: other results, to draw beside this one.
        options: exact, schlieren, log and patches, each True or False; line="y=0.5"; contours=30.
        """
        from .display import figure_for

        return figure_for([Path(result) for result in (self, *against)], field, options)

    def plot_history(self, field: Fields = None, *, log: bool = False) -> "Figure":
        """Draws columns of the history, or formulas of them."""
        from .display import figure_for

        return figure_for([self.folder / "history.csv"], field, {"log": log})

    def plot_gauges(self, field: Fields = None, *, log: bool = False) -> "Figure":
        """Draws fields at the gauges, or formulas of them."""
        from .display import figure_for

        return figure_for([self.folder / "gauges.csv"], field, {"log": log})

    def film(self, field: Fields = None, **options: Any) -> "Film":
        """All snapshots, drawn as `plot` does. It plays in a notebook, and `save` writes it as a GIF."""
        from .display import film_for

        return film_for([self._source], field, options)


def open(source: PathLike) -> Result:
    """The results in a folder, or in one snapshot."""
    result = source if isinstance(source, Result) else Result(Path(source))
    result.snapshots  # which refuses a place that has none
    return result
