"""initial.file, on files as other programs write them."""

from pathlib import Path

import numpy as np
import pytest
import xarray

from data_files import DOMAIN, RASTERS, VALUES, X, dataset, hdf5, netcdf, npy, plane, text
from harness import centra, refusal, run, square

STILL = ["/dev/null", "model.name=advection", "time.end=0"]
CASE = [*STILL, *square(8), *DOMAIN]


@pytest.mark.parametrize("form", RASTERS)
def test_each_cell_gets_its_value(form):
    result = run(*CASE, f"initial.file={RASTERS[form]()}")
    assert (result["u"] == VALUES).all() and not result.warnings


@pytest.mark.parametrize("ranks", [1, 3])
def test_another_grid_is_interpolated(ranks):
    path = RASTERS["both descending, transposed"]()
    result = run(*CASE, "grid.nx=13", "grid.ymax=11.5", f"initial.file={path}", ranks=ranks)
    assert np.allclose(result["u"], plane(result["x"], result["y"]), rtol=0, atol=1e-12)


def test_values_on_the_corners_are_not_taken_for_cells():
    x = np.linspace(-3, 1, 8)
    path = netcdf(xarray.Dataset({"u": ("x", 2 * x)}, {"x": x}))
    assert np.allclose(run(*STILL, "grid.nx=8", *DOMAIN[:2], f"initial.file={path}")["u"], 2 * X)


def test_single_precision_coordinates_far_from_the_origin_are_still_the_grid():
    x = 5e6 + 2.6 * (np.arange(20) + 0.5)
    path = netcdf(xarray.Dataset({"u": ("x", np.arange(20.0) % 3)}, {"x": x.astype("f4")}))
    result = run(*STILL, "grid.nx=20", "grid.xmin=5e6", "grid.xmax=5e6 + 52", f"initial.file={path}")
    assert (result["u"] == np.arange(20) % 3).all()


def filled():
    data = dataset()
    data.u[2, 1] = np.nan
    return netcdf(data, encoding={"u": {"_FillValue": -9999}})


def twice():
    netcdf(dataset() + 1, group="a")
    return netcdf(dataset(), group="b", mode="a")


@pytest.mark.parametrize(
    "make, cause",
    [
        (
            filled,
            "cell (1, 2) at x = -2.25, y = 10.625 needs u(-2.25, 10.625), where d.nc has a missing value",
        ),
        (
            lambda: netcdf(dataset().assign_coords(x=X + 1)),
            "outside the data of d.nc (x = -2 to 2, y = 10 to 12)",
        ),
        (
            lambda: netcdf(dataset().rename(x="a", y="b").drop_vars(["a", "b"])),
            "ambiguous which of 'b' and 'a'",
        ),
        (lambda: netcdf(dataset().expand_dims(time=3)), "(time: 3, y: 8, x: 8), and the problem is 2D"),
        (lambda: netcdf(dataset().isel(y=0)), "the problem is 2D"),
        (lambda: netcdf(dataset("w")), "no array 'u' (it has w)"),
        (lambda: hdf5({"u": np.full((8, 8), b"a")}), "does not hold real numbers"),
        (twice, "both 'a/u' and 'b/u'"),
    ],
    ids=range(8),
)
def test_what_is_missing_or_ambiguous_is_refused_by_name(make, cause):
    assert cause in refusal("run", *CASE, f"initial.file={make()}")


def test_a_group_can_be_named():
    assert (run(*CASE, f"initial.file={twice()}:b")["u"] == VALUES).all()


def test_a_snapshot_or_loose_axes_of_another_domain_are_moved_with_a_warning():
    for path in [run(*CASE, f"initial.file={npy(VALUES)}").snapshots[0], hdf5({"u": VALUES, "x": X - 50})]:
        result = run(*STILL, *square(8), f"initial.file={path}")
        assert (result["u"] == VALUES).all() and "moved onto the case's domain" in result.warnings


@pytest.mark.parametrize(
    "table",
    [
        "x [m],p [Pa],rho,u,zone\n0,1e5,1,0,inlet\n1,3e5,2,8,outlet\n",
        ",height,rho,p,u\n0,1,2,3e5,8\n1,0,1,1e5,0\n",
        "rho,u,p\n1.125,1,1.25e5\n1.375,3,1.75e5\n1.625,5,2.25e5\n1.875,7,2.75e5\n",
    ],
    ids=["x", "another name", "no coordinates"],
)
def test_a_table_gives_all_fields_in_1d(table):
    path = text(table)
    result = run("sod", "grid.nx=4", "time.end=0", f"initial.file={path}")
    assert np.allclose(
        [result["rho"], result["u"], result["p"]], [1 + result["x"], 8 * result["x"], 1e5 + 2e5 * result["x"]]
    )


LAKE = [
    "/dev/null",
    "model.name=shallow-water",
    *square(8),
    *DOMAIN,
    "initial.file=d.nc",
    "initial.u=0",
    "initial.v=0",
]


def test_formulas_use_the_arrays_beside_them():
    bed = np.random.default_rng(1).uniform(-2, 1, (8, 8))
    netcdf(dataset().assign(b=(("y", "x"), bed), elevation=(("x", "y"), bed.T)).drop_vars("u"))
    for words, expected in [
        ([], bed),
        (["initial.b=b - 0.5"], bed - 0.5),
        (["initial.b=2*elevation"], 2 * bed),
    ]:
        result = run(
            *LAKE, "initial.h=max(0, -b)", *words, "time.end=1", "boundary.all=open", ranks=1 + (not words)
        )
        assert np.allclose(result.first["b"], expected, atol=1e-15)
        assert (
            np.allclose(result["h"], np.maximum(0, -expected), atol=1e-12)
            and np.abs(result["u"]).max() < 1e-10
        )
    Path("d.nc").unlink()
    centra("resume", result.folder, "time.end=2")
    assert np.allclose(result["h"], np.maximum(0, -2 * bed), atol=1e-12)


@pytest.mark.parametrize("film", [0, 1e-3])
def test_a_slope_that_fills_is_not_dammed_at_an_open_side(film):
    np.save("bed.npy", 20 - 0.02 * (np.arange(50) + 0.5) * 20)
    normal = (0.03 * 2.5 / np.sqrt(0.02)) ** 0.6
    result = run(
        "/dev/null", "model.name=shallow-water", "model.manning=0.03", "grid.nx=50", "grid.xmax=1000",
        "initial.file.b=bed.npy", f"initial.h={film}", "initial.u=0", "boundary.left=given",
        "boundary.left.flux.mass=2.5", f"boundary.left.h={normal}", "boundary.right=open", "time.end=2000",
    )
    assert result["h"][-5:] == pytest.approx(normal, rel=1e-3)
