find_package(MPI REQUIRED COMPONENTS C)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C HL)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} is not parallel. Install libhdf5-openmpi-dev, "
                      "or set HDF5_ROOT to a parallel build, then remove CMakeCache.txt.")
endif()
add_library(centra_hdf5 INTERFACE)
target_include_directories(centra_hdf5 SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
target_link_libraries(centra_hdf5 INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})

find_path(FFTW_INCLUDE_DIR fftw3.h HINTS ENV FFTW_ROOT PATH_SUFFIXES include REQUIRED)
find_library(FFTW_LIBRARY fftw3 HINTS ENV FFTW_ROOT PATH_SUFFIXES lib lib64 REQUIRED)
add_library(centra_fftw INTERFACE)
target_include_directories(centra_fftw SYSTEM INTERFACE ${FFTW_INCLUDE_DIR})
target_link_libraries(centra_fftw INTERFACE ${FFTW_LIBRARY})

find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  if(DEFINED ENV{PETSC_DIR})
    set(ENV{PKG_CONFIG_PATH} "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
  endif()
  pkg_check_modules(PETSC IMPORTED_TARGET PETSc>=3.17)
endif()
if(NOT PETSC_FOUND)
  message(WARNING "PETSc 3.17 or newer was not found, so implicit diffusion and Poisson equations will be "
                  "refused. Install libpetsc-real-dev and pkg-config, or set PETSC_DIR.")
endif()
