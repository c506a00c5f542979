"""`edges` and `recover` on finite-volume runs, against exact solutions."""

import numpy as np
import pytest

from harness import centra, read_snapshot, run, write_case
from spectral_data import edges, recover, write_table

# The contact and the shock of Sod's problem at t = 0.2, and the densities around them.
SOD_PLACES, SOD_LEVELS = [0.68549, 0.85043], [0.42632, 0.26557, 0.125]


def assert_sod(found, cells):
    """A first-order contact is smeared so far that its tails hide 5% of it."""
    np.testing.assert_allclose(found[:, 0], SOD_PLACES, atol=1.5 / cells)
    np.testing.assert_allclose(found[:, 1], np.diff(SOD_LEVELS), rtol=0.06)


@pytest.mark.parametrize("cells, scheme", [(400, "name=ldcu"), (100, "name=kt"), (200, "name=nt"),
                                           (400, "order=1"), (200, "order=5")])
def test_the_shock_and_the_contact_are_listed_and_the_fan_is_not(cells, scheme):
    snapshot = run("sod", f"grid.nx={cells}", f"scheme.{scheme}").snapshots[-1]
    assert_sod(edges(snapshot), cells)
    np.testing.assert_allclose(edges(snapshot, "--field", "u"), [[SOD_PLACES[1], -0.92745]], rtol=0.02)
    fields = read_snapshot(snapshot)
    assert_sod(edges(write_table("x,density", fields["x"], fields["rho"])), cells)


def test_a_young_fan_is_as_narrow_as_a_contact_but_expands():
    found = edges(run("sod", "time.end=0.04").snapshots[-1])
    assert_sod(found * [5, 1] - [2, 0], 400 / 5)


def test_recovery_sharpens_the_jumps_and_says_so():
    snapshot = run("sod").snapshots[-1]
    fields = read_snapshot(snapshot)
    x, value = recover(snapshot)
    np.testing.assert_array_equal(x, fields["x"])
    np.testing.assert_array_equal(value[x < 0.6], fields["rho"][x < 0.6])
    error = abs(value - np.take(SOD_LEVELS, np.searchsorted(SOD_PLACES, x)))
    assert error[(x > 0.6) & (abs(x[:, None] - SOD_PLACES).min(axis=1) > 1 / 400)].max() < 0.004
    assert "recovery sharpened the smeared jumps" in centra("recover", snapshot).stderr


ADVECTION = """
[model]
name = advection
[grid]
nx = 200
[initial]
u = {}
[boundary]
all = periodic
[time]
end = 1
"""


def test_the_case_says_that_a_jump_lies_across_the_ends():
    found = edges(run(write_case(ADVECTION.format("x < 0.5 ? 1 : 0"))).snapshots[-1])
    np.testing.assert_allclose(found, [[0.5, -1], [1, 1]], atol=0.005)


@pytest.mark.parametrize("start", ["sin(8*pi*x)", "exp(-400*(x - 0.5)^2)"])
def test_waves_and_bumps_have_no_edge(start):
    assert len(edges(run(write_case(ADVECTION.format(start))).snapshots[-1])) == 0


@pytest.mark.parametrize("along", ["x", "y"])
def test_a_plane_shows_the_jumps_on_every_line(along):
    across = "y" if along == "x" else "x"
    grid = [f"grid.n{along}=100", f"grid.n{across}=4"]
    start = [f"initial.rho={along} < 0.5 ? 1 : 0.125", f"initial.p={along} < 0.5 ? 1 : 0.1", "initial.v=0"]
    found = edges(run("sod", *grid, *start).snapshots[-1], "--along", along)
    assert len(found) == 8
    for line in found.reshape(4, 2, 3):
        assert_sod(line[:, ["xy".index(along), 2]], 100)
