"""Two ways to one solution agree."""

import numpy as np

from harness import l1

from .problem import Problem, distance
from .tables import STEPPERS, Model, custom, custom_plane

SWELL = 0.1
SMOOTH = [(128,), (48, 48)]

# Two fields that drift together, while a source turns them into each other and damps them.
ROTOR = Model(
    "rotor", "typed",
    [*custom("a b", a="V*Dx*a", b="V*Dx*b"),
     "source.a=V/L*(-turn*b - rate*a)", "source.b=V/L*(turn*a - rate*b)"],
    {"a": ("A", "cos(wave*X)"), "b": ("A", "sin(wave*X)")}, {},
    custom_plane("a b", a="V*Dy*a", b="V*Dy*b"), [],
)


def swell(draw, problem):
    """One smooth wave."""
    level = f"1 + {SWELL}*cos(2*pi*X)*cos(2*pi*Y)"
    return draw.sides(problem, "wall periodic").plus(level=level, duration=draw.between(0.2, 0.4))


def disagreement(draw, first, second):
    return distance(draw.solve(first), draw.solve(second), first.leading) / SWELL


def grid_error(problem):
    """Of a second-order scheme: a wave lags by (k dx)^2/12 for each radian, and a limiter may double that.
    No swell turns by over three radians."""
    return (2 * np.pi / problem.cells[0]) ** 2 / 2


def steppers(draw):
    """The default stepper agrees with any other."""
    problem = draw.problem(without=["gravity", *STEPPERS], cells=SMOOTH)  # a sudden gravity makes kinks
    problem, other = swell(draw, problem), draw.pick(**{name: name for name in STEPPERS})
    return disagreement(draw, problem, problem.using(other)) / grid_error(problem)


def explicit_and_implicit(draw):
    """A source or diffusion does the same, whether it is taken explicitly or implicitly."""
    term, key = draw.one_of(("source", "scheme.source"), ("diffusion", "diffusion.method"))
    problem = swell(draw, draw.problem(using=[term], features=["tracer", "bed", "cylinder", *STEPPERS]))
    # In steps this short, both ways make the same error in the flux.
    step = f"time.max_dt={0.1 / problem.cells[0]}*L/V"
    problem = problem.plus(step, rate=draw.scale(1, 100), spread=draw.scale(1e-3, 2e-2))
    ways = (problem.plus(f"{key}={way}") for way in ("explicit", "implicit"))
    return disagreement(draw, *ways) / (2 * 3 * 1e-4)  # each may lose the tolerance in each of three radians


def built_in_and_typed(draw):
    """A built-in model agrees with its equations as a user would type them."""
    name, twin = draw.one_of(("euler", "typed-gas"), ("shallow-water", "typed-water"))
    problem = draw.problem(name, features=["solid", "cylinder", "sphere", "levels", "source"], cells=SMOOTH)
    problem = swell(draw, problem)
    return disagreement(draw, problem, problem.but(model=draw.model(twin))) / grid_error(problem)


def refined_and_root(draw):
    """A refined run is nearer to the uniform grid of its finest cells than its root grid is."""
    traits = "gas | shallow-water | scalar | typed"
    problem = draw.problem(traits, 2, without=["levels", "gravity", "diffusion"], cells=[None, (48, 48)])
    # The waves of a small spot leave part of the grid coarse.
    spot = f"hypot(X - {draw.between(0.1, 0.3)}, Y - {draw.between(0.1, 0.9)}) < 0.08"
    level = f"{spot} ? 1 + {draw.scale(1e-4, 2)} : 1"
    problem = draw.sides(problem).plus(level=level, duration=draw.between(0.1, 0.25))
    refined = draw.solve(problem.plus("refine.levels=1", "grid.patch=8"))
    root, fine = draw.solve(problem), draw.solve(problem.finer(2))
    return distance(refined, fine, problem.leading) / distance(root, fine, problem.leading)


def refinement(draw):
    """On any background, two levels follow a weak wave as well as a uniform grid of half their resolution."""
    edge, contrast = draw.one_of(0.5, 0.7, 0.85), draw.between(1.5, 4)  # on a face of the root grid
    traits, using, background = draw.pick(
        even=("euler | shallow-water | typed system", [], {}),
        shelf=("shallow-water", ["bed"], {"bed": "(1 - 1/contrast)*clip((X - edge)/0.12, 0, 1)"}),
        step=("euler", [], {"heavy": "X < edge ? 1 : contrast"}),
        shear=("euler | shallow-water", [], {"W": "X < edge ? 0 : contrast/8"}),
        layers=("layers", [], {"heavy": "X < edge or X > edge + 0.1 ? 1 : contrast"}),
    )
    problem = draw.problem(traits, 2, using, features=(), cells=[None, (80, 20)]).but(height=0.25)
    pulse = f"{draw.scale(1e-5, 1e-2)}*exp(-((X - {draw.between(0.1, 0.18)})/0.02)^2)"
    along = "periodic" if "W" in background else "wall periodic unnamed"
    problem = draw.sides(problem, "wall unnamed", along)
    problem = problem.plus(U=pulse, level="1 + U", edge=edge, contrast=contrast, duration=0.55, **background)
    refined = problem.plus("refine.levels=2", "output.level=1")
    refined, half, fine = map(draw.solve, [refined, problem.finer(2), problem.finer(4)])
    field = problem.model.vectors[0][0]
    return distance(refined, fine, field) / distance(half, fine, field)


def tolerance_figure(draw, problem, rates, duration, time_scales, error, grid=0):
    """A source may add the tolerance for each of its time scales to the error of the flux alone, in steps as
    short. Twice their sum allows for how they mix."""
    tolerance = draw.one_of(1e-3, 1e-4, 1e-4, 1e-5)
    problem = problem.plus(f"time.tolerance={tolerance}", duration=duration)
    solution = draw.solve(problem.plus(**rates))
    idle = dict.fromkeys(rates, 1e-12)  # and not 0, which would be another formula to compile
    alone = draw.solve(problem.plus(f"time.max_dt={duration / solution.steps}*L/V", **idle))
    return error(solution, **rates) / (2 * (error(alone, **idle) + tolerance * time_scales + grid))


def mean_wave(count, number):
    """The means of exp(i number X) over the cells."""
    return np.exp(1j * number * (np.arange(count) + 0.5) / count) * np.sinc(number / count / 2 / np.pi)


def rotating_wave(draw):
    """A wave that turns and fades as it travels answers to time.tolerance."""
    problem = draw.turn(Problem(ROTOR, draw.one_of((200,), (200,), (96, 4)), units=draw.units()))
    number, duration = 2 * np.pi * draw.one_of(1, 2, 4), draw.between(0.5, 1)

    def error(solution, turn, rate):
        found = (solution.fields["a"] + 1j * solution.fields["b"]) * np.exp((rate - 1j * turn) * duration)
        return l1(found, mean_wave(problem.cells[0], number) * np.exp(-1j * number * duration))

    rates = {"turn": draw.scale(5, 80), "rate": draw.scale(0.01, 3)}
    problem = draw.sides(problem, "periodic").plus(wave=number)
    # Where the turning balances the drift, nothing changes that could be measured. What is left is the error
    # of a grid, (k dx)^2/24 for each radian, which the flux alone lacks at a Courant number near 1.
    balanced = duration * min(rates["turn"], number) * (number / problem.cells[0]) ** 2 / 24
    time_scales = duration * np.hypot(*rates.values())
    return tolerance_figure(draw, problem, rates, duration, time_scales, error, balanced)


def damped_wave(draw):
    """A weak standing wave under a linear drag answers to time.tolerance."""
    traits = "euler | shallow-water | typed system"
    problem = draw.problem(traits, using=["source"], features=STEPPERS, cells=[(200,), (96, 4)])
    number, duration, height = 2 * np.pi * draw.one_of(1, 2), draw.between(0.3, 1), 1e-6

    def error(solution, rate):
        """The level's and the velocity's parts in the wave obey the telegraph equation."""
        values, vectors = np.linalg.eig([[0, -number], [number, -rate]])
        level, speed = (vectors @ (np.exp(values * duration) * np.linalg.solve(vectors, [1, 0]))).real
        wave, fields = mean_wave(problem.cells[0], number), solution.fields
        found = fields[problem.leading] - 1 + 1j * fields[problem.model.vectors[0][0]]
        return l1(found / height, level * wave.real + 1j * speed * wave.imag)

    problem = draw.sides(problem, "wall periodic").plus(level=f"1 + {height}*cos({number}*X)")
    # However strong the drag, the wave changes no faster than it would turn without it.
    return tolerance_figure(draw, problem, {"rate": draw.scale(1, 200)}, duration, duration * number, error)


def slowing_sheet(draw):
    """Friction slows a sheet as 1/u = 1/u0 + rough^2 t, to time.tolerance, also under ripples."""
    problem = draw.problem("shallow-water", using=["friction"], features=["tracer", "source", *STEPPERS],
                           cells=[(16,), (16, 8)])
    speed, slowing, duration = draw.between(0.2, 2), draw.scale(2, 100), draw.scale(0.02, 1)
    tolerance = draw.one_of(1e-3, 1e-4, 1e-5)
    ripple = draw.pick(level=0, rippled=1e-3)  # whose square is what the mean feels
    angle = draw.between(0, 1.5) * (problem.dim - 1)
    problem = draw.sides(problem, "periodic").plus(
        f"time.tolerance={tolerance}", U=f"{speed}*cos({angle})", W=f"{speed}*sin({angle})", rate=1e-12,
        level=f"1 + {ripple}*sin(2*pi*X)", rough=np.sqrt((slowing - 1) / speed / duration), duration=duration,
    )
    fields = draw.solve(problem).fields
    found = np.linalg.norm([fields[name].mean() for name in "uv"[: problem.dim]])
    # The manual promises about the tolerance for each time scale; this allows an order of magnitude.
    return abs(found * slowing / speed - 1) / (10 * tolerance * np.log(slowing))


LAWS = [
    steppers, explicit_and_implicit, built_in_and_typed, refined_and_root, refinement,
    rotating_wave, damped_wave, slowing_sheet,
]
