"""Draws the result of `centra edges` or `centra recover`, which run this file for --plot."""

import os
import sys
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure


class Request(NamedTuple):
    descriptor: str  # of an open file with rows of four doubles: kind, place, line, value
    target: str
    command: str
    curve_name: str
    title: str
    field: str
    axis: str


class Points(NamedTuple):
    place: np.ndarray
    line: np.ndarray
    value: np.ndarray


def draw_line(request: Request, plain: Points, curve: Points, edges: Points) -> Figure:
    figure = Figure(figsize=(8, 4.5), constrained_layout=True)
    panel = figure.add_subplot()
    panel.plot(plain.place, plain.value, color="0.6", linewidth=0.8, label="plain sum")
    panel.plot(curve.place, curve.value, linewidth=1.2, label=request.curve_name)
    if request.command == "edges":
        panel.plot(edges.place, edges.value, "o", color="C3", fillstyle="none", label="jumps")
    else:
        for place in edges.place:
            panel.axvline(place, color="C3", linestyle=":", linewidth=0.8)
    panel.set(xlabel=request.axis, ylabel=request.field)
    panel.grid(alpha=0.3)
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncol=3)
    return figure


def draw_plane(request: Request, shown: Points, edges: Points) -> Figure:
    figure = Figure(figsize=(7, 5.5), constrained_layout=True)
    panel = figure.add_subplot()
    order = slice(None, None, 1 if request.axis == "x" else -1)
    place, line, value = (column.reshape(len(np.unique(shown.line)), -1) for column in shown)
    mesh = panel.pcolormesh(*[place, line][order], value, shading="nearest")
    figure.colorbar(mesh, ax=panel, label=request.field)
    panel.plot(*[edges.place, edges.line][order], ".", color="C3", markersize=3)
    panel.set(xlabel="x", ylabel="y")
    return figure


def main() -> int:
    request = Request(*sys.argv[1:])
    with os.fdopen(int(request.descriptor), "rb") as file:
        file.seek(0)
        rows = np.fromfile(file).reshape(-1, 4)
    plain, curve, edges = (Points(*rows[rows[:, 0] == kind, 1:].T) for kind in range(3))
    if np.ptp(curve.line) == 0:
        figure = draw_line(request, plain, curve, edges)
    else:
        figure = draw_plane(request, plain if request.command == "edges" else curve, edges)
    figure.suptitle(os.fsencode(request.title).decode(errors="replace").replace("$", r"\$"))
    try:
        figure.savefig(request.target, format="png", dpi=130)
    except OSError as error:
        print(f"centra: error: cannot write {request.target}: {error.strerror}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
