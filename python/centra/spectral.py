"""Edges and recovery on arrays; docs/spectral-tools.md has the methods and their limits."""

import os
from contextlib import contextmanager
from ctypes import byref, c_int, c_void_p
from typing import Any, Iterator, NamedTuple, Optional, Sequence

import numpy as np

from . import library
from .cases import real_array
from .errors import InputError, warn

# In the order of centra/spectral.h.
BASES = ("fourier", "legendre", "chebyshev")
METHODS = ("auto", "tanner", "filter", "mollifier", "none")
ENDS = (None, True, False)

EVEN = 0.01  # of a step


class Edges(NamedTuple):
    """By rising x. A jump is f(x+) - f(x-)."""

    x: np.ndarray
    jump: np.ndarray


class Source(NamedTuple):
    values: Any
    x: Any
    periodic: Optional[bool]
    period: Optional[float]
    smeared: bool
    basis: Optional[str]


def choice(name: str, value: object, choices: Sequence[object]) -> int:
    if value not in choices:
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(map(repr, choices))}")
    return choices.index(value)


def vector(name: str, values: Any) -> np.ndarray:
    array = real_array(name, values)
    if array.ndim != 1 or not 2 <= array.size < 2**31:
        raise InputError(f"{name} must be a 1D array of several numbers, and has the shape {array.shape}")
    return array


def places_of(source: Source) -> np.ndarray:
    count = len(vector("values", source.values))
    own = source.values[source.values.dims[0]] if hasattr(source.values, "dims") else np.arange(count)
    x = vector("x", own if source.x is None else source.x)
    step = (x[-1] - x[0]) / (len(x) - 1)
    if len(x) != count:
        raise InputError(f"there are {count} values, and {len(x)} places in x")
    if not (step > 0 and np.all(np.abs(x - np.linspace(x[0], x[-1], count)) <= EVEN * step)):
        raise InputError("x must rise in equal steps; the values come first, and x second")
    return x


def from_samples(source: Source, handle: c_void_p) -> None:
    values, x = vector("values", source.values), places_of(source)
    ends = choice("periodic", source.periodic, ENDS)
    if source.period is not None and (source.smeared or ENDS[ends] is False or not source.period > 0):
        raise InputError("a period must be positive, and goes with neither smeared=True nor periodic=False")
    half = (x[-1] - x[0]) / (len(x) - 1) / 2
    if source.smeared:
        arguments = [values.ctypes.data, len(x), x[0] - half, x[-1] + half, ends]
        library.call("centra_spectrum_from_cells", *arguments, byref(handle))
    else:
        arguments = [values.ctypes.data, len(x), x[0], x[-1], ends, source.period or 0]
        library.call("centra_spectrum_from_measurements", *arguments, byref(handle))


def from_coefficients(source: Source, handle: c_void_p) -> None:
    basis = choice("basis", source.basis, BASES)
    if source.x is not None or source.periodic is not None or source.period is not None or source.smeared:
        raise InputError("coefficients have their own domain; leave out x, periodic, period and smeared")
    parts = [np.real(source.values), np.imag(source.values)] if source.basis == "fourier" else [source.values]
    numbers = np.column_stack([vector("coefficients", part) for part in parts])
    library.call("centra_spectrum_from_coefficients", basis, numbers.ctypes.data, len(numbers), byref(handle))


@contextmanager
def spectrum_of(source: Source) -> Iterator[c_void_p]:
    handle = c_void_p()
    try:
        (from_samples if source.basis is None else from_coefficients)(source, handle)
        yield handle
        for line in os.fsdecode(library.load().centra_spectrum_take_warnings(handle)).splitlines():
            warn(line)
    finally:
        with library.LOCK:
            library.load().centra_spectrum_destroy(handle)


def edges(
    values: Any,
    x: Any = None,
    *,
    periodic: Optional[bool] = None,
    period: Optional[float] = None,
    smeared: bool = False,
    basis: Optional[str] = None,
) -> Edges:
    """The places and sizes of the jumps of a piecewise smooth function.

    values: samples, which may be noisy; or with `basis`, coefficients for k = 0, 1, ...
    x: the equally spaced places of the samples; by default a DataArray's coordinate, or else 0, 1, ...
    periodic, period: what is known of the ends; by default the data decide.
    smeared: the samples are the cells of a finite-volume result, which spreads a jump over several.
    basis: "fourier", for a real function on [0, 2 pi), as numpy.fft.rfft(f) / len(f) gives them; or
        "legendre" or "chebyshev", on [-1, 1].
    """
    count = c_int()
    with spectrum_of(Source(values, x, periodic, period, smeared, basis)) as handle:
        library.call("centra_spectrum_edges", handle, None, 0, byref(count))
        found = np.empty((count.value, 2))
        library.call("centra_spectrum_edges", handle, found.ctypes.data, count, byref(count))
    return Edges(*found.T.copy())


def recover(
    values: Any,
    x: Any = None,
    *,
    at: Any = None,
    method: str = "auto",
    edges: Any = None,
    periodic: Optional[bool] = None,
    period: Optional[float] = None,
    smeared: bool = False,
    basis: Optional[str] = None,
) -> np.ndarray:
    """The function without Gibbs oscillations.

    at: the places to give it at, in any shape; by default those of the samples.
    method: "auto", "tanner", "filter", "mollifier", or "none" for the plain sum.
    edges: the places of all jumps and kinks, in place of detected ones.

    The other arguments are as for `centra.edges`.
    """
    source = Source(values, x, periodic, period, smeared, basis)
    if at is None and basis is not None:
        raise InputError("coefficients have no places of their own; give them as `at`")
    points = places_of(source) if at is None else real_array("at", at)
    recovered = np.empty_like(points)
    with spectrum_of(source) as handle:
        if edges is not None:
            places = real_array("edges", edges.x if isinstance(edges, Edges) else edges)
            library.call("centra_spectrum_set_edges", handle, places.ctypes.data, places.size)
        arguments = [
            choice("method", method, METHODS),
            points.ctypes.data,
            points.size,
            recovered.ctypes.data,
        ]
        library.call("centra_spectrum_recover", handle, *arguments)
    return recovered
