"""The random choices of one trial of a law, and its runs."""

import random

import numpy as np

from harness import run, write_case

from .problem import Problem, Solution
from .tables import FEATURES, MODELS

UNITS = [1e-9, 3e-4, 1, 70, 4e5, 1e12]
KINDS = "unnamed unnamed open outflow wall given periodic"


class Broken(AssertionError):
    """A law's figure is over 1, as opposed to a run that failed, or was right and got a warning."""


class Draw:
    def __init__(self, law, seed, overrides=()):
        self.law, self.overrides = law, overrides
        self.random = random.Random(f"{law.__name__} {seed}")
        self.remarks, self.cases, self.warnings = [], [], ""

    def check(self):
        figure = float(self.law(self))
        if not figure <= 1:  # a NaN too
            raise Broken(f"{figure:.3g} {self.warnings}")
        assert not self.warnings, self.warnings
        return figure

    def solve(self, problem):
        if not self.cases:
            self.remarks += [problem.model.name, f"{problem.dim}D", *problem.features]
            self.remarks.append("/".join(problem.sides))
        self.cases.append(problem.plus(*self.overrides).text())
        results = run(write_case(self.cases[-1]))
        self.warnings += results.warnings
        return Solution(problem, results)

    def one_of(self, *values):
        return self.random.choice(values)

    def pick(self, **choices):
        """As one_of, for a choice that a report should name."""
        self.remarks.append(self.one_of(*choices))
        return choices[self.remarks[-1]]

    def between(self, low, high):
        return float(f"{self.random.uniform(low, high):.4g}")

    def scale(self, low, high):
        """Each decade is as likely."""
        return float(f"{low * (high / low) ** self.random.random():.4g}")

    def units(self):
        return tuple(self.one_of(*UNITS) for _ in "LVA")

    def model(self, traits):
        """With all the traits of one of the alternatives, as in "gas | typed scalar"."""
        return self.one_of(*[model for model in MODELS if any(map(model.has, traits.split("|")))])

    def problem(self, traits="", dim=None, using=(), features=FEATURES, without=(), cells=None):
        """It has the features `using`, and up to two of the `features`, which default to all."""
        dim = dim or self.one_of(1, 2, 2)
        problem = Problem(None, (cells or [(64,), (self.one_of(24, 32), 24)])[dim - 1], units=self.units())
        while not problem.model or not all(FEATURES[name].serves(problem) for name in using):
            problem = problem.but(model=self.model(traits))
        barred = [*without, *using]
        names = [name for name in features if name not in barred and FEATURES[name].serves(problem)]
        drawn = self.random.sample(names, min(len(names), self.one_of(0, 1, 2)))
        rivals = {FEATURES[name].keys(problem)[0].split("=")[0]: name for name in drawn}  # one for each key
        return self.turn(problem.using(*using, *rivals.values()))

    def turn(self, problem):
        """Lays X and Y along the grid in any way, unless a radius fixes that."""
        if problem.curved:
            return problem.but(axes="xy"[: problem.dim])
        if problem.dim == 1:
            return problem.but(axes="x", signs=(self.one_of(1, -1), 1))
        return problem.but(axes=self.one_of("xy", "yx"), signs=(self.one_of(1, -1), self.one_of(1, -1)))

    def sides(self, problem, along=KINDS, across=None):
        """Draws the kinds at the ends of X from `along`, and those of Y from `across`."""
        sides = []
        for axis, words in enumerate([along, across or along][: problem.dim]):
            radial = problem.curved and axis == problem.dim - 1
            kinds = [kind for kind in words.split() if kind not in unfit_sides(problem, radial)]
            first = self.one_of(*kinds)
            second = first if first == "periodic" else self.one_of(*[k for k in kinds if k != "periodic"])
            sides += ["unnamed" if radial else first, second]
        return problem.but(sides=tuple(sides))

    def ripples(self):
        """A formula between -1 and 1, with waves of down to five cells."""
        waves = [
            f"sin({self.between(3, 30)}*X + {self.between(0, 2 * np.pi)})*cos({self.between(0, 30)}*Y)"
            for _ in range(3)
        ]
        return f"({' + '.join(waves)})/3"

    def blob(self, problem):
        """A condition that holds in a disc or a diamond, clear of the sides."""
        across = f"X - {self.between(0.4, 0.6)}", f"Y - {self.between(0.4, 0.6) * (problem.dim - 1)}"
        return self.one_of("hypot({}, {}) < 0.25", "abs({}) + 1.5*abs({}) < 0.3").format(*across)

    def blast(self, problem, kinds=KINDS):
        """Jumps whose waves reach the sides, and pass them."""
        level = f"{self.blob(problem)} ? {self.between(1.2, 3)} : 1"
        return self.sides(problem, kinds).plus(level=level, duration=self.between(0.4, 0.7))


def unfit_sides(problem, radial):
    """The kinds that the manual refuses or warns of, and walls that a scalar would pile up at."""
    yield from ["periodic"] * radial
    yield from ["outflow"] * (problem.curved or problem.uses("solid", "bed", "gravity"))
    yield from ["wall"] * problem.model.has("scalar")
