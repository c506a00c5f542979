"""Conservation, symmetry and positivity."""

import numpy as np
import pytest

from harness import SCHEMES, SYMMETRIC, run, square

BLAST = ["initial.rho=1 + (x - 0.5)^2*(y - 0.5)^2", "initial.u=0", "initial.v=0",
         "initial.p=(x - 0.5)^2 + (y - 0.5)^2 < 0.04 ? 10 : 0.1", "define.east=", "define.north="]
NEAR_VACUUM = ["initial.rho=1", "initial.u=east ? 12 : -12", "initial.v=north ? 12 : -12",
               "initial.p=0.01", "time.end=0.03", "scheme.theta=2"]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sides, totals", [
    (["boundary.all=periodic"], ["mass", "momentum_x", "momentum_y", "energy"]),
    (["boundary.all=wall"], ["mass", "energy"]),
    (["boundary.all=periodic", "boundary.top=wall", "boundary.bottom=wall"],
     ["mass", "momentum_x", "energy"]),
])
def test_totals_are_conserved_at_every_step(scheme, sides, totals):
    result = run("riemann2d-11", "grid.nx=45", "grid.ny=38", "time.end=1", "output.history=1",
                 *sides, *SCHEMES[scheme])
    assert max(result.drift(total) for total in totals) < 2e-15
    mass = result["rho"].mean()
    assert mass == pytest.approx(result.history["total_mass"][0], rel=1e-14)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_walls_conserve_in_1d(scheme):
    result = run("sod", "grid.nx=101", "boundary.all=wall", "time.end=1", "output.history=1",
                 *SCHEMES[scheme])
    assert max(result.drift("mass"), result.drift("energy")) < 2e-15


@pytest.mark.parametrize("scheme", SYMMETRIC)
@pytest.mark.parametrize("setting", [
    [],
    ["boundary.left=given", "boundary.bottom=given", "boundary.right=wall", "boundary.top=wall",
     "boundary.left.u=1 + y*t", "boundary.bottom.v=1 + x*t", "boundary.all.p=0.4", "boundary.all.rho=0.5"],
])
def test_diagonal_symmetry_is_exact(scheme, setting):
    result = run("riemann2d-03", *square(61), *setting, *SCHEMES[scheme]).last
    assert np.array_equal(result["rho"], result["rho"].T)
    assert np.array_equal(result["u"], result["v"].T)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_mirror_symmetry_is_exact(scheme):
    result = run("riemann2d-03", "grid.nx=50", "grid.ny=43", "boundary.all=wall", *BLAST,
                 *SCHEMES[scheme]).last
    assert np.array_equal(result["rho"], result["rho"][::-1, :])
    assert np.array_equal(result["u"], -result["u"][:, ::-1])
    assert np.abs(result["u"]).max() > 0.1


@pytest.mark.parametrize("scheme", ["jt", "knp", "knp-hancock", "knp-3"])
def test_the_fallback_keeps_positivity_totals_symmetry_and_bits(scheme):
    case = ["riemann2d-03", *square(40), "boundary.all=periodic", "output.history=1",
            *NEAR_VACUUM, *SCHEMES[scheme]]
    result = run(*case)
    assert result.summary["fallback_cells"] > 0
    assert min(result.history["min_rho"].min(), result.history["min_p"].min()) > 0
    assert max(result.drift("mass"), result.drift("energy")) < 2e-15
    assert np.array_equal(result["rho"], result["rho"].T)
    assert run(*case, ranks=4).bits() == result.bits()
