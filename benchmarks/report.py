"""What a benchmark leaves behind: NAME.csv, which says where it was measured, and NAME.png.

    report = Report(options.output, "throughput", "Throughput on one core")
    report.add(cells=400, rate=rate)
    with report.plot() as (axes,):
        axes.plot(report.column("cells"), report.column("rate"))
"""

import argparse
import csv
import os
import shlex
import sys
import textwrap
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any, Dict, Iterator, List, Sequence

from matplotlib.figure import Figure

from runner import machine


def add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("out/benchmarks"), metavar="FOLDER",
                        help="for the CSV file and the plot (default: %(default)s)")


class Report:
    """Each row is printed and saved as it comes, so a benchmark that is cut short keeps what it has."""

    def __init__(self, folder: Path, name: str, title: str, notes: Sequence[str] = ()) -> None:
        self.title = title
        self.machine = f"{machine()}; {os.cpu_count()} logical CPUs"
        self.rows: List[Dict[str, Any]] = []
        self.table, self.picture = folder / f"{name}.csv", folder / f"{name}.png"
        folder.mkdir(parents=True, exist_ok=True)
        self.table.write_text("")
        self.picture.unlink(missing_ok=True)  # an older plot must not pass for this table's
        origin = [f"machine: {self.machine}", f"command: {shlex.join(sys.argv)}", f"date: {date.today()}"]
        for line in [title, *origin, *notes]:
            self.write(f"# {line}\n")

    def write(self, text: str) -> None:
        print(text, end="", flush=True)
        with self.table.open("a") as file:
            file.write(text)

    def add(self, **row: Any) -> None:
        """The first row names the columns."""
        writer = csv.DictWriter(self, list(self.rows[0] if self.rows else row), lineterminator="\n")
        if not self.rows:
            writer.writeheader()
        writer.writerow({name: f"{value:.4g}" if isinstance(value, float) else value
                         for name, value in row.items()})
        self.rows.append(row)

    def column(self, name: str, /, **where: Any) -> List[Any]:
        """A column's values, from the rows that match `where`."""
        return [row[name] for row in self.rows if all(row[key] == value for key, value in where.items())]

    @contextmanager
    def plot(self, panels: int = 1) -> Iterator[Sequence[Any]]:
        """Gives the axes of panels side by side, and saves the picture at the end of the block."""
        figure = Figure(figsize=(2 + 5 * panels, 5), constrained_layout=True)
        figure.suptitle(self.title)
        figure.supxlabel(textwrap.fill(self.machine, 40 + 80 * panels), fontsize=6, color="gray")
        yield list(figure.subplots(1, panels, squeeze=False)[0])
        figure.savefig(self.picture, dpi=120)
        print(f"# wrote {self.table} and {self.picture}")
