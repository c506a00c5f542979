#!/usr/bin/env python3
"""Draws three figures of Tadmor's survey from the Fourier coefficients in this folder."""

import argparse
import subprocess
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

HERE = Path(__file__).resolve().parent


def two_jumps(x: np.ndarray) -> np.ndarray:
    left = (2 * np.exp(2 * x) - 1 - np.exp(np.pi)) / (np.exp(np.pi) - 1)
    return np.where(x < np.pi / 2, left, -np.sin(2 * x / 3 - np.pi / 3))


def draw_errors(centra: str, target: Path) -> None:
    figure = Figure(figsize=(10, 4.5), constrained_layout=True)
    header, rows = np.split((HERE / "two-jumps.csv").read_text().splitlines(), [2])
    for panel, method in zip(figure.subplots(1, 2, sharey=True), ("mollifier", "auto")):
        for modes in (32, 64, 128):
            output = subprocess.check_output([centra, "recover", "/dev/stdin", "--method", method],
                                             input="\n".join([*header, *rows[: modes + 1]]), text=True)
            x, value = np.loadtxt(output.splitlines()[1:], delimiter=",").T
            off_edges = ~np.isclose(x, 0) & ~np.isclose(x, np.pi / 2)
            panel.semilogy(x[off_edges], abs(value - two_jumps(x))[off_edges], lw=0.8, label=f"N = {modes}")
        panel.set(title=f"--method {method}", xlabel="x", ylabel="error", ylim=(1e-16, 1))
        panel.grid(alpha=0.3)
        panel.legend()
    figure.savefig(target, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the pictures")
    parser.add_argument("--centra", default=str(HERE.parents[1] / "build" / "centra"), metavar="PROGRAM")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    names = "edges", "recovery", "error"
    edges, recovery, errors = (options.folder / f"spectral-{name}.png" for name in names)
    for words in (["edges", HERE / "jump-and-kink.csv", "--plot", edges],
                  ["recover", HERE / "two-jumps.csv", "--method", "mollifier", "--plot", recovery]):
        subprocess.run([options.centra, *words], check=True, stdout=subprocess.DEVNULL)
    draw_errors(options.centra, errors)
    print(edges, recovery, errors, sep="\n")


if __name__ == "__main__":
    main()
