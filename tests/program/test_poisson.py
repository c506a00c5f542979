"""The direct solver of Poisson equations, and the choice between it and PETSc."""

import itertools
import os

import numpy as np
import pytest
from harness import Results, assert_restart_is_exact, centra, message_of, orders, run, square

SIDES = [("left", "right"), ("bottom", "top")]
# The potential is fixed (D), has no gradient (N), or is periodic (P), at the two ends of an axis.
PAIRS = ["DD", "DN", "ND", "NN", "PP"]
# On [0, 1], with those conditions and a wavenumber in units of pi.
MODES = {"DD": ("sin", 1), "DN": ("sin", 1.5), "ND": ("cos", 0.5), "NN": ("cos", 1), "PP": ("sin", 2)}
# Each pair along each axis, and the two ways to leave the level free.
LAYOUTS = [("DD", "PP"), ("DN", "ND"), ("ND", "DD"), ("NN", "DN"), ("PP", "NN"), ("PP", "PP")]
ELECTRONS = ["/dev/null", "model.name=euler-poisson", "model.kappa0=0", "model.permittivity=180.955"]


def electrons(pairs, cells, charge, value="0"):
    """A case in which the Laplacian of the potential is `charge` at first, and sides give it `value`."""
    case = [*ELECTRONS, "initial.n=100", f"initial.doping=100 - ({charge})", "initial.T=0.1"]
    for axis, pair in enumerate(pairs):
        case += [f"grid.n{'xy'[axis]}={cells[axis]}", f"initial.{'uv'[axis]}=0"]
        for side, kind in zip(SIDES[axis], pair):
            case += [f"boundary.{side}={dict(D='given', N='wall', P='periodic')[kind]}"]
            case += [f"boundary.{side}.potential={value}"] * (kind == "D")
    return case


def driven(pairs, cells):
    """A few steps, with an uneven charge and with values that vary in place and time."""
    y = "y" if len(pairs) == 2 else "1"
    case = electrons(pairs, cells, f"sin(7*x + 3*{y}^2) + x", f"x - {y}^2 + sin(50*t)")
    return [*case, "time.dt=0.002", "time.end=0.02"]


@pytest.mark.parametrize("pairs", LAYOUTS + [(pair,) for pair in PAIRS], ids="-".join)
def test_the_potential_is_of_second_order(pairs):
    shape = "*".join(f"{MODES[pair][0]}({MODES[pair][1]}*pi*{axis})" for pair, axis in zip(pairs, "xy"))
    factor = -sum((np.pi * MODES[pair][1]) ** 2 for pair in pairs)
    level = 3 * ("D" in "".join(pairs))
    errors = []
    for scale in (1, 2):
        cells = [13 * scale, 10 * scale]
        found = run(*electrons(pairs, cells, f"{factor}*{shape}", level), "time.end=0")["potential"]
        x, y = np.meshgrid(*[(np.arange(count) + 0.5) / count for count in cells])
        exact = level + eval(shape, vars(np), {"x": x if len(pairs) == 2 else x[0], "y": y})
        errors.append(np.sqrt(np.mean((found - exact) ** 2)))
    assert orders(errors) > 1.9 and errors[-1] < 0.01


def laplacian(potential, pairs, lengths, value):
    total = 0
    for axis, pair in enumerate(pairs):
        lines = np.moveaxis(potential, -1 - axis, 0)
        ghosts = [
            {"D": 2 * value - lines[end], "N": lines[end], "P": lines[-1 - end]}[kind]
            for end, kind in zip((0, -1), pair)
        ]
        difference = np.diff([ghosts[0], *lines, ghosts[1]], 2, axis=0) * (len(lines) / lengths[axis]) ** 2
        total = total + np.moveaxis(difference, 0, -1 - axis)
    return total


@pytest.mark.parametrize(
    "pairs, cells",
    [
        *zip(LAYOUTS * 2, itertools.cycle([(1, 2), (2, 1), (1, 1), (2, 2), (37, 3)])),
        (("DN", "PP"), (3, 1)),
        (("DN",), (1,)),
        (("PP",), (2,)),
    ],
    ids=str,
)
def test_the_difference_equation_holds_on_any_number_of_cells(pairs, cells):
    charge = "exp(x*y)" if len(pairs) == 2 else "exp(x)"
    result = run(*electrons(pairs, cells, charge, 2), "grid.xmax=1.5", "time.end=0")
    found, charge = result["potential"], result["n"] - result["doping"]
    free = "D" not in "".join(pairs)
    assert laplacian(found, pairs, (1.5, 1), 2) == pytest.approx(charge - free * charge.mean(), abs=1e-11)
    assert ("taken as a background" in result.warnings) == free
    assert not free or abs(found.mean()) < 1e-15


def test_cells_may_be_very_flat():
    """Beside the 2 of a second difference along y, one along x is then less than round-off."""
    case = [*electrons(("DD", "PP"), (16, 5), "0", "x"), "grid.ymax=1e-9", "time.end=0"]
    assert run(*case)["Ex"] == pytest.approx(-1, abs=1e-12)


@pytest.mark.parametrize("pairs", [("DN", "DD"), ("PP", "NN"), ("ND",)], ids="-".join)
def test_petsc_finds_the_same_solution(pairs):
    case = driven(pairs, (17, 12))
    centra("run", *case, "output.dir=petsc", "--", "-poisson_ksp_max_it", "99")
    direct, iterated = run(*case), Results("petsc")
    assert direct.summary["linear_solves"] == 0 < iterated.summary["linear_solves"]
    assert all(iterated[name] == pytest.approx(values, abs=1e-9) for name, values in direct.last.items())


@pytest.mark.parametrize(
    "pairs, cells, ranks",
    [
        (("DN", "PP"), (37, 11), 2),
        (("PP", "NN"), (10, 31), 3),
        (("DD", "ND"), (19, 18), 4),
        (("PP",), (41,), 3),
    ],
    ids=str,
)
def test_ranks_and_patches_do_not_change_the_bits(pairs, cells, ranks):
    case = driven(pairs, cells)
    assert run(*case, "grid.patch=4", ranks=ranks).bits() == run(*case).bits()


def test_a_restart_on_other_ranks_is_exact():
    assert_restart_is_exact(driven(("ND", "DD"), (14, 15)), ranks=(2,), interval=3)


def test_petsc_is_not_loaded_and_its_options_are_said_to_be_idle():
    sides = ["boundary.all=wall", "boundary.top=x < 3 ? given : wall", "boundary.top.psi=0"]
    case = ["shear-layer", *square(8), *sides, "time.end=0.1"]
    said = centra("run", *case, "--", "-ksp_view", env={**os.environ, "LD_DEBUG": "files"}).stderr
    assert "libcentra_petsc" not in said and "the options after -- have no effect" in said


def test_an_option_in_the_environment_reaches_petsc():
    environment = {**os.environ, "PETSC_OPTIONS": "-poisson_ksp_view"}
    assert "poisson_" in centra("run", "shear-layer", *square(8), "time.end=0", env=environment).stdout


@pytest.mark.parametrize("contact, level", [("x < 0.5", 2), ("x < -1", 0)])
def test_petsc_serves_a_side_that_fixes_the_potential_in_part(contact, level):
    case = [*electrons(("NN", "ND"), (8, 8), "0", 2), f"boundary.top={contact} ? given : wall", "time.end=0"]
    result = centra("run", *case, "--", "-log_view", ":log.txt")
    assert "no effect" not in result.stderr and os.path.exists("log.txt")
    assert Results("out")["potential"] == pytest.approx(level, abs=1e-9)


@pytest.mark.parametrize("before, after", [("wall", "given"), ("given", "wall")])
def test_a_contact_may_come_and_go(before, after):
    switch = f"boundary.top=t < 0.011 ? {before} : {after}"
    result = run(*driven(("NN", "ND"), (9, 8)), switch, "boundary.top.potential=2").last
    charge, free = result["n"] - result["doping"], after == "wall"
    found = laplacian(result["potential"], ("NN", "NN" if free else "ND"), (1, 1), 2)
    assert found == pytest.approx(charge - free * charge.mean(), abs=1e-8)


def test_a_restart_with_a_moving_contact_is_exact():
    case = [*driven(("NN", "ND"), (9, 8)), "boundary.top=x < 50*t ? given : wall"]
    assert_restart_is_exact(case, ranks=(1,), interval=3)


def test_a_value_that_is_not_finite_fails_on_all_ranks():
    case = [*electrons(("NN", "ND"), (16, 8), "0", "sqrt(0.9 - x)"), "time.end=0"]
    result = centra("run", *case, ranks=2, status=None)
    assert result.returncode and "potential" in message_of(result)
