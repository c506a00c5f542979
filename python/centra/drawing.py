"""Draws curves and maps. It knows nothing of files."""

from dataclasses import dataclass, field
from typing import Callable, Dict, List, NamedTuple, Optional, Sequence, Tuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LightSource, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from .snapshots import Sample

MOST_LABELS = 12
MOST_MARKERS = 400
Limits = Dict[str, Tuple[float, float]]
FigureMaker = Callable[..., Figure]


class Layer(NamedTuple):
    """One quantity, from one run or gauge."""

    label: str
    sample: Sample
    exact: bool = False
    land: Optional[np.ndarray] = None  # a bed, which shows where the values are NaN
    fluid: Optional[np.ndarray] = None  # the share of each cell that no solid covers
    outlines: Sequence[np.ndarray] = ()  # of the patches of a refined grid


@dataclass
class Picture:
    panels: Dict[str, List[Layer]]
    title: str = ""
    axis_name: str = "x"
    log: bool = False
    grey: bool = False
    contours: Optional[int] = None
    markers: bool = True
    points: Dict[str, Tuple[float, ...]] = field(default_factory=dict)


def plain(text: str) -> str:
    """Matplotlib would take a pair of dollars for mathematics, and leave out a label that starts with _."""
    return text.replace("$", r"\$").replace("_", " _", text.startswith("_"))


def edges(centres: np.ndarray) -> Tuple[float, float]:
    if len(centres) == 1:
        return centres[0] - 0.5, centres[0] + 0.5
    return 1.5 * centres[0] - 0.5 * centres[1], 1.5 * centres[-1] - 0.5 * centres[-2]


def draw_curve(panel: Axes, layer: Layer, picture: Picture) -> None:
    (x,), values = layer.sample
    if layer.exact:
        panel.plot(x, values, color="black", linewidth=0.8, label=plain(layer.label))
        return
    style = ".-" if len(x) <= (MOST_MARKERS if picture.markers else 1) else "-"
    panel.plot(x, values, style, linewidth=1, markersize=3, label=plain(layer.label))


def draw_curves(picture: Picture, limits: Limits, new_figure: FigureMaker) -> Figure:
    count = len(picture.panels)
    columns = 1 if count <= 3 else 2
    rows = -(-count // columns)
    figure = new_figure(figsize=(7 if columns == 1 else 11, 2 + 2 * rows), constrained_layout=True)
    for index, (name, layers) in enumerate(picture.panels.items()):
        panel = figure.add_subplot(rows, columns, index + 1, yscale="log" if picture.log else "linear")
        for layer in layers:
            draw_curve(panel, layer, picture)
        axes = [layer.sample.axes[0] for layer in layers]
        ends = [edges(x) if picture.markers or len(x) == 1 else (x[0], x[-1]) for x in axes]
        panel.update_datalim([(axes[0][0], limit) for limit in limits[name]])
        panel.set(ylabel=plain(name), xlim=(np.min(ends), np.max(ends)))
        panel.set_xlabel(picture.axis_name if index >= count - columns else "")
        panel.grid(alpha=0.3)
        if index == 0 and len(layers) <= MOST_LABELS and any(layer.label for layer in layers):
            panel.legend()
    return figure


def draw_land(panel: Axes, layer: Layer, extent: Tuple[float, ...]) -> None:
    """As a relief, lit from the north-west."""
    assert layer.land is not None
    rows, columns = layer.land.shape
    spacing = {"dx": (extent[1] - extent[0]) / columns, "dy": (extent[3] - extent[2]) / rows}
    steepness = np.hypot(*np.gradient(layer.land, spacing["dy"], spacing["dx"])).mean()
    shade = LightSource().hillshade(layer.land[::-1], vert_exag=0.3 / steepness, **spacing)[::-1]
    panel.imshow(shade, origin="lower", extent=extent, cmap="gray", vmin=-1.2, vmax=1.1)
    panel.contour(*layer.sample.axes, layer.land, 10, colors="0.45", linewidths=0.3, linestyles="-")


def draw_solids(panel: Axes, layer: Layer) -> None:
    """Their outline is smooth where half of a cell is fluid. The last cells are repeated on the sides."""
    assert layer.fluid is not None
    axes = [np.concatenate([edges(axis)[:1], axis, edges(axis)[1:]]) for axis in layer.sample.axes]
    if layer.fluid.min() < 0.5:
        panel.contourf(*axes, np.pad(layer.fluid, 1, "edge"), [-1, 0.5], colors="0.6")
        panel.contour(*axes, np.pad(layer.fluid, 1, "edge"), [0.5], colors="black", linewidths=0.7)


def draw_map(panel: Axes, name: str, layer: Layer, picture: Picture, limits: Tuple[float, float]) -> None:
    (x, y), values = layer.sample
    extent, (low, high) = (*edges(x), *edges(y)), limits
    title = plain(layer.label)
    if layer.land is not None:
        draw_land(panel, layer, extent)
    if picture.contours and high > low and min(values.shape) > 1:
        spread = (low, high, picture.contours + 2)
        levels = (np.geomspace(*spread) if picture.log else np.linspace(*spread))[1:-1]
        panel.contour(x, y, values, levels, colors="black", linewidths=0.5, linestyles="-")
        title += f"\n{plain(name)}: {picture.contours} contours from {levels[0]:.4g} to {levels[-1]:.4g}"
    else:
        norm = LogNorm(low, high) if picture.log else Normalize(low, high)
        colours = "gray_r" if picture.grey else "viridis"
        image = panel.imshow(values, origin="lower", extent=extent, norm=norm, cmap=colours)
        panel.figure.colorbar(image, ax=panel, label=plain(name))
    panel.add_collection(LineCollection(layer.outlines, colors="0.5", linewidths=0.3))
    if layer.fluid is not None:
        draw_solids(panel, layer)
    for label, place in picture.points.items():
        panel.plot(*place, "o", color="red", markersize=3)
        if len(picture.points) <= MOST_LABELS:
            text = panel.annotate(plain(label), place, (4, 4), textcoords="offset points", size=9)
            text.set_path_effects([withStroke(linewidth=2, foreground="white")])
    panel.set(xlabel="x", ylabel="y", xlim=extent[:2], ylim=extent[2:], title=title.strip())


def draw_maps(picture: Picture, limits: Limits, new_figure: FigureMaker) -> Figure:
    maps = [(name, layer) for name, layers in picture.panels.items() for layer in layers]
    shapes = [np.ptp(edges(layer.sample.axes[1])) / np.ptp(edges(layer.sample.axes[0])) for _, layer in maps]
    drawn_shape = min(max(shapes[0], 0.2), 4)
    runs = len(maps) // len(picture.panels)
    columns = 1 if drawn_shape < 0.6 else min(len(maps), 3 if runs % 3 == 0 else 2)
    rows = -(-len(maps) // columns)
    width = 5.5 / drawn_shape**0.5
    figure = new_figure(
        figsize=(columns * (width + 1.5), rows * (width * drawn_shape + 0.9)), constrained_layout=True
    )
    for index, ((name, layer), shape) in enumerate(zip(maps, shapes)):
        panel = figure.add_subplot(rows, columns, index + 1)
        draw_map(panel, name, layer, picture, limits[name])
        panel.set_aspect(min(max(shape, 0.2), 4) / shape)
    return figure


def draw(picture: Picture, limits: Limits, new_figure: FigureMaker = Figure) -> Figure:
    first = next(iter(picture.panels.values()))[0]
    figure = (draw_curves if len(first.sample.axes) == 1 else draw_maps)(picture, limits, new_figure)
    figure.suptitle(plain(picture.title))
    return figure
