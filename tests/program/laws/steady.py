"""What is steady stays so."""

from .draw import KINDS
from .problem import greatest
from .tables import STEPPERS

ROUND_OFF = 1e-10  # 1e-16 in each of a thousand steps, where densities differ by up to a factor of 1000
THROUGH = "unnamed unnamed open outflow given periodic"  # the sides that a flow can cross


def unrest(solution, *fields):
    """How far fields that started uniform have strayed, on any level."""
    return greatest(*(solution.cells[name] - solution.start[name].mean() for name in fields)) / ROUND_OFF


def stream(draw, problem, fastest):
    """A uniform velocity, and sides, that the problem's features leave steady."""
    held = problem.uses("solid", "friction", "source") or (problem.curved and problem.dim == 1)
    if held or draw.pick(resting=True, moving=False):
        return draw.sides(problem)
    problem = problem.plus(U=draw.between(0.01, fastest))
    if problem.dim == 2 and not problem.curved and draw.one_of(True, False):
        return draw.sides(problem.plus(W=draw.between(-fastest, fastest)), THROUGH)
    return draw.sides(problem, THROUGH, THROUGH if problem.model.has("mhd") else KINDS)  # walls tie a field


def contact(draw):
    """A gas of uniform pressure and velocity keeps them, whatever its density."""
    ratio = draw.scale(0.01, 300)
    problem = draw.problem("contacts", without=["gravity"])
    problem = stream(draw, problem, 0.5).plus(heavy=f"{draw.blob(problem)} ? {ratio} : 1")
    # Sound crosses the box often enough for an instability to grow out of round-off.
    crossings = 2 if problem.uses("diffusion") else 12
    solution = draw.solve(problem.plus(duration=crossings * min(1, ratio) ** 0.5))
    return unrest(solution, *[name for name in problem.fields if name != "rho"])


def uniform_flow(draw):
    """A uniform state stays uniform, at any speed and with any sides that admit it."""
    problem = stream(draw, draw.problem(without=["gravity", "bed"]), 2.5)
    return unrest(draw.solve(problem.plus(duration=1, slant=draw.between(-1, 1))), *problem.fields)


def flow_along(draw, slope):
    features = ["tracer", "levels", *STEPPERS]
    problem = draw.problem("euler | shallow-water | typed", dim=2, using=["solid"], features=features)
    speed, wall = draw.between(0.2, 2.5), f"solid.shape=Y - {draw.between(0.4, 0.6)} - {slope}*(X - 0.5)"
    problem = draw.sides(problem, "unnamed open given").plus(wall, U=speed, W=f"{slope}*U", duration=1)
    return unrest(draw.solve(problem), *problem.fields)


def straight_wall(draw):
    """A uniform flow stays uniform along a solid wall that cuts a row of cells."""
    return flow_along(draw, 0)


def slanted_wall(draw):
    """A uniform flow stays uniform along a solid wall at any angle."""
    return flow_along(draw, draw.one_of(1, -1) * draw.between(0.05, 0.75))


def lake(draw):
    """Level water stays at rest, over any bed and round islands."""
    problem = draw.problem("shallow-water", using=["bed"])
    problem = draw.sides(problem, "unnamed unnamed open wall periodic")
    relief = draw.pick(deep=draw.between(0.05, 0.9), islands=draw.between(2, 6))
    cells = draw.solve(problem.plus(bed=f"{relief}*{draw.ripples()}", duration=1)).cells
    return greatest(*(cells["h"] * cells[name] for name in "uv"[: problem.dim])) / ROUND_OFF


def air(draw, traits, lapse, dim=None, using=(), features=()):
    """An atmosphere of up to five scale heights, which cools by `lapse` in each."""
    problem = draw.problem(traits, dim, using=["gravity", *using], features=["tracer", *STEPPERS, *features])
    pressure = f"(1 - {lapse}*height)^(1/{lapse})" if lapse else "exp(-height)"
    problem = draw.sides(problem, "unnamed open wall", "unnamed open wall periodic").plus(
        level=f"({pressure})^(1/1.4)", heavy=f"level^0.4/(1 - {lapse}*height)",
        height="1.4*pull*X", pull=draw.between(0.2, 1.5 if lapse else 3.5), duration=3,
    )
    return unrest(draw.solve(problem), *"uv"[: problem.dim])


def isothermal_atmosphere(draw):
    """An isothermal atmosphere stays at rest."""
    return air(draw, "gas", 0, features=["solid", "cylinder", "sphere", "source", "diffusion"])


def any_atmosphere(draw):
    """An atmosphere stays at rest at any lapse rate, from an inversion to the adiabatic one."""
    unrest = air(draw, "euler", draw.one_of(1, -1) * draw.between(0.05, 2 / 7), features=["levels"])
    # The means of the cells are those of a column at rest to second order, and sound of that size is left.
    return unrest * ROUND_OFF / 2e-4


def atmosphere_across_levels(draw):
    """An isothermal atmosphere stays at rest where levels meet."""
    # Three Gauss points leave the initial means of the levels 5e-7 z^6 apart, in cells of z scale heights.
    return air(draw, "gas", 0, dim=2, using=["levels"]) / 10


LAWS = [
    contact, uniform_flow, straight_wall, slanted_wall, lake, isothermal_atmosphere, any_atmosphere,
    atmosphere_across_levels,
]
