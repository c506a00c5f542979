cmake_minimum_required(VERSION 3.18)
project(Centra VERSION 0.1.0 LANGUAGES NONE
        DESCRIPTION "Central schemes for time-dependent problems with shocks and kinks")
include(cmake/Compiler.cmake)

option(CENTRA_PORTABLE "Build for any processor of this architecture, not for this machine's alone" ON)
option(CENTRA_WERROR "Treat warnings as errors" OFF)
option(CENTRA_TESTS "Build the tests, which need cmocka and pytest" OFF)
option(CENTRA_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(CENTRA_FUZZ "Build the fuzzers, which need Clang and CENTRA_TESTS" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Flags.cmake)
include(cmake/Sanitize.cmake)
include(cmake/Embed.cmake)
include(cmake/Models.cmake)

# Every folder of src, at any depth, but for those that have targets of their own.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" src/*.c)
list(FILTER library_sources EXCLUDE REGEX "^src/(cli|python|models|implicit/petsc|data/netcdf|mesh/p4est)/")
add_library(centra_objects STATIC ${library_sources} src/models/physics.c src/models/eos_table.c
            src/models/offers.c src/models/statement.c)
centra_add_models(centra_objects euler euler_tabulated navier_stokes mhd shallow_water euler_poisson
                  incompressible burgers advection)
centra_embed(centra_objects embedded_cases cases *.ini NAME_WLE)
centra_embed(centra_objects embedded_data cases/data * NAME)
centra_embed(centra_objects embedded_headers include/centra *.h NAME)
centra_embed(centra_objects embedded_models src/models *.[ch] NAME)
target_include_directories(centra_objects PUBLIC include src)
target_compile_definitions(centra_objects PUBLIC _GNU_SOURCE PRIVATE CENTRA_VERSION="${PROJECT_VERSION}")
target_link_libraries(centra_objects PUBLIC MPI::MPI_C m PRIVATE centra_hdf5 centra_fftw ${CMAKE_DL_LIBS})

# The shared library is the public API, and whatever that needs of the rest.
add_library(centra_shared SHARED src/run/api.c src/spectral/api.c)
target_compile_definitions(centra_shared PRIVATE CENTRA_VERSION="${PROJECT_VERSION}")
target_include_directories(centra_shared INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_link_libraries(centra_shared PUBLIC MPI::MPI_C PRIVATE centra_objects)
target_link_options(centra_shared PRIVATE "-Wl,--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
set_target_properties(centra_shared PROPERTIES OUTPUT_NAME centra)
if(NOT SKBUILD) # a wheel would hold each link as a copy
  set_target_properties(centra_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
endif()
# Else mpi.h makes a caller in C++ link MPI's old C++ bindings.
set(CENTRA_MPI_DEFINITIONS OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_compile_definitions(centra_shared INTERFACE ${CENTRA_MPI_DEFINITIONS})
add_library(Centra::centra ALIAS centra_shared)

file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(centra ${program_sources})
centra_embed(centra embedded_scripts python/centra *.py NAME)
list(JOIN CENTRA_KERNEL_FLAGS " " kernel_flags)
target_compile_definitions(centra PRIVATE CENTRA_KERNEL_FLAGS="${kernel_flags}"
                           CENTRA_COMPILER="${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}")
target_link_libraries(centra PRIVATE centra_objects)

# A module, loaded on first use, so that a run with no solver does not pay for PETSc.
if(PETSC_FOUND)
  file(GLOB petsc_sources CONFIGURE_DEPENDS src/implicit/petsc/*.c)
  add_library(centra_petsc MODULE ${petsc_sources})
  target_include_directories(centra_petsc PRIVATE src)
  target_compile_definitions(centra_petsc PRIVATE _GNU_SOURCE)
  target_link_libraries(centra_petsc PRIVATE PkgConfig::PETSC MPI::MPI_C)
  add_dependencies(centra centra_petsc)
  add_dependencies(centra_shared centra_petsc)
endif()

# Likewise: the netCDF library brings an HDF5 of its own, and much else.
if(NETCDF_INCLUDE_DIR AND NETCDF_LIBRARY)
  add_library(centra_netcdf MODULE src/data/netcdf/module.c)
  target_include_directories(centra_netcdf PRIVATE include src)
  target_include_directories(centra_netcdf SYSTEM PRIVATE ${NETCDF_INCLUDE_DIR})
  target_compile_definitions(centra_netcdf PRIVATE _GNU_SOURCE)
  target_link_libraries(centra_netcdf PRIVATE ${NETCDF_LIBRARY} m)
  add_dependencies(centra centra_netcdf)
  add_dependencies(centra_shared centra_netcdf)
endif()

# Likewise: p4est brings LAPACK.
if(P4EST_FOUND)
  add_library(centra_p4est MODULE src/mesh/p4est/module.c)
  target_include_directories(centra_p4est PRIVATE src)
  target_include_directories(centra_p4est SYSTEM PRIVATE ${P4EST_INCLUDE_DIR})
  target_compile_definitions(centra_p4est PRIVATE _GNU_SOURCE)
  target_link_libraries(centra_p4est PRIVATE ${P4EST_LIBRARY} ${P4EST_SC_LIBRARY} MPI::MPI_C)
  add_dependencies(centra centra_p4est)
  add_dependencies(centra_shared centra_p4est)
endif()

include(cmake/Install.cmake)
include(cmake/Python.cmake)
include(cmake/Package.cmake)

if(CENTRA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
