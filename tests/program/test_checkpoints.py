"""Stopping, killing and resuming a run."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import (
    HAS_OPEN_MPI, DATA,
    SCHEMES,
    Results,
    assert_restart_is_exact,
    centra,
    command_line,
    message_of,
    refusal,
    run,
    square,
    write_case,
)

SMALL = ["riemann2d-06", "grid.nx=37", "grid.ny=29", "output.every=0.1", "output.history=3"]
ENDLESS = ["sod", "boundary.all=wall", "time.end=1e5", "output.history=1000"]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


@pytest.fixture
def start():
    """Starts commands in the background, and ends them after the test."""
    processes = []

    def start(*words, ranks=1):
        processes.append(
            subprocess.Popen(
                command_line(*words, ranks=ranks),
                stdin=subprocess.DEVNULL,
                text=True,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
            )
        )
        return processes[-1]

    yield start
    for process in processes:
        process.terminate()
        process.communicate(timeout=60)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_resumed_run_has_the_bits_of_an_unbroken_one(scheme):
    assert_restart_is_exact([*SMALL, "boundary.left=wall", *SCHEMES[scheme]])


def test_a_run_stopped_at_every_step_is_the_unbroken_one():
    case = ["sod", "grid.nx=12", "scheme.name=jt", "output.every=0.07"]
    whole = run(*case)
    Path("parts").mkdir()
    for step in range(1, whole.summary["steps"] + 1):
        Path("parts/STOP").touch()
        last = step == whole.summary["steps"]
        centra(
            *(["resume", "parts"] if step > 1 else ["run", *case, "output.dir=parts"]),
            status=0 if last else 3,
        )
        assert not Path("parts/STOP").exists()
        summary = Results("parts").summary
        assert (summary["status"], summary["steps"]) == ("finished" if last else "stopped", step)
    assert Results("parts").bits() == whole.bits()


@pytest.mark.parametrize("ranks, number", [(1, signal.SIGUSR1), (3, signal.SIGUSR1), (1, signal.SIGTERM)])
def test_a_signal_stops_the_run_with_a_checkpoint(start, ranks, number):
    process = start("run", *ENDLESS, ranks=ranks)
    wait_for(Path("out/snapshot_0000.h5").exists)
    process.send_signal(number)
    assert process.wait(60) == 3
    assert process.stderr.read().count("centra resume out") == 1
    stopped = Results("out")
    assert h5py.File(stopped.checkpoints[-1]).attrs["step"] == stopped.summary["steps"]


def test_a_folder_in_use_is_refused_and_a_stop_file_ends_its_run(start):
    process = start("run", *ENDLESS, "checkpoint.minutes=0.001", ranks=2)
    wait_for(lambda: len(Results("out").checkpoints) > 1)
    assert "in use" in message_of(centra("run", "sod", "output.overwrite=yes", status=2))
    if HAS_OPEN_MPI:  # MPICH's launcher does not pass it on
        process.send_signal(signal.SIGUSR2)
    Path("out/STOP").touch()
    assert process.wait(60) == 3
    assert len(Results("out").checkpoints) == 2
    # jobs/requeue.slurm looks for these very words.
    assert '"message": "stopped on finding a STOP file' in Path("out/summary.json").read_text()


@pytest.mark.parametrize("limit", ["0:00:01", "0-0:0:0.5", "1/2"])
def test_the_wall_time_limit_stops_the_run(limit):
    assert "walltime" in run(*ENDLESS, f"time.walltime={limit}", status=3).summary["message"]


@pytest.mark.parametrize("limit", ["1:2:3:4", "1:xx", "0:00", "-5"])
def test_a_bad_wall_time_is_refused(limit):
    assert "time.walltime" in refusal("run", "sod", f"time.walltime={limit}")


def test_twenty_kills_lose_nothing(start):
    case = ["riemann2d-03", *square(128), "scheme.name=jt", "output.every=0.01", "time.end=0.6"]
    chance, partial = random.Random(1), 0
    for kill in range(20):
        before = Results("killed").checkpoints
        process = start(
            *(["resume", "killed"] if kill else ["run", *case, "checkpoint.steps=1", "output.dir=killed"])
        )
        wait_for(lambda: set(Results("killed").checkpoints) - set(before))
        time.sleep(chance.uniform(0, 0.01))
        wait_for(lambda: kill % 2 or list(Path("killed").glob("*.partial")))
        process.kill()
        assert process.wait(60) == -signal.SIGKILL
        partial += bool(list(Path("killed").glob("*.partial")))
    assert partial > 0
    centra("resume", "killed", "checkpoint.steps=", ranks=2)
    assert Results("killed").bits() == run(*case).bits()


def truncate(path):
    os.truncate(path, path.stat().st_size // 2)


def flip_byte_of(dataset):
    def flip(path):
        with h5py.File(path) as file:
            offset = file[dataset].id.get_offset() + 11
        content = bytearray(path.read_bytes())
        content[offset] ^= 1
        path.write_bytes(content)

    return flip


def make_foreign(path):
    with h5py.File(path, "w") as file:
        file["data"] = [1, 2]


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 2


@pytest.mark.parametrize(
    "damage, words",
    [
        (truncate, "truncated"),
        (flip_byte_of("state.energy"), "checksum"),
        (flip_byte_of("case"), "checksum"),
        (flip_byte_of("budget.gained"), "checksum"),
        (make_foreign, "not a Centra checkpoint"),
        (make_newer, "format version 2"),
    ],
)
def test_a_bad_checkpoint_is_named_and_the_older_one_taken(damage, words):
    result = run(*SMALL, "checkpoint.steps=10")
    whole, newest = result.bits(), result.checkpoints[-1]
    damage(newest)
    damaged = newest.read_bytes()
    message = refusal("resume", newest, ranks=2)
    assert words in message and newest.name in message
    warnings = centra("resume", result.folder, ranks=2).stderr
    assert words in warnings and "falling back" in warnings
    assert result.bits() == whole
    assert (result.folder / "superseded-1" / newest.name).read_bytes() == damaged


def test_no_flipped_byte_gives_a_wrong_result():
    result = run("sod", "grid.nx=16", "checkpoint.steps=5")
    original, chance = result.checkpoints[0].read_bytes(), random.Random(2)
    for trial, offset in enumerate(chance.sample(range(len(original)), 25)):
        path = Path(f"trial{trial}/checkpoint.h5")
        path.parent.mkdir()
        path.write_bytes(original[:offset] + bytes([original[offset] ^ 0x10]) + original[offset + 1:])
        status = centra("resume", path, status=None).returncode
        assert status == 2 or (status == 0 and np.array_equal(Results(path.parent)["rho"], result["rho"]))


def test_a_full_disk_leaves_the_last_checkpoint_whole():
    case = ["riemann2d-03", *square(64)]
    Path("out").mkdir()
    Path("out/STOP").touch()
    centra("run", *case, status=3)
    before = Results("out").checkpoints[0].read_bytes()
    full = centra(
        "resume",
        "out",
        "checkpoint.steps=2",
        "checkpoint.keep=1",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (60000, 60000)),
    )
    assert "cannot write out/checkpoint_" in message_of(full) and Results("out").summary["status"] == "failed"
    assert [path.read_bytes() for path in Path("out").glob("checkpoint*")] == [before]
    centra("resume", "out")
    assert Results("out").bits() == run(*case).bits()


def test_overrides_take_effect_or_are_refused_by_name():
    result = run(*SMALL, "time.end=0.2")
    for override in [
        "grid.nx=40",
        "model.gamma=2",
        "initial.p=3",
        "boundary.left=wall",
        "time.end=0.1",
        "grid.ny=",
    ]:
        assert override.split("=")[0] in refusal("resume", result.folder, override)
    first = result.snapshots[0].stat().st_mtime_ns
    centra("resume", result.folder)
    centra("resume", result.folder, "time.end=0.3", "grid.nx=37")
    assert result.bits() == run(*SMALL).bits() and result.snapshots[0].stat().st_mtime_ns == first
    centra(
        "resume", result.folder, "time.end=0.4", "scheme.name=jt", "output.every=0.05", "output.dir=branch"
    )
    assert [h5py.File(path).attrs["time"] for path in Results("branch").snapshots] == [0.35, 0.4]
    assert "name = jt" in h5py.File(Results("branch").snapshots[0]).attrs["case"]
    assert "already holds results" in refusal("resume", result.folder, "output.dir=branch")


def test_a_run_that_blew_up_goes_on_with_a_smaller_step():
    result = run("sod", "time.dt=0.01", status=1)
    centra("resume", result.folder, "time.cfl=0.4")
    assert result.summary["time"] == 0.2


def test_a_case_starts_from_a_snapshot_or_from_arrays():
    first = run(*SMALL, "time.end=0.1")
    again = run(*SMALL, f"initial.file={first.snapshots[-1]}", "time.end=0", ranks=6)
    assert all(again[name] == pytest.approx(first[name], rel=1e-13, abs=1e-15) for name in first.last)
    Path("data").mkdir()
    with h5py.File("data/start.h5", "w") as file:
        file["rho"], file["p"] = np.arange(1, 7, dtype=np.int32), np.ones(6, np.float32)
    case = write_case(
        "[model]\nname=euler\n[grid]\nnx=6\n[initial]\nfile=start.h5\n[time]\nend=0", "data/a.ini"
    )
    assert "no array 'u'" in refusal("run", case)
    assert "has the shape (6), but the grid needs (nx) = (7)" in refusal("run", case, "grid.nx=7", ranks=2)
    assert list(run(case, "initial.u=0", ranks=2)["rho"]) == [1, 2, 3, 4, 5, 6]


def test_a_checkpoint_keeps_the_defaults_of_its_release():
    shutil.copy(next(DATA.glob("format-1-default/checkpoint_*.h5")), "old.h5")
    centra("resume", "old.h5")
    stored = h5py.File("snapshot_0001.h5").attrs["case"]
    assert all(line in stored for line in ["stepper = hancock", "theta = 1.5", "cfl = 0.475"])


def test_a_resumed_run_chooses_again_for_another_scheme_but_keeps_what_the_user_chose():
    for more, cfl in [([], "0.475"), (["time.cfl=0.3"], "0.3")]:
        result = run(*SMALL, *more, "time.end=0.1")
        centra("resume", result.folder, "time.end=0.2")
        centra("resume", result.folder, "time.end=0.3", "scheme.stepper=ssprk2")
        stored = h5py.File(result.snapshots[-1]).attrs["case"]
        assert f"cfl = {cfl}\n" in stored and "theta = 1.5" in stored


@pytest.mark.parametrize("path", sorted(DATA.glob("format-*/checkpoint_*.h5")), ids=str)
def test_the_checkpoints_of_every_release_resume(path):
    shutil.copy(path, ".")
    centra("resume", path.name, ranks=2)
    expected = next(path.parent.glob("snapshot_*.h5"))
    # The release did not control the error of sources and diffusion, which is this large on its grids.
    tolerance = {"format-1-implicit": 2e-3, "format-1-jt-source": 0.07}.get(path.parent.name, 1e-8)
    centra("diff", expected, expected.name, "--tolerance", tolerance)
    assert (Results(".").summary["imbalance"]) < 1e-14
