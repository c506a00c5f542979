"""`centra plot` and `centra evaluate`. What a figure holds is read from Matplotlib, in this process."""

import io
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from data_files import text
from harness import PROGRAM, ROOT, centra, l1, refusal, run, square

sys.path.insert(0, str(ROOT / "python"))
from centra.errors import InputError  # noqa: E402
from centra.pictures import Request  # noqa: E402
from centra.plot import figure_of  # noqa: E402
from centra.snapshots import Line  # noqa: E402

RAMP = [
    "/dev/null",
    "model.name=advection",
    "grid.nx=10",
    "grid.ny=8",
    "grid.ymax=2",
    "initial.u=1 + x + 3*y",
    "exact.u=1 + x + 3*y - 4*t",
    "time.end=0",
]


@pytest.fixture(autouse=True)
def program(monkeypatch):
    monkeypatch.setenv("CENTRA_PROGRAM", str(PROGRAM))


def pixels(*words):
    return np.asarray(Image.open(centra("plot", *words).stdout.strip()).convert("RGB")).astype(int)


def curves(figure, panel=0):
    return {line.get_label(): line.get_data() for line in figure.axes[panel].lines}


def evaluated(*words):
    return np.loadtxt(io.StringIO(centra("evaluate", *words).stdout), delimiter=",", skiprows=1).T


def test_plot_draws_the_density_the_right_way_up():
    folder = run("riemann2d-06", *square(20), "time.end=0").folder  # densest in the south-east
    picture = pixels(folder)
    height, width, _ = picture.shape
    assert tuple(picture[height * 3 // 4, width * 5 // 8]) == (253, 231, 36)
    assert tuple(picture[height // 4, width * 5 // 8]) == (68, 1, 84)
    lines = pixels(folder, "--contours", "--field", "-u", "-o", "lines.png")
    assert np.ptp(lines, axis=2).max() == 0 and lines.min() < 50


def test_plot_draws_curves_and_films():
    folder = run("sod", "output.every=0.05").folder
    assert np.ptp(pixels(folder / "snapshot_0002.h5"), axis=2).max() > 100
    assert (
        Image.open(centra("plot", folder, "--film", "--exact", "--field", "mach").stdout.strip()).n_frames
        == 5
    )
    assert "the fields are rho, u, p" in refusal("plot", folder, "--field", "v")


def test_a_formula_has_the_names_of_the_case_and_needs_no_data_file():
    table = text("x,z\n0,0\n1,5")
    result = run(
        "sod", "grid.nx=300", f"data.f={table}", "define.a=f(x)*t", "define.b=rho_x", "output.fields=a b mach"
    )
    Path(table).unlink()
    x, values = evaluated(result.folder, "a + f(1)*p/rho^gamma + 2*rho_x - b + speed/sound_speed")
    assert np.allclose(values, x + 5 * result["p"] / result["rho"] ** 1.4 + result["b"] + result["mach"])


def test_vorticity_is_drawn_as_the_run_would_store_it():
    case = ["riemann2d-06", "grid.nx=270", "grid.ny=12", "time.end=0.02"]
    image = figure_of([run(*case).folder], Request(["vorticity"])).axes[0].images[0]
    assert np.allclose(image.get_array(), run(*case, "output.fields=vorticity")["vorticity"], atol=1e-9)


@pytest.mark.parametrize(
    "left, right, time",
    [
        ((1, 0, 1), (0.125, 0, 0.1), 0.2),
        ((1, -2, 0.4), (1, 2, 0.4), 0.1),
        ((1, 0, 0.01), (1, 0, 100), 0.02),
        ((6, 19.6, 461), (6, -6.2, 46), 0.03),
        ((1, -5, 0.4), (2, 4, 0.4), 0.05),
    ],
    ids=["Sod", "two fans", "leftwards", "two shocks", "vacuum"],
)
def test_runs_converge_to_the_exact_solution_of_a_riemann_problem(left, right, time):
    states = [f"initial.{name}=x < 0.45 ? {a} : {b}" for name, a, b in zip(("rho", "u", "p"), left, right)]
    result = run("sod", *states, f"time.end={time}", "model.gamma=5/3", "grid.nx=2000")
    for name, formula in {
        "rho": result["rho"],
        "p": result["p"],
        "rho*u": result["rho"] * result["u"],
    }.items():
        assert l1(evaluated(result.folder, name, "--exact")[1], formula) < 3e-3 * np.abs(formula).max()


def test_several_runs_and_the_exact_solution_share_a_panel():
    coarse, fine = run("sod", "grid.nx=50"), run("sod", "grid.nx=100")
    drawn = curves(figure_of([coarse.folder, fine.folder], Request(exact=True)), panel=2)
    assert list(drawn) == ["out0", "out1", "exact"] and (drawn["out1"][1] == fine["p"]).all()
    assert np.interp(0.7, *drawn["exact"]) == pytest.approx(0.303130178, abs=1e-9)


@pytest.mark.parametrize(
    "words, cause",
    [
        (["initial.rho=1 + x"], "two uniform states"),
        (["initial.p=abs(x - 0.9) < 1e-6 ? 2 : x < 0.5 ? 1 : 0.1"], "two uniform states"),
        (["boundary.all=periodic"], "left side sends waves in"),
        (["boundary.all=wall", "time.end=0.35"], "a wave has met its right side"),
        (["model.gravity_x=1"], "gravity"),
    ],
)
def test_no_exact_solution_is_made_up(words, cause):
    with pytest.raises(InputError, match=cause):
        figure_of([run("sod", "grid.nx=20", *words).folder], Request(exact=True))


@pytest.mark.parametrize("line, name", [("y=0.6", "x"), ("x = 0.33", "y")])
def test_a_line_out_is_interpolated(line, name):
    figure = figure_of([run(*RAMP).folder], Request(["2*u"], exact=True, line=Line.parse(line)))
    for place, values in curves(figure).values():
        assert np.allclose(values, 2 * (2.8 + place if name == "x" else 1.33 + 3 * place))
    assert figure.axes[0].get_xlabel() == name and len(curves(figure)) == 2


def test_maps_side_by_side_have_one_log_scale_and_say_what_it_leaves_out():
    folders = [run(*RAMP).folder, run(*RAMP, "initial.u=100*(x - 0.5)").folder]
    with pytest.warns(UserWarning, match="below zero"):
        images = [image for panel in figure_of(folders, Request(log=True)).axes for image in panel.images]
    assert [image.get_clim() for image in images] == [pytest.approx((1.425, 45))] * 2
    assert images[0].norm(np.sqrt(1.425 * 45)) == pytest.approx(0.5)


def test_schlieren_is_dark_at_a_jump_alone():
    figure = figure_of([run(*RAMP, "initial.u=x < 0.5").folder], Request(schlieren=True))
    assert np.allclose(figure.axes[0].images[0].get_array(), [0, 0, 0, 0, 1, 1, 0, 0, 0, 0], atol=1e-6)


def test_histories_and_gauges_are_drawn_over_time():
    result = run("sod", "grid.nx=50", "gauges.a=0.6", "gauges.b=0.7", "integrals.kinetic=rho*u^2/2")
    history = figure_of([result.folder / "history.csv"], Request())
    assert [panel.get_ylabel() for panel in history.axes][::3] == ["total_mass", "kinetic"]
    gauges = figure_of([result.folder / "gauges.csv"], Request(["temperature + t", "a.p"]))
    time, values = curves(gauges)["b"]
    assert (
        np.allclose(values, result.gauges["b.p"] / result.gauges["b.rho"] + time)
        and len(curves(gauges, 1)) == 1
    )
    assert centra("plot", result.folder / "gauges.csv").stdout.strip() == "out0/gauges.png"


@pytest.mark.parametrize(
    "sources, request_, cause",
    [
        (["out0"], Request(schlieren=True), "needs a 2D map"),
        (["out0"], Request(line=Line(1, 0.5)), "is 1D"),
        (["out1"], Request(line=Line(1, 2.5)), "y = 2.5 is outside"),
        (["out0", "out1"], Request(), "1D and 2D"),
        (["out0"], Request(["0*u"], log=True), "no positive value"),
        (["out0/history.csv"], Request(["dt_x"]), "no slopes"),
        (["out0/history.csv", "out0"], Request(), "CSV files"),
    ],
    ids=range(7),
)
def test_what_cannot_be_drawn_is_refused(sources, request_, cause):
    run("sod", "grid.nx=10"), run(*RAMP)
    with pytest.raises(InputError, match=cause):
        figure_of(list(map(Path, sources)), request_)
