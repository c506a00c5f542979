#!/usr/bin/env python3
"""Prints the made-up valley of the case `flood` as an ESRI ASCII grid: cases/data/flood-terrain.asc."""

import sys

import numpy as np

COLUMNS, ROWS, CELL = 120, 60, 20


def height(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    river = 600 + 170 * np.sin(x / 210) * np.tanh(x / 400) ** 2
    valley = 110 - x / 400 + 14 * ((y - 600) / 600) ** 4 + 12 * np.exp((x - 2400) / 70)
    channel = -2.2 * np.exp(-(((y - river) / 45) ** 2))
    knoll = 5 * np.exp(-((x - 1050) ** 2 + (y - 720) ** 2) / 110**2)
    hollow = -1.5 * np.exp(-((x - 1500) ** 2 / 220**2 + (y - 400) ** 2 / 110**2))
    return valley + channel + knoll + hollow + 0.15 * np.sin(x / 67 + y / 90) * np.cos(y / 53)


def main() -> None:
    x, y = np.meshgrid((np.arange(COLUMNS) + 0.5) * CELL, (np.arange(ROWS) + 0.5) * CELL)
    header = f"ncols {COLUMNS}\nnrows {ROWS}\nxllcorner 0\nyllcorner 0\ncellsize {CELL}\nNODATA_value -9999"
    np.savetxt(sys.stdout, height(x, y)[::-1], "%.2f", header=header, comments="")


if __name__ == "__main__":
    main()
