"""Finds the program and the library that the package was built with."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Dict

FOLDER = Path(__file__).absolute().parent


@lru_cache(maxsize=None)
def described() -> Dict[str, str]:
    try:
        return json.loads((FOLDER / "build.json").read_text())
    except FileNotFoundError:
        raise ImportError(
            f"{FOLDER} is Centra's source; use 'pip install .', or build it and set PYTHONPATH=build/python"
        ) from None


def path_of(part: str) -> str:
    return str((FOLDER / described()[part]).resolve())


def lacking(reason: object) -> ImportError:
    """For a wheel that has come to a machine without the libraries that it links."""
    return ImportError(
        f"Centra lacks a system library: {reason}. On Debian or Ubuntu, install them with "
        f"'sudo apt install {described()['packages']}'; on a cluster, load the modules that it was built with"
    )
