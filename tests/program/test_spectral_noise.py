"""`centra edges` on noisy samples, draw after draw."""

import numpy as np
import pytest
from numpy import exp, pi, sin
from scipy.signal import lfilter

from harness import centra
from spectral_data import edges, recover, write_table

BOX = [(0.3, 1), (0.65, -1)]


def steps(x, jumps):
    return sum(size * (x >= place) for place, size in jumps)


@pytest.mark.parametrize("count, noise, background, jumps, size_error", [
    (256, 0.1, np.zeros_like, BOX, 0.1),
    (64, 0.05, np.zeros_like, BOX, 0.1),
    (256, 0.1, lambda x: 3 * x, BOX, 0.2),
    (512, 0.1, lambda x: sin(2 * pi * x), BOX, 0.25),
    (512, 0.1, np.zeros_like, [(0.1, 1), (0.25, -2), (0.4, 0.7), (0.6, 1.5), (0.9, -0.6)], 0.2),
])
def test_jumps_are_found_in_19_draws_of_20(count, noise, background, jumps, size_error):
    """The bounds on the size are about four deviations of a fit that knows the background's form."""
    x, (places, sizes), good = np.arange(count) / count, np.transpose(jumps), 0
    for draw in np.random.default_rng(0).normal(0, noise, (20, count)):
        found = edges(write_table("x,value", x, background(x) + steps(x, jumps) + draw))
        good += len(found) == len(jumps) and (abs(found[:, 0] - places) < 2 / count).all() and (
            abs(found[:, 1] / sizes - 1) < size_error).all()
    assert good >= 19


def test_many_samples_show_a_jump_below_the_noise():
    x = np.arange(20000) / 20000
    values = 0.5 * (x >= 0.4) + np.random.default_rng(0).normal(size=len(x))
    (place, jump), = edges(write_table("x,value", x, values))
    assert place == pytest.approx(0.4, abs=0.003) and jump == pytest.approx(0.5, abs=0.07)


@pytest.mark.parametrize("origin, length, level, unit", [(0, 1e-6, 1e5, 10), (1e6, 1, 0, -1e-150)])
def test_units_and_offsets_change_nothing(origin, length, level, unit):
    x = np.arange(256) / 256
    values = steps(x, BOX) + np.random.default_rng(0).normal(0, 0.1, 256)
    expected = edges(write_table("x,value", x, values))
    found = edges(write_table("x,value", origin + length * x, level + unit * values))
    assert len(expected) == 2
    np.testing.assert_allclose((found - [origin, 0]) / [length, unit], expected, atol=1e-8)


UNUSUAL = {
    "a peak": lambda x, noise: exp(-((x - 0.5) / 0.03) ** 2) + 0.1 * noise,
    "a kink": lambda x, noise: abs(x - 0.43) + 1e-4 * noise,
    "a chirp": lambda x, noise: sin(40 * x * x) + 0.1 * noise,
    "a drift": lambda x, noise: lfilter([1], [1, -0.9], noise),
    "growing noise": lambda x, noise: exp(4 * x) * noise,
    "outliers": lambda x, noise: noise + 10 * (np.arange(len(x)) % 50 == 25),
    "coarse rounding": lambda x, noise: np.round(5 * sin(7 * x) + 0.2 * noise),
}


@pytest.mark.parametrize("name", UNUSUAL)
def test_data_without_a_jump_get_no_edge(name):
    x = np.arange(256) / 256
    for noise in np.random.default_rng(0).normal(size=(4, 256)):
        assert len(edges(write_table("x,value", x, UNUSUAL[name](x, noise)))) == 0


def test_steps_that_are_put_down_to_rounding_are_named():
    x = np.linspace(0, 10, 1000)
    result = centra("edges", write_table("x,value", x, np.round(20 + 0.1 * sin(x), 2)))
    assert result.stdout == "x,jump\n" and "look rounded to 0.01" in result.stderr


def test_recovery_keeps_noisy_samples_and_does_not_magnify_their_noise():
    x = np.linspace(0, 1, 257)
    values = x + steps(x, BOX) + np.random.default_rng(0).normal(0, 0.05, 257)
    data = write_table("x,value", x, values)
    np.testing.assert_array_equal(recover(data), [x, values])
    fine, value = recover(data, "--points", 2000)
    away = (abs(fine - 0.3) > 0.004) & (abs(fine - 0.65) > 0.004)
    assert abs(value - fine - steps(fine, BOX))[away].max() < 5 * 0.05
