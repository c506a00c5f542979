# shellcheck shell=bash
# What the scripts in this folder share: finding or installing dependencies, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
missing=()

have_command() { command -v "$1" >/dev/null 2>&1; }

# Prints the first Python that has all the named modules. Debian's packages belong to
# /usr/bin/python3, which may not be first on PATH.
python_with() {
  local python
  for python in ${CENTRA_PYTHON:+"$CENTRA_PYTHON"} python3 /usr/bin/python3; do
    if "$python" -c "import $(IFS=,; echo "$*")" 2>/dev/null; then
      command -v "$python"
      return
    fi
  done
  return 1
}

have_python_with() { python_with "$@" >/dev/null; }

have_header() { echo "#include <$2>" | "$1" -E -x c - >/dev/null 2>&1; }

have_parallel_hdf5() {
  have_command h5pcc || have_command h5pcc.openmpi || have_command h5pcc.mpich ||
    grep -qs 'define H5_HAVE_PARALLEL 1' "${HDF5_ROOT:-${HDF5_DIR:-}}/include/H5pubconf.h"
}

have_petsc() { [[ -d ${PETSC_DIR:-} ]] || pkg-config --exists PETSc 2>/dev/null; }

# want "PACKAGES" TEST...: the packages are missing unless the test succeeds.
want() {
  local packages
  read -ra packages <<<"$1"
  shift
  "$@" || missing+=("${packages[@]}")
}

want_build_tools() {
  want "gcc libc6-dev" have_header "${CC:-cc}" stdio.h
  want make have_command make
  want cmake have_command cmake
  want openmpi-bin have_command mpirun
  want libopenmpi-dev have_header mpicc mpi.h
  want libhdf5-openmpi-dev have_parallel_hdf5
  want libfftw3-dev have_header "${CC:-cc}" fftw3.h
  want libnetcdf-dev have_header "${CC:-cc}" netcdf.h
  want libp4est-dev have_header mpicc p4est.h
  want pkg-config have_command pkg-config
  want libpetsc-real-dev have_petsc
  want "python3-h5py python3-matplotlib" have_python_with h5py matplotlib
}

install_missing() {
  ((${#missing[@]})) || return 0
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  if ! have_command apt-get || ! have_command "${as_root[0]:-apt-get}"; then
    echo "Missing, by their Debian names: ${missing[*]}" >&2
    echo "Installing them takes apt-get and root or sudo. Install them or load their modules." >&2
    exit 2
  fi
  echo "Installing: ${missing[*]}"
  "${as_root[@]}" apt-get -qq update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq install --yes --no-install-recommends "${missing[@]}"
  missing=()
}

# debian_source REPO_URI|CODENAME: where apt takes Debian's packages from.
debian_source() { apt-get indextargets --format "\$($1)" 'Label: Debian' 'Identifier: Packages' | sed -n 1p; }

# build [CMAKE_OPTION...]
build() {
  cmake -S "$root" -B "$root/build" --log-level=WARNING "$@"
  cmake --build "$root/build" --parallel "$(nproc)"
}

# Open MPI refuses root, the only user in many containers, without these.
allow_mpi_as_root() {
  ((EUID != 0)) || export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
}
