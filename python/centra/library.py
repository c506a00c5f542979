"""The C library, through ctypes."""

import ctypes
import os
import threading
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_long, c_void_p
from functools import lru_cache
from typing import Any, Dict, List, Optional, Sequence

from . import installation
from .errors import InputError, RunError, error_for, warn

# Neither HDF5 nor FFTW's planner may be entered by two threads.
LOCK = threading.RLock()
SELF = -1  # see src/python/bridge.c

HANDLE, NEW_HANDLE, ARRAY, INTEGERS, WORDS = (
    c_void_p,
    POINTER(c_void_p),
    c_void_p,
    POINTER(c_int),
    POINTER(c_char_p),
)

# The result, and then the arguments. A status is an int.
SIGNATURES: Dict[str, List[Any]] = {
    "bridge_mpi_version": [c_char_p],
    "bridge_mpi_is_over": [c_bool],
    "bridge_start": [None],
    "bridge_next_warning": [c_char_p],
    "bridge_case": [c_int, c_int, c_char_p, c_bool, NEW_HANDLE],
    "bridge_resume": [c_int, c_int, c_char_p, WORDS, NEW_HANDLE],
    "centra_error_message": [c_char_p],
    "centra_case_set": [c_int, HANDLE, c_char_p],
    "centra_case_destroy": [None, HANDLE],
    "centra_run_create": [c_int, HANDLE, NEW_HANDLE],
    "centra_run_create_without_files": [c_int, HANDLE, NEW_HANDLE],
    "centra_run_step": [c_int, HANDLE, c_double],
    "centra_run_time": [c_double, HANDLE],
    "centra_run_end_time": [c_double, HANDLE],
    "centra_run_step_count": [c_long, HANDLE],
    "centra_run_grid": [c_int, HANDLE, INTEGERS],
    "centra_run_block": [None, HANDLE, INTEGERS, INTEGERS],
    "centra_run_field_name": [c_char_p, HANDLE, c_int],
    "centra_run_read": [c_int, HANDLE, c_char_p, ARRAY],
    "centra_run_write": [c_int, HANDLE, c_int, WORDS, POINTER(ARRAY)],
    "centra_run_destroy": [None, HANDLE],
    "centra_spectrum_from_coefficients": [c_int, c_int, ARRAY, c_int, NEW_HANDLE],
    "centra_spectrum_from_measurements": [
        c_int,
        ARRAY,
        c_int,
        c_double,
        c_double,
        c_int,
        c_double,
        NEW_HANDLE,
    ],
    "centra_spectrum_from_cells": [c_int, ARRAY, c_int, c_double, c_double, c_int, NEW_HANDLE],
    "centra_spectrum_take_warnings": [c_char_p, HANDLE],
    "centra_spectrum_edges": [c_int, HANDLE, ARRAY, c_int, INTEGERS],
    "centra_spectrum_set_edges": [c_int, HANDLE, ARRAY, c_int],
    "centra_spectrum_recover": [c_int, HANDLE, c_int, ARRAY, c_int, ARRAY],
    "centra_spectrum_destroy": [None, HANDLE],
}


@lru_cache(maxsize=None)
def load() -> ctypes.CDLL:
    """Its symbols stay local, so that its HDF5 does not meet that of h5py."""
    try:
        library = ctypes.CDLL(installation.path_of("library"), os.RTLD_LOCAL)
    except OSError as error:
        raise installation.lacking(error) from None
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


def call(name: str, *arguments: Any) -> None:
    """Calls a function that returns a status, and passes its warnings and its error on."""
    library = load()
    with LOCK:
        status = getattr(library, name)(*arguments)
        message = os.fsdecode(library.centra_error_message()) if status else ""
        notes: List[bytes] = list(iter(library.bridge_next_warning, None))
    for note in notes:
        warn(os.fsdecode(note))
    if status:
        raise error_for(status, message)


def words(texts: Sequence[str]) -> Any:
    """Up to a NULL."""
    return (c_char_p * (len(texts) + 1))(*map(os.fsencode, texts))


def require_mpi() -> None:
    if load().bridge_mpi_is_over():
        raise RunError("MPI has been finalised, and a simulation needs it")


def start_mpi(comm: Optional[Any]) -> int:
    """Starts it unless it runs. Returns the handle of an mpi4py communicator, or of this process alone."""
    require_mpi()
    with LOCK:
        load().bridge_start()
    if comm is None:
        return SELF
    if not hasattr(comm, "py2f") or not hasattr(comm, "allgather") or not comm or comm.Is_inter():
        raise InputError(f"comm must be an intracommunicator of mpi4py, not {comm!r:.60}")
    from mpi4py import MPI

    versions = (MPI.Get_library_version(), load().bridge_mpi_version().decode())
    theirs, ours = (" ".join(version.split("\n")[0].split(",")[0].split()) for version in versions)
    if theirs != ours:
        raise InputError(f"mpi4py uses {theirs}, and Centra {ours}; build the two with one MPI")
    return comm.py2f()
