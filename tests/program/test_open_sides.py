"""Which sides are open by default, what they do to a stream, and when a run says that one holds the flow."""

import numpy as np
import pytest

from harness import CASES, assert_same_bits, centra, needs_p4est, run

DISC = "solid.shape=hypot(x - 1.6, y - 1.5) - 0.25"
STREAM = ["/dev/null", "model.name=euler", "grid.nx=40", "grid.ny=30", "grid.xmax=4", "grid.ymax=3"]
STREAM += ["initial.rho=1.4", "initial.v=0", "initial.p=1"]
RIVER = [CASES / "law-river-outlet.ini", "grid.nx=50", "time.end=15000"]
NORMAL_DEPTH = (0.03 * 1 / 1e-4**0.5) ** 0.6  # of that river's first discharge


def open_sides(*case):
    return {line.split()[0] for line in centra("check", *case).stdout.splitlines() if line.endswith("= open")}


@pytest.mark.parametrize(
    "speed, expected", [(0, set()), (0.3, {"left", "right"}), (2, {"left", "bottom", "top"})], ids=str
)
def test_an_unnamed_side_goes_by_its_own_cells(speed, expected):
    for more in ([], [DISC], ["source.momentum_x=1e-12*u"]):
        assert open_sides(*STREAM, f"initial.u={speed}", *more, "time.end=1") == expected


def test_a_stream_that_a_source_slows_keeps_its_copies():
    result = run(*STREAM, "initial.u=0.3", "source.momentum_x=-rho*u", "time.end=1")
    assert result["u"] == pytest.approx(0.3 / np.e, rel=1e-3)


def test_a_shock_runs_along_an_unnamed_side_round_an_axis():
    case = [CASES / "law-far-solid.ini", "solid.shape=", "grid.geometry=cylindrical"]
    assert run(*case).gauges["side.p"][-1] == pytest.approx(0.30313, rel=1e-3)


@pytest.mark.parametrize("speed", [0.3, 1.5])
def test_a_body_does_not_slow_the_whole_stream(speed):
    result = run(*STREAM, DISC, f"initial.u={speed}", "time.end=40")
    # Five radii ahead of a disc, a potential flow is 4% slower on the axis, and 1% in the mean.
    assert result["u"][:, 0].mean() == pytest.approx(speed, rel=0.03) and not result.warnings


def test_an_outlet_at_the_normal_depth_holds_nothing():
    result = run(*RIVER, f"initial.h={NORMAL_DEPTH}", "initial.u=1/h")
    assert result["h"] == pytest.approx(NORMAL_DEPTH, rel=2e-3) and not result.warnings


@pytest.mark.parametrize("depth", [0, 0.5, 1.2])
def test_an_outlet_that_holds_a_river_down_is_named(depth):
    result = run(*RIVER, f"initial.h={depth}", ranks=2)
    assert result["h"][-1] < 0.9 * NORMAL_DEPTH and "the open right side holds the flow" in result.warnings


def test_the_rating_curve_that_the_warning_names_gives_the_normal_depth():
    curve = ["boundary.right=given", "boundary.right.flux.mass=-h^(5/3)*sqrt(1e-4)/0.03"]
    result = run(*RIVER, "define.q=1", "time.end=1e5", *curve)
    assert result["h"] == pytest.approx(NORMAL_DEPTH, rel=5e-3) and not result.warnings


@needs_p4est
def test_a_lake_rests_where_levels_meet_an_open_side():
    case = [CASES / "law-refined-ocean.ini", "refine.where=x < 1e5 ? 2 : 0", "grid.patch=10", "time.end=300"]
    assert np.abs(run(*case).patches["surface"]).max() < 1e-10


def test_a_wake_that_leaves_keeps_its_bits_over_ranks():
    assert_same_bits([*STREAM, DISC, "initial.u=0.3", "boundary.all=open", "time.end=10"], (4,))


def test_what_flows_in_has_the_concentration_of_the_far_state_from_the_start():
    case = ["sod", "grid.nx=20", "initial.rho=2", "initial.u=0.25", "initial.p=1", "model.tracers=dye"]
    history = run(*case, "boundary.all=open", "boundary.left.dye=1", "time.end=1").history
    assert history["total_dye"][-1] == pytest.approx(2 * 0.25 * 1, rel=1e-12)


def test_an_open_side_does_not_brake_a_current_that_runs_along_it():
    sea = ["/dev/null", "model.name=shallow-water", "grid.nx=20", "grid.ny=4", "time.end=3"]
    sides = ["boundary.all=periodic", "boundary.left=open", "boundary.right=wall"]
    result = run(*sea, *sides, "initial.h=1", "initial.u=0", "initial.v=0", "source.momentum_y=0.1")
    assert np.abs(result["v"] - 0.3).max() < 1e-12
