"""centra.Simulation: a run in the caller's process."""

import os
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import centra
from harness import HAS_OPEN_MPI, Results, launch, needs_petsc, run

BURGERS = {
    "model": {"name": "custom", "variables": "u", "c": 1},
    "flux": {"x": {"u": "c*u^2/2"}},
    "grid": {"nx": 400},
    "initial": {"u": 0},
    "time": {"end": 1},
}


def words(overrides):
    return [f"{key}={value}" for key, value in overrides.items()]


@pytest.mark.parametrize(
    "case, overrides",
    [
        ("riemann2d-06", {"grid.nx": 30, "grid.ny": 22, "output.every": 0.07}),
        ("sod", {"grid.nx": 50, "scheme.name": "jt"}),
        ("p-system", {"grid.nx": 50}),
        ("taylor-green", {"grid.nx": 16, "grid.ny": 16, "diffusion.method": "explicit"}),
        pytest.param("viscous-burgers", {"grid.nx": 50}, marks=needs_petsc),
    ],
)
def test_single_steps_give_the_programs_bits_and_no_files(case, overrides):
    simulation = centra.Simulation(case, overrides)
    simulation.update(dict(simulation) if case != "taylor-green" else {"vorticity": simulation["vorticity"]})
    while simulation.step() < simulation.end:
        pass
    assert not list(Path().iterdir())
    expected = run(case, *words(overrides))
    assert simulation.steps == expected.summary["steps"]
    assert all(np.array_equal(simulation[name], expected[name]) for name in simulation.fields)


@pytest.mark.parametrize("scheme", ["knp", "jt"])
def test_a_written_shock_moves_at_its_speed_and_may_be_replaced_on_the_way(scheme):
    simulation = centra.Simulation(BURGERS, {"scheme.name": scheme})
    simulation["u"] = np.where(simulation["x"] < 0.25, 2.0, 0.0)
    simulation.advance(0.25)
    assert simulation.time == 0.25 and simulation["u"].mean() == pytest.approx(2 * 0.5, rel=1e-12)
    simulation["u"] = 30 * simulation["u"]
    simulation.advance(0.26)
    assert simulation["u"].mean() == pytest.approx(60 * 0.8, rel=1e-9) and simulation["u"].max() < 61


def test_a_write_keeps_the_other_fields_and_a_bad_one_changes_nothing():
    simulation = centra.Simulation("riemann2d-03", {"grid.nx": 12, "grid.ny": 8})
    before = dict(simulation)
    simulation["rho"] = 1 + simulation["y"]
    assert simulation["rho"].shape == (8, 12) and simulation["p"] == pytest.approx(before["p"], rel=1e-12)
    before = dict(simulation)
    for fields, message in [
        ({"rho": 2, "p": -1}, r"pressure p is -1 in cell \(0, 0\)"),
        ({"u": np.nan}, "not be admissible"),
        ({"rho": np.ones((12, 8))}, r"shape \(12, 8\)"),
        ({"rho": np.ones(12)}, "shape"),
        ({"rho": 1j}, "real numbers"),
        ({"density": 1}, "the fields are rho, u, v, p"),
    ]:
        with pytest.raises(centra.InputError, match=message):
            simulation.update(fields)
    assert all(np.array_equal(simulation[name], before[name]) for name in before)


def test_what_is_fixed_or_computed_cannot_be_written():
    with pytest.raises(centra.InputError, match="b is fixed"):
        centra.Simulation("dam-break")["b"] = 1
    with pytest.raises(centra.InputError, match="Poisson"):
        centra.Simulation("shear-layer", {"grid.nx": 8, "grid.ny": 8})["psi"] = 1


def test_a_written_start_is_the_far_state_and_the_first_snapshot_also_after_a_restart():
    overrides = {"grid.nx": 40, "boundary.all": "open", "checkpoint.steps": 4, "checkpoint.keep": 99}
    with centra.Simulation("sod", overrides, dir="out") as simulation:
        simulation.update({"rho": 3, "u": 0.5, "p": 7})
        simulation.advance()
        assert simulation["p"] == pytest.approx(7, rel=1e-12)
    assert Results("out").first["rho"] == pytest.approx(3) and Results("out").summary["imbalance"] < 1e-13
    resumed = centra.Simulation.resume(Results("out").checkpoints[1])
    resumed.advance()
    assert resumed["p"] == pytest.approx(7, rel=1e-12)


def test_an_array_is_an_initial_field_to_the_bit_and_a_lake_over_one_rests():
    bed = np.random.default_rng(0).uniform(0, 0.5, (9, 14))
    lake = {
        "model": {"name": "shallow-water"},
        "grid": {"nx": 14, "ny": 9, "xmin": -3.3},
        "time": {"end": 0.5},
    }
    simulation = centra.Simulation({**lake, "initial": {"b": bed, "h": "1 - b", "u": 0, "v": 0}})
    assert np.array_equal(simulation["h"], 1 - bed)
    simulation.advance()
    assert np.abs(simulation["u"]).max() < 1e-13
    with pytest.raises(centra.InputError, match=r"given array has the shape \(14, 9\)"):
        centra.Simulation({**lake, "initial": {"b": bed.T, "h": 1, "u": 0, "v": 0}})


def test_errors_and_warnings_have_centras_words():
    with pytest.raises(centra.InputError, match="did you mean grid.nx"):
        centra.Simulation("sod", {"grid.nz": 3})
    with pytest.warns(centra.CentraWarning, match="grid.ymax has no effect") as caught:
        simulation = centra.Simulation("sod", {"grid.ymax": 3})
    assert caught[0].filename == __file__
    with pytest.raises(centra.InputError, match="time.end is 0.2"):
        simulation.advance(1)
    simulation = centra.Simulation("sod", {"time.dt": 0.1})
    with pytest.raises(centra.RunError, match="blew up"):
        simulation.advance()
    assert simulation["p"].min() > 0 and not list(Path().iterdir())
    simulation.close()
    with pytest.raises(centra.RunError, match="closed"):
        simulation["p"]


def test_ctrl_c_leaves_a_simulation_that_goes_on(ctrl_c):
    simulation = centra.Simulation("sod", {"time.end": 1e4, "boundary.all": "wall"})
    threading.Timer(0.2, ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.advance()
    assert 0 < simulation.time < simulation.step() and simulation["rho"].mean() == pytest.approx(0.5625)


def test_a_constant_changes_the_result_and_not_the_compiled_code(monkeypatch, tmp_path):
    monkeypatch.setenv("CENTRA_CACHE", str(tmp_path / "cache"))
    start = {"initial.u": "x < 0.25", "time.end": 0.2}
    simulations = [centra.Simulation(BURGERS, {**start, "model.c": c}) for c in (1, 2, 0.5, np.pi)]
    for simulation, c in zip(simulations, (1, 2, 0.5, np.pi)):
        simulation.advance()
        assert simulation["u"].mean() == pytest.approx(0.25 + 0.1 * c, rel=1e-12)
    assert len(list((tmp_path / "cache").iterdir())) == 1
    for gamma in (1.4, 2, 5 / 3):
        centra.Simulation("typed-euler", {"define.gamma": gamma, "grid.nx": 8, "grid.ny": 8})
    assert len(list((tmp_path / "cache").iterdir())) == 2


def test_simulations_leave_no_descriptors_and_no_variables_behind():
    centra.Simulation(BURGERS)
    before = os.listdir("/proc/self/fd")
    for _ in range(20):
        centra.Simulation(BURGERS, {"initial.u": np.ones(400)})
    assert os.listdir("/proc/self/fd") == before
    assert "singleton" not in launch(["env"]).stdout


ON_RANKS = """
import sys
for name in sys.argv[1:]:
    __import__(name)
    if name == "centra":
        sys.modules[name].Simulation("sod")
import centra, h5py, numpy as np
from mpi4py import MPI

world = MPI.COMM_WORLD
part = world.Split(world.rank > 0)
start = 1 + np.random.default_rng(0).random((10, 12))
overrides = {"grid.nx": 12, "grid.ny": 10, "initial.rho": start}
shared = centra.Simulation("riemann2d-03", overrides, comm=part, dir=f"part{part.size}")
alone = centra.Simulation("riemann2d-03", overrides)
for simulation in (shared, alone):
    simulation["p"] = 1 + simulation["x"]
    simulation.advance()
assert np.array_equal(shared["rho"], alone["rho"][shared.block]) and shared["rho"].size == 120 / part.size
with h5py.File(f"part{part.size}/snapshot_0001.h5") as file:
    assert np.array_equal(file["rho"], alone["rho"])
try:
    centra.Simulation("sod", comm=world)["rho"] = np.ones(7) if world.rank == 1 else 1
except centra.InputError as error:
    print("refused", "shape (7,)" in str(error), flush=True)
"""


@pytest.mark.skipif(not HAS_OPEN_MPI, reason="Debian's mpi4py belongs to Open MPI")
@pytest.mark.parametrize("order", [["mpi4py.MPI", "h5py", "centra"], ["centra", "h5py", "mpi4py.MPI"]])
def test_ranks_of_mpi4py_share_a_grid_and_fail_together(order):
    printed = launch(["mpirun", "-n", 3, sys.executable, "-c", ON_RANKS, *order]).stdout
    assert printed.count("True") == 3
