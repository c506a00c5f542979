"""Equations typed as formulas: their solutions, their messages and their cache."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import exact
from harness import (
    SCHEMES,
    assert_restart_is_exact,
    assert_same_bits,
    cell_means,
    centra,
    configuration_3_density,
    coarsen,
    command_line,
    converge,
    l1,
    message_of,
    orders,
    refusal,
    run,
    square,
    typed,
    write_case,
)

WATER = """
[model]
name = custom
variables = h m
[define]
g = 9.81
[flux.x]
h = m
m = m^2/h + g*h^2/2
[grid]
nx = 100
[initial]
h = x < 0.5 ? 2 : 1
m = 0
[time]
end = 0.3
"""

# u = 2 + sin(x + y - t) solves it.
MANUFACTURED = """
[model]
name = custom
variables = u
[define]
wave = 2 + sin(x + y - t)
slope = cos(x + y - t)
[flux.x]
u = (2 + cos(x))*u
[flux.y]
u = sin(t)*u^2/2
[source]
u = (1 + cos(x) + sin(t)*wave)*slope - sin(x)*wave + (wave^2 - u^2)/20
[grid]
nx = 24
ny = 24
xmax = 2*pi
ymax = 2*pi
[initial]
u = wave
[exact]
u = wave
[boundary]
all = periodic
[time]
end = 0.5
"""


def linear_system(*fluxes):
    """The arguments for variables a, b, ... with these fluxes."""
    names = "abcdefghijklmnop"[: len(fluxes)]
    settings = ["grid.nx=64", "time.end=0.25", "boundary.all=periodic"]
    return typed(names, *settings, flux=fluxes, initial=["sin(2*pi*x)"] * len(names))


def test_typed_euler_solves_configuration_3():
    reference = configuration_3_density()
    assert l1(run("typed-euler")["rho"], reference) < 8e-3


@pytest.mark.parametrize("scheme", [name for name in SCHEMES if name not in ("kt-hancock", "knp-ssprk3")])
def test_fluxes_and_sources_may_depend_on_place_and_time(scheme):
    # Two Gauss points along each axis average the source, which holds order 5 to 4.
    order = {"lxf": 1, "knp-1": 1, "jt-3": 3, "knp-3": 3, "ldcu-5": 4}.get(scheme, 2)
    assert orders(converge(write_case(MANUFACTURED), *SCHEMES[scheme], field="u"))[-1] > order - 0.1


def test_sixteen_variables_each_move_at_their_own_speed():
    speeds = dict(zip("abcdefghijklmnop", np.linspace(-2, 1, 16)))
    result = run(
        *linear_system(*[f"{speed}*{name}" for name, speed in speeds.items()]), "scheme.order=3"
    ).last
    for name, speed in speeds.items():
        assert l1(result[name], cell_means(lambda x: np.sin(2 * np.pi * (x - speed / 4)), result["x"])) < 5e-4


def test_derived_speeds_are_those_of_the_eigenvalues():
    derived = run(write_case(WATER))
    given = run("case.ini", "speeds.x.slowest=m/h - sqrt(g*h)", "speeds.x.fastest=m/h + sqrt(g*h)")
    assert derived.summary["steps"] == given.summary["steps"] and derived["h"] == pytest.approx(
        given["h"], abs=1e-8
    )


def test_a_given_speed_sets_the_step():
    steps = run(write_case(WATER), "speeds.x.fastest=50").summary["steps"]
    assert steps == pytest.approx(0.3 * 50 * 100 / 0.95, abs=3)  # the first steps are shorter


@pytest.mark.parametrize("scheme", ["jt", "knp"])
def test_walls_work_once_the_odd_variables_are_named(scheme):
    assert "model.odd_x" in refusal("run", write_case(WATER), "boundary.all=wall")
    assert run("case.ini", "boundary.all=wall", "model.odd_x=m", *SCHEMES[scheme]).drift("h") < 2e-15


def test_names_that_differ_in_case_alone_are_two_variables():
    case = (
        WATER.replace("h m", "h H")
        .replace("m", "H")
        .replace("[Hodel]\nnaHe = custoH", "[model]\nname = custom")
    )
    assert np.array_equal(run(write_case(case.replace("tiHe", "time")))["H"], run(write_case(WATER))["m"])


@pytest.mark.parametrize(
    "case, field, least",
    [
        # A shock allows first order.
        ("traffic", "rho", 0.9),
        ("p-system", "v", 0.9),
        ("relaxation", "u", 0.9),
        # A shock that touches a fan is sharpened by the waves of one side only.
        ("buckley-leverett", "u", 0.7),
        ("polydisperse", "large", 0.7),
        # Most of the error is at the shock on the deposit, where it falls at an order of about 0.8.
        ("avalanche", "h", 0.7),
        # Smooth, and solved at order 3.
        ("geometrical-optics", "m0", 2.8),
    ],
)
def test_the_bundled_equations_converge(case, field, least):
    errors = converge(case, "grid.nx=100", field=field, levels=4)
    assert orders(errors).mean() > least and errors[-1] < 4e-3


@pytest.mark.parametrize(
    "case, totals", [("polydisperse", ["large", "medium", "small"]), ("avalanche", ["h"])]
)
def test_closed_systems_keep_their_mass(case, totals):
    result = run(case, "grid.nx=200")
    assert all(result.drift(total) < 1e-14 and result[total].min() >= 0 for total in totals)


@pytest.mark.parametrize("scheme", ["default", "jt", "kt", "knp-3"])
def test_a_flux_with_two_inflections_reaches_the_entropy_solution(scheme):
    errors = []
    for cells in (200, 1600):
        result = run(
            "buckley-leverett",
            "flux.x.u=(u^2 - 1)*(u^2 - 4)/4",
            "initial.u=x < 0.5 ? 2 : -2",
            "exact.u=",
            "time.end=0.5",
            f"grid.nx={cells}",
            *SCHEMES.get(scheme, []),
        ).last
        states = np.linspace(-2, 2, 4001)  # Osher's formula
        gain = (states**2 - 1) * (states**2 - 4) / 4 - np.outer(2 * result["x"] - 1, states)
        errors.append(l1(result["u"], states[gain.argmax(axis=1)]))
    assert errors[1] < min(0.01, errors[0] / 4)


@pytest.mark.parametrize(
    "more", [["time.cfl=0.95"], ["time.cfl=0.475"], ["time.cfl=0.2"], ["grid.ny=2", "flux.y.u=0"]], ids=str
)
def test_the_predictor_keeps_a_composite_wave_from_sharpening_into_a_shock(more):
    """Without its guard, this stays 0.5 off at a Courant number of 0.475, on any grid."""
    states = np.linspace(np.pi / 4, 3.5 * np.pi, 4001)
    case = typed(["u"], "grid.nx=800", "initial.u=x < 0.5 ? 3.5*pi : pi/4", "time.end=0.4", flux=["cos(u)"])
    result = run(*case, *more).last
    gain = np.cos(states) - np.outer((result["x"] - 0.5) / 0.4, states)  # Osher's formula
    assert l1(result["u"], states[gain.argmax(axis=1)]) < 0.02


@pytest.mark.parametrize("flux_y, stepper", [("cos(u)", "split"), ("sin(2*u/2)", "ctu")])
def test_a_nonconvex_scalar_keeps_its_range_and_any_symmetry_that_it_has(flux_y, stepper):
    case = ["kpp", *square(60), f"flux.y.u={flux_y}", "grid.ymin=-2", "grid.ymax=2", "output.history=1"]
    result = run(*case)
    assert f"stepper = {stepper}" in centra("check", *case).stdout
    assert (
        np.pi / 4 - 1e-14
        < result.history["min_u"].min()
        < result.history["max_u"].max()
        < 3.5 * np.pi + 1e-14
    )
    assert (result["u"] == result["u"].T).all() == (stepper == "ctu")


def test_the_fastest_wave_between_distant_states_sets_the_step():
    """Its speed is 1, and it is 0 at the two states and at every eighth of the way between them."""
    case = typed(["u"], "grid.nx=100", "initial.u=x < 0.5 ? 16*pi : 0", "time.end=0.02", flux=["1 - cos(u)"])
    assert run(*case, "scheme.order=1", "time.cfl=0.45").summary["steps"] == 5


def test_the_rotating_wave_approaches_the_monotone_solution():
    reference = run("kpp", *square(320), "scheme.order=1", "scheme.stepper=hancock")["u"]
    coarse, fine = (run("kpp", *square(cells))["u"] for cells in (40, 160))
    assert l1(fine, coarsen(reference, 2)) < min(0.06, l1(coarse, coarsen(reference, 8)) / 2.5)


@pytest.mark.parametrize("scheme", ["knp", "jt", "knp-hancock"])
def test_a_stiff_source_does_not_shorten_the_step(scheme):
    mild, stiff, stiffer = (
        run("relaxation", f"define.epsilon={epsilon}", *SCHEMES[scheme]) for epsilon in (1, 1e-6, 1e-12)
    )
    assert mild.summary["steps"] == stiff.summary["steps"] == stiffer.summary["steps"]
    assert stiffer["v"] == pytest.approx(stiffer["u"] ** 2 / 2, abs=1e-8)
    assert l1(stiff["u"], stiffer["u"]) < 1e-4 and stiffer.drift("u") < 1e-9


@pytest.mark.parametrize("method, epsilon", [("implicit", 0.1), ("explicit", 0.1), ("auto", 1e-10)])
def test_relaxation_is_of_second_order_at_either_extreme(method, epsilon):
    smooth = [
        "initial.u=0.5*sin(2*pi*x/3)",
        "initial.v=u^2/2",
        "exact.u=",
        "boundary.all=periodic",
        "time.end=0.4",
    ]
    assert (
        orders(
            converge(
                "relaxation",
                "grid.nx=200",  # on a coarser grid, the short first steps are much of the run
                *smooth,
                f"define.epsilon={epsilon}",
                f"scheme.source={method}",
                field="u",
            )
        )[0]
        > 1.8
    )


def test_a_source_acts_where_no_wave_moves():
    result = run(*linear_system("0"), "source.a=-a", "time.end=1")
    assert result["a"] == pytest.approx(result.first["a"] / np.e, rel=1e-4)


def hopf_lax(x, t):
    """For the convex case: H = (p + 1)^2 / 2."""
    start = x[:, None] + np.linspace(-1, 1, 40001)
    speed = (x[:, None] - start) / t
    return (t * (speed**2 / 2 - speed) - np.cos(np.pi * start)).min(axis=1)


@pytest.mark.parametrize("scheme", ["kt", "knp"])
@pytest.mark.parametrize("time", [0.5 / np.pi**2, 1.5 / np.pi**2], ids=["smooth", "kinked"])
def test_a_convex_hamiltonian_gives_the_hopf_lax_solution(scheme, time):
    results = [
        run("hj-convex", f"grid.nx={cells}", f"time.end={time!r}", *SCHEMES[scheme]).last
        for cells in (50, 100, 200)
    ]
    assert orders([l1(result["phi"], hopf_lax(result["x"], time)) for result in results]).mean() > 1.9


def test_hamilton_jacobi_is_of_second_order_in_2d():
    errors = []
    for cells in (40, 80, 160):
        result = run(
            "hj-convex",
            *square(cells),
            "model.hamiltonian=(phi_x + phi_y + 1)^2/2",
            "grid.xmin=-2",
            "grid.xmax=2",
            "grid.ymin=-2",
            "grid.ymax=2",
            "initial.phi=-cos(pi*(x + y)/2)",
            "time.end=0.05",
        ).last
        errors.append(l1(result["phi"][3], hopf_lax((result["x"] + result["y"][3]) / 2, 0.05)))
    assert orders(errors).min() > 1.85


def test_a_nonconvex_hamiltonian_reaches_the_viscosity_solution():
    errors, slopes = [], np.linspace(-2, 2, 4001)
    for cells in (100, 800):
        result = run("hj-nonconvex", f"grid.nx={cells}").last
        hopf = (np.outer(result["x"], slopes) - (slopes**2 - 1) * (slopes**2 - 4) / 4).min(axis=1)
        errors.append(np.abs(result["phi"] - hopf).max())
    assert errors[1] < min(3e-3, errors[0] / 5)


def test_eikonal_fronts_move_at_unit_speed():
    errors = converge("eikonal", *square(25), field="phi")
    assert errors[-1] < 1e-3 and orders(errors).min() > 0.9


@pytest.mark.parametrize(
    "case",
    [
        ["relaxation", "grid.nx=60"],
        ["relaxation", "grid.nx=60", "scheme.name=jt"],
        ["eikonal", *square(40)],
        ["kpp", *square(30), "scheme.name=jt"],
    ],
    ids=" ".join,
)
def test_bits_survive_other_ranks_and_a_restart(case):
    assert_same_bits(case, (6,))
    assert_restart_is_exact(case, interval=3)


@pytest.mark.parametrize(
    "overrides, words",
    [
        (["flux.x.m=m^2/H"], "undefined name 'H'"),
        (["define.a=b", "define.b=a", "flux.x.h=a"], "circular definition: a -> b -> a"),
        (["flux.x.m="], "flux.x.m is missing"),
        (["grid.ny=8"], "flux.y.h is missing"),
        (["flux.x.n=1"], "flux.x.n: unknown key"),
        (["flux.x.h=m_x"], "only [source], [diffusion.x]"),
        (["define.g=-1"], "not hyperbolic"),
        (["initial.h=0"], "the flux of m along x is"),
        (["model.positive=h", "initial.h=x - 0.5"], "h is -0.495"),
        (["model.variables=h h"], "listed twice"),
        (["model.variables=h t"], "coordinates"),
        (['model.variables=h m");system("true'], "is not a name"),
        (["model.gama=2"], "unknown key"),
        (["model.name=burgers"], "does not take this key"),
    ],
)
def test_a_faulty_equation_gets_a_message_that_names_the_cause(overrides, words):
    assert words in refusal("run", write_case(WATER), *overrides)


def test_complex_speeds_are_found_beside_a_fast_real_one():
    assert "complex eigenvalues" in refusal("run", *linear_system("-b", "a", "5*c"), ranks=2)


def test_a_system_that_turns_elliptic_fails_with_its_place():
    failure = centra("run", *linear_system("-b", "-(0.5 - t)*a"), "time.end=1", status=1)
    assert "t = 0.5" in message_of(failure) or "t = 0.49" in message_of(failure)


def test_the_cache_serves_a_node_without_a_compiler(tmp_path):
    login = {**os.environ, "CENTRA_CACHE": str(tmp_path / "cache")}
    compute = {**login, "CENTRA_CC": "no-such-compiler"}
    message = refusal("run", write_case(WATER), env=compute)
    assert "no C compiler" in message and "centra check" in message
    centra("check", "case.ini", env={**login, "CENTRA_CPU": "generic"})
    expected = run("case.ini", "checkpoint.steps=50", env=compute, ranks=2)
    assert expected.bits() == run("case.ini").bits()
    Path("case.ini").unlink()
    for entry in (tmp_path / "cache").iterdir():
        os.truncate(entry, 5000)
    centra("resume", expected.checkpoints[0], "output.dir=resumed", env=login)
    centra("diff", expected.folder, "resumed")


def test_many_jobs_may_fill_the_cache_together(tmp_path):
    environment = {**os.environ, "CENTRA_CACHE": str(tmp_path / "cache")}
    jobs = [
        subprocess.Popen(
            command_line("run", "traffic", f"output.dir=job{n}"), env=environment, stdout=subprocess.DEVNULL
        )
        for n in range(6)
    ]
    assert [job.wait(60) for job in jobs] == [0] * 6
    assert len(list((tmp_path / "cache").iterdir())) == 1


def test_no_name_of_the_user_reaches_the_compiler(tmp_path):
    spy = tmp_path / "spy"
    spy.write_text(
        "#!/bin/sh\nfor word; do case $word in */unit.c) folder=${word%/*};; esac; done\n"
        f'cat "$folder"/*.[ch] >{tmp_path}/seen\nexec cc "$@"\n'
    )
    spy.chmod(0o755)
    run(
        write_case(WATER.replace("g", "secret").replace("secretrid", "grid").replace("h", "private")),
        "source.m=-m",
        env={**os.environ, "CENTRA_CACHE": str(tmp_path / "cache"), "CENTRA_CC": str(spy)},
    )
    seen = (tmp_path / "seen").read_text()
    assert "CENTRA_VARS 2" in seen and "secret" not in seen and "private" not in seen


def test_converge_prints_the_errors_that_numpy_finds():
    errors = converge("vortex", *square(16), field="rho", levels=2, norm="max", ranks=3)
    result = run("vortex", *square(32)).last
    density = cell_means(lambda x, y: exact.vortex_density(x, y, 1), result["x"], result["y"], points=2)
    assert errors[1] == pytest.approx(np.abs(result["rho"] - density).max(), rel=1e-4)
    assert [path.name for path in Path().iterdir()] == ["out0"]
