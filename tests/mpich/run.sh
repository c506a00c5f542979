#!/usr/bin/env bash
# Builds Centra with Debian's MPICH in build-mpich, and runs the tests. Arguments go to CTest.
# Debian's PETSc and p4est belong to Open MPI, so the tests that need them are skipped. Run scripts/test first.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

want "mpich libmpich-dev" have_header mpicc.mpich mpi.h
want libhdf5-mpich-dev have_command h5pcc.mpich
install_missing

# The tests, and the projects that they build, find MPI by these names.
folder=$root/build-mpich
mkdir -p "$folder/bin"
for tool in mpirun mpiexec mpicc h5pcc; do ln -sf "$(command -v $tool.mpich)" "$folder/bin/$tool"; done
ln -sf "$(command -v hydra_pmi_proxy)" "$folder/bin"
export PATH=$folder/bin:$PATH

cmake -S "$root" -B "$folder" --log-level=ERROR -DCENTRA_TESTS=ON -DCENTRA_PORTABLE=OFF \
  -DCENTRA_TEST_PYTHON="$(python_with pytest h5py matplotlib xarray scipy)" \
  -DMPI_C_COMPILER="$(command -v mpicc.mpich)" -DMPIEXEC_EXECUTABLE="$(command -v mpiexec.mpich)" \
  -DHDF5_C_COMPILER_EXECUTABLE="$(command -v h5pcc.mpich)"
cmake --build "$folder" --parallel "$(nproc)"
cd "$folder"
LD_PRELOAD=$folder/tests/libyield_when_idle.so ctest --output-on-failure --parallel "$(nproc)" "$@"
