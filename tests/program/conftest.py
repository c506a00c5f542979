import contextlib
import fcntl
import os
import signal
import sys

import pytest

from harness import BUILD, MPI_ENVIRONMENT

if "CENTRA_INSTALLED" not in os.environ:  # see tests/python/run.sh
    sys.path.insert(0, str(BUILD / "python"))
    os.environ["PYTHONPATH"] = str(BUILD / "python")


@pytest.fixture(scope="session", autouse=True)
def own_core():
    """Ranks that yield to each other would wait out a time slice whenever another test shared their core."""
    for core in sorted(os.sched_getaffinity(0)):
        with open(BUILD / f"test-core-{core}", "w") as claim, contextlib.suppress(BlockingIOError):
            fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
            os.sched_setaffinity(0, {core})
            yield
            return
    yield


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Every test starts in an empty folder of its own."""
    work = tmp_path / "work"
    work.mkdir()
    monkeypatch.chdir(work)
    for name, value in MPI_ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("CENTRA_CACHE", str(BUILD / "test-cache"))
    # Two mpiruns that start together can trip over a shared session folder.
    monkeypatch.setenv("OMPI_MCA_orte_tmpdir_base", str(tmp_path))


@pytest.fixture
def ctrl_c():
    """Interrupts this process. A shell may have started it with that signal ignored."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: os.kill(os.getpid(), signal.SIGINT)
    signal.signal(signal.SIGINT, earlier)
