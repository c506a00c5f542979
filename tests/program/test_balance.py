"""Atmospheres and other steady states stay as they are, and small disturbances of them converge."""

import numpy as np
import pytest

from harness import (
    CASES,
    SCHEMES,
    assert_restart_is_exact,
    assert_same_bits,
    coarsen,
    l1,
    orders,
    refusal,
    run,
    square,
    typed,
)

SEMI_DISCRETE = ["knp-1", "kt", "ldcu", "ldcu-split", "knp-3", "ldcu-5"]


@pytest.mark.parametrize(
    "more", [["grid.nx=512"], ["grid.nx=12"], *[SCHEMES[name] for name in SEMI_DISCRETE]], ids=str
)
def test_an_isothermal_atmosphere_stays_at_rest(more):
    result = run(CASES / "sides-atmosphere.ini", *more)
    assert np.abs(result["u"]).max() < 1e-5 and result["p"] / result["rho"] / 287 == pytest.approx(
        288, abs=1e-5
    )


@pytest.mark.parametrize(
    "more, most",
    [([], 0.005), (["grid.ny=64"], 0.0015), (SCHEMES["ldcu-5"], 0.02), (SCHEMES["knp"], 0.02)],
    ids=str,
)
def test_an_adiabatic_atmosphere_keeps_its_potential_temperature(more, most):
    assert np.abs(run(CASES / "operator-adiabatic-atmosphere.ini", *more)["dth"]).max() < most


def test_a_puff_in_a_stable_troposphere_does_not_grow():
    troposphere = ["define.Tb=288 - 0.0065*y", "define.pb=1e5*(Tb/288)^(9.81/R/0.0065)", "grid.ymax=1e4"]
    box = [*square(20), "grid.xmax=1e4", "initial.v=1e-6*exp(-((x - 5000)^2 + (y - 5000)^2)/1e6)"]
    result = run(CASES / "operator-adiabatic-atmosphere.ini", *troposphere, *box, "time.end=5400")
    assert np.abs(result["u"]).max() < 2e-7


def test_heavy_gas_rests_under_light_gas():
    layers = ["initial.rho=(x < 0.5 ? 100 : 1)*p", "initial.p=x < 0.5 ? exp(-x) : exp(-0.495 - x/100)"]
    result = run("sod", "grid.nx=40", "model.gravity_x=-0.01", "boundary.all=wall", "time.end=20", *layers)
    assert np.abs(result["u"]).max() < 1e-10


def test_an_atmosphere_keeps_its_mass_under_a_side_that_is_not_named():
    result = run(CASES / "sides-open-atmosphere.ini")
    assert result.drift("mass") < 1e-12 and np.abs(result["u"]).max() < 1e-9 and not result.warnings


def test_an_atmosphere_rests_on_a_side_with_its_own_pressure():
    ground = ["boundary.left=given", "boundary.left.p=1.2*RT", "boundary.left.T=RT", "time.end=600"]
    # The quadrature of the initial data leaves the cells 1e-8 off that pressure.
    assert np.abs(run(CASES / "sides-atmosphere.ini", *ground)["u"]).max() < 1e-4


@pytest.mark.parametrize("scheme", SEMI_DISCRETE)
@pytest.mark.parametrize("sides", [[], ["boundary.all=wall"]])
def test_an_atmosphere_under_slanted_gravity_stays_at_rest(scheme, sides):
    case = [
        "/dev/null",
        "model.name=euler",
        "model.gravity_x=1",
        "model.gravity_y=-3",
        "grid.nx=12",
        "grid.ny=16",
        "time.end=3",
    ]
    result = run(
        *case,
        "initial.rho=exp(x - 3*y)",
        "initial.p=rho",
        "initial.u=0",
        "initial.v=0",
        *sides,
        *SCHEMES[scheme],
    )
    assert max(np.abs(result[name]).max() for name in "uv") < 1e-13


def test_a_staggered_scheme_says_that_it_needs_the_equilibrium():
    case = [CASES / "sides-atmosphere.ini", "scheme.name=jt"]
    assert "[equilibrium]" in run(*case).warnings
    held = run(*case, "equilibrium.rho=1.2*exp(-x/H)", "equilibrium.u=0", "equilibrium.p=rho*RT")
    assert not held.warnings and not held["u"].any()


def test_cold_gas_falls_freely():
    result = run("sod", "model.gravity_x=-10", "initial.p=1e-6", "time.end=0.1")
    assert result["u"] == pytest.approx(-1, abs=1e-9) and result["p"] == pytest.approx(1e-6, rel=1e-6)


POLYTROPE = [
    "/dev/null",
    "model.name=euler",
    "model.gravity_x=-1",
    "define.T=1 - x/3.5",
    "equilibrium.rho=T^2.5",
    "equilibrium.u=0",
    "equilibrium.p=T^3.5",
    "grid.xmax=2",
    "grid.nx=50",
    "time.end=0.4",
]
RIVER = [
    "/dev/null",
    "model.name=shallow-water",
    "grid.nx=30",
    "time.end=2",
    "equilibrium.h=1 + x^2/3",
    "equilibrium.u=1/h",
    "initial.b=-(1 + x^2/3) - 1/(2*g*(1 + x^2/3)^2)",
    "boundary.all=given",
    "boundary.left.flux.mass=1",
    "boundary.right.h=4/3",
]
PINCH = [
    "orszag-tang",
    *square(16),
    "time.end=1",
    *[f"initial.{name}=" for name in ("rho", "u", "v", "w", "p", "Bx", "By", "Bz")],
    "equilibrium.Az=sin(x)*sin(y)",
    "equilibrium.p=1 + (sin(x)*sin(y))^2",
    "equilibrium.rho=1",
    *[f"equilibrium.{name}=0" for name in ("u", "v", "w", "Bz")],
]
LAYER = typed(
    "a",
    "grid.nx=20",
    "time.end=1",
    "equilibrium.a=exp(-10*x)",
    "boundary.all=given",
    "boundary.all.a=exp(-10*x)",
    flux=["5*a"],
    diffusion=["a_x"],
    source=["-150*a"],
)


@pytest.mark.parametrize(
    "case",
    [
        *[POLYTROPE + SCHEMES[name] for name in ("ldcu", "jt", "ldcu-5")],
        POLYTROPE + ["boundary.all=wall"],
        RIVER,
        PINCH,
        LAYER,
    ],
    ids="polytrope polytrope-jt polytrope-5 polytrope-walls river pinch layer".split(),
)
def test_an_equilibrium_does_not_move(case):
    result = run(*case)
    assert all(result[name] == pytest.approx(result.first[name], abs=1e-14) for name in result.last)
    assert result.summary["steps"] > 4 and not result.warnings


@pytest.mark.parametrize("more", [[], ["scheme.name=knp"], ["scheme.name=jt"], ["scheme.order=3"]], ids=str)
def test_a_tiny_bump_on_a_polytrope_converges_at_second_order(more):
    def disturbance(cells):
        still = run(*POLYTROPE, f"grid.nx={cells}", *more, "time.end=0")["p"]
        return (
            run(*POLYTROPE, f"grid.nx={cells}", *more, "initial.p=T^3.5 + 1e-8*exp(-100*(x - 1)^2)")["p"]
            - still
        )

    fine = disturbance(3200)
    errors = [l1(disturbance(cells), coarsen(fine, 3200 // cells)) for cells in (100, 200, 400)]
    assert orders(errors).min() > 1.8 and errors[-1] < 1e-11


@pytest.mark.parametrize("speed", ["1e-9", "1e-9*sin(9*t)"])
def test_a_side_that_departs_from_the_equilibrium_disturbs_it(speed):
    result = run(*POLYTROPE, "grid.nx=200", "boundary.left=given", f"boundary.left.u={speed}")
    assert 0.9e-9 < np.abs(result["u"]).max() < 1.5e-9


def test_a_state_that_is_not_steady_is_named():
    assert "would change momentum_x" in refusal("run", *POLYTROPE, "model.gravity_x=-2")
    assert "would change energy" in refusal("run", *POLYTROPE, "source.energy=1e-3")
    assert "not steady" in run(*POLYTROPE, "model.gravity_x=-1.0001").warnings
    assert "equilibrium.u is missing" in refusal("run", *POLYTROPE, "equilibrium.u=")


def test_a_disturbed_equilibrium_keeps_its_bits_over_ranks_and_restarts():
    case = [
        *POLYTROPE,
        "grid.ny=12",
        "equilibrium.v=0",
        "initial.v=0.1*sin(6*x*y)",
        "source.momentum_y=-40*v",
        "boundary.left=wall",
        "time.end=0.02",
    ]
    assert_same_bits(case, (4,))
    assert_restart_is_exact(case, ranks=(3, 1))
