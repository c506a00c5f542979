"""Runs the program and reads what it wrote."""

import json
import os
import re
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
CASES = ROOT / "tests" / "cases"
BUILD = Path(os.environ.get("CENTRA_BUILD", ROOT / "build"))
PROGRAM = BUILD / "centra"
HAS_PETSC = (BUILD / "libcentra_petsc.so").exists()
HAS_OPEN_MPI = "Open MPI" in subprocess.getoutput("mpirun --version")
needs_p4est = pytest.mark.skipif(not (BUILD / "libcentra_p4est.so").exists(), reason="built without p4est")
needs_petsc = pytest.mark.skipif(not HAS_PETSC, reason="built without PETSc")

# Many ranks on few cores, with no network to probe and no grace period after a failure.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "UCX_TLS": "self,sysv",
}

SECOND_ORDER = {
    "jt": ["scheme.name=jt"],
    "kt": ["scheme.name=kt"],
    "knp": ["scheme.name=knp"],
    "knp-ssprk3": ["scheme.name=knp", "scheme.stepper=ssprk3"],
    "kt-hancock": ["scheme.name=kt", "scheme.stepper=hancock"],
    "knp-hancock": ["scheme.name=knp", "scheme.stepper=hancock"],
    "ldcu": ["scheme.name=ldcu"],
    "ldcu-hancock": ["scheme.name=ldcu", "scheme.stepper=hancock"],
}
SPLIT = {"ldcu-split": ["scheme.name=ldcu", "scheme.stepper=split"]}
HIGH_ORDER = {
    "jt-3": ["scheme.name=jt", "scheme.order=3"],
    "knp-3": ["scheme.name=knp", "scheme.order=3"],
    "ldcu-5": ["scheme.name=ldcu", "scheme.order=5"],
}
FIRST_ORDER = {"lxf": ["scheme.name=lxf"], "knp-1": ["scheme.name=knp", "scheme.order=1"]}
SCHEMES = {**FIRST_ORDER, **SECOND_ORDER, **SPLIT, **HIGH_ORDER}
SYMMETRIC = [name for name in SCHEMES if name not in ("ldcu-split", "jt-3")]  # under an exchange of x and y

# Between them, the two sets put every kind on both axes and in a corner with the others.
SIDES = {
    "periodic": ["boundary.all=periodic"],
    "mixed": ["boundary.left=given", "boundary.left.u=1 + y*sin(9*t)", "boundary.left.rho=0.6",
              "boundary.bottom=x < 0.3 + t ? given : wall", "boundary.bottom.p=0.5",
              "boundary.right=wall", "boundary.top=outflow"],
    "channel": ["boundary.left=periodic", "boundary.right=periodic", "boundary.top=wall"],
    "outflow": [],
}


def command_line(*words, ranks=1):
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, str(PROGRAM), *map(str, words)]


def centra(*words, ranks=1, **options):
    return launch(command_line(*words, ranks=ranks), **options)


def launch(words, status=0, timeout=60, **options):
    """Runs a command to its end and checks its exit status."""
    process = subprocess.Popen(
        list(map(str, words)),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )
    try:
        stdout, stderr = process.communicate(timeout=timeout)
    except subprocess.TimeoutExpired:
        process.terminate()  # mpirun then ends its ranks
        raise
    if not HAS_PETSC and "this needs PETSc" in stderr:
        pytest.skip("built without PETSc")
    if "this needs p4est" in stderr and not (BUILD / "libcentra_p4est.so").exists():
        pytest.skip("built without p4est")
    assert status is None or process.returncode == status, stderr
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def message_of(result):
    """The one error message of a command that failed."""
    messages = [line for line in result.stderr.splitlines() if line.startswith("centra: error:")]
    assert len(messages) == 1, result.stderr
    return messages[0]


def refusal(*words, ranks=1, **options):
    """The message of a command that must be refused, and must write nothing."""
    before = sorted(Path().rglob("*"))
    message = message_of(centra(*words, ranks=ranks, status=2, **options))
    assert sorted(Path().rglob("*")) == before
    return message


def write_case(text, name="case.ini"):
    Path(name).write_text(text)
    return name


def read_snapshot(path):
    with h5py.File(path, "r") as file:
        return {name: file[name][:] for name in file if name != "patches"}


def read_patches(path):
    """The group of a refined run, with the level and the centre of each cell; empty for another run."""
    with h5py.File(path, "r") as file:
        cells = {name: values[:] for name, values in file.get("patches", {}).items()}
        places = []
        for level, i, j, nx, ny in cells.get("boxes", []):
            scale = 2 ** (file.attrs["output_level"] - level)
            x, y = (file.attrs[f"{name}min"] + (first + np.arange(count) + 0.5) * scale / len(file[name])
                    * (file.attrs[f"{name}max"] - file.attrs[f"{name}min"])
                    for name, first, count in [("x", i, nx), ("y", j, ny)])
            places.append(np.reshape(np.meshgrid(x, y, level), (3, -1)))
    return {**cells, **dict(zip(["x", "y", "level"], np.hstack(places) if places else []))}


class Results:
    def __init__(self, folder, warnings=""):
        self.folder, self.warnings = Path(folder), warnings

    def __getitem__(self, field):
        return self.last[field]

    @property
    def snapshots(self):
        return sorted(self.folder.glob("snapshot_*.h5"))

    @property
    def checkpoints(self):
        return sorted(self.folder.glob("checkpoint_*.h5"))

    @property
    def first(self):
        return read_snapshot(self.snapshots[0])

    @property
    def last(self):
        return read_snapshot(self.snapshots[-1])

    @property
    def patches(self):
        return read_patches(self.snapshots[-1])

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def history(self):
        return np.genfromtxt(self.folder / "history.csv", delimiter=",", names=True, ndmin=1)

    @property
    def gauges(self):
        return np.genfromtxt(self.folder / "gauges.csv", delimiter=",", names=True, ndmin=1, deletechars="")

    def bits(self):
        """All that must not depend on the number of ranks or on a restart."""
        found = {
            "history": (self.folder / "history.csv").read_text(),
            "series": (self.folder / "snapshots.xdmf").read_text(),
            "imbalance": self.summary["imbalance"],
            "gauges": [path.read_text() for path in self.folder.glob("gauges.csv")],
        }
        for path in self.snapshots:
            with h5py.File(path, "r") as file:
                found[path.name] = (
                    file.attrs["time"],
                    file.attrs["step"],
                    {name: values.tobytes() for name, values in read_snapshot(path).items()},
                    {name: values.tobytes() for name, values in read_patches(path).items()},
                )
        return found

    def drift(self, total):
        """The largest change of a total over the run, relative to its size or to 1."""
        values = self.history["total_" + total]
        return np.abs(values - values[0]).max() / max(abs(values[0]), 1)


def run(case, *overrides, leaks=False, **options):
    """Runs a case into a new folder. Every run must close its budget, unless it is meant to leak."""
    folder = f"out{len(list(Path().glob('out*')))}"
    results = Results(folder, centra("run", case, *overrides, f"output.dir={folder}", **options).stderr)
    assert leaks or (results.summary["imbalance"] or 0) < 1e-11
    return results


def typed(names, *overrides, **sections):
    """The arguments for a custom model; each section lists a formula for each variable, along x."""
    keys = {"flux": "flux.x", "diffusion": "diffusion.x"}
    formulas = [
        f"{keys.get(section, section)}.{name}={formula}"
        for section, column in sections.items()
        for name, formula in zip(names, column)
    ]
    return ["/dev/null", "model.name=custom", f"model.variables={' '.join(names)}", *formulas, *overrides]


def converge(case, *words, field, levels=3, norm="L1", **options):
    """The errors of one field, from `centra converge`."""
    table = centra("converge", case, *words, "--levels", levels, **options).stdout.splitlines()
    return [float(row.split()[table[1].split().index(norm)]) for row in table if row.startswith(field + " ")]


def shrunk(case, cells):
    """A bundled case on a grid of the same shape, with about `cells` along an axis in 2D."""
    text = (ROOT / "cases" / f"{case}.ini").read_text()
    sizes = {key: int(count) for key, count in re.findall(r"^(n[xy]) = (\d+)", text, re.M)}
    factor = max(
        1, np.sqrt(sizes["nx"] * sizes["ny"]) / cells if "ny" in sizes else sizes["nx"] / (4 * cells)
    )
    return [case, *[f"grid.{key}={2 * round(count / factor / 2)}" for key, count in sizes.items()]]


def assert_same_bits(case, rank_counts):
    alone = run(*case).bits()
    for ranks in rank_counts:
        assert run(*case, ranks=ranks).bits() == alone, f"{ranks} ranks"


def square(cells):
    return [f"grid.nx={cells}", f"grid.ny={cells}"]


def l1(a, b):
    return np.abs(a - b).mean()


def orders(errors):
    """Observed orders of errors on grids that double."""
    return np.log2(np.array(errors[:-1]) / np.array(errors[1:]))


def coarsen(values, factor):
    shape = [size for cells in values.shape for size in (cells // factor, factor)]
    return values.reshape(shape).mean(axis=tuple(range(1, len(shape), 2)))


def cell_means(function, *centres, points=4):
    """Gauss averages of function(x) or function(x, y) over the cells with these centres."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    fine = [(axis[:, None] + nodes * (axis[1] - axis[0]) / 2).ravel() for axis in centres]
    factors = np.meshgrid(*[np.tile(weights * points / 2, len(axis)) for axis in centres])
    return coarsen(function(*np.meshgrid(*fine)) * np.prod(factors, axis=0), points)


def assert_restart_is_exact(case, ranks=(2, 3), interval=7, first_ranks=1):
    """Resumes after an odd and after an even number of steps, on other numbers of ranks."""
    whole = run(*case, ranks=first_ranks)
    broken = run(*case, f"checkpoint.steps={interval}", "checkpoint.keep=1000", ranks=first_ranks)
    assert broken.bits() == whole.bits()
    for count, checkpoint in zip(ranks, [broken.checkpoints[2], broken.checkpoints[1]]):
        centra("resume", checkpoint, "checkpoint.steps=", ranks=count)
        assert broken.bits() == whole.bits(), checkpoint


def configuration_3_density():
    """The reference solution of the 2D Riemann problem, stored as integers."""
    return np.load(DATA / "riemann2d-03-density.npz")["density_times_32768"] / 32768
