"""Features drawn at random, each draw held to a manufactured solution and to the budget."""

import os

import pytest

from combinations import FACTORS, check, draw, use_quick_compiler

SEEDS = range(max(map(len, FACTORS.values())))


def test_the_quick_set_draws_every_value_of_every_factor():
    for name, values in FACTORS.items():
        assert {draw(seed)[name] for seed in SEEDS} == set(values), name


@pytest.mark.parametrize("seed", SEEDS)
def test_a_combination_converges_and_conserves(seed, monkeypatch):
    monkeypatch.setenv("CENTRA_CC", "")  # so that it is put back
    use_quick_compiler(os.getcwd(), os.environ)
    check(seed, os.getcwd())
