"""Strong shocks, near vacuum, magnetic fields and dry ground, with default settings."""

import numpy as np
import pytest

import exact
from harness import (
    DATA,
    SCHEMES,
    assert_restart_is_exact,
    assert_same_bits,
    centra,
    converge,
    l1,
    orders,
    refusal,
    run,
    shrunk,
    square,
)

SETTINGS = {"default": [], "kt": ["scheme.name=kt"], "knp-3": SCHEMES["knp-3"], "ldcu-5": SCHEMES["ldcu-5"]}
every_setting = pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)

TUBES = {  # left, right, place of the jump, time, gamma
    "lax": ((0.445, 0.698, 3.528), (0.5, 0, 0.571), 0.5, 0.13, 1.4),
    "toro-1": ((1, 0.75, 1), (0.125, 0, 0.1), 0.3, 0.2, 1.4),
    "toro-2": ((1, -2, 0.4), (1, 2, 0.4), 0.5, 0.15, 1.4),
    "toro-3": ((1, 0, 1000), (1, 0, 0.01), 0.5, 0.012, 1.4),
    "toro-4": ((5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.095), 0.4, 0.035, 1.4),
    "toro-5": ((1, -19.59745, 1000), (1, -19.59745, 0.01), 0.8, 0.012, 1.4),
    "leblanc": ((1, 0, 2e-1 / 3), (1e-3, 0, 2e-10 / 3), 0.33, 2 / 3, 5 / 3),
}
MAGNETIC = ["mass", "momentum_x", "momentum_y", "energy", "Bx", "By"]
TOTALS = {  # that no boundary changes
    "shu-osher": [],
    "double-mach": [],
    "jet": [],
    "noh": [],
    "brio-wu": ["Bx"],
    "woodward-colella": ["mass", "energy"],
    "implosion": ["mass", "energy"],
    "sedov": ["mass", "energy"],
    "kelvin-helmholtz": ["mass", "momentum_x", "momentum_y", "energy"],
    "rayleigh-taylor": ["mass"],
    "orszag-tang": MAGNETIC,
    "mhd-blast": MAGNETIC,
    "dam-break": ["mass"],
    "thacker": ["mass"],
}


@every_setting
@pytest.mark.parametrize("case", TUBES)
def test_a_shock_tube_converges_to_its_exact_solution(case, setting):
    left, right, place, time, gamma = TUBES[case]
    errors = []
    for cells in (200, 800):
        result = run(case, f"grid.nx={cells}", *setting).last
        density = exact.riemann(left, right, (result["x"] - place) / time, gamma)[0]
        errors.append(l1(result["rho"], density) / density.mean())
    assert errors[1] < min(0.03, errors[0] / 2.2)


@every_setting
@pytest.mark.parametrize("case", TOTALS)
def test_a_hard_case_stays_positive_and_conserves(case, setting):
    result = run(*shrunk(case, 36), "output.history=1", *setting)
    history = result.history
    if "h" in result.last:
        assert history["min_h"].min() >= 0  # ground may be dry
    else:
        assert history["min_rho"].min() > 0 and history["min_p"].min() > 0
    assert all(result.drift(total) < 1e-14 for total in TOTALS[case])
    assert "Bx" not in result.last or history["max_div_B"].max() < 1e-12


@every_setting
@pytest.mark.parametrize(
    "case, field, cells, least",
    [
        ("noh", "rho", square(20), 0.85),  # a shock allows first order at most
        ("thacker", "h", square(20), 1.3),  # a kink at the shore: 1.3 on these grids, and 1.4 on finer ones
        ("dam-break", "h", ["grid.nx=100"], 0.95),  # a fan that starts from a jump is of first order
    ],
)
def test_noh_thacker_and_ritter_converge_to_their_exact_solutions(case, field, cells, least, setting):
    assert orders(converge(case, *cells, *setting, field=field)).mean() > least


@every_setting
def test_sedov_has_its_shock_in_place(setting):
    result = run("sedov", *square(80), *setting).last
    for density, radius in [
        (result["rho"][0], result["x"]),
        (result["rho"].diagonal(), result["x"] * 2**0.5),
    ]:
        assert radius[density.argmax()] == pytest.approx(0.74, abs=0.02) and 3.5 < density.max() < 6


@every_setting
def test_the_implosion_is_exactly_symmetric(setting):
    result = run("implosion", *square(40), *setting).last
    assert np.array_equal(result["rho"], result["rho"].T) and np.array_equal(result["u"], result["v"].T)


@pytest.mark.parametrize("scheme", ["ldcu", "knp", "jt", "knp-3"])
def test_gravity_accelerates_a_gas_uniformly(scheme):
    result = run(
        "kelvin-helmholtz", *square(12), "model.gravity_y=-2", "initial.v=0", "time.end=0.5", *SCHEMES[scheme]
    )
    assert result.history["total_momentum_y"][-1] == pytest.approx(
        -result.history["total_mass"][0], rel=1e-13
    )
    kinetic = 0.5 * result.history["total_mass"][0]
    assert np.ptp(result.history["total_energy"]) == pytest.approx(kinetic, rel=1e-3)


@pytest.mark.parametrize("setting", [*SETTINGS.values(), ["scheme.order=1"], ["scheme.name=ldcu"]])
@pytest.mark.parametrize("level", [0.1, 0.5])
def test_a_lake_stays_at_rest(setting, level):
    result = run("lake-at-rest", "grid.nx=40", "grid.ny=33", f"initial.h=max(0, {level} - b)", *setting)
    assert (result["h"] == 0).any() == (level < 0.3)
    assert max(np.abs(result[name] - result.first[name]).max() for name in "huvb") < 1e-14


def test_brio_wu_matches_the_reference():
    assert l1(run("brio-wu")["rho"], np.loadtxt(DATA / "brio-wu-density.txt")) < 5e-3


@pytest.mark.parametrize(
    "setting, order", [([], 2), (["scheme.order=3"], 3), (["scheme.order=5", "time.dt=dx^(5/3)"], 5)]
)
def test_an_alfven_wave_converges_at_the_order_of_the_scheme(setting, order):
    errors = converge("alfven-wave", *square(32), "time.end=0.1", *setting, field="Bz")
    assert orders(errors).min() > order - 0.1


def test_the_divergence_at_the_corners_of_a_snapshot_is_round_off():
    result = run("orszag-tang", "grid.nx=64", "grid.ny=48").last
    right, up = (lambda a: np.roll(a, -1, 1)), (lambda a: np.roll(a, -1, 0))
    along_x, along_y = result["Bx"] + up(result["Bx"]), result["By"] + right(result["By"])
    terms = 64 * (right(along_x) - along_x), 48 * (up(along_y) - along_y)
    assert np.abs(sum(terms)).max() < 1e-13 * np.abs(terms[0]).max()


def test_initial_data_with_a_divergence_get_a_warning():
    assert "div B" in centra("check", "orszag-tang", *square(16), "initial.Bx=sin(x)").stderr
    assert not centra("check", "orszag-tang", *square(16)).stderr


@pytest.mark.parametrize(
    "case",
    [
        ["orszag-tang", "time.end=2"],
        ["mhd-blast", "scheme.order=5", "boundary.all=wall", "initial.Bx=0", "initial.By=x"],
        ["thacker", "time.end=1"],
        ["thacker", "time.end=1", "scheme.order=3"],
        ["rayleigh-taylor", "time.end=0.2"],
        ["jet", "scheme.stepper=split", "scheme.theta=2"],
    ],
    ids=" ".join,
)
def test_bits_survive_other_ranks_and_a_restart(case):
    case = [*case, "grid.nx=35", "grid.ny=33"]
    assert_same_bits(case, (6,))
    assert_restart_is_exact(case, interval=5)


@pytest.mark.parametrize(
    "case, setting",
    [
        ("orszag-tang", "scheme.name=jt"),
        ("dam-break", "scheme.name=jt"),
        ("thacker", "scheme.stepper=split"),
        ("diode-a", "scheme.name=jt"),
        ("shear-layer", "scheme.stepper=hancock"),
        ("eikonal", "scheme.name=ldcu"),
    ],
)
def test_a_scheme_that_cannot_serve_a_model_is_refused_by_name(case, setting):
    assert setting.split("=")[1] + " cannot serve " in refusal("run", case, setting)
