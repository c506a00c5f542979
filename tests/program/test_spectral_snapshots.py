"""`edges` and `recover` on the snapshots of spectral-viscosity runs."""

import numpy as np
import pytest
from PIL import Image

import spectral_burgers as burgers
from harness import centra, refusal, run
from spectral_burgers import write_snapshot
from spectral_data import FUNCTIONS, edges, recover


def hyper_viscosity(k, degree):
    return degree * np.maximum((k / degree) ** 4 - 1 / degree, 0)


@pytest.mark.parametrize("basis, solve", [
    ("fourier", lambda: burgers.fourier(128)),
    ("fourier", lambda: burgers.fourier(257)),
    ("fourier", lambda: burgers.fourier(256, damping=hyper_viscosity)),
    ("legendre", lambda: burgers.legendre_lobatto(129)),
])
def test_the_shock_is_found_and_the_error_falls_tenfold(basis, solve):
    x, u = solve()
    snapshot = write_snapshot(basis, [x], {"u": u})
    (place, jump), = edges(snapshot)
    assert abs(place) < 1e-3 and jump == pytest.approx(-1, abs=0.04)
    nodes, value = recover(snapshot)
    np.testing.assert_array_equal(nodes, x)
    before, after = abs(u - burgers.exact(x)), abs(value - burgers.exact(x))
    assert after[abs(x) > 0.2].max() < before[abs(x) > 0.2].max() / 10
    assert after[abs(x) > 1e-3].max() < 0.02


@pytest.mark.parametrize("time", [0.3, 0.55])
def test_before_the_shock_nothing_is_found_or_changed(time):
    x, u = burgers.fourier(128, time)
    snapshot = write_snapshot("fourier", [x], {"u": u})
    assert len(edges(snapshot)) == 0
    np.testing.assert_allclose(recover(snapshot)[1], u, atol=1e-13)


def test_edges_and_values_are_found_from_chebyshev_nodes_on_a_shifted_domain():
    function, t = FUNCTIONS["chebyshev"], -np.cos(np.pi * np.arange(257) / 256)
    u = np.polynomial.chebyshev.chebval(t, function.coefficients(256))
    snapshot = write_snapshot("chebyshev", [5 + 2 * t], {"rho": t, "u": u}, (3, 7))
    assert len(edges(snapshot)) == 0
    np.testing.assert_allclose(edges(snapshot, "--field", "u"), function.jumps * [2, 1] + [5, 0], atol=0.02)
    x, value = recover(snapshot, "--field", "u", "--points", 50)
    assert (x[0], x[-1]) == (3, 7)
    assert abs(value - function((x - 5) / 2))[x > 5].max() < 1e-6


@pytest.mark.parametrize("along", ["x", "y"])
def test_a_plane_goes_line_by_line(along):
    """A slanted shock on four lines, and on the fifth only a faint echo of it."""
    x, u = burgers.fourier(128)
    across = np.arange(5.0)
    plane = np.array([np.roll(u, 8 * n) for n in range(4)] + [1e-4 * u])
    turn = slice(None, None, 1 if along == "x" else -1)
    domain = np.ravel([(-1, 1), (0, 5)][turn])
    snapshot = write_snapshot("fourier", [x, across][turn], {"u": plane if along == "x" else plane.T}, domain)
    assert centra("edges", snapshot, "--along", along, "--plot", "a.png").stdout.startswith("x,y,jump\n")
    assert Image.open("a.png").size == (910, 715)
    expected = np.column_stack([*[across[:4] / 8, across[:4]][turn], -np.ones(4)])
    np.testing.assert_allclose(edges(snapshot, "--along", along), expected, atol=0.01)
    *coordinates, value = recover(snapshot, "--along", along)
    place, line = coordinates[turn]
    away = (line < 4) & (abs((place - line / 8 + 1) % 2 - 1) > 0.3)
    assert abs(value - burgers.exact(place - line / 8))[away].max() < 1e-4


def test_what_a_filter_removes_beside_the_oscillations_is_named():
    x, u = burgers.fourier(256)
    assert not centra("recover", write_snapshot("fourier", [x], {"u": u})).stderr
    spike = 0.3 * (abs(x - 0.5) < 1e-3)
    assert spike.sum() == 0.3
    warning = centra("recover", write_snapshot("fourier", [x], {"u": u + spike})).stderr
    assert "recovery removed more than the oscillations" in warning and " 0.5" in warning


def test_a_snapshot_that_cannot_be_used_is_refused_with_its_cause():
    assert "there are 12 samples" in refusal("edges", run("sod", "grid.nx=12").snapshots[-1])
    x = np.arange(32.0)
    snapshot = write_snapshot("fourier", [x], {"u": np.where(x == 3, np.nan, x)})
    assert "snapshot.h5, field 'u': value 3 is nan" in refusal("recover", snapshot)
    assert "no field 'p'; its fields are u" in refusal("edges", snapshot, "--field", "p")
    assert "one-dimensional" in refusal("edges", snapshot, "--along", "y")
    assert "knows its basis" in refusal("edges", snapshot, "--basis", "legendre")
    assert "knows its basis" in refusal("edges", snapshot, "--no-periodic")
    assert "basis of snapshot.h5 is 'sine'" in refusal("edges", write_snapshot("sine", [x], {"u": x}))
    assert "the data reach k = 3" in refusal("edges", write_snapshot("fourier", [x[:8]], {"u": x[:8]}))
