"""The step answers to sources, diffusion and given data, and says so when it is fixed too long."""

import numpy as np
import pytest
from harness import (
    CASES,
    SCHEMES,
    assert_restart_is_exact,
    assert_same_bits,
    centra,
    message_of,
    refusal,
    run,
    typed,
)

STEPPERS = {name: SCHEMES[name] for name in ("knp", "knp-ssprk3", "knp-hancock", "jt", "lxf")}
STEPPERS["split"] = ["scheme.stepper=split", "grid.ny=3"]
every_stepper = pytest.mark.parametrize("stepper", STEPPERS.values(), ids=STEPPERS)


def at(result, field, x):
    return np.interp(x, result["x"], np.atleast_2d(result[field])[0])


def reaction(sources, starts, end, *more):
    """A problem with no flux, for variables a, b, ..."""
    names = "abc"[: len(sources)]
    return typed(names, "grid.nx=4", f"time.end={end}", *more, source=sources, initial=starts)


@pytest.mark.parametrize("every", [[], ["output.every=1"], ["output.every=7.3"]])
def test_the_brusselator_does_not_depend_on_the_outputs(every):
    assert run(CASES / "time-brusselator.ini", *every)["u"].mean() == pytest.approx(0.4208, rel=1e-3)


@pytest.mark.parametrize(
    "more", [[], ["time.end=1e16"], ["scheme.stepper=hancock"], ["scheme.source=explicit"]]
)
def test_cooling_stops_at_its_cut_off(more):
    result = run(CASES / "time-cooling.ini", *more)
    assert result["p"] / result["rho"] * 1.67e-24 / 1.38e-16 == pytest.approx(1e4, rel=1e-3)


@every_stepper
def test_a_stiff_source_and_diffusion_reach_their_steady_state(stepper):
    still = ["model.velocity_y=0"] * ("grid.ny=3" in stepper)
    result = run(CASES / "time-decay-and-diffusion.ini", *stepper, *still)
    assert at(result, "u", 0.1) == pytest.approx(np.cosh(9) / np.cosh(10), rel=1e-3)
    assert result["u"].min() > 0 and result.summary["steps"] < 1000


@every_stepper
def test_terms_that_balance_a_flux_reach_their_steady_state(stepper):
    still = ["model.velocity_y=0"] * ("grid.ny=3" in stepper)
    case = [
        CASES / "time-decay-and-diffusion.ini",
        "model.velocity_x=15",
        "time.end=0.2",
        "scheme.source=implicit",
    ]
    assert at(run(*case, *stepper, *still), "u", 0.2) == pytest.approx(np.exp(-1), rel=3e-3)


@pytest.mark.parametrize("unit", [1, 1e-20, 1e20])
@pytest.mark.parametrize("method", ["implicit", "explicit"])
def test_heat_enters_a_rod_at_zero_alike_in_any_unit(unit, method):
    result = run(CASES / "time-heat-from-zero.ini", f"boundary.left.u={unit}", f"diffusion.method={method}")
    assert at(result, "u", 0.1) / unit == pytest.approx(0.4795, rel=1e-3)
    assert result.history["min_u"].min() > -1e-12 * unit


@pytest.mark.parametrize("end", [200, 86400, 1e6])
def test_a_short_surge_enters_whatever_the_end(end):
    """Afterwards its tail drains back through the dry side, and so does what the wall reflects."""
    history = run(CASES / "time-short-surge.ini", f"time.end={end}", "output.history=10").history
    assert history["total_mass"].max() == pytest.approx(120, rel=1e-3)


def test_a_tiny_speed_is_as_good_as_none():
    peaks = [
        run(CASES / "time-slow-drift.ini", f"model.velocity_x={speed}")["u"].max()
        for speed in (1e-4, 1e-30, 0)
    ]
    assert peaks == pytest.approx([0.2425] * 3, rel=1e-3) and np.ptp(peaks) < 1e-4 * 0.2425


@pytest.mark.parametrize(
    "more, flux",
    [
        ([], 0.001998),
        (["grid.nx=21", "define.k=x < 0.33 ? 1 : 0.001"], 1 / 670.33),
        (["define.k=0.5005 - 0.4995*tanh((x - 0.5)*1e4)"], 0.001998),
    ],
)
def test_heat_crosses_layers_in_series(more, flux):
    result = run(CASES / "time-two-layers.ini", *more)
    assert (result["T"][0] - result["T"][1]) * len(result["x"]) == pytest.approx(flux, rel=2e-3)


@pytest.mark.parametrize(
    "sources, starts, end, expected",
    [
        (["a*(1 - a)"], [0.01], 1000, 1),
        (["-1e3*sin(a)"], [1.5], 1e4, 0),
        (["-(a - 300)"], [300.01], 1, 300 + 0.01 / np.e),
        (["a < 1 ? 1 : -0.1"], [0], 1e6, 1),
        (["b", "-a"], [1, 0], 10, np.cos(10)),
        (["b^2", "c", "1"], [0, 0, 0], 2, 1.6),
        (["-0.04*a + 1e4*b*c", "0.04*a - 1e4*b*c - 3e7*b^2", "3e7*b^2"], [1, 0, 0], 40, 0.7158271),
        (["1e-6 + exp(-((t - 777)/0.01)^2)"], [0], 1e5, 0.1 + 0.01 * np.sqrt(np.pi)),
        (["t >= 5 && t <= 5.001"], [0], 1e7, 0.001),
        (["max(0, (t - 100)*(101 - t))"], [0], 1e6, 1 / 6),
        (["t - floor(t) < 0.01"], [0], 100, 1),
    ],
    ids="logistic basin offset thermostat oscillator chain robertson pulse box parabola comb".split(),
)
def test_a_reaction_follows_its_exact_solution(sources, starts, end, expected):
    found = run(*reaction(sources, starts, end))["a"]
    assert found - starts[0] == pytest.approx(expected - starts[0], rel=2e-4)


def test_a_small_seed_grows_at_its_rate_beside_a_large_value():
    found = run(*reaction(["a*(1 - a)"], ["x < 0.5 ? 1 : 1e-9"], 21))["a"][-1]
    assert found == pytest.approx(1 / (1 + (1e9 - 1) * np.exp(-21)), rel=5e-3)


def test_the_error_falls_with_the_tolerance():
    case = reaction(["b", "-a"], [1, 0], 10)
    for tolerance in (1e-3, 1e-5, 1e-7):
        assert 0.1 < abs(run(*case, f"time.tolerance={tolerance}")["a"][0] - np.cos(10)) / tolerance < 5


def test_a_stiff_term_at_rest_does_not_shrink_the_step():
    assert run(*reaction(["1e12*(1 - a)"], [1], 1e3)).summary["steps"] < 5
    front = typed(
        "a", "grid.nx=201", "time.end=1e3", source=["1e3*a*(1 - a^2)"], initial=["x - 0.5"], diffusion=["a_x"]
    )
    result = run(*front)
    assert result.summary["steps"] < 300
    assert result["a"] == pytest.approx(np.tanh((result["x"] - 0.5) * np.sqrt(500)), abs=1e-3)


def test_a_source_that_switches_off_and_diffusion_find_their_free_boundary():
    case = typed(
        "a",
        "grid.nx=20",
        "time.end=1",
        "boundary.left=given",
        "boundary.left.a=1",
        source=["a > 0 ? -8 : 0"],
        initial=[0],
        diffusion=["a_x"],
    )
    result = run(*case)
    assert result["a"] == pytest.approx(np.maximum(0, 1 - 2 * result["x"]) ** 2, abs=3e-3)


@pytest.mark.parametrize("scheme", ["knp", "knp-hancock", "jt"])
@pytest.mark.parametrize("speed, end", [("t", 1), ("t > 3 && t < 3.5", 1000)])
def test_a_flux_that_starts_from_rest_is_followed(scheme, speed, end):
    case = typed(
        "a",
        "grid.nx=200",
        "boundary.all=periodic",
        f"time.end={end}",
        flux=[f"({speed})*a"],
        initial=["sin(2*pi*x)"],
    )
    result = run(*case, *SCHEMES[scheme])
    assert result["a"] == pytest.approx(-result.first["a"], abs=5e-3)


def test_a_hamiltonian_that_acts_on_its_value_is_followed():
    case = [
        "model.name=hamilton-jacobi",
        "model.hamiltonian=phi + abs(phi_x)",
        "initial.phi=1",
        "grid.nx=8",
        "time.end=3",
    ]
    assert run("/dev/null", *case)["phi"] == pytest.approx(np.exp(-3), rel=1e-4)


def test_a_blow_up_in_finite_time_is_reported_at_that_time():
    message = message_of(centra("run", *reaction(["a^2"], [1], 2), status=1))
    assert "blew up at t = 1" in message and "a in cell" in message


def test_max_dt_bounds_the_step():
    assert run("sod", "time.max_dt=1e-4", "output.history=1").history["dt"].max() == pytest.approx(1e-4)
    assert "time.max_dt" in refusal("run", "sod", "time.max_dt=1e-4", "time.dt=2e-4")


@pytest.mark.parametrize(
    "case, end, fine, coarse, words",
    [
        (reaction(["a*(1 - a)"], [0.01], 20), 20, 0.1, 2, "does to a in cell"),
        (reaction(["sin(t)"], [0], 30), 30, 0.1, 3, "varies with t"),
        ([CASES / "time-slow-drift.ini"], 1, 0.01, 0.5, "does to u in cell"),
        ([CASES / "time-short-surge.ini", "time.end=400"], 400, 1, 200, "left side"),
    ],
)
def test_a_fixed_step_is_obeyed_with_a_warning_if_far_too_coarse(case, end, fine, coarse, words):
    for dt in (fine, coarse):
        result = run(*case, f"time.dt={dt}")
        assert result.summary["steps"] == round(end / dt)
        assert (
            ("far too coarse" in result.warnings and words in result.warnings)
            if dt == coarse
            else not result.warnings
        )


@pytest.mark.parametrize("scheme", ["knp", "ldcu-split", "jt", "knp-3"])
def test_controlled_steps_keep_their_bits_over_ranks_and_restarts(scheme):
    case = [
        "riemann2d-06",
        "grid.nx=25",
        "grid.ny=19",
        "time.end=0.15",
        "source.energy=-200*(p - 1 - (t > 0.05))",
        "diffusion.x.momentum_y=0.01*v_x",
        "diffusion.method=explicit",
        "boundary.top=wall",
        "boundary.left=given",
        "boundary.left.u=0.5 + x + y*sin(40*t)",
        *SCHEMES[scheme],
    ]
    assert_same_bits(case, (3,))
    assert_restart_is_exact(case, ranks=(4, 1))


def test_a_coupled_solve_restarts_exactly():
    assert_restart_is_exact(
        [CASES / "time-decay-and-diffusion.ini"], ranks=(2, 2), interval=135, first_ranks=2
    )


def test_speeds_that_swing_at_a_shock_have_few_steps_redone():
    summary = run("p-system").summary
    assert summary["redone_steps"] < summary["steps"] / 20
