"""An installed Centra, moved away from where it was put, as its users and outside projects meet it."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from harness import BUILD, HAS_PETSC, ROOT, Results, needs_petsc, run

IMPLICIT = ["viscous-burgers", "grid.nx=40", "time.end=0.1", "diffusion.method=implicit"]


def call(*words, **options):
    result = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=120, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def only(paths):
    (path,) = paths
    return path


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    call("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def build_with_cmake(prefix):
    call(
        "cmake",
        "-S",
        prefix / "share/centra/examples/library",
        "-B",
        "example",
        f"-DCMAKE_PREFIX_PATH={prefix}",
    )
    call("cmake", "--build", "example")
    return Path("example/peak_pressure").resolve()


def build_with_pkg_config(prefix):
    environment = {**os.environ, "PKG_CONFIG_PATH": str(only(prefix.rglob("centra.pc")).parent)}
    flags = shlex.split(call("pkg-config", "--cflags", "--libs", "centra", env=environment))
    call("cc", prefix / "share/centra/examples/library/peak_pressure.c", "-o", "peak_pressure", *flags)
    return Path("peak_pressure").resolve()


def test_nothing_installed_leads_back_to_the_checkout(prefix):
    for binary in [prefix / "bin/centra", *prefix.rglob("*.so")]:
        dynamic = call("readelf", "--dynamic", binary)
        assert "NEEDED" in dynamic and str(ROOT) not in dynamic and str(BUILD) not in dynamic
    for path in [*prefix.rglob("*.cmake"), *prefix.rglob("*.pc")]:
        assert str(ROOT) not in path.read_text() and str(BUILD) not in path.read_text()


def test_the_program_solves_compiles_and_draws(prefix, monkeypatch):
    monkeypatch.setenv("CENTRA_CACHE", "cache")
    program = prefix / "bin/centra"
    if HAS_PETSC:
        call(program, "run", *IMPLICIT, "output.dir=implicit")
        assert Results("implicit").summary["linear_solves"] > 0
    call(program, "run", "traffic", "grid.nx=60", "output.dir=custom")
    assert list(Path("cache").glob("*.so")) and Results("custom").summary["status"] == "finished"
    assert Path(call(program, "plot", "custom").strip()).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("build, ranks", [(build_with_cmake, 2), (build_with_pkg_config, 1)])
def test_the_example_reads_the_fields_that_the_program_writes(prefix, build, ranks):
    lines = call("mpirun", "-n", ranks, build(prefix), "shu-osher", "output.dir=library").splitlines()
    expected = run("shu-osher", "time.end=0.2", "output.every=0.05")["p"].max()
    assert len(lines) == 4 and lines[-1].startswith("t = 0.2,")
    assert float(lines[-1].split("=")[-1]) == pytest.approx(expected, rel=1e-12)


@needs_petsc
def test_the_library_finds_the_petsc_module(prefix):
    call(
        build_with_pkg_config(prefix),
        "sod",
        "grid.nx=40",
        "model.name=navier-stokes",
        "model.viscosity=0.01",
        "diffusion.method=implicit",
    )
    assert Results("out").summary["linear_solves"] > 0


def test_the_library_exports_the_public_api_and_nothing_else(prefix):
    headers = "".join(path.read_text() for path in (prefix / "include/centra").glob("*.h"))
    declared = set(re.findall(r"^CENTRA_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    symbols = call("nm", "--dynamic", "--defined-only", only(prefix.rglob("libcentra.so")))
    assert "centra_run_create" in declared
    assert {line.split()[-1] for line in symbols.splitlines()} == declared


def test_the_installed_python_package_finds_the_library(prefix):
    environment = {**os.environ, "PYTHONPATH": str(only(prefix.rglob("dist-packages")))}
    script = (
        "import centra as c; print(c.__file__, c.Simulation('sod').shape, c.run('sod').summary['status'])"
    )
    printed = call(sys.executable, "-B", "-c", script, env=environment)
    assert printed.startswith(str(prefix)) and printed.endswith("(400,) finished\n")


def test_a_missing_library_is_named_with_the_packages_to_install():
    command = ["cmake", "-S", ROOT, "-B", "build", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON"]
    said = subprocess.run(command, capture_output=True, text=True, timeout=60).stderr
    assert "Centra needs MPI" in said and "libopenmpi-dev" in said


def test_the_libraries_are_found_from_a_build_folder_with_spaces():
    assert "Build files have been written" in call("cmake", "-S", ROOT, "-B", "my build")
