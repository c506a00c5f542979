"""One plane, as NumPy, SciPy, h5py, xarray and GIS programs write it."""

from pathlib import Path

import h5py
import numpy as np
import scipy.io
import xarray

# Square, so that no shape gives a transposition away.
CELLS = 8
X, Y = -3 + 0.5 * (np.arange(CELLS) + 0.5), 10 + 0.25 * (np.arange(CELLS) + 0.5)
DOMAIN = ["grid.xmin=-3", "grid.xmax=1", "grid.ymin=10", "grid.ymax=12"]


def plane(x, y):
    return 2 * x[None, :] + 16 * y[:, None] - 100


VALUES = plane(X, Y)


def dataset(name="u"):
    return xarray.Dataset({name: (("y", "x"), VALUES.copy())}, {"x": X, "y": Y})


def netcdf(data, path="d.nc", engine="h5netcdf", **options):
    data.to_netcdf(path, engine=engine, **options)
    return path


def hdf5(arrays, **attributes):
    with h5py.File("d.h5", "w") as file:
        file.update(arrays)
        file.attrs.update(attributes)
    return "d.h5"


def npy(values):
    np.save("d.npy", values)
    return "d.npy"


def text(content, path="d.txt", encoding="utf-8"):
    Path(path).write_bytes(content.encode(encoding))
    return path


def esri(values=VALUES, corner="xllcorner -3\nyllcorner 10", between=" "):
    rows = "".join(between.join(map(str, row)) + "\n" for row in values[::-1])
    return f"ncols {CELLS}\nnrows {CELLS}\n{corner}\ndx 0.5\ndy 0.25\nNODATA_value -9999\n{rows}"


def points(header="x,y,u", order=slice(None)):
    rows = [f"{x},{y},{VALUES[j, i]}\n" for j, y in enumerate(Y) for i, x in enumerate(X)]
    return header + "\n" + "".join(rows[order])


def classic_by_scipy():
    with scipy.io.netcdf_file("d.nc", "w") as file:
        for name, size in [("time", None), ("x", CELLS), ("y", CELLS)]:
            file.createDimension(name, size)
        file.createVariable("x", "f", ["x"])[:] = X
        file.createVariable("y", "d", ["y"])[:] = Y[::-1]
        packed = file.createVariable("u", "h", ["time", "x", "y"])
        packed[0], packed.scale_factor, packed.add_offset = (VALUES[::-1].T - 70) * 4, 0.25, 70.0
    return "d.nc"


def cluttered():
    data = dataset().expand_dims(time=[3.0], level=1).assign_attrs(time="noon", xmin="west", title="é")
    return data.assign(crs=0, note="text", rain=("day", [1.0, 2, 3]), x_bnds=(("x", "ends"), np.c_[X, X]))


PACKED = {"u": {"dtype": "int16", "scale_factor": 0.125, "add_offset": 50, "_FillValue": -9999}}

RASTERS = {
    "netCDF-4": lambda: netcdf(dataset()),
    "dimensions (x, y)": lambda: netcdf(dataset().transpose("x", "y")),
    "(x, y) without coordinates": lambda: netcdf(dataset().transpose("x", "y").drop_vars(["x", "y"])),
    "descending y": lambda: netcdf(dataset().isel(y=slice(None, None, -1))),
    "both descending, transposed": lambda: netcdf(
        dataset().sortby(["x", "y"], ascending=False).transpose("x", "y")
    ),
    "packed and compressed": lambda: netcdf(dataset(), encoding={"u": {**PACKED["u"], "zlib": True}}),
    "lon and lat": lambda: netcdf(dataset().rename(x="lon", y="lat").transpose("lon", "lat")),
    "axes by attribute": lambda: netcdf(
        dataset().rename(x="a", y="b").transpose("a", "b").assign_coords(a=("a", X, {"axis": "X"}))
    ),
    "coordinates beside their dimensions": lambda: netcdf(
        xarray.Dataset({"u": (("i", "j"), VALUES.T)}, {"x": ("i", X), "y": ("j", Y)})
    ),
    "clutter": lambda: netcdf(cluttered()),
    "in a group": lambda: netcdf(dataset(), group="runs/first"),
    "classic": lambda: netcdf(dataset().transpose("x", "y"), engine="scipy", encoding=PACKED),
    "classic with clutter": lambda: netcdf(cluttered(), engine="scipy", format="NETCDF3_CLASSIC"),
    "classic by SciPy": classic_by_scipy,
    "bare HDF5": lambda: hdf5({"u": VALUES.astype(">f4"), "count": 3, "name": "plane"}),
    "HDF5 with axes": lambda: hdf5({"g/u": VALUES[::-1], "x": X, "y": Y[::-1]}),
    "HDF5 with a mesh": lambda: hdf5(dict(zip("xyu", [*np.meshgrid(X, Y, indexing="ij"), VALUES.T]))),
    "npy": lambda: npy(VALUES),
    "npy in Fortran's order": lambda: npy(np.asfortranarray(VALUES[None].astype(">f4"))),
    "ESRI": lambda: text(esri()),
    "ESRI by centres": lambda: text(esri(corner="XLLCENTER -2.75\nYLLCENTER 10.125", between="\t")),
    "ESRI from Windows": lambda: text(esri().replace(".", ",").replace("\n", "\r\n"), encoding="utf-16"),
    "points": lambda: text(points("x [m],y [m],u", slice(None, None, -1))),
}
