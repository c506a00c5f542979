/* The datasets of an HDF5 file, in all its groups. A netCDF-4 file is one, with its dimensions as scales. */
#include <hdf5_hl.h>
#include <stdlib.h>
#include <string.h>

#include "data/catalogue.h"
#include "io/h5.h"

/* Chunks that a row of tiles meets stay unpacked, up to this. */
enum { CHUNK_CACHE_BYTES = 256 << 20, CHUNK_CACHE_SLOTS = 10007, BAND_ROWS = 128 };

typedef struct {
  Catalogue catalogue;
  H5File file;
  Text arrays;
  const Array *opened;
  hid_t dataset; /* of that */
} Hdf5;

static hid_t open_attribute(Catalogue *catalogue, const Array *array, const char *name) {
  return H5Aopen_by_name(((Hdf5 *)catalogue)->file.id, array ? array->path : "/", name, H5P_DEFAULT,
                         H5P_DEFAULT);
}

static hssize_t count_points(hid_t attribute) {
  const hid_t space = H5Aget_space(attribute);
  const hssize_t count = H5Sget_simple_extent_npoints(space);
  H5Sclose(space);
  return count;
}

static int read_numbers(Catalogue *catalogue, const Array *array, const char *name, double *values,
                        int most) {
  const hid_t attribute = open_attribute(catalogue, array, name);
  if (attribute < 0) return 0;
  const hssize_t count = count_points(attribute);
  const bool read = count >= 0 && count <= most && H5Aread(attribute, H5T_NATIVE_DOUBLE, values) >= 0;
  H5Aclose(attribute);
  return read ? (int)count : -1;
}

static void read_text(Catalogue *catalogue, const Array *array, const char *name, char *text, size_t size) {
  const hid_t attribute = open_attribute(catalogue, array, name);
  if (attribute < 0) return;
  const hid_t stored = H5Aget_type(attribute), type = H5Tcopy(stored);
  char *string = NULL;
  if (H5Tget_class(type) == H5T_STRING && count_points(attribute) == 1) {
    if (H5Tis_variable_str(type) > 0) {
      if (H5Aread(attribute, type, (void *)&string) >= 0 && string) snprintf(text, size, "%s", string);
      H5free_memory(string);
    } else if (H5Tset_strpad(type, H5T_STR_NULLTERM) >= 0 && H5Tset_size(type, size) >= 0) {
      H5Aread(attribute, type, text);
    }
  }
  H5Tclose(type);
  H5Tclose(stored);
  H5Aclose(attribute);
}

static size_t band_bytes(hid_t dataset, const Array *array) {
  const hid_t creation = H5Dget_create_plist(dataset), type = H5Dget_type(dataset);
  hsize_t chunk[H5S_MAX_RANK] = {0};
  double bytes = (double)H5Tget_size(type);
  if (H5Pget_layout(creation) == H5D_CHUNKED) H5Pget_chunk(creation, H5S_MAX_RANK, chunk);
  for (int n = 0; n < array->rank; n++) {
    const double size = (double)array->dimensions[n].size, piece = (double)chunk[n];
    bytes *= n < array->rank - 1 ? fmin(size, BAND_ROWS) + piece : size + piece;
  }
  if (H5Pget_nfilters(creation) <= 0) bytes = 0; /* it is then read straight from the file */
  H5Tclose(type);
  H5Pclose(creation);
  return (size_t)fmin(bytes, CHUNK_CACHE_BYTES);
}

static CentraStatus open_dataset(Hdf5 *self, const Array *array) {
  if (self->opened == array) return CENTRA_OK;
  if (self->opened) H5Dclose(self->dataset);
  const hid_t plain = H5Dopen2(self->file.id, array->path, H5P_DEFAULT),
              access = H5Pcreate(H5P_DATASET_ACCESS);
  const size_t bytes = band_bytes(plain, array);
  if (bytes) H5Pset_chunk_cache(access, CHUNK_CACHE_SLOTS, bytes, 1);
  H5Dclose(plain);
  self->dataset = H5Dopen2(self->file.id, array->path, access);
  self->opened = self->dataset >= 0 ? array : NULL;
  const CentraStatus status = h5_check(&self->file, self->dataset, array->path);
  H5Pclose(access);
  return status;
}

static CentraStatus read_part(Catalogue *catalogue, const Array *array, const long *first, const long *count,
                              double *values) {
  Hdf5 *self = (Hdf5 *)catalogue;
  hsize_t start[MOST_DIMENSIONS], sizes[MOST_DIMENSIONS];
  TRY(open_dataset(self, array));
  for (int n = 0; n < array->rank; n++) start[n] = (hsize_t)first[n], sizes[n] = (hsize_t)count[n];
  const hid_t in_file = H5Dget_space(self->dataset), in_memory = H5Screate_simple(array->rank, sizes, NULL);
  H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, sizes, NULL);
  const CentraStatus status = h5_check(
      &self->file, H5Dread(self->dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values),
      array->path);
  H5Sclose(in_memory);
  H5Sclose(in_file);
  return status;
}

static herr_t note_scale(hid_t dataset, unsigned number, hid_t scale, void *dimension) {
  char path[sizeof(Dimension){0}.name] = "";
  (void)dataset, (void)number;
  H5Iget_name(scale, path, sizeof path);
  snprintf(((Dimension *)dimension)->name, sizeof path, "%s", path + (*path == '/'));
  return 1;
}

static void describe_type(hid_t dataset, Array *array) {
  const hid_t type = H5Dget_type(dataset);
  const H5T_class_t kind = H5Tget_class(type);
  array->real = kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM; /* as h5py stores booleans */
  array->single_precision = kind == H5T_FLOAT && H5Tget_size(type) <= sizeof(float);
  if (kind == H5T_INTEGER && H5Tget_sign(type) == H5T_SGN_2) array->signed_bits = 8 * (int)H5Tget_size(type);
  H5Tclose(type);
}

static void describe(Hdf5 *self, hid_t dataset, Array *array) {
  const hid_t space = H5Dget_space(dataset);
  hsize_t sizes[H5S_MAX_RANK] = {0};
  char title[64] = "";
  array->rank = H5Sget_simple_extent_dims(space, sizes, NULL);
  H5Sclose(space);
  describe_type(dataset, array);
  if (array->rank < 0 || array->rank > MOST_DIMENSIONS) array->rank = 0, array->real = false;
  for (int n = 0; n < array->rank; n++) {
    Dimension *dimension = &array->dimensions[n];
    dimension->size = (long)sizes[n];
    H5DSget_label(dataset, (unsigned)n, dimension->name, sizeof dimension->name);
    if (H5DSget_num_scales(dataset, (unsigned)n) > 0)
      H5DSiterate_scales(dataset, (unsigned)n, NULL, note_scale, dimension);
  }
  if (array->rank != 1 || H5Aexists(dataset, "CLASS") <= 0 || H5DSis_scale(dataset) <= 0) return;
  memcpy(array->dimensions->name, array->path, sizeof array->path);
  read_text(&self->catalogue, array, "NAME", title, sizeof title);
  array->real &= !starts_with_word(title, "This is a netCDF dimension but not");
}

static herr_t add_array(hid_t root, const char *path, const H5L_info_t *link, void *context) {
  Hdf5 *self = context;
  Array array = {0};
  const hid_t dataset = strlen(path) < sizeof array.path ? H5Dopen2(root, path, H5P_DEFAULT) : -1;
  (void)link;
  if (dataset < 0) return 0;
  memcpy(array.path, path, strlen(path) + 1);
  describe(self, dataset, &array);
  H5Dclose(dataset);
  text_append_bytes(&self->arrays, &array, sizeof array);
  return ++self->catalogue.count > MOST_ARRAYS;
}

static void close_hdf5(Catalogue *catalogue) {
  Hdf5 *self = (Hdf5 *)catalogue;
  if (self->opened) H5Dclose(self->dataset);
  h5_close(&self->file, CENTRA_FAILED);
  text_free(&self->arrays);
  free(self);
}

CentraStatus hdf5_catalogue(const char *path, Catalogue **catalogue) {
  Hdf5 *self;
  TRY(ALLOCATE(self, 1));
  self->catalogue =
      (Catalogue){path_format("%s", path), NULL, 0, read_part, read_numbers, read_text, close_hdf5};
  *catalogue = &self->catalogue;
  TRY(h5_open(path, H5_READ, MPI_COMM_SELF, &self->file));
  TRY(h5_check(&self->file, H5Lvisit(self->file.id, H5_INDEX_NAME, H5_ITER_INC, add_array, self), NULL));
  TRY(text_status(&self->arrays));
  REQUIRE(self->catalogue.count <= MOST_ARRAYS, "%s has more than the limit of %d arrays", path, MOST_ARRAYS);
  self->catalogue.arrays = (Array *)self->arrays.data;
  return CENTRA_OK;
}
