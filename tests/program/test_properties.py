"""Seeded random problems: what must hold for any data, grid and scheme."""

import random

import numpy as np
import pytest

from harness import HIGH_ORDER, SCHEMES, SYMMETRIC, assert_same_bits, run

SEEDS = range(12)


def rough(chance, low, high, x="x", y="y"):
    """A formula between two bounds, with jumps."""
    a, b, c, d = (round(chance.uniform(-9, 9), 3) for _ in range(4))
    ramp = f"({a}*{x} + sin({b}*{y} + {c}))"
    return f"{low} + {high - low}*({ramp} - floor({ramp}))*(sin({d}*{x}*{y}) > -0.8)"


def random_gas(chance, **axes):
    bounds = {"rho": (0.1, 2), "u": (-1, 1), "v": (-1, 1), "p": (0.05, 3)}
    return {name: rough(chance, *limits, **axes) for name, limits in bounds.items()}


def case_of(chance, model, fields, scheme, cells=None):
    nx, ny = cells or (chance.randint(24, 60), chance.randint(24, 60))
    return [
        "/dev/null",
        f"model.name={model}",
        f"grid.nx={nx}",
        f"grid.ny={ny}",
        "time.end=0.08",
        "output.history=1",
        *[f"initial.{name}={formula}" for name, formula in fields.items()],
        *SCHEMES[scheme],
    ]


def closed_sides(chance):
    across, up = chance.choice(["wall", "periodic"]), chance.choice(["wall", "periodic"])
    return [f"boundary.all={across}", f"boundary.bottom={up}", f"boundary.top={up}"]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_closed_gas_conserves_and_keeps_its_bits_on_other_ranks(seed):
    chance = random.Random(seed)
    case = case_of(chance, "euler", random_gas(chance), list(SCHEMES)[seed % len(SCHEMES)]) + closed_sides(
        chance
    )
    result = run(*case)
    assert max(result.drift("mass"), result.drift("energy")) < 3e-15
    assert_same_bits(case, [chance.choice([2, 3, 4, 6, 8])])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_scalar_keeps_the_maximum_principle(seed):
    """For the schemes and at the Courant numbers for which it is proved."""
    chance = random.Random(seed)
    scheme = chance.choice([name for name in SCHEMES if name not in HIGH_ORDER and "ldcu" not in name])
    case = case_of(chance, chance.choice(["burgers", "advection"]), {"u": rough(chance, -1, 2)}, scheme)
    history = run(*case, "boundary.all=periodic", "time.cfl=0.1").history
    assert np.diff(history["max_u"]).max() < 1e-14 and np.diff(history["min_u"]).min() > -1e-14


@pytest.mark.parametrize("seed", SEEDS)
def test_exchanging_the_axes_transposes_the_solution(seed):
    chance, scheme = random.Random(seed), SYMMETRIC[seed % len(SYMMETRIC)]
    cells = chance.randint(8, 40), chance.randint(8, 40)
    fields, turned = random_gas(random.Random(seed)), random_gas(random.Random(seed), x="y", y="x")
    turned["u"], turned["v"] = turned["v"], turned["u"]
    sides = f"boundary.all={chance.choice(['wall', 'outflow', 'periodic'])}"
    first, second = run(*case_of(chance, "euler", fields, scheme, cells), sides), run(
        *case_of(chance, "euler", turned, scheme, cells[::-1]), sides
    )
    assert np.array_equal(first["rho"], second["rho"].T) and np.array_equal(first["u"], second["v"].T)
