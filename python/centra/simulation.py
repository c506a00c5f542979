"""A run in this process, whose fields are NumPy arrays."""

import os
import shutil
import tempfile
import weakref
from contextlib import contextmanager
from ctypes import byref, c_int, c_void_p
from itertools import count, takewhile
from pathlib import Path
from typing import Any, Iterator, List, Mapping, Optional, Tuple

import numpy as np

from . import library
from .cases import Case, Description, Overrides, PathLike, real_array
from .errors import InputError, RunError


@contextmanager
def together(comm: Optional[Any]) -> Iterator[None]:
    """An error on one rank is raised on all, or the others would wait for it."""
    try:
        yield
    except Exception as error:
        if comm is not None:
            comm.allgather((isinstance(error, InputError), f"rank {comm.rank}: {error}"))
        raise
    for failure in comm.allgather(None) if comm is not None else []:
        if failure:
            raise (InputError if failure[0] else RunError)(failure[1])


@contextmanager
def scratch_folder(comm: Optional[Any], needed: bool) -> Iterator[Optional[Path]]:
    """It has one name on all ranks, whether or not they share a disk."""
    if not (needed if comm is None else any(comm.allgather(needed))):
        yield None
        return
    folder = Path(tempfile.gettempdir(), f"centra-{os.urandom(12).hex()}")
    folder = folder if comm is None else comm.bcast(folder)
    try:
        with together(comm):
            folder.mkdir(0o700, exist_ok=True)
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def destroy(run: c_void_p) -> None:
    with library.LOCK:
        if not library.load().bridge_mpi_is_over():
            library.load().centra_run_destroy(run)


class Simulation:
    """A case that is solved in this process, with the program's steps and bits.

    `case` and `overrides` are as for `centra.run`. Nothing is written unless `dir`, or the override
    output.dir, names a folder. With `comm`, an mpi4py communicator, its ranks share the grid and must all
    make the same calls.

    `simulation[name]` is a copy of this rank's block of a field, or of the coordinate "x" or "y". It has the
    shape (ny, nx), or (nx,) in 1D. Assigning to it replaces that field, and keeps the others.
    """

    def __init__(
        self,
        case: Case,
        overrides: Overrides = None,
        comm: Optional[Any] = None,
        *,
        dir: Optional[PathLike] = None,
    ) -> None:
        handle = self._start(comm)
        with together(comm):
            description = Description(case, overrides, dir)
        with scratch_folder(comm, bool(description.arrays)) as scratch:
            with together(comm):
                assignments = ["output.progress=no", *description.assignments(scratch)]
            try:
                self._create(handle, description, assignments)
            except InputError as error:
                raise InputError(description.reword(str(error))) from None

    @classmethod
    def resume(
        cls, source: PathLike, overrides: Overrides = None, comm: Optional[Any] = None
    ) -> "Simulation":
        """Goes on from a checkpoint, or from the newest in a folder, and writes into that folder."""
        self = cls.__new__(cls)
        handle = self._start(comm)
        with together(comm):
            assignments = ["output.progress=no", *Description(source, overrides, None).changes()]
        library.call(
            "bridge_resume", handle, os.fsencode(source), library.words(assignments), byref(self._run)
        )
        return self

    def _start(self, comm: Optional[Any]) -> int:
        handle = library.start_mpi(comm)
        self._comm, self._run = comm, c_void_p()
        self._close = weakref.finalize(self, destroy, self._run)
        return handle

    def _create(self, handle: int, description: Description, assignments: List[str]) -> None:
        spec = c_void_p()
        create = "centra_run_create" if description.folder is not None else "centra_run_create_without_files"
        try:
            library.call(
                "bridge_case", handle, os.fsencode(description.source), description.is_text, byref(spec)
            )
            for assignment in assignments:
                library.call("centra_case_set", spec, os.fsencode(assignment))
            library.call(create, spec, byref(self._run))
        finally:
            library.load().centra_case_destroy(spec)

    @property
    def _handle(self) -> c_void_p:
        if not self._close.alive:
            raise RunError("the simulation is closed")
        library.require_mpi()
        return self._run

    @property
    def time(self) -> float:
        """How far it has come."""
        return library.load().centra_run_time(self._handle)

    @property
    def end(self) -> float:
        """The case's time.end."""
        return library.load().centra_run_end_time(self._handle)

    @property
    def steps(self) -> int:
        """How many it has taken."""
        return library.load().centra_run_step_count(self._handle)

    @property
    def fields(self) -> Tuple[str, ...]:
        """Their names."""
        names = (library.load().centra_run_field_name(self._handle, index) for index in count())
        return tuple(name.decode() for name in takewhile(bool, names))

    @property
    def shape(self) -> Tuple[int, ...]:
        """That of the whole grid."""
        cells = (c_int * 2)()
        dim = library.load().centra_run_grid(self._handle, cells)
        return tuple(cells[:dim])[::-1]

    @property
    def block(self) -> Tuple[slice, ...]:
        """This rank's cells, as an index into an array of the whole grid."""
        first, cells = (c_int * 2)(), (c_int * 2)()
        library.load().centra_run_block(self._handle, first, cells)
        return tuple(slice(first[axis], first[axis] + cells[axis]) for axis in range(len(self.shape)))[::-1]

    def _empty_block(self) -> np.ndarray:
        return np.empty([cut.stop - cut.start for cut in self.block])

    def keys(self) -> Tuple[str, ...]:
        """The fields, so that `dict(simulation)` copies the state."""
        return self.fields

    def __iter__(self) -> Iterator[str]:
        return iter(self.fields)

    def __getitem__(self, name: str) -> np.ndarray:
        values = self._empty_block()
        library.call("centra_run_read", self._handle, os.fsencode(str(name)), values.ctypes.data)
        return values

    def __setitem__(self, name: str, values: Any) -> None:
        self.update({name: values})

    def _as_block(self, name: str, values: Any) -> np.ndarray:
        array, block = real_array(name, values), self._empty_block()
        fits = array.ndim == block.ndim and all(
            size in (1, whole) for size, whole in zip(array.shape, block.shape)
        )
        if array.ndim and not fits:
            raise InputError(f"{name} has the shape {array.shape}, but this rank's cells have {block.shape}")
        block[...] = array
        return block

    def update(self, fields: Mapping[str, Any]) -> None:
        """Replaces several fields at once, each by an array or a number.

        A state that is not admissible raises InputError, and changes nothing.
        """
        with together(self._comm):
            blocks = [self._as_block(name, values) for name, values in fields.items()]
        pointers = (c_void_p * len(blocks))(*[block.ctypes.data for block in blocks])
        library.call(
            "centra_run_write", self._handle, len(blocks), library.words(list(map(str, fields))), pointers
        )

    def step(self) -> float:
        """Takes one step, or with a staggered scheme two, and returns the time."""
        if self.time == self.end:
            raise InputError(f"the simulation has reached time.end = {self.end}; give it a later one")
        library.call("centra_run_step", self._handle, self.end)
        return self.time

    def advance(self, until: Optional[float] = None) -> None:
        """Steps to exactly this time, or to time.end. After Ctrl-C, it can go on from its last step."""
        until = self.end if until is None else float(until)
        if until > self.end * (1 + 1e-12):
            raise InputError(f"cannot advance to t = {until}: time.end is {self.end}")
        until = min(until, self.end)
        library.call("centra_run_step", self._handle, until)
        while self.time < until:
            library.call("centra_run_step", self._handle, until)

    def close(self) -> None:
        """Frees its memory now, and not when it is collected."""
        self._close()

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> str:
        raise TypeError("a Simulation cannot be copied or pickled; dict(simulation) copies its fields")

    def __repr__(self) -> str:
        if not self._close.alive:
            return "<closed centra.Simulation>"
        return f"<centra.Simulation of {', '.join(self.fields)} on {self.shape} cells, at t = {self.time:g}>"
