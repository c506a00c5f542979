#!/usr/bin/env python3
"""Seconds that `centra edges` and `centra recover` take, with reading and printing."""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import List

import numpy as np
from numpy.polynomial import legendre

from runner import PROGRAM, machine

PLACES, JUMPS = np.array([-0.6, 0.1, 0.7]), np.array([1.0, -2.0, 0.5])


def columns(kind: str, degree: int) -> List[np.ndarray]:
    """Of a function with three jumps. The periodic one has curved pieces, so that all of the fit runs."""
    k = np.arange(1, degree + 1)
    if kind == "samples":
        x = np.arange(2 * degree) * np.pi / degree
        return [x, np.exp(-((x[:, None] - PLACES) % (2 * np.pi))) @ JUMPS]
    if kind == "fourier":
        k = np.arange(-degree, degree + 1)
        modes = np.exp(-1j * np.outer(k, PLACES)) @ JUMPS / (2 * np.pi * (1 + 1j * k))
        return [k, modes.real, modes.imag]
    if kind == "legendre":
        values = JUMPS @ legendre.legvander(PLACES, degree + 1)
        modes = (values[:-2] - values[2:]) / 2
    else:
        modes = np.sin(np.outer(k, np.arccos(PLACES))) @ JUMPS * 2 / (np.pi * k)
    return [np.r_[0, k], np.r_[0, modes]]


def write_data(folder: str, kind: str, degree: int) -> List[str]:
    path = str(Path(folder, "data.csv"))
    header = {"fourier": "k,re,im", "samples": "x,value"}.get(kind, "k,value")
    np.savetxt(path, np.column_stack(columns(kind, degree)), "%.17g", ",", header=header, comments="")
    return [path, "--basis", kind] if header == "k,value" else [path]


def seconds(words: List[str], rows: int) -> float:
    start = time.perf_counter()
    output = subprocess.check_output([str(PROGRAM), *words], text=True)
    elapsed = time.perf_counter() - start
    if output.count("\n") != rows + 1:
        raise SystemExit(f"centra {words[0]} did not print {rows} rows:\n{output[:500]}")
    return elapsed


def scaling(folder: str, repeats: int) -> None:
    """`recover` at as many points as there are samples. The last column is level if it costs N log N."""
    print("data,command,samples,seconds,ns/(N log2 N)")
    for name, noise, method in [("exact", 0, "auto"), ("noisy", 0.1, "auto"), ("exact", 0, "tanner")]:
        options = ["--method", method]
        for count in 2 ** np.arange(14, 21, 2):
            x, values = columns("samples", count // 2)
            values += noise * np.random.default_rng(0).normal(size=count)
            path = str(Path(folder, "data.csv"))
            np.savetxt(path, np.column_stack([x, values]), "%.17g", ",", header="x,value", comments="")
            elapsed = median(seconds(["recover", path, *options], count) for _ in range(repeats))
            each = 1e9 * elapsed / (count * np.log2(count))
            print(f"{name},{' '.join(['recover', *options])},{count},{elapsed:.2g},{each:.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    print(f"# {machine()}\ndata,command,N,seconds")
    jobs = [("edges", 65536, len(JUMPS))]
    jobs += [(f"recover --points 4096 --method {method}", 4096, 4096)
             for method in ("auto", "tanner", "filter", "mollifier")]
    with tempfile.TemporaryDirectory(prefix="centra-benchmark-", dir=".") as folder:
        for kind in ("fourier", "legendre", "chebyshev", "samples"):
            for command, degree, rows in jobs:
                words = command.split() + write_data(folder, kind, degree)
                elapsed = median(seconds(words, rows) for _ in range(repeats))
                print(f"{kind},{command},{degree},{elapsed:.2g}", flush=True)
        scaling(folder, repeats)


if __name__ == "__main__":
    main()
