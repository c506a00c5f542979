"""Typed models with two sets of variables, coefficients that jump, and non-conservative products."""

import h5py
import numpy as np
import pytest

from harness import (
    CASES,
    assert_restart_is_exact,
    assert_same_bits,
    centra,
    coarsen,
    converge,
    l1,
    orders,
    refusal,
    run,
    square,
    typed,
)


def declare(primitive, conserved):
    return [f"primitive.{line}" for line in primitive] + [f"conserved.{line}" for line in conserved]


STRESS = declare(["s=exp(K*e)-1", "v=m/K"], ["e=log(1+s)/K", "m=K*v"])
CHECKERBOARD = [CASES / "typed-checkerboard.ini", *STRESS, "primitive.w=n/K", "conserved.n=K*w"]
IMPEDANCE = [CASES / "typed-impedance.ini", *declare(["v=m/rho", "p=-K*e"], ["e=-p/K", "m=rho*v"])]
SOUND = [
    "/dev/null",
    "model.name=custom",
    "model.variables=p u",
    "source.p=-K*u_x",
    "source.u=-p_x/rho",
    "grid.nx=800",
    "grid.xmin=-1",
    "initial.p=exp(-((x + 0.5)/0.08)^2)",
    "initial.u=p",
    "time.end=1",
]
GAS = [
    "typed-euler",
    *declare(
        ["u=mx/rho", "v=my/rho", "p=(gamma - 1)*(E - (mx*u + my*v)/2)"],
        ["mx=rho*u", "my=rho*v", "E=p/(gamma - 1) + rho*(u^2 + v^2)/2"],
    ),
]


def relative_error(coarse, fine):
    return l1(coarse, coarsen(fine, len(fine) // len(coarse))) / np.abs(fine).mean()


def test_the_stegoton_has_its_known_peak_and_agrees_with_a_finer_grid():
    reach = ["grid.xmin=60", "grid.xmax=240"]  # the stress beyond is negligible
    stress = run(CASES / "typed-stegoton.ini", *STRESS, *reach, "grid.nx=2160")["s"]
    fine = run("stegoton", *reach, "grid.nx=8640")["s"]
    assert stress.max() == pytest.approx(0.482, rel=0.01) and relative_error(stress, fine) < 0.01


def test_thin_layers_get_no_warning_of_an_oscillation():
    assert not run("stegoton", "grid.nx=600").warnings


def test_a_wave_in_a_checkerboard_is_symmetric_and_agrees_with_a_finer_grid():
    stress, fine = run(*CHECKERBOARD)["s"], run(*CHECKERBOARD, *square(300))["s"]
    assert stress.max() == pytest.approx(1.45, rel=0.06) and relative_error(stress, fine) < 0.1
    assert np.array_equal(stress, stress.T)


@pytest.mark.parametrize(
    "more", [[], ["scheme.name=kt"], ["define.K=x % 0.73 < 0.31 ? 1 : 1e4", "time.end=0.1"]]
)
def test_layers_under_an_even_stress_stay_at_rest(more):
    result = run(CASES / "typed-layers-at-rest.ini", *declare(["s=K*e", "v=m/K"], ["e=s/K", "m=K*v"]), *more)
    assert np.abs(result["s"] - 1).max() < 1e-14 and np.abs(result["v"]).max() < 1e-14


@pytest.mark.parametrize("side", ["outflow", "open", "wall"])
def test_a_smooth_medium_stays_at_rest_up_to_its_sides(side):
    case = [CASES / "typed-layers-at-rest.ini", *declare(["s=K*e", "v=m/K"], ["e=s/K", "m=K*v"])]
    smooth = ["define.K=1 + x/2", "grid.nx=100", "model.odd_x=m", "initial.s=1"]
    assert np.abs(run(*case, *smooth, f"boundary.all={side}")["s"] - 1).max() < 1e-13


def test_a_smooth_medium_without_the_declaration_stays_near_rest_at_unnamed_sides():
    result = run(CASES / "typed-layers-at-rest.ini", "define.K=1 + x/2", "grid.nx=200", "boundary.all=")
    assert np.abs(result["e"] * (1 + result["x"] / 2) - 1).max() < 0.01


def assert_reflects(result, impedance, tolerance=0.03):
    left, right = result["p"][result["x"] < 0], result["p"][result["x"] > 0]
    assert left[np.abs(left).argmax()] == pytest.approx((impedance - 1) / (impedance + 1), rel=tolerance)
    assert right.max() == pytest.approx(2 * impedance / (impedance + 1), rel=tolerance)


@pytest.mark.parametrize("impedance", [50, 1e4, 1e-4])
def test_a_pulse_is_reflected_and_transmitted_at_the_ordinary_courant_number(impedance):
    result = run(*IMPEDANCE, "grid.nx=1600", f"define.rho=x < 0 ? 1 : {impedance}")
    assert_reflects(result, impedance)
    assert result.summary["steps"] <= 1 + 800 / 0.475 and not result.warnings


def test_a_jump_may_be_smooth_but_too_steep_for_the_grid():
    assert_reflects(run(*IMPEDANCE, "grid.nx=1600", "define.rho=exp(4*(1 + tanh(x/1e-4)))"), np.exp(8))


@pytest.mark.parametrize("density, modulus", [(50, 50), (1e4, 1e4), (0.01, 0.01), (8, 2)])
def test_sound_in_layers_may_be_typed_as_products(density, modulus):
    result = run(*SOUND, f"define.rho=x < 0 ? 1 : {density}", f"define.K=x < 0 ? 1 : {modulus}")
    assert_reflects(result, np.sqrt(density * modulus))


def test_a_coefficient_may_be_a_variable():
    case = typed(
        ["e", "m", "K"],
        "grid.nx=800",
        "grid.xmin=-1",
        "time.end=1",
        "define.p0=exp(-((x + 0.5)/0.08)^2)",
        flux=["-m/K", "-K*e", 0],
        initial=["-p0/K", "p0", "x < 0 ? 1 : 50"],
    )
    assert "[primitive]" in centra("check", *case).stderr
    assert_reflects(run(*case, *declare(["p=-K*e", "v=m/K"], ["e=-p/K", "m=K*v"])), 50)


@pytest.mark.parametrize("name", ["checkerboard", "impedance", "layers-at-rest", "stegoton"])
def test_layers_without_the_declaration_are_warned_of_before_the_run(name):
    assert "[primitive] and [conserved] are needed" in centra("check", CASES / f"typed-{name}.ini").stderr


def test_either_set_gives_the_start_and_a_snapshot_holds_both():
    short = [*GAS, *square(24), "time.end=0.05"]
    first = run(*short)
    mixed = run(
        *short,
        "initial.mx=",
        "initial.u=east ? 0 : 1.206",
        "initial.p=east && north ? 1.5 : east || north ? 0.3 : 0.029",
    )
    assert all(np.allclose(first[name], mixed[name], atol=1e-13) for name in first.last)
    assert np.allclose(first["mx"], first["rho"] * first["u"]) and 'Name="E"' in first.bits()["series"]
    for names in (["rho", "mx", "my", "E"], ["rho", "u", "v", "p"]):
        with h5py.File("start.h5", "w") as file:
            file.update({name: first.first[name] for name in names})
        assert np.allclose(run(*short, "initial.file=start.h5")["p"], first["p"], atol=1e-13)


@pytest.mark.parametrize("given", ["p=sin(20*t)^2", "e=-sin(20*t)^2/K"])
def test_a_side_takes_either_set(given):
    result = run(
        *IMPEDANCE,
        "define.p0=0",
        "define.rho=x < 0 ? 3 : 50",
        "boundary.left=given",
        f"boundary.left.{given}",
        "time.end=0.6",
        "grid.nx=1600",
    )
    assert l1(result["p"], np.sin(20 * np.maximum(0, -0.4 - result["x"])) ** 2) < 0.01


@pytest.mark.parametrize(
    "change, words",
    [
        (["conserved.m=2*rho*v", "define.p0=0"], ["conserved.m", "not the inverse", "x = "]),
        (["conserved.e=-p"], ["conserved.e", "not the inverse", "x = 0.0"]),
        (["conserved.e="], ["way back"]),
        (["primitive.p=-K*e*(1 + t)"], ["primitive.p", "not on t"]),
        (["primitive.p=m"], ["cannot be inverse"]),
        (["model.odd_x=m", "primitive.p=m - e"], ["primitive.p", "wall"]),
        (["initial.e=1", "initial.p=1"], ["keep one"]),
        (["scheme.name=jt"], ["jt cannot serve"]),
        (["scheme.order=3"], ["order 3 cannot serve layered media"]),
        (["source.m=v_x^2"], ["source.m", "linear"]),
    ],
)
def test_faulty_maps_and_schemes_unfit_for_layers_are_refused_by_name(change, words):
    message = refusal("check", *IMPEDANCE, *change)
    assert all(word in message for word in words), message


def test_maps_that_round_off_or_keep_clear_of_zero_are_taken():
    nearly_dry = [CASES / "typed-dye.ini", "define.u=", "define.hr=1e-12"]
    assert "[primitive]" in centra("check", "stegoton", "initial.s=1e-13*sin(x)").stdout
    assert "[primitive]" in centra("check", *nearly_dry, *declare(["u=m/max(h, 1e-9)"], ["m=h*u"])).stdout


def test_two_layers_stay_at_rest():
    result = run("two-layer-rest")
    assert max(np.abs(result[name] - result.first[name]).max() for name in result.last) < 1e-13


def test_an_exchange_flow_converges_and_keeps_each_layer():
    results = [run("two-layer-exchange", f"grid.nx={cells}") for cells in (200, 400, 1600)]
    errors = [relative_error(result["q2"], results[-1]["q2"]) for result in results[:2]]
    assert errors[1] < 0.03 and errors[1] < 0.7 * errors[0]
    assert max(results[1].drift(name) for name in ("h1", "h2")) < 1e-14
    assert results[1]["q1"].min() < -0.03 and results[1]["q2"].max() > 0.03


def test_a_moving_bed_converges_to_the_exact_solution_of_exners_equation():
    errors = converge("exner", "grid.nx=50", field="b")
    assert orders(errors).min() > 1.9 and errors[-1] < 2e-5


def test_an_interface_between_two_gases_moves_with_no_ripple():
    result = run("two-gases", "time.end=0.4")
    assert np.ptp(result["p"]) < 1e-12 and np.ptp(result["u"]) < 1e-12
    assert np.average(result["x"], weights=2.5 - result["G"]) == pytest.approx(0.7, abs=1e-3)


def test_aw_rascle_traffic_converges_to_its_riemann_solution():
    errors = converge("aw-rascle", "grid.nx=200", field="rho")
    assert orders(errors).min() > 0.6 and errors[-1] < 4e-3  # a contact converges at order 2/3


def test_a_detonation_runs_at_the_chapman_jouguet_speed():
    result = run("detonation")
    fronts = []
    for path in result.snapshots[-4::3]:
        with h5py.File(path) as file:
            fronts.append(file["x"][:][file["p"][:] > 2].max())
    speed = np.sqrt(1.2 + 0.22 * 50) + np.sqrt(0.22 * 50)
    assert np.ptp(fronts) / 6 == pytest.approx(speed, rel=0.015)
    assert result["p"].max() == pytest.approx((2 * speed**2 - 0.2) / 2.2, rel=0.07)  # von Neumann's spike


@pytest.mark.parametrize("maps", [[], declare(["w=1/u"], ["u=1/w"])])
def test_a_product_that_is_a_derivative_moves_a_shock_alike_on_any_path(maps):
    case = typed(["u"], "grid.nx=400", "time.end=0.4", source=["-u*u_x"], initial=["x < 0.1 ? 2 : 1"])
    assert run(*case, *maps)["u"].mean() == pytest.approx(1.1 + 0.4 * 1.5, abs=3e-3)


def test_a_product_adds_to_the_wave_speed():
    case = typed(
        ["a", "b"],
        "grid.nx=50",
        "boundary.all=periodic",
        "time.end=0.01",
        "exact.a=sin(2*pi*(x - 30*t))",
        flux=["b", 0],
        source=[0, "-900*a_x"],
        initial=["sin(2*pi*x)", "30*a"],
    )
    assert orders(converge(*case, field="a")).min() > 1.7


PLANE = [
    "two-layer-exchange",
    "grid.nx=40",
    "grid.ny=12",
    "initial.b=0.1*exp(-x^2 - y)",
    "time.end=1",
    *[f"flux.y.{name}=0" for name in ("h1", "q1", "h2", "q2", "b")],
    "source.h1=-0.3*h1_y",
    "model.odd_y=none",
]


@pytest.mark.parametrize(
    "case",
    [[*CHECKERBOARD, *square(30)], PLANE, ["exner", "time.end=0.2"]],
    ids=["layers", "products", "sides"],
)
def test_the_bits_are_the_same_over_ranks_and_restarts(case):
    assert_same_bits(case, [4])
    assert_restart_is_exact(case)
