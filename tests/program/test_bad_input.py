"""One clear message, exit status 2 and nothing written; or, for a blow-up, status 1."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import ROOT, Results, centra, message_of, refusal, run, square, write_case

SOD = (ROOT / "cases" / "sod.ini").read_text()


@pytest.mark.parametrize("ranks", [1, 4])
@pytest.mark.parametrize("old, new, expected", [
    ("nx = 400", "nxx = 400", r"case.ini:8: grid.nxx: unknown key; did you mean grid.nx\?"),
    ("u = 0", "u = 2 * (x + * 3)", r"case.ini:12: initial.u: column 14: unexpected '\*'"),
    ("[time]", "[scheme]\ntheta = 3\n[time]", "case.ini:16: scheme.theta: 3 is out of range.*1 and 2"),
    ("p = x < 0.5 ? 1 : 0.1", "p = x < 0.9 ? 1 : -0.1",
     "case.ini:13: initial.p: .*pressure p is -0.1 in cell 360 at x = 0.90125"),
    ("[time]", "[boundary]\nright = periodic\n[time]",
     "case.ini:16: .*right side is periodic but the left side is not"),
    ("[time]", "[output]\ndir = case.ini/out\n[time]", "cannot create the folder case.ini/out"),
    ("[time]", "[output]\ndir = /proc\n[time]", "cannot write into the folder /proc"),
])
def test_faults_in_a_file_are_located_on_any_number_of_ranks(ranks, old, new, expected):
    assert re.search(expected, refusal("run", write_case(SOD.replace(old, new)), ranks=ranks))


@pytest.mark.parametrize("ranks", [5, 9])
def test_more_ranks_than_the_grid_can_feed_are_refused(ranks):
    assert "use 4 ranks" in refusal("run", "riemann2d-03", *square(5), ranks=ranks)


@pytest.mark.parametrize("overrides, expected", [
    ("model.gama=1.4", "did you mean model.gamma?"),
    ("model.gamma=1", "must be above 1"),
    ("model.name=eular", "did you mean 'euler'?"),
    ("schem.name=jt", "did you mean [scheme]?"),
    ("scheme.name=kpn", "did you mean 'knp'?"),
    ("scheme.cfl=0.4", "did you mean time.cfl?"),
    ("scheme.name=jt time.cfl=0.6", "at most 0.5"),
    ("time.cfl=0.4 time.dt=0.001", "keep one of the two"),
    ("time.end=", "time.end is missing"),
    ("time.end=1/0", "not a finite number"),
    ("time.end=x", "a constant is needed"),
    ("grid.nx=10.5", "not a whole number"),
    ("grid.xmin=2", "xmax (1) must be above xmin (2)"),
    ("grid.nx=1e6 grid.ny=1e6 initial.v=0", "GB of memory"),
    ("grid.ny=4", "initial.v is missing"),
    ("initial.roh=1", "did you mean initial.rho?"),
    ("initial.v=0", "set grid.ny"),
    ("initial.u=y", "no 'y' in a 1D problem"),
    ("initial.u=gama", "did you mean 'gamma'?"),
    ("initial.u=sqrt(x-0.5)", "from sqrt(-0.499472), in cell 0"),
    ("initial.rho=0", "density rho is 0"),
    ("define.a=b define.b=2*a initial.u=a", "circular definition: a -> b -> a"),
    ("define.mach=3", "no formula uses this name"),
    ("define.gamma=5/3", "the model's own gamma is 1.4"),
    ("boundary.left=wal", "did you mean 'wall'?"),
    ("boundary.left=2", "expected one of outflow"),
    ("boundary.lfet=wall", "did you mean boundary.left?"),
    ("boundary.left=noslip", "needs viscosity"),
    ("boundary.left=given", "has no values"),
    ("boundary.left.rho=2", "add 'left = given'"),
    ("boundary.left=given boundary.left.roh=2", "did you mean boundary.left.rho?"),
    ("boundary.right=given boundary.right.p=-1", "right side, pressure p is -1"),
    ("boundary.left=t<1?periodic:wall", "only a whole side"),
    ("output.every=1e-9", "the limit is 100000"),
    ("output.overwrite=maybe", "neither yes nor no"),
    ("nx=10", "section.key=value"),
    ("--fast", "unknown option"),
])
def test_a_faulty_override_is_refused_with_its_cause(overrides, expected):
    assert expected in refusal("run", "sod", *overrides.split())


@pytest.mark.parametrize("old, new, expected", [
    ("u = 0", "u = 0\nU = 1", "already set on line 12"),
    ("nx = 400", "nx = 400\nnx = 200", "already set on line 8"),
    ("nx = 400", "nx 400", "case.ini:8: expected 'key = value'"),
    ("nx = 400", "nx =", "the value is missing"),
    ("nx = 400", "nx = 400; xmax = 2", "a line of its own"),
    ("[grid]", "[grid", "']'"),
    ("[model]", "", "before the first section"),
    ("name = euler", "nmae = euler", "did you mean model.name?"),
    ("end = 0.2", "end = 0,2", "write decimals with a point"),
    ("# Sod", "\1\2", "not a text file"),
])
def test_a_malformed_case_file_is_refused_with_its_cause(old, new, expected):
    assert expected in refusal("check", write_case(SOD.replace(old, new)))


@pytest.mark.parametrize("words, expected", [
    ([], "a command is missing"),
    (["rnu"], "did you mean 'run'?"),
    (["run"], "usage: centra run CASE"),
    (["run", "riemann2d-3"], "did you mean 'riemann2d-03'?"),
    (["list", "colours"], "usage"),
    (["diff", "a.h5", "b.h5"], "No such file"),
    (["plot", "nowhere"], "no file or folder"),
])
def test_a_faulty_command_line_is_refused_with_its_cause(words, expected):
    assert expected in refusal(*words)


def test_a_key_without_effect_gets_one_warning():
    result = centra("run", "sod", "scheme.name=jt", "scheme.stepper=ssprk3", ranks=3)
    assert result.stderr.count("scheme.stepper has no effect") == 1


def test_results_are_kept_unless_overwrite_is_set_and_then_other_files_are():
    centra("run", "sod", "output.every=0.05")
    for name in ("notes.txt", "snapshot_best.h5"):
        Path("out", name).write_text("mine")
    before = (Path("out") / "snapshot_0004.h5").read_bytes()
    assert "output.overwrite=yes" in refusal("run", "sod", ranks=2)
    assert "unknown key" in refusal("run", "sod", "output.overwrite=yes", "grid.n=3")
    assert (Path("out") / "snapshot_0004.h5").read_bytes() == before
    centra("run", "sod", "output.overwrite=yes")
    assert [path.name for path in Results("out").snapshots] == [
        "snapshot_0000.h5", "snapshot_0001.h5", "snapshot_best.h5"]
    assert Path("out/notes.txt").read_text() == "mine"


@pytest.mark.parametrize("scheme", ["jt", "knp"])
def test_a_blow_up_is_located_and_the_last_good_state_saved(scheme):
    messages = set()
    for ranks in (1, 4):
        messages.add(message_of(centra("run", "riemann2d-03", *square(40), "time.dt=0.014",
                                       f"scheme.name={scheme}", "output.overwrite=yes",
                                       ranks=ranks, status=1)))
    assert len(messages) == 1
    found = re.search(r"at t = ([\d.]+), in step \d+: (density rho|pressure p) is \S+ in .*"
                      r"cell \(\d+, \d+\).*out/last_good.h5", messages.pop())
    summary = Results("out").summary
    assert summary["status"] == "failed" and summary["steps"] > 0
    with h5py.File("out/last_good.h5") as file:
        assert file.attrs["time"] == summary["time"] == pytest.approx(float(found[1]))
        assert file["p"].shape == (40, 40) and np.min(file["p"]) > 0


@pytest.mark.parametrize("ranks", [1, 3])
def test_boundary_values_that_turn_bad_on_one_rank_end_the_run_on_all(ranks):
    message = message_of(centra("run", "sod", "boundary.right=given",
                                "boundary.right.p=t < 0.1 ? 0.1 : -1", ranks=ranks, status=1))
    assert "right side, pressure p is -1" in message
    assert Results("out").summary["time"] == pytest.approx(0.1, abs=2e-3)


def test_a_fixed_step_is_obeyed_and_warned_of_past_the_courant_limit():
    assert "Courant number" in centra("run", "sod", "scheme.name=lxf", "time.dt=6.5e-4",
                                      "time.end=0.01").stderr
    assert run("sod", "time.dt=0.2*dx").summary["steps"] == 400
