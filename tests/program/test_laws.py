"""A few draws of each law in the package `laws`. scripts/laws makes many more, and shows their cases."""

import pytest

from combinations import quick_compiler
from harness import BUILD
from laws import LAWS
from laws.draw import Draw
from laws.tables import FEATURES, MODELS

# A draw takes a few tenths of a second, and a model that has to be compiled two seconds. So these seeds are
# chosen to need few such models, and to share them. A new row in laws/tables.py changes what they draw.
SEEDS = {
    "contact": [5, 8, 16, 46, 131],
    "uniform_flow": [0, 15, 17, 23],
    "straight_wall": [0, 37],
    "lake": [4, 17, 19],
    "isothermal_atmosphere": [0, 7, 19],
    "slanted_wall": [15],
    "any_atmosphere": [11],
    "atmosphere_across_levels": [6],
    "far_solid": [6, 25],
    "idle_tracer": [34],
    "tiny_source": [8, 25],
    "tiny_source_with_friction": [8],
    "tiny_diffusion": [44],
    "tiny_gravity": [0, 1],
    "variable_order": [5, 9],
    "mirror": [1, 27],
    "swap": [0, 9, 34],
    "units": [9, 14, 22, 25],
    "dry_land": [2, 4],
    "drainage": [0],
    "fall_speed": [1, 3],
    "scalar_range": [5, 8, 10, 27],
    "tracer_range": [45],
    "steppers": [21, 43],
    "explicit_and_implicit": [35, 44],
    "built_in_and_typed": [9],
    "refined_and_root": [10],
    "refinement": [1, 2],
    "rotating_wave": [0, 1],
    "damped_wave": [43],
    "slowing_sheet": [5, 17],
}


@pytest.mark.parametrize("name, seed", [(name, seed) for name in LAWS for seed in SEEDS[name]])
def test_a_law_holds(name, seed, tmp_path, monkeypatch):
    monkeypatch.setenv("CENTRA_CC", quick_compiler(tmp_path)["CENTRA_CC"])
    monkeypatch.setenv("CENTRA_CACHE", str(BUILD / "test-cache-quick"))
    Draw(LAWS[name], seed).check()


class Seen(Exception):
    """Ends a draw before its first run."""


class Peek(Draw):
    def solve(self, problem):
        raise Seen(problem)


def first_problem(name, seed):
    with pytest.raises(Seen) as seen:
        Peek(LAWS[name], seed).check()
    return seen.value.args[0]


def test_the_seeds_draw_every_model_and_feature():
    problems = [first_problem(name, seed) for name in LAWS for seed in SEEDS[name]]
    assert {problem.model.name for problem in problems} >= {model.name for model in MODELS}
    assert {feature for problem in problems for feature in problem.features} == set(FEATURES)
