"""Runs the program on a case, and follows it."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import IO, List, NamedTuple, Optional

from . import installation, program
from .cases import Case, Description, Overrides, PathLike
from .errors import RunError, error_for, warn
from .result import Result, TemporaryFolder

BAR_WIDTH = 30
PATIENCE_SECONDS = 60  # for a run to write its checkpoint after Ctrl-C


class Outcome(NamedTuple):
    status: int
    errors: str  # all of standard error


def has_watcher() -> bool:
    return "ipykernel" in sys.modules or sys.stderr.isatty()


def draw_progress(line: str) -> None:
    """Each bar takes the place of the one before, in a notebook too."""
    running = re.match(r" *(\d+)%", line)
    if running or line.startswith("finished"):
        done = BAR_WIDTH * int(running[1]) // 100 if running else BAR_WIDTH
        text = line.rstrip() if running else "100%  " + line.split(",")[0].split(" at ", 1)[1]
        bar = "#" * done + "-" * (BAR_WIDTH - done)
        print(f"\r[{bar}] {text:<66}", end="" if running else "\n", flush=True)


def stop(process: subprocess.Popen) -> None:
    """A second Ctrl-C does not wait for the checkpoint."""
    try:
        process.send_signal(signal.SIGUSR1)
        with suppress(subprocess.TimeoutExpired):
            process.wait(PATIENCE_SECONDS)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGTERM)
            with suppress(subprocess.TimeoutExpired):
                process.wait(3)  # a launcher needs a moment to end its ranks
            process.kill()


def follow(command: List[str], given: IO[bytes], progress: bool) -> Outcome:
    """The run is kept from the terminal: a launcher that saw Ctrl-C would not wait for a checkpoint."""
    environment = {**program.environment(), "CENTRA_FREQUENT_PROGRESS": "1"}
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            command,
            stdin=given,
            stdout=subprocess.PIPE,
            stderr=errors,
            env=environment,
            start_new_session=True,
        ) as process,
    ):
        try:
            for line in process.stdout or ():
                if progress:
                    draw_progress(line.decode(errors="replace"))
            process.wait()
        except BaseException:
            stop(process)
            raise
        errors.seek(0)
        return Outcome(process.returncode, os.fsdecode(errors.read()))


def execute(words: List[str], text: str, ranks: int, progress: Optional[bool]) -> Outcome:
    with tempfile.TemporaryFile() as given:
        given.write(os.fsencode(text))
        given.seek(0)
        command = [*program.launcher(ranks), program.location(), *words]
        return follow(command, given, has_watcher() if progress is None else progress)


def conclude(outcome: Outcome, description: Description, result: Result) -> Result:
    errors = description.reword(outcome.errors)
    for message in re.findall(r"^centra: warning: (.*)", errors, re.M):
        warn(message)
    if outcome.status == 0:
        return result
    if outcome.status == program.NOT_LOADED:
        raise installation.lacking(errors.strip())
    said = re.search(r"^centra: (?!warning: )(?:error: )?(.*)", errors, re.M)
    if not said:
        error: Exception = RunError(f"the run has died with status {outcome.status}: {errors.strip()}")
    else:
        error = error_for(outcome.status, said[1])
    if isinstance(error, RunError):
        error.result = result
    raise error


def run(
    case: Case,
    overrides: Overrides = None,
    *,
    ranks: int = 1,
    dir: Optional[PathLike] = None,
    progress: Optional[bool] = None,
) -> Result:
    """Solves a case with the `centra` program, and returns what that has written.

    case: the name of a bundled case, a path, the text of a case file, or a dict of its sections.
    overrides: such as {"grid.nx": 200} or {"grid": {"nx": 200}}. None removes a key. An array of the grid's
        shape, (ny, nx), may stand for a field of [initial].
    ranks: how many MPI ranks share the grid. The result is the same.
    dir: the folder for the results. Without it they are temporary, and last as long as they are in use.
    progress: whether to draw a bar; by default, in a terminal or a notebook.

    Raises InputError for a bad case, and RunError for a run that fails. Ctrl-C stops it with a checkpoint.
    """
    description = Description(case, overrides, dir)
    temporary = TemporaryFolder() if description.folder is None else None
    description.folder = temporary.path if temporary else description.folder
    assert description.folder is not None
    with tempfile.TemporaryDirectory(prefix="centra-") as scratch:
        source, text = ("-", description.source) if description.is_text else (description.source, "")
        words = ["run", source, *description.assignments(Path(scratch)), "output.progress=yes"]
        outcome = execute(words, text, ranks, progress)
    return conclude(outcome, description, Result(Path(description.folder), temporary))


def resume(
    source: PathLike, overrides: Overrides = None, *, ranks: int = 1, progress: Optional[bool] = None
) -> Result:
    """Goes on from a checkpoint, or from the newest in a folder, as `run` does from a case."""
    description = Description(source, overrides, None)
    outcome = execute(
        ["resume", description.source, *description.changes(), "output.progress=yes"], "", ranks, progress
    )
    folder = Path(source) if Path(source).is_dir() else Path(source).parent
    if description.folder is not None:
        return conclude(outcome, description, Result(Path(description.folder)))
    return conclude(outcome, description, source if isinstance(source, Result) else Result(folder))
