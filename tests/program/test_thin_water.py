"""Films, shores and friction, against what physics allows."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from harness import orders, run, square

WATER = ["/dev/null", "model.name=shallow-water"]


def test_a_receding_shore_is_no_faster_than_its_fall():
    """The surface tilts in a bowl, and swings with the speed of Thacker's solution."""
    bowl = ["grid.nx=200", "grid.xmin=-2", "grid.xmax=2", "initial.b=x^2/2", "initial.u=0"]
    result = run(*WATER, *bowl, "initial.h=max(0, 0.375 + x/2 - b)", "time.end=6", "output.history=1")
    fastest = max(result.history["max_u"].max(), -result.history["min_u"].min())
    assert 0.5 * np.sqrt(9.81) < fastest < np.sqrt(2 * 9.81 * 1.125)


def test_rain_on_a_curved_slope_has_the_depth_of_a_kinematic_wave():
    """The film is far thinner than the bed falls in a cell."""
    valley = ["grid.xmax=100", "model.manning=0.03", "initial.b=-0.02*x - 0.001*x^2", "initial.h=0"]
    valley += ["initial.u=0", "source.mass=1e-5", "boundary.left=wall", "time.end=2000"]
    errors = []
    for cells in (20, 40, 80):
        result = run(*WATER, *valley, f"grid.nx={cells}")
        x, middle = result["x"], slice(cells // 2, 4 * cells // 5)
        kinematic = (0.03 * 1e-5 * x / np.sqrt(0.02 + 0.002 * x)) ** 0.6
        errors.append(np.abs(result["h"] / kinematic - 1)[middle].mean())
    # The kinematic wave leaves out inertia and the slope of the depth, which are 1e-3 of the bed's.
    assert errors[0] < 0.01 and errors[-1] < 2e-3


def turning_sheet(step):
    """The error of a sheet that starts across a slope, which turns it. The sides are out of reach."""
    plane = [*square(61), "grid.xmax=6100", "grid.ymax=6100", "initial.b=-0.01*x", "initial.h=0.1"]
    case = [*WATER, *plane, "model.manning=0.03", "initial.u=-0.2", "initial.v=1", "time.end=10"]
    result = run(*case, *step)
    drag = 9.81 * 0.03**2 / 0.1 ** (4 / 3)
    exact = solve_ivp(
        lambda _, u: [0.0981, 0] - drag * np.hypot(*u) * u, (0, 10), [-0.2, 1], rtol=1e-11, atol=1e-12
    ).y[:, -1]
    return np.hypot(*(exact - [result["u"][30, 30], result["v"][30, 30]]))


@pytest.mark.parametrize("stepper", ["hancock", "ssprk2"])
def test_friction_turns_a_sheet_at_second_order_and_answers_to_the_tolerance(stepper):
    chosen = f"scheme.stepper={stepper}"
    assert orders([turning_sheet([chosen, f"time.dt={step}"]) for step in (0.2, 0.1, 0.05)]).min() > 1.8
    for tolerance in (1e-4, 1e-6):
        assert turning_sheet([chosen, f"time.tolerance={tolerance}"]) < 30 * tolerance


@pytest.mark.parametrize("shelf, cells", [(200, 1e-9), (1000, 1e-9), (200, 3)])
@pytest.mark.parametrize("way", [1, -1])
def test_a_long_wave_crosses_a_step_as_lamb_found(shelf, cells, way):
    ocean = ["grid.nx=1000", "grid.xmin=-5e5", "grid.xmax=5e5", f"define.s={way}*x", "time.end=2400"]
    ocean += [f"initial.b=-4000 + {4000 - shelf}*clip((s - 2e5)/(dx*{cells}), 0, 1)", "initial.h=wave - b"]
    ocean += ["define.wave=0.01*exp(-((s + 5e4)/8e4)^2)", f"initial.u={way}*wave*sqrt(9.81/4000)"]
    result = run(*WATER, *ocean)
    surface, beyond = (result["h"] + result["b"]) / 0.01, way * result["x"] > 2e5
    passed = 2 / (1 + np.sqrt(shelf / 4000))
    assert [surface[beyond].max(), surface[~beyond].max()] == pytest.approx([passed, passed - 1], rel=0.02)


def test_ripples_die_out_in_a_lake_between_steep_banks():
    lake = ["initial.b=sin(61*x + 7*sin(50*y))*cos(47*y + 3*x) - 0.5", "initial.u=0", "initial.v=0"]
    ripples = "initial.h=max(0, 1e-4*sin(300*x*y) - b)"
    result = run(*WATER, *square(40), *lake, ripples, "boundary.all=wall", "time.end=5")
    assert np.abs(result["u"] * result["h"]).max() < 1e-6


@pytest.mark.parametrize("cells", [30, 40, 60])
def test_the_dregs_of_a_circling_lake_are_no_faster_than_their_fall(cells):
    history = run("thacker", *square(cells), "output.history=1").history
    fastest = max(np.abs(history[f"{end}_{name}"]).max() for end in ("min", "max") for name in "uv")
    assert fastest < np.sqrt(2 * 9.81 * 0.225)  # from the highest shore to the bottom
