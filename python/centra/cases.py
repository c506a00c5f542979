"""Turns a case and its overrides, as Python holds them, into the text that Centra reads."""

import os
import re
from pathlib import Path
from typing import Any, Dict, Iterator, List, Mapping, Optional, Sequence, Tuple, Union

import numpy as np

from .errors import InputError

PathLike = Union[str, "os.PathLike[str]"]
Case = Union[PathLike, Mapping[str, Any]]
Overrides = Optional[Mapping[str, Any]]
Fields = Union[str, Sequence[str], None]


def flatten(settings: Mapping[str, Any], prefix: str = "") -> Iterator[Tuple[str, Any]]:
    if not isinstance(settings, Mapping):
        raise InputError(f"overrides are a dict such as {{'grid.nx': 200}}, not {settings!r:.60}")
    for name, value in settings.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def as_text(key: str, value: Any) -> str:
    """Numbers keep all their bits."""
    if isinstance(value, np.generic) or getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, bool):
        return ["no", "yes"][value] if not key.startswith("define.") else str(int(value))
    if isinstance(value, (list, tuple, np.ndarray)):
        return ", ".join(as_text(key, item) for item in value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if not isinstance(value, (str, int, float)):
        raise InputError(f"{key} cannot be a {type(value).__name__}; give a number, a formula or an array")
    if "\0" in str(value):
        raise InputError(f"{key} holds a null character")
    return re.sub(r"\s*\n\s*", " ", str(value).strip())


def real_array(name: str, values: Any) -> np.ndarray:
    """As doubles, row by row. An xarray DataArray is put in the order y, x; what is masked becomes NaN."""
    if set(getattr(values, "dims", ())) == {"x", "y"}:
        values = values.transpose("y", "x")
    if np.ma.isMaskedArray(values):
        values = values.astype(float).filled(np.nan)
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be an array of real numbers, not of {array.dtype}")
    return np.require(array, float, ["C", "A"])


def is_array(key: str, value: Any) -> bool:
    listed = isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0
    return listed and key.lower().startswith(("initial.", "data."))


def case_text(settings: Mapping[str, Any]) -> str:
    lines = []
    for key, value in settings.items():
        found = re.fullmatch(r"((?:flux|speeds|diffusion)\.[xy]|[^.]+)\.(.+)", key, re.I)
        if not found:
            raise InputError(f"'{key}' has no section; a case is a dict such as {{'grid': {{'nx': 200}}}}")
        if value is not None:
            text = as_text(key, value)
            lines += [f"[{found[1]}]", f"{found[2]} = " + (f'"{text}"' if re.search("[#;]", text) else text)]
    return "\n".join(lines) + "\n"


class Description:
    """A case as the name of a file or of a bundled case, or else as text; and what is to be set in it."""

    def __init__(self, case: Case, overrides: Overrides, folder: Optional[PathLike]) -> None:
        settings = dict(flatten(overrides or {}))
        if isinstance(case, Mapping):
            own = dict(flatten(case))
            moved = {key: own.pop(key) for key in list(own) if is_array(key, own[key]) or key == "output.dir"}
            settings = {**moved, **settings}
            case = case_text(own)
        elif not isinstance(case, (str, os.PathLike)):
            raise InputError(f"a case is a name, a path, text or a dict, not a {type(case).__name__}")
        self.source = os.fspath(case)
        self.is_text = isinstance(case, str) and "\n" in case
        if "\0" in self.source:
            raise InputError("the case holds a null character")
        named = [settings.pop(key) for key in list(settings) if key.lower() == "output.dir"]
        self.folder = folder if folder is not None else named[-1] if named else None
        self.arrays = {key: real_array(key, value) for key, value in settings.items() if is_array(key, value)}
        self.settings = {key: value for key, value in settings.items() if key not in self.arrays}

    def assignments(self, scratch: Optional[Path] = None) -> List[str]:
        """Arrays become files in the folder `scratch`, which other ranks may be filling alike."""
        values: Dict[str, Any] = {**self.settings}
        if self.folder is not None:
            values["output.dir"] = self.folder
        for number, (key, array) in enumerate(self.arrays.items()):
            assert scratch
            section, name = key.split(".", 1)
            partial = scratch / f"{os.urandom(8).hex()}.npy"
            np.save(partial, array)
            path = partial.replace(scratch / f"array{number}.npy")
            values[f"initial.file.{name}" if section.lower() == "initial" else key] = path
        return [f"{key}={'' if value is None else as_text(key, value)}" for key, value in values.items()]

    def changes(self) -> List[str]:
        """The assignments for a run that is resumed."""
        if self.arrays:
            raise InputError(f"{', '.join(self.arrays)} cannot change when a run is resumed")
        return self.assignments()

    def reword(self, message: str) -> str:
        """The user has not seen those files."""
        return re.sub(r"/\S*/array\d+\.npy", "the given array", message) if self.arrays else message
