"""MHD at walls, from a vector potential and at low beta; shocks that are born at a wall or stand still."""

import numpy as np
import pytest

from harness import CASES, SCHEMES, assert_restart_is_exact, assert_same_bits, converge, orders, run, square

THREADED = CASES / "sides-field-through-wall.ini"
BLAST = CASES / "sides-low-beta-blast.ini"


@pytest.mark.parametrize(
    "more",
    [
        [],
        ["initial.Bx=0.5", "initial.Bz=-2", "scheme.order=3"],
        ["boundary.left=wall", "boundary.right=wall", "initial.Bx=1e-5"],
    ],
)
def test_plasma_stays_at_rest_between_walls_that_the_field_enters(more):
    result = run(THREADED, *more, *square(32))
    assert max(np.abs(result[name]).max() for name in "uvw") < 1e-15


@pytest.mark.parametrize("more", [[], ["scheme.name=jt"]])
def test_an_alfven_wave_stands_between_tied_walls(more):
    wave = [
        "initial.w=1e-6*sin(pi*x)",
        "exact.w=1e-6*sin(pi*x)*cos(pi*t)",
        "initial.rho=1",
        "initial.p=1",
        "initial.Bx=1",
        "initial.By=0",
    ]
    errors = converge(
        "brio-wu", *wave, "grid.xmin=0", "grid.nx=25", "boundary.all=wall", "time.end=1.3", *more, field="w"
    )
    assert orders(errors).min() > 1.7 and errors[-1] < 1e-9


def test_a_wall_keeps_the_field_that_enters_it():
    arcade = [
        "initial.By=0",
        "initial.Az=cos(2*pi*x)*exp(-2*pi*y)/9",
        "initial.u=sin(pi*y)/2",
        *square(32),
        "time.end=0.5",
    ]
    result = run(THREADED, *arcade)
    assert max(result.drift(name) for name in ("mass", "energy", "Bx", "By")) < 1e-14
    assert (
        result.history["max_div_B"].max() < 1e-12 and np.abs(result["By"] - result.first["By"]).max() > 0.01
    )


@pytest.mark.parametrize("more", [[], ["scheme.order=5", "grid.nx=64", "grid.ny=32", "time.end=0.5"]])
def test_a_field_loop_from_its_potential_has_no_divergence(more):
    result = run(CASES / "sides-field-loop.ini", *more)
    assert result.history["max_div_B"].max() < 1e-14 and np.abs(result["Bz"]).max() < 0.01 * 1e-3
    first = result.first
    assert first["p"] == pytest.approx(1, abs=1e-14) and np.median(
        np.hypot(first["Bx"], first["By"])[first["By"] != 0]
    ) == pytest.approx(1e-3, rel=0.01)


def test_a_potential_need_not_be_periodic():
    fields = run(THREADED, *square(8), "initial.Az=2*y - 3*x", "time.end=0").last
    assert fields["Bx"] == pytest.approx(2) and fields["By"] == pytest.approx(4)


@pytest.mark.parametrize(
    "more",
    [
        [],
        ["define.angle=pi/4"],
        *[
            ["define.B0=450", "define.angle=0.5", "time.end=1e-3", *square(40), *SCHEMES[name]]
            for name in ("ldcu", "knp", "knp-3")
        ],
    ],
    ids=str,
)
def test_a_blast_at_low_beta_reports_the_energy_that_it_needs(more):
    result = run(BLAST, *more, "boundary.all=periodic")
    added, energy = result.summary["energy_added"], result.history["total_energy"]
    assert (
        result.history["min_p"].min() > 0
        and "energy_added" in result.warnings
        and result.summary["repaired_cells"] > 0
    )
    assert 0 < added < 0.01 * energy[0] and energy[-1] - energy[0] == pytest.approx(added, rel=1e-9)


def test_an_ordinary_blast_needs_no_energy():
    assert run("mhd-blast", "grid.nx=40", "grid.ny=60").summary["energy_added"] == 0


def test_repairs_and_tied_walls_keep_their_bits_over_ranks_and_restarts():
    case = [BLAST, *square(30), "define.angle=1", "boundary.all=wall", "boundary.top=open", "time.end=0.02"]
    assert_same_bits(case, (4,))
    assert_restart_is_exact(case, ranks=(3, 1))


@pytest.mark.parametrize(
    "more",
    [[], ["grid.nx=101"], ["initial.u=-1", "boundary.left=wall", "grid.xmax=0.5"], ["scheme.order=5"]],
    ids=str,
)
def test_a_collision_neither_piles_up_nor_empties_cells(more):
    result = run(CASES / "sides-planar-noh.ini", *more)
    shocked = result["rho"][np.abs(result["x"] - (0 if "boundary.left=wall" in more else 0.5)) < 0.25]
    assert 3.85 < shocked.min() and shocked.max() < 4.1


def test_the_double_mach_reflection_does_not_pile_up_at_its_wall():
    assert 20 < run("double-mach", "grid.nx=480", "grid.ny=120")["rho"].max() < 24


@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_a_standing_shock_stays_plane(order):
    case = [CASES / "sides-standing-shock.ini", f"scheme.order={order}"]
    small = ["grid.nx=25", "grid.xmax=1", "grid.ny=12", "grid.ymax=0.48"]
    for more in ([], [*small, "define.up=x < 0.48"], [*small, "define.M=3"]):
        assert np.ptp(run(*case, *more)["rho"], axis=0).max() < 1e-5
