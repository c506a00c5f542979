"""`centra plot`: draws snapshots, histories or gauges as a picture, or runs as a film."""

import argparse
import io
import sys
import warnings
from pathlib import Path
from typing import Iterator, List, Sequence

from matplotlib.figure import Figure
from PIL import Image

from . import records
from .drawing import FigureMaker, Picture, draw
from .errors import InputError
from .pictures import Request, common_limits, compose, prepare
from .snapshots import Line, Snapshot, snapshot_paths


def is_record(source: Path) -> bool:
    return source.suffix.lower() == ".csv" and not source.is_dir()


def compose_records(sources: Sequence[Path], request: Request) -> Picture:
    if not all(map(is_record, sources)):
        raise InputError("snapshots and CSV files cannot go into one picture")
    if request.exact or request.line or request.schlieren or request.contours:
        raise InputError("a history or gauges take only --field and --log")
    folders = [str(source.parent) for source in sources]
    labels = folders if len(set(folders)) == len(folders) else list(map(str, sources))
    return records.compose(sources, labels, request.fields, request.log)


def figure_of(sources: Sequence[Path], request: Request, new_figure: FigureMaker = Figure) -> Figure:
    """Of the last snapshot of each run, or of histories or gauges."""
    if any(map(is_record, sources)):
        picture = compose_records(sources, request)
    else:
        snapshots = [Snapshot(snapshot_paths(source)[-1]) for source in sources]
        picture = compose(snapshots, list(map(str, sources)), request)
    limits = common_limits([picture])
    return draw(prepare(picture), limits, new_figure)


def as_frame(figure: Figure) -> Image.Image:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=90)
    return Image.open(buffer).convert("RGB")


def frames_of(sources: Sequence[Path], request: Request) -> Iterator[Image.Image]:
    runs = [snapshot_paths(source) for source in sources]
    if len(runs[0]) < 2:
        raise InputError("a film needs a folder with several snapshots; set output.every")
    if len(set(map(len, runs))) > 1:
        raise InputError("a film of several runs needs as many snapshots of each")

    def pictures() -> Iterator[Picture]:
        return (compose(list(map(Snapshot, paths)), list(map(str, sources)), request) for paths in zip(*runs))

    limits = common_limits(pictures())
    return (as_frame(draw(prepare(picture), limits)) for picture in pictures())


def save_film(frames: Iterator[Image.Image], target: object) -> None:
    next(frames).save(target, format="GIF", save_all=True, append_images=frames, duration=100, loop=0)


def default_target(sources: List[Path]) -> Path:
    last = snapshot_paths(sources[0])[-1]
    return last.with_suffix(".png") if len(sources) == 1 else last.with_name("comparison.png")


def plot(options: argparse.Namespace) -> Path:
    line = Line.parse(options.line) if options.line else None
    request = Request(
        options.field or (),
        options.exact,
        line,
        options.schlieren,
        options.log,
        options.contours,
        options.patches,
    )
    if not options.film:
        target = options.output or default_target(options.sources)
        figure_of(options.sources, request).savefig(target, dpi=130)
        return target
    target = options.output or options.sources[0] / "film.gif"
    if target.suffix.lower() != ".gif":
        raise InputError(f"a film is a GIF, so {target} must end in .gif")
    save_film(frames_of(options.sources, request), target)
    return target


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="centra plot",
        description="Draws snapshots, or the last one in each folder: curves of all fields in 1D, a colour "
        "map of the first in 2D. Also draws history.csv and gauges.csv. Prints the name of the picture.",
    )
    parser.add_argument("sources", type=Path, nargs="+", metavar="DIR|SNAPSHOT|CSV")
    parser.add_argument(
        "--field", action="append", metavar="NAME|FORMULA", help="what to draw; may be repeated"
    )
    parser.add_argument("--exact", action="store_true", help="add [exact], or that of a 1D Riemann problem")
    parser.add_argument("--line", metavar="y=0.5", help="curves along a line through 2D results")
    parser.add_argument(
        "--no-patches", dest="patches", action="store_false", help="leave out the outlines of refined patches"
    )
    parser.add_argument("--schlieren", action="store_true", help="shade by the steepness of the field")
    parser.add_argument("--log", action="store_true", help="on a logarithmic scale")
    parser.add_argument("--contours", type=int, nargs="?", const=30, metavar="N", help="N contour lines (30)")
    parser.add_argument("--film", action="store_true", help="all snapshots as an animated GIF")
    parser.add_argument("-o", "--output", type=Path, help="default: beside the first source")
    words = sys.argv[1:]
    for index in range(len(words) - 2, -1, -1):  # a formula may start with a minus
        if words[index] == "--field":
            words[index] += "=" + words.pop(index + 1)
    options = parser.parse_intermixed_args(words)
    if options.contours is not None and not 1 <= options.contours <= 1000:
        parser.error("--contours takes a number from 1 to 1000")
    return options


def main() -> int:
    warnings.formatwarning = lambda message, *_, **__: f"centra: warning: {message}\n"
    try:
        print(plot(parse_options()))
    except (ValueError, OSError) as error:
        print(f"centra: error: {error}", file=sys.stderr)
        return 1 if isinstance(error, OSError) else 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
