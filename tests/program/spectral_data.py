"""Piecewise smooth functions with known jumps, their spectral data, and the commands that read them."""

import io
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy import cos, exp, pi, sin
from numpy.polynomial import legendre

from harness import centra


@lru_cache(maxsize=None)
def gauss_panels(panels):
    """Nodes and weights on [0, 1]. Short panels keep the weights accurate to the last digit."""
    nodes, weights = legendre.leggauss(24)
    places = (np.arange(panels)[:, None] + (nodes + 1) / 2) / panels
    return places.ravel(), np.tile(weights, panels) / (2 * panels)


@dataclass
class Piecewise:
    """pieces[n] holds from breaks[n] to breaks[n + 1]; the breaks span a period or [-1, 1]."""

    breaks: list
    pieces: list
    basis: str = "fourier"

    def __call__(self, x):
        index = np.searchsorted(self.breaks[1:-1], x, side="right")
        return sum(np.where(index == n, piece(x), 0) for n, piece in enumerate(self.pieces))

    @property
    def jumps(self):
        """Rows of place and size."""
        rows = [(x, self.pieces[n](x) - self.pieces[n - 1](x if n else 2 * pi))
                for n, x in enumerate(self.breaks[:-1]) if n or self.basis == "fourier"]
        return np.array([row for row in rows if abs(row[1]) > 1e-13]).reshape(-1, 2)

    def distance(self, x):
        """To the nearest jump."""
        offsets = np.asarray(x)[:, None] - self.jumps[:, 0]
        return np.abs((offsets + pi) % (2 * pi) - pi).min(axis=1)

    def coefficients(self, degree):
        k, total = np.arange(degree + 1), 0
        nodes, weights = gauss_panels(8 + degree // 4)
        ends = self.breaks if self.basis == "fourier" else np.arccos(self.breaks)
        for piece, a, b in zip(self.pieces, ends, ends[1:]):
            t, w = a + (b - a) * nodes, abs(b - a) * weights
            if self.basis == "fourier":
                total += (w * piece(t)) @ exp(-1j * np.outer(t, k)) / (2 * pi)
            elif self.basis == "chebyshev":
                total += (w * piece(cos(t))) @ cos(np.outer(t, k)) * np.where(k, 2, 1) / pi
            else:
                total += (w * sin(t) * piece(cos(t))) @ legendre.legvander(cos(t), degree) * (k + 0.5)
        return total

    def write(self, degree=128, scale=1):
        """Returns the arguments that name the coefficients."""
        return write_coefficients(scale * self.coefficients(degree), self.basis)


def constant(value):
    return lambda x: value + 0 * x


def smooth(function, basis="fourier"):
    return Piecewise([0, 2 * pi] if basis == "fourier" else [-1, 1], [function], basis)


def on_interval(basis):
    return Piecewise([-1, -0.55, -0.3, 1], [exp, lambda x: cos(3 * x) - 1, lambda x: 1 + sin(2 * x)], basis)


F1 = Piecewise([0, pi, 2 * pi], [lambda x: sin(x / 2), lambda x: -sin(x / 2)])
F2 = Piecewise([0, pi / 2, 2 * pi], [lambda x: (2 * exp(2 * x) - 1 - exp(pi)) / (exp(pi) - 1),
                                     lambda x: -sin(2 * x / 3 - pi / 3)])
# Gelb and Tadmor's: a jump at 0 and a kink at pi.
JUMP_AND_KINK = Piecewise([0, pi, 2 * pi], [lambda x: -cos(1.5 * x), lambda x: cos(x / 2 - pi)])
FUNCTIONS = {"f1": F1, "f2": F2, "jump-and-kink": JUMP_AND_KINK,
             "legendre": on_interval("legendre"), "chebyshev": on_interval("chebyshev")}


def write_table(header, *columns, name="data.csv"):
    rows = (",".join(f"{value:.17g}" for value in row) for row in zip(*columns))
    Path(name).write_text("\n".join([header, *rows, ""]))
    return name


def write_coefficients(modes, basis="fourier"):
    if basis == "fourier":
        return [write_table("k,re,im", range(len(modes)), modes.real, modes.imag)]
    return [write_table("k,value", range(len(modes)), modes), "--basis", basis]


def write_samples(function, count=256, noise=0, seed=0):
    x = 2 * pi * np.arange(count) / count
    return write_table("x,value", x, function(x) + noise * np.random.default_rng(seed).normal(size=count))


def printed(*words):
    """The rows of the CSV that a command prints."""
    header, _, rows = centra(*words).stdout.partition("\n")
    columns = header.count(",") + 1
    return np.loadtxt(io.StringIO(rows), delimiter=",", ndmin=2) if rows else np.empty((0, columns))


def edges(*words):
    return printed("edges", *words)


def recover(*words):
    """The columns."""
    return printed("recover", *words).T


def edge_errors(found, function):
    """The largest error in place, and in relative size."""
    exact = function.jumps
    assert len(found) == len(exact), found
    offsets = np.abs((found[:, :1] - exact[:, 0] + pi) % (2 * pi) - pi)
    return offsets.min(axis=0).max(), np.abs(found[offsets.argmin(axis=0), 1] / exact[:, 1] - 1).max()
