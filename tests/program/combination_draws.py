"""Draws combinations of features at random, and says what each of them covers."""

import random
import re

from combination_case import BODIES, DIFFUSIVITIES, MODELS, RATES, STEPPINGS

UNITS = [1e-20, 1e-7, 1, 1e9, 1e20]
SIDES = ["periodic", "given", "wall", "flux"] * 2 + ["outflow", "open"]  # the last two are of first order
FACTORS = {
    "model": list(MODELS),
    "dim": [1, 1, 2],
    "source": ["none", *RATES],
    "diffusion": ["none", *DIFFUSIVITIES],
    "method": ["implicit", "explicit", "auto"],
    "coefficient": ["constant", "place", "time", "both"],
    "sides_x": SIDES,
    "sides_y": SIDES,
    "gravity": [0, -1.5],
    "tracer": [False, False, True],
    "manning": [0, 0.5, 3],
    "stepping": list(STEPPINGS),
    "length": UNITS,
    "speed": UNITS,
    "amplitude": UNITS,
}

# From this seed on, a draw has a curved geometry or a solid, and only what those can serve.
FIRST_SHAPED = 10**6
SHAPED = {
    **FACTORS,
    "model": [name for name in MODELS if name not in ("mhd", "products")],
    "stepping": ["default"] * 4 + [name for name in STEPPINGS if re.search("ssprk|hancock|ctu|-1", name)],
    "shape": ["cylinder", "sphere", "axis", "slip", "noslip", "axis and slip"],
    "hollow": [False, True],
    "body": list(BODIES),
}

# Features, and the steppings that the manual says cannot serve them.
UNSERVED = [
    ({"model": "products"}, "lxf|jt|ldcu|split|knp-3"),
    ({"model": "mhd", "dim": 2}, "lxf|jt|split|ctu"),
    ({"model": "shallow-water"}, "lxf|jt|split"),
    ({"tracer": True}, "lxf|jt|ctu"),
    ({"manning": 0.5}, "ctu"),
    ({"manning": 3}, "ctu"),
]


def draw(seed):
    """Each run of as many seeds as a factor has values, from a multiple of that on, draws them all."""
    return {
        name: random.Random(f"{name} {seed // len(values)}").sample(values, len(values))[seed % len(values)]
        for name, values in (SHAPED if seed >= FIRST_SHAPED else FACTORS).items()
    }


def is_refused(problem):
    features = problem.features()
    return any(
        needs.items() <= features.items() and re.search(steppings, features["stepping"])
        for needs, steppings in UNSERVED
    )


def is_sharp(problem):
    """Whether its check tells a flux of second order from one of first."""
    return problem.expected_order() == 2 and problem.factors["model"] != "still"


def coverage(problem):
    """The pairs of a factor and its value that a draw solves."""
    features = problem.features()
    if is_refused(problem) or ("shape" in problem.factors and "shape" not in features):
        return set()
    if features["model"] == "mhd":  # only in 2D does it take constrained transport
        features["mhd in"] = problem.dim
    if problem.dim == 1 and re.search("split|ctu", features["stepping"]):  # they are hancock there
        del features["stepping"]
    return set(features.items())
