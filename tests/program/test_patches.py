"""A block that is cut into patches gives the bits of the whole one."""

import pytest

from harness import CASES, SCHEMES, SIDES, centra, refusal, run, shrunk, square


def assert_same_bits_in_patches(case, *layouts):
    whole = run(*case)
    for size, ranks in layouts:
        cut = run(*case, f"grid.patch={size}", ranks=ranks)
        assert cut.summary["patches"] > ranks
        assert cut.bits() == whole.bits(), (size, ranks)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sides", ["periodic", "mixed"])
def test_each_scheme_gives_the_same_bits_in_even_and_uneven_patches(scheme, sides):
    case = ["riemann2d-06", "grid.nx=64", "grid.ny=45", "time.end=0.1", *SIDES[sides], *SCHEMES[scheme]]
    assert_same_bits_in_patches(case, (16, 1), (32, 1), (7, 3 if sides == "mixed" else 1))


@pytest.mark.parametrize(
    "case",
    [
        [*shrunk("mhd-blast", 40), "boundary.all=wall"],
        [*shrunk("orszag-tang", 40), "scheme.order=5", "time.end=0.3"],
        [*shrunk("viscous-shock-tube", 40), "diffusion.method=explicit", "time.end=0.1"],
        shrunk("thacker", 40),
        shrunk("viscous-burgers", 40),
        [CASES / "sides-open-atmosphere.ini", "time.end=1"],
    ],
    ids=["walls of a plasma", "transport at order 5", "diffusion", "shores", "PETSc", "open sides"],
)
def test_terms_and_sides_give_the_same_bits_in_patches(case):
    assert_same_bits_in_patches(case, (9, 1))


def test_a_run_resumes_in_other_patches_on_other_ranks():
    case = ["riemann2d-06", *square(40), "scheme.name=jt", "time.end=0.1"]
    broken = run(*case, "grid.patch=16", "checkpoint.steps=5", "checkpoint.keep=9")
    centra("resume", broken.checkpoints[1], "grid.patch=7", ranks=3)
    assert broken.bits() == run(*case).bits()


def test_the_first_faulty_cell_is_named_whatever_the_patches():
    case = ["riemann2d-06", *square(40), "initial.p=x > 0.9 || y > 0.1 ? -1 : 1"]
    assert "in cell (36, 0)" in refusal("run", *case, "grid.patch=8") == refusal("run", *case)


def test_patches_are_refused_for_a_spectral_scheme_and_below_the_width_of_the_halo():
    assert "whole lines" in refusal("run", "burgers-fourier", "grid.patch=16")
    assert "at least 3 cells" in refusal("run", "sod", "scheme.order=3", "grid.patch=2")
