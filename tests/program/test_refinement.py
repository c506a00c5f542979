"""Refined grids, against uniform ones, exact solutions and invariants."""

import signal
import subprocess
import time
from pathlib import Path

import h5py
import matplotlib.image
import numpy as np
import pytest

from exact import vortex_density
from harness import (
    Results,
    assert_restart_is_exact,
    centra,
    coarsen,
    command_line,
    l1,
    needs_p4est,
    orders,
    read_patches,
    refusal,
    run,
    square,
    typed,
)

pytestmark = needs_p4est

SMALL = ["refine.levels=2", "grid.patch=8"]
BOX = [
    "/dev/null",
    "grid.nx=21",
    "grid.ny=18",
    "boundary.all=wall",
    "time.end=0.1",
    "initial.u=0",
    "initial.v=0",
]
GAS = [*BOX, "model.name=euler", "initial.rho=1", "initial.p=(x - 0.3)^2 + (y - 0.6)^2 < 0.01 ? 10 : 0.1"]
WATER = [*BOX, "model.name=shallow-water", "initial.b=0.3*sin(5*y) + x"]
BODY = "solid.shape=(x - 0.6)^2 + (y - 0.55)^2 - 0.01"
# A disc that goes round, so that patches are split and joined all the time, whatever the solution.
ROAMING = "refine.where=(x - 0.5 - 0.3*cos(20*t))^2 + (y - 0.5 - 0.3*sin(20*t))^2 < 0.01 ? 2 : 0"
PROBLEMS = {
    "gas": [*GAS, "gauges.a=0.45, 0.5", "output.fields=vorticity", "integrals.sound=sqrt(p/rho)"],
    "periodic": [*GAS, "boundary.all=periodic", "initial.u=3", "scheme.name=kt"],
    "split": [*GAS, "scheme.stepper=split"],
    "axis": [*GAS, "grid.geometry=cylindrical", "model.tracers=dye", "initial.dye=y < 0.5"],
    "body": [*GAS, BODY, "model.name=navier-stokes", "model.viscosity=1e-3", "solid.wall=noslip"],
    "forced": [*GAS, "initial.p=1", "source.energy=hypot(x - 0.3, y - 0.6) < 0.1 && t > 0.07 ? 30 : 0"],
    "flood": [*WATER, "initial.h=x < 0.3", "model.manning=0.02"],
    "typed": typed(
        ["c"],
        *BOX[1:5],
        "model.odd_x=none",
        "model.odd_y=none",
        "flux.y.c=c*sin(pi*y)*(1 + x)",
        "diffusion.y.c=0.01*c_y",
        "diffusion.method=explicit",
        flux=["c^2*sin(pi*x)"],
        diffusion=["0.01*c_x"],
        source=["-20*c*x"],
        initial=["abs(x - 0.4) + abs(y - 0.4) < 0.15"],
    ),
}
each_problem = pytest.mark.parametrize("case", PROBLEMS.values(), ids=PROBLEMS)


def levels_of(result):
    return set(result.patches["boxes"][:, 0])


@each_problem
def test_refining_everywhere_gives_the_bits_of_the_uniform_grid(case):
    refined, uniform = run(*case, *SMALL, "refine.where=2", "output.level=2"), run(
        *case, "grid.nx=84", "grid.ny=72"
    )
    assert all(refined.bits()[name] == uniform.bits()[name] for name in ("history", "gauges"))
    assert all(values.tobytes() == uniform[name].tobytes() for name, values in refined.last.items())


@each_problem
def test_the_bits_are_the_same_on_any_ranks_and_across_a_restart(case):
    case = [*case, *SMALL, ROAMING, "refine.tolerance=0.3"]
    assert_restart_is_exact(case, ranks=(2, 7), first_ranks=3, interval=6)
    result = run(*case)
    assert result.bits() == Results("out0").bits() and len(levels_of(result)) > 1
    assert result.summary["imbalance"] < 1e-14 and not result.warnings


def test_a_restart_remembers_the_wave_that_has_left():
    """Its faint remains are measured by it, and are not refined for their own sake."""
    case = ["/dev/null", "model.name=shallow-water", "model.g=1", "grid.nx=64", "grid.ny=8", "grid.ymax=1/8"]
    case += ["grid.patch=8", "refine.levels=1", "initial.u=0", "initial.v=0", "boundary.all=open"]
    case += ["initial.h=1 + 0.01*exp(-400*(x - 0.5)^2)", "boundary.top=wall", "boundary.bottom=wall"]
    result = run(*case, "time.end=1", "checkpoint.steps=105", "checkpoint.keep=9")
    whole = result.bits()
    centra("resume", result.checkpoints[1])
    assert result.bits() == whole and result.summary["patches"] == 8


def test_ranks_may_have_no_patch():
    case = [*GAS, "refine.levels=1", "gauges.a=0.5, 0.5"]
    assert run(*case).summary["patches"] == 4
    assert_restart_is_exact(case, ranks=(7, 1), first_ranks=7, interval=3)


def test_a_killed_run_resumes_to_the_same_bits():
    case = ["implosion", *square(24), *SMALL, "time.end=0.3"]
    whole, words = run(*case), ["run", *case, "checkpoint.steps=5", "output.dir=killed"]
    for kill in range(4):
        process = subprocess.Popen(command_line(*words), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None and not list(
            Path("killed").glob(f"checkpoint_0000000000{2 + 2 * kill}?.h5")
        ):
            time.sleep(0.001)
        process.send_signal(signal.SIGKILL)
        process.wait()
        words = ["resume", "killed"]
    centra(*words, "checkpoint.steps=", ranks=3)
    assert Results("killed").bits() == whole.bits()


def test_totals_are_conserved_through_regridding_and_fallbacks():
    result = run(
        *GAS,
        *SMALL,
        ROAMING,
        "refine.tolerance=100",
        "boundary.all=periodic",
        "initial.p=1e-8",
        "initial.u=x < 0.5 ? -5 : 5",
        "initial.v=3*sin(2*pi*x)",
        "output.history=1",
    )
    assert result.summary["fallback_cells"] > 0 and len(levels_of(result)) > 1
    assert max(result.drift(total) for total in ("mass", "momentum_x", "momentum_y", "energy")) < 1e-14
    assert result.history["min_p"].min() > 0


@pytest.mark.parametrize("more", [[], ["scheme.name=kt"], ["grid.geometry=cylindrical", "initial.v=0"]])
def test_a_uniform_flow_stays_exact(more):
    result = run(
        *GAS,
        *SMALL,
        ROAMING,
        "boundary.all=outflow",
        "initial.p=0.7",
        "initial.u=0.3",
        "initial.v=-1.1",
        "time.end=0.3",
        *more,
    )
    assert levels_of(result) == {0, 1, 2}
    assert all(np.ptp(result.patches[name]) == 0 for name in ("rho", "u", "v", "p"))


@pytest.mark.parametrize("level", [2, 1.05])
@pytest.mark.parametrize("more", [[], ["scheme.name=kt"], ["grid.geometry=cylindrical"], [BODY]])
def test_a_lake_stays_at_rest_with_or_without_a_shore(level, more):
    result = run(*WATER, *square(40), f"initial.h=max(0, {level} - b)", *SMALL, ROAMING, *more)
    cells = result.patches
    assert levels_of(result) == {0, 1, 2} and result.drift("mass") < 1e-14
    assert abs((cells["h"] + cells["b"])[cells["h"] > 1e-10] - level).max() < 1e-13
    assert max(np.nanmax(abs(cells["h"] * cells[name])) for name in "uv") < 1e-13


@pytest.mark.parametrize(
    "case, positive",
    [
        (["sedov", *square(16), "time.end=0.02"], "p"),
        (["noh", *square(16), "time.end=0.6"], "p"),
        (["double-mach", "grid.nx=48", "grid.ny=12"], "p"),
        (["jet", "grid.nx=24", "grid.ny=12"], "p"),
        (["thacker", *square(20)], "h"),
    ],
)
def test_hard_cases_stay_positive(case, positive):
    result = run(*case, *SMALL, "output.history=1")
    assert (
        result.history[f"min_{positive}"].min() >= (0 if positive == "h" else 1e-300) and not result.warnings
    )


def test_tracers_and_scalars_keep_their_bounds():
    fixed = [*SMALL, ROAMING, "refine.tolerance=100", "output.history=1"]
    dye = run(*GAS, *fixed, "model.tracers=c", "initial.c=x + y < 1").history
    scalar = run(
        *BOX[:5],
        *fixed,
        "model.name=burgers",
        "boundary.all=periodic",
        "time.end=0.5",
        "initial.u=abs(x - 0.4) + abs(y - 0.4) < 0.3",
    ).history
    # In a long step, a coarse cell's limiter leaves no room for the fine fluxes that replace its own.
    for history, name, slack in [(dye, "c", 1e-12), (scalar, "u", 1e-7)]:
        assert history[f"min_{name}"].min() > -slack and history[f"max_{name}"].max() < 1 + slack


def test_the_vortex_keeps_second_order_as_it_crosses_levels():
    errors = []
    for cells in (32, 64, 128):
        result = run(
            "vortex",
            *square(cells),
            "refine.levels=1",
            f"grid.patch={cells // 4}",
            "refine.tolerance=1e9",
            "refine.where=x > 2 && y > 2",
            "time.end=1",
        )
        patches = result.patches
        assert levels_of(result) == {0, 1}
        errors.append(
            np.average(
                abs(patches["rho"] - vortex_density(patches["x"], patches["y"], 1)),
                weights=4 ** -patches["level"],
            )
        )
    assert orders(errors).min() > 1.9, errors


def test_heat_crosses_levels_at_second_order():
    errors = []
    for cells in (16, 32):
        cell = run(
            *typed(
                ["T"],
                *square(cells),
                "refine.levels=1",
                f"grid.patch={cells // 2}",
                "boundary.all=periodic",
                "refine.tolerance=1e9",
                "refine.where=abs(x - 0.25) + abs(y - 0.25) < 0.05",
                "time.end=0.01",
                "diffusion.y.T=T_y",
                diffusion=["T_x"],
                initial=["sin(2*pi*x + 1)*sin(2*pi*y + 2)"],
            )
        ).patches
        exact = (
            np.sin(2 * np.pi * cell["x"] + 1) * np.sin(2 * np.pi * cell["y"] + 2) * np.exp(-0.08 * np.pi**2)
        )
        errors.append(l1(cell["T"], exact))
        assert set(cell["level"]) == {0, 1}
    assert orders(errors) > 1.7, errors


@pytest.mark.parametrize("level", [0, 2])
def test_the_implosion_keeps_its_symmetry(level):
    result = run("implosion", *square(27), *SMALL, "time.end=0.3", f"output.level={level}", ranks=2)
    assert len(levels_of(result)) > 1
    assert np.array_equal(result["rho"], result["rho"].T) and np.array_equal(result["u"], result["v"].T)


@pytest.mark.parametrize(
    "case, cells, field",
    [
        (["riemann2d-03"], (40, 40), "rho"),
        (["riemann2d-12"], (40, 40), "rho"),
        (["double-mach"], (60, 15), "rho"),
        (
            [
                *BOX,
                "model.name=shallow-water",
                "initial.h=(x - 0.4)^2 + (y - 0.5)^2 < 0.02 ? 2 : 0.5",
                "time.end=0.05",
            ],
            (40, 40),
            "h",
        ),
    ],
)
def test_default_settings_come_close_to_the_uniform_fine_grid(case, cells, field):
    refined, fine, half = (
        run(*case, f"grid.nx={cells[0] * factor}", f"grid.ny={cells[1] * factor}", *more)
        for factor, more in [(1, ["refine.levels=3", "output.level=3"]), (8, []), (4, [])]
    )
    assert refined.summary["cells"] < 0.9 * fine.summary["cells"]
    assert l1(refined[field], fine[field]) < 0.5 * l1(half[field], coarsen(fine[field], 2))


def test_a_wind_along_the_strata_of_an_atmosphere_hides_no_weak_wave():
    case = ["/dev/null", "model.name=euler", "model.gravity_x=-0.3", "grid.xmax=4", "grid.ymax=0.5"]
    case += ["initial.rho=1.4*exp(-0.42*x)", "initial.p=rho/1.4 + 1e-4*exp(-((x - 0.6)/0.075)^2)"]
    case += ["initial.u=0", "initial.v=0.3", "time.end=1.5", "boundary.left=wall", "boundary.right=wall"]
    case += ["boundary.bottom=periodic", "boundary.top=periodic"]
    refined, root, fine = (
        run(*case, f"grid.nx={80 * factor}", f"grid.ny={10 * factor}", *more)["u"]
        for factor, more in [(1, ["refine.levels=2", "grid.patch=10"]), (1, []), (4, [])]
    )
    assert l1(refined, coarsen(fine, 4)) < 0.5 * l1(root, coarsen(fine, 4))


@pytest.mark.parametrize("scale", ["1e-12", "1e9"])
def test_the_patches_do_not_depend_on_units_or_on_the_size_of_a_wave(scale):
    def boxes(size):
        return run(
            *GAS,
            *SMALL,
            *square(40),
            "time.end=0",
            f"initial.rho={size}",
            f"initial.p={size}*(1 + {1e-5 if size != 1 else 1e-2}*exp(-400*(x - 0.3)^2))",
        ).patches["boxes"]

    assert np.array_equal(boxes(scale), boxes(1)) and set(boxes(1)[:, 0]) == {0, 1, 2}


def test_what_coarse_cells_would_miss_is_found():
    result = run(
        *GAS, "refine.levels=4", "time.end=0", "initial.p=(x - 0.31)^2 + (y - 0.62)^2 < 1e-5 ? 100 : 1"
    )
    assert result.history["max_p"][0] > 50 and result.summary["cells"] < 0.2 * 21 * 18 * 4**4


STILL = [*GAS, *square(30), "initial.p=1"]
SPOT = "abs(x - 0.5) < 1/120 && abs(y - 0.3) < 1/120"  # between the centres of the coarse cells
HEAT = [*BOX[1:5], *square(30), "model.odd_x=none", "model.odd_y=none", "diffusion.method=explicit"]
HIDDEN = {
    "inlet": [*STILL, "boundary.left=abs(y - 0.5) < 1/120 ? given : wall", "boundary.left.u=4"],
    "late jet": [*STILL, "boundary.top=given", "boundary.top.v=abs(x - 0.5) < 1/120 && t > 0.05 ? -4 : 0"],
    "flash": [*STILL, f"source.energy={SPOT} && abs(t - 0.05) < 5e-4 ? 3000 : 0"],
    "early flash": [*STILL, f"source.energy={SPOT} && abs(t - 1e-3) < 5e-4 ? 3000 : 0"],
    "smooth spot": [
        *STILL,
        "source.energy=1 + 10*exp(-((x - 0.5)^2 + (y - 0.3)^2)/0.004^2)",
        "time.end=0.05",
    ],
    "spring": [*WATER, *square(30), "initial.h=0", f"source.mass={SPOT} && t > 0.02"],
    "hot strip": typed(
        ["T"],
        *HEAT,
        "diffusion.y.T=0.01*T_y",
        "boundary.right.flux.T=abs(y - 0.5) < 1/120",
        diffusion=["0.01*T_x"],
        initial=["300"],
    ),
}


@pytest.mark.parametrize("case", HIDDEN.values(), ids=HIDDEN)
def test_sides_and_sources_that_coarse_cells_would_miss_act_in_full(case):
    refined, fine = run(*case, "refine.levels=3", "output.level=3"), run(*case, *square(240))
    field = next(name for name in ("p", "h", "T") if name in fine.last)
    effect = l1(fine[field], np.median(fine[field]))
    assert effect > 1e-7 and l1(refined[field], fine[field]) < 0.03 * effect
    assert refined.summary["cells"] < 0.5 * 240**2


def test_gentle_formulas_refine_nothing():
    gentle = ["source.energy=1e-9*(x > 0.8 ? (x - 0.8)^2 : 0)*cos(3*y)*sin(500*t)", "refine.tolerance=1e9"]
    assert max(levels_of(run(*STILL, *square(100), *gentle, "refine.levels=4", "time.end=0.01"))) <= 1


def test_a_region_smaller_than_a_cell_is_refined_on_request():
    cells = run(
        *GAS,
        "refine.levels=4",
        "initial.p=1",
        "time.end=0.03",
        "refine.where=(x - 0.31)^2 + (y - 0.62)^2 < 1e-5 ? 4 : 0",
    ).patches
    assert cells["level"][np.hypot(cells["x"] - 0.31, cells["y"] - 0.62).argmin()] == 4


def test_solids_are_on_the_finest_level():
    cells = run(*GAS, *square(40), *SMALL, BODY, "initial.p=1").patches
    cut = (cells["fluid_fraction"] > 0) & (cells["fluid_fraction"] < 1)
    assert set(cells["level"][cut]) == {2} and set(cells["level"]) == {0, 1, 2}


def test_root_datasets_are_means_of_the_patches_on_any_level():
    results = [run(*GAS, *SMALL, "refine.tolerance=0.3", f"output.level={level}") for level in range(3)]
    for level, result in enumerate(results):
        assert result["rho"].shape == (18 << level, 21 << level)
        assert abs(coarsen(result["rho"], 1 << level) - results[0]["rho"]).max() < 1e-14
    assert results[0]["rho"].mean() == pytest.approx(1, rel=1e-14)


def test_gauges_diff_plot_and_paraview_read_the_patches():
    ramp = run(
        *GAS,
        *SMALL,
        "time.end=0",
        "initial.p=1",
        "initial.rho=2 + x - y",
        "refine.where=x + y < 0.1 ? 2 : 0",
        "gauges.fine=0.06, 0.03",
        "gauges.coarse=0.9, 0.83",
    )
    assert [ramp.gauges[f"{name}.rho"][0] for name in ("fine", "coarse")] == pytest.approx(
        [2.03, 2.07], rel=1e-14
    )
    refined, fine = run(*GAS, *SMALL, "refine.tolerance=0.3"), run(*GAS, "grid.nx=84", "grid.ny=72")
    cells, means = refined.patches, [coarsen(fine["rho"], 4 >> level) for level in range(3)]
    gaps = [
        abs(rho - means[int(level)][int(y * 18 * 2**level), int(x * 21 * 2**level)])
        for rho, x, y, level in zip(*(cells[name] for name in ("rho", "x", "y", "level")))
    ]
    row = centra("diff", refined.folder, fine.folder, status=1).stdout.splitlines()[1].split()
    assert float(row[1]) == pytest.approx(np.average(gaps, weights=4 ** -cells["level"]), rel=1e-5)
    centra("diff", refined.folder, refined.folder)
    for name, options in {"with": [], "without": ["--no-patches"], "line": ["--line", "y=0.6"]}.items():
        centra("plot", refined.folder, *options, "-o", f"{name}.png")
    assert (matplotlib.image.imread("with.png") != matplotlib.image.imread("without.png")).mean() > 0.01
    listed = sum(len(read_patches(path)["boxes"]) for path in refined.snapshots)
    assert (refined.folder / "patches.xdmf").read_text().count("2DRectMesh") == listed


def test_a_checkpoint_with_damaged_patches_is_refused():
    result = run(*GAS, *SMALL)
    with h5py.File(result.checkpoints[-1], "r+") as file:
        file["patches/boxes"][3, 1] += 2
    assert "damaged" in refusal("resume", result.checkpoints[-1], "time.end=1")


@pytest.mark.parametrize(
    "words, message",
    [
        (["sod"], "refinement cannot serve 1D"),
        (["orszag-tang"], "refinement cannot serve 2D mhd"),
        (["shear-layer"], "refinement cannot serve Poisson"),
        (["eikonal"], "refinement cannot serve Hamilton-Jacobi"),
        (["vortex", "scheme.name=jt"], "jt cannot serve refinement"),
        (["vortex", "scheme.order=3"], "order 3 cannot serve refinement"),
        (["vortex", "output.level=2"], "refine.levels is 1"),
        (["vortex", "grid.patch=100"], "8 to 64 cells wide"),
        (["vortex", "refine.where=sqrt(x)"], "it has no value in cell"),
        (["viscous-shock-tube", "diffusion.method=implicit"], "implicit diffusion cannot serve refinement"),
    ],
)
def test_what_cannot_work_is_refused_by_name(words, message):
    assert message in refusal("run", *words, "refine.levels=1")
