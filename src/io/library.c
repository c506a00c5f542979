#include "io/library.h"

#include <hdf5.h>
#include <stdlib.h>

void io_prepare_environment(void) {
  /* Open MPI 4.1 sieves data without a lock, which can corrupt a parallel write silently. */
  setenv("OMPI_MCA_fbtl_posix_write_datasieving", "0", 0);
  /* HDF5 uses no shared file pointers. These two leave files and locks behind when a run is killed. */
  setenv("OMPI_MCA_sharedfp", "^sm,lockedfile", 0);
}

void io_library_version(unsigned version[3]) { H5get_libversion(version, version + 1, version + 2); }
