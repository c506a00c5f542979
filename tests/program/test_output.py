"""The files that a run writes, and what it prints."""

import os
import pty
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from harness import HAS_OPEN_MPI, Results, centra, command_line, run, write_case

TILTED = """
[model]
name = euler
[grid]
nx = 12
ny = 8
xmin = -1
xmax = 2
ymin = 3
ymax = 4
[initial]
rho = 10 + x + 2*y
u = 0
v = 0
p = 2*rho
[time]
end = 0.1
"""


def test_a_snapshot_has_the_documented_layout():
    result = run(write_case(TILTED), ranks=6)
    with h5py.File(result.snapshots[0]) as file:
        assert list(file["/"]) == ["rho", "u", "v", "p", "x", "y"]
        x, y = file["x"][:], file["y"][:]
        assert x == pytest.approx(np.linspace(-0.875, 1.875, 12))
        assert y == pytest.approx(np.linspace(3.0625, 3.9375, 8))
        assert file["p"].dtype == np.float64
        assert file["p"][:] == pytest.approx(2 * (10 + x[None, :] + 2 * y[:, None]))
        assert [dimension[0].name for dimension in file["p"].dims] == ["/y", "/x"]
        assert (file.attrs["time"], file.attrs["step"], file.attrs["format_version"]) == (0, 0, 1)
        resolved = file.attrs["case"]
    assert run(write_case(resolved)).bits() == result.bits()


def test_initial_data_are_cell_averages():
    result = run("sod", "grid.nx=5", "initial.rho=1 + x^3", "time.end=0")
    assert result["rho"] == pytest.approx(1 + np.diff(np.linspace(0, 1, 6) ** 4) * 5 / 4, abs=1e-14)
    assert len(result.snapshots) == 1


@pytest.mark.parametrize("scheme", ["jt", "knp"])
@pytest.mark.parametrize("step", ["time.cfl=0.475", "time.dt=7e-4"])
def test_snapshots_fall_on_the_times_asked_for_without_a_sliver_step(scheme, step):
    result = run("sod", "grid.nx=200", "time.end=0.35", "output.every=0.1", "output.history=1",
                 f"scheme.name={scheme}", step)
    attributes = [dict(h5py.File(path).attrs) for path in result.snapshots]
    assert [a["time"] for a in attributes] == [0, 0.1, 0.2, 0.3, 0.35]
    assert scheme == "knp" or all(a["step"] % 2 == 0 for a in attributes)  # two steps undo the staggering
    history = result.history
    assert np.diff(history["time"]) == pytest.approx(history["dt"][1:])
    assert history["dt"][1:].min() > 0.3 * history["dt"].max()


def test_the_series_lists_every_snapshot_with_its_nodes():
    result = run(write_case(TILTED), "output.every=0.05")
    grids = ElementTree.parse(result.folder / "snapshots.xdmf").findall("Domain/Grid/Grid")
    assert [float(grid.find("Time").get("Value")) for grid in grids] == [0, 0.05, 0.1]
    assert grids[2].find("Topology").get("Dimensions") == "9 13"
    x, y = [np.array(item.text.split(), float) for item in grids[2].find("Geometry")]
    assert x == pytest.approx(np.linspace(-1, 2, 13)) and y == pytest.approx(np.linspace(3, 4, 9))
    data = grids[2].find("Attribute[@Name='p']/DataItem")
    assert (data.text, data.get("Dimensions")) == ("snapshot_0002.h5:/p", "8 12")


def test_history_and_summary_agree_with_the_snapshots():
    result = run(write_case(TILTED), ranks=2)
    fields, row, summary = result.last, result.history[-1], result.summary
    assert row["total_momentum_y"] == pytest.approx(3 * (fields["rho"] * fields["v"]).mean())
    assert (row["min_p"], row["max_v"]) == (fields["p"].min(), fields["v"].max())
    assert (summary["status"], summary["time"], summary["ranks"]) == ("finished", 0.1, 2)
    assert summary["steps"] == row["step"]
    assert summary["cell_updates_per_second"] == pytest.approx(
        96 * summary["steps"] / summary["loop_seconds"])
    assert summary["fallback_cells"] == summary["linear_solves"] == summary["linear_iterations"] == 0
    assert not list(result.folder.glob(".*")) and not list(result.folder.glob("*.partial"))


def test_an_odd_folder_name_survives_in_the_summary_and_in_a_snapshots_case():
    folder = 'a "b" #1;\\ é'
    centra("run", "sod", "time.dt=0.01", f"output.dir={folder}", ranks=2, status=1)
    assert folder in Results(folder).summary["message"]
    with h5py.File(Path(folder, "snapshot_0000.h5")) as file:
        assert folder in centra("check", write_case(file.attrs["case"])).stdout


@pytest.mark.parametrize("ranks", [1, 2])
def test_progress_is_redrawn_on_a_terminal_and_plain_in_a_log(ranks):
    reader, terminal = pty.openpty()
    subprocess.run(command_line("run", "sod", ranks=ranks), stdin=subprocess.DEVNULL,
                   stdout=terminal, check=True, timeout=60)
    shown = os.read(reader, 1 << 16).decode()
    assert (" left\033[K" in shown) == (ranks == 1 or HAS_OPEN_MPI)  # MPICH gives its ranks a pipe
    log = centra("run", "sod", "output.overwrite=yes", ranks=ranks).stdout
    assert "\033" not in log and log.count("cell updates per second") == 1
