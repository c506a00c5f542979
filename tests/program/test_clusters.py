"""What differs among the ranks and nodes of a cluster: folders, limits, processors and compilers."""

import os
import re
import resource
import shutil
import subprocess
import xml.etree.ElementTree
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import (
    BUILD,
    PROGRAM,
    ROOT,
    centra,
    launch,
    message_of,
    needs_petsc,
    refusal,
    run,
    shrunk,
    square,
)

AGAIN = ["output.overwrite=yes", "output.progress=no", "checkpoint.steps=1000"]


FROM_A_FILE = [
    "vorticity",
    "taylor-green",
    *square(8),
    "grid.patch=4",
    "initial.file=start.h5",
    "time.end=0.01",
]


@pytest.mark.parametrize(
    "rank, case",
    [
        (1, ["h", "flood", "grid.nx=12", "grid.ny=8", "time.end=2"]),
        (0, FROM_A_FILE),
        (1, FROM_A_FILE),
        pytest.param(0, ["u", "viscous-burgers", "grid.nx=12", "time.end=0.01"], marks=needs_petsc),
    ],
    ids=["typed, with data", "from a file, rank 0", "from a file, rank 1", "implicit"],
)
def test_whatever_fails_on_one_rank_alone_ends_all_with_one_message(case, rank):
    with h5py.File("start.h5", "w") as file:
        file["vorticity"] = np.arange(64.0).reshape(8, 8) % 2 - 0.5
    counts = launch(["mpirun", "-n", 2, BUILD / "tests" / "fail_one_rank", rank, *case, *AGAIN], timeout=200)
    trials, failures = map(int, counts.stdout.split())
    assert failures > 50 and trials > failures


def unlike(first, second, *words, **options):
    """Two ranks, each after a shell command of its own."""
    ranks = [["-n", 1, "sh", "-c", f'{setup}; exec "$0" "$@"', PROGRAM, *words] for setup in (first, second)]
    return launch(["mpirun", *ranks[0], ":", *ranks[1]], timeout=30, **options)


@pytest.mark.parametrize("own", [False, True], ids=["no folder", "a folder of its own"])
def test_a_folder_that_the_ranks_do_not_share_is_refused_and_loses_nothing(own):
    for folder in "AB":
        Path(folder).mkdir()
    if own:
        centra("run", "sod", "output.dir=A/out"), shutil.copytree("A/out", "B/out")
        Path("B/out/.centra.lock").write_text("another run's")
    before = sorted(Path().rglob("*"))
    failed = unlike("cd A", "cd B", "run", "sod", "output.overwrite=yes", status=2)
    assert "rank 1" in message_of(failed) and "all ranks share" in message_of(failed)
    assert sorted(Path().rglob("*")) == before


@pytest.mark.parametrize(
    "setup, cause",
    [
        ("export CENTRA_CPU=quick", "CENTRA_CPU is 'quick'"),
        ("ulimit -v 1500000", "'ulimit -v' allows"),
        ('set -- "$@" time.end=1', "different commands or arguments"),
        ("set -- check sod", "different commands or arguments"),
    ],
)
def test_a_rank_with_other_surroundings_ends_all_with_one_message(setup, cause):
    assert cause in message_of(unlike(":", setup, "run", "riemann2d-03", *square(7000), status=2))


def test_a_limit_on_the_size_of_files_on_one_rank_fails_the_run():
    failed = unlike(":", "ulimit -f 20000", "run", "riemann2d-03", *square(1000), "time.end=0", status=1)
    assert "from rank 1" in message_of(failed) and "File too large" in message_of(failed)


@pytest.mark.parametrize("library", ["ompio", "romio321"])
def test_a_folder_may_have_a_colon(library):
    environment = {**os.environ, "OMPI_MCA_io": library}
    centra("run", "sod", "output.dir=12:30/nfs:a", ranks=2, env=environment)
    centra("resume", "12:30/nfs:a", "time.end=0.21", ranks=2, env=environment)
    centra("diff", "12:30/nfs:a/snapshot_0001.h5", run("sod").folder)


@pytest.mark.skipif(
    "Open MPI" not in subprocess.getoutput("mpirun --version"), reason="only it has such a folder"
)
def test_a_run_alone_does_not_touch_the_session_folder_of_others(tmp_path):
    (tmp_path / "file").touch()  # no folder can be made in it
    run("sod", env={**os.environ, "OMPI_MCA_orte_tmpdir_base": str(tmp_path / "file")})


def test_a_long_line_has_its_nodes_beside_the_series():
    folder = run("sod", "grid.nx=700000", "grid.xmin=-6", "time.end=0").folder
    geometry = xml.etree.ElementTree.parse(folder / "snapshots.xdmf").find(".//Geometry")
    assert (folder / "snapshots.xdmf").stat().st_size < 5000
    name, dataset = geometry[0].text.split(":")
    with h5py.File(folder / name) as file:
        assert geometry[0].get("Dimensions") == "700001" and np.allclose(
            file[dataset], np.linspace(-6, 1, 700001)
        )


def limited(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))


@pytest.mark.parametrize("grid", [square(40000), square(5000)])
def test_check_fills_the_cache_for_a_job_without_its_memory(grid, tmp_path):
    login = {**os.environ, "CENTRA_CACHE": str(tmp_path / "cache")}
    report = centra("check", "kpp", *grid, "--ranks", 1024, env=login, preexec_fn=limited(600)).stdout
    assert "ranks: 1024, as" in report and "only a sample" in report
    run("kpp", *square(16), env={**login, "CENTRA_CC": "no-such-compiler"})


def test_check_of_a_large_grid_still_finds_bad_input():
    large = ["check", "riemann2d-03", *square(30000)]
    assert "initial.p: the initial data are not admissible" in refusal(*large, "initial.p=0.999 - x*y")
    assert "cannot read absent.nc" in refusal(*large, "initial.file=absent.nc")
    assert "cannot be split over 500 ranks" in refusal("check", "sod", "--ranks=500")


def cached(tmp_path, **more):
    return {**os.environ, "CENTRA_CACHE": str(tmp_path / "cache"), **more}


def compiler(tmp_path, script):
    (tmp_path / "cc").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "cc").chmod(0o755)
    return str(tmp_path / "cc")


def test_a_cached_model_that_does_not_load_is_compiled_again(tmp_path):
    foreign = compiler(tmp_path, 'exec cc "$@" -Dcentra_kernels=other_name')
    assert "not a Centra model" in refusal("check", "traffic", env=cached(tmp_path, CENTRA_CC=foreign))
    run("traffic", env=cached(tmp_path))
    run("traffic", env=cached(tmp_path, CENTRA_CC="no-such-compiler"))


def test_a_compiler_without_headers_falls_back_on_the_cache(tmp_path):
    node = cached(tmp_path, CENTRA_CC="cc -nostdinc")
    assert "run 'centra check'" in refusal("run", "traffic", env=node)
    centra("check", "traffic", env=cached(tmp_path, CENTRA_CPU="generic"))
    run("traffic", env=node, ranks=2)


def test_an_entry_that_others_could_write_is_loaded_only_when_asked(tmp_path):
    centra("check", "traffic", env=cached(tmp_path), umask=0)
    (entry,) = (tmp_path / "cache").iterdir()
    node = cached(tmp_path, CENTRA_CC="no-such-compiler")
    run("traffic", env=node)
    changes = [(entry, 0o664), (entry.parent, 0o777)]
    for path, mode in changes:
        kept = path.stat().st_mode
        path.chmod(mode)
        assert "another user could have written" in centra("run", "traffic", env=node, status=2).stderr
        run("traffic", env={**node, "CENTRA_CACHE_SHARED": "yes"})
        path.chmod(kept)
    if os.geteuid() == 0:
        os.chown(entry, 12345, -1)
        assert "another user" in run("traffic", env=cached(tmp_path)).warnings and entry.stat().st_uid == 0


# The C library then takes its functions for a processor without fused operations.
OLD_PROCESSOR = {"CENTRA_CPU": "generic", "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX512F"}


@pytest.mark.parametrize(
    "case",
    [
        ["sod"],
        shrunk("riemann2d-03", 30),
        [*shrunk("orszag-tang", 24), "scheme.order=5"],
        shrunk("thacker", 30),
        ["vortex", "grid.nx=91", "grid.ny=32", "time.end=0.1", "scheme.name=fourier-sv"],
        ["burgers-legendre"],
        ["burgers-legendre", "scheme.name=chebyshev-sv", "grid.nx=92"],
        ["taylor-green", "grid.nx=364", "grid.ny=8", "time.end=0.01", "diffusion.method=explicit"],
    ],
    ids=range(8),
)
def test_other_processors_give_the_same_bits(case):
    here = run(*case).bits()
    for processor in (OLD_PROCESSOR, {"CENTRA_CPU": "avx2"}):
        assert run(*case, env={**os.environ, **processor}).bits() == here


@pytest.mark.parametrize("script", ["run.slurm sod", "requeue.slurm out sod", "riemann-array.slurm out"])
@pytest.mark.parametrize(
    "job, ranks", [({"SLURM_NTASKS": "7"}, 7), ({"SLURM_TASKS_PER_NODE": "128(x3),64"}, 448)]
)
def test_a_slurm_job_takes_all_the_tasks_that_were_asked_for(script, job, ranks, tmp_path):
    Path(compiler(tmp_path, "echo 1:00:00")).rename(tmp_path / "squeue")
    environment = {
        **os.environ,
        **job,
        "SLURM_JOB_ID": "1",
        "SLURM_ARRAY_TASK_ID": "3",
        "CENTRA": str(PROGRAM),
        "CENTRA_JOBS": str(ROOT / "jobs"),
        "CENTRA_LAUNCHER": "echo ranks={ranks}",
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
    }
    name, *words = script.split()
    assert (
        f"ranks={ranks} "
        in launch(["bash", ROOT / "jobs" / name, *words], env=environment, status=None).stdout
    )


def test_no_job_overrules_its_submitter():
    assert not [
        path
        for path in (ROOT / "jobs").glob("*.slurm")
        if re.search("#SBATCH --n(tasks|odes)", path.read_text())
    ]
    assert "\n#PBS -V\n" in (ROOT / "jobs" / "run.pbs").read_text()
