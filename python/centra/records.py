"""Decides what goes into a picture of history.csv or gauges.csv."""

import re
import tempfile
from pathlib import Path
from typing import Dict, List, Sequence

import h5py
import numpy as np

from .drawing import Layer, Picture
from .errors import InputError
from .program import output_of
from .snapshots import Sample, Snapshot, read_record, snapshot_paths

Columns = Dict[str, np.ndarray]
MOST_COLUMNS = 96  # that a formula can choose from


def split_by_gauge(columns: Columns) -> Dict[str, Columns]:
    """A history is one group without a name."""
    groups: Dict[str, Columns] = {}
    for name, values in columns.items():
        gauge, _, field = name.rpartition(".")
        if name != "time":
            groups.setdefault(gauge, {})[field] = values
    return groups


def evaluate(formula: str, time: np.ndarray, columns: Columns, folder: Path) -> np.ndarray:
    """With the names of the run's case, if a snapshot of it is at hand."""
    if formula in columns:
        return columns[formula]
    case = Snapshot(snapshot_paths(folder)[0]).case_text if any(folder.glob("snapshot_*.h5")) else ""
    with tempfile.TemporaryDirectory() as scratch:
        with h5py.File(Path(scratch, "record.h5"), "w") as file:
            file["x"], file.attrs["case"] = time, case
            for name in sorted(columns, key=lambda name: name not in formula)[:MOST_COLUMNS]:
                file[name] = columns[name]
        return np.frombuffer(
            output_of("evaluate", Path(scratch, "record.h5"), f" {formula}", "--series", "--raw")
        )


def default_columns(groups: Dict[str, Columns]) -> List[str]:
    """Of a history, the totals and integrals; of gauges, the fields that change."""
    names = list(next(iter(groups.values()), {}))
    if "" in groups:
        return [name for name in names if not re.fullmatch(r"step|dt|(min|max)_.*", name)] or names
    names = [name for name in names if name != "b" or "h" not in names]  # a bed differs only at shores
    return [name for name in names if any(np.ptp(group[name]) != 0 for group in groups.values())] or names


def layers_of(path: Path, label: str, formulas: Sequence[str]) -> Dict[str, List[Layer]]:
    columns = read_record(path)
    time, groups = columns["time"], split_by_gauge(columns)
    panels = {}
    for formula in formulas or default_columns(groups):
        if formula in columns:
            panels[formula] = [Layer(label, Sample([time], columns[formula]))]
            continue
        panels[formula] = [
            Layer(f"{label} {gauge}".strip(), Sample([time], evaluate(formula, time, group, path.parent)))
            for gauge, group in groups.items()
        ]
    return panels


def compose(paths: Sequence[Path], labels: Sequence[str], formulas: Sequence[str], log: bool) -> Picture:
    panels: Dict[str, List[Layer]] = {}
    for path, label in zip(paths, labels):
        for name, layers in layers_of(path, label if len(paths) > 1 else "", formulas).items():
            panels.setdefault(name, []).extend(layers)
    if not panels:
        raise InputError(f"{paths[0]} has no column but the time")
    return Picture(panels, axis_name="time", log=log, markers=False)
