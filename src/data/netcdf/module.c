/* The variables of a classic netCDF file, through the netCDF library. */
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "data/catalogue.h"

static void (*record)(const char *format, ...);

static void connect_to_host(void (*record_error)(const char *format, ...)) { record = record_error; }

typedef struct {
  Catalogue catalogue;
  int file; /* -1 until it is open */
} Classic;

static CentraStatus check(const Catalogue *catalogue, int outcome) {
  if (outcome == NC_NOERR) return CENTRA_OK;
  record("cannot read %s: %s", catalogue->path.text, nc_strerror(outcome));
  return CENTRA_BAD_INPUT;
}

static int file_of(const Catalogue *catalogue) { return ((const Classic *)catalogue)->file; }

static int number_of(const Catalogue *catalogue, const Array *array) {
  return array ? (int)(array - catalogue->arrays) : NC_GLOBAL;
}

static CentraStatus read_part(Catalogue *catalogue, const Array *array, const long *first, const long *count,
                              double *values) {
  size_t start[MOST_DIMENSIONS], sizes[MOST_DIMENSIONS];
  for (int n = 0; n < array->rank; n++) start[n] = (size_t)first[n], sizes[n] = (size_t)count[n];
  return check(catalogue,
               nc_get_vara_double(file_of(catalogue), number_of(catalogue, array), start, sizes, values));
}

static int read_numbers(Catalogue *catalogue, const Array *array, const char *name, double *values,
                        int most) {
  const int file = file_of(catalogue), variable = number_of(catalogue, array);
  size_t count;
  if (nc_inq_attlen(file, variable, name, &count) != NC_NOERR) return 0;
  return count <= (size_t)most && nc_get_att_double(file, variable, name, values) == NC_NOERR ? (int)count
                                                                                              : -1;
}

static void read_text(Catalogue *catalogue, const Array *array, const char *name, char *text, size_t size) {
  const int file = file_of(catalogue), variable = number_of(catalogue, array);
  size_t length;
  char *whole = nc_inq_attlen(file, variable, name, &length) == NC_NOERR ? calloc(length + 1, 1) : NULL;
  if (whole && nc_get_att_text(file, variable, name, whole) == NC_NOERR) snprintf(text, size, "%s", whole);
  free(whole);
}

static void close_classic(Catalogue *catalogue) {
  if (file_of(catalogue) >= 0) nc_close(file_of(catalogue));
  free(catalogue->arrays);
  free(catalogue);
}

static double padded(double bytes) { return 4 * ceil(bytes / 4); }

/* With its length. */
static double name_bytes(const char *name) { return 4 + padded((double)strlen(name)); }

static double type_bytes(int file, nc_type type) {
  size_t size = 0;
  nc_inq_type(file, type, NULL, &size);
  return (double)size;
}

static double attribute_bytes(int file, int variable) {
  double bytes = 8;
  char name[NC_MAX_NAME + 1];
  nc_type type;
  size_t length;
  for (int n = 0; nc_inq_attname(file, variable, n, name) == NC_NOERR; n++) {
    if (nc_inq_att(file, variable, name, &type, &length) == NC_NOERR)
      bytes += name_bytes(name) + 8 + padded((double)length * type_bytes(file, type));
  }
  return bytes;
}

/* Adds the least that the variable takes in the file to *bytes. */
static CentraStatus describe(Catalogue *catalogue, int variable, double *bytes) {
  const int file = file_of(catalogue);
  Array *array = &catalogue->arrays[variable];
  char name[NC_MAX_NAME + 1];
  int rank, dimensions[NC_MAX_VAR_DIMS];
  nc_type type;
  TRY(check(catalogue, nc_inq_varndims(file, variable, &rank)));
  if (rank > MOST_DIMENSIONS) return CENTRA_OK;
  TRY(check(catalogue, nc_inq_var(file, variable, name, &type, &array->rank, dimensions, NULL)));
  snprintf(array->path, sizeof array->path, "%.255s", name);
  array->real = type != NC_CHAR;
  array->single_precision = type == NC_FLOAT;
  double size = type_bytes(file, type);
  if (type == NC_BYTE || type == NC_SHORT || type == NC_INT) array->signed_bits = 8 * (int)size;
  *bytes += name_bytes(name) + 4 * rank + 16 + attribute_bytes(file, variable);
  for (int n = 0; n < rank; n++) {
    size_t length;
    TRY(check(catalogue, nc_inq_dim(file, dimensions[n], name, &length)));
    snprintf(array->dimensions[n].name, sizeof array->dimensions->name, "%.255s", name);
    size *= (double)(array->dimensions[n].size = (long)length);
  }
  *bytes += size;
  return CENTRA_OK;
}

/* The library would read what a file lacks as zeros. */
static CentraStatus describe_all(Catalogue *catalogue, off_t file_bytes) {
  const int file = file_of(catalogue);
  char name[NC_MAX_NAME + 1];
  int format;
  double bytes = 24 + attribute_bytes(file, NC_GLOBAL);
  TRY(check(catalogue, nc_inq_format(file, &format)));
  if (format != NC_FORMAT_CLASSIC) bytes += 4.0 * catalogue->count; /* for offsets of 64 bits */
  for (int n = 0; nc_inq_dimname(file, n, name) == NC_NOERR; n++) bytes += name_bytes(name) + 4;
  for (int n = 0; n < catalogue->count; n++) TRY(describe(catalogue, n, &bytes));
  if (bytes <= (double)file_bytes) return CENTRA_OK;
  record("%s is cut short: its arrays need %.0f bytes", catalogue->path.text, bytes);
  return CENTRA_BAD_INPUT;
}

static CentraStatus open_classic(const char *path, Catalogue **catalogue) {
  Classic *self = malloc(sizeof *self);
  struct stat info = {0};
  if (!self) return record("out of memory"), CENTRA_FAILED;
  *self = (Classic){{.read = read_part, read_numbers, read_text, close_classic}, -1};
  *catalogue = &self->catalogue;
  snprintf(self->catalogue.path.text, sizeof(Path), "%s", path);
  char *local = realpath(path, NULL); /* which the library cannot take for an address on the network */
  int file, outcome = local && stat(local, &info) == 0 ? nc_open(local, NC_NOWRITE, &file) : NC_ENOTNC;
  free(local);
  TRY(check(*catalogue, outcome));
  self->file = file;
  TRY(check(*catalogue, nc_inq_nvars(file, &self->catalogue.count)));
  TRY(check(*catalogue, self->catalogue.count <= MOST_ARRAYS ? NC_NOERR : NC_EMAXVARS));
  self->catalogue.arrays = calloc((size_t)self->catalogue.count + 1, sizeof(Array));
  TRY(check(*catalogue, self->catalogue.arrays ? NC_NOERR : NC_ENOMEM));
  return describe_all(*catalogue, info.st_size);
}

__attribute__((visibility("default")))
const NetcdfModule centra_netcdf = {NETCDF_MODULE_VERSION, connect_to_host, open_classic};
