/* A collective HDF5 call that fails on one rank can hang the others, and MPI-IO can report success
 * for a write that the disk did not take. So rank 0 lays the file out alone and reserves its space,
 * and the ranks then write nothing but data.
 */
#include "io/field_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/parallel.h"

enum { METADATA_BYTES = 1 << 15 };

static H5Shape global_shape(const Field *field) {
  const Grid *grid = field->grid;
  return (H5Shape){
      grid->shape.dim,
      {grid_global_count(grid, 0, field->staggered), grid_global_count(grid, 1, field->staggered)}};
}

static H5Block own_block(const Field *field, int k) {
  return (H5Block){{field->grid->first[0], field->grid->first[1]},
                   {field_count(field, 0), field_count(field, 1)},
                   field->view.origin + k * field->view.var_stride,
                   field->view.row_stride};
}

/* Takes disk space for the file's present length, or for `bytes` if that is more. */
static CentraStatus reserve(const char *path, off_t bytes) {
  int descriptor = open(path_partial(path).text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) return FAIL_ON_FILE("write", path);
  struct stat info;
  int reason = fstat(descriptor, &info) == 0 ? EINTR : errno;
  while (reason == EINTR)
    reason = posix_fallocate(descriptor, 0, bytes > info.st_size ? bytes : info.st_size);
  if (close(descriptor) != 0 && !reason) reason = errno;
  errno = reason;
  return reason && reason != EOPNOTSUPP && reason != EINVAL ? FAIL_ON_FILE("write", path) : CENTRA_OK;
}

static CentraStatus add_objects(const H5File *file, const FieldFile *layout) {
  for (int k = 0; k < layout->field->vars; k++)
    TRY(h5_create_dataset(file, layout->names[k], global_shape(layout->field)));
  return layout->describe(file, layout);
}

static CentraStatus lay_out(const FieldFile *layout) {
  /* HDF5 1.10 crashes at exit after a close that failed, so make sure first that this one will not. */
  TRY(reserve(layout->path, (off_t)(METADATA_BYTES + layout->described_bytes)));
  H5File file;
  CentraStatus status = h5_open(layout->path, H5_CREATE, MPI_COMM_SELF, &file);
  if (status == CENTRA_OK) status = add_objects(&file, layout);
  TRY(h5_close(&file, status));
  return reserve(layout->path, 0);
}

static CentraStatus write_data(const FieldFile *layout) {
  MPI_Comm comm = layout->field->grid->comm;
  H5File file;
  CentraStatus status = parallel_agree(comm, h5_open(layout->path, H5_UPDATE, comm, &file));
  for (int k = 0; k < layout->field->vars && status == CENTRA_OK; k++) {
    status = parallel_agree(comm, h5_transfer(&file, layout->names[k], own_block(layout->field, k)));
  }
  /* Each node flushes its own cache. */
  if (status == CENTRA_OK) status = h5_check(&file, H5Fflush(file.id, H5F_SCOPE_GLOBAL), NULL);
  return parallel_agree(comm, h5_close(&file, status));
}

CentraStatus field_file_write(const FieldFile *layout) {
  MPI_Comm comm = layout->field->grid->comm;
  CentraStatus status = ON_ROOT(comm, lay_out(layout));
  if (status == CENTRA_OK) status = write_data(layout);
  return ON_ROOT(comm, file_publish(layout->path, status));
}

static Path shape_text(H5Shape shape) {
  return shape.dim == 1 ? path_format("(%ld)", shape.count[0])
                        : path_format("(%ld, %ld)", shape.count[1], shape.count[0]);
}

CentraStatus field_file_read(const H5File *file, const char *name, Field *field, int k) {
  H5Shape found, wanted = global_shape(field);
  TRY(h5_get_shape(file, name, &found));
  REQUIRE(found.dim == wanted.dim && found.count[0] == wanted.count[0] && found.count[1] == wanted.count[1],
          "'%s' in %s has the shape %s, but the grid needs %s = %s", name, file->name.text,
          shape_text(found).text, wanted.dim == 1 ? "(nx)" : "(ny, nx)", shape_text(wanted).text);
  return h5_transfer(file, name, own_block(field, k));
}
