"""Open sides, given fluxes, walls at a temperature, and the sides that a case leaves unnamed."""

import h5py
import numpy as np
import pytest

import exact
from harness import (
    CASES,
    SCHEMES,
    assert_restart_is_exact,
    assert_same_bits,
    centra,
    converge,
    l1,
    orders,
    refusal,
    run,
    square,
    typed,
)

PULSE = "define.f=1e-4*exp(-((x - 0.5)/0.05)^2)"
PULSES = {
    "euler": (["sod", "initial.rho=1 + f/1.4", "initial.u=0.3", "initial.p=1 + f"], "p", 1),
    "water": (
        ["/dev/null", "model.name=shallow-water", "model.g=1", "initial.h=1 + f", "initial.u=-0.2"],
        "h",
        1,
    ),
    "mhd": (
        ["brio-wu", "scheme.order=2", "initial.rho=1", "initial.p=1 + f", "initial.By=1", "initial.v=f"],
        "p",
        1,
    ),
    "typed": (typed("ab", flux=["4*b", "a/4"], initial=["f", 0]), "a", 0),
}


@pytest.mark.parametrize(
    "model, scheme",
    [
        *[("euler", name) for name in ("ldcu", "kt", "jt", "jt-3", "knp-3", "ldcu-5")],
        *[(name, "knp-hancock") for name in list(PULSES)[1:]],
    ],
)
def test_a_pulse_leaves_through_open_sides(model, scheme):
    case, field, level = PULSES[model]
    grid = ["grid.nx=200", "grid.xmin=0", "grid.xmax=1", "time.end=1.4", "boundary.all=open"]
    assert np.abs(run(*case, PULSE, *grid, *SCHEMES[scheme])[field] - level).max() < 0.002 * 1e-4 / 2


@pytest.mark.parametrize("time", [0.4, 0.7], ids=["shock", "contact"])
def test_sods_waves_leave_through_an_open_side(time):
    result = run("sod", "boundary.all=open", f"time.end={time}")
    _, _, pressure = exact.riemann((1, 0, 1), (0.125, 0, 0.1), (result["x"] - 0.5) / time)
    assert result["p"][result["x"] > 0.6] == pytest.approx(pressure[result["x"] > 0.6], rel=0.001)


@pytest.mark.parametrize("scheme", ["knp", "ldcu-hancock", "jt", "ldcu-5"])
def test_a_wall_is_a_mirror(scheme):
    pulse = ["sod", "initial.rho=1", "initial.u=0", "initial.p=1 + exp(-(10*abs(x) - 2)^2)", "time.end=0.3"]
    half = run(*pulse, *SCHEMES[scheme], "grid.nx=50", "boundary.left=wall")
    whole = run(*pulse, *SCHEMES[scheme], "grid.nx=100", "grid.xmin=-1")
    assert half["p"] == pytest.approx(whole["p"][50:], abs=1e-12)


def test_a_value_that_varies_in_time_enters_at_second_order():
    wave = ["/dev/null", "model.name=advection", "initial.u=exp(-x)"]
    side = ["boundary.left=given", "boundary.left.u=exp(t)", "time.end=0.5"]
    results = [run(*wave, *side, f"grid.nx={cells}") for cells in (40, 80, 160)]
    errors = [np.abs(result["u"] - np.exp(0.5 - result["x"]))[result["x"] < 0.8].mean() for result in results]
    assert orders(errors).min() > 1.8


def test_the_far_state_sets_the_level():
    case = [
        "/dev/null",
        "model.name=shallow-water",
        "grid.nx=40",
        "initial.b=-x/2",
        "initial.h=1 - b",
        "initial.u=0",
        "time.end=20",
    ]
    for depth in ("1.2 + x/2", "1.7"):
        result = run(*case, "boundary.left=wall", "boundary.right=open", f"boundary.right.h={depth}")
        assert result["h"] + result["b"] == pytest.approx(1.2, abs=1e-9)


@pytest.mark.parametrize(
    "case",
    [["hj-convex"], ["shear-layer", *square(16), "time.end=1"], ["burgers-legendre"], ["kpp", *square(16)]],
    ids=lambda case: case[0],
)
def test_every_kind_of_model_takes_open_sides(case):
    assert run(*case, "boundary.all=open").summary["status"] == "finished"


@pytest.mark.parametrize(
    "more", [[], ["initial.b=-50 + 20*cos(y/1100)"], ["scheme.order=3", "grid.nx=30", "grid.ny=30"]]
)
def test_waves_leave_a_sea_whose_sides_are_not_named(more):
    result = run(CASES / "sides-open-sea.ini", *more)
    assert np.abs(result["h"] + result["b"]).max() < 1e-4 and not result.warnings


def test_outflow_by_name_warns_where_it_holds_no_level():
    for case in ("sides-open-sea.ini", "sides-open-atmosphere.ini"):
        assert "Use open" in centra("check", CASES / case, "boundary.right=outflow").stderr
    assert (
        "right = open"
        in centra(
            "check", CASES / "sides-open-atmosphere.ini", "model.gravity_x=0", "source.momentum_x=-9.81*rho"
        ).stdout
    )
    level = centra("check", "dam-break", "initial.b=max(0, 0.1 - abs(x - (xmin + xmax)/2))")
    assert "open" not in level.stdout and not level.stderr


def test_a_sheet_runs_down_an_incline_with_its_energy():
    result = run(CASES / "sides-incline.ini")
    head = 0.5**2 / (2 * 9.81) + 0.02 + 2
    depth = [
        min(root.real for root in np.roots([1, bed - head, 0, 0.01**2 / (2 * 9.81)]) if root.real > 0)
        for bed in result["b"]
    ]
    assert l1(result["h"], depth) / np.mean(depth) < 5e-3


@pytest.mark.parametrize("scheme", ["knp", "knp-hancock", "ldcu-5"])
def test_a_discharge_sets_the_depth_upstream_of_a_bump(scheme):
    assert run(CASES / "sides-discharge.ini", *SCHEMES[scheme])["h"][:25] == pytest.approx(0.4137, rel=5e-3)


def test_a_discharge_fills_a_dry_channel_from_any_side():
    case = [
        "/dev/null",
        "model.name=shallow-water",
        *square(12),
        "initial.h=0",
        "initial.u=0",
        "initial.v=0",
        "boundary.all=wall",
    ]
    result = run(
        *case,
        "boundary.top=x < 0.5 ? given : wall",
        "boundary.top.flux.mass=t < 2 ? 0.01*t : 0",
        "time.end=5",
    )
    assert result.history["total_mass"][-1] == pytest.approx(0.01, rel=1e-9) and result["h"].max() < 0.03


@pytest.mark.parametrize(
    "more", [[], ["diffusion.method=explicit", "grid.nx=20"], ["scheme.name=jt"], ["scheme.stepper=hancock"]]
)
def test_a_robin_side_gives_the_straight_line(more):
    result = run(CASES / "sides-robin.ini", *more)
    assert result["u"] == pytest.approx(1 - result["x"] / 2, abs=1e-6)


def test_a_robin_side_is_of_second_order_in_time_and_space():
    mode = "exp(-0.8603335890^2*t)*cos(0.8603335890*x)"  # k tan k = 1
    case = [
        CASES / "sides-robin.ini",
        "boundary.left=outflow",
        "grid.nx=20",
        "time.end=1",
        f"initial.u={mode}",
        f"exact.u={mode}",
    ]
    assert orders(converge(*case, field="u", norm="max")).min() > 1.8


@pytest.mark.parametrize("scheme", ["jt", "jt-3", "knp", "ldcu-split", "knp-3"])
def test_a_given_flux_is_the_whole_flux(scheme):
    case = typed(
        "ab",
        "grid.nx=12",
        "grid.ny=10",
        "time.end=0.5",
        "flux.y.a=a/2",
        "flux.y.b=-b",
        "boundary.all=given",
        "boundary.all.flux.a=0",
        "boundary.all.flux.b=0",
        "boundary.left.flux.a=2*y",
        "boundary.top.flux.b=3",
        flux=["a", "b"],
        diffusion=["0.1*a_x"],
        initial=[1, 1],
    )
    history = run(*case, *SCHEMES[scheme], ranks=2).history
    assert [history["total_a"][-1], history["total_b"][-1]] == pytest.approx([1.5, 2.5], abs=1e-13)


def test_heat_through_a_wall_warms_a_gas():
    history = run("couette", "boundary.top.u=0", "boundary.bottom.flux.energy=0.25", "time.end=2").history
    assert np.ptp(history["total_energy"]) == pytest.approx(0.5, rel=1e-12)


@pytest.mark.parametrize("method", ["implicit", "explicit"])
def test_couette_flow_between_two_temperatures_converges_to_its_profile(method):
    errors = []
    for cells in (6, 12, 24):
        walls = [
            "boundary.top.u=1",
            "boundary.bottom.T=1",
            "boundary.top.T=1.5",
            f"diffusion.method={method}",
        ]
        result = run("couette", "grid.nx=1", f"grid.ny={cells}", "time.end=20", *walls)
        y = result["y"]
        profile = 1 + 0.5 * y + 0.72 / 3.5 / 2 * y * (1 - y)
        errors.append(
            np.abs(result["p"][:, 0] / result["rho"][:, 0] - profile).max()
            + np.abs(result["u"][:, 0] - y).max()
        )
    assert errors[-1] < 1e-3 and orders(errors).min() > 1.8


MIXED = [
    "riemann2d-06",
    "grid.nx=26",
    "grid.ny=21",
    "time.end=0.2",
    "model.gravity_y=-1",
    "boundary.left=y < 0.5 ? given : wall",
    "boundary.left.flux.mass=1 + y*t - rho/9",
    "boundary.right=open",
    "boundary.right.p=1 + t",
    "boundary.bottom=wall",
    "boundary.bottom.flux.energy=x*p",
    "boundary.top=open",
]


@pytest.mark.parametrize("scheme", ["ldcu", "ldcu-split", "jt", "ldcu-5"])
def test_open_sides_and_given_fluxes_keep_their_bits_over_ranks_and_restarts(scheme):
    assert_same_bits(MIXED + SCHEMES[scheme], (6,))
    assert_restart_is_exact(MIXED + SCHEMES[scheme], ranks=(4, 1))


def test_a_far_state_from_a_file_travels_in_checkpoints():
    start = run(CASES / "sides-open-sea.ini", *square(20), "time.end=0")
    case = [CASES / "sides-open-sea.ini", *square(20), "time.end=3000", f"initial.file={start.snapshots[0]}"]
    result = run(*case, "checkpoint.steps=50", "checkpoint.keep=99", ranks=2)
    whole = result.bits()
    start.snapshots[0].unlink()
    centra("resume", result.checkpoints[1], ranks=4)
    assert result.bits() == whole and np.abs(result["h"] + result["b"]).max() < 1e-4
    with h5py.File(result.checkpoints[0]) as file:
        assert "initial.mass" in file


def test_a_definition_named_open_keeps_its_meaning():
    result = run("sod", "define.open=t > 1", "boundary.right=open ? outflow : wall", "time.end=0.3")
    assert result.drift("mass") < 1e-14


@pytest.mark.parametrize(
    "case, words",
    [
        (["sod", "boundary.left.flux.mass=1"], "left = given"),
        (["sod", "boundary.left=given", "boundary.left.flux.rho=1"], "left.flux.mass"),
        (["couette", "boundary.top.T=-1"], "above 0"),
        (
            ["sod", "boundary.left=given", "boundary.left.rho=1", "boundary.left.p=1", "boundary.left.T=1"],
            "two of the three",
        ),
        (["burgers-legendre", "boundary.right=given", "boundary.right.flux.u=1"], "spectral"),
        (["brio-wu", "boundary.left=given", "boundary.left.flux.Bx=1"], "div B"),
    ],
)
def test_a_side_that_cannot_be_is_refused(case, words):
    assert words in refusal("run", *case)


def test_a_supersonic_inflow_that_lacks_a_value_gets_a_warning():
    case = ["sod", "grid.nx=20", "boundary.right=given", "boundary.right.rho=1", "boundary.right.u=-3"]
    assert "right.p has none" in run(*case, "initial.u=-3").warnings
    assert not run(*case, "initial.u=-3", "boundary.right.p=1").warnings
    assert not run(*case, "initial.u=-0.3", "boundary.right.u=-0.3").warnings
