"""What the benchmarks share: running a case, and saying where a figure was measured."""

import json
import os
import platform
import re
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Dict, Iterator, List, Sequence, Tuple

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("CENTRA", ROOT / "build" / "centra"))

SCHEMES: Dict[str, List[str]] = {
    "default": [],
    "lxf": ["scheme.name=lxf"],
    "jt": ["scheme.name=jt"],
    "jt-3": ["scheme.name=jt", "scheme.order=3"],
    "kt": ["scheme.name=kt"],
    "knp": ["scheme.name=knp"],
    "knp-hancock": ["scheme.name=knp", "scheme.stepper=hancock"],
    "knp-ctu": ["scheme.name=knp", "scheme.stepper=ctu"],
    "knp-3": ["scheme.name=knp", "scheme.order=3"],
    "ldcu": ["scheme.name=ldcu"],
    "ldcu-hancock": ["scheme.name=ldcu", "scheme.stepper=hancock"],
    "ldcu-split": ["scheme.name=ldcu", "scheme.stepper=split"],
    "ldcu-3": ["scheme.name=ldcu", "scheme.order=3"],
    "ldcu-5": ["scheme.name=ldcu", "scheme.order=5"],
    "fourier-sv": ["scheme.name=fourier-sv"],
}


def square(cells: int) -> List[str]:
    return [f"grid.nx={cells}", f"grid.ny={cells}"]


@contextmanager
def results_of(
    arguments: Sequence[str], launcher: Sequence[str] = (), program: Path = PROGRAM
) -> Iterator[Path]:
    """Runs a case in a temporary folder under the working one."""
    with tempfile.TemporaryDirectory(prefix="centra-benchmark-", dir=".") as folder:
        command = [*launcher, str(program), "run", *arguments, f"output.dir={folder}"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stdin=subprocess.DEVNULL)
        yield Path(folder)


def summary_of(
    arguments: Sequence[str], launcher: Sequence[str] = (), program: Path = PROGRAM
) -> Dict[str, Any]:
    with results_of(arguments, launcher, program) as folder:
        return json.loads((folder / "summary.json").read_text())


def baseline_output(program: str, scheme: str, cells: int) -> Tuple[float, float]:
    """Seconds, and cell updates per second, of a program that prints 'S s, R million cell updates'."""
    output = subprocess.check_output([program, scheme, str(cells)], text=True)
    found = re.search(r"([\d.]+) s, ([\d.]+) million cell updates", output)
    if not found:
        raise SystemExit(f"{program} printed no time and rate: {output}")
    return float(found[1]), 1e6 * float(found[2])


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    version = subprocess.check_output([str(PROGRAM), "--version"], text=True).splitlines()
    return "; ".join([model[1] if model else platform.machine(), *version])
