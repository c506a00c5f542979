"""Diffusion, and the models that need a solver."""

import os

import numpy as np
import pytest

from harness import (
    SCHEMES,
    Results,
    assert_restart_is_exact,
    centra,
    converge,
    l1,
    message_of,
    orders,
    refusal,
    run,
    square,
    write_case,
)

MODE = """
[model]
name = advection
viscosity = 0.05
velocity_y = -0.5
[grid]
nx = 17
ny = 13
[define]
mode = exp(-8*pi^2*viscosity*t) * sin(2*pi*(x - velocity_x*t)) * cos(2*pi*(y - velocity_y*t))
[initial]
u = mode
[exact]
u = mode
[boundary]
all = periodic
[time]
end = 0.25
"""

# With s = x + y - t, rho = T = 2 + sin(s), u = 1 + cos(s)/2 and v = -cos(s)/2, so rho moves with the flow.
NAVIER_STOKES = """
[model]
name = navier-stokes
viscosity = 0.5
[grid]
nx = 16
ny = 16
xmax = 2*pi
ymax = 2*pi
[define]
S = sin(x + y - t)
C = cos(x + y - t)
r = 2 + S
conduction = viscosity*gamma/((gamma - 1)*prandtl)
[source]
momentum_x = 2*r*C + viscosity*C
momentum_y = 2*r*C - viscosity*C
energy = 2*r*C*gamma/(gamma - 1) - 2*r*C/(gamma - 1) + viscosity*(C + C^2 - S^2) + 2*conduction*S
[initial]
rho = r
u = 1 + C/2
v = -C/2
p = r^2
[exact]
rho = r
u = 1 + C/2
v = -C/2
p = r^2
[boundary]
all = periodic
[time]
end = 0.5
"""

STEPPINGS = {
    "imex": [],
    "jt": SCHEMES["jt"],
    "hancock": SCHEMES["knp-hancock"],
    "third": SCHEMES["knp-3"],
    "explicit": ["diffusion.method=explicit"],
    "explicit-jt": ["diffusion.method=explicit", *SCHEMES["jt"]],
}
every_stepping = pytest.mark.parametrize("stepping", STEPPINGS.values(), ids=STEPPINGS)


def last_orders(*case, fields):
    """Of the mean errors of several fields, from one run on each of three grids."""
    rows = [line.split() for line in centra("converge", *case, "--levels", 3).stdout.splitlines()]
    column = rows[1].index("L1")
    return [orders([float(row[column]) for row in rows if row[:1] == [field]])[-1] for field in fields]


@every_stepping
def test_a_travelling_wave_converges_at_second_order(stepping):
    # Implicit steps go on to grids where diffusion is stiff; explicit ones shrink as dx^2 there.
    levels = 4 if "diffusion.method=explicit" in stepping else 6
    errors = converge("viscous-burgers", "grid.nx=100", *stepping, field="u", levels=levels)
    # On the coarsest grid, a predictor's long steps cancel a part of the error in space.
    assert orders(errors)[1:].min() > 1.8 and orders(errors)[0] > 1.7


@every_stepping
def test_a_decaying_mode_converges_at_second_order(stepping):
    still = ["model.velocity_x=0.1", "model.velocity_y=0.05"] if "scheme.order=3" in stepping else []
    # At third order, the errors of a fast wave and of its diffusion cancel on coarse grids.
    # So do those of ctu in time and in space: it starts with half the error of ssprk2, and ends just below.
    long_steps = stepping in (STEPPINGS["imex"], STEPPINGS["explicit"])
    found = orders(converge(write_case(MODE), *stepping, *still, field="u", levels=4 if long_steps else 3))
    assert (found[-1] if long_steps else found.mean()) > 1.8


@pytest.mark.parametrize("stepping", ["imex", "jt", "explicit"])
def test_a_manufactured_navier_stokes_flow_converges_at_second_order(stepping):
    # The limiter clips the crests, which on 64 cells costs p 0.22 of its order, and on 128 cells 0.13.
    assert min(last_orders(write_case(NAVIER_STOKES), *STEPPINGS[stepping], fields=["u", "p"])) > 1.75


def test_the_step_stays_convective_and_the_stiffest_modes_die():
    case = [
        write_case(MODE),
        *square(40),
        "model.viscosity=100",
        "initial.u=1 + (x < 0.5)",
        "exact.u=",
        "time.end=0.1",
        "time.dt=0.01",
    ]
    result, controlled = run(*case), run(*case, "time.cfl=0.475", "time.dt=", "output.history=1")
    # Controlled steps follow the decay first, and are convective once it is over.
    assert controlled.history["dt"].max() == pytest.approx(0.475 / 40) and np.ptp(controlled["u"]) < 1e-7
    assert np.ptp(result["u"]) < 1e-9 and result.drift("u") < 1e-13
    assert (
        result.summary["matrices"] == 1
        and result.summary["linear_iterations"] < 15 * result.summary["linear_solves"]
    )


def test_auto_takes_the_cheaper_method_and_only_a_solver_loads_petsc():
    case, watched = [write_case(MODE), "diffusion.method=auto"], {**os.environ, "LD_DEBUG": "files"}
    assert "petsc" not in centra("run", *case, "model.viscosity=1e-3", env=watched).stderr
    assert "petsc" in centra("run", *case, "model.viscosity=100", "output.dir=stiff", env=watched).stderr


@pytest.mark.parametrize(
    "sides, solution",
    [
        (
            ["boundary.all=given", "boundary.left.u=1", "boundary.right.u=3"],
            "1 + 2*x + exp(-pi^2*t)*sin(pi*x)",
        ),
        (["boundary.all=outflow"], "exp(-pi^2*t)*cos(pi*x)"),
    ],
)
def test_heat_flows_at_second_order_between_given_and_insulated_ends(sides, solution):
    case = [
        "/dev/null",
        "model.name=custom",
        "model.variables=u",
        "diffusion.x.u=u_x",
        "grid.nx=20",
        "time.end=0.1",
    ]
    errors = converge(*case, *sides, f"initial.u={solution}", f"exact.u={solution}", field="u", norm="max")
    assert orders(errors).min() > 1.9


def test_diffusion_can_be_typed_onto_a_built_in_model():
    typed = run("viscous-burgers", "model.viscosity=", "define.viscosity=0.05", "diffusion.x.u=viscosity*u_x")
    assert typed["u"] == pytest.approx(run("viscous-burgers")["u"], abs=1e-9)


def test_barenblatt_converges_stays_positive_and_keeps_its_mass():
    assert orders(converge("barenblatt", "grid.nx=50", field="u", levels=4)).mean() > 1.5
    result = run("barenblatt", "output.history=1")
    assert result.history["min_u"].min() > -1e-10 and result.drift("u") < 1e-14


@pytest.mark.parametrize(
    "case, bounds",
    [(["degenerate-buckley-leverett"], (0, 1)), (["degenerate-burgers", *square(30)], (-1, 1))],
)
def test_degenerate_diffusion_keeps_its_bounds_and_agrees_with_explicit_steps(case, bounds):
    implicit, explicit = run(*case), run(*case, "diffusion.method=explicit")
    assert (
        bounds[0] - 1e-9 < implicit.history["min_u"].min()
        and implicit.history["max_u"].max() < bounds[1] + 1e-9
    )
    assert l1(implicit["u"], explicit["u"]) < 1e-3


@pytest.mark.parametrize(
    "case, profile",
    [
        (["saturating", "time.end=20"], {1.3255: 0.9, 2.1367: 1.08, 4.0899: 1.188}),
        (["saturating-subshock", "grid.nx=1200", "time.end=5"], {0.1601: 0.9, 0.5321: 1.08, 1.5024: 1.188}),
    ],
)
def test_saturating_diffusion_reaches_its_exact_steady_profile(case, profile):
    result = run(*case).last
    assert np.interp(-np.array(list(profile)), result["x"], result["u"]) == pytest.approx(
        list(profile.values()), abs=0.01
    )
    jump = np.abs(np.diff(result["u"])).max()
    # The smooth profile's slope is 1.04 at most. The subshock falls by 2 sqrt(0.44), over two faces at most.
    assert jump < 0.05 if case[0] == "saturating" else jump > 0.66


def test_couette_flow_becomes_linear_and_heats_the_gas_by_the_work_of_the_wall():
    result = run("couette", "grid.ny=16")
    assert result["u"][:, 0] == pytest.approx(0.1 * result["y"], abs=2e-6) and result.drift("mass") < 1e-14
    last, before = result.history[-1], result.history[-3]
    assert (last["total_energy"] - before["total_energy"]) / (last["time"] - before["time"]) == pytest.approx(
        0.2 * 0.1**2, rel=1e-3
    )


def test_no_slip_walls_keep_mass_and_energy():
    result = run(
        "viscous-shock-tube", "grid.nx=40", "grid.ny=20", "time.end=0.4", "diffusion.method=implicit"
    )
    assert max(result.drift("mass"), result.drift("energy")) < 1e-14 and result.summary["linear_solves"] > 0


@pytest.mark.parametrize(
    "case, peak, current", [(["diode-a"], 1.148, 2.073e4), (["diode-d"], 14.41, 2.623e5)]
)
def test_a_diode_has_the_known_peak_velocity_and_a_constant_current(case, peak, current):
    result = run(*case).last
    assert 10 * result["u"].max() == pytest.approx(peak, rel=0.01)
    off = np.abs(result["n"] * result["u"] * 1.602177e7 / current - 1)
    in_shock = 1 if case == ["diode-d"] else 0  # a cell inside a captured shock does not carry its mass flux
    assert np.median(off) < 0.002 and (off > 0.03).sum() <= in_shock
    assert result["potential"][-1] - result["potential"][0] == pytest.approx(1, abs=1e-3)


def test_plasma_oscillates_at_its_frequency_in_2d():
    frequency = np.sqrt(180.955 / 11.7 * 0.5 / (0.26 * 5.68563))
    result = run(
        "/dev/null",
        "model.name=euler-poisson",
        "model.tau=1e9",
        "model.kappa0=0",
        *square(32),
        "boundary.all=periodic",
        "initial.n=0.5 + 1e-5*sin(2*pi*(x + y))",
        "initial.doping=0.5",
        "initial.u=0",
        "initial.v=0",
        "initial.T=1e-5",
        f"time.end={np.pi / frequency}",
        "time.dt=0.02",
    )
    assert result["n"] - 0.5 == pytest.approx(0.5 - result.first["n"], abs=3e-7)


@pytest.mark.parametrize("sides", [[], ["boundary.all=wall", "grid.xmax=pi", "grid.ymax=pi"]])
def test_taylor_green_converges_at_second_order(sides):
    assert min(last_orders("taylor-green", *square(16), *sides, fields=["vorticity", "v"])) > 1.85


def test_the_shear_layer_rolls_up_within_its_bounds():
    result = run("shear-layer", *square(48))
    energy = [(fields["u"] ** 2 + fields["v"] ** 2).mean() for fields in (result.first, result.last)]
    assert 0.93 < energy[1] / energy[0] <= 1 and np.abs(result["v"]).max() > 0.5
    assert result["vorticity"].max() <= result.first["vorticity"].max() and result.drift("vorticity") < 1e-13


SOLVED = [
    [
        "viscous-shock-tube",
        "grid.nx=31",
        "grid.ny=17",
        "time.end=0.08",
        "diffusion.method=implicit",
        "model.viscosity=0.1",
    ],
    ["saturating-subshock", "grid.nx=101", "time.end=0.1", "scheme.name=jt"],
    ["shear-layer", *square(25), "model.viscosity=0.5", "time.end=2"],
    ["diode-a", "grid.nx=100", "time.end=1.5"],
]


@pytest.mark.parametrize("case", SOLVED, ids=lambda case: case[0])
def test_ranks_agree_closely_and_a_restart_exactly(case):
    alone, shared = run(*case), run(*case, ranks=3)
    for name, values in alone.last.items():  # solves are relative, and a density is 120
        assert shared[name] == pytest.approx(values, abs=1e-8, rel=1e-9)
    assert_restart_is_exact(case, ranks=(2, 2), interval=3, first_ranks=2)


def test_options_after_two_dashes_reach_petsc_and_faulty_ones_are_named():
    shown = centra(
        "run",
        write_case(MODE),
        "time.end=0.01",
        "--",
        "-ksp_type",
        "bcgs",
        "-pc_type",
        "jacobi",
        "-snes_view",
        "-ksp_typo",
        "1",
    )
    assert (
        "type: bcgs" in shown.stdout
        and "type: jacobi" in shown.stdout
        and "-ksp_typo had no effect" in shown.stderr
    )
    assert "nonsense" in refusal(
        "run", "case.ini", "output.dir=other", "--", "-ksp_type", "nonsense", ranks=2
    )
    assert (
        "poisson_"
        in centra("run", "taylor-green", *square(8), "output.dir=other", "--", "-poisson_ksp_view").stdout
    )


def test_a_solve_that_fails_is_retried_and_then_reported():
    case = [
        write_case(MODE),
        "model.viscosity=5",
        "initial.u=x < 0.5",
        "exact.u=",
        "time.end=0.02",
        "time.dt=0.02",
    ]
    starved = ["--", "-ksp_type", "richardson", "-pc_type", "jacobi", "-ksp_max_it"]
    assert "shorter than time.dt" in centra("run", *case, *starved, "60").stderr
    assert run(*case).summary["redone_steps"] == 0 < Results("out").summary["redone_steps"]
    message = message_of(centra("run", *case, "output.dir=failed", *starved, "1", ranks=2, status=1))
    assert "a solve failed" in message and "DIVERGED_ITS" in message and "failed/last_good.h5" in message


def test_negative_diffusion_is_refused():
    assert "diffusion is negative" in refusal("run", "barenblatt", "diffusion.x.u=(x - 1)*u_x", ranks=2)
    assert "model.viscosity" in refusal("run", "viscous-burgers", "model.viscosity=-1")
    assert "turned negative" in message_of(
        centra("run", "barenblatt", "diffusion.x.u=(0.5 - t)*u_x", status=1)
    )


@pytest.mark.parametrize(
    "cells, ranks, options",
    [(3, 1, ["--", "-poisson_ksp_max_it", "99"]), (97, 3, ["--", "-poisson_ksp_max_it", "99"]), (400, 1, [])],
)
def test_the_periodic_poisson_equation_is_solved_at_any_size(cells, ranks, options):
    centra(
        "run",
        "taylor-green",
        *square(cells),
        "model.viscosity=0",
        "initial.vorticity=cos(x) + sin(x + 2*y)",
        "time.end=0",
        "output.dir=out",
        *options,
        ranks=ranks,
    )
    result = Results("out").last
    psi = result["psi"]
    laplacian = (
        sum(np.roll(psi, step, axis) - psi for step in (1, -1) for axis in (0, 1))
        * (cells / (2 * np.pi)) ** 2
    )
    assert np.abs(laplacian + result["vorticity"]).max() < 1e-8
