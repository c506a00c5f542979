"""`centra recover` against the functions themselves."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy import exp, pi, sin
from PIL import Image

from harness import PROGRAM, ROOT, centra
from spectral_data import (F1, F2, FUNCTIONS, JUMP_AND_KINK, Piecewise, edge_errors, edges, recover, smooth,
                           write_coefficients, write_samples)

METHODS = ["auto", "tanner", "filter", "mollifier"]


def error_beyond(function, x, value, distance):
    return abs(value - function(x))[function.distance(x) >= distance].max()


def overshoot(function, x, value):
    """How far the values leave the range of the function just around each point, in parts of a jump."""
    sides = [x - 1e-11, x + 1e-11]
    around = [function(side % (2 * pi) if function.basis == "fourier" else side) for side in sides]
    excess = np.maximum(value - np.max(around, axis=0), np.min(around, axis=0) - value)
    return excess.max() / abs(function.jumps[:, 1]).min()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_default_is_accurate_up_to_the_edges(name):
    function = FUNCTIONS[name]
    x, value = recover(*function.write(), "--points", 4096)
    assert len(x) == 4096 and x[0] == function.breaks[0]
    assert error_beyond(function, x, value, 1e-9) < 1e-10
    assert overshoot(function, x, value) < 1e-9


# The errors that docs/spectral-tools.md states for each method.
@pytest.mark.parametrize("function", [F1, F2])
@pytest.mark.parametrize("method, half, one", [("tanner", 1e-10, 1e-13), ("filter", 1e-6, 2e-9),
                                               ("mollifier", 1e-6, 1e-9)])
def test_each_method_is_accurate_away_from_the_edges(function, method, half, one):
    x, value = recover(*function.write(), "--method", method, "--points", 4096)
    assert error_beyond(function, x, value, 0.5) < half
    assert error_beyond(function, x, value, 1) < one
    assert overshoot(function, x, value) < 0.002


@pytest.mark.parametrize("method, expected", [("none", 1e-2), ("mollifier", 3e-6), ("filter", 7e-6),
                                              ("tanner", 2e-9)])
def test_the_methods_match_an_independent_evaluation(method, expected):
    x, value = recover(*F1.write(32), "--method", method, "--points", 4)
    assert abs(value - F1(x))[1] == pytest.approx(expected, rel=0.25)


@pytest.mark.parametrize("name", ["legendre", "chebyshev"])
@pytest.mark.parametrize("method", METHODS[1:])
def test_the_filters_reach_the_ends_of_an_interval(name, method):
    x, value = recover(*FUNCTIONS[name].write(), "--method", method)
    assert (x[0], x[-1]) == (-1, 1)
    assert abs(value - FUNCTIONS[name](x))[[0, -1]].max() < 1e-7


def test_the_plain_sum_overshoots_by_nine_per_cent():
    x, value = recover(*F1.write(), "--method", "none", "--points", 8192)
    assert (value.max() - 1) / 2 == pytest.approx(0.0895, abs=0.001)


def test_smooth_data_keep_all_their_modes():
    function = smooth(lambda x: exp(sin(x)) + sin(120 * x))
    x, value = recover(*function.write())
    assert abs(value - function(x)).max() < 1e-11


def test_fast_waves_beside_a_jump_survive():
    function = Piecewise([0, 2, 2 * pi], [lambda x: sin(40 * x), lambda x: 1 + sin(40 * x)])
    assert error_beyond(function, *recover(*function.write()), 1e-9) < 1e-10


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("function", [F2, JUMP_AND_KINK])
def test_samples_are_recovered_between_them(function, method):
    x, value = recover(write_samples(function, 257), "--points", 3000, "--method", method)
    assert error_beyond(function, x, value, 0.013) < 1e-3
    # The filter and the mollifier converge more slowly than Tanner's filter, which auto takes for samples.
    assert error_beyond(function, x, value, 0.5) < (1e-7 if method in ("auto", "tanner") else 1e-4)


@pytest.mark.parametrize("noise", [1e-8, 1e-5, 1e-4])
def test_errors_in_the_coefficients_are_little_magnified(noise):
    modes = F2.coefficients(128) + noise * np.random.default_rng(1).normal(size=129)
    in_the_sum = noise * 2 * 128**0.5 * 3
    assert error_beyond(F2, *recover(*write_coefficients(modes)), 0.003) < 4 * in_the_sum


def test_coefficients_of_a_coarse_transform_are_not_taken_for_exact():
    data = write_coefficients(np.fft.rfft(F1(2 * pi * np.arange(257) / 257)) / 257)
    assert edge_errors(edges(*data), F1)[1] < 0.01
    assert overshoot(F1, *recover(*data, "--points", 1001)) < 0.02


def test_given_edges_are_used():
    data = F2.write()
    assert error_beyond(F2, *recover(*data, f"--edges={pi / 2!r},0"), 1e-9) < 1e-10
    assert error_beyond(F2, *recover(*data, "--edges", "1.57, -0.001"), 0.5) < 1e-8
    assert error_beyond(F2, *recover(*data, "--edges", "0"), 0.01) > 0.1


def test_given_edges_place_a_jump_between_samples():
    function = Piecewise([0, 2.01, 2 * pi], [np.cos, lambda x: exp(x - 6)])
    x, value = recover(write_samples(function), "--edges", "-0.000001,2.01", "--points", 5000)
    assert abs(value - function(x)).max() < 1e-5


@pytest.mark.parametrize("command", ["edges", "recover"])
def test_a_picture_comes_with_the_same_numbers(command):
    data = F2.write()
    assert centra(command, *data, "--plot", "my plot.png").stdout == centra(command, *data).stdout
    assert sorted(path.name for path in Path().iterdir()) == ["data.csv", "my plot.png"]
    pixels = np.asarray(Image.open("my plot.png").convert("RGB"), dtype=int)
    assert (pixels[..., 2] > pixels[..., 0] + 100).sum() > 1000  # the blue curve


def test_the_example_draws_its_figures_from_true_data():
    folder = ROOT / "examples" / "spectral"
    subprocess.run([sys.executable, folder / "figures.py", "pictures", "--centra", PROGRAM], check=True)
    assert len(list(Path("pictures").glob("*.png"))) == 3
    assert error_beyond(F2, *recover(folder / "two-jumps.csv"), 1e-9) < 1e-10
    np.testing.assert_allclose(edges(folder / "jump-and-kink.csv"), [[pi, -2]], atol=1e-9)
