"""Decides what goes into a picture of snapshots."""

import warnings
from dataclasses import dataclass
from typing import Dict, Iterable, List, Optional, Sequence, Tuple

import numpy as np

from .drawing import Layer, Limits, Picture
from .errors import InputError
from .snapshots import Line, Sample, Snapshot

FILM = 1e-3  # of the greatest depth: land under less is drawn as dry
FRACTION = "fluid_fraction"
SCHLIEREN_CONTRAST = 15
MOST_DECADES = 16


@dataclass
class Request:
    fields: Sequence[str] = ()
    exact: bool = False
    line: Optional[Line] = None
    schlieren: bool = False
    log: bool = False
    contours: Optional[int] = None
    patches: bool = True


def schlieren(sample: Sample) -> Sample:
    """From 0 where a field is level, to 1 where it is steepest; weak waves are brought out."""
    if len(sample.axes) == 1 or min(sample.values.shape) < 2:
        raise InputError("a schlieren picture needs a 2D map, and not a curve")
    slope = np.hypot(*np.gradient(sample.values, *sample.axes[::-1]))
    return Sample(sample.axes, 1 - np.exp(-SCHLIEREN_CONTRAST * slope / (np.nanmax(slope) or 1)))


def with_land(snapshot: Snapshot, name: str, layer: Layer) -> Layer:
    """On a map of shallow water, dry ground shows as a relief."""
    if (snapshot.setting("model", "name") or "").lower() != "shallow-water" or name == "b":
        return layer
    depth, bed = (snapshot.sample(field, root=name not in snapshot.names).values for field in ("h", "b"))
    dry = depth <= FILM * np.nanmax(depth)
    bed = np.nan_to_num(bed, nan=np.nanmean(bed))
    if not dry.any() or np.allclose(bed, bed.mean(), rtol=1e-12, atol=0) or min(bed.shape) < 2:
        return layer
    return layer._replace(
        sample=Sample(layer.sample.axes, np.where(dry, np.nan, layer.sample.values)), land=bed
    )


def make_layer(snapshot: Snapshot, name: str, label: str, request: Request, exact: bool = False) -> Layer:
    layer = Layer(label, snapshot.sample(name, request.line, exact), exact)
    if FRACTION in snapshot.names and not request.line:
        layer = layer._replace(
            fluid=snapshot.sample(FRACTION, root=exact or name not in snapshot.names).values
        )
    if request.patches and not request.line:
        layer = layer._replace(outlines=list(snapshot.patches.outlines()))
    if request.schlieren:
        return layer._replace(sample=schlieren(layer.sample))
    return with_land(snapshot, name, layer) if len(layer.sample.axes) == 2 and not exact else layer


def add_exact(snapshot: Snapshot, panels: Dict[str, List[Layer]], request: Request) -> None:
    """A case may give it for some fields only."""
    refusals = []
    for name, layers in panels.items():
        try:
            layers.append(make_layer(snapshot, name, "exact", request, exact=True))
        except InputError as error:
            refusals.append(error)
    if len(refusals) == len(panels) or (refusals and request.fields):
        raise InputError(f"there is no exact solution to draw: {refusals[0]}")


def gauge_places(snapshot: Snapshot) -> Dict[str, Tuple[float, ...]]:
    """Of those that are given as plain numbers."""
    places = {}
    for name, text in snapshot.case.get("gauges", {}).items():
        try:
            places[name] = tuple(map(float, text.strip("()[]").replace(",", " ").split()))
        except ValueError:
            continue
    return places


def default_fields(snapshots: Sequence[Snapshot], curves: bool) -> List[str]:
    shared = [name for name in snapshots[0].names if all(name in other.names for other in snapshots)]
    if not shared:
        raise InputError("the runs have no field in common; name a formula with --field")
    return [name for name in shared if name != FRACTION] if curves else shared[:1]


def compose(snapshots: Sequence[Snapshot], labels: Sequence[str], request: Request) -> Picture:
    first, line = snapshots[0], request.line
    if len({len(snapshot.axes) for snapshot in snapshots}) > 1:
        raise InputError("1D and 2D results cannot go into one picture")
    same_time = len({snapshot.time for snapshot in snapshots}) == 1
    if request.exact and not same_time:
        raise InputError("the runs are at different times, so no one exact solution fits them")
    if not same_time:
        labels = [f"{label}, t = {snapshot.time:.6g}" for label, snapshot in zip(labels, snapshots)]
    if len(snapshots) == 1:
        labels = ["computed" if request.exact else ""]
    panels = {
        name: [make_layer(snapshot, name, label, request) for snapshot, label in zip(snapshots, labels)]
        for name in request.fields or default_fields(snapshots, len(first.axes) == 1 or line is not None)
    }
    if request.exact:
        add_exact(first, panels, request)
    titles = [f"t = {first.time:.6g}"] * same_time + ([f"{'xy'[line.axis]} = {line.place:g}"] if line else [])
    return Picture(
        {f"schlieren of {name}" if request.schlieren else name: layers for name, layers in panels.items()},
        ", ".join(titles),
        "yx"[line.axis] if line else "x",
        request.log,
        request.schlieren,
        request.contours
        or (None if request.schlieren else int(float(first.setting("output", "contours") or 0))),
        points=gauge_places(first),
    )


def prepare(picture: Picture) -> Picture:
    """Leaves out what its scale cannot show."""
    for layers in picture.panels.values():
        for index, layer in enumerate(layers):
            axes, values = layer.sample
            shown = np.isfinite(values) & ((np.nan_to_num(values) > 0) | (not picture.log))
            layers[index] = layer._replace(sample=Sample(axes, np.where(shown, values, np.nan)))
    return picture


def common_limits(pictures: Iterable[Picture]) -> Limits:
    """So that panels side by side, and the frames of a film, have one scale."""
    ranges: Dict[str, List[float]] = {}
    log = False
    for picture in pictures:
        log = picture.log
        for name, layers in picture.panels.items():
            for layer in layers:
                values = layer.sample.values[np.isfinite(layer.sample.values)]
                if log and (values < 0).any():
                    warnings.warn(f"{name} has values below zero, which a log scale leaves out")
                values = values[values > 0] if log else values
                ranges.setdefault(name, []).extend([values.min(), values.max()] if values.size else [])
    if not any(ranges.values()):
        raise InputError(f"{', '.join(ranges)} has no {'positive' if log else 'finite'} value to draw")
    limits = {name: (min(found, default=1), max(found, default=1)) for name, found in ranges.items()}
    return {
        name: (max(low, high / 10**MOST_DECADES) if log else low, high)
        for name, (low, high) in limits.items()
    }
