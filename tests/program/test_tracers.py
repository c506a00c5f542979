"""Tracers, and Manning's friction."""

import numpy as np
import pytest

from harness import (
    CASES,
    SCHEMES,
    assert_restart_is_exact,
    assert_same_bits,
    centra,
    converge,
    l1,
    message_of,
    orders,
    read_snapshot,
    refusal,
    run,
    square,
)

WATER = ["/dev/null", "model.name=shallow-water"]
DAM = [
    *WATER,
    "grid.nx=200",
    "grid.xmin=-1",
    "initial.h=x < 0 ? 1 : 0.01",
    "initial.u=0",
    "time.end=0.15",
    "output.every=0.01",
]
BEACH = [
    *WATER,
    *square(48),
    "initial.b=0.6*x + 0.1*sin(9*y)",
    "initial.h=max(0, (x + y < 0.5 ? 0.9 : 0.2) - b)",
    "initial.u=0",
    "initial.v=0",
    "boundary.all=wall",
    "time.end=1",
    "output.every=0.1",
]
TWO = ["model.tracers=dye salt", "initial.salt=0.3"]
PATCHES = [*TWO, "initial.dye=2 + (sin(25*x)*cos(17*y) > 0)"]
FLOWS = {
    "beach": [*BEACH, *PATCHES],
    "beach-rough": [*BEACH, *PATCHES, "scheme.order=3", "model.manning=0.02 + 0.02*y"],
    "gas": ["riemann2d-03", *square(48), "boundary.all=wall", *PATCHES],
    "gas-split": ["riemann2d-06", *square(48), "boundary.all=periodic", *PATCHES, *SCHEMES["ldcu-split"]],
    "gas-fifth": ["riemann2d-12", *square(32), "boundary.all=wall", *PATCHES, *SCHEMES["ldcu-5"]],
    "mhd": ["orszag-tang", *square(32), *PATCHES],
}


def concentrations(result, name):
    snapshots = [read_snapshot(path) for path in result.snapshots]
    return np.concatenate([fields[name][fields.get("h", fields.get("rho")) > 1e-10] for fields in snapshots])


def test_dye_in_a_dam_break_stays_within_bounds_and_leaves_the_flow_as_it_is():
    result = run(*DAM, "model.tracers=dye", "initial.dye=x > -0.2 && x < 0")
    dye = concentrations(result, "dye")
    assert (
        dye.min() >= 0
        and dye.max() <= 1 + 1e-15
        and result["dye"].max() > 0.99
        and result.drift("dye") < 1e-15
    )
    assert np.array_equal(result["h"], run(*DAM)["h"])


@pytest.mark.parametrize("case", FLOWS.values(), ids=FLOWS)
def test_tracers_are_bounded_and_conserved_and_a_uniform_one_stays_so(case):
    result = run(*case)
    dye = concentrations(result, "dye")
    assert dye.min() > 2 - 1e-13 and dye.max() < 3 + 1e-13 and np.ptp(dye) > 0.9
    assert np.abs(concentrations(result, "salt") - 0.3).max() < 1e-13
    assert max(result.drift("dye"), result.drift("salt")) < 1e-13


def test_a_tracer_drifts_diffuses_and_decays():
    case = [
        "sod",
        "grid.nx=50",
        "boundary.all=periodic",
        "initial.rho=3",
        "initial.u=-2",
        "initial.p=1",
        "model.tracers=c",
        "initial.c=sin(2*pi*x)",
        "diffusion.x.c=0.05*rho*c_x",
        "source.c=-2*rho*c",
        "exact.c=exp(-(2 + 0.2*pi^2)*t)*sin(2*pi*(x + 2*t))",
    ]
    assert orders(converge(*case, field="c")).min() > 1.7


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_river_brings_its_concentration_onto_dry_ground(side):
    result = run(
        *WATER,
        "grid.nx=100",
        "grid.xmax=100",
        "initial.h=0",
        "initial.u=0",
        "model.tracers=c",
        "model.manning=0.03",
        "boundary.all=wall",
        f"boundary.{side}=given",
        f"boundary.{side}.flux.mass=0.5",
        f"boundary.{side}.c=7",
        "time.end=20",
    )
    assert result.history["total_c"][-1] == pytest.approx(70, rel=1e-12)
    assert np.allclose(result["c"][result["h"] > 1e-10], 7, rtol=1e-13, atol=0)


@pytest.mark.parametrize(
    "case, words",
    [
        (["viscous-burgers", "model.tracers=c"], "takes no tracers"),
        (["sod", "model.tracers=p"], "already"),
        (["sod", "model.tracers=c", "scheme.name=jt"], "jt cannot serve"),
        (["sod", "model.manning=0.1"], "only shallow-water"),
        ([*DAM, "model.manning=0.03*x"], "out of range"),
        ([*DAM, "model.manning=t"], "not on t"),
        (["sod", "source.energy=-u*p_x"], "only a custom model"),
    ],
)
def test_tracers_friction_and_products_are_refused_where_they_cannot_work(case, words):
    assert words in refusal("check", *case)


def test_a_typed_model_may_name_its_constants_manning_and_tracers():
    even = ["grid.nx=8", "initial.rho=0.5", "time.end=1"]
    own = run("traffic", "model.manning=0.25", "model.tracers=2", "source.rho=-manning*tracers*rho", *even)
    assert own["rho"] == pytest.approx(0.5 * np.exp(-0.5), rel=1e-4)


@pytest.mark.parametrize("scheme", ["knp-hancock", "knp"])
def test_friction_slows_an_even_flow_exactly(scheme):
    result = run(
        *WATER,
        *square(8),
        "grid.xmax=80",
        "grid.ymax=80",
        "initial.h=0.5",
        "initial.u=-3",
        "initial.v=4",
        "model.manning=0.03",
        "boundary.all=periodic",
        "time.end=60",
        *SCHEMES[scheme],
    )
    assert np.allclose(result["v"], 4 / (1 + 9.81 * 0.03**2 * 5 * 60 / 0.5 ** (4 / 3)), rtol=2e-3, atol=0)


@pytest.mark.parametrize("depth", [1, 1e-3])
@pytest.mark.parametrize(
    "slope",
    [
        ["initial.b=-0.01*x"],
        ["source.momentum_x=0.01*g*h", "boundary.all=periodic"],
        ["initial.b=-0.01*x", "scheme.name=knp"],
    ],
)
def test_a_sheet_of_water_comes_to_mannings_speed(depth, slope):
    result = run(
        *WATER,
        "grid.nx=400",
        f"grid.xmax={4000 * depth ** 0.5}",
        f"initial.h={depth}",
        "initial.u=0",
        "model.manning=0.05",
        "time.end=150",
        *slope,
    )
    assert result["u"][200] == pytest.approx(depth ** (2 / 3) * 0.1 / 0.05, rel=5e-3)


def test_typed_friction_that_divides_by_a_depth_of_zero_is_named():
    message = message_of(centra("run", CASES / "typed-manning.ini", status=1))
    assert "source.momentum_x" in message and "0/0" in message


def test_built_in_friction_agrees_with_its_formula_on_a_dam_break_onto_dry_ground():
    case = CASES / "typed-manning.ini"
    built_in = run(case, "source.momentum_x=", "model.manning=0.03", "grid.nx=800")
    spelt_out = run(case, "source.momentum_x=-g*0.03^2*u*abs(u)/max(h, 1e-8)^(1/3)", "grid.nx=800")
    assert l1(built_in["h"], spelt_out["h"]) < 2e-3 and built_in["u"].max() < 7 and not built_in.warnings


@pytest.mark.parametrize(
    "case", [[*FLOWS["beach-rough"], "time.end=0.3"], FLOWS["mhd"]], ids=["beach-rough", "mhd"]
)
def test_the_bits_are_the_same_over_ranks_and_restarts(case):
    assert_same_bits(case, [4])
    assert_restart_is_exact(case)
