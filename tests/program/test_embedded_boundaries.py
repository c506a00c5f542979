"""Cut cells as part of one operator: closed cells, thin bodies, and the features that they carry."""

import numpy as np
import pytest

from harness import CASES, assert_restart_is_exact, orders, run, square
from test_solids import AXIS, BLAST, GAS, SHAPES, WATER, is_cut, mesh

PLATE = "solid.shape=abs(0.94*x + 0.342*y - 0.641)/0.4 + abs(0.94*y - 0.342*x - 0.299)/0.02 - 1"
TILTED = ["define.s=0.8*(x - 0.5) + 0.6*(y - 0.5)", "define.n=0.8*(y - 0.5) - 0.6*(x - 0.5)"]
SOUND = [
    "/dev/null",
    "model.name=custom",
    "model.variables=p u v",
    "model.odd_x=u",
    "model.odd_y=v",
    *TILTED,
    *(f"flux.{axis}.{name}=0" for axis in "xy" for name in "puv"),
    "source.u=-p_x/rho",
    "source.v=-p_y/rho",
]


@pytest.mark.parametrize(
    "more",
    [
        [],
        ["define.a=0.05", "solid.shape=(y + 0.49)*cos(a) - x*sin(a)"],
        ["solid.shape=0.004 - abs(y*cos(a) - x*sin(a))"],
        ["solid.shape=abs(y*cos(a) - x*sin(a)) - 0.004"],
    ],
    ids=["wall", "sliver on a side", "crack", "plate"],
)
def test_a_uniform_flow_stays_uniform(more):
    assert np.nanmax(abs(run(CASES / "operator-free-stream.ini", *more, "time.end=0.3")["p"] - 1)) < 1e-9


def test_sound_runs_through_a_crack_at_its_own_speed():
    """The crack is a fifth of a cell wide."""
    pulse = ["define.wave=1e-3*exp(-(10*s + 2)^2)", "initial.p=1 + 1.4*wave", "initial.rho=1.4 + 1.4*wave"]
    flow = ["initial.u=0.8*wave", "initial.v=0.6*wave", "boundary.all=open", "time.end=0.4"]
    fields = run(*GAS, *TILTED, *square(100), "solid.shape=0.001 - abs(n)", *pulse, *flow).last
    x, y = mesh(fields)
    weights = np.nan_to_num(fields["fluid_fraction"] * (fields["p"] - 1))
    assert np.average(0.8 * (x - 0.5) + 0.6 * (y - 0.5), weights=weights) == pytest.approx(0.2, abs=0.02)


@pytest.mark.parametrize("right, up", [(0, 0), (0.007, 0.005), (0.01, 0.01), (0.013, 0.016)])
def test_a_thin_plate_has_the_forces_of_theory_wherever_the_grid_lines_fall(right, up):
    ends = {"xmin": right - 0.6, "xmax": right + 0.6, "ymin": up - 0.3, "ymax": up + 0.3}
    box = [f"grid.{name}={value}" for name, value in ends.items()]
    history = run(CASES / "operator-thin-plate.ini", *box).history
    assert [history["force_x"][-1], history["force_y"][-1]] == pytest.approx([0.253, 1.359], rel=0.1)


def test_a_wall_thinner_than_a_cell_holds_a_pressure():
    wall = ["solid.shape=abs(n) - 0.005", "initial.p=n > 0 ? 2 : 1", "initial.rho=p"]
    fields = run(*GAS, TILTED[1], *wall, "time.end=0.02").last
    x, y = mesh(fields)
    assert np.nanmax(np.hypot(fields["u"], fields["v"])[np.hypot(x - 0.5, y - 0.5) < 0.2]) < 1e-12


def test_split_cells_keep_rest_totals_and_bits():
    lake = [*WATER, "initial.b=0.3*sin(5*y) + x", "initial.h=max(0, 0.8 - b)"]
    for case in (lake, [*GAS, "model.gravity_y=-2", "initial.rho=exp(-2*y)", "initial.p=rho", AXIS]):
        assert np.nanmax(abs(run(*case, PLATE)["v"])) < 1e-12
    blast = [*GAS, BLAST, PLATE, "time.end=0.1"]
    assert run(*blast).drift("energy") < 1e-13
    assert run(*blast, "grid.patch=5", ranks=2).bits() == run(*blast).bits()


def test_the_nose_of_a_sphere_converges_to_the_stagnation_temperature():
    errors = []
    for cells in (40, 80):
        fields = run(CASES / "operator-sphere-nose.ini", f"grid.nx={cells * 4 // 5}", f"grid.ny={cells}").last
        errors.append(abs(fields["ratio"][:2][is_cut(fields)[:2]] - 2.8).max())
    assert errors[0] < 0.03 and errors[1] < 0.5 * errors[0]


@pytest.mark.parametrize(
    "case",
    [
        [*GAS, "model.gravity_y=-1"],
        [*GAS, "model.name=navier-stokes", "model.viscosity=0.01", "solid.wall=noslip"],
        [*WATER, "initial.b=0.2*sin(2*pi*x)", "initial.h=1 - b", "model.manning=0.1"],
    ],
    ids=["gravity", "shear", "bed and friction"],
)
def test_the_budget_has_the_momentum_that_solids_take(case):
    result = run(*case, "initial.u=0.5", "boundary.left=periodic", "boundary.right=periodic", PLATE)
    assert result.drift("momentum_x") > 0.01 and result.summary["imbalance"] < 1e-13


@pytest.mark.parametrize(
    "shape", ["hypot(x - 0.27, y - 0.52) - 0.13", "max(abs(x - 0.26), abs(y - 0.51)) - 0.1"]
)
def test_an_adiabatic_atmosphere_keeps_its_temperature(shape):
    air = {"p": "(1 - y/3.5)^3.5", "rho": "(1 - y/3.5)^2.5", "u": 0, "v": 0}
    keys = [f"{at}.{k}={air[k]}" for at in ("initial", "boundary.top", "boundary.bottom") for k in air]
    box = ["grid.nx=20", "grid.ny=40", "grid.xmax=0.5", "boundary.top=given", "boundary.bottom=given"]
    result = run(*GAS, *box, *keys, "model.gravity_y=-1", f"solid.shape={shape}", "time.end=30")
    before, after = (fields["p"] / fields["rho"] for fields in (result.first, result.last))
    assert np.nanmax(abs(after / before - 1)) < 1e-3


def test_a_tracer_along_a_wall_is_of_second_order():
    stream = [*GAS, *TILTED, "solid.shape=n", "initial.u=0.8", "initial.v=0.6", "boundary.all=open"]
    errors = []
    for cells in (30, 60):
        dye = ["model.tracers=dye", "initial.dye=tanh(6*s + 1)*(1 + n)", "time.end=0.2"]
        fields = run(*stream, *square(cells), *dye).last
        x, y = mesh(fields)
        s, n = 0.8 * (x - 0.5) + 0.6 * (y - 0.5), 0.8 * (y - 0.5) - 0.6 * (x - 0.5)
        near = (fields["fluid_fraction"] == 1) & (n < 2 / cells) & (abs(s) < 0.3)
        errors.append(abs(fields["dye"] - np.tanh(6 * (s - 0.2) + 1) * (1 + n))[near].mean())
    assert orders(errors).min() > 1.6, errors


@pytest.mark.parametrize("name", ["pockets", "crack"])
def test_a_tracer_keeps_its_bounds_in_cracks(name):
    dye = ["model.tracers=dye", "initial.dye=sin(9*x + 14*y) > 0", "output.history=1"]
    history = run(*GAS, BLAST, f"solid.shape={SHAPES[name]}", *dye, "scheme.name=kt").history
    assert history["min_dye"].min() > -1e-12 and history["max_dye"].max() < 1 + 1e-12


def test_products_converge_to_a_manufactured_solution():
    """A standing wave in a tilted box, with a stiffness that varies."""
    wave = [
        "define.k=pi/0.6",
        "define.rho=1",
        "define.K=1 + 0.5*x",
        "define.mode=sin(k*s)*sin(k*n)",
        "source.p=-K*(u_x + v_y) + (2*K - 1)*k*mode*sin(k*t)",
        "solid.shape=0.3 - max(abs(s), abs(n))",
        "initial.p=mode",
        "initial.u=0",
        "initial.v=0",
        "time.end=0.45",
    ]
    errors = []
    for cells in (24, 48, 96):
        result = run(*SOUND, *wave, *square(cells))
        error = np.nan_to_num(abs(result["p"] + np.sqrt(0.5) * result.first["p"]))
        errors.append(np.average(error, weights=result["fluid_fraction"]))
    assert orders(errors).min() > 1.6, errors


LAYERS = [
    *SOUND[:3],
    "model.variables=e m w",
    "model.odd_x=m",
    "model.odd_y=w",
    *TILTED,
    "primitive.p=-K*e",
    "primitive.u=m/K",
    "primitive.v=w/K",
    "conserved.e=-p/K",
    "conserved.m=K*u",
    "conserved.w=K*v",
    "define.K=s < 0 ? 1 : 4",
    *(f"flux.x.{key}" for key in ("e=-u", "m=p", "w=0")),
    *(f"flux.y.{key}" for key in ("e=-v", "m=0", "w=p")),
    "solid.shape=0.1 - abs(n)",
]


def test_layers_in_a_tilted_channel_rest_and_transmit_by_their_impedances():
    rest = run(*LAYERS, *square(30), "initial.p=1", "initial.u=0", "initial.v=0", "time.end=1")
    assert np.nanmax(abs(rest["p"] - 1)) < 1e-12
    step = ["initial.p=(1 - tanh((s + 0.15)/0.04))/2", "initial.u=0.8*p", "initial.v=0.6*p", "time.end=0.4"]
    fields = run(*LAYERS, *square(80), *step).last
    x, y = mesh(fields)
    assert np.nanmax(abs(fields["p"][np.hypot(x - 0.5, y - 0.5) < 0.12] - 1.6)) < 0.02
    assert_restart_is_exact([*LAYERS, *square(20), *step], ranks=(2,), first_ranks=1)


@pytest.mark.parametrize(
    "case",
    [LAYERS, [*SOUND, "source.p=-K*(u_x + v_y)", "define.rho=K", LAYERS[-1]]],
    ids=["fluxes", "products"],
)
def test_noise_dies_out_where_a_heavy_layer_meets_a_wall(case):
    noise = ["initial.p=sin(1000*x^2 + 1000*y^2)", "initial.u=0", "initial.v=0", "boundary.all=wall"]
    result = run(*case, *square(24), "define.K=s < 0 ? 1 : 100", *noise, "time.end=10")
    assert np.nanstd(result["p"]) < 0.3 * np.nanstd(result.first["p"])
