# The Python package: in python/ of the build folder, in an installed tree, and in a wheel. Its build.json says where
# the program and the library are, from the package's own folder.
add_library(centra_python MODULE src/python/bridge.c)
target_include_directories(centra_python PRIVATE src)
target_compile_definitions(centra_python PRIVATE _GNU_SOURCE)
target_link_libraries(centra_python PRIVATE centra_shared)
set_target_properties(centra_python PROPERTIES BUILD_RPATH "$ORIGIN" INSTALL_RPATH "$ORIGIN/.."
                      INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS centra_python DESTINATION ${CMAKE_INSTALL_LIBDIR}/centra)

function(centra_describe_build output package programs modules)
  file(RELATIVE_PATH program "${package}" "${programs}/centra")
  file(RELATIVE_PATH library "${package}" "${modules}/libcentra_python.so")
  file(CONFIGURE OUTPUT "${output}" CONTENT [=[{
  "version": "@PROJECT_VERSION@",
  "program": "@program@",
  "library": "@library@",
  "launcher": "@MPIEXEC_EXECUTABLE@",
  "packages": "@CENTRA_PACKAGES@"
}
]=] @ONLY)
endfunction()

set(package "${PROJECT_BINARY_DIR}/python/centra")
centra_describe_build("${package}/build.json" "${package}" "${PROJECT_BINARY_DIR}" "${PROJECT_BINARY_DIR}")
file(GLOB package_files CONFIGURE_DEPENDS python/centra/*.py python/centra/py.typed)
foreach(source IN LISTS package_files)
  get_filename_component(name "${source}" NAME)
  file(CREATE_LINK "${source}" "${package}/${name}" COPY_ON_ERROR SYMBOLIC)
endforeach()

set(CENTRA_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING "Where the Python package goes, in the prefix")
set(destination ${CENTRA_INSTALL_PYTHONDIR}/centra)
if(SKBUILD)
  set(destination .) # the prefix is the package's folder
endif()
get_filename_component(package "${destination}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
centra_describe_build("${PROJECT_BINARY_DIR}/installed/build.json" "${package}" "${CMAKE_INSTALL_FULL_BINDIR}"
                      "${CMAKE_INSTALL_FULL_LIBDIR}/centra")
install(FILES ${package_files} "${PROJECT_BINARY_DIR}/installed/build.json" DESTINATION ${destination})
