"""`centra edges` against functions with known jumps."""

import numpy as np
import pytest
from numpy import cos, exp, pi, sin, tanh

from harness import centra
from spectral_data import (F1, F2, FUNCTIONS, JUMP_AND_KINK, Piecewise, constant, edge_errors, edges, smooth,
                           write_coefficients, write_samples, write_table)

BASES = ["fourier", "legendre", "chebyshev"]
CELL = 2 * pi / 256


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("degree", [64, 128, 300])
def test_exact_coefficients_give_places_and_sizes(name, degree):
    place, size = edge_errors(edges(*FUNCTIONS[name].write(degree)), FUNCTIONS[name])
    assert place < 1e-9 and size < 1e-7


def test_the_list_rises_and_starts_at_the_start_of_the_period():
    assert centra("edges", *F2.write()).stdout.startswith("x,jump\n0,-")


def test_negative_k_and_the_order_of_rows_change_nothing():
    modes, k = F2.coefficients(128), np.random.default_rng(0).permutation(np.arange(-128, 129))
    both = write_table("k,re,im", k, modes.real[abs(k)], np.sign(k) * modes.imag[abs(k)], name="both.csv")
    assert centra("edges", both).stdout == centra("edges", *write_coefficients(modes)).stdout


@pytest.mark.parametrize("scale", [1e-200, 1e-6, 1e6, -1e200])
def test_scaling_changes_only_the_scale(scale):
    for function in (F2, FUNCTIONS["legendre"]):
        found = edges(*function.write(scale=scale))
        np.testing.assert_allclose(found / [1, scale], function.jumps, atol=1e-9)
    np.testing.assert_allclose(edges(write_samples(lambda x: scale * F2(x))) / [1, scale],
                               edges(write_samples(F2)), atol=1e-9)


@pytest.mark.parametrize("basis", BASES)
def test_smooth_data_a_kink_and_a_resolved_front_have_no_edge(basis):
    ends = smooth(sin, basis).breaks
    kink = Piecewise([ends[0], 0.4, ends[1]], [lambda x: (x - ends[0]) / (0.4 - ends[0]),
                                               lambda x: (x - ends[1]) / (0.4 - ends[1])], basis)
    shapes = [constant(0), constant(3), lambda x: exp(sin(x)), lambda x: sin(70 * x),
              lambda x: tanh(20 * sin(x - 0.3))]
    for function in [kink, *(smooth(shape, basis) for shape in shapes)]:
        assert len(edges(*function.write())) == 0
        assert basis != "fourier" or len(edges(write_samples(function))) == 0


HARD = {
    "three cells apart": Piecewise([0, 2, 2.075, 2 * pi], [sin, lambda x: 1 + sin(x), sin]),
    "beside one 1000 times larger": Piecewise([0, 2, 2.5, 2 * pi], [*map(constant, [0, 1, 1.001])]),
    "under a fast wave": Piecewise([0, 2, 2 * pi], [lambda x: sin(50 * x), lambda x: 1 + sin(50 * x)]),
    "sixteen": Piecewise(list(np.linspace(0, 2 * pi, 17)), [constant(n % 2) for n in range(16)]),
}
HARDER = {
    "crowded": Piecewise(list(np.linspace(0, 2 * pi, 31)), [constant(n % 2) for n in range(30)]),
    "on a strong kink": Piecewise([0, pi, 2 * pi], [lambda x: 3 * sin(x), constant(0.01)]),
    "near an end": Piecewise([-1, 0.99, 1], [constant(-1), exp], "legendre"),
}


@pytest.mark.parametrize("name", [*HARD, *HARDER])
def test_hard_jumps_are_found_in_coefficients(name):
    function = {**HARD, **HARDER}[name]
    place, size = edge_errors(edges(*function.write()), function)
    assert place < 1e-7 and size < 1e-6


@pytest.mark.parametrize("name", HARD)
def test_hard_jumps_are_found_in_samples(name):
    place, size = edge_errors(edges(write_samples(HARD[name])), HARD[name])
    assert place < 0.501 * CELL and size < 0.01


@pytest.mark.parametrize("function, size_error", [(F1, 0.04), (JUMP_AND_KINK, 0.04), (F2, 0.1)])
@pytest.mark.parametrize("count", [256, 257])
def test_jumps_are_found_under_noise_of_one_per_cent(function, size_error, count):
    """The sides of F2 differ in slope, so that its jump changes by 6% over the half cell left open."""
    for seed in range(10):
        samples = write_samples(function, count, 0.01 * abs(function.jumps[0, 1]), seed)
        place, size = edge_errors(edges(samples), function)
        assert place < 0.501 * CELL and size < size_error


def test_noise_and_rounding_make_no_edge():
    for seed in range(20):
        assert len(edges(write_samples(cos, noise=0.02, seed=seed))) == 0
    assert len(edges(write_samples(lambda x: np.round(exp(-8 * (x - 3) ** 2), 5), 4096))) == 0


def test_a_sample_on_the_jump_does_not_split_it():
    found = edges(write_samples(lambda x: np.sign(np.round(sin(x - pi / 2), 12))))
    np.testing.assert_allclose(found, [[pi / 2, 2], [3 * pi / 2, -2]], atol=1e-4)


@pytest.mark.parametrize("kernel, peak, far", [
    ("polynomial", -2.0077, 0.051), ("trigonometric", -1.9994, 0.063), ("exponential", -2.0018, 1.9e-4)])
def test_the_kernels_match_an_independent_evaluation(kernel, peak, far):
    data = JUMP_AND_KINK.write()
    assert edges(*data, "--kernel", kernel)[0, 1] == pytest.approx(peak, abs=1e-4)
    x, value = edges(*data, "--kernel", kernel, "--curve", "--points", 4096).T
    assert abs(value[(x >= 1) & (x <= 2)]).max() == pytest.approx(far, rel=0.05)


@pytest.mark.parametrize("name", ["f2", "legendre", "chebyshev"])
def test_minmod_keeps_the_peaks_and_the_smaller_ripples(name):
    function = FUNCTIONS[name]
    data = function.write()
    first, second, both = (edges(*data, "--curve", "--kernel", kernel)[:, 1]
                           for kernel in ("polynomial", "exponential", "minmod"))
    np.testing.assert_array_equal(both, np.median([first, second, 0 * first], axis=0))
    assert edge_errors(edges(*data, "--kernel", "minmod"), function)[1] < 0.06
