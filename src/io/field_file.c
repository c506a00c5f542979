/* A collective HDF5 call that fails on one rank can hang the others, and MPI-IO can report success
 * for a write that the disk did not take. So rank 0 lays the file out alone and reserves its space,
 * and the ranks then write nothing but data.
 */
#include "io/field_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/parallel.h"
#include "io/h5.h"

enum { METADATA_BYTES = 1 << 15, SLAB_BYTES = 1 << 9, BAND_ROWS = 64 };

static H5Shape global_shape(const Field *field) {
  const Domain *domain = field->mesh->domain;
  if (field->mesh->forest) return (H5Shape){1, {field->mesh->overall, 1}};
  return (H5Shape){domain->dim,
                   {domain_count(domain, 0, field->staggered), domain_count(domain, 1, field->staggered)}};
}

/* Ranks hold different numbers of patches, and a collective transfer takes one rectangle from each. So
 * several patches go through a packed copy of the block, for which this makes room. Call free() on *packed
 * whatever it returns. */
static CentraStatus locate_block(const Dataset *dataset, H5Block *block, double **packed) {
  const Field *field = dataset->field;
  const Mesh *mesh = field->mesh;
  if (mesh->forest) {
    TRY(ALLOCATE(*packed, (size_t)mesh->cells));
    *block = (H5Block){{mesh->cells ? mesh->before : 0, 0}, {mesh->cells, 1}, *packed};
    return CENTRA_OK;
  }
  *block = (H5Block){.data = field_cell(field, mesh->patches, 0, 0, dataset->k),
                     .row_stride = field_view(field, mesh->patches).row_stride};
  *packed = NULL;
  for (int axis = 0; axis < 2; axis++) {
    block->first[axis] = mesh->partition.first[axis];
    block->count[axis] = partition_count(&mesh->partition, mesh->domain, axis, field->staggered);
  }
  if (mesh->patch_count == 1 && !mesh->has_solids) return CENTRA_OK;
  TRY(ALLOCATE(*packed, (size_t)(block->count[0] * block->count[1])));
  block->data = *packed;
  block->row_stride = block->count[0];
  return CENTRA_OK;
}

/* Returns an errno value. Where the file system cannot reserve, it is asked for its free space:
 * posix_fallocate() would write the whole file from this one rank. */
static int take_space(int descriptor, off_t bytes) {
  int reason = EINTR;
  while (reason == EINTR) reason = fallocate(descriptor, 0, 0, bytes) == 0 ? 0 : errno;
  if (reason != EOPNOTSUPP && reason != ENOSYS && reason != EINVAL) return reason;
  struct statvfs disk;
  if (fstatvfs(descriptor, &disk) == 0 && disk.f_blocks &&
      (double)disk.f_bavail * (double)disk.f_frsize < (double)bytes)
    return ENOSPC;
  return ftruncate(descriptor, bytes) == 0 ? 0 : errno;
}

/* Takes disk space for the file's present length, or for `bytes` if that is more. */
static CentraStatus reserve(const char *path, off_t bytes) {
  int descriptor = open(path_partial(path).text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) return FAIL_ON_FILE("write", path);
  struct stat info;
  int reason = fstat(descriptor, &info) == 0
                   ? take_space(descriptor, bytes > info.st_size ? bytes : info.st_size)
                   : errno;
  if (close(descriptor) != 0 && !reason) reason = errno;
  errno = reason;
  return reason ? FAIL_ON_FILE("write", path) : CENTRA_OK;
}

/* The mesh of the last dataset, if that is refined. */
static const Mesh *refined_mesh(const FieldFile *layout) {
  const Mesh *mesh = layout->datasets[layout->count - 1].field->mesh;
  return mesh->forest ? mesh : NULL;
}

static CentraStatus add_objects(const H5File *file, const FieldFile *layout) {
  if (refined_mesh(layout))
    TRY(h5_create_dataset(file, BOXES_NAME,
                          (H5Shape){2, {BOX_WIDTH, refined_mesh(layout)->patches_overall}}));
  for (int n = 0; n < layout->count; n++)
    TRY(h5_create_dataset(file, layout->datasets[n].name, global_shape(layout->datasets[n].field)));
  for (const Slab *slab = layout->slabs; slab < layout->slabs + layout->slab_count; slab++)
    TRY(h5_create_dataset(file, slab->name, (H5Shape){2, {slab->width, slab->height}}));
  return layout->describe(file, layout);
}

CentraStatus field_file_reserve(const char *path, size_t bytes) {
  return reserve(path, METADATA_BYTES + (off_t)bytes);
}

static CentraStatus lay_out(const FieldFile *layout) {
  off_t data_bytes = refined_mesh(layout) ? METADATA_BYTES + (off_t)sizeof(double) * BOX_WIDTH *
                                                                 refined_mesh(layout)->patches_overall
                                          : 0;
  for (int n = 0; n < layout->count; n++) {
    const H5Shape shape = global_shape(layout->datasets[n].field);
    data_bytes += (off_t)sizeof(double) * shape.count[0] * shape.count[1];
  }
  for (int n = 0; n < layout->slab_count; n++)
    data_bytes += SLAB_BYTES + (off_t)sizeof(double) * layout->slabs[n].width * layout->slabs[n].height;
  TRY(field_file_reserve(layout->path, layout->described_bytes + (size_t)data_bytes));
  H5File file;
  CentraStatus status = h5_open(layout->path, H5_CREATE, MPI_COMM_SELF, &file);
  if (status == CENTRA_OK) status = add_objects(&file, layout);
  TRY(h5_close(&file, status));
  return reserve(layout->path, 0);
}

static CentraStatus write_dataset(const H5File *file, const Dataset *dataset, MPI_Comm comm) {
  H5Block block = {0};
  double *packed = NULL;
  CentraStatus status = parallel_agree(comm, locate_block(dataset, &block, &packed));
  if (status == CENTRA_OK && packed) field_pack(dataset->field, dataset->k, packed);
  if (status == CENTRA_OK)
    status = parallel_agree(
        comm, (parallel_size(comm) > 1 ? h5_transfer : h5_write_in_bands)(file, dataset->name, block));
  free(packed);
  return status;
}

/* Every rank joins each transfer, if only with no rows. */
static CentraStatus write_slab(const H5File *file, const Slab *slab, MPI_Comm comm) {
  long most = slab->count;
  double *packed = NULL;
  MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_LONG, MPI_MAX, comm);
  CentraStatus status = parallel_agree(comm, ALLOCATE(packed, (size_t)(BAND_ROWS * slab->width)));
  for (long done = 0; done < most && status == CENTRA_OK && packed; done += BAND_ROWS) {
    long count = 0;
    for (; count < BAND_ROWS && done + count < slab->count; count++)
      memcpy(packed + count * slab->width, slab->rows[done + count], (size_t)slab->width * sizeof *packed);
    const H5Block block = {{0, count ? slab->first + done : 0}, {slab->width, count}, packed, slab->width};
    status = parallel_agree(comm, h5_transfer(file, slab->name, block));
  }
  free(packed);
  return status;
}

static CentraStatus write_boxes(const H5File *file, const Mesh *mesh) {
  double(*boxes)[BOX_WIDTH];
  CentraStatus status = parallel_agree(mesh->comm, ALLOCATE(boxes, (size_t)mesh->patch_count));
  for (int n = 0; boxes && n < mesh->patch_count; n++) {
    const Patch *patch = &mesh->patches[n];
    boxes[n][BOX_LEVEL] = mesh->forest->finest - patch->depth;
    for (int axis = 0; axis < 2; axis++)
      boxes[n][BOX_FIRST + axis] = patch->first[axis], boxes[n][BOX_COUNT + axis] = patch->count[axis];
  }
  const H5Block block = {{0, mesh->patch_count ? mesh->patches_before : 0},
                         {BOX_WIDTH, mesh->patch_count},
                         (double *)boxes,
                         BOX_WIDTH};
  if (status == CENTRA_OK) status = parallel_agree(mesh->comm, h5_transfer(file, BOXES_NAME, block));
  free(boxes);
  return status;
}

/* What would make one rank fail inside a collective call. */
static CentraStatus check_access(const char *path, MPI_Comm comm) {
  struct stat info;
  struct rlimit limit;
  const int descriptor = file_open_shared(path_partial(path).text, O_RDWR);
  const bool opened = descriptor >= 0 && fstat(descriptor, &info) == 0;
  const int reason = !opened                                                                         ? errno
                     : getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < (rlim_t)info.st_size ? EFBIG
                                                                                                     : 0;
  if (descriptor >= 0) close(descriptor);
  errno = reason;
  return reason ? FAIL_ON_FILE(path_format("write from rank %d to", parallel_rank(comm)).text, path)
                : CENTRA_OK;
}

static CentraStatus write_data(const FieldFile *layout, MPI_Comm comm) {
  H5File file;
  if (parallel_size(comm) > 1) TRY(parallel_agree(comm, check_access(layout->path, comm)));
  CentraStatus status = parallel_agree(comm, h5_open(layout->path, H5_UPDATE, comm, &file));
  for (int n = 0; n < layout->count && status == CENTRA_OK; n++)
    status = write_dataset(&file, &layout->datasets[n], comm);
  for (int n = 0; n < layout->slab_count && status == CENTRA_OK; n++)
    status = write_slab(&file, &layout->slabs[n], comm);
  if (status == CENTRA_OK && refined_mesh(layout)) status = write_boxes(&file, refined_mesh(layout));
  /* Each node flushes its own cache. */
  if (status == CENTRA_OK) status = h5_check(&file, H5Fflush(file.id, H5F_SCOPE_GLOBAL), NULL);
  return parallel_agree(comm, h5_close(&file, status));
}

void field_file_add(FieldFile *layout, const char *name, const Field *field, int k) {
  assert(layout->count < COUNT_OF(layout->datasets));
  Dataset *dataset = &layout->datasets[layout->count++];
  *dataset = (Dataset){.field = field, .k = k};
  snprintf(dataset->name, sizeof dataset->name, "%.79s", name);
}

CentraStatus field_file_write(const FieldFile *layout) {
  MPI_Comm comm = layout->datasets[0].field->mesh->comm;
  CentraStatus status = ON_ROOT(comm, lay_out(layout));
  if (status == CENTRA_OK) status = write_data(layout, comm);
  return ON_ROOT(comm, file_publish(layout->path, status));
}

static Path shape_text(H5Shape shape) {
  return shape.dim == 1 ? path_format("(%ld)", shape.count[0])
                        : path_format("(%ld, %ld)", shape.count[1], shape.count[0]);
}

CentraStatus field_file_read(const H5File *file, const Dataset *dataset) {
  const char *name = dataset->name;
  H5Shape found, wanted = global_shape(dataset->field);
  TRY(h5_get_shape(file, name, &found));
  REQUIRE(found.dim == wanted.dim && found.count[0] == wanted.count[0] && found.count[1] == wanted.count[1],
          "'%s' in %s has the shape %s, but the grid needs %s = %s", name, file->name.text,
          shape_text(found).text, wanted.dim == 1 ? "(nx)" : "(ny, nx)", shape_text(wanted).text);
  H5Block block;
  double *packed = NULL;
  CentraStatus status = locate_block(dataset, &block, &packed);
  if (status == CENTRA_OK) status = h5_transfer(file, name, block);
  if (status == CENTRA_OK && packed) field_unpack(dataset->field, dataset->k, packed);
  free(packed);
  return status;
}

CentraStatus field_file_read_boxes(const H5File *file, double (**boxes)[BOX_WIDTH], long *count) {
  H5Shape shape;
  *boxes = NULL;
  TRY(h5_get_shape(file, BOXES_NAME, &shape));
  REQUIRE(shape.count[0] == BOX_WIDTH && shape.count[1] <= INT_MAX / 2,
          "%s is damaged: '%s' has the wrong shape", file->name.text, BOXES_NAME);
  *count = shape.count[1];
  TRY(ALLOCATE(*boxes, (size_t)*count));
  TRY(h5_transfer(file, BOXES_NAME, (H5Block){{0, 0}, {BOX_WIDTH, *count}, (double *)*boxes, BOX_WIDTH}));
  for (long n = 0; n < *count * BOX_WIDTH; n++) {
    const double value = (*boxes)[n / BOX_WIDTH][n % BOX_WIDTH];
    REQUIRE(value >= 0 &&
                value <= (n % BOX_WIDTH == BOX_LEVEL  ? MOST_LEVELS
                          : n % BOX_WIDTH < BOX_COUNT ? 1 << 24
                                                      : PIECE) &&
                value == floor(value),
            "%s is damaged: '%s' lists no patches", file->name.text, BOXES_NAME);
  }
  return CENTRA_OK;
}
