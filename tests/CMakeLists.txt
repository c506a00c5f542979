find_library(CMOCKA_LIBRARY cmocka REQUIRED)
find_path(CMOCKA_INCLUDE_DIR cmocka.h REQUIRED)
find_program(CENTRA_TEST_PYTHON python3 REQUIRED DOC "A Python with pytest, h5py, Matplotlib and xarray")

set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader)

# Unit tests of the library's parts. Those named *_parallel run on six ranks.
add_custom_target(unit_tests)
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_include_directories(${name} SYSTEM PRIVATE ${CMOCKA_INCLUDE_DIR})
  target_link_libraries(${name} PRIVATE centra_objects ${CMOCKA_LIBRARY})
  add_dependencies(unit_tests ${name})
  set(launcher "")
  if(name MATCHES "_parallel$")
    set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 6)
  endif()
  add_test(NAME unit/${name} COMMAND ${launcher} $<TARGET_FILE:${name}>)
  set_tests_properties(unit/${name} PROPERTIES TIMEOUT 60 ENVIRONMENT "${mpi_environment}")
  # MPI leaks from plug-ins that it has unloaded, which no suppression can name.
  file(STRINGS "${source}" starts_mpi REGEX "MPI_Init")
  if(starts_mpi)
    set_property(TEST unit/${name} APPEND PROPERTY ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
  endif()
endforeach()

# Tests of the program as users run it.
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(source IN LISTS program_tests)
  get_filename_component(name "${source}" NAME_WE)
  add_test(NAME program/${name} COMMAND ${CENTRA_TEST_PYTHON} -B -m pytest -q -p no:cacheprovider "${source}")
  set_tests_properties(program/${name} PROPERTIES TIMEOUT 600 ENVIRONMENT "CENTRA_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
# The longest start first, so that no core is left waiting at the end.
set_tests_properties(program/test_parallel program/test_typed program/test_diffusion PROPERTIES COST 1000)

# Built here too, so that the warnings and the linter reach it.
add_executable(library_example ../examples/library/peak_pressure.c)
target_link_libraries(library_example PRIVATE Centra::centra)

# Without libFuzzer the fuzzers are only compiled, for the same reason.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/fuzz_*.c)
foreach(source IN LISTS fuzzers)
  get_filename_component(name "${source}" NAME_WE)
  if(CENTRA_FUZZ)
    add_executable(${name} "${source}")
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT "${source}")
  endif()
  target_link_libraries(${name} PRIVATE centra_objects)
endforeach()

# A library caller that takes its locale from the environment, for program/test_real_files.py.
add_executable(run_in_locale program/run_in_locale.c)
target_link_libraries(run_in_locale PRIVATE Centra::centra)

# For program/test_clusters.py.
add_executable(fail_one_rank program/fail_one_rank.c)
target_link_libraries(fail_one_rank PRIVATE centra_objects centra_hdf5)
set_target_properties(fail_one_rank PROPERTIES BUILD_RPATH "${PROJECT_BINARY_DIR}")
foreach(call calloc realloc aligned_alloc fopen open mkdir rename memfd_create dlopen fsync
             H5Fcreate H5Fopen H5Dread H5Dwrite H5Fflush)
  target_link_options(fail_one_rank PRIVATE -Wl,--wrap=${call})
endforeach()
if(PETSC_FOUND)
  add_executable(petsc_host program/petsc_host.c)
  target_link_libraries(petsc_host PRIVATE Centra::centra PkgConfig::PETSC)
endif()

# Centra compiles the example plugin at run time; here it meets the warnings and the linter too.
add_library(example_plugin OBJECT "${PROJECT_SOURCE_DIR}/examples/plugin/shallow.c")
target_include_directories(example_plugin PRIVATE "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(example_plugin PRIVATE CENTRA_DIM=2)

add_library(yield_when_idle MODULE mpich/yield_when_idle.c)
