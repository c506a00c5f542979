"""The same bits on any number of ranks, and memory that is shared out among them."""

import subprocess
import sys

import pytest

from harness import SCHEMES, SIDES, assert_same_bits, command_line, run, square


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sides", ["periodic", "mixed"])
def test_2d_bits_do_not_depend_on_the_ranks(scheme, sides):
    case = ["riemann2d-06", "grid.nx=37", "grid.ny=29", "output.every=0.1", *SIDES[sides]]
    assert_same_bits(case + SCHEMES[scheme], (2, 3, 4, 6, 9))


@pytest.mark.parametrize("scheme", ["jt", "knp-hancock"])
@pytest.mark.parametrize("sides", ["channel", "outflow"])
def test_blocks_as_thin_as_the_halo(scheme, sides):
    case = ["riemann2d-06", *square(6), *SIDES[sides], *SCHEMES[scheme]]
    assert_same_bits(case, (9,))


@pytest.mark.parametrize("scheme", ["jt", "knp", "ldcu-split", "jt-3", "ldcu-5"])
@pytest.mark.parametrize("sides, shape", [("mixed", (90, 420)), ("periodic", (420, 110))])
def test_blocks_that_are_swept_while_their_halo_travels(scheme, sides, shape):
    case = ["riemann2d-06", f"grid.nx={shape[0]}", f"grid.ny={shape[1]}", "time.end=0.02", *SIDES[sides]]
    alone, shared = (run(*case, *SCHEMES[scheme], ranks=ranks) for ranks in (1, 4))
    assert shared.summary["overlapped_cells"] > 0 == alone.summary["overlapped_cells"]
    assert shared.bits() == alone.bits()


def test_inner_patches_are_swept_while_the_halo_travels():
    case = ["riemann2d-06", *square(64), "time.end=0.02"]
    shared = run(*case, "grid.patch=8", ranks=2)
    assert shared.summary["overlapped_cells"] >= shared.summary["steps"] * 64 * 48
    assert shared.bits() == run(*case).bits()


def test_64_ranks_give_the_bits_of_one():
    assert_same_bits(["riemann2d-03", *square(100), "time.end=0.05"], (64,))


@pytest.mark.parametrize("scheme", ["jt", "knp", "jt-3", "ldcu-5"])
@pytest.mark.parametrize("sides", ["periodic", "wall"])
def test_1d_bits_do_not_depend_on_the_ranks_or_the_strips(scheme, sides):
    case = ["sod", "grid.nx=1009", "time.end=0.4", f"boundary.all={sides}", *SCHEMES[scheme]]
    assert_same_bits(case, (2, 7))


@pytest.mark.parametrize("scheme", ["jt", "knp-hancock", "ldcu-split", "jt-3", "ldcu-5"])
def test_a_wide_grid_is_the_same_in_strips_and_in_blocks(scheme):
    case = ["riemann2d-06", "grid.nx=1201", "grid.ny=5", "time.end=0.05", *SCHEMES[scheme]]
    assert_same_bits(case, (5,))


@pytest.mark.parametrize("scheme", ["jt", "knp"])
@pytest.mark.parametrize("sides", ["periodic", "wall"])
def test_a_grid_one_cell_high_gives_the_1d_result(scheme, sides):
    case = ["sod", "grid.nx=64", f"boundary.all={sides}", *SCHEMES[scheme]]
    assert run(*case, "grid.ny=1", "initial.v=0")["rho"][0] == pytest.approx(run(*case)["rho"],
                                                                             abs=1e-13)


def peak_bytes(cells, ranks):
    """The peak memory of the largest process of a short run with output."""
    command = command_line("run", "riemann2d-03", *square(cells), "time.end=1e-4", "scheme.name=knp",
                           "output.overwrite=yes", "output.progress=no", ranks=ranks)
    measure = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
               "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    return 1024 * int(subprocess.check_output([sys.executable, "-c", measure, *command], timeout=120))


@pytest.mark.parametrize("ranks", [1, 4])
def test_memory_per_cell_is_bounded_and_shared_out(ranks):
    per_cell = (peak_bytes(2400, ranks) - peak_bytes(1600, ranks)) / (2400**2 - 1600**2)
    assert 64 < per_cell * ranks <= 130
