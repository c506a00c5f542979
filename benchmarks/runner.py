"""What the benchmarks share: running a case, and saying where a figure was measured."""

import json
import os
import platform
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Dict, Sequence

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("CENTRA", ROOT / "build" / "centra"))

SCHEMES = {
    "jt": ["scheme.name=jt"],
    "knp": ["scheme.name=knp", "scheme.stepper=ssprk2"],
    "hancock": ["scheme.name=knp", "scheme.stepper=hancock"],
}


def summary_of(arguments: Sequence[str], launcher: Sequence[str] = ()) -> Dict[str, Any]:
    """Runs a case in a temporary folder under the working one, and returns its summary."""
    with tempfile.TemporaryDirectory(prefix="centra-benchmark-", dir=".") as folder:
        command = [*launcher, str(PROGRAM), "run", *arguments, f"output.dir={folder}"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stdin=subprocess.DEVNULL)
        return json.loads(Path(folder, "summary.json").read_text())


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    version = subprocess.check_output([str(PROGRAM), "--version"], text=True).splitlines()
    return "; ".join([model[1] if model else platform.machine(), *version])
