"""Bounds hold."""

import numpy as np

from .problem import greatest
from .tables import STEPPERS

ROUND_OFF = 1e-11  # 1e-16 in each of up to 1e5 operations
EVERY_STEP = "output.history=1"

# A hillside is 50 cells long. If L is 500 m and A is 10 m, then 10 mm of rain fall in 17 minutes, on a slope
# of 2% to 15%, with a Manning's n of 0.03.
RAIN, SHOWER, ROUGH = 1e-3, 20, 0.46


def hillside(draw, using=(), features=STEPPERS, steepest=0.9):
    """A bed that falls along X, and its mean slope. It has pits only if `steepest` is over 1."""
    dim, cells = draw.one_of(1, 1, 2), [(50,), (48, 8)]
    problem = draw.problem("shallow-water", dim, ["bed", *using], features, cells=cells)
    slope, wave = draw.between(1, 7.5), draw.between(35, 90 if steepest < 1 else 160)
    swell = f"{draw.between(0.3, steepest)}/{wave}*sin({wave}*X + {draw.between(0, 6)} + 12*pi*Y)"
    return problem.but(height=1 / 6).plus(bed=f"-{slope}*(X + {swell})"), slope


def held(draw, problem, duration):
    """The history of the water on dry ground under a shower, as a part of all its rain."""
    rain = f"source.mass=tau < {SHOWER} ? {RAIN / SHOWER}*A*V/L : 0"
    solution = draw.solve(problem.plus(rain, EVERY_STEP, level="bed", rough=ROUGH, duration=duration))
    area = problem.unit("L") if problem.dim == 1 else problem.height * problem.unit("L^2")
    return solution.history["total_mass"] / (RAIN * problem.unit("A") * area)


def dry_land(draw):
    """No water comes in from the dry land beyond a side."""
    problem, _ = hillside(draw, ["friction"], ["tracer", "levels", *STEPPERS], steepest=2)
    top, _, *flanks = draw.sides(problem, "unnamed open", "unnamed open wall").sides
    dammed = problem.but(sides=(top, "wall", *flanks))  # so that no outflow makes up for an inflow
    return (held(draw, dammed, 3 * SHOWER).max() - 1) / ROUND_OFF


def drainage(draw):
    """Rain runs off a slope that has no pit."""
    problem, slope = hillside(draw, ["friction"], ["tracer", *STEPPERS])
    top, _, *flanks = draw.sides(problem, "unnamed open wall", "unnamed wall periodic").sides
    problem = problem.but(sides=(top, draw.one_of("unnamed", "open"), *flanks))
    # After a time t, a kinematic wave leaves the mean depth 0.4 (0.6 rough/(t sqrt(slope)))^1.5. The run
    # lasts until that is 2% of the rain. Five times as much allows for the flatter parts, and for the grid.
    wait = 0.6 * ROUGH / np.sqrt(slope) / (0.02 * RAIN / 0.4) ** (2 / 3)
    water = held(draw, problem, SHOWER + wait)
    return max(water[-1] / 0.1, (water.max() - 1) / ROUND_OFF)


def fall_speed(draw):
    """A film that runs down into a lake without friction is no faster than its fall allows."""
    problem, slope = hillside(draw)
    film = draw.scale(1e-5, 1e-2)
    level = f"max(bed + {film}, -0.8*{slope})"
    solution = draw.solve(draw.sides(problem, "wall").plus(EVERY_STEP, level=level, duration=15 / slope**0.5))
    speed = greatest(*(solution.extremes(name, "V") for name in "uv"[: problem.dim]))
    # The fall is that of the whole bed with its swell, as a fast film pushes the lake back. A front on a dry
    # bed adds twice the wave speed.
    return speed / (np.sqrt(2 * slope * (1 + 2 * 0.9 / 35)) + 2 * np.sqrt(film))


def excess(extremes, lowest, highest):
    return max(lowest - extremes[0], extremes[1] - highest) / ROUND_OFF


def scalar_range(draw):
    """A scalar makes no new extremum with the default stepper."""
    problem = draw.sides(draw.problem("scalar", without=["source", *STEPPERS]))
    outside, inside = draw.between(-1, 2), draw.between(-1, 2)
    level = f"{draw.blob(problem)} ? {inside} : {outside}"
    solution = draw.solve(problem.plus(EVERY_STEP, level=level, slant=draw.between(-1, 1), duration=0.7))
    ((name, (unit, _)),) = problem.fields.items()
    figure = excess(solution.extremes(name, unit), *sorted([inside, outside]))
    # A coarse cell takes the fluxes of the fine ones beside it, which its own limiter has not seen.
    return figure * ROUND_OFF / 1e-4 if problem.uses("levels") else figure


def tracer_range(draw):
    """A tracer stays within the range that it starts with."""
    problem = draw.blast(draw.problem("fluid", using=["tracer"]))
    return excess(draw.solve(problem.plus(EVERY_STEP)).extremes("dye"), 0.25, 1)


LAWS = [dry_land, drainage, fall_speed, scalar_range, tracer_range]
