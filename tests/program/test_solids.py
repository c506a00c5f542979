"""Bodies in the flow: invariants, exact solutions, and what users may type."""

from pathlib import Path

import matplotlib.image
import numpy as np
import pytest

from exact import bisect, cone_flow, nozzle_mach, riemann
from harness import (
    CASES,
    assert_restart_is_exact,
    centra,
    orders,
    refusal,
    run,
    shrunk,
    square,
    typed,
)

BOX = [
    "/dev/null",
    "grid.nx=30",
    "grid.ny=26",
    "boundary.all=wall",
    "time.end=0.5",
    "initial.u=0",
    "initial.v=0",
]
GAS = [*BOX, "model.name=euler", "initial.rho=1.3", "initial.p=0.7"]
WATER = [*BOX, "model.name=shallow-water"]
BLAST = "initial.p=(x - 0.2)^2 + (y - 0.75)^2 < 0.02 ? 100 : 0.1"
SHAPES = {
    "flower": "sqrt((x - 0.55)^2 + (y - 0.45)^2) - 0.22 - 0.07*cos(5*atan2(y - 0.45, x - 0.55))",
    "on the sides": "min(y - 0.5*x + 0.1, (x - 1)^2 + (y - 0.9)^2 - 0.09)",
    "slivers": "abs(x - 0.6)/dx + abs(y - 0.5)/dy - 6 + sqrt(2e-10)",
    "film": "max(abs(x - 0.6) - 4*dx, y - 0.5 + 1e-10*dy)",
    "pockets": "sin(21.3*x + 0.3)*sin(5.44*y + 4.64) + 0.013 + 0.3*sin(11.9*(x + y))",
    "crack": "max(abs(x - 0.65) - 0.2, 0.007 - abs(y - 0.3*x - 0.3))",
}
STEPPERS = [[], ["scheme.name=kt"], ["scheme.stepper=hancock"], ["scheme.order=1"]]
AXIS = "grid.geometry=cylindrical"
each_shape = pytest.mark.parametrize(
    "shape", [f"solid.shape={shape}" for shape in SHAPES.values()], ids=SHAPES
)


def mesh(fields):
    return np.meshgrid(fields["x"], fields["y"])


def is_cut(fields):
    return (fields["fluid_fraction"] > 0) & (fields["fluid_fraction"] < 1)


@each_shape
def test_a_gas_an_atmosphere_and_a_lake_stay_at_rest(shape):
    atmosphere = [*GAS, "model.gravity_y=-2", "initial.rho=exp(-2*y)", "initial.p=rho"]
    lake = [*WATER, "initial.b=0.3*sin(5*y) + x", "initial.h=max(0, 0.8 - b)"]
    for case in (GAS, atmosphere, lake):
        for more in ([], [AXIS], ["scheme.name=knp"]):
            fields = run(*case, shape, *more).last
            assert max(np.nanmax(abs(fields[name])) for name in "uv") < 1e-12


@each_shape
def test_a_closed_domain_conserves_at_the_full_step(shape):
    for more in (*STEPPERS, [AXIS]):
        result, empty = run(*GAS, BLAST, shape, *more), run(*GAS, BLAST, *more)
        assert max(result.drift("mass"), result.drift("energy")) < 1e-13
        assert result.summary["steps"] < 1.3 * empty.summary["steps"]
        assert (np.isnan(result["rho"]) == (result["fluid_fraction"] == 0)).all()
    flood = run(*WATER, shape, "initial.h=x < 0.25", "initial.b=0.2*x*y")
    assert flood.drift("mass") < 1e-14 and np.nanmin(flood["h"]) >= 0


@pytest.mark.parametrize("name", ["slivers", "film"])
def test_those_cut_fractions_go_down_to_a_ten_billionth(name):
    fractions = run(*GAS, f"solid.shape={SHAPES[name]}", "time.end=0")["fluid_fraction"]
    assert fractions[fractions > 0].min() == pytest.approx(1e-10, rel=0.05)


@each_shape
def test_noise_dies_out(shape):
    """The speed falls to a tenth. The pressure may keep more, as a sealed pocket keeps its mean."""

    def pressure_noise(fields):
        return np.sqrt(np.nansum(fields["fluid_fraction"] * (fields["p"] - 0.7) ** 2))

    for more in ([], ["scheme.name=knp"], [AXIS]):
        result = run(*GAS, shape, *more, "initial.p=0.7 + 1e-6*sin(1000*x^2 + 1000*y^2)", "time.end=20")
        last, impedance = result.last, np.sqrt(1.4 * 0.7 * 1.3)
        assert np.nanmax(np.hypot(last["u"], last["v"])) < 0.1 * 1e-6 / impedance
        assert pressure_noise(last) < 0.15 * pressure_noise(result.first)


def test_a_wedge_has_the_pressure_and_the_shock_of_theory():
    result = run("wedge", "time.end=0.8")
    x, y = mesh(result.last)
    wall = result["p"][is_cut(result.last) & (x > 0.1)]
    columns = np.flatnonzero((result["x"] > 0.2) & (result["x"] < 0.8))
    heights = [np.interp(-1.911, -np.nan_to_num(result["p"][:, i], nan=2.822), result["y"]) for i in columns]
    assert abs(wall / 2.822 - 1).max() < 0.01
    assert np.degrees(np.arctan(np.polyfit(result["x"][columns], heights, 1)[0])) == pytest.approx(
        32.24, rel=0.003
    )
    force = [result.history[f"force_{axis}"][-1] for axis in "xy"]
    assert force == pytest.approx([2.822 * 0.9 * np.tan(np.pi / 12), -2.822 * 0.9], rel=0.005)


def test_a_cylinder_has_the_stagnation_pressure_of_theory():
    result = run("cylinder", "grid.nx=60", "grid.ny=120", "grid.xmax=0", "grid.ymin=-1.5", "grid.ymax=1.5")
    assert result.gauges["nose.p"][-1] == pytest.approx(12.06, rel=0.01)


def test_a_sphere_has_the_pressure_of_a_pitot_tube():
    result = run("cylinder", AXIS, *square(120), "grid.xmax=0", "grid.ymin=0", "grid.ymax=1.5")
    assert result.gauges["nose.p"][-1] == pytest.approx(12.06, rel=0.02)


def test_a_cone_has_the_pressure_of_taylor_and_maccoll():
    shock = float(bisect(np.vectorize(lambda angle: cone_flow(3, angle)[0] - np.pi / 12), 0.4, 0.6))
    fields = run("wedge", AXIS, "grid.ny=100", "grid.ymax=0.5", "time.end=0.8").last
    wall = fields["p"][is_cut(fields) & (mesh(fields)[0] > 0.2)]
    assert abs(wall / cone_flow(3, shock)[1] - 1).max() < 0.02


def test_the_supersonic_vortex_converges_in_the_mean_and_at_the_wall():
    mean, wall = [], []
    for cells in (26, 52, 104):
        result = run(CASES / "supersonic-vortex.ini", *square(cells))
        errors, fractions = np.nan_to_num(abs(result["rho"] - result.first["rho"])), result["fluid_fraction"]
        mean.append(np.average(errors, weights=fractions))
        wall.append(errors[is_cut(result.last)].mean())
    assert orders(mean).min() > 1.7 and orders(wall).min() > 1.2, (mean, wall)


def test_sods_problem_in_a_tilted_channel_has_the_exact_solution():
    tube = [
        "define.along=x*cos(pi/6) + y/2",
        "solid.shape=0.06 - abs(y*cos(pi/6) - x/2)",
        "grid.xmin=-0.5",
        "grid.xmax=0.5",
        "grid.ymin=-0.4",
        "grid.ymax=0.4",
        "grid.nx=200",
        "grid.ny=160",
        "time.end=0.2",
    ]
    fields = run(*GAS, *tube, "initial.rho=along < 0 ? 1 : 0.125", "initial.p=along < 0 ? 1 : 0.1").last
    x, y = mesh(fields)
    rho = riemann((1, 0, 1), (0.125, 0, 0.1), (x * np.cos(np.pi / 6) + y / 2) / 0.2)[0]
    errors = abs(fields["rho"] - rho)
    assert np.nanmean(errors) < 3e-3 and errors[is_cut(fields)].mean() < 5e-3
    assert np.nanmean(abs(fields["v"] * np.cos(np.pi / 6) - fields["u"] / 2)) < 2e-3


def test_the_nozzle_follows_quasi_1d_theory():
    fields = run("nozzle", "grid.nx=120", "grid.ny=20").last
    weights = fields["fluid_fraction"] * fields["y"][:, None]
    mach = np.average(np.nan_to_num(fields["mach"]), axis=0, weights=weights)
    assert abs(mach / nozzle_mach(1 + (fields["x"] / 4.5) ** 2, fields["x"] > 0) - 1).max() < 0.02


def test_a_side_that_the_flow_narrows_towards_is_open_by_default():
    duct = [
        *GAS,
        "solid.shape=y - 0.7*x",
        "initial.p=0.7 + 1e-6*sin(9*x)",
        "boundary.all=",
        "time.end=20",
        "boundary.top=wall",
        "boundary.left=wall",
    ]
    assert np.nanmax(abs(run(*duct)["u"])) < 1e-6
    assert "solids narrow the flow" in run(*duct, "boundary.right=outflow", "time.end=0").warnings


def test_buoyancy_is_the_weight_of_the_displaced_gas():
    history = run(
        *GAS,
        "solid.shape=(x - 0.5)^2 + (y - 0.5)^2 - 0.09",
        "model.gravity_y=-0.01",
        "initial.rho=exp(0.005 - 0.01*y)",
        "initial.p=rho",
        "time.end=0",
    ).history
    assert [history["force_x"][0], history["force_y"][0]] == pytest.approx([0, 0.01 * np.pi * 0.09], abs=5e-6)


def test_the_force_is_what_the_fluid_loses():
    history = run(
        *GAS,
        *square(60),
        "boundary.all=periodic",
        "initial.u=0.3",
        "model.name=navier-stokes",
        "model.viscosity=0.01",
        f"solid.shape={SHAPES['flower']}",
        "solid.wall=noslip",
        "output.history=1",
    ).history
    for axis in "xy":
        lost = history[f"total_momentum_{axis}"][0] - history[f"total_momentum_{axis}"][-1]
        assert np.trapz(history[f"force_{axis}"], history["time"]) == pytest.approx(lost, abs=2e-3)


def test_a_row_of_cylinders_has_the_drag_of_stokes_flow():
    """Sangani and Acrivos (1982) give 24.83 for the force over viscosity and mean velocity."""
    history = run(
        *GAS,
        *square(24),
        "boundary.all=periodic",
        "model.name=navier-stokes",
        "model.viscosity=0.05",
        "initial.rho=1",
        "solid.shape=(x - 0.51)^2 + (y - 0.47)^2 - 0.1/pi",
        "solid.wall=noslip",
        "source.momentum_x=0.001",
        "time.end=6",
        timeout=180,
    ).history
    assert history["force_x"][-1] == pytest.approx(0.0009, rel=0.005)
    assert 0.001 / (0.05 * history["total_momentum_x"][-1]) == pytest.approx(
        24.83, rel=0.03
    )  # 9 cells across


def test_heat_spreads_round_an_insulating_body_and_tracers_keep_their_bounds():
    heat = run(
        *typed(
            ["T"],
            *square(24),
            f"solid.shape={SHAPES['flower']}",
            "time.end=3",
            "diffusion.y.T=T_y",
            diffusion=["T_x"],
            initial=["x < 0.3"],
        )
    )
    mean = np.nansum(heat.first["T"] * heat["fluid_fraction"]) / heat["fluid_fraction"].sum()
    assert np.nanmax(abs(heat["T"] - mean)) < 1e-6
    history = run(
        *GAS, BLAST, f"solid.shape={SHAPES['flower']}", "model.tracers=dye", "initial.dye=x < 0.4"
    ).history
    assert history["min_dye"].min() > -1e-12 and history["max_dye"].max() < 1 + 1e-12
    assert np.ptp(history["total_dye"]) < 1e-14


@pytest.mark.parametrize(
    "case",
    [
        [
            *GAS,
            BLAST,
            f"solid.shape={SHAPES['flower']}",
            "time.end=0.1",
            "gauges.a=0.2, 0.4",
            "output.fields=vorticity",
        ],
        [
            *GAS,
            BLAST,
            f"solid.shape={SHAPES['on the sides']}",
            "time.end=0.03",
            AXIS,
            "boundary.all=open",
            "model.name=navier-stokes",
            "model.viscosity=0.01",
            "solid.wall=noslip",
        ],
        [
            *GAS,
            BLAST,
            "solid.shape=sin(2*pi*x)^2 + sin(pi*y)^2 - 0.4",
            "boundary.all=periodic",
            "time.end=0.05",
            "model.name=navier-stokes",
            "model.viscosity=0.01",
        ],
        [*shrunk("dam-break-town", 40), "time.end=8"],
    ],
    ids=["gas", "viscous", "periodic", "town"],
)
def test_the_bits_are_the_same_on_any_ranks_in_patches_and_across_a_restart(case):
    assert_restart_is_exact(case, ranks=(5, 2), first_ranks=4)
    assert run(*case, "grid.patch=5", ranks=3).bits() == run(*case).bits()


def test_shortcuts_keep_the_bits_round_a_body():
    case = ["cylinder", "grid.nx=150", "grid.ny=90", "time.end=0.3"]
    assert run(*case).bits() == run(*case, "grid.patch=16").bits()


def test_a_formula_a_polygon_and_a_raster_give_the_same_body():
    Path("kite.csv").write_text("x,y\n0.2,0.5\n0.5,0.2\n0.8,0.5\n0.5,0.8\n")
    x, y = np.meshgrid(*[(np.arange(400) + 0.5) / 400] * 2)
    np.save("mask.npy", 1.0 * (abs(x - 0.5) + abs(y - 0.5) < 0.3))
    formula, polygon, raster = (
        run(*GAS, "time.end=0", *keys)["fluid_fraction"]
        for keys in (
            ["solid.shape=abs(x - 0.5) + abs(y - 0.5) - 0.3"],
            ["solid.polygon=kite.csv"],
            ["data.mask=mask.npy", "solid.shape=0.5 - mask(x, y)"],
        )
    )
    assert formula.mean() == pytest.approx(0.82, abs=1e-4)
    assert abs(polygon - formula).max() < 1e-10 and abs(raster - formula).max() < 0.07


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n.1,.1\n.4,.1\n.4,.4\n\n.6,.6\n.9,.6\n.9,.9\n",
        ".1 .1\n.4 .1\n.4 .4\nnan nan\n.6 .6\n.9 .9\n.9 .6\n",
        "id;y;x\r\n1;0,1;0,1\r\n1;0,1;0,4\r\n1;0,4;0,4\r\n2;0,6;0,6\r\n2;0,6;0,9\r\n2;0,9;0,9\r\n",
        "x,y\n.1,.1\n.4,.1\n.4,.4\n.1,.1\n.6,.6\n.9,.6\n.9,.9\n.6,.6\n",
    ],
)
def test_a_file_may_hold_several_polygons_and_is_not_needed_to_resume(text):
    Path("two.csv").write_text(text)
    result = run(*GAS, "solid.polygon=two.csv", "time.end=0.01")
    assert result["fluid_fraction"].mean() == pytest.approx(0.91, abs=3e-4)
    Path("two.csv").unlink()
    centra("resume", result.folder, "time.end=0.02")


@pytest.mark.parametrize(
    "shape, warning",
    [
        (
            "max(abs(x - 0.512) - 1e-4, abs(y - 0.5) - 0.2)",
            "thinner than a cell in cell (15, 7) at x = 0.516667",
        ),
        ("(x - 0.71)^2 + (y - 0.33)^2 - 1e-6", "thinner than a cell in cell (21, 8)"),
        ("x + 3", "no body lies in the domain"),
    ],
)
def test_a_body_that_the_grid_cannot_hold_gets_a_warning(shape, warning):
    assert warning in run(*GAS, f"solid.shape={shape}", "time.end=0", ranks=2).warnings


@pytest.mark.parametrize(
    "words, message",
    [
        (["wedge", "solid.shape=y < x"], "a condition is never negative"),
        (["wedge", "solid.shape=y - t"], "bodies cannot move"),
        (["wedge", "solid.shape=-1"], "the whole domain is solid"),
        (["wedge", "solid.shape=sqrt(x) - y"], "it has no value at x = -"),
        (["wedge", "solid.wall=noslip"], "noslip needs viscosity"),
        (["wedge", "scheme.name=jt"], "jt cannot serve solids"),
        (["wedge", "scheme.order=5"], "use 1 or 2"),
        (["wedge", "scheme.stepper=split"], "split cannot serve solids"),
        (["wedge", "gauges.deep=0.8, 0.1"], "inside a solid"),
        (["sod", "solid.shape=x - 0.1"], "solids cannot serve 1D"),
        (["orszag-tang", "solid.shape=x - 0.1"], "solids cannot serve 2D mhd"),
        (["shear-layer", "solid.shape=x - 0.1"], "solids cannot serve Poisson"),
        (["viscous-cylinder", "diffusion.method=implicit"], "implicit diffusion cannot serve solids"),
        (
            ["typed-euler", "solid.shape=x - 0.1", "model.odd_x=mx", "model.odd_y=none"],
            "reflect only vectors",
        ),
    ],
)
def test_what_cannot_work_is_refused_by_name(words, message):
    assert message in refusal("run", *words)


def test_diff_plot_and_paraview_know_the_bodies():
    coarse, fine = (run("wedge", f"grid.nx={cells}", f"grid.ny={cells}").folder for cells in (20, 40))
    centra("diff", coarse, coarse)
    assert "nan" not in centra("diff", coarse, fine, status=1).stdout
    assert "fluid_fraction" in (fine / "snapshots.xdmf").read_text()
    centra("plot", fine, "-o", "wedge.png")
    grey = (abs(matplotlib.image.imread("wedge.png")[..., :3] - 0.6) < 0.003).all(axis=-1)
    assert grey.mean() > 0.05
