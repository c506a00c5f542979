"""Against exact solutions, a reference solution and orders of convergence."""

import re

import numpy as np
import pytest

import exact
from harness import (FIRST_ORDER, HIGH_ORDER, SCHEMES, SECOND_ORDER, SPLIT, cell_means, centra, coarsen,
                     configuration_3_density, l1, orders, run, square, write_case)

SOD = (1, 0, 1), (0.125, 0, 0.1)

WAVE = """
[model]
name = advection
[grid]
nx = 64
xmax = 2*pi
[initial]
u = sin(x)
[boundary]
all = periodic
[time]
end = 1
"""


def test_the_exact_riemann_solver_gives_the_known_star_state():
    assert exact.star_state(*SOD) == pytest.approx((0.303130, 0.927453), abs=1e-6)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_sod_converges_to_the_exact_solution(scheme):
    errors = []
    for cells in (400, 1600):
        result = run("sod", f"grid.nx={cells}", *SCHEMES[scheme]).last
        solution = exact.riemann(*SOD, (result["x"] - 0.5) / 0.2)
        errors.append([l1(result[name], s) for name, s in zip(("rho", "u", "p"), solution)])
    coarse, fine = np.array(errors)
    # The contact converges at order 1/2 with a first-order scheme, and at 2/3 or more with the others.
    assert (coarse < (1.5e-2 if scheme in FIRST_ORDER else 4e-3)).all()
    assert (fine < coarse / (2.2 if scheme in FIRST_ORDER else 3.1)).all()


@pytest.mark.parametrize("scheme", [*SECOND_ORDER, *SPLIT])
def test_the_vortex_converges_at_second_order(scheme):
    errors = []
    for cells in (96, 192, 384):
        result = run("vortex", *square(cells), *SCHEMES[scheme]).last
        density = cell_means(lambda x, y: exact.vortex_density(x, y, 1), result["x"], result["y"])
        errors.append(l1(result["rho"], density))
    assert orders(errors).mean() > 1.95 and orders(errors)[-1] > 1.95


# jt and knp may exceed their errors in docs/performance.md by 5% at most; ldcu must beat that of Athena++.
@pytest.mark.parametrize("scheme, bound", [("jt", 6.2e-3), ("knp", 6.0e-3), ("ldcu", 4.63e-3)])
def test_configuration_3_matches_the_reference(scheme, bound):
    reference = configuration_3_density()
    assert l1(run("riemann2d-03", *SCHEMES[scheme])["rho"], reference) < bound


# Each within 0.2 of its order. At order 5 the step must shrink faster than dx, as ssprk3 is of third order.
@pytest.mark.parametrize("settings, least", [
    (["scheme.name=jt", "scheme.order=3"], 2.8), (["scheme.name=kt", "scheme.order=3"], 2.8),
    (["scheme.name=knp", "scheme.order=3"], 2.8), (["scheme.order=5", "time.dt=0.3*dx^(5/3)"], 4.8)])
def test_the_vortex_converges_at_high_order(settings, least):
    errors = []
    for cells in (128, 256):
        result = run("vortex", *square(cells), "time.end=0.25", *settings).last
        density = cell_means(lambda x, y: exact.vortex_density(x, y, 0.25), result["x"], result["y"])
        errors.append([l1(result["rho"], density), np.abs(result["rho"] - density).max()])
    assert orders(errors).min() > least


@pytest.mark.parametrize("scheme", HIGH_ORDER)
def test_the_limiters_do_not_depend_on_units(scheme):
    case = ["riemann2d-06", *square(24), "time.end=0.1", *SCHEMES[scheme]]
    plain, fields = run(*case), centra("check", "riemann2d-06").stdout
    mass, speed = 2.0**-70, 2.0**25
    factors = {"rho": mass, "u": speed, "v": speed, "p": mass * speed**2}
    scaled = run(*case, f"time.end={0.1 / speed!r}", *[
        f"initial.{name}={factors[name]!r}*({formula})"
        for name, formula in re.findall(r"^(rho|u|v|p) = (.*)", fields, re.M)])
    assert all(np.array_equal(scaled[name], factor * plain[name]) for name, factor in factors.items())


# The errors of Athena++ and of split Clawpack on 400 x 400 cells: see docs/performance.md.
@pytest.mark.parametrize("case, bound", [("riemann2d-03-fast", 4.63e-3), ("riemann2d-03-sharp", 2.95e-3)])
def test_the_quick_settings_reach_the_errors_of_the_upwind_codes(case, bound):
    reference = configuration_3_density()
    density = run(case)["rho"]
    fine = np.kron(density, np.ones((2000 // len(density),) * 2))
    assert l1(coarsen(fine, 5), reference) < bound


def test_ldcu_keeps_a_contact_and_shear_at_rest():
    result = run("riemann2d-03", "grid.nx=20", "grid.ny=3", "initial.rho=east ? 1 : 5", "initial.u=0",
                 "initial.v=east ? 1 : -2", "initial.p=1", "define.north=")
    assert all(result[name] == pytest.approx(result.first[name], abs=1e-13) for name in result.last)


@pytest.mark.parametrize("scheme", ["lxf", "jt", "knp"])
def test_burgers_with_a_shock_has_the_rates_of_the_theory(scheme):
    """The mean error is of order h, and that at a point within a constant times h / distance."""
    errors = []
    for cells in (200, 400, 800, 1600):
        result = run(write_case(WAVE), "model.name=burgers", f"grid.nx={cells}", "initial.u=sin(x)",
                     "time.end=2", *SCHEMES[scheme]).last
        error = np.abs(result["u"] - cell_means(lambda x: exact.burgers_sine(x, 2, 0), result["x"]))
        assert (error * np.abs(result["x"] - np.pi)).max() < 2 * (2 * np.pi / cells)
        errors.append(error.mean())
    assert orders(errors).mean() == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_advection_has_its_order_on_a_stretched_grid(scheme):
    errors = []
    for cells in (64, 128):
        result = run(write_case(WAVE), f"grid.nx={cells}", f"grid.ny={cells * 3 // 2}",
                     "grid.ymax=pi", "initial.u=sin(x + 2*y)", "model.velocity_x=-1.5",
                     "model.velocity_y=0.5", *SCHEMES[scheme]).last
        wave = cell_means(lambda x, y: np.sin(x + 2 * y + 0.5), result["x"], result["y"])
        errors.append(l1(result["u"], wave))
    order = 1 if scheme in FIRST_ORDER else 3 if scheme in HIGH_ORDER else 2  # ssprk3 holds order 5 to 3
    assert orders(errors)[0] > 0.9 * order


@pytest.mark.parametrize("scheme", SECOND_ORDER)
def test_given_boundaries_keep_second_order(scheme):
    errors = []
    for cells in (128, 256):
        result = run(write_case(WAVE), f"grid.nx={cells}", "boundary.all=given",
                     "boundary.all.u=sin(x - t)", "time.end=4", *SCHEMES[scheme]).last
        errors.append(l1(result["u"], cell_means(lambda x: np.sin(x - 4), result["x"])))
    assert orders(errors)[0] > 1.8


@pytest.mark.parametrize("scheme", SCHEMES)
def test_burgers_reaches_the_entropy_solution_without_new_extremes(scheme):
    # The staggered scheme is free of overshoots only well below its stability limit.
    cfl = 0.2 if scheme.startswith("jt") else 0.475
    result = run(write_case(WAVE), "model.name=burgers", "grid.nx=400", "initial.u=0.5 + sin(x)",
                 "time.end=2", f"time.cfl={cfl}", "output.history=1", *SCHEMES[scheme])
    solution = cell_means(lambda x: exact.burgers_sine(x, 2), result["x"], points=16)
    # At first order the smooth part has an error of order dx too, and not only the shock.
    assert l1(result["u"], solution) < (4e-3 if scheme in FIRST_ORDER else 1.5e-3)
    slack = 1e-5 if scheme in HIGH_ORDER else 0  # a smooth extremum is left to its polynomial
    assert -0.5 - slack <= result.history["min_u"].min() and result.history["max_u"].max() <= 1.5 + slack


@pytest.mark.parametrize("scheme", SECOND_ORDER)
def test_a_wall_acts_as_a_mirror(scheme):
    flow = ["initial.rho=1 + x^2", "initial.u=-x", "initial.p=1", *SCHEMES[scheme]]
    whole = run("sod", "grid.xmin=-1", "grid.nx=128", *flow)
    half = run("sod", "grid.nx=64", "boundary.left=wall", *flow)
    for name in ("rho", "u", "p"):
        assert half[name] == pytest.approx(whole[name][64:], abs=1e-12)


@pytest.mark.parametrize("scheme", SECOND_ORDER)
def test_an_inflow_that_starts_late_is_not_stepped_over(scheme):
    result = run(write_case(WAVE), "model.name=burgers", "grid.nx=400", "initial.u=0",
                 "boundary.all=outflow", "boundary.left=given",
                 "boundary.left.u=t > 0.3 && t < 0.5 ? 4 : 0", *SCHEMES[scheme])
    assert result.history["total_u"][-1] == pytest.approx(0.2 * 4**2 / 2, rel=0.04)


def test_the_first_step_respects_a_fast_inflow():
    result = run("sod", "boundary.left=given", "boundary.left.u=500", "boundary.left.rho=1",
                 "boundary.left.p=1", "time.end=1e-3", "output.history=1")
    assert result.history["dt"][1] * 500 * 400 < 0.5
