"""centra.run and centra.open, and the spectral tools on arrays."""

import gc
import os
import time
import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import centra
from harness import ROOT, Results, needs_p4est, run, square

SMALL = {"grid.nx": 24, "grid.ny": 18, "output.every": 0.1, "gauges.probe": (0.5, 0.25)}


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_run_has_the_programs_bits_and_draws_a_bar(ranks, capsys):
    centra.run("riemann2d-03", SMALL, ranks=ranks, dir="my results", progress=True)
    expected = run("riemann2d-03", "grid.nx=24", "grid.ny=18", "output.every=0.1", "gauges.probe=0.5, 0.25")
    assert Results("my results").bits() == expected.bits()
    assert Results("my results").summary["ranks"] == ranks and "#] 100%" in capsys.readouterr().out


def test_a_case_may_be_a_path_text_or_a_dict_and_take_arrays():
    np.savetxt("start.csv", [[0, 1], [1, 3]], delimiter=",", header="x,rho", comments="")
    path = ROOT / "cases" / "sod.ini"
    table = {"data.start": "start.csv", "initial.rho": "start(x)"}
    text = path.read_text().replace("[initial]", "[data]\nstart = start.csv\n[initial]")
    nested = {
        "model": {"name": "euler"},
        "grid": {"nx": np.int64(400)},
        "initial": {"rho": 1 + (np.arange(400) + 0.5) / 200, "u": 0.0, "p": "x < 0.5 ? 1 : 0.1"},
        "time": {"end": np.float64(0.2)},
    }
    results = [
        centra.run(path, table),
        centra.run(text, {"initial": {"rho": "start(x)"}}, ranks=2),
        centra.run(nested),
    ]
    for result in results:
        assert result["rho"][0].values == pytest.approx(1 + 2 * result["x"].values, rel=1e-14)
        assert result["p"][-1].values == pytest.approx(results[0]["p"][-1].values, rel=1e-10)
    assert os.listdir() == ["start.csv"]


def test_a_dataset_is_lazy_and_keeps_its_temporary_folder():
    result = centra.run("riemann2d-03", SMALL)
    folder, data, files = result.folder, result.to_xarray(), Results(result.folder)
    assert data["rho"].dims == ("time", "y", "x") and list(data.time) == [0, 0.1, 0.2, 0.3]
    assert np.array_equal(result.history["total_mass"], files.history["total_mass"])
    assert result.gauges["probe.p"].sizes["time"] == result.summary["steps"] + 1
    del result
    gc.collect()
    files.snapshots[1].unlink()
    assert np.array_equal(
        data["p"].isel(time=-1, x=[5, 2], y=slice(None, None, -2)), files["p"][::-2, [5, 2]]
    )
    with pytest.raises(centra.InputError, match="replaced"):
        data["p"].values
    del data
    gc.collect()
    assert not folder.exists()


@needs_p4est
def test_a_refined_run_gives_its_patches_and_a_simulation_its_root_grid():
    overrides = {**SMALL, "refine.levels": 2, "grid.patch": 8, "refine.tolerance": 0.3, "time.end": 0.1}
    result, simulation = centra.run("riemann2d-03", overrides), centra.Simulation("riemann2d-03", overrides)
    patches = result.patches()
    mass = sum(float(patch["rho"].sum()) / (24 * 18 * 4 ** patch.attrs["level"]) for patch in patches)
    assert len({patch.attrs["level"] for patch in patches}) > 1
    assert mass == pytest.approx(float(result.history["total_mass"][-1]), rel=1e-13)
    while simulation.step() < simulation.end:
        pass
    assert np.array_equal(simulation["rho"], result["rho"][-1])
    with pytest.raises(centra.InputError, match="refine"):
        simulation["rho"] = simulation["rho"]


def test_an_opened_run_draws_figures_and_a_film():
    result = centra.open(run("sod", "output.every=0.1", "gauges.a=0.6").folder)
    panel = result.plot("rho", exact=True).axes[0]
    assert np.array_equal(panel.lines[0].get_ydata(), result["rho"][-1]) and len(panel.lines) == 2
    assert result.plot_gauges("p/rho").axes[0].lines[0].get_ydata()[0] == pytest.approx(0.8)
    assert result.plot_history("total_mass").axes[0].lines[0].get_ydata()[0] == pytest.approx(0.5625)
    result.film("p").save("film.gif")
    assert Image.open("film.gif").n_frames == 3
    assert centra.open(result.snapshots[1]).to_xarray().time.values == [0.1]


def test_errors_and_warnings_have_centras_words():
    for call, message in [
        (lambda: centra.run("sood", ranks=2), "did you mean 'sod'"),
        (lambda: centra.run("[model]\nname = euler\n[grid]\nnx = many\n[time]\nend = 1"), "case:4: grid.nx"),
        (lambda: centra.run("sod", {"initial.rho": np.ones(3)}), r"given array has the shape \(3\)"),
        (lambda: centra.run("sod", {"initial.rho": np.sin}), "cannot be a ufunc"),
        (lambda: centra.run("sod", ranks=0), "ranks"),
        (lambda: centra.open("nowhere"), "no file or folder"),
    ]:
        with pytest.raises(centra.InputError, match=message):
            call()
    with pytest.warns(centra.CentraWarning, match="grid.ymax has no effect"):
        centra.run("sod", {"grid.ymax": 2})
    with pytest.raises(centra.RunError, match="blew up") as failure:
        centra.run("sod", {"time.dt": 0.1})
    assert failure.value.result.summary["status"] == "failed"


@pytest.mark.parametrize("ranks", [1, 2])
def test_ctrl_c_stops_a_run_with_a_checkpoint(ranks, ctrl_c):
    def interrupt():
        while not Path("out/snapshot_0000.h5").exists():
            time.sleep(0.01)
        ctrl_c()

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        centra.run("sod", {"time.end": 1e4, "boundary.all": "wall"}, ranks=ranks, dir="out")
    stopped = centra.open("out").summary
    assert stopped["status"] == "stopped"
    assert centra.resume("out", {"time.end": stopped["time"] + 0.01}).summary["steps"] > stopped["steps"]


def test_a_file_for_one_field_keeps_the_other_formulas_and_is_not_needed_to_resume():
    density = 1 + np.random.default_rng(0).random((8, 8))
    np.save("rho.npy", density)
    case = ["riemann2d-03", *square(8), "initial.file.rho=rho.npy", "boundary.all=open"]
    result = run(*case, "checkpoint.steps=2", "checkpoint.keep=99", ranks=2)
    assert np.array_equal(result.first["rho"], density) and result.first["p"][-1, -1] == pytest.approx(1.5)
    expected = result.bits()
    assert "has no effect" in run(*case, "initial.rho=2").warnings
    Path("rho.npy").unlink()
    assert Results(centra.resume(result.checkpoints[1]).folder).bits() == expected


def test_edges_and_recovery_work_on_samples_and_coefficients():
    x = np.linspace(-3, 5, 300)
    found = centra.edges(np.cos(x) - 2 * (x > 1.01), x)
    assert found.x == pytest.approx([1.01], abs=0.014) and found.jump == pytest.approx([-2], rel=0.01)
    k = np.arange(1, 65)
    sawtooth = np.append(0, 1j * (-1.0) ** k / k)  # x, from -pi to pi
    assert centra.edges(sawtooth, basis="fourier").jump == pytest.approx([-2 * np.pi], rel=1e-3)
    at = np.array([[0.3, 1], [2, 2.5]])
    assert centra.recover(sawtooth, basis="fourier", at=at) == pytest.approx(at, abs=1e-5)
    assert centra.recover(np.abs(x), x, at=[0.004], edges=[0]) == pytest.approx(0.004, abs=1e-6)
    with pytest.raises(centra.InputError, match="values come first"):
        centra.edges(x, np.cos(x))
