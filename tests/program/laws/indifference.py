"""What cannot matter changes nothing."""

from .problem import difference
from .tables import STEPPERS

SAME = 1e-7  # an implicit solve stops at 1e-9, in each of up to a hundred steps
TINY = 1e-12


def change(draw, problem, other):
    return difference(draw.solve(problem), draw.solve(other)) / SAME


def far_solid(draw):
    """A body that no wave reaches changes nothing."""
    # Diffusion reaches everywhere, and a body makes it explicit.
    features = ["tracer", "friction", "cylinder", "source", *STEPPERS]
    problem = draw.problem("euler | shallow-water | typed", 2, ["solid"], features, cells=[None, (64, 16)])
    problem = draw.sides(problem.but(height=0.25), "unnamed unnamed unnamed open wall")
    front = f"X + {draw.between(-0.2, 0.2)}*Y < 0.3"
    problem = problem.plus(level=f"{front} ? {draw.between(1.5, 4)} : 1", duration=0.12)
    plain = problem.but(features=problem.features[1:])
    return change(draw, plain, problem.plus("solid.shape=hypot(X - 0.88, Y - 0.12) - 0.05"))


def idle_tracer(draw):
    """A uniform tracer does not change the flow."""
    problem = draw.blast(draw.problem("fluid", without=["tracer"]))
    return change(draw, problem, problem.using("tracer").plus(tint=1))


def with_term(draw, term, size, using=()):
    problem = draw.blast(draw.problem(using=using, without=[term]))
    return change(draw, problem, problem.using(term).plus(**{size: TINY}))


def tiny_source(draw):
    """A source of 1e-12 changes nothing."""
    return with_term(draw, "source", "rate")


def tiny_source_with_friction(draw):
    """A source of 1e-12 does not change how friction is stepped."""
    return with_term(draw, "source", "rate", using=["friction"])


def tiny_diffusion(draw):
    """Diffusion of 1e-12 changes nothing."""
    return with_term(draw, "diffusion", "spread")


def tiny_gravity(draw):
    """Gravity of 1e-12 changes nothing between walls."""
    problem = draw.blast(draw.problem("gas", without=["gravity", "levels", "solid"]), "wall")
    return change(draw, problem, problem.using("gravity").plus(pull=TINY))


def variable_order(draw):
    """The order of a typed model's variables does not matter, as waves and shocks leave by open sides."""
    problem = draw.problem("typed system", features=["solid", "cylinder", "levels"])
    problem = draw.blast(problem, "open open unnamed wall")
    first, *others = problem.values()["model.variables"].split()
    return change(draw, problem, problem.plus(f"model.variables={' '.join([*others, first])}"))


def mirror(draw):
    """The mirror image of a problem has the mirror image of its solution."""
    # Burgers' equation has a direction of its own.
    problem = draw.blast(draw.problem("system | advection | typed", without=["cylinder", "sphere"]))
    flipped = draw.one_of(*range(problem.dim))
    signs = tuple(-sign if axis == flipped else sign for axis, sign in enumerate(problem.signs))
    return change(draw, problem, problem.but(signs=signs))


def swap(draw):
    """It does not matter which axis is called x."""
    problem = draw.blast(draw.problem("system | advection | typed", dim=2, without=["cylinder"]))
    return change(draw, problem, problem.but(axes=problem.axes[::-1]))


def units(draw):
    """Other units of length, speed and amplitude give the same solution."""
    problem = draw.blast(draw.problem())
    return change(draw, problem, problem.but(units=draw.units()))


LAWS = [
    far_solid, idle_tracer, tiny_source, tiny_source_with_friction, tiny_diffusion, tiny_gravity,
    variable_order, mirror, swap, units,
]
