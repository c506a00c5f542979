"""The spectral viscosity schemes."""

import io

import numpy as np
import pytest

import exact
from harness import assert_restart_is_exact, assert_same_bits, centra, converge, refusal, run, square

BASES = ["fourier", "legendre", "chebyshev"]


def burgers(basis, nodes, time, *overrides):
    return ["burgers-fourier", f"scheme.name={basis}-sv", f"grid.nx={nodes}", f"time.end={time}", *overrides]


def error_of(result, time):
    return np.abs(result["u"] - exact.burgers_sine(result["x"], time))


def mean_error(result, time):
    return (error_of(result, time) * np.gradient(result["x"])).sum() / (2 * np.pi)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("order", [1, 3])
def test_burgers_is_spectrally_accurate_before_the_shock(basis, order):
    errors = [
        error_of(
            run(*burgers(basis, nodes, 0.3, f"scheme.viscosity_order={order}", "time.dt=1e-4")), 0.3
        ).max()
        for nodes in (16, 32, 64, 128)
    ]
    gains = np.array(errors[:-1]) / errors[1:]
    assert errors[-1] < 1e-8 and (gains[1] > gains[0] > 4)


@pytest.mark.parametrize("basis", BASES)
def test_after_the_shock_only_viscosity_gives_the_entropy_solution(basis):
    results = [run(*burgers(basis, nodes, 2)) for nodes in (64, 256)]
    coarse, fine = (mean_error(result, 2) for result in results)
    assert fine < min(0.02, coarse / 2.5) and results[1].drift("u") < 1e-12
    inviscid = run(*burgers(basis, 256, 2, "scheme.viscosity=0"), status=None)
    assert inviscid.summary["status"] == "failed" or mean_error(inviscid, 2) > 10 * fine


@pytest.mark.parametrize("basis, nodes", [("fourier", 256), ("legendre", 129), ("chebyshev", 129)])
@pytest.mark.parametrize("time", [1.5, 2.3])
def test_recovery_cuts_the_error_away_from_the_shock_tenfold(basis, nodes, time):
    result, shock = run(*burgers(basis, nodes, time)), np.pi + time / 2
    edges = np.loadtxt(io.StringIO(centra("edges", result.folder).stdout), delimiter=",", skiprows=1, ndmin=2)
    assert edges[:, 0] == pytest.approx([shock], abs=0.02)
    x, values = np.loadtxt(
        io.StringIO(centra("recover", result.folder, "--points", 300).stdout), delimiter=",", skiprows=1
    ).T
    recovered = np.abs(values - exact.burgers_sine(x, time))[np.abs(x - shock) > 0.6]
    assert recovered.max() < error_of(result, time)[np.abs(result["x"] - shock) > 0.6].max() / 10


@pytest.mark.parametrize("basis", BASES[1:])
@pytest.mark.parametrize("velocity, inflow", [(1, "left"), (-1, "right")])
def test_a_wave_enters_through_the_inflow_and_leaves_through_the_outflow(basis, velocity, inflow):
    wave = f"sin(3*(x - {velocity}*t))"
    errors = converge(
        "/dev/null",
        "model.name=advection",
        f"model.velocity_x={velocity}",
        f"scheme.name={basis}-sv",
        "grid.nx=12",
        f"boundary.{inflow}=given",
        f"boundary.{inflow}.u={wave}",
        f"initial.u={wave}",
        f"exact.u={wave}",
        "time.end=2",
        field="u",
        norm="max",
    )
    assert errors[-1] < 1e-6


@pytest.mark.parametrize("basis", BASES[1:])
def test_walls_reflect_a_gas_and_keep_its_mass(basis):
    result = run(
        "sod",
        f"scheme.name={basis}-sv",
        "grid.nx=48",
        "boundary.all=wall",
        "initial.rho=1 + 1e-4*cos(pi*x)",
        "initial.p=rho^gamma/gamma",
        "time.end=1",
    )
    assert result["rho"] == pytest.approx(2 - result.first["rho"], abs=5e-8) and result.drift("mass") < 1e-13


def test_a_system_converges_spectrally_in_2d():
    errors = converge(
        "vortex",
        "scheme.name=fourier-sv",
        "scheme.viscosity_order=4",
        "grid.nx=24",
        "grid.ny=25",
        "time.end=0.1",
        "time.dt=0.002",
        field="rho",
        norm="max",
    )
    assert errors[2] < 1e-6 and errors[1] / errors[2] > 100


def test_a_typed_model_takes_a_spectral_scheme():
    typed = run(*burgers("legendre", 40, 1.5), "model.name=custom", "model.variables=u", "flux.x.u=u^2/2")
    assert typed["u"] == pytest.approx(run(*burgers("legendre", 40, 1.5))["u"], abs=1e-12)


@pytest.mark.parametrize(
    "case",
    [
        ["vortex", "scheme.name=fourier-sv", "grid.nx=26", "grid.ny=21", "time.end=2"],
        burgers("fourier", 50, 1.5),
        burgers("chebyshev", 16, 0.5),
    ],
    ids=["2d", "fourier", "chebyshev"],
)
def test_bits_survive_other_ranks_and_a_restart(case):
    assert_same_bits(case, (2, 6))
    assert_restart_is_exact(case)


def test_a_2d_snapshot_goes_line_by_line_into_edges():
    result = run(
        *burgers("fourier", 128, 2),
        "grid.ny=4",
        "model.name=custom",
        "model.variables=u",
        "flux.x.u=u^2/2",
        "flux.y.u=0",
    )
    rows = np.genfromtxt(io.StringIO(centra("edges", result.folder).stdout), delimiter=",", names=True)
    assert rows["x"] == pytest.approx([np.pi + 1] * 4, abs=0.02)


@pytest.mark.parametrize(
    "words, message",
    [
        (["sod", "scheme.name=fourier-sv"], "needs periodic sides"),
        (["vortex", *square(8), "scheme.name=legendre-sv"], "cannot serve 2D"),
        (["burgers-fourier", "scheme.stepper=ssprk2"], "use ssprk3"),
        (["burgers-fourier", "model.viscosity=1"], "cannot serve"),
    ],
)
def test_what_a_spectral_scheme_cannot_do_is_refused(words, message):
    assert message in refusal("run", *words)


def test_a_resumed_run_keeps_its_nodes():
    assert "grid differs" in refusal("resume", run(*burgers("fourier", 16, 0.1)).folder, "scheme.name=knp")
