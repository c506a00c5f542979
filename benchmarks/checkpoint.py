#!/usr/bin/env python3
"""The time of a checkpoint, beside that of a plain flushed write of as many bytes.

Two runs take the same steps, and one of them writes a checkpoint after each. The difference in their
output time, over the difference in their checkpoints, is the time of one. The files go under the
working folder, which at the default size needs 4 GB.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Dict, NamedTuple, Sequence

from launcher import add_launcher_option, positive
from report import Report, add_output_option
from runner import PROGRAM

PIECE_BYTES = 1 << 24


class Output(NamedTuple):
    seconds: float
    checkpoints: int
    checkpoint_bytes: int


def output_of(options: argparse.Namespace, overrides: Sequence[str]) -> Output:
    dt = 0.1 / options.cells
    os.sync()  # what an earlier run left unwritten would be charged to this one
    with tempfile.TemporaryDirectory(prefix="centra-benchmark-", dir=".") as folder:
        subprocess.run([*options.launcher.words(options.ranks), str(PROGRAM), "run", "riemann2d-03",
                        f"grid.nx={options.cells}", f"grid.ny={options.cells}", f"time.dt={dt}",
                        f"time.end={options.steps * dt}", f"output.dir={folder}", *overrides],
                       check=True, stdout=subprocess.DEVNULL, stdin=subprocess.DEVNULL)
        summary = json.loads(Path(folder, "summary.json").read_text())
        sizes = [path.stat().st_size for path in Path(folder).glob("checkpoint_*.h5")]
    return Output(summary["phase_seconds"]["output"], len(sizes), max(sizes))


def write_flushed(path: Path, piece: memoryview, size: int) -> None:
    with path.open("wb") as file:
        for start in range(0, size, len(piece)):
            file.write(piece[:size - start])
        file.flush()
        os.fsync(file.fileno())


def plain_write_seconds(size: int, files: int) -> float:
    piece = memoryview(os.urandom(PIECE_BYTES))
    os.sync()
    with tempfile.TemporaryDirectory(prefix="centra-benchmark-", dir=".") as folder:
        start = time.perf_counter()
        for number in range(files):
            write_flushed(Path(folder, str(number)), piece, size)
        return (time.perf_counter() - start) / files


def measure(options: argparse.Namespace) -> Dict[str, float]:
    few = output_of(options, [])
    many = output_of(options, ["checkpoint.steps=1", "checkpoint.keep=1000000"])  # so they can be counted
    extra, megabytes = many.checkpoints - few.checkpoints, many.checkpoint_bytes / 1e6
    seconds = (many.seconds - few.seconds) / extra
    if seconds <= 0:
        raise SystemExit("the checkpoints' time is lost in the noise; raise --steps or --cells")
    plain = plain_write_seconds(many.checkpoint_bytes, extra)
    return {"megabytes": megabytes, "checkpoint_seconds": seconds, "plain_seconds": plain,
            "checkpoint_megabytes_per_second": megabytes / seconds,
            "plain_megabytes_per_second": megabytes / plain, "time_ratio": seconds / plain}


def draw(report: Report) -> None:
    trials = report.column("trial")
    verdict = f"median time of a checkpoint: {median(report.column('time_ratio')):.3g} plain writes"
    report.write(f"# {verdict}\n")
    with report.plot() as (axes,):
        for kind, label, shift in [("checkpoint", "checkpoint", -0.2), ("plain", "plain flushed write", 0.2)]:
            axes.bar([trial + shift for trial in trials], report.column(f"{kind}_megabytes_per_second"),
                     width=0.4, label=label)
        axes.set(xlabel="trial", ylabel="MB/s", xticks=trials, title=verdict, ymargin=0.2)
        axes.legend(loc="upper center", ncol=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=positive, default=4000, help="along a side (default: %(default)s)")
    parser.add_argument("--steps", type=positive, default=4, help="of each run (default: %(default)s)")
    parser.add_argument("--ranks", type=positive, default=1, help="default: %(default)s")
    parser.add_argument("--repeats", type=positive, default=3, help="default: %(default)s")
    add_launcher_option(parser)
    add_output_option(parser)
    options = parser.parse_args()
    options.launcher.require_cores(options.ranks)
    report = Report(options.output, "checkpoint",
                    f"Checkpoint of {options.cells} x {options.cells} cells, {options.ranks}-rank run",
                    [f"written under {Path.cwd()}; the plain write is by one process"])
    for trial in range(1, options.repeats + 1):
        report.add(trial=trial, **measure(options))
    draw(report)


if __name__ == "__main__":
    main()
