"""Calls the `centra` program."""

import os
import subprocess
from typing import Dict

from .errors import InputError

LAUNCHER_VARIABLES = ("OMPI_", "PMIX_", "PMI_", "HYDRA_")
SETTINGS_OF_MPI = ("OMPI_ALLOW_",)


def location() -> str:
    return os.environ.get("CENTRA_PROGRAM", "centra")


def environment() -> Dict[str, str]:
    """This process may be a rank of a job, which a program that it starts is not."""
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(LAUNCHER_VARIABLES) or name.startswith(SETTINGS_OF_MPI)
    }


def output_of(*words: object) -> bytes:
    result = subprocess.run(
        [location(), *map(str, words)], stdin=subprocess.DEVNULL, capture_output=True, env=environment()
    )
    if result.returncode == 0:
        return result.stdout
    message = result.stderr.decode(errors="replace").rpartition("centra: error: ")[2].strip()
    raise (InputError if result.returncode == 2 else OSError)(message)
