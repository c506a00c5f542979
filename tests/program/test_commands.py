"""check, list, diff and plot, and the forms in which people save case files."""

import re
from pathlib import Path

import numpy as np
import pytest

from harness import ROOT, centra, coarsen, l1, refusal, run, square, write_case

SOD = (ROOT / "cases" / "sod.ini").read_text()


def test_every_command_has_help_and_the_version_names_the_libraries():
    commands = re.findall(r"^  (\w+) ", centra("--help").stdout, re.MULTILINE)
    assert {"run", "check", "list", "plot", "diff"} <= set(commands)
    for command in commands:
        assert f"usage: centra {command}" in centra(command, "--help").stdout
    version = centra("--version", ranks=2).stdout
    assert version.count("HDF5") == 1 and "MPI" in version


def test_check_prints_a_case_that_runs_the_same_and_writes_nothing():
    report = centra("check", "riemann2d-05", *square(30), "model.gamma=5/3", ranks=6).stdout
    assert not list(Path().iterdir())
    assert "theta = 1.8" in report and "2 x 3 blocks" in report and "MB" in report
    assert run(write_case(report)).bits() == run("riemann2d-05", *square(30), "model.gamma=5/3").bits()


def test_the_manual_has_every_key_and_list_has_every_case():
    manual = (ROOT / "docs" / "case-file.md").read_text()
    keys = re.findall(r"^  (\w+\.\w+) ", centra("list", "keys").stdout, re.MULTILINE)
    assert len(keys) > 20 and [key for key in keys if f"`{key}`" not in manual] == []
    listed = re.findall(r"^  (\S+)", centra("list", "cases").stdout, re.MULTILINE)
    assert sorted(listed) == sorted(path.stem for path in (ROOT / "cases").glob("*.ini"))


@pytest.mark.parametrize("content", [
    SOD.encode("utf-8-sig"),
    SOD.replace("\n", "\r\n").encode("utf-16"),
    SOD.encode("utf-16-be"),
    SOD.replace("Sod's", "Générique").encode("latin-1"),
    SOD.replace("\n", "\r").encode(),
    SOD.replace("\n", "\n\t  ").replace(" = ", "\t=").encode(),
    SOD.upper().replace("X <", "x <").encode(),
    SOD.replace("euler", '"euler" ; the gas').replace("400", "400   # cells").encode(),
    SOD.replace("0.125", "1.25d−1").replace("400", "20**2;").encode(),
    SOD.replace("u = 0", "u = 0" + " + 0*x" * 2000).encode(),
], ids=range(10))
def test_other_forms_of_a_case_file_give_the_same_run(content):
    Path("case.ini").write_bytes(content)
    assert run("case.ini").bits() == run("sod").bits()


def table(output):
    rows = [line.split() for line in output.splitlines()[1:]]
    return {row[0]: [float(value) for value in row[1:]] for row in rows}


def test_diff_averages_the_finer_grid_and_reports_by_exit_status():
    coarse = run("riemann2d-06", "grid.nx=20", "grid.ny=12")
    fine = run("riemann2d-06", "grid.nx=60", "grid.ny=36")
    found = table(centra("diff", fine.folder, coarse.snapshots[-1], status=1).stdout)
    assert list(found) == ["rho", "u", "v", "p"]
    gap = coarse["v"] - coarsen(fine["v"], 3)
    assert found["v"] == pytest.approx([l1(gap, 0), np.sqrt((gap**2).mean()), np.abs(gap).max()],
                                       rel=1e-6)
    assert table(centra("diff", fine.folder, fine.folder).stdout)["p"] == [0, 0, 0]
    centra("diff", fine.folder, coarse.folder, "--tolerance", "3")


def test_diff_refuses_grids_that_do_not_match():
    sod = run("sod").folder
    assert "whole factor" in refusal("diff", sod, run("sod", "grid.nx=300").folder)
    assert "domains" in refusal("diff", sod, run("sod", "grid.xmax=2").folder)
    assert "cannot read" in refusal("diff", sod, sod / "history.csv")
