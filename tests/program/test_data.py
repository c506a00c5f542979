"""[data]: tables and rasters as functions."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import xarray
from PIL import Image

from data_files import DOMAIN, RASTERS, VALUES, X, Y, dataset, esri, hdf5, netcdf, npy, plane, points, text
from harness import ROOT, assert_restart_is_exact, centra, l1, message_of, refusal, run, square, typed

STILL = ["/dev/null", "model.name=advection", "time.end=0"]
MAP = [*STILL, "grid.nx=12", "grid.ny=5", *DOMAIN]
LINE = [*STILL, "grid.nx=8", "grid.xmax=4"]


@pytest.mark.parametrize("form", RASTERS)
def test_a_raster_is_interpolated_from_its_own_coordinates(form):
    result = run(*MAP, f"data.f={RASTERS[form]()}", "initial.u=f(x, y)")
    assert not result.warnings
    assert np.allclose(result["u"], plane(result["x"], result["y"]), rtol=0, atol=1e-12)


KNOTS, HEIGHTS = np.array([-1, 0.5, 1, 4.0]), np.array([3, 0, 2, -4.0])
ROWS = [f"{x},{height}" for x, height in zip(KNOTS, HEIGHTS)]


def saved(**options):
    np.savetxt("d.txt", np.c_[KNOTS, HEIGHTS], **options)
    return "d.txt"


TABLES = {
    "any names": lambda: text("\n".join(["chainage,Bed level", *ROWS])),
    "descending": lambda: text("\n".join(["x,z", *ROWS[::-1]])),
    "units in the header": lambda: text("\n".join(["x (m),z [m a.s.l.]", *ROWS])),
    "a row of units": lambda: text("\n".join(["x,z", "m,m3/s", *ROWS])),
    "text columns": lambda: text(
        "site,x,z,flag\n" + "".join(f"Mill {n},{row},\n" for n, row in enumerate(ROWS))
    ),
    "an index": lambda: text(",x,z\n" + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS))),
    "the value first": lambda: text("z,x\n" + "".join(f"{z},{x}\n" for x, z in zip(KNOTS, HEIGHTS))),
    "a named column": lambda: text("x,z,other\n" + "".join(f"{row},n/a\n" for row in ROWS) + "9,9,1") + ":z",
    "the key's column": lambda: text("x,f,other\n" + "".join(f"{row},1\n" for row in ROWS)),
    "named coordinates": lambda: text("t,a,b\n" + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS)))
    + ":b(a)",
    "savetxt": saved,
    "savetxt with a remark": lambda: saved(header="made by a script", delimiter=","),
    "npy of columns": lambda: npy(np.c_[KNOTS, HEIGHTS]),
    "npy of rows": lambda: npy(np.array([KNOTS, HEIGHTS])),
    "HDF5": lambda: hdf5({"x": KNOTS, "z": HEIGHTS.astype("i2")}),
    "netCDF": lambda: netcdf(xarray.Dataset({"z": ("s", HEIGHTS)}, {"s": KNOTS}), engine="scipy"),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_is_linear_between_its_rows(form):
    result = run(*LINE, f"data.f={TABLES[form]()}", "initial.u=f(x)")
    assert not result.warnings and np.allclose(
        result["u"], np.interp(result["x"], KNOTS, HEIGHTS), atol=1e-14
    )


def cut_short(path, missing):
    Path(path).write_bytes(Path(path).read_bytes()[:-missing])
    return path


def saved_by(write, path):
    write(path)
    return path


def matlab_73():
    h5py.File("d.mat", "w", userblock_size=512).close()
    with open("d.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    return "d.mat"


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: "absent.nc:z", "cannot read absent.nc"),
        (lambda: saved_by(Image.fromarray(VALUES.astype("f4")).save, "d.tif"), "gdal_translate"),
        (
            lambda: saved_by(lambda path: scipy.io.savemat(path, {"z": VALUES}), "d.mat"),
            "MATLAB file; convert",
        ),
        (matlab_73, "MATLAB file; convert"),
        (lambda: saved_by(lambda path: np.savez(path, z=VALUES), "d.npz"), "numpy.save()"),
        (lambda: netcdf(dataset().assign(w=dataset().u)), "several arrays (u, w)"),
        (lambda: netcdf(dataset()) + ":z", "no array 'z' (it has u)"),
        (lambda: netcdf(dataset().rename(x="a", y="b")), "ambiguous which of 'b' and 'a' is x"),
        (lambda: netcdf(dataset().expand_dims(time=2)), "(time: 2, y: 8, x: 8)"),
        (lambda: netcdf(dataset().assign_coords(x=np.roll(X, 1))), "'x' must rise or fall"),
        (lambda: hdf5({"u": VALUES, "x": VALUES, "y": VALUES.T}), "curved or rotated"),
        (lambda: cut_short(netcdf(dataset(), engine="scipy"), 8), "cut short"),
        (lambda: cut_short(netcdf(dataset()), 100), "cannot read"),
        (lambda: cut_short(npy(VALUES), 1), "cut short"),
        (lambda: npy(VALUES + 1j), "plain real numbers"),
        (lambda: npy(np.ones((40, 3))), "list of points"),
        (lambda: text(esri(VALUES[1:])), "has 56 values"),
        (lambda: text(esri().replace("\n80.5 ", " 80.5\n")), "d.txt:9: a row here has not the 8 values"),
        (lambda: text(esri().replace("82.5", "8z.5")), "'8z.5' is not a number"),
        (lambda: text(esri(corner="xllcorner -3")), "yllcorner"),
        (lambda: text(points() + f"{X[0]},{Y[0]},1\n"), "d.txt:66: an earlier row has the same point"),
        (
            lambda: text("x,y,z\n" + "".join(f"{n},{n * n % 7 + n},1\n" for n in range(9))),
            "do not lie on a grid",
        ),
        (lambda: text("t,q\n0,1\n2,1\n1,1\n3,1"), "d.txt:4: 't' must rise or fall"),
        (lambda: text("t,q\n0,1\n1,1\n1,5\n3,5"), "d.txt:4: 't' must rise or fall"),
        (lambda: text("t,q,r\n0,1,2\n1,1,2"), "several columns of values (q, r)"),
        (lambda: text("date,q,r\n2024-01-01,1,2\n2024-01-02,2,2") + ":r", "dates are not read"),
        (lambda: text("t,q\n0,1\n1,2"), "f takes one argument"),
    ],
    ids=range(27),
)
def test_a_file_that_is_foreign_damaged_or_ambiguous_is_refused_by_name(make, cause):
    assert cause in refusal("run", *MAP, f"data.f={make()}", "initial.u=f(x, y)")


def test_the_order_of_unknown_axes_can_be_given():
    path = netcdf(dataset().rename(x="a", y="b").transpose("a", "b"))
    result = run(*MAP, f"data.f={path}:u(a, b)", "initial.u=f(x, y)")
    assert np.allclose(result["u"], plane(result["x"], result["y"]))


def holed():
    data = dataset()
    data.u[5, 6] = np.nan
    return data


HOLES = {
    "fill value": lambda: netcdf(holed(), encoding={"u": {"_FillValue": -9999}}),
    "classic": lambda: netcdf(holed(), engine="scipy", encoding={"u": {"_FillValue": 1e20, "dtype": "f4"}}),
    "ESRI": lambda: text(esri(holed().u.fillna(-9999).values)),
    "points": lambda: text(points().replace(f"{X[6]},{Y[5]},{VALUES[5, 6]}", f"{X[6]},{Y[5]},")),
}


@pytest.mark.parametrize("form", HOLES)
def test_a_missing_value_matters_only_where_it_is_used(form):
    case = [*STILL, *square(8), *DOMAIN, f"data.f={HOLES[form]()}"]
    message = refusal("run", *case, "initial.u=f(x, y)", ranks=1 + (form == "ESRI"))
    assert "has a missing value" in message and "cell (6, 5) at x = 0.25, y = 11.375" in message
    assert np.allclose(run(*case, "initial.u=x < 0 ? f(x, y) : 0")["u"][:, :5], VALUES[:, :5])
    assert np.isfinite(run(*case, "grid.xmax=0", "initial.u=f(x, y)")["u"]).all()


@pytest.mark.parametrize(
    "formula, used",
    [
        ("f(x, y) > 70", True),
        ("f(x, y) ? 1 : 2", True),
        ("not f(x, y) == 0", True),
        ("where(f(x, y) < 0, 1, 2)", True),
        ("x < 1 && f(x, y) > 0", True),
        ("x > 5 || f(x, y) > 0", True),
        ("max(0, f(x, y))", True),
        ("x < 0 && f(x, y) > 0", False),
        ("f(x, y) < 0 || x > 0", False),
    ],
)
def test_no_decision_takes_a_missing_value_for_a_number(formula, used):
    case = [*STILL, *square(8), *DOMAIN, f"data.f={HOLES['ESRI']()}", f"initial.u={formula}"]
    assert "missing value" in refusal("run", *case) if used else set(run(*case)["u"].flat) == {0, 1}


CHANNEL = [
    "/dev/null",
    "model.name=shallow-water",
    "grid.nx=20",
    "grid.xmax=100",
    "initial.h=1",
    "initial.u=0",
    "time.end=10",
    "boundary.right=wall",
    "boundary.left=given",
]


@pytest.mark.parametrize(
    "words, place",
    [
        (
            ["boundary.left.flux.mass=f(t)"],
            "the left side needs f(10), which is outside the data of d.txt (s = 0 to 9.5)",
        ),
        (["boundary.left.h=f(t)"], "the left side needs f(10)"),
        (["boundary.left.h=1", "source.mass=f(t)"], "the equation needs f(10)"),
        (["boundary.left.h=1", "model.manning=f(x)/30"], "model.manning needs f(12.5)"),
        (["boundary.left.h=1", "initial.b=f(x)"], "b is not finite, from f(12.5), which is outside"),
        (["boundary.left.h=1", "integrals.a=f(50 - x)*h"], "integrals.a needs f(47.5)"),
        (["boundary.left.h=1", "model.g=f(10)"], "f(10), which is outside"),
    ],
    ids=range(7),
)
def test_data_that_end_too_soon_are_refused_before_the_run(words, place):
    assert place in refusal("run", *CHANNEL, "data.f=" + text("s,q\n0,1\n9.5,1"), *words)


def test_a_gap_shorter_than_a_step_is_found_unless_the_side_is_closed_then():
    case = [
        *CHANNEL,
        "data.f=" + text("t,q\n0,1\n5.0011,1\n5.0012,\n5.0013,1\n10,1"),
        "boundary.left.flux.mass=f(t)",
    ]
    assert "needs f(5.001" in refusal("run", *case, "boundary.left=t < 8 ? given : wall")
    assert run(*case, "boundary.left=t < 4 ? given : wall").history["total_mass"][-1] == pytest.approx(104)


def test_a_gap_that_cannot_be_foreseen_fails_the_step_and_is_named():
    rating = ["data.f=" + text("h,q\n0,1\n1.35,3"), "boundary.left.flux.mass=f(h)"]
    assert "which is outside the data of d.txt" in message_of(centra("run", *CHANNEL, *rating, status=1))
    gate = [
        "data.f=" + text("y,t,open\n0,0,1\n.4,0,1\n1,0,1\n0,5,1\n.4,5,1\n1,5,1\n.4,10,1\n1,10,1"),
        "grid.ny=8",
        "initial.v=0",
        "boundary.left=f(y, t) ? given : wall",
        "boundary.left.h=1",
        "output.dir=gate",
    ]
    assert "d.txt has a missing value" in message_of(centra("run", *CHANNEL, *gate, status=1, ranks=2))


def test_steps_follow_a_pulse_in_a_long_series_and_take_long_strides_elsewhere():
    time = np.linspace(0, 10, 50001)
    flow = 0.01 * np.sin(time) ** 2 + 30 * (np.abs(time - 6.2) < 3e-4)
    result = run(*CHANNEL, f"data.f={npy(np.c_[time, flow])}", "boundary.left.flux.mass=f(t)")
    # The pulse is a quarter of the volume. The tolerance is relative to its height, 3000 times the ripple's.
    assert result.history["total_mass"][-1] - 100 == pytest.approx(np.trapz(flow, time), rel=1e-2)
    assert result.summary["steps"] < 2000


def test_a_series_may_end_where_it_is_no_longer_used():
    table = text("t,q\n0,0\n2,0.3\n4,0")
    result = run(*CHANNEL, f"data.f={table}", "boundary.left.flux.mass=t < 4 ? f(t) : 0")
    assert result.history["total_mass"][-1] == pytest.approx(100.6, abs=1e-6)


def test_suspicious_data_get_a_word():
    case = [*CHANNEL, "boundary.left.h=1", "time.end=0"]
    assert "no formula calls it" in run(*case, "data.f=" + text("x,z\n0,1\n1,1")).warnings
    assert "holds -9999" in run(*case, "data.f=" + text("x,z\n0,1\n100,-9999"), "initial.b=f(x)").warnings
    hours = "data.f=" + text("time (h),z\n0,1\n100,1")
    assert "'time' is in h" in run(*case, hours, "boundary.left.h=f(t)").warnings
    assert not run(*case, hours, "boundary.left.h=f(t/3600)").warnings
    assert "may depend on x alone" in refusal(
        "run", *case, f"data.f={npy(np.ones(9))}", "boundary.left.h=f(t)"
    )


def test_a_coefficient_that_ends_at_the_sides_gives_the_run_of_its_formula():
    case = [
        *typed(["u"], flux=["c*u"], source=["-k*u"], diffusion=["0.01*c*u_x"]),
        "grid.nx=50",
        "time.end=0.3",
        "initial.u=exp(-100*(x - 0.3)^2)",
        "diffusion.method=explicit",
        "scheme.stepper=ssprk2",  # a predictor would look beyond the sides, where the two differ
    ]
    line = "data.f=" + text("x,c\n0,1\n1,2")
    assert (
        l1(
            run(*case, line, "define.c=f(x)", "define.k=f(t)")["u"],
            run(*case, "define.c=1 + x", "define.k=1 + t")["u"],
        )
        < 1e-7
    )


def test_a_tabulated_flux_that_is_not_convex_gives_the_entropy_solution():
    u = np.linspace(0, 1, 401)
    table = npy(np.c_[u, u**2 / (u**2 + (1 - u) ** 2)])
    result = run(
        *typed(["u"], flux=["f(u)"]), f"data.f={table}", "grid.nx=400", "initial.u=x < 0.1", "time.end=0.5"
    )
    front = result["x"][np.argmax(result["u"] < 0.35)]
    assert front == pytest.approx(0.1 + 0.5 * (1 + 2**0.5) / 2, abs=0.005)
    assert result["u"][np.searchsorted(result["x"], front - 0.03)] == pytest.approx(0.5**0.5, abs=0.02)


def large_terrain():
    """Of more than a million values, so that a rank keeps only its part."""
    x, y = np.linspace(-50, 150, 1300), np.linspace(100, 0, 900)
    height = 0.3 * np.sin(x / 7)[None, :] * np.cos(np.pi * y / 25)[:, None]
    return netcdf(xarray.Dataset({"z": (("y", "x"), height.astype("f4"))}, {"x": x, "y": y}), "land.nc")


BASIN = [
    "/dev/null",
    "model.name=shallow-water",
    "data.land=land.nc",
    "grid.nx=24",
    "grid.ny=20",
    "grid.xmax=100",
    "grid.ymax=100",
    "initial.b=land(x, y)",
    "initial.h=1 - b",
    "initial.u=0",
    "initial.v=0.5",
    "model.manning=0.03 + land(x, 100 - y)/20",
    "boundary.bottom=periodic",
    "boundary.top=periodic",
    "boundary.right=open",
    "boundary.left=open",
    "boundary.left.h=tide(t) - land(x, y)",
    "data.tide=tide.csv",
    "time.end=20",
    "gauges.a=50, 99",
]


def test_a_large_raster_gives_the_same_bits_on_any_ranks_and_across_a_restart():
    large_terrain(), text("t,level\n0,1\n7,1.2\n20,1", "tide.csv")
    assert_restart_is_exact(BASIN, ranks=(1, 4), first_ranks=3)
    assert run(*BASIN).bits() == run(*BASIN, "grid.patch=8", ranks=2).bits()


def test_a_checkpoint_resumes_alone_and_holds_only_what_the_domain_needs():
    large_terrain(), text("t,level\n0,1\n7,1.2\n20,1", "tide.csv")
    whole = run(*BASIN, "checkpoint.steps=5", "checkpoint.keep=99", ranks=2)
    Path("land.nc").unlink(), Path("tide.csv").unlink(), Path("far").mkdir()
    for checkpoint in whole.checkpoints[1:3]:
        last = shutil.copy(checkpoint, "far")
    with h5py.File(last, "r+") as file:
        assert file["data.0"].size < 0.9 * 1300 * 900
        file["data.0"][3, 7] += 1
    assert "copy of [data] does not match" in centra("resume", "far").stderr
    with h5py.File("far/snapshot_0001.h5") as file:
        assert (file["h"][:] == whole["h"]).all()
    assert "the left side needs tide(25)" in message_of(centra("resume", "far", "time.end=25", status=2))


@pytest.mark.parametrize("cells", [(96, 48), (70, 33)])
def test_the_volume_of_the_flood_is_the_integral_of_its_hydrograph(cells):
    result = run("flood", f"grid.nx={cells[0]}", f"grid.ny={cells[1]}")
    time, discharge = np.loadtxt(ROOT / "cases/data/flood-inflow.csv", delimiter=",", skiprows=1).T
    assert result.history["total_mass"][-1] == pytest.approx(np.trapz(discharge, time), rel=1e-7)
    arrivals = [
        result.gauges["time"][np.argmax(result.gauges[f"{name}.h"] > 0.1)] for name in ("bridge", "weir")
    ]
    assert not result.warnings and 0 < arrivals[0] < arrivals[1]


@pytest.mark.parametrize("shape", [(1500,), (40, 40)])
def test_a_ripple_does_not_grow_in_ponds_between_steep_banks(shape):
    path = npy(np.random.default_rng(1).uniform(-2, 1, shape))
    grid = (
        ["grid.nx=1500", "grid.xmax=50", "initial.b=f(x)"]
        if len(shape) == 1
        else [*square(40), "initial.v=0", "initial.b=f(x, y)"]
    )
    result = run(
        "/dev/null",
        "model.name=shallow-water",
        *grid,
        f"data.f={path}",
        "initial.u=0",
        "time.end=10",
        "initial.h=max(0, -b) + 1e-8*(b < -0.1)*sin(99*x^2)",
    )
    assert np.abs(result["h"] - np.maximum(0, -result["b"])).max() < 2e-8


def test_a_sounding_that_ends_at_an_open_side_is_held_as_an_equilibrium():
    height = np.linspace(0, 1e4, 101)
    state = [
        f"{section}.{formula}"
        for section in ("initial", "equilibrium")
        for formula in ("p=1e5*f(x)", "rho=1e5/8000/9.81*f(x)", "u=0")
    ]
    result = run(
        "/dev/null",
        "model.name=euler",
        "model.gravity_x=-9.81",
        "grid.nx=50",
        "grid.xmax=1e4",
        *state,
        f"data.f={npy(np.c_[height, np.exp(-height / 8000)])}",
        "boundary.left=wall",
        "time.end=600",
    )
    assert np.abs(result["u"]).max() < 1e-9
