#!/usr/bin/env python3
"""Redraws docs/gallery: the eight figures of Tadmor's survey, the 19 Riemann problems, and the rest."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Sequence

import h5py
from matplotlib.figure import Figure
from PIL import Image

ROOT = Path(__file__).resolve().parents[1]

# The picture's name, which is the case's, and the command that draws it.
FIGURES = {
    "riemann2d-03": ["plot", "-o"],
    "diode-a": ["plot", "--field", "u", "-o"],
    "brio-wu": ["plot", "--field", "By", "-o"],
    "saturating": ["plot", "-o"],
    "riemann2d-03-third": ["plot", "-o"],
    "burgers-legendre": ["recover", "--plot"],
    "refined": ["plot", "-o"],
    "forward-step": ["plot", "-o"],
    "cylinder": ["plot", "--schlieren", "-o"],
    "nozzle": ["plot", "--field", "mach", "-o"],
    "shock-bubble": ["plot", "--field", "rho", "--field", "helium", "-o"],
    "dam-break-town": ["plot", "-o"],
    "viscous-cylinder": ["plot", "--field", "clip(vorticity, -3, 1)", "-o"],
}

# Those whose name is no case's.
CASES = {"refined": ["riemann2d-03", "grid.nx=50", "grid.ny=50", "refine.levels=4", "time.end=0.6"]}


def call(*words: object) -> None:
    subprocess.run([str(word) for word in words], check=True, stdout=subprocess.DEVNULL)


def draw_riemann_problems(folders: Sequence[Path], target: Path) -> None:
    figure = Figure(figsize=(15, 12.6), constrained_layout=True)
    for number, folder in enumerate(folders, 1):
        with h5py.File(folder / "snapshot_0001.h5") as file:
            density = file["rho"][:]
        panel = figure.add_subplot(4, 5, number, title=str(number), xticks=[], yticks=[])
        panel.imshow(density, origin="lower")
        panel.contour(density, 24, colors="black", linewidths=0.25)
    figure.savefig(target, dpi=100)


def draw_flood(centra: object, folder: Path, output: Path) -> None:
    call(centra, "run", "flood", f"output.dir={folder}")
    call(centra, "plot", folder / "snapshot_0003.h5", "-o", output / "flood.png")
    call(centra, "plot", folder / "gauges.csv", "--field", "h", "-o", output / "flood-gauges.png")


def draw_the_rest(centra: object, scratch: Path, output: Path) -> None:
    call(sys.executable, ROOT / "examples" / "spectral" / "figures.py", output, "--centra", centra)
    folders = [scratch / f"riemann2d-{number:02d}" for number in range(1, 20)]
    for folder in folders:
        call(centra, "run", folder.name, f"output.dir={folder}", "output.overwrite=yes")
    draw_riemann_problems(folders, output / "riemann2d.png")
    draw_flood(centra, scratch / "flood", output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--centra", default=ROOT / "build" / "centra", metavar="PROGRAM")
    parser.add_argument("--output", type=Path, default=ROOT / "docs" / "gallery", metavar="FOLDER")
    parser.add_argument("cases", nargs="*", metavar="CASE", help="draw only the pictures of these")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for case in options.cases or FIGURES:
            command, *words = FIGURES[case]
            call(options.centra, "run", *CASES.get(case, [case]), f"output.dir={scratch}/{case}")
            call(options.centra, command, Path(scratch, case), *words, options.output / f"{case}.png")
        if not options.cases:
            draw_the_rest(options.centra, Path(scratch), options.output)
    for path in options.output.glob("*.png"):  # a palette makes them a third of the size
        if Image.open(path).mode != "P":
            Image.open(path).convert("RGB").quantize(256).save(path, optimize=True)


if __name__ == "__main__":
    main()
