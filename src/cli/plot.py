"""Draws a snapshot as a PNG, or a run as a film. `centra plot` runs this file."""

import argparse
import io
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Dict, Iterator, List, Optional, Tuple

import h5py
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

NEWEST_FORMAT = 1
MOST_POINTS = 2000  # along each axis of a 2D picture; finer grids are read with a stride
Limits = Dict[str, Tuple[float, float]]


class BadInput(Exception):
    pass


@dataclass
class Snapshot:
    time: float
    axes: List[np.ndarray]  # x, and y in 2D
    fields: Dict[str, np.ndarray]
    contours: Optional[int]  # that its case asks for


def snapshot_paths(source: Path) -> List[Path]:
    if not source.exists():
        raise BadInput(f"there is no file or folder {source}")
    if not source.is_dir():
        return [source]
    paths = [path for path in source.iterdir() if re.fullmatch(r"snapshot_\d+\.h5", path.name)]
    if not paths:
        raise BadInput(f"the folder {source} holds no snapshots")
    return sorted(paths, key=lambda path: (len(path.name), path.name))


def read_open_file(file: h5py.File, wanted: Optional[List[str]]) -> Snapshot:
    if "x" not in file or "time" not in file.attrs:
        raise BadInput(f"{file.filename} is not a snapshot")
    if file.attrs.get("format_version", 1) > NEWEST_FORMAT:
        raise BadInput(f"{file.filename} has a newer format than this Centra reads; upgrade it")
    axes = [name for name in ("x", "y") if name in file]
    names = [name for name in file["/"] if name not in axes]  # "/" keeps the order of creation
    for name in wanted or []:
        if name not in names:
            raise BadInput(f"there is no field '{name}'; the fields are {', '.join(names)}")
    flat = len(axes) == 1
    cuts = [slice(None, None, 1 if flat else -(-len(file[axis]) // MOST_POINTS)) for axis in axes]
    contours = re.search(r"^\[output\]\n(?:.+\n)*?contours = (\d+)$", str(file.attrs.get("case", "")), re.M)
    return Snapshot(
        float(file.attrs["time"]),
        [file[axis][cut] for axis, cut in zip(axes, cuts)],
        {name: file[name][tuple(cuts[::-1])] for name in wanted or (names if flat else names[:1])},
        int(contours[1]) if contours else None,
    )


def read_snapshot(path: Path, wanted: Optional[List[str]]) -> Snapshot:
    try:
        with h5py.File(path, "r") as file:
            return read_open_file(file, wanted)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error}") from error


def edges(centres: np.ndarray) -> Tuple[float, float]:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return centres[0] - half, centres[-1] + half


def draw_curves(snapshot: Snapshot, limits: Limits) -> Figure:
    count = len(snapshot.fields)
    columns = 1 if count <= 3 else 2
    rows = -(-count // columns)
    figure = Figure(figsize=(7 if columns == 1 else 11, 2 + 2 * rows), constrained_layout=True)
    x = snapshot.axes[0]
    for index, (name, values) in enumerate(snapshot.fields.items()):
        panel = figure.add_subplot(rows, columns, index + 1)
        panel.plot(x, values, ".-" if len(x) <= 400 else "-", linewidth=1, markersize=3)
        panel.update_datalim([(x[0], limit) for limit in limits[name]])
        panel.set(ylabel=name, xlim=edges(x), xlabel="x" if index >= count - columns else "")
        panel.grid(alpha=0.3)
    return figure


def draw_maps(snapshot: Snapshot, limits: Limits, contours: Optional[int]) -> Figure:
    x, y = snapshot.axes
    extent = (*edges(x), *edges(y))
    shape = (extent[3] - extent[2]) / (extent[1] - extent[0])
    drawn_shape = min(max(shape, 0.2), 4)
    count = len(snapshot.fields)
    columns = 1 if drawn_shape < 0.6 else min(count, 2)
    rows = -(-count // columns)
    width = 5.5 / drawn_shape**0.5
    size = (columns * (width + 1.5), rows * (width * drawn_shape + 0.9))
    figure = Figure(figsize=size, constrained_layout=True)
    for index, (name, values) in enumerate(snapshot.fields.items()):
        panel = figure.add_subplot(rows, columns, index + 1)
        low, high = limits[name]
        if contours and high > low and min(values.shape) > 1:
            levels = np.linspace(low, high, contours + 2)[1:-1]
            panel.contour(x, y, values, levels, colors="black", linewidths=0.5, linestyles="-")
            panel.set_title(f"{name}: {contours} contours from {levels[0]:.4g} to {levels[-1]:.4g}")
        else:
            image = panel.imshow(values, origin="lower", extent=extent, vmin=low, vmax=high)
            figure.colorbar(image, ax=panel, label=name)
        panel.set(xlabel="x", ylabel="y", xlim=extent[:2], ylim=extent[2:])
        panel.set_aspect(drawn_shape / shape)
    return figure


def common_limits(paths: List[Path], wanted: Optional[List[str]]) -> Limits:
    limits: Limits = {}
    for path in paths:
        for name, values in read_snapshot(path, wanted).fields.items():
            low, high = limits.get(name, (np.inf, -np.inf))
            limits[name] = min(low, values.min()), max(high, values.max())
    return limits


def figures(paths: List[Path], options: argparse.Namespace) -> Iterator[Figure]:
    limits = common_limits(paths, options.field)
    for path in paths:
        snapshot = read_snapshot(path, options.field)
        if len(snapshot.axes) == 1:
            figure = draw_curves(snapshot, limits)
        else:
            figure = draw_maps(snapshot, limits, options.contours or snapshot.contours)
        figure.suptitle(f"t = {snapshot.time:.6g}")
        yield figure


def as_frame(figure: Figure) -> Image.Image:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=90)
    return Image.open(buffer).convert("RGB")


def plot(options: argparse.Namespace) -> Path:
    paths = snapshot_paths(options.source)
    if not options.film:
        target = options.output or paths[-1].with_suffix(".png")
        next(figures(paths[-1:], options)).savefig(target, dpi=130)
        return target
    if len(paths) < 2:
        raise BadInput("a film needs a folder with several snapshots; set output.every")
    target = options.output or options.source / "film.gif"
    if target.suffix.lower() != ".gif":
        raise BadInput(f"a film is a GIF, so {target} must end in .gif")
    frames = (as_frame(figure) for figure in figures(paths, options))
    next(frames).save(target, save_all=True, append_images=frames, duration=100, loop=0)
    return target


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="centra plot",
        description="Draws a snapshot, or the last one in a folder: curves of all fields in 1D, "
        "a colour map of the first in 2D. Prints the name of the picture.",
    )
    parser.add_argument("source", type=Path, metavar="DIR|SNAPSHOT")
    parser.add_argument("--field", action="append", help="a field to draw; may be repeated")
    parser.add_argument(
        "--contours", type=int, nargs="?", const=30, metavar="N", help="N contour lines (30)"
    )
    parser.add_argument("--film", action="store_true", help="all snapshots as an animated GIF")
    parser.add_argument("-o", "--output", type=Path, help="default: beside the snapshot")
    options = parser.parse_args()
    if options.contours is not None and not 1 <= options.contours <= 1000:
        parser.error("--contours takes a number from 1 to 1000")
    return options


def main() -> int:
    try:
        print(plot(parse_options()))
    except (BadInput, ValueError, OSError) as error:
        print(f"centra: error: {error}", file=sys.stderr)
        return 1 if isinstance(error, OSError) else 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
