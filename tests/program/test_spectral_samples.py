"""Samples that are not periodic, narrow pulses, and what `recover` says when it changes data."""

import numpy as np
import pytest
from numpy import cos, exp, pi, sin, tanh

from harness import centra, refusal
from spectral_data import F2, edges, recover, write_coefficients, write_samples, write_table

CLOSED = np.linspace(0, 1, 200)
OPEN = np.arange(256) / 256


@pytest.mark.parametrize("function", [lambda x: x, lambda x: exp(3 * x), lambda x: (x - 0.5) ** 2,
                                      lambda x: sin(14 * x)])
def test_smooth_samples_have_no_edge_and_are_recovered_up_to_both_ends(function):
    data = write_table("x,value", CLOSED, function(CLOSED))
    result = centra("edges", data)
    assert result.stdout == "x,jump\n" and not result.stderr
    np.testing.assert_array_equal(recover(data)[1], function(CLOSED))
    x, value = recover(data, "--points", 1001)
    assert (x[0], x[-1]) == (0, 1) and abs(value - function(x)).max() < 1e-12


@pytest.mark.parametrize("method, error", [("auto", 1e-12), ("tanner", 1e-6)])
def test_a_single_step_is_one_edge(method, error):
    def function(x):
        return exp(x) + 0.01 * (x > 0.4)

    data = write_table("x,value", CLOSED, function(CLOSED))
    np.testing.assert_allclose(edges(data), [[79.5 / 199, 0.01]], atol=1e-9)
    x, value = recover(data, "--points", 1001, "--method", method)
    assert abs(value - function(x))[abs(x - 0.4) > 0.003].max() < error
    assert "outside the data's domain" in refusal("recover", data, "--edges", 1.1)


@pytest.mark.parametrize("x, option, jumps, warning", [
    (OPEN, [], 0, "taken as not periodic"),
    (OPEN, ["--no-periodic"], 0, ""),
    (OPEN, ["--periodic"], 1, ""),
    (OPEN, ["--period", 1], 1, ""),
    (2 * pi * OPEN, [], 1, "taken as periodic"),
    (2 * pi * OPEN, ["--no-periodic"], 0, ""),
])
def test_the_span_or_an_option_tells_a_sawtooth_from_a_ramp(x, option, jumps, warning):
    data = write_table("x,value", x, OPEN)
    np.testing.assert_allclose(edges(data, *option)[:, 1], [-1] * jumps)
    said = centra("edges", data, *option).stderr
    assert warning in said and bool(said) == bool(warning)


def test_samples_that_show_their_period_keep_the_jump_at_its_end():
    assert len(edges(write_table("x,value", OPEN, 4 * OPEN % 1))) == 4
    x = np.linspace(0, 1, 201)
    np.testing.assert_allclose(edges(write_table("x,value", x, x % 1)), [[0.9975, -1]])


@pytest.mark.parametrize("width", [1, 2, 3])
def test_a_narrow_pulse_is_listed_and_kept(width):
    j = np.arange(256)
    values = cos(2 * pi * OPEN) + ((j > 50) & (j < 100)) + 0.5 * ((j >= 128) & (j < 128 + width))
    data = write_table("x,value", OPEN, values)
    expected = [[50.5, 1], [99.5, -1], [127.5, 0.5], [127.5 + width, -0.5]]
    np.testing.assert_allclose(edges(data) * [256, 1], expected, atol=1e-3)
    assert not centra("recover", data).stderr
    np.testing.assert_array_equal(recover(data)[1], values)


def test_a_filter_that_removes_a_pulse_says_where():
    j = np.arange(256)
    data = write_table("x,value", OPEN, ((j > 50) & (j < 100)) + 0.5 * (j == 192))
    warning = centra("recover", data, "--method", "tanner", "--edges", "0.197,0.389").stderr
    first, _, last = warning.partition(" at ")[2].partition(";")[0].partition(" to ")
    assert "recovery filtered the samples" in warning and float(first) <= 0.75 <= float(last or first) < 0.9


def test_samples_of_a_partial_sum_lose_their_oscillations():
    k = np.arange(1, 128, 2)
    data = write_samples(lambda x: 4 / pi * sin(np.outer(x - 1.01, k)) @ (1 / k))
    x, value = recover(data)
    away = abs(sin(x - 1.01)) > 0.5
    before = np.loadtxt(data, delimiter=",", skiprows=1)[:, 1]
    errors = [abs(values - np.sign(sin(x - 1.01)))[away].max() for values in (before, value)]
    assert errors[1] < errors[0] / 100 and "recovery filtered" in centra("recover", data).stderr


def test_a_steep_smooth_front_is_named_and_listed_only_on_request():
    data = write_table("x,value", CLOSED, tanh(70 * (CLOSED - 0.5)))
    result = centra("edges", data)
    assert result.stdout == "x,jump\n" and "at x = 0.5 is taken for a smooth front" in result.stderr
    np.testing.assert_allclose(edges(data, "--smeared"), [[0.5, 2]], rtol=0.02)


@pytest.mark.parametrize("method", ["auto", "tanner"])
def test_long_series_are_summed_as_accurately_as_short_ones(method):
    """From 512 modes on, a non-uniform FFT takes the place of Horner's rule."""
    x, value = recover(write_samples(F2, 5000), "--points", 3001, "--method", method)
    assert abs(value - F2(x))[F2.distance(x) > 0.1].max() < 1e-12
    modes = np.random.default_rng(0).normal(size=(1025, 2)) @ [1, 1j] * (np.arange(1025) > 0)
    x, value = recover(*write_coefficients(modes), "--points", 300, "--method", "none")
    # The phases are rounded by 1e-12, and the sum is of size 60.
    np.testing.assert_allclose(value, 2 * (exp(1j * np.outer(x, np.arange(1025))) @ modes).real, atol=2e-10)
