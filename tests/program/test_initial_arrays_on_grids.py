"""Initial arrays on refined grids, round an axis and round solids."""

import h5py
import numpy as np
import pytest

from harness import Results, assert_restart_is_exact, coarsen, l1, needs_p4est, orders, run, square

GAS = ["/dev/null", "model.name=euler", *square(24), "boundary.all=wall", "time.end=0.1"]
BLAST = ["initial.rho=1 + x*y", "initial.u=y", "initial.v=0"]
BLAST += ["initial.p=hypot(x - 0.3, y - 0.35) < 0.15 ? 10 : 1"]
REFINED = ["refine.levels=2", "grid.patch=8"]
AXIS = "grid.geometry=cylindrical"
BODY = "solid.shape=(x - 0.6)^2 + (y - 0.55)^2 - 0.01"
PIPE = "solid.shape=0.46 - hypot(x - 0.48, y - 0.48)"  # it bulges into cells whose corners are all solid


def save(**arrays):
    with h5py.File("start.h5", "w") as file:
        file.update(arrays)
    return "initial.file=start.h5"


def centres(cells):
    return np.meshgrid(*2 * [(np.arange(cells) + 0.5) / cells])


@pytest.mark.parametrize("more", [[AXIS], [BODY], [AXIS, BODY]], ids=str)
def test_a_snapshot_starts_the_same_run_again(more):
    first = run(*GAS, *BLAST, *more)
    again = run(*GAS, f"initial.file={first.snapshots[0]}", *more)
    assert np.nanmax(abs(again["p"] - first["p"])) < 1e-10 and not again.warnings


@needs_p4est
@pytest.mark.parametrize("cells", [24, 48, 96])
@pytest.mark.parametrize("more", [[], [AXIS]], ids=str)
def test_arrays_of_any_level_keep_their_totals_and_their_bounds(cells, more):
    uniform = run(*GAS, *BLAST, *square(cells), *more, "time.end=0")
    refined = run(*GAS, f"initial.file={uniform.snapshots[0]}", *REFINED, *more, "time.end=0")
    for total in ("total_mass", "total_momentum_x", "total_energy"):
        assert refined.history[total] == pytest.approx(uniform.history[total], rel=1e-14)
    patches = refined.patches
    assert {1, 2} <= set(patches["level"]) and 0.99 < patches["p"].min() and patches["p"].max() < 10.01
    if not more:
        assert abs(refined["rho"] - coarsen(uniform["rho"], cells // 24)).max() < 1e-14
    assert not refined.warnings


@needs_p4est
def test_smooth_arrays_reach_the_finer_levels_at_second_order():
    errors = []
    for cells in (16, 32):
        x, y = centres(cells)
        np.save("rho.npy", 2 + np.sin(2 * np.pi * (x + y)))
        fine = run(*GAS, *square(cells), *BLAST, "initial.file.rho=rho.npy", "initial.rho=rho", *REFINED,
                   "refine.where=2", "boundary.all=periodic", "time.end=0").patches
        errors.append(l1(fine["rho"], 2 + np.sin(2 * np.pi * (fine["x"] + fine["y"]))))
    assert orders(errors) > 1.8


@needs_p4est
@pytest.mark.parametrize("shape", [BODY, PIPE], ids=["body", "pipe"])
def test_a_snapshot_with_solids_fills_the_fluid_of_the_finest_level(shape):
    coarse = run(*GAS, *BLAST, shape, "time.end=0")
    carried = run(*GAS, f"initial.file={coarse.snapshots[0]}", *REFINED, shape)
    cells = carried.patches
    assert np.array_equal(np.isnan(cells["p"]), cells["fluid_fraction"] == 0)
    assert carried.drift("mass") < 1e-14
    sampled = run(*GAS, *BLAST, *REFINED, shape)["p"]
    assert np.nanmean(abs(carried["p"] - sampled)) < 0.05 * np.nanmean(sampled)


@needs_p4est
@pytest.mark.parametrize("sides", ["wall", "open"])
def test_a_lake_with_a_shore_stays_at_rest(sides):
    x, y = centres(40)
    bed = 0.3 * np.sin(5 * y) + x
    start = save(b=bed, h=np.maximum(0, 1.05 - bed), u=0 * x, v=0 * x)
    roaming = "refine.where=hypot(x - 0.5 - 0.3*cos(20*t), y - 0.5 - 0.3*sin(20*t)) < 0.1 ? 2 : 0"
    lake = [*GAS, "model.name=shallow-water", *square(40), f"boundary.all={sides}"]
    result = run(*lake, start, *REFINED, roaming)
    cells = result.patches
    assert set(cells["level"]) == {0, 1, 2}
    assert abs((cells["h"] + cells["b"])[cells["h"] > 1e-10] - 1.05).max() < 1e-13
    assert max(abs(cells["h"] * cells[name]).max() for name in "uv") < 1e-13


@needs_p4est
def test_a_tiny_wave_in_an_array_is_carried_as_a_deviation_from_the_equilibrium():
    x, y = centres(24)
    np.save("p.npy", (1 - x / 3.5) ** 3.5 + 1e-7 * np.exp(-100 * ((x - 0.3) ** 2 + (y - 0.3) ** 2)))
    steady = ["equilibrium.rho=(1 - x/3.5)^2.5", "equilibrium.p=rho^1.4"]
    steady += ["equilibrium.u=0", "equilibrium.v=0"]
    cells = run(*GAS, "model.gravity_x=-1", *steady, "initial.file.p=p.npy", *REFINED).patches
    assert 1e-8 < abs(cells["u"]).max() < 1e-7 and {1, 2} <= set(cells["level"])


@needs_p4est
def test_the_far_state_of_arrays_keeps_its_bits_over_ranks_and_restarts():
    case = [*GAS, f"initial.file={run(*GAS, *BLAST, *square(48), 'time.end=0').snapshots[0]}", *REFINED]
    case += ["boundary.all=open", "refine.tolerance=0.3"]
    assert_restart_is_exact(case, first_ranks=3, ranks=(2, 1), interval=9)
    assert run(*case).bits() == Results("out1").bits()


@needs_p4est
def test_python_starts_a_refined_run_from_an_array():
    import centra

    x, y = centres(24)
    density = 1 + (np.hypot(x - 0.3, y - 0.35) < 0.15)
    keys = {"grid.nx": 24, "grid.ny": 24, "initial.rho": density, "refine.levels": 2, "time.end": 0}
    result = centra.run("riemann2d-03", keys)
    assert abs(np.asarray(result["rho"]) - density).max() < 1e-14 and result.summary["cells"] > 2 * 24**2


@needs_p4est
def test_a_river_from_a_file_takes_the_bed_of_its_equilibrium():
    x, _ = centres(24)
    depth = 1 + x**2 / 3
    start = save(h=depth, u=1 / depth, v=0 * x, b=-depth - 1 / (2 * depth**2))
    steady = ["equilibrium.h=1 + x^2/3", "equilibrium.u=1/h", "equilibrium.v=0", "equilibrium.b=-h - u^2/2"]
    sides = ["boundary.left=outflow", "boundary.right=outflow", "refine.where=x < 0.1 ? 2 : 0"]
    cells = run(*GAS, "model.name=shallow-water", "model.g=1", *steady, start, *REFINED, *sides).patches
    assert set(cells["level"]) == {0, 1, 2} and abs(cells["h"] * cells["u"] - 1).max() < 1e-12
