# `cpack` in the build folder makes a .deb.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME centra)
set(CPACK_PACKAGE_CONTACT "The Centra project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "An MPI solver for conservation laws, convection-diffusion and Hamilton-Jacobi
equations in one and two dimensions, as a program and as a C library.")

# Such a package may not run on another processor, so its name says so.
if(NOT CENTRA_PORTABLE)
  set(CPACK_DEBIAN_PACKAGE_VERSION ${PROJECT_VERSION}+native)
endif()

# dpkg-shlibdeps finds the libraries, PETSc among them. It cannot see the launcher, the compiler of
# custom models, or what `centra plot` imports.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(launcher_package openmpi-bin)
set(headers_package libopenmpi-dev)
if(MPI_C_LIBRARIES MATCHES "mpich")
  set(launcher_package mpich)
  set(headers_package libmpich-dev)
endif()
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${launcher_package}, gcc | c-compiler, libc6-dev, python3-h5py, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-xarray)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "${headers_package}, paraview")

include(CPack)
