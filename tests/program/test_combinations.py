"""Features drawn at random, each draw held to a manufactured solution and to the budget."""

import pytest

from combination_case import Problem
from combination_draws import (
    FACTORS, FIRST_SHAPED, SHAPED, allowed_pairs, coverage, covering_set, draw, is_sharp, pairs_run
)
from combinations import check, check_fails_at_order_1, quick_compiler

# Chosen to cover every value at little cost. After a change of the factors, the tests name what is missing.
FLAT_SEEDS = [
    1, 14, 25, 27, 38, 114, 129, 167, 180, 182, 216, 246, 319, 381, 434, 472, 539, 544, 594, 964, 2639, 13348
]
SHAPED_SEEDS = [
    FIRST_SHAPED + n for n in (8, 21, 27, 29, 34, 173, 200, 205, 257, 263, 281, 401, 601, 650, 670)
]
QUICK = {seed: Problem(draw(seed)) for seed in FLAT_SEEDS + SHAPED_SEEDS}
SHARP = [seed for seed, problem in QUICK.items() if is_sharp(problem)]
NEVER_SHARP = {"still", "lxf", "knp-1", "outflow", "open"}


@pytest.fixture(scope="module")
def compiler(tmp_path_factory):
    return quick_compiler(tmp_path_factory.mktemp("compiler"))


@pytest.fixture(autouse=True)
def shared_cache(scratch_folder, compiler, monkeypatch):
    """Orders 1 and 2 run the same compiled code."""
    for name, value in compiler.items():
        monkeypatch.setenv(name, value)


def unsolved(factors, seeds):
    wanted = {(name, value) for name, values in factors.items() for value in values}
    return wanted.difference(*(coverage(QUICK[seed]) for seed in seeds))


@pytest.mark.parametrize("factors, seeds", [(FACTORS, FLAT_SEEDS), (SHAPED, SHAPED_SEEDS)])
def test_the_quick_set_solves_every_value_of_every_factor(factors, seeds):
    assert not unsolved(factors, seeds)


def test_most_draws_ask_for_second_order_and_so_does_one_of_every_value():
    assert len(SHARP) > 2 / 3 * len(QUICK)
    for factors in (FACTORS, SHAPED, {"mhd in": [1, 2]}):
        assert {value for _, value in unsolved(factors, SHARP)} <= NEVER_SHARP


@pytest.mark.parametrize("seed", QUICK)
def test_a_combination_converges_and_conserves(seed):
    check(QUICK[seed])


@pytest.mark.parametrize("seed", SHARP)
def test_a_check_for_second_order_fails_at_order_1(seed):
    check_fails_at_order_1(QUICK[seed])


def test_the_covering_set_has_every_allowed_pair():
    assert not allowed_pairs().difference(*(pairs_run(problem.capabilities()) for problem in covering_set()))


def test_a_case_of_the_covering_set_converges_and_keeps_its_bits():
    """'combinations.py pairs' runs them all."""
    fit = [case for case in covering_set() if {"initial arrays", "ranks", "restarts"} <= case.capabilities()]
    check(min(fit, key=lambda case: (case.dim, len(case.fields))))
