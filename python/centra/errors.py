"""What Centra raises, and warns of."""

import sys
import warnings
from typing import Any


class InputError(ValueError):
    """A case, a file or an argument is at fault. Nothing was computed or written."""


class RunError(RuntimeError):
    """A run has failed, or was stopped before its end. `result` is what `run` had written by then."""

    result: Any = None  # a Result, which raises these errors and so cannot be imported here


class CentraWarning(UserWarning):
    """What the program would print as a warning. The result may be wrong, so read it."""


def error_for(status: int, message: str) -> Exception:
    return (InputError if status == 2 else RunError)(message)


def warn(message: str) -> None:
    """Blames the first line outside the package."""
    level = 2
    while sys._getframe(level - 1).f_globals.get("__package__") == __package__:
        level += 1
    warnings.warn(message, CentraWarning, stacklevel=level)
