"""Cells are skipped where their result is known, and that changes no bit."""

import pytest

from harness import SCHEMES, SIDES, run, shrunk, square, typed

NO_SHORTCUTS = "grid.patch=15"  # such patches are too narrow for them
DYE = ["model.tracers=dye", "initial.dye=x < 0.2"]
BEACH = ["/dev/null", "model.name=shallow-water", *square(96), "initial.b=0.4*x + 0.05*sin(9*y)"]
SHORE = [
    *BEACH,
    "initial.u=0",
    "initial.v=0",
    "initial.h=max(0, (x < 0.1 ? 0.2 : 0.1) - b)",
    "boundary.all=wall",
    "time.end=0.1",
]


def skipped_share(case):
    skipping, plain = run(*case), run(*case, NO_SHORTCUTS)
    assert skipping.bits() == plain.bits() and plain.summary["skipped_cells"] == 0
    summary = skipping.summary
    return summary["skipped_cells"] / (summary["steps"] * summary["cells"])


@pytest.mark.parametrize("scheme", ["knp", "knp-hancock", "ldcu", "ldcu-split", "ldcu-5"])
@pytest.mark.parametrize("sides", SIDES)
def test_uniform_gas_and_plane_waves_are_skipped(scheme, sides):
    assert (
        skipped_share(["riemann2d-03", *square(112), "time.end=0.02", *SIDES[sides], *SCHEMES[scheme]]) > 0.1
    )


@pytest.mark.parametrize("sides", SIDES)
def test_small_patches_are_skipped_whole(sides):
    assert (
        skipped_share(["riemann2d-03", *square(160), "time.end=0.01", "grid.patch=20", *SIDES[sides]]) > 0.1
    )


@pytest.mark.parametrize(
    "case",
    [
        ["sod", "grid.nx=3000", "time.end=0.02"],
        ["sod", "grid.nx=300", *DYE],
        ["sod", "grid.nx=300", "source.energy=-p", "model.gravity_x=-1", "boundary.all=wall"],
        [*shrunk("kpp", 100), "time.end=0.1"],
        SHORE,
        [*SHORE, "model.manning=0.03"],
        [*SHORE, "scheme.name=knp"],
    ],
    ids=["several panels", "tracer", "gravity", "typed", "dry land", "friction", "stages"],
)
def test_other_models_and_terms_are_skipped_too(case):
    assert skipped_share(case) > 0.1


def test_a_flux_that_varies_in_space_is_not_skipped_on_a_uniform_state():
    case = typed(
        ["u"],
        "grid.nx=200",
        "initial.u=1",
        "boundary.all=periodic",
        "time.end=0.1",
        flux=["(2 + sin(2*pi*x))*u"],
    )
    assert skipped_share(case) == 0
