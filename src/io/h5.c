#include "io/h5.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/parallel.h"

/* The innermost entry of the stack is the cause. For a failed system call it quotes the system's. */
static herr_t record_cause(unsigned depth, const H5E_error2_t *entry, void *context) {
  const char *text = entry->desc ? entry->desc : "", *quoted = strstr(text, "error message = '");
  if (quoted) text = strchr(quoted, '\'') + 1;
  if (depth == 0) *(Path *)context = path_format("%.*s", (int)strcspn(text, quoted ? "'" : "\n"), text);
  return 0;
}

CentraStatus h5_check(const H5File *file, hid_t result, const char *object) {
  if (result >= 0) return CENTRA_OK;
  Path cause = {"HDF5 gives no reason"};
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, record_cause, &cause);
  error_record("cannot %s %s%s%s%s: %s", file->writing ? "write" : "read", object ? "'" : "",
               object ? object : "", object ? "' in " : "", file->name.text, cause.text);
  return file->writing ? CENTRA_FAILED : CENTRA_BAD_INPUT;
}

/* MPI_COMM_SELF also serves commands that never start MPI. */
static bool is_shared(MPI_Comm comm) { return comm != MPI_COMM_SELF && parallel_size(comm) > 1; }

static hid_t access_properties(MPI_Comm comm) {
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  /* The 1.8 format has checksums on its metadata, and no flag that a killed writer leaves set. */
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  H5Pset_file_locking(access, false, true); /* it fails on some NFS and Lustre mounts */
#endif
  if (is_shared(comm)) {
    H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL);
    H5Pset_all_coll_metadata_ops(access, true);
  }
  return access;
}

CentraStatus h5_open(const char *path, H5Mode mode, MPI_Comm comm, H5File *file) {
  *file = (H5File){.name = path_format("%s", path), .writing = mode != H5_READ, .folder = -1};
  H5Eget_auto2(H5E_DEFAULT, &file->callers_handler, &file->callers_data);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  file->transfer = H5Pcreate(H5P_DATASET_XFER);
  if (is_shared(comm)) H5Pset_dxpl_mpio(file->transfer, H5FD_MPIO_COLLECTIVE);
  hid_t access = access_properties(comm), creation = H5Pcreate(H5P_FILE_CREATE);
  H5Pset_obj_track_times(creation, false); /* equal results make equal files */
  H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
  Path partial = path_partial(path);
  /* MPI-IO takes what comes before a colon for the kind of file system, so such a folder gets another name.
   */
  if (is_shared(comm) && strchr(partial.text, ':')) {
    file->folder = open(path_folder(path).text, O_PATH | O_DIRECTORY | O_CLOEXEC);
    partial = path_join(path_of_descriptor(file->folder).text, path_name(partial.text));
  }
  switch (mode) {
    case H5_READ: file->id = H5Fopen(path, H5F_ACC_RDONLY, access); break;
    case H5_CREATE: file->id = H5Fcreate(partial.text, H5F_ACC_TRUNC, creation, access); break;
    case H5_UPDATE: file->id = H5Fopen(partial.text, H5F_ACC_RDWR, access); break;
  }
  CentraStatus status = h5_check(file, file->id, NULL);
  H5Pclose(creation);
  H5Pclose(access);
  return status;
}

CentraStatus h5_close(H5File *file, CentraStatus status) {
  H5Pclose(file->transfer);
  herr_t closed = file->id >= 0 ? H5Fclose(file->id) : 0;
  if (status == CENTRA_OK) status = h5_check(file, closed, NULL);
  if (file->folder >= 0) close(file->folder);
  H5Eset_auto2(H5E_DEFAULT, file->callers_handler, file->callers_data);
  return status;
}

bool h5_has_attribute(const H5File *file, const char *name) { return H5Aexists(file->id, name) > 0; }

CentraStatus h5_put_scalar(const H5File *file, const char *name, hid_t type, const void *value) {
  hid_t space = H5Screate(H5S_SCALAR),
        attribute = H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  CentraStatus status = h5_check(file, attribute < 0 ? attribute : H5Awrite(attribute, type, value), name);
  H5Aclose(attribute);
  H5Sclose(space);
  return status;
}

CentraStatus h5_get_scalar(const H5File *file, const char *name, hid_t type, void *value) {
  hid_t attribute = H5Aopen(file->id, name, H5P_DEFAULT);
  TRY(h5_check(file, attribute, name));
  hid_t space = H5Aget_space(attribute);
  CentraStatus status = H5Sget_simple_extent_npoints(space) == 1
                            ? h5_check(file, H5Aread(attribute, type, value), name)
                            : REFUSE("'%s' in %s is not a single value", name, file->name.text);
  H5Sclose(space);
  H5Aclose(attribute);
  return status;
}

static hid_t string_type(void) {
  hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

CentraStatus h5_put_string(const H5File *file, const char *name, const char *value) {
  hid_t type = string_type();
  CentraStatus status = h5_put_scalar(file, name, type, (const void *)&value);
  H5Tclose(type);
  return status;
}

CentraStatus h5_get_string(const H5File *file, const char *name, Text *value) {
  hid_t type = string_type();
  char *string = NULL;
  CentraStatus status = h5_get_scalar(file, name, type, (void *)&string);
  text_append(value, "%s", string ? string : "");
  H5free_memory(string);
  H5Tclose(type);
  return status == CENTRA_OK ? text_status(value) : status;
}

bool h5_has_dataset(const H5File *file, const char *name) {
  hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  return dataset >= 0 && H5Dclose(dataset) >= 0;
}

/* HDF5 lists the slowest dimension first, and a 1D dataset has x alone. */
static const hsize_t *in_hdf5_order(const long along[2], int dim, hsize_t reversed[2]) {
  reversed[0] = (hsize_t)along[1];
  reversed[1] = (hsize_t)along[0];
  return reversed + 2 - dim;
}

static CentraStatus create_dataset(const H5File *file, const char *name, H5Shape shape, hid_t type) {
  hsize_t sizes[2];
  hid_t space = H5Screate_simple(shape.dim, in_hdf5_order(shape.count, shape.dim, sizes), NULL);
  hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  H5Pset_obj_track_times(creation, false);
  hid_t link = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(link, true);
  hid_t dataset = H5Dcreate2(file->id, name, type, space, link, creation, H5P_DEFAULT);
  H5Pclose(link);
  CentraStatus status = h5_check(file, dataset < 0 ? dataset : H5Dclose(dataset), name);
  H5Pclose(creation);
  H5Sclose(space);
  return status;
}

CentraStatus h5_create_dataset(const H5File *file, const char *name, H5Shape shape) {
  return create_dataset(file, name, shape, H5T_IEEE_F64LE);
}

static CentraStatus transfer_bytes(const H5File *file, const char *name, char *bytes) {
  hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  TRY(h5_check(file, dataset, name));
  CentraStatus status =
      h5_check(file,
               file->writing ? H5Dwrite(dataset, H5T_NATIVE_UCHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes)
                             : H5Dread(dataset, H5T_NATIVE_UCHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes),
               name);
  H5Dclose(dataset);
  return status;
}

CentraStatus h5_put_bytes(const H5File *file, const char *name, const Text *bytes) {
  TRY(create_dataset(file, name, (H5Shape){1, {(long)bytes->length, 1}}, H5T_STD_U8LE));
  return bytes->length ? transfer_bytes(file, name, bytes->data) : CENTRA_OK;
}

CentraStatus h5_get_bytes(const H5File *file, const char *name, Text *bytes) {
  H5Shape shape;
  TRY(h5_get_shape(file, name, &shape));
  text_resize(bytes, (size_t)(shape.count[0] * shape.count[1]));
  TRY(text_status(bytes));
  return transfer_bytes(file, name, bytes->data);
}

CentraStatus h5_get_shape(const H5File *file, const char *name, H5Shape *shape) {
  hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  TRY(h5_check(file, dataset, name));
  hid_t space = H5Dget_space(dataset);
  hsize_t sizes[H5S_MAX_RANK] = {0};
  int dim = H5Sget_simple_extent_dims(space, sizes, NULL);
  H5Sclose(space);
  H5Dclose(dataset);
  REQUIRE(dim == 1 || dim == 2, "'%s' in %s has %d dimensions, not 1 or 2", name, file->name.text, dim);
  *shape = (H5Shape){dim, {(long)sizes[dim - 1], dim == 2 ? (long)sizes[0] : 1}};
  return CENTRA_OK;
}

static herr_t transfer_block(const H5File *file, hid_t dataset, hid_t in_file, hid_t in_memory,
                             H5Block block) {
  int dim = H5Sget_simple_extent_ndims(in_file);
  hsize_t first[2], count[2];
  if (dim < 1 || dim > 2) return -1;
  H5Sselect_hyperslab(in_file, H5S_SELECT_SET, in_hdf5_order(block.first, dim, first), NULL,
                      in_hdf5_order(block.count, dim, count), NULL);
  H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, (hsize_t[]){0, 0}, NULL, count, NULL);
  return file->writing ? H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, file->transfer, block.data)
                       : H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, file->transfer, block.data);
}

CentraStatus h5_transfer(const H5File *file, const char *name, H5Block block) {
  hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  TRY(h5_check(file, dataset, name));
  hsize_t rows[2] = {(hsize_t)block.count[1],
                     (hsize_t)(block.count[1] > 1 ? block.row_stride : block.count[0])};
  hid_t in_file = H5Dget_space(dataset), in_memory = H5Screate_simple(2, rows, NULL);
  CentraStatus status = h5_check(file, transfer_block(file, dataset, in_file, in_memory, block), name);
  H5Sclose(in_memory);
  H5Sclose(in_file);
  herr_t closed = H5Dclose(dataset);
  return status == CENTRA_OK ? h5_check(file, closed, name) : status;
}

/* HDF5 would read, patch and write each padded row by itself. Packed, many go out in one write, and
 * the disk can start on them while the next are packed. */
CentraStatus h5_write_in_bands(const H5File *file, const char *name, H5Block block) {
  enum { BAND_VALUES = 1 << 19 };
  const long width = block.count[0],
             rows = BAND_VALUES / width < block.count[1] ? BAND_VALUES / width : block.count[1];
  if (rows < 2) return h5_transfer(file, name, block);
  double *packed;
  int *descriptor;
  TRY(h5_check(file, H5Fget_vfd_handle(file->id, H5P_DEFAULT, (void **)&descriptor), NULL));
  TRY(ALLOCATE(packed, (size_t)(rows * width)));
  CentraStatus status = CENTRA_OK;
  for (long first = 0; first < block.count[1] && status == CENTRA_OK; first += rows) {
    const long count = first + rows < block.count[1] ? rows : block.count[1] - first;
    for (long j = 0; j < count; j++)
      memcpy(packed + j * width, block.data + (first + j) * block.row_stride, (size_t)width * sizeof *packed);
    status = h5_transfer(file, name,
                         (H5Block){{block.first[0], block.first[1] + first}, {width, count}, packed, width});
    sync_file_range(*descriptor, 0, 0, SYNC_FILE_RANGE_WRITE); /* only a hint; the file is flushed later */
  }
  free(packed);
  return status;
}
