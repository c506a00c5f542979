"""Calls the `centra` program."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from typing import Dict, List

from . import installation
from .errors import InputError

RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK")
LAUNCHER_VARIABLES = ("OMPI_", "PMIX_", "PMI_", "HYDRA_")
NOT_LOADED = 127  # the exit status of the dynamic linker

# Open MPI would refuse root, the only user in many containers, and more ranks than there are cores.
PERMISSIONS = [
    "OMPI_ALLOW_RUN_AS_ROOT",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
    "OMPI_MCA_rmaps_base_oversubscribe",
]


def location() -> str:
    return os.environ.get("CENTRA_PROGRAM") or installation.path_of("program")


def environment() -> Dict[str, str]:
    """This process may be a rank of a job, which a program that it starts is not."""
    foreign = LAUNCHER_VARIABLES if any(name in os.environ for name in RANK_VARIABLES) else ()
    own = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    return {**dict.fromkeys(PERMISSIONS, "1"), **own}


def launcher(ranks: int) -> List[str]:
    """The words that start so many ranks."""
    if not hasattr(ranks, "__index__") or ranks < 1:
        raise InputError(f"ranks must be a whole number from 1 on, not {ranks!r}")
    if os.environ.get("CENTRA_LAUNCHER"):
        return shlex.split(os.environ["CENTRA_LAUNCHER"].replace("{ranks}", str(ranks)))
    if ranks == 1:
        return []
    found = shutil.which(installation.described()["launcher"]) or shutil.which("mpirun")
    if not found:
        raise installation.lacking("there is no mpirun")
    return [found, "-n", str(ranks)]


def output_of(*words: object) -> bytes:
    result = subprocess.run(
        [location(), *map(str, words)], stdin=subprocess.DEVNULL, capture_output=True, env=environment()
    )
    if result.returncode == 0:
        return result.stdout
    message = result.stderr.decode(errors="replace").rpartition("centra: error: ")[2].strip()
    if result.returncode == NOT_LOADED:
        raise installation.lacking(message)
    raise (InputError if result.returncode == 2 else OSError)(message)


def main() -> None:
    """The `centra` command of a wheel. It becomes the program, which then draws with this Python."""
    program = installation.path_of("program")
    tracing = {**os.environ, "LD_TRACE_LOADED_OBJECTS": "1"}
    for line in subprocess.run([program], env=tracing, capture_output=True, text=True).stdout.splitlines():
        if line.endswith("not found"):
            sys.exit(f"centra: error: {installation.lacking(line.split()[0])}")
    os.environ.setdefault("CENTRA_PYTHON", sys.executable)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, [program, *sys.argv[1:]])
