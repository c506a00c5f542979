"""Friction, sources, sinks and diffusion share one step, and none changes how the others are stepped."""

import numpy as np
import pytest

from harness import CASES, SCHEMES, assert_restart_is_exact, assert_same_bits, orders, run, square

VALLEY = CASES / "operator-friction-and-coriolis.ini"
SINK = CASES / "operator-sink.ini"
WATER = ["/dev/null", "model.name=shallow-water", "initial.u=0", "boundary.all=periodic"]


def test_a_slight_coriolis_force_leaves_friction_as_it_is():
    turned, plain = run(VALLEY), run(VALLEY, "source.momentum_x=", "source.momentum_y=")
    assert turned.summary["steps"] == plain.summary["steps"] < 35
    assert np.abs(turned["u"] - plain["u"]).max() < 1e-3
    short = run(VALLEY, "time.max_dt=1")
    assert turned.history["total_mass"][-1] == pytest.approx(short.history["total_mass"][-1], rel=2e-3)


@pytest.mark.parametrize("more", [[], SCHEMES["knp"], ["solid.shape=y - 17"]], ids=["ctu", "ssprk2", "wall"])
def test_a_wind_drives_a_film_at_mannings_speed_in_steps_far_longer_than_friction_takes(more):
    depth, stress, n = 1e-3, 1e-4, 0.05
    result = run(
        *WATER, *square(8), "grid.xmax=80", "grid.ymax=80", f"initial.h={depth}", "initial.v=0",
        f"model.manning={n}", f"source.momentum_x={stress}", "time.end=600", *more,
    )
    speed = np.sqrt(stress * depth ** (1 / 3) / 9.81) / n
    assert result.summary["steps"] < 25 and depth * speed / stress < 1
    assert result["u"][2:] == pytest.approx(speed, rel=1e-6)


@pytest.mark.parametrize(
    "more", [[], SCHEMES["knp"], ["source.mass=(t < 600 ? 50/3.6e6 : 0) - 10/3.6e6"]], ids=str
)
def test_a_slope_dries_out(more):
    result = run(SINK, *more)
    assert not result["h"][:-1].any() and result.history["total_mass"][-1] == pytest.approx(1.72, abs=0.01)
    assert result.summary["imbalance"] < 1e-13 and not result.warnings


@pytest.mark.parametrize("sink", ["-0.5", "h > 0 ? -0.5 : 0"])
def test_a_sink_takes_what_there_is_and_no_more(sink):
    case = [*WATER, "grid.nx=8", "initial.h=1", "model.tracers=c", "initial.c=1", f"source.mass={sink}"]
    history = run(*case, f"source.c=c*({sink})", "time.end=3", "output.every=0.75").history
    assert history["total_mass"] == pytest.approx(np.maximum(1 - history["time"] / 2, 0), abs=1e-4)
    assert history["total_mass"][-1] == history["total_c"][-1] == 0


def test_a_sink_has_the_same_bits_over_ranks_and_restarts():
    assert_same_bits([SINK, "time.end=1200"], [3])
    assert_restart_is_exact([SINK, "time.end=1200"])


@pytest.mark.parametrize("inflow", [0, 1])
def test_drift_and_diffusion_share_a_given_flux_at_second_order(inflow):
    case = ["/dev/null", "model.name=advection", "diffusion.x.u=0.25*u_x", "time.end=6"]
    sides = ["boundary.all=given", f"boundary.left.flux.u={inflow}", f"boundary.right.flux.u={-inflow}"]
    errors = []
    for cells in (20, 40, 80):
        result = run(*case, *sides, f"initial.u={inflow + 1}", f"grid.nx={cells}")
        layer = np.diff(np.exp(np.linspace(0, 4, cells + 1))) * cells / np.expm1(4)
        errors.append(np.abs(result["u"] - inflow - layer).max())
    assert orders(errors).min() > 1.6


def test_cut_cells_do_not_shorten_a_viscous_step():
    case = [CASES / "operator-cylinder-in-channel.ini", "grid.nx=40", "grid.ny=41", "time.end=0.4"]
    strict, loose = run(*case).summary, run(*case, "time.tolerance=0.1").summary
    assert strict["steps"] + strict["redone_steps"] < 1.15 * loose["steps"]
