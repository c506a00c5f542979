/* The HDF5 library as a whole. */
#ifndef CENTRA_IO_LIBRARY_H
#define CENTRA_IO_LIBRARY_H

/* Call before MPI_Init(). Sets what Open MPI needs for safe parallel writes, unless the user has. */
void io_prepare_environment(void);

void io_library_version(unsigned version[3]);

#endif
