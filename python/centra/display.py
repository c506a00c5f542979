"""Figures and films for a script or a notebook."""

import base64
import io
from pathlib import Path
from typing import Any, Dict, List

from matplotlib import pyplot
from matplotlib.figure import Figure

from .cases import Fields, PathLike
from .errors import InputError
from .pictures import Request
from .plot import figure_of, frames_of, save_film
from .snapshots import Line

OPTIONS = ("exact", "line", "schlieren", "log", "contours", "patches")


class ShownOnce(Figure):
    """A notebook shows each open figure after its cell, and would show one that the cell returns as well."""

    def _ipython_display_(self) -> None:
        from IPython.display import Image, display

        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=90)
        display(Image(buffer.getvalue()))
        pyplot.close(self)


class Film:
    """An animated GIF, whose bytes are `data`."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    def save(self, path: PathLike) -> None:
        """Writes it to a file."""
        if Path(path).suffix.lower() != ".gif":
            raise InputError(f"a film is a GIF, so {path} must end in .gif")
        Path(path).write_bytes(self.data)

    def _repr_html_(self) -> str:
        return f'<img src="data:image/gif;base64,{base64.b64encode(self.data).decode()}">'


def request_for(field: Fields, options: Dict[str, Any]) -> Request:
    for name in options:
        if name not in OPTIONS:
            raise InputError(f"unknown option '{name}'; the options are {', '.join(OPTIONS)}")
    if options.get("line") is not None:
        options = {**options, "line": Line.parse(str(options["line"]))}
    return Request([field] if isinstance(field, str) else field or (), **options)


def figure_for(sources: List[Path], field: Fields, options: Dict[str, Any]) -> Figure:
    """pyplot knows of it, so `pyplot.show()` shows it."""
    return figure_of(
        sources, request_for(field, options), lambda **size: pyplot.figure(FigureClass=ShownOnce, **size)
    )


def film_for(sources: List[Path], field: Fields, options: Dict[str, Any]) -> Film:
    buffer = io.BytesIO()
    save_film(frames_of(sources, request_for(field, options)), buffer)
    return Film(buffer.getvalue())
