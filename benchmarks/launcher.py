"""Starting ranks with any launcher, and finding out whether each would have a core of its own."""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, Dict, List, Sequence

from runner import PROGRAM

ON_EACH_RANK = [sys.executable, str(Path(__file__).resolve().with_name("on_each_rank.py"))]


class Launcher:
    def __init__(self, template: str) -> None:
        if "{ranks}" not in template:
            raise argparse.ArgumentTypeError("it must hold {ranks}, as in 'mpirun -n {ranks}'")
        self.template = template

    def words(self, ranks: int) -> List[str]:
        return shlex.split(self.template.replace("{ranks}", str(ranks)))

    def gather(self, ranks: int, task: Sequence[str]) -> List[Dict[str, Any]]:
        """What each rank answers to a task of on_each_rank.py."""
        with tempfile.TemporaryDirectory(prefix="centra-benchmark-", dir=".") as folder:
            command = [*self.words(ranks), *ON_EACH_RANK, str(Path(folder).resolve()), *task]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stdin=subprocess.DEVNULL)
            answers = [json.loads(path.read_text()) for path in Path(folder).glob("*/answer.json")]
        if len(answers) != ranks:
            raise SystemExit(f"'{self.template}' was to start {ranks} ranks, but {len(answers)} answered; "
                             "check the launcher, and that all nodes share the working folder")
        return answers

    def independent_runs(self, ranks: int, arguments: Sequence[str]) -> List[Dict[str, Any]]:
        """Summaries of one-rank runs made at the same time, on the cores that a parallel run gets."""
        return self.gather(ranks, ["alone", str(ranks), str(PROGRAM), "run", *arguments])

    def require_cores(self, ranks: int) -> None:
        """Timings of ranks that share a core, even as its hardware threads, are not scaling."""
        try:
            answers = self.gather(ranks, ["cores"])
        except (subprocess.CalledProcessError, FileNotFoundError) as error:
            raise SystemExit(f"refused: '{self.template}' cannot start {ranks} ranks") from error
        hosts = defaultdict(list)
        for answer in answers:
            hosts[answer["host"]].append(answer)
        for host, placed in hosts.items():
            cores = len({core for answer in placed for core in answer["cores"]})
            if len(placed) > cores:
                raise SystemExit(f"refused: {ranks} ranks oversubscribe {host}, where {len(placed)} would "
                                 f"share {cores} physical cores; such timings are not scaling")


def add_launcher_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--launcher", type=Launcher, default="mpirun -n {ranks}",
                        help="such as 'srun --mpi=pmix -n {ranks}' (default: '%(default)s')")


def positive(word: str) -> int:
    if int(word) < 1:
        raise argparse.ArgumentTypeError(f"{word} is less than 1")
    return int(word)
