#include "io/snapshot.h"

#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/h5.h"

static const char axis_names[2][2] = {"x", "y"};
static const char *const edge_names[2][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}};

struct SnapshotFile {
  H5File h5;
};

/* In pieces, as in 1D the coordinates are as large as a whole field. */
static CentraStatus write_coordinates(const H5File *file, const Domain *domain, int axis) {
  double centres[1 << 14];
  int cells = domain->cells[axis];
  TRY(h5_create_dataset(file, axis_names[axis], (H5Shape){1, {cells, 1}}));
  for (int first = 0; first < cells; first += COUNT_OF(centres)) {
    int count = cells - first < COUNT_OF(centres) ? cells - first : COUNT_OF(centres);
    for (int i = 0; i < count; i++) centres[i] = domain_coordinate(domain, axis, first + i, 0);
    TRY(h5_transfer(file, axis_names[axis], (H5Block){{first, 0}, {count, 1}, centres, 0}));
  }
  TRY(h5_put_scalar(file, edge_names[axis][0], H5T_NATIVE_DOUBLE, &domain->lower[axis]));
  return h5_put_scalar(file, edge_names[axis][1], H5T_NATIVE_DOUBLE, &domain->upper[axis]);
}

static CentraStatus attach_scale(const H5File *file, const FieldFile *layout, int axis, int dim) {
  hid_t scale = H5Dopen2(file->id, axis_names[axis], H5P_DEFAULT);
  CentraStatus status = h5_check(file, H5DSset_scale(scale, axis_names[axis]), axis_names[axis]);
  for (int n = 0; n < layout->count && status == CENTRA_OK; n++) {
    const char *name = layout->datasets[n].name;
    if (layout->datasets[n].field->mesh->forest) continue;
    hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    status = h5_check(file, H5DSattach_scale(dataset, scale, (unsigned)(dim - 1 - axis)), name);
    H5Dclose(dataset);
  }
  H5Dclose(scale);
  return status;
}

static CentraStatus describe(const H5File *file, const FieldFile *layout) {
  const SnapshotLabel *label = layout->context;
  const Domain *domain = layout->datasets[0].field->mesh->domain;
  TRY(h5_put_scalar(file, "format_version", H5T_NATIVE_INT, &(int){SNAPSHOT_FORMAT}));
  TRY(h5_put_scalar(file, "time", H5T_NATIVE_DOUBLE, &label->time));
  TRY(h5_put_scalar(file, "step", H5T_NATIVE_LONG, &label->step));
  TRY(h5_put_string(file, "case", label->case_text));
  const Forest *forest = layout->datasets[layout->count - 1].field->mesh->forest;
  if (forest)
    TRY(h5_put_scalar(file, "output_level", H5T_NATIVE_INT, &(int){(int)(domain - forest->levels)}));
  if (domain->basis) TRY(h5_put_string(file, "basis", domain_basis_names[domain->basis]));
  for (int axis = 0; axis < 2 && axis < domain->dim; axis++) {
    TRY(write_coordinates(file, domain, axis));
    TRY(attach_scale(file, layout, axis, domain->dim));
  }
  return CENTRA_OK;
}

CentraStatus snapshot_write(FieldFile *layout, const SnapshotLabel *label) {
  const int *cells = layout->datasets[0].field->mesh->domain->cells;
  layout->describe = describe;
  layout->context = label;
  layout->described_bytes = strlen(label->case_text) + sizeof(double) * ((size_t)cells[0] + (size_t)cells[1]);
  return field_file_write(layout);
}

static CentraStatus add_field(Snapshot *snapshot, const char *name) {
  const H5File *file = &snapshot->file->h5;
  if (strcmp(name, "x") == 0 || strcmp(name, "y") == 0 || !h5_has_dataset(file, name)) return CENTRA_OK;
  H5Shape shape;
  TRY(h5_get_shape(file, name, &shape));
  bool fits = shape.dim == snapshot->dim && memcmp(shape.count, snapshot->cells, sizeof shape.count) == 0;
  REQUIRE((fits || !snapshot->field_count) && shape.count[0] && shape.count[1],
          "%s is not a snapshot: its arrays are empty or differ in shape", file->name.text);
  REQUIRE(snapshot->field_count < COUNT_OF(snapshot->names), "%s is not a snapshot: it has too many arrays",
          file->name.text);
  snapshot->dim = shape.dim;
  memcpy(snapshot->cells, shape.count, sizeof shape.count);
  snprintf(snapshot->names[snapshot->field_count++], sizeof *snapshot->names, "%s", name);
  return CENTRA_OK;
}

static CentraStatus list_fields(Snapshot *snapshot) {
  const H5File *file = &snapshot->file->h5;
  H5G_info_t root;
  TRY(h5_check(file, H5Gget_info(file->id, &root), NULL));
  for (hsize_t n = 0; n < root.nlinks; n++) {
    char name[sizeof *snapshot->names];
    /* Our files know the order of their fields; others may not. */
    if (H5Lget_name_by_idx(file->id, ".", H5_INDEX_CRT_ORDER, H5_ITER_INC, n, name, sizeof name,
                           H5P_DEFAULT) < 0) {
      TRY(h5_check(
          file,
          H5Lget_name_by_idx(file->id, ".", H5_INDEX_NAME, H5_ITER_INC, n, name, sizeof name, H5P_DEFAULT),
          NULL));
    }
    TRY(add_field(snapshot, name));
  }
  REQUIRE(snapshot->field_count, "%s is not a snapshot: it holds no fields", file->name.text);
  return CENTRA_OK;
}

static CentraStatus get_optional(const H5File *file, const char *name, double *value) {
  *value = NAN;
  return h5_has_attribute(file, name) ? h5_get_scalar(file, name, H5T_NATIVE_DOUBLE, value) : CENTRA_OK;
}

CentraStatus snapshot_open(const char *path, Snapshot *snapshot) {
  *snapshot = (Snapshot){0};
  TRY(ALLOCATE(snapshot->file, 1));
  H5File *file = &snapshot->file->h5;
  TRY(h5_open(path, H5_READ, MPI_COMM_SELF, file));
  double version;
  TRY(get_optional(file, "format_version", &version));
  REQUIRE(!(version > SNAPSHOT_FORMAT),
          "%s has format version %.0f, and this Centra reads up to %d; upgrade it", path, version,
          SNAPSHOT_FORMAT);
  REQUIRE(!h5_has_attribute(file, "header_checksum"),
          "%s is a checkpoint, not a snapshot; 'centra resume' takes it", path);
  TRY(get_optional(file, "time", &snapshot->time));
  for (int axis = 0; axis < 2; axis++) {
    TRY(get_optional(file, edge_names[axis][0], &snapshot->lower[axis]));
    TRY(get_optional(file, edge_names[axis][1], &snapshot->upper[axis]));
  }
  if (h5_has_attribute(file, "output_level")) {
    TRY(h5_get_scalar(file, "output_level", H5T_NATIVE_INT, &snapshot->output_level));
    TRY(field_file_read_boxes(file, &snapshot->boxes, &snapshot->patch_count));
  }
  if (h5_has_attribute(file, "basis")) TRY(h5_get_string(file, "basis", &snapshot->basis));
  return list_fields(snapshot);
}

void snapshot_close(Snapshot *snapshot) {
  if (snapshot->file) h5_close(&snapshot->file->h5, CENTRA_FAILED);
  free(snapshot->file);
  free(snapshot->boxes);
  text_free(&snapshot->basis);
}

CentraStatus snapshot_read(const Snapshot *snapshot, const char *field, long row, long first, long count,
                           double *values) {
  return h5_transfer(&snapshot->file->h5, field, (H5Block){{first, row}, {count, 1}, values, 0});
}

CentraStatus snapshot_read_case(const Snapshot *snapshot, Text *text) {
  const H5File *file = &snapshot->file->h5;
  return h5_has_attribute(file, "case") ? h5_get_string(file, "case", text) : CENTRA_OK;
}

bool snapshot_has_field(const Snapshot *snapshot, const char *name) {
  for (int k = 0; k < snapshot->field_count; k++) {
    if (strcmp(snapshot->names[k], name) == 0) return true;
  }
  return false;
}
