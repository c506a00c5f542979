"""Centra solves time-dependent problems with shocks and kinks.

`run` solves a case into files, on any number of ranks, and `open` reads such files. A `Simulation` lives in
this process, and gives and takes NumPy arrays. `edges` and `recover` treat samples and spectral data.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, List

from .errors import CentraWarning, InputError, RunError

if TYPE_CHECKING:
    from .result import Result, open
    from .running import resume, run
    from .simulation import Simulation
    from .spectral import edges, recover

__all__ = [
    "CentraWarning",
    "InputError",
    "Result",
    "RunError",
    "Simulation",
    "edges",
    "open",
    "recover",
    "resume",
    "run",
]

# Imported on first use, as every rank of the `centra` command passes through here.
_MODULES = {
    "Result": "result",
    "open": "result",
    "resume": "running",
    "run": "running",
    "Simulation": "simulation",
    "edges": "spectral",
    "recover": "spectral",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module(".installation", __name__).described()["version"]
    if name not in _MODULES:
        raise AttributeError(f"module 'centra' has no attribute '{name}'")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> List[str]:
    return __all__
