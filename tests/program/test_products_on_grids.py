"""Non-conservative products and layered media, in curved geometry and on refined grids."""

import numpy as np
import pytest

from harness import CASES, assert_restart_is_exact, converge, l1, needs_p4est, orders, run, square, typed

SPHERE = CASES / "two-gases-in-a-sphere.ini"
# The same gases in 2D, where the light one is a ring round the axis, or a disc.
GASES = [SPHERE, "grid.geometry=cartesian", *square(24), "model.variables=rho m n E G", "model.odd_y=n"]
GASES += ["primitive.v=n/rho", "primitive.p=(E - m*u/2 - n*v/2)/G", "conserved.n=rho*v"]
GASES += ["conserved.E=G*p + rho*(u^2 + v^2)/2", "flux.x.n=n*u", "source.G=-u*G_x - v*G_y", "flux.y.G=0"]
GASES += ["flux.y.rho=n", "flux.y.m=m*v", "flux.y.n=n*v + p", "flux.y.E=v*(E + p)", "initial.v=0"]
GASES += ["define.inside=hypot(x - 0.4, y - 0.45) < 0.2", "time.end=0.15"]
# Levels meet anywhere, and so across the contact too.
ROAMING = ["refine.levels=1", "grid.patch=8", "refine.tolerance=1e9"]
ROAMING += ["refine.where=hypot(x - 0.5 - 0.3*cos(20*t), y - 0.5 - 0.3*sin(20*t)) < 0.1"]
AXIS = "grid.geometry=cylindrical"


def test_two_gases_in_a_sphere_conserve_and_rest():
    kicked, still = run(SPHERE), run(SPHERE, "define.kick=0")
    assert max(kicked.drift("rho"), kicked.drift("E")) < 1e-14 and abs(kicked["u"]).max() > 0.01
    assert abs(still["u"]).max() < 1e-13 and abs(still["p"] - 1).max() < 1e-13
    assert not kicked.warnings


def test_two_gases_in_a_sphere_converge_to_a_manufactured_solution():
    exact = ["exact.rho=1 + 0.3*cos(pi*x)*cos(t)", "exact.u=0.5*sin(pi*x)*cos(t)"]
    exact += ["exact.p=1 + 0.2*cos(pi*x)"]
    exact += ["exact.G=2 + 0.5*cos(pi*x)*cos(2*t)", "grid.nx=40", "time.end=0.5", "--manufacture"]
    assert orders(converge(SPHERE, *exact, field="G")).min() > 1.8


@pytest.mark.parametrize("form", ["layers", "products"])
def test_spherical_sound_is_reflected_from_a_shell_by_the_ratio_of_impedances(form):
    """x p moves as in 1D, and passes into 3 times the impedance 1.5 times as high. That is so to within the
    pulse's width over the radius, which is 1%."""
    case = ["grid.geometry=spherical", "grid.xmin=10", "grid.xmax=14", "grid.nx=1600", "time.end=2"]
    case += ["define.Z=x < 12 ? 1 : 3", "define.bell=exp(-100*(x - 11)^2)"]
    case += ["initial.p=(x - 11)*bell/x", "initial.u=p + bell/(200*x^2)"]
    if form == "layers":
        case = typed("em", *case, "model.odd_x=m", "primitive.p=Z*e", "primitive.u=m/Z", "conserved.e=p/Z",
                     "conserved.m=Z*u", flux=["u", "p"])
    else:
        case = typed("pu", *case, "model.odd_x=u", flux=[0, 0], source=["-Z*(u_x + 2*u/x)", "-p_x/Z"])
    result = run(*case)
    x = result["x"]
    passed, reflected = ((x - centre) * np.exp(-100 * (x - centre) ** 2) / x for centre in (13, 11))
    exact = 1.5 * passed - 0.5 * reflected
    assert l1(result["p"], exact) < 0.01 * abs(exact).mean()


@needs_p4est
@pytest.mark.parametrize(
    "more", [["initial.v=-0.7"], ["initial.v=-0.7", "scheme.stepper=ssprk2"], [AXIS]], ids=str
)
def test_a_contact_keeps_pressure_and_velocity_across_levels(more):
    result = run(*GASES, *ROAMING, "define.kick=0", "initial.u=1", "boundary.all=outflow", *more)
    cells = result.patches
    assert set(cells["level"]) == {0, 1} and np.ptp(cells["G"]) > 0.9
    assert max(np.ptp(cells[name]) for name in "puv") < 1e-12


@needs_p4est
@pytest.mark.parametrize("more", [[], [AXIS]], ids=str)
def test_refluxing_conserves_what_has_no_product(more):
    case = [*GASES, *ROAMING, *more]
    result = run(*case)
    assert max(result.drift("rho"), result.drift("E"), result.summary["imbalance"]) < 1e-14
    assert result.drift("G") > 1e-4 and set(result.patches["level"]) == {0, 1} and not result.warnings
    assert_restart_is_exact(case, first_ranks=2, ranks=(3, 1), interval=4)


@needs_p4est
def test_a_product_that_is_a_derivative_is_conserved_across_levels():
    case = typed("c", *square(24), *ROAMING, "boundary.all=periodic", "time.end=0.5", "flux.y.c=0", flux=[0],
                 source=["-c_x + 0.5*c_y"], initial=["hypot(x - 0.4, y - 0.45) < 0.2"])
    assert run(*case).drift("c") < 1e-14


@needs_p4est
def test_both_sides_of_a_jump_on_the_edge_of_a_patch_are_refined():
    case = typed("eu", *square(32), "refine.levels=1", "grid.patch=8", "time.end=0", "initial.p=0",
                 "primitive.p=K*e", "conserved.e=p/K", "flux.y.e=0", "flux.y.u=0", "initial.u=0",
                 "define.K=x < 0.5 ? 1 : 9", flux=["u", "p"])
    cells = run(*case).patches
    assert np.array_equal(cells["level"], abs(cells["x"] - 0.5) < 0.25)
