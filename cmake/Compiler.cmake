# Whoever builds through pip sees only the last error, so each names all that is needed.
set(CENTRA_PACKAGES "gcc libc6-dev openmpi-bin libopenmpi-dev libhdf5-openmpi-dev libfftw3-dev")

function(centra_require found what)
  if(NOT found)
    message(FATAL_ERROR "Centra needs ${what}. On Debian or Ubuntu, install its libraries with\n"
                        "  sudo apt install ${CENTRA_PACKAGES} libpetsc-real-dev pkg-config libnetcdf-dev libp4est-dev\n"
                        "Elsewhere, load their modules, or set HDF5_ROOT, FFTW_ROOT, PETSC_DIR and NETCDF_ROOT. "
                        "PETSc, p4est and netCDF are optional. Then remove CMakeCache.txt, if you have one.")
  endif()
endfunction()

find_program(CENTRA_ANY_COMPILER NAMES cc gcc clang)
if(NOT CMAKE_C_COMPILER AND NOT DEFINED ENV{CC})
  centra_require("${CENTRA_ANY_COMPILER}" "a C compiler")
endif()
enable_language(C)
