"""[gauges], [integrals] and output.fields."""

import numpy as np
import pytest

from harness import SCHEMES, assert_restart_is_exact, centra, message_of, orders, refusal, run, square, typed

GAS = [
    "/dev/null",
    "model.name=euler",
    "model.gamma=1.3",
    "grid.nx=12",
    "grid.ny=9",
    "grid.xmin=-1",
    "grid.ymax=3",
    "initial.rho=2",
    "initial.u=1 + 2*y",
    "initial.v=-3*x",
    "initial.p=4",
    "time.end=0",
    "scheme.order=1",
]
WAVE = ["/dev/null", "model.name=advection", "boundary.all=periodic", "initial.u=sin(2*pi*x)", "time.end=1"]


def test_a_gauge_is_bilinear_between_centres_and_holds_the_last_one():
    result = run(*GAS, "gauges.mid=0.1, 4/3", "gauges.Gauge 2=-0.5 1", "gauges.corner=(xmax, 0)", ranks=2)
    header = (result.folder / "gauges.csv").read_text().splitlines()[0]
    assert header.startswith("time,mid.rho,mid.u,mid.v,mid.p,Gauge 2.rho")
    gauges = result.gauges[0]
    assert [gauges["mid.u"], gauges["mid.v"], gauges["Gauge_2.v"]] == pytest.approx([11 / 3, -0.3, 1.5])
    assert gauges["corner.u"] == result["u"][0, -1]


@pytest.mark.parametrize("scheme", ["knp", "jt", "fourier-sv"])
def test_a_gauge_follows_a_wave_in_every_step_and_across_a_periodic_side(scheme):
    errors = []
    for cells in (50, 100):
        result = run(*WAVE, f"grid.nx={cells}", "gauges.a=0.999", f"scheme.name={scheme}")
        time = result.gauges["time"]
        assert len(time) == result.summary["steps"] + 1 and time[-1] == 1
        errors.append(np.abs(result.gauges["a.u"] - np.sin(2 * np.pi * (0.999 - time))).mean())
    assert errors[1] < 5e-3 and orders(errors) > 0.9  # the gauge's place in its cell changes with the grid


def test_gauges_can_skip_steps_but_no_snapshot():
    result = run(*WAVE, "grid.nx=50", "gauges.a=0.51", "output.gauges=1000", "output.every=0.25")
    assert (
        list(result.gauges["time"]) == [0, 0.25, 0.5, 0.75, 1] and result.gauges["a.u"][-1] == result["u"][25]
    )


def test_a_gauge_at_a_shore_sees_the_lake_and_not_the_bank():
    result = run(
        "/dev/null",
        "model.name=shallow-water",
        "grid.nx=10",
        "initial.b=10*x - 5.2",
        "initial.u=0",
        "initial.h=max(0, -b)",
        "boundary.all=wall",
        "time.end=0.1",
        "output.fields=surface",
        "gauges.wet=0.49",
        "gauges.dry=0.53",
    )
    assert np.abs(result.gauges["wet.surface"]).max() < 1e-14 and not result.gauges["dry.h"].any()


@pytest.mark.parametrize("model", ["euler", "mhd"])
def test_a_gas_offers_mach_temperature_and_vorticity(model):
    rest = [f"initial.{name}=0" for name in ("w", "Bx", "By", "Bz") if model == "mhd"]
    result = run(
        *GAS,
        f"model.name={model}",
        *rest,
        "output.fields=mach, temperature vorticity own rho",
        "define.own=mach*y + speed",
        "define.speed=7",
        ranks=3,
    )
    mach = np.hypot(result["u"], result["v"]) / np.sqrt(1.3 * result["p"] / result["rho"])
    assert np.allclose(result["mach"], mach) and np.allclose(
        result["temperature"], result["p"] / result["rho"]
    )
    assert np.allclose(result["vorticity"], -5) and np.allclose(
        result["own"], mach * result["y"][:, None] + 7
    )
    assert 'Name="vorticity"' in (result.folder / "snapshots.xdmf").read_text()


def test_a_tabulated_gas_has_a_mach_number_but_no_temperature(tmp_path):
    (tmp_path / "gas.csv").write_text(
        "rho,e,p\n" + "".join(f"{r},{e},{0.3 * r * e}\n" for r in (1, 3) for e in (1, 20))
    )
    case = [*GAS, "model.gamma=", f"model.table={tmp_path / 'gas.csv'}"]
    assert np.allclose(run(*case, "output.fields=mach")["mach"], run(*GAS, "output.fields=mach")["mach"])
    assert "undefined name 'temperature'" in refusal("run", *case, "output.fields=temperature")


@pytest.mark.parametrize("sides", ["periodic", "outflow"])
def test_slopes_are_of_second_order_up_to_the_sides(sides):
    errors = []
    for cells in (20, 40):
        result = run(
            *WAVE,
            *square(cells),
            f"boundary.all={sides}",
            "initial.u=sin(2*pi*(x + y))",
            "time.end=0",
            "define.slope=u_x + 2*u_y",
            "output.fields=slope",
            "grid.patch=10",
        )
        exact = 6 * np.pi * np.cos(2 * np.pi * (result["x"] + result["y"][:, None]))
        errors.append(np.abs(result["slope"] - exact).max())
    assert orders(errors) > 1.8


@pytest.mark.parametrize("scheme", ["knp", "jt", "legendre-sv"])
def test_an_integral_matches_a_total_and_an_exact_value(scheme):
    history = run(
        *typed(["u"], flux=["u"]),
        "grid.nx=64",
        "grid.xmin=-1",
        "initial.u=exp(-40*x^2)",
        "time.end=0.2",
        "integrals.amount=u",
        "integrals.moment=(x - t)*u",
        "integrals.area=1",
        "output.history=1",
        f"scheme.name={scheme}",
        "boundary.left=given",
        "boundary.left.u=0",
    ).history
    assert (history["amount"] == history["total_u"]).all() and np.allclose(history["area"], 2, rtol=1e-13)
    assert np.abs(history["moment"]).max() < 2e-4


def test_an_integral_that_is_not_finite_says_so():
    result = run(*GAS, "integrals.root=sqrt(x)", "integrals.fine=rho")
    assert "integrals.root is not finite" in result.warnings
    assert np.isnan(result.history["root"]).all() and result.history["fine"][0] == pytest.approx(12)


RECORDED = [
    "gauges.a=0.5, 0.5",
    "gauges.b=0.013, 1",
    "gauges.c=0.77, 0.34",
    "integrals.enstrophy=vorticity^2",
    "integrals.kinetic=rho*(u^2 + v^2)/2",
    "output.fields=mach vorticity",
]


@pytest.mark.parametrize("scheme", ["ldcu", "jt"])
def test_records_are_the_same_on_any_ranks_and_across_a_restart_and_change_nothing(scheme):
    case = ["riemann2d-06", *square(24), "time.end=0.4", "output.every=0.15", *SCHEMES[scheme]]
    assert_restart_is_exact([*case, *RECORDED], ranks=(4, 3))
    recorded = run(*case, *RECORDED, "grid.patch=8")
    assert recorded.bits() == run(*case, *RECORDED).bits() and (recorded["rho"] == run(*case)["rho"]).all()
    assert "output.fields cannot change" in message_of(
        centra("resume", recorded.folder, "output.fields=T", status=2)
    )


def test_a_failed_run_keeps_its_gauges():
    result = run("sod", "time.dt=0.0015", "gauges.a=0.5", status=1)
    assert len(result.gauges) == result.summary["steps"] + 1


@pytest.mark.parametrize(
    "word, cause",
    [
        ("gauges.a=0.5", "two numbers"),
        ("gauges.a=0,5, 1,5", "two numbers"),
        ("gauges.a=0.5, 3.1", "y = 3.1 is outside the domain"),
        ("gauges.a=t, 1", "a constant is needed"),
        ("gauges.a,b=0, 1", "cannot hold"),
        ("integrals.total_mass=rho", "has a column of this name"),
        ("integrals.a=rho*w", "undefined name 'w'"),
        ("output.fields=surface", "mach, temperature"),
        ("output.fields=p/rho", "under [define]"),
    ],
)
def test_a_bad_request_is_refused(word, cause):
    assert cause in refusal("run", *GAS, word)
