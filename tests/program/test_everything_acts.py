"""Everything that a user types changes the result, or is named in a refusal or a warning."""

import re
import shutil
import warnings

import numpy as np
import pytest

import centra
from harness import DATA, ROOT, centra as command, needs_p4est, run

BUMP = "(1 + 0.2*sin(5*x + 1))"
LINE = {"grid.nx": 8, "time.end": 0.03, "diffusion.method": "explicit"}
PLANE = {**LINE, "grid.ny": 8}


def model(name, grid, **fields):
    return {"model.name": name, **grid, **{f"initial.{field}": value for field, value in fields.items()}}


GAS = model("euler", LINE, rho=BUMP, u=0.3, p=BUMP)
VISCOUS = {**model("navier-stokes", PLANE, rho=BUMP, u=0.3, v="0.1 + y/9", p=1), "model.viscosity": 0.01}
WATER = model("shallow-water", LINE, h=BUMP, u=0.3, b=0)
PLASMA = model("mhd", LINE, rho=BUMP, u=0.3, v=0.1, w=0.1, p=1, Bx=0.5, By=0.2, Bz=0.1)
VORTEX = model("incompressible", PLANE, vorticity=f"{BUMP}*(y - 0.3)")
DIODE = model("euler-poisson", LINE, n=BUMP, u=0.01, T=0.03, doping=1, mobility=1)
SCALAR = {**model("burgers", LINE, u=BUMP), "model.viscosity": 0.01}
SOUND = {
    **model("custom", LINE, p=BUMP, m=0.1, K=1),
    "model.variables": "p m K",
    "model.odd_x": "m",
    "flux.x.p": "K*m",
    "flux.x.m": "p",
    "flux.x.K": 0,
    "diffusion.x.m": "0.01*m_x",
}
RINGS = {
    **model("custom", {"grid.nx": 40, "grid.xmax": 20, "time.end": 0.5}, p="exp(-x^2/9)", m=0),
    "model.variables": "p m",
    "model.odd_x": "m",
    "grid.geometry": "cylindrical",
    "flux.x.p": "m",
    "flux.x.m": "p",
}
MODELS = {
    "gas": (GAS, "rho u p T", "mass momentum_x energy"),
    "viscous": (VISCOUS, "rho u v p T", "mass momentum_x momentum_y energy"),
    "water": (WATER, "h u b", "mass momentum_x"),
    "plasma": (PLASMA, "rho u v w p Bx By Bz T", "mass momentum_z energy Bx By"),
    "vortex": ({**VORTEX, "model.viscosity": 0.01}, "vorticity psi u v", "vorticity"),
    "diode": (DIODE, "n u T doping mobility potential Ex", "electrons flow_x energy"),
    "scalar": (SCALAR, "u", "u"),
    "typed": (SOUND, "p m K", "p m K"),
}


def solve(case):
    """The fields at the end, or None if the case is refused; and all that was said."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            with centra.Simulation("/dev/null", case) as simulation:
                simulation.advance()
                fields, refusal = dict(simulation), ""
        except centra.InputError as error:
            fields, refusal = None, str(error)
    return fields, "\n".join(
        [refusal, *(str(w.message) for w in said if "diffusion.method" not in str(w.message))]
    )


def differ(a, b):
    return any(a[name].shape != b[name].shape or np.nanmax(np.abs(a[name] - b[name])) > 1e-11 for name in a)


def is_heeded(base, key, value):
    fields, said = solve({**base, key: value})
    return re.search(rf"\b{re.escape(key)}\b", said) or (
        fields is not None and differ(fields, solve(base)[0])
    )


def refusal(case):
    fields, said = solve(case)
    assert fields is None
    return said


def quietly(case):
    fields, said = solve(case)
    assert not said.strip(), said
    return fields


@pytest.mark.parametrize("name", MODELS)
def test_each_value_and_flux_on_each_kind_of_side(name):
    case, fields, totals = MODELS[name]
    keys = [*fields.split(), *(f"flux.{total}" for total in totals.split())]
    ignored = []
    for kind in ["outflow", "open", "periodic", "wall", "noslip", "given"]:
        base = {**case, "boundary.all": kind, **({f"boundary.all.{keys[0]}": 1} if kind == "given" else {})}
        for side in ["left", "all"] if solve(base)[0] else []:
            ignored += [
                (kind, side, key) for key in keys if not is_heeded(base, f"boundary.{side}.{key}", 0.7)
            ]
    assert not ignored


HEATED = {**GAS, "diffusion.x.energy": "0.01*(p_x - p/rho*rho_x)", "boundary.all": "noslip"}
BODY = {**VISCOUS, "solid.shape": "(x - 0.5)^2 + (y - 0.5)^2 - 0.07"}
WALLS = {**VISCOUS, "boundary.all": "noslip"}
STEADY = {**GAS, "equilibrium.rho": 1, "equilibrium.u": 0, "equilibrium.p": 1}
INLET = {**GAS, "boundary.left": "given", "boundary.left.rho": 1}

# Each changes the result of its case, or is named.
HEEDED = [
    *[
        (GAS, key, value)
        for key, value in {
            "model.gamma": 1.3,
            "model.gravity_x": 1,
            "model.gravity_y": 1,
            "model.viscosity": 1,
            "model.manning": 1,
            "model.variables": "a",
            "model.positive": "p",
            "model.odd_x": "u",
            "model.nonconvex": "yes",
            "model.hamiltonian": 1,
            "model.file": ROOT / "README.md",
            "speeds.x.fastest": 9,
            "speeds.y.fastest": 9,
            "flux.x.mass": 1,
            "hoop.momentum_x": "p",
            "primitive.a": "rho",
            "conserved.mass": 1,
            "source.rho": 1,
            "diffusion.y.energy": "p",
            "grid.xmin": -1,
            "grid.xmax": 2,
            "grid.ymin": -1,
            "grid.ymax": 2,
            "grid.geometry": "spherical",
            "define.unused": 1,
            "initial.v": 1,
            "initial.T": 1,
            "initial.Az": "x",
            "exact.T": 1,
            "boundary.top": "wall",
            "boundary.top.u": 1,
            "boundary.left.tied": "yes",
            "solid.shape": "x - 0.5",
            "solid.wall": "noslip",
            "refine.levels": 1,
            "refine.tolerance": 1,
            "refine.where": 1,
            "scheme.name": "kt",
            "scheme.order": 3,
            "scheme.theta": 1,
            "scheme.stepper": "ssprk3",
            "scheme.source": "explicit",
            "scheme.viscosity": 2,
            "scheme.viscosity_order": 2,
            "time.cfl": 0.05,
            "time.dt": 0.01,
            "time.max_dt": 0.01,
            "output.level": 1,
            "output.gauges": 2,
            "output.contours": 5,
        }.items()
    ],
    *[
        (WATER, f"model.{key}", value)
        for key, value in {"g": 1, "dry": 2, "manning": "t", "table": "/dev/null"}.items()
    ],
    *[(DIODE, f"model.{key}", 0.2) for key in ["permittivity", "mass", "T0", "vs", "kappa0", "tau"]],
    ({**DIODE, "model.tau": 1}, "model.vs", 0.2),
    (DIODE, "initial.potential", 1),
    ({**DIODE, "equilibrium.n": 1, "equilibrium.u": 0, "equilibrium.T": 0.03}, "equilibrium.potential", "x"),
    (VISCOUS, "model.prandtl", 2),
    ({**VISCOUS, "model.viscosity": 0}, "model.prandtl", 2),
    (VISCOUS, "model.gravity_y", 1),
    (BODY, "solid.wall", "noslip"),
    (BODY, "solid.shape", "x - t"),
    (STEADY, "equilibrium.rho", "1 + t"),
    (SOUND, "model.odd_y", "m"),
    (SOUND, "hoop.m", "p"),
    ({**GAS, "boundary.left": "wall", "boundary.right": "wall"}, "boundary.all", "periodic"),
    ({**GAS, "grid.geometry": "spherical"}, "boundary.left", "open"),
    ({**GAS, "grid.geometry": "spherical"}, "boundary.left.flux.mass", 1),
    ({**WALLS, "boundary.left.flux.energy": 1}, "boundary.left.T", 2),
    ({**SCALAR, "boundary.left": "given", "boundary.left.flux.u": 1}, "boundary.left.u", 2),
    ({**PLASMA, "boundary.all": "wall"}, "boundary.all.tied", "no"),
    (INLET, "boundary.all.rho", 2),
    (INLET, "boundary.left.rho", "1 + t"),
    (INLET, "boundary.left", "t < 0.01 ? wall : given"),
    ({**VORTEX, "boundary.all": "wall"}, "boundary.top.psi", "t"),
]


@pytest.mark.parametrize(
    "base, key, value", HEEDED, ids=[f"{row[0]['model.name']}:{row[1]}" for row in HEEDED]
)
def test_a_key_acts_or_is_named(base, key, value):
    assert is_heeded(base, key, str(value))


@pytest.mark.parametrize(
    "base, key, value, words",
    [
        ({**SOUND, "boundary.all": "noslip"}, "boundary.left.p", 2, "takes the slope of p"),
        ({**WALLS, "model.tracers": "dye"}, "boundary.all.dye", 1, "takes the slope of dye"),
        (
            {**GAS, "diffusion.x.momentum_x": "u_x", "boundary.all": "noslip"},
            "boundary.left.T",
            2,
            "slope of T",
        ),
        ({**HEATED, **PLANE, "initial.v": 0, "solid.shape": "x - 0.3"}, "solid.wall", "noslip", "no effect"),
        (WALLS, "boundary.left.u", 1, "nothing crosses"),
        (
            {**WALLS, "boundary.left": "given", "model.tracers": "c", "diffusion.x.c": "c_x/99"},
            "boundary.all.c",
            1,
            "no-slip right side too",
        ),
        (HEATED, "boundary.all", "noslip", "acts as wall"),
        (
            {**VORTEX, "boundary.all": "wall", "boundary.left": "given"},
            "boundary.left.psi",
            "y",
            "set top.psi",
        ),
        (
            {**VORTEX, "boundary.all": "wall", "boundary.top": "given"},
            "boundary.all.psi",
            "sin(pi*x)",
            "bottom wall",
        ),
        ({**PLASMA, **PLANE}, "diffusion.x.By", "0.01*(By_x - Bx_y)", "div B"),
        (PLASMA, "source.Bx", "x", "div B"),
        ({**RINGS, "hoop.m": "p"}, "source.m", "p/x", "counts twice"),
        (RINGS, "source.m", "x < 5 ? p/x : 0", "does not prove"),
    ],
)
def test_what_misleads_gets_a_warning(base, key, value, words):
    """The last check of a case refuses an unused override, which spares the compiler."""
    said = refusal({**base, key: value, "define.last": 1})
    assert "define.last" in said and any(key in line and words in line for line in said.splitlines()), said


@pytest.mark.parametrize(
    "base, key, value, words",
    [
        (WATER, "initial.b", "0.1*sin(x - t)", "bed cannot move"),
        ({**WATER, "define.lift": "t/10"}, "initial.b", "x*lift", "bed cannot move"),
        (
            {**model("shallow-water", LINE), "equilibrium.h": 1, "equilibrium.u": 0},
            "equilibrium.b",
            "t",
            "bed",
        ),
        (DIODE, "initial.doping", "1 + t", "not on t"),
        (DIODE, "initial.mobility", "1 + t", "not on t"),
        (PLASMA, "initial.Bx", "1 + t", "not on t"),
        (SOUND, "initial.K", "1 + t", "not on t"),
        ({**VORTEX, "boundary.left": "open"}, "boundary.left.psi", "y", "left = given"),
        ({**VORTEX, "boundary.all": "wall"}, "boundary.top.psi", "x", "streamline"),
        ({**VORTEX, "boundary.all": "wall", "boundary.left": "given"}, "boundary.left.u", 1, "give left.psi"),
        ({**DIODE, "boundary.left": "given"}, "boundary.left.Ex", 1, "give left.potential"),
        ({**VISCOUS, "boundary.left": "noslip"}, "boundary.all.v", 1, "their kind from boundary.all"),
        ({**WATER, "boundary.left": "open"}, "boundary.left.b", 0.3, "agree with initial.b"),
        ({**PLASMA, "boundary.left": "given"}, "boundary.left.Bx", 2, "agree with initial.Bx"),
    ],
)
def test_what_would_give_a_wrong_answer_is_refused(base, key, value, words):
    said = refusal({**base, key: value})
    assert key in said and words in said, said


def test_a_field_that_changes_starts_from_its_formula_at_time_zero():
    wave = {
        **WATER,
        "define.wave": "1 + sin(x - t)/9",
        "initial.h": "wave",
        "exact.h": "wave",
        "initial.b": "2 - h",
    }
    still = {**wave, "define.wave": "1 + sin(x)/9"}
    assert not differ(quietly(wave), quietly(still))


def test_a_run_that_began_with_what_is_now_refused_still_resumes():
    shutil.copytree(DATA / "moving-bed", "old")
    assert "bed cannot move" in command("resume", "old", "time.end=0.2").stderr


FORCING = "exp(-(x - 10)^2)"


@pytest.mark.parametrize(
    "source",
    [
        f"p/x + {FORCING}",
        f"{FORCING} + (x > 0 ? p*x^-1 : 0)",
        f"p/max(x, 1e-9)/2 + {FORCING} + 0.5*p/(x + 1e-12)",
    ],
)
def test_only_the_textbook_term_is_taken_out_of_a_source(source):
    assert not differ(quietly({**RINGS, "source.m": source}), quietly({**RINGS, "source.m": FORCING}))


def test_a_guarded_velocity_does_not_hide_the_pressure():
    water = {
        **RINGS,
        "initial.p": "1 + exp(-x^2/9)",
        "define.u": "p > 1e-9 ? m/p : 0",
        "flux.x.p": "p*u",
        "flux.x.m": "m*u + p^2/2",
    }
    guessed, said = solve(water)
    assert "hoop.m" in said
    assert not differ(quietly({**water, "source.m": "0.5*p*p/x"}), guessed)


def test_walls_beside_an_inlet_do_not_take_its_velocity():
    channel = {**WALLS, "boundary.left": "given", "boundary.right": "open"}
    shared, own = (quietly({**channel, f"boundary.{side}.u": 0.3}) for side in ("all", "left"))
    assert not differ(shared, own)


def test_all_sides_slide_together():
    slid = quietly(
        {
            **WALLS,
            "boundary.left": "periodic",
            "boundary.right": "periodic",
            "boundary.all.u": 0.3,
            "initial.rho": 1,
            "initial.v": 0,
        }
    )
    assert np.abs(slid["u"] - 0.3).max() < 1e-14


@pytest.mark.parametrize("sides", [{"all.psi": "y"}, {"left.psi": "y", "right.psi": "y", "top.psi": 1}])
def test_a_channel_carries_the_difference_of_the_stream_function_on_its_walls(sides):
    sides = {"all": "wall", "left": "given", "right": "given", **sides}
    flow = quietly({**VORTEX, "initial.vorticity": 0, **{f"boundary.{key}": sides[key] for key in sides}})
    assert np.abs(flow["u"] - 1).max() < 1e-12 and np.abs(flow["v"]).max() < 1e-12


@pytest.mark.parametrize(
    "speed, inlet",
    [
        (0.5, {"left": "given", "left.u": 0.5}),
        (3, {"left": "given", "left.u": 3}),
        (0.5, {"left": "given", "left.flux.mass": 0.25}),
        (0.5, {"left": "open"}),
    ],
)
def test_hot_gas_enters_as_a_contact(speed, inlet):
    case = {
        **GAS,
        "grid.nx": 40,
        "initial.rho": 1,
        "initial.u": speed,
        "initial.p": 1,
        "time.end": 0.4 / speed,
        "boundary.left.T": 2,
    }
    gas = solve({**case, **{f"boundary.{key}": inlet[key] for key in inlet}})[0]
    errors = [np.abs(gas["p"] - 1).max(), np.abs(gas["u"] - speed).max(), abs(gas["rho"][0] - 0.5)]
    assert max(errors) < 1e-6, errors


@needs_p4est
@pytest.mark.parametrize("key, value", [("refine.where", 1), ("refine.tolerance", 1e-4)])
def test_a_key_of_refinement_acts(key, value):
    case = [
        "sod",
        "grid.nx=48",
        "grid.ny=8",
        "initial.v=0",
        "initial.p=1",
        "initial.rho=1 + 0.01*sin(2*pi*x)",
        "boundary.all=periodic",
        "time.end=0",
        "refine.levels=1",
        "refine.tolerance=0.5",
    ]
    assert run(*case, f"{key}={value}").patches["level"].sum() > run(*case).patches["level"].sum()
