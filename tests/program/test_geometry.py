"""Cylindrical and spherical geometry, against exact solutions and invariants."""

import numpy as np
import pytest
from scipy.special import j0, jn_zeros

from exact import sedov_density
from harness import (
    ROOT,
    assert_restart_is_exact,
    converge,
    l1,
    needs_petsc,
    orders,
    refusal,
    run,
    square,
    typed,
)

GEOMETRIES = {
    "cylinder": ["grid.geometry=cylindrical"],
    "sphere": ["grid.geometry=spherical"],
    "shell": ["grid.geometry=spherical", "grid.xmin=0.01"],
    "axis": ["grid.geometry=cylindrical", "grid.ny=21", "initial.v=0"],
    "ring": ["grid.geometry=cylindrical", "grid.ny=21", "grid.ymin=0.3", "initial.v=0"],
}
BOX = ["/dev/null", "grid.nx=24", "boundary.all=wall", "time.end=1", "initial.u=0"]
GAS = [*BOX, "model.name=euler", "initial.rho=1.3", "initial.p=0.7"]
STEPPERS = [[], ["scheme.name=kt"], ["scheme.stepper=hancock"], ["scheme.order=1"]]


@pytest.mark.parametrize("geometry", GEOMETRIES.values(), ids=GEOMETRIES)
def test_a_gas_an_atmosphere_and_a_lake_stay_at_rest(geometry):
    radius = "y" if "grid.ny=21" in geometry else "x"
    atmosphere = [*GAS, f"model.gravity_{radius}=-2", f"initial.rho=exp(-2*{radius})", "initial.p=rho"]
    lake = [
        *BOX,
        "model.name=shallow-water",
        f"initial.b=0.3*sin(5*{radius}) + x",
        "initial.h=max(0, 0.8 - b)",
    ]
    for case in (GAS, atmosphere, lake):
        for stepper in STEPPERS[:3]:
            fields = run(*case, *geometry, *stepper).last
            assert max(abs(fields[name]).max() for name in "uv" if name in fields) < 1e-13


@pytest.mark.parametrize("geometry", GEOMETRIES.values(), ids=GEOMETRIES)
def test_a_closed_domain_conserves_and_noise_dies_out(geometry):
    noise = "initial.p=0.7 + 1e-6*sin(1000*x^2 + 1000*y^2)".replace(
        "y", "y" if "grid.ny=21" in geometry else "x"
    )
    for stepper in STEPPERS:
        result = run(*GAS, *geometry, *stepper, noise, "time.end=30")
        assert abs(result["u"]).max() < 1e-6 and max(result.drift("mass"), result.drift("energy")) < 1e-13


def test_totals_are_over_the_true_volume():
    volumes = {"cylinder": np.pi, "sphere": 4 / 3 * np.pi, "axis": np.pi, "ring": 0.91 * np.pi}
    for name, volume in volumes.items():
        history = run(*GAS, *GEOMETRIES[name], "time.end=0", "integrals.volume=1").history
        assert [history["total_mass"][0], history["volume"][0]] == pytest.approx(
            [1.3 * volume, volume], rel=1e-14
        )


@pytest.mark.parametrize(
    "dim, shock, overrides",
    [
        (2, 0.75, ["grid.geometry=cylindrical", "initial.p=x < dx ? 0.4*0.311357/(pi*dx^2) : 1e-9"]),
        (3, 1, []),
    ],
)
def test_sedovs_blast_converges_and_keeps_its_energy(dim, shock, overrides):
    errors = []
    for cells in (120, 240, 480):
        result = run("sedov-sphere", f"grid.nx={cells}", *overrides)
        errors.append(l1(result["rho"], sedov_density(result["x"] / shock, dim)))
        assert result.drift("energy") < 1e-13
    # The shell is a few cells thick, so the order only nears the 1 of a shock.
    assert orders(errors).min() > 0.7 and errors[-1] < 0.025, errors
    assert result["x"][result["rho"] > 2].max() == pytest.approx(shock, rel=0.005)


@pytest.mark.parametrize(
    "overrides, peak",
    [
        ([], 64),
        (
            [
                "grid.geometry=cylindrical",
                "define.density=shocked ? 16 : 1 + t/x",
                "exact.p=shocked ? 16/3 : 1e-6",
            ],
            16,
        ),
    ],
)
def test_nohs_implosion_converges(overrides, peak):
    errors = converge("noh-sphere", "grid.nx=200", *overrides, field="rho")
    assert orders(errors).min() > 0.75 and errors[-1] < 0.004 * peak, errors


def test_a_spherical_blast_stays_round_on_an_axisymmetric_grid():
    fields = run(
        "sedov-sphere",
        "grid.geometry=cylindrical",
        *square(96),
        "grid.ymax=1.2",
        "boundary.left=wall",
        "initial.v=0",
        "define.r=0.08",
        "initial.p=1e-9 + 0.4*energy/(pi^1.5*r^3)*exp(-(x^2 + y^2)/r^2)",
    ).last
    x, y = np.meshgrid(fields["x"], fields["y"])
    radius, sector = np.hypot(x, y), (np.arctan2(y, x) / (np.pi / 2) * 9).astype(int)
    weight = np.maximum(fields["rho"] - 1.5, 0)
    shells = [np.average(radius[sector == n], weights=weight[sector == n]) for n in range(9)]
    assert np.ptp(shells) < 1.2 / 96 and radius[fields["rho"] > 2.5].max() == pytest.approx(
        1, abs=0.02
    ), shells


def test_a_typed_drum_rings_at_the_zero_of_a_bessel_function():
    k = jn_zeros(1, 1)[0]
    errors = []
    for cells in (40, 80):
        j0_of_x = " + ".join(f"cos({k * np.sin(np.pi * (n + 0.5) / 12)}*x)/12" for n in range(12))
        fields = run(
            *typed(
                ["p", "u"],
                "model.odd_x=u",
                "grid.geometry=cylindrical",
                f"grid.nx={cells}",
                "boundary.right=wall",
                "time.end=2",
                flux=["u", "p"],
                initial=[j0_of_x, 0],
            )
        ).last
        errors.append(l1(fields["p"], j0(k * fields["x"]) * np.cos(2 * k)))
    assert orders(errors) > 1.7 and errors[-1] < 3e-4, errors


def test_a_typed_gas_needs_no_geometric_terms_and_may_have_them():
    blast = ["grid.nx=100", "grid.geometry=spherical", "time.end=0.2", "scheme.name=knp"]
    gas = typed(
        ["rho", "m", "E"],
        *blast,
        "model.odd_x=m",
        "define.p=0.4*(E - m^2/rho/2)",
        flux=["m", "m^2/rho + p", "m/rho*(E + p)"],
        initial=["x < 0.5 ? 1 : 0.125", 0, "x < 0.5 ? 2.5 : 0.25"],
    )
    plain = run(*gas)
    assert l1(plain["rho"], run("sod", *blast)["rho"]) < 2e-3 and plain.drift("E") < 1e-14
    for more in ("source.m=2*p/x", "hoop.m=p"):
        result = run(*gas, more)
        assert l1(result["rho"], plain["rho"]) < 1e-13 and not result.warnings
    assert "must not hold it too" in run(*gas, "source.m=3*p/x - rho").warnings
    assert "needs hoop.m" in refusal("run", *gas, "flux.x.rho=2*m")
    assert "needs model.odd_x" in refusal("run", *gas, "model.odd_x=")


@pytest.mark.parametrize("method", ["explicit", pytest.param("implicit", marks=needs_petsc)])
def test_heat_leaves_a_sphere_at_the_right_rate(method):
    ball = typed(
        ["T"],
        "grid.geometry=spherical",
        "grid.nx=20",
        "time.end=0.1",
        "boundary.right=given",
        "boundary.right.T=0",
        f"diffusion.method={method}",
        "exact.T=exp(-pi^2*t)*sin(pi*x)/x",
        diffusion=["T_x"],
        initial=["sin(pi*x)/x"],
    )
    assert orders(converge(*ball, field="T")).min() > 1.8


def test_flow_in_a_pipe_has_poiseuilles_profile():
    fields = run(
        *GAS,
        "model.name=navier-stokes",
        "model.viscosity=0.5",
        "grid.geometry=cylindrical",
        "grid.nx=4",
        "grid.ny=20",
        "initial.v=0",
        "boundary.all=periodic",
        "boundary.top=noslip",
        "time.end=5",
        "source.momentum_x=0.02",
        "diffusion.method=explicit",
    ).last
    assert abs(fields["u"][:, 0] - 0.01 * (1 - fields["y"] ** 2)).max() < 1e-5


def test_the_bits_are_the_same_on_any_ranks_and_across_a_restart():
    assert_restart_is_exact(["sedov-sphere", "grid.nx=30", "time.end=0.02"])
    assert_restart_is_exact(["shock-bubble", "grid.nx=48", "grid.ny=14", "time.end=3"], first_ranks=4)


@pytest.mark.parametrize(
    "words, message",
    [
        (["riemann2d-03", "grid.geometry=spherical"], "spherical is for 1D"),
        (["noh-sphere", "grid.xmin=-1"], "x is the radius"),
        (["noh-sphere", "grid.geometry=polar"], "The choices are cartesian, cylindrical, spherical"),
        (["sedov-sphere", "boundary.right=periodic"], "cannot be periodic"),
        (["sedov-sphere", "scheme.name=jt"], "jt cannot serve curved geometry"),
        (["sedov-sphere", "scheme.order=3"], "use 1 or 2"),
        (["shock-bubble", "scheme.stepper=split"], "split cannot serve curved geometry"),
        (["brio-wu", "grid.geometry=cylindrical", "grid.xmin=0"], "curved geometry cannot serve mhd"),
        (["eikonal", "grid.geometry=cylindrical", "grid.ymin=0"], "cannot serve Hamilton-Jacobi"),
        (
            [
                "sod",
                "model.name=plugin",
                f"model.file={ROOT}/examples/plugin/shallow.c",
                "grid.geometry=spherical",
                "model.gamma=",
            ],
            "must define model_hoop",
        ),
    ],
)
def test_what_cannot_work_is_refused_by_name(words, message):
    assert message in refusal("run", *words)


def test_the_axis_needs_no_setting():
    plain = run("noh-sphere", "grid.nx=20")
    named, wrong = (run("noh-sphere", "grid.nx=20", f"boundary.left={kind}") for kind in ("axis", "outflow"))
    assert named.bits() == wrong.bits() == plain.bits()
    assert not named.warnings and "is the axis" in wrong.warnings
