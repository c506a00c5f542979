"""Snapshots as xarray shows them."""

import numpy as np
import pytest
import xarray

from harness import run


def test_a_field_is_selected_by_named_coordinates():
    result = run("riemann2d-03", "grid.nx=12", "grid.ny=8", "grid.xmin=-2", "grid.xmax=1", "grid.ymin=3",
                 "grid.ymax=7", "initial.rho=5 + x + 10*y", "time.end=0.01")
    with xarray.open_dataset(result.snapshots[0], engine="h5netcdf") as data:
        assert set(data.data_vars) == {"rho", "u", "v", "p"} and set(data.coords) == {"x", "y"}
        assert data.rho.dims == ("y", "x") and data.attrs["time"] == 0
        assert float(data.rho.sel(x=-1.625, y=6.25)) == pytest.approx(5 - 1.625 + 62.5)


def test_a_1d_snapshot_has_one_coordinate_and_its_case():
    result = run("sod", "grid.nx=10")
    with xarray.open_dataset(result.snapshots[-1]) as data:
        assert data.p.dims == ("x",) and data.attrs["time"] == 0.2 and "[initial]" in data.attrs["case"]
        assert np.allclose(data.x, np.arange(10) / 10 + 0.05) and (data.p.values == result["p"]).all()
