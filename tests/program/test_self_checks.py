"""What a run checks: its budget, oscillations, formulas finer than the grid, and manufactured solutions."""

from pathlib import Path

import numpy as np
import pytest

from harness import CASES, ROOT, SCHEMES, centra, converge, orders, refusal, run, square, typed

SWIRL = typed(
    "a",
    *square(14),
    "time.end=0.5",
    "model.odd_x=none",
    "model.odd_y=none",
    "flux.y.a=(x - y + t)*a",
    flux=["(1 + x*y)*a"],
    initial=["1 + x"],
)


@pytest.mark.parametrize("scheme", [*SCHEMES, "legendre"])
def test_walls_hold_a_bar_whose_stiffness_varies(scheme):
    choice = SCHEMES.get(scheme, ["scheme.name=legendre-sv", "grid.nx=24"])
    assert run(CASES / "time-leaking-walls.ini", "time.end=2", *choice).drift("e") < 1e-13


@pytest.mark.parametrize("scheme", ["lxf", "jt", "jt-3", "knp", "knp-hancock", "ldcu-split", "ldcu-5"])
def test_a_flux_with_no_symmetry_or_period_conserves(scheme):
    for sides in (["all=wall"], ["all=periodic"], ["all=wall", "left=periodic", "right=periodic"]):
        assert run(*SWIRL, *SCHEMES[scheme], *[f"boundary.{side}" for side in sides]).drift("a") < 1e-14
    result = run(
        *SWIRL, *SCHEMES[scheme], "boundary.left=wall", "boundary.top=x < 0.5 ? wall : outflow", ranks=2
    )
    assert result.drift("a") > 0.1 and result.summary["imbalance"] < 1e-14


# Each stage asks for two fluxes at the left end of a periodic domain, and then for two at the right. Only
# those calls are counted, as the number of others depends on the width of a vector.
LEAK = """static volatile int calls;
  if (fabs(at.x - round(at.x)) < 1e-9 && calls++ % 4 >= 2) flux.c[DEPTH] += 1e-5;
  return flux;"""


@pytest.mark.parametrize("cpu", ["generic", "avx2", "avx512"])
def test_the_budget_finds_a_leak(cpu, monkeypatch):
    """Without a predictor, the leak cannot spread to the momentum, whose imbalance would count too."""
    monkeypatch.setenv("CENTRA_CPU", cpu)
    plugin = ROOT / "examples" / "plugin"
    Path("leaky.c").write_text((plugin / "shallow.c").read_text().replace("return flux;", LEAK))
    case = [plugin / "shallow.ini", "model.file=leaky.c", "boundary.all=periodic", "scheme.stepper=ssprk2"]
    result = run(*case, "time.end=0.3", leaks=True)
    lost = 1e-5 * 0.3 / result.history["total_h"][0]
    assert "the total of h has changed" in result.warnings
    assert [result.summary["imbalance"], result.drift("h")] == pytest.approx([lost, lost], rel=1e-6)


def test_only_finite_volumes_have_a_budget():
    assert run("burgers-fourier").summary["imbalance"] is None
    assert run("hj-convex").summary["imbalance"] is None


def test_only_an_oscillation_that_grows_gets_a_warning():
    case = typed(
        "a", "grid.nx=100", "boundary.all=periodic", "time.end=3", flux=["a"], initial=["300 + sin(2*pi*x)"]
    )
    assert "oscillation on the scale of the grid" in run(*case, "speeds.x.fastest=0.4").warnings
    assert not run(*case, "initial.a=sin(100*pi*x)").warnings


@pytest.mark.parametrize("place", [250, 255, 251.3])
def test_an_inlet_smaller_than_a_cell_is_named(place):
    case = [CASES / "time-small-inlet.ini", f"define.x0={place}", f"define.y0={place}", "time.end=10"]
    assert "source.mass has detail finer than the grid" in run(*case).warnings
    wide = run(*case, "define.R=100")
    assert not wide.warnings and np.ptp(wide.history["total_mass"]) == pytest.approx(20, rel=0.05)


@pytest.mark.parametrize(
    "key, formula",
    [
        ("initial.p", "1 + 1e6*exp(-((x - 0.3)/1e-5)^2)"),
        ("source.energy", "t < 0.1 && abs(x - 0.5) < 1e-4 ? p : 0"),
        ("initial.rho", "abs(x^2 + y^2 - 0.31) < 1e-4 ? 2 : 1"),
        ("boundary.left", "abs(y - 0.5) < 1e-3 ? outflow : wall"),
    ],
)
def test_other_formulas_finer_than_the_grid_are_named(key, formula):
    assert (
        f"{key} has detail finer" in centra("check", "riemann2d-06", *square(40), f"{key}={formula}").stderr
    )


WAVE = "sin(2*x - 3*t + 1)"


@pytest.mark.parametrize(
    "case, field",
    [
        (
            [
                "sod",
                "model.gravity_x=-2",
                "grid.nx=20",
                f"exact.rho=2 + {WAVE}",
                "exact.u=x*t",
                "exact.p=rho^2",
            ],
            "p",
        ),
        (
            [
                "couette",
                *square(8),
                "boundary.bottom=",
                "boundary.top=",
                "boundary.top.u=",
                "time.end=0.1",
                "exact.rho=1 + y",
                "exact.u=y*t",
                "exact.v=sin(2*pi*x)/3",
                "exact.p=2 + cos(y - t)",
            ],
            "v",
        ),
        (
            ["dam-break", "grid.nx=40", "initial.b=sin(x)/3", "exact.h=2 - b + t/9", "exact.u=cos(x/2 - t)"],
            "h",
        ),
        (["hj-convex", "grid.nx=20", "exact.phi=t*sin(pi*x)"], "phi"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_manufactured_solution_converges_at_second_order(case, field):
    assert orders(converge(*case, "--manufacture", field=field, levels=4))[-1] > 1.8


@pytest.mark.parametrize(
    "case, words",
    [
        (["sod", "exact.rho=1 + x"], "exact.u is missing"),
        (["taylor-green"], "cannot derive the source of incompressible"),
        (["viscous-burgers", "boundary.all=periodic", "exact.u=x"], "exact.u does not fit a left side"),
    ],
)
def test_what_cannot_be_manufactured_is_refused(case, words):
    assert words in refusal("converge", *case, "--manufacture")
