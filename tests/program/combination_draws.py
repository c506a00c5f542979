"""Draws combinations of features at random, and says what each of them covers."""

import functools
import random
import re

from capabilities import STEPPERS, are_rivals, pairing, pairs, table
from combination_case import BODIES, DIFFUSIVITIES, MODELS, RATES, STEPPINGS, Problem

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

# The covering set chooses from these. Its terms are mild, and its sides of second order.
COVERING = {
    **FACTORS,
    "model": ["euler", "shallow-water", "mhd", "scalar", "layers", "products"],
    "source": ["none", "mild"],
    "diffusion": ["none", "linear"],
    "method": ["explicit", "implicit"],
    **dict.fromkeys(["sides_x", "sides_y"], ["periodic", "given", "wall"]),
    "manning": [0, 0.5],
    "stepping": ["lxf", "jt", "jt-3"] + [
        f"{name}-{stepper}{order}" for name in ("kt", "knp", "ldcu") for stepper in STEPPERS
        for order in ("", "-3", "-5")
    ],
    "shape": ["", "cylinder", "sphere", "axis", "slip", "axis and slip"],
    "body": ["inside"],
    **dict.fromkeys(["length", "speed", "amplitude"], UNITS[1:-1]),  # in a file, 1e37 marks a missing value
    **dict.fromkeys(["hollow", "refined", "equilibrium", "arrays"], [False, True]),
    **dict.fromkeys(["patches", "ranks", "restarts"], [False, True]),
}
# No manufactured case here has these, and nt is jt.
UNDRAWN = {
    "Poisson equations", "Hamilton-Jacobi equations", "fourier-sv", "legendre-sv", "chebyshev-sv", "nt"
}
# The models that can have a capability, unless all can.
OWNERS = {
    **dict.fromkeys(["mhd", "2D mhd"], {"mhd"}),
    **dict.fromkeys(["shallow water", "friction"], {"shallow-water"}),
    "layered media": {"layers"},
    "non-conservative products": {"products"},
    "tracers": {"euler", "shallow-water", "mhd"},
    "gravity": {"euler"},
}


def draw(seed):
    """Each run of as many seeds as a factor has values, from a multiple of that on, draws them all."""
    return {
        name: random.Random(f"{name} {seed // len(values)}").sample(values, len(values))[seed % len(values)]
        for name, values in (SHAPED if seed >= FIRST_SHAPED else FACTORS).items()
    }


def is_refused(problem):
    return any(pairing(*pair) == "refused" for pair in pairs(problem.capabilities()))


def allowed_pairs():
    """Of the program's table, those that one case can have."""
    anyone = set(COVERING["model"])
    return {
        (a, b)
        for a, b in pairs({*table(), "ranks", "restarts"} - UNDRAWN)
        if pairing(a, b) == "works" and not are_rivals(a, b) and OWNERS.get(a, anyone) & OWNERS.get(b, anyone)
    }


def pairs_run(has):
    """In 1D, split and ctu are hancock. So they count only with what they cannot meet in 2D."""
    idle = {"split", "ctu"} if "1D" in has else set()
    return {pair for pair in pairs(has) if not idle & {*pair} or {"1D", "mhd"} & {*pair}}


def best_case(wanted, rng):
    """Climbs from a plain case that has one of the pairs, by changing a few factors at a time."""
    target = min(wanted)

    def worth(factors):
        problem = Problem(factors)
        has = problem.capabilities()
        cost = problem.dim + ("refinement" in has) + len(has) / 10
        if "2D mhd" in has:  # its manufactured source is long, and each of these evaluates it more often
            cost += 100 * len(has & {"order 3", "order 5", "diffusion", "sources", "[equilibrium]"}) ** 2
        new = pairs_run(has) & wanted
        aim = len(has & {*target}) + (target in new)
        return -1 if is_refused(problem) else 1000 * aim + len(new) - cost / 10

    factors = {name: rng.choice(values) for name, values in COVERING.items()}
    best = worth(factors)
    for _ in range(800):
        trial = {**factors, **{name: rng.choice(COVERING[name]) for name in rng.sample(list(COVERING), 5)}}
        if (value := worth(trial)) >= best:
            factors, best = trial, value
    return Problem(factors)


@functools.cache
def covering_set():
    """Cases that between them have every allowed pair, as far as a search finds them."""
    wanted, rng, cases = allowed_pairs(), random.Random(0), []
    for _ in range(200):
        problem = best_case(wanted, rng) if wanted else None
        if problem and not is_refused(problem) and pairs_run(problem.capabilities()) & wanted:
            cases.append(problem)
            wanted -= pairs_run(problem.capabilities())
    return cases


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
