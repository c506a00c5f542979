"""Features drawn at random, each draw held to a manufactured solution and to the budget."""

import os

import pytest

from combinations import FACTORS, FIRST_SHAPED, SHAPED, check, draw, use_quick_compiler

SEEDS = range(max(map(len, FACTORS.values())))
SHAPED_SEEDS = range(FIRST_SHAPED + 8, FIRST_SHAPED + 8 + len(SHAPED["stepping"]))  # one whole run


@pytest.mark.parametrize("factors, seeds", [(FACTORS, SEEDS), (SHAPED, SHAPED_SEEDS)])
def test_the_quick_set_draws_every_value_of_every_factor(factors, seeds):
    for name, values in factors.items():
        assert {draw(seed)[name] for seed in seeds} == set(values), name


@pytest.mark.parametrize("seed", [*SEEDS, *SHAPED_SEEDS])
def test_a_combination_converges_and_conserves(seed, monkeypatch):
    monkeypatch.setenv("CENTRA_CC", "")  # so that it is put back
    use_quick_compiler(os.getcwd(), os.environ)
    check(seed, os.getcwd())
