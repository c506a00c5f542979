"""Loads snapshots.xdmf with ParaView's own readers. Run by tests/paraview/run.sh."""

import numpy as np
import pytest
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters

from harness import run

READERS = {
    "XDMFReader": lambda path: simple.XDMFReader(FileNames=[path]),
    "Xdmf3ReaderS": lambda path: simple.Xdmf3ReaderS(FileName=[path]),
    "Xdmf3ReaderT": lambda path: simple.Xdmf3ReaderT(FileName=[path]),
}
TIMES = ["time.end=0.02", "output.every=0.01"]
ALONG_X = ["grid.nx=12", "grid.xmin=-2", "grid.xmax=1"]


@pytest.fixture(params=READERS)
def open_series(request):
    if not hasattr(simple, request.param):
        pytest.skip("this ParaView was built without that reader")
    return lambda result: READERS[request.param](str(result.folder.resolve() / "snapshots.xdmf"))


def grid_at(reader, time):
    reader.UpdatePipeline(time)
    data = reader.GetClientSideObject().GetOutputDataObject(0)
    return data.GetBlock(0) if data.IsA("vtkMultiBlockDataSet") else data


def fields_of(grid):
    cells = grid.GetCellData()
    return {cells.GetArrayName(n): vtk_to_numpy(cells.GetArray(n)) for n in range(cells.GetNumberOfArrays())}


def centres_of(grid):
    centres = vtkCellCenters()
    centres.SetInputData(grid)
    centres.Update()
    return vtk_to_numpy(centres.GetOutput().GetPoints().GetData()).T


def assert_last_state(reader, result, names):
    assert list(reader.TimestepValues) == pytest.approx([0, 0.01, 0.02])
    fields = fields_of(grid_at(reader, 0.02))
    assert set(fields) == set(names)
    for name in names:
        assert np.array_equal(fields[name], result[name].ravel()), name


def test_an_oblong_grid_with_a_shifted_origin(open_series):
    result = run("riemann2d-03", *ALONG_X, "grid.ny=8", "grid.ymin=3", "grid.ymax=7",
                 "initial.rho=5 + x + 10*y", *TIMES)
    reader = open_series(result)
    grid = grid_at(reader, 0)
    assert grid.GetBounds() == pytest.approx((-2, 1, 3, 7, 0, 0))
    x, y, _ = centres_of(grid)
    assert len(x) == 96 and fields_of(grid)["rho"] == pytest.approx(5 + x + 10 * y)
    assert_last_state(reader, result, ["rho", "u", "v", "p"])


def test_a_1d_run_is_a_band_along_x(open_series):
    result = run("sod", *ALONG_X, "initial.rho=5 + x", *TIMES)
    reader = open_series(result)
    grid = grid_at(reader, 0)
    assert grid.GetBounds() == pytest.approx((-2, 1, 0, 0.3, 0, 0))
    x, _, _ = centres_of(grid)
    assert len(x) == 12 and fields_of(grid)["rho"] == pytest.approx(5 + x)
    assert_last_state(reader, result, ["rho", "u", "p"])


def test_the_patches_of_a_refined_run():
    result = run("riemann2d-03", *ALONG_X, "grid.ny=8", "refine.levels=2", "refine.where=2*(x < -1.9)",
                 "initial.rho=5 + x + 10*y", *TIMES)
    reader = simple.XDMFReader(FileNames=[str(result.folder.resolve() / "patches.xdmf")])
    reader.UpdatePipeline(0)
    blocks = reader.GetClientSideObject().GetOutputDataObject(0)
    assert blocks.GetNumberOfBlocks() > 1
    for grid in map(blocks.GetBlock, range(blocks.GetNumberOfBlocks())):
        x, y, _ = centres_of(grid)
        assert fields_of(grid)["rho"] == pytest.approx(5 + x + 10 * y)
