"""[equilibrium] on every kind of grid: it stays to the last bit, and a tiny wave on it comes out right."""

import numpy as np
import pytest

from harness import Results, assert_restart_is_exact, coarsen, l1, needs_p4est, refusal, run, square, typed

GAS = ["/dev/null", "model.name=euler", "model.gravity_x=-1", "define.T=1 - x/3.5", *square(24)]
GAS += ["equilibrium.rho=T^2.5", "equilibrium.p=T^3.5", "equilibrium.u=0", "equilibrium.v=0"]
GAS += ["boundary.all=wall", "time.end=0.2"]
RIVER = ["/dev/null", "model.name=shallow-water", *square(24), "time.end=0.1", "define.H=1 + x^2/3"]
RIVER += ["equilibrium.h=H", "equilibrium.u=1/H", "equilibrium.v=0", "initial.b=-H - 1/(2*g*H^2)"]
RIVER += ["boundary.all=wall", "boundary.left=open", "boundary.right=open"]
BUMP = "initial.p=T^3.5 + 1e-7*exp(-400*((x - 0.3)^2 + (y - 0.3)^2))"
BODY = "solid.shape=(x - 0.6)^2 + (y - 0.55)^2 - 0.01"
AXIS = "grid.geometry=cylindrical"
REFINED = ["refine.levels=2", "grid.patch=8"]
ROAMING = [*REFINED, "refine.where=(x - 0.5 - 0.3*cos(20*t))^2 + (y - 0.5 - 0.3*sin(20*t))^2 < 0.01 ? 2 : 0"]
GRIDS = {
    "solid": [*GAS, BODY],
    "axis": [*GAS, AXIS],
    "split": [*GAS, "scheme.stepper=split"],
    "refined": [*GAS, *ROAMING],
    "refined, open": [*GAS, *ROAMING, "boundary.all=open", "scheme.name=kt"],
    "all three": [*GAS, *ROAMING, AXIS, BODY],
    "refined river": [*RIVER, *ROAMING],
}


@pytest.mark.parametrize("name", GRIDS)
def test_it_stays_to_the_last_bit(name):
    result = run(*GRIDS[name])
    cells = result.patches or result.last
    assert np.nanmax(abs(cells["v"])) == 0 and ("river" in name or np.nanmax(abs(cells["u"])) == 0)
    assert result.drift("mass") < 1e-14 and not result.warnings
    assert "level" not in cells or len(set(cells["level"])) > 1


@needs_p4est
def test_it_asks_for_no_refinement_itself():
    assert set(run(*GAS, *REFINED).patches["level"]) == {0}


@needs_p4est
@pytest.mark.parametrize("more", [[], [AXIS], [BODY]], ids=str)
def test_refinement_follows_a_tiny_wave(more):
    case = [*GAS, BUMP, *more, "time.end=0.15"]
    refined = run(*case, *REFINED, "output.level=2")
    fine, half = run(*case, *square(96)), run(*case, *square(48))
    u = [np.nan_to_num(result["u"]) for result in (refined, fine, half)]
    assert l1(u[0], u[1]) < 0.2 * l1(u[2], coarsen(u[1], 2))
    assert refined.summary["cells"] < 0.75 * 96**2 and refined.drift("mass") < 1e-14


@pytest.mark.parametrize("more", [[BODY], [AXIS]], ids=str)
def test_a_tiny_wave_is_that_of_a_strong_one_scaled_down(more):
    """The strong one needs no equilibrium, and is linear to 1%."""
    case = [*GAS, *square(64), *more, "time.end=0.3"]
    plain = [word.replace("equilibrium", "initial") for word in case]
    tiny, strong = run(*case, BUMP)["u"] / 1e-7, run(*plain, BUMP.replace("1e-7", "1e-2"))["u"] / 1e-2
    assert np.nanmean(abs(tiny - strong)) < 0.15 * np.nanmean(abs(strong))


@needs_p4est
def test_a_blast_that_empties_the_atmosphere_conserves_through_regridding():
    blast = ["initial.p=T^3.5 + (hypot(x - 0.5, y - 0.5) < 0.1 ? 1e4 : 0)", "time.end=0.01"]
    result = run(*GAS, *blast, *REFINED, "refine.tolerance=1", AXIS, "output.history=1")
    assert result.drift("mass") < 1e-14 and result.history["min_p"].min() > 0


@pytest.mark.parametrize(
    "more",
    [["scheme.stepper=split"], ["scheme.name=jt"], [*ROAMING, "time.end=0.1"]],
    ids=["split", "jt", "refined"],
)
def test_the_kept_step_changes_no_bit_over_ranks_and_restarts(more):
    """A resumed run takes afresh the step that the unbroken one has kept."""
    assert_restart_is_exact([*GAS, BUMP, "time.end=0.6", *more], ranks=(2, 1), interval=5)
    assert run(*GAS, BUMP, "time.end=0.6", *more, ranks=3).bits() == Results("out0").bits()


def test_a_kept_implicit_step_changes_no_bit_over_a_restart():
    case = typed("a", "grid.nx=40", "time.end=1", "equilibrium.a=exp(-x)", "boundary.all=given",
                 "boundary.all.a=exp(-x)", "boundary.left.a=1 + t^2", "scheme.source=implicit",
                 flux=["a"], source=["-a - 50*(a^2 - exp(-2*x))"])
    assert_restart_is_exact(case, ranks=(1, 2))


def test_a_staggered_scheme_holds_a_contact_that_no_term_acts_on():
    steady = ["equilibrium.rho=2 + sin(9*x)", "equilibrium.u=0", "equilibrium.p=1"]
    result = run("/dev/null", "model.name=euler", "grid.nx=20", "time.end=1", "scheme.name=jt", *steady)
    assert np.array_equal(result["rho"], result.first["rho"])


def test_the_step_seldom_changes():
    """Each change costs a step from the equilibrium."""
    steps = run(*GAS, BUMP, "time.end=3", "output.history=1").history["dt"]
    assert len(steps) > 80 and np.count_nonzero(np.diff(steps)) < 15


@pytest.mark.parametrize("exact", ["1 + t", "2 + t^2"])
def test_a_manufactured_solution_must_leave_it_from_rest(exact):
    case = ["/dev/null", "model.name=burgers", "grid.nx=8", "time.end=1", "equilibrium.u=1", "--manufacture"]
    assert "exact.u: with [equilibrium]" in refusal("converge", *case, f"exact.u={exact}")
