"""What launcher.py starts in place of each rank. The answer goes into a new folder under FOLDER.

    on_each_rank.py FOLDER cores                     the host, and the physical cores open to this rank
    on_each_rank.py FOLDER alone RANKS COMMAND...    the summary of a one-rank run
"""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Dict, Sequence

LAUNCHER_VARIABLES = ("OMPI_", "ORTE_", "PMI_", "PMIX_", "PRTE_", "HYDRA_", "SLURM")
LONGEST_WAIT_SECONDS = 120


def physical_core(cpu: int) -> str:
    siblings = Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
    return siblings.read_text().strip() if siblings.exists() else str(cpu)


def placement() -> Dict[str, Any]:
    return {"host": socket.gethostname(), "cores": [physical_core(cpu) for cpu in os.sched_getaffinity(0)]}


def wait_for_all(shared: Path, ranks: int) -> None:
    """Runs that did not overlap would not compete for memory and cache."""
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while len(os.listdir(shared)) < ranks:
        if time.monotonic() > deadline:
            raise SystemExit(f"{ranks} ranks did not start together")
        time.sleep(0.01)


def run_alone(command: Sequence[str], folder: Path) -> Dict[str, Any]:
    """Without the launcher's variables, MPI starts a world of one rank, which keeps this one's core."""
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(LAUNCHER_VARIABLES)}
    # Worlds that start at once would race to make one session folder.
    with tempfile.TemporaryDirectory() as session:
        environment.update(TMPDIR=session, OMPI_MCA_ess_singleton_isolated="1")
        subprocess.run([*command, f"output.dir={folder}"], env=environment, check=True)
    return json.loads((folder / "summary.json").read_text())


def main() -> None:
    shared, task, *words = sys.argv[1:]
    folder = Path(tempfile.mkdtemp(dir=shared))
    if task == "cores":
        answer = placement()
    else:
        wait_for_all(Path(shared), int(words[0]))
        answer = run_alone(words[1:], folder)
    (folder / "answer.json").write_text(json.dumps(answer))


if __name__ == "__main__":
    main()
