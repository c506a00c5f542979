#!/usr/bin/env python3
"""Redraws docs/gallery: the eight figures of Tadmor's survey, the 19 Riemann problems, and the flood."""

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
}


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--centra", default=ROOT / "build" / "centra", metavar="PROGRAM")
    parser.add_argument("--output", type=Path, default=ROOT / "docs" / "gallery", metavar="FOLDER")
    options = parser.parse_args()
    call(
        sys.executable,
        ROOT / "examples" / "spectral" / "figures.py",
        options.output,
        "--centra",
        options.centra,
    )
    problems = [f"riemann2d-{number:02d}" for number in range(1, 20)]
    with tempfile.TemporaryDirectory() as scratch:
        for case in dict.fromkeys([*FIGURES, *problems]):
            call(options.centra, "run", case, f"output.dir={scratch}/{case}")
        for case, (command, *words) in FIGURES.items():
            call(options.centra, command, Path(scratch, case), *words, options.output / f"{case}.png")
        draw_riemann_problems([Path(scratch, case) for case in problems], options.output / "riemann2d.png")
        draw_flood(options.centra, Path(scratch, "flood"), options.output)
    for path in options.output.glob("*.png"):  # a palette makes them a third of the size
        Image.open(path).convert("RGB").quantize(256).save(path, optimize=True)


if __name__ == "__main__":
    main()
