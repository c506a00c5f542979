"""PETSc's options, and its life beside a host program."""

import os
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, ROOT, Results, centra, launch, message_of, needs_petsc, refusal, run, square

pytestmark = needs_petsc
CASE = ["viscous-burgers", "grid.nx=64", "time.end=0.05"]
LOOSE = "-snes_atol 1e-3 -ksp_rtol 0.1 -pc_type jacobi"


@pytest.fixture(autouse=True)
def empty_home(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest.mark.parametrize(
    "options, cause",
    [
        (["-options_file", "nope.txt"], "cannot read nope.txt"),
        (["-options_file", "outer.txt"], "cannot read inner.txt"),
        (["-options_file_yaml", "nope.yaml"], "cannot read nope.yaml"),
        (["-options_file", "bad.txt"], "which is no PETSc option"),
        (["-ksp_monitor", ":absent/log.txt"], "absent/log.txt, which cannot be written"),
        (["-log_view", "ascii:absent/log.txt"], "absent/log.txt, which cannot be written"),
    ],
    ids=range(6),
)
def test_a_file_that_rank_0_alone_would_fail_on_is_refused(options, cause):
    Path("outer.txt").write_text("-ksp_type bcgs\n-options_file inner.txt\n")
    Path("bad.txt").write_text("ksp_type bcgs\n")
    assert cause in refusal("run", *CASE, "--", *options, ranks=2, timeout=20)


def test_any_other_failure_of_one_rank_inside_petsc_ends_the_job():
    Path("log").mkdir()
    failed = centra("run", *CASE, "--", "-snes_monitor", ":log", ranks=2, status=None, timeout=40)
    assert failed.returncode in (1, 2) and "PETSc" in message_of(failed)


def test_options_come_from_a_file_as_from_the_command_line():
    Path("options.txt").write_text("# loose\n" + LOOSE.replace(" -", " # remark\n  -"))
    Path("options.yaml").write_text("snes_atol: 1e-3\nksp:\n  rtol: 0.1\npc_type: jacobi\n")
    for folder, options in {
        "a": LOOSE,
        "b": "-options_file options.txt",
        "c": "-options_file options.yaml",
    }.items():
        centra("run", *CASE, f"output.dir={folder}", "--", *options.split(), ranks=2)
    assert Results("a").bits() == Results("b").bits() == Results("c").bits() != run(*CASE, ranks=2).bits()
    assert Results("b").summary["petsc_options"] == LOOSE


@pytest.mark.parametrize("source", ["PETSC_OPTIONS", ".petscrc", "../.petscrc"])
def test_ambient_options_are_announced_and_kept_by_checkpoints(source):
    plain = run(*CASE, "checkpoint.steps=2", "checkpoint.keep=99")
    environment = {**os.environ, source: LOOSE}
    if "." in source:
        Path(source).write_text(LOOSE)
    loose = run(*CASE, "checkpoint.steps=2", "checkpoint.keep=99", env=environment)
    expected = [plain.bits(), loose.bits()]
    assert source.strip("./") in loose.warnings and LOOSE in loose.warnings and expected[0] != expected[1]
    assert "have no effect" in centra("resume", plain.checkpoints[1], env=environment).stderr
    Path(source).unlink(missing_ok=True)
    assert LOOSE in centra("resume", loose.checkpoints[1]).stdout
    assert [plain.bits(), loose.bits()] == expected and loose.summary["petsc_options"] == LOOSE


def test_a_petscrc_reaches_the_poisson_solver_and_troubles_no_other_run():
    Path(".petscrc").write_text("-poisson_ksp_max_it 99\n")
    assert run("taylor-green", *square(8), "diffusion.method=explicit").summary["linear_solves"] > 0
    Path(".petscrc").write_text("nonsense\n")
    assert not run("sod").warnings and "no PETSc option" in refusal("run", *CASE)


@pytest.mark.parametrize(
    "acts, finished, worlds",
    [
        ("sw", 3, 0),
        ("Sw.", 3, 0),
        ("w(v)", 2, 2),
        ("(vwv)w(v)", 4, 6),
        ("(Wv.)", 2, 2),
        ("(W).w", 2, 0),
        ("W(v).w", 2, 2),
    ],
)
def test_a_host_may_use_any_communicators_and_petsc_in_any_order(acts, finished, worlds):
    said = launch(["mpirun", "-n", 2, BUILD / "tests" / "petsc_host", acts], timeout=30).stdout
    assert (said.count("finished"), said.count("world of 2")) == (finished, worlds)
    assert said.count("has finalised it") == 2 * (")." in acts)


def test_a_hosts_options_are_in_effect_and_reported():
    launch([BUILD / "tests" / "petsc_host", "(ow)"])
    assert "-ksp_type bcgs" in Results("w").summary["petsc_options"]


def test_a_complex_petsc_is_left_out_of_the_build():
    Path("lib/pkgconfig").mkdir(parents=True)
    Path("petscsys.h").write_text("typedef double _Complex PetscScalar;\n")
    Path("lib/pkgconfig/PETSc.pc").write_text(
        f"Name: PETSc\nDescription: -\nVersion: 3.20.0\nCflags: -I{Path.cwd()}\n"
    )
    said = subprocess.run(
        ["cmake", "-S", ROOT, "-B", "build"],
        env={**os.environ, "PETSC_DIR": str(Path.cwd())},
        capture_output=True,
        text=True,
        check=True,
    ).stderr
    assert "is complex" in " ".join(said.split()) and not Path("build/CMakeFiles/centra_petsc.dir").exists()
