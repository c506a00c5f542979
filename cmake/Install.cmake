# Installs a tree that can be moved: every path in it is relative to the file that holds it.
include(CMakePackageConfigHelpers)

# The modules are found through the run path, of the program or of the shared library.
file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(centra PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}/centra")
set_target_properties(centra_shared PROPERTIES INSTALL_RPATH "$ORIGIN/centra" EXPORT_NAME centra)
set_target_properties(centra centra_shared PROPERTIES BUILD_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
foreach(module centra_petsc centra_netcdf centra_p4est)
  if(TARGET ${module})
    set_target_properties(${module} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${module} DESTINATION ${CMAKE_INSTALL_LIBDIR}/centra)
  endif()
endforeach()

install(TARGETS centra)
install(TARGETS centra_shared EXPORT CentraTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(SKBUILD) # a wheel holds only what runs
  return()
endif()
install(DIRECTORY include/centra TYPE INCLUDE)
install(DIRECTORY cases examples DESTINATION ${CMAKE_INSTALL_DATADIR}/centra)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/centra)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Centra)
configure_file(cmake/CentraConfig.cmake.in CentraConfig.cmake @ONLY)
write_basic_package_version_file(CentraConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT CentraTargets NAMESPACE Centra:: DESTINATION ${config_folder})
install(FILES "${PROJECT_BINARY_DIR}/CentraConfig.cmake" "${PROJECT_BINARY_DIR}/CentraConfigVersion.cmake"
        DESTINATION ${config_folder})

# MPI has no pkg-config name that all sites share, so its flags are written out.
file(RELATIVE_PATH lib_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_cflags)
list(TRANSFORM CENTRA_MPI_DEFINITIONS PREPEND -D OUTPUT_VARIABLE mpi_definitions)
string(JOIN " " mpi_cflags ${mpi_cflags} ${mpi_definitions})
string(JOIN " " mpi_libs ${MPI_C_LIBRARIES})
configure_file(cmake/centra.pc.in centra.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/centra.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
