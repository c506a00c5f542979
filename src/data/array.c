/* One array of a binary file as a raster: which array, and which of its dimensions is which argument. */
#include <stdlib.h>

#include "base/nearest.h"
#include "data/coordinates.h"
#include "data/packing.h"
#include "io/snapshot.h"

typedef struct {
  Source source;
  Catalogue *catalogue;
  const Array *array;
  Packing packing;
  int dimensions[2];           /* those that it runs along, the slower first; -1 for none */
  long first[MOST_DIMENSIONS]; /* where it lies in the others */
} Slice;

static CentraStatus read_slice(Source *source, const long first[2], const long count[2], double *values) {
  Slice *slice = (Slice *)source;
  long counts[MOST_DIMENSIONS];
  for (int n = 0; n < MOST_DIMENSIONS; n++) counts[n] = 1;
  for (int n = 0; n < 2; n++) {
    const int dimension = slice->dimensions[!n];
    if (dimension >= 0) slice->first[dimension] = first[n], counts[dimension] = count[n];
  }
  return packing_unpack(slice->catalogue, slice->array, &slice->packing, slice->first, counts, values);
}

static void close_slice(Source *source) {
  Slice *slice = (Slice *)source;
  if (slice->catalogue) slice->catalogue->close(slice->catalogue);
  free(slice);
}

static int count_long_dimensions(const Array *array) {
  int count = 0;
  for (int n = 0; n < array->rank; n++) count += array->dimensions[n].size > 1;
  return count;
}

static bool ends_with(const char *text, const char *end) {
  return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static bool holds_values(const Array *array) {
  const char *name = path_name(array->path);
  return array->real && count_long_dimensions(array) && !array_is_own_coordinate(array) &&
         (role_of(name) == ROLE_UNKNOWN || strchr(name, '_')) && !ends_with(name, "_bnds") &&
         !ends_with(name, "_bounds");
}

static Nearest list_arrays(const Catalogue *catalogue) {
  Nearest names = {.word = ""};
  for (int n = 0; n < catalogue->count; n++) {
    if (holds_values(&catalogue->arrays[n])) nearest_offer(&names, catalogue->arrays[n].path);
  }
  return names;
}

/* By its whole path, or else by the end of it. *found is NULL if there is none. */
static CentraStatus find_named(const Catalogue *catalogue, const char *name, const Array **found) {
  const Array *twin = NULL;
  name += *name == '/';
  *found = NULL;
  for (const Array *array = catalogue->arrays; array < catalogue->arrays + catalogue->count; array++) {
    if (strcmp(array->path, name) == 0) return *found = array, CENTRA_OK;
    if (ends_with(array->path, path_format("/%s", name).text)) twin = *found, *found = array;
  }
  REQUIRE(!twin, "%s has both '%s' and '%s'; give the group too, after a colon", catalogue->path.text,
          twin->path, (*found)->path);
  return CENTRA_OK;
}

/* The one of most dimensions. */
static CentraStatus find_only(const Catalogue *catalogue, const Wanted *wanted, const Array **found) {
  int most = 0, count = 0;
  for (const Array *array = catalogue->arrays; array < catalogue->arrays + catalogue->count; array++) {
    const int rank = count_long_dimensions(array);
    const char *name = path_name(array->path);
    if (!holds_values(array) || rank < most || (*name && strcmp(name, wanted->axes[0]) == 0)) continue;
    count = rank > most ? 1 : count + 1;
    most = rank, *found = array;
  }
  REQUIRE(count, "%s holds no array of real numbers", catalogue->path.text);
  REQUIRE(count == 1, "%s holds several arrays (%s); name one, as in %s:%s", catalogue->path.text,
          list_arrays(catalogue).offered, path_name(catalogue->path.text), (*found)->path);
  return CENTRA_OK;
}

static CentraStatus choose_array(const Catalogue *catalogue, const Wanted *wanted, const Array **array,
                                 Found *found) {
  const bool nameless = catalogue->count == 1 && !*catalogue->arrays->path;
  const bool named = *wanted->variable && !(nameless && wanted->takes_nameless);
  *array = NULL;
  if (named || wanted->hint) TRY(find_named(catalogue, named ? wanted->variable : wanted->hint, array));
  found->absent = named && !*array;
  REQUIRE(!found->absent, "%s has no array '%s' (it has %s)", catalogue->path.text, wanted->variable,
          nameless                          ? "one without a name"
          : *list_arrays(catalogue).offered ? list_arrays(catalogue).offered
                                            : "none");
  if (!*array) TRY(find_only(catalogue, wanted, array));
  REQUIRE(*array && (*array)->real, "'%s' in %s does not hold real numbers", wanted->variable,
          catalogue->path.text);
  return CENTRA_OK;
}

/* As in "'z' in a.nc, of shape (time: 3, y: 20, x: 30),". */
static Path describe(const Slice *slice) {
  const Array *array = slice->array;
  Path shape = {""};
  for (int n = 0; n < array->rank; n++) {
    const char *name = path_name(array->dimensions[n].name);
    shape = path_format("%s%s%s%s%ld", shape.text, n ? ", " : "", name, *name ? ": " : "",
                        array->dimensions[n].size);
  }
  return path_format("%s%s%s%s has the shape (%s)", *array->path ? "'" : "", array->path,
                     *array->path ? "' in " : "", slice->catalogue->path.text, shape.text);
}

/* Dimensions of length 1 are passed over: first those that are not x or y, and as many as `dim` allows. */
static CentraStatus choose_dimensions(Slice *slice, int dim) {
  const Array *array = slice->array;
  bool dropped[MOST_DIMENSIONS] = {0};
  int left = array->rank;
  for (int n = 0; n < 2 * array->rank && left > dim; n++) {
    const Dimension *dimension = &array->dimensions[n % array->rank];
    if (dropped[n % array->rank] || dimension->size != 1) continue;
    if (n >= array->rank || role_of(path_name(dimension->name)) > ROLE_Y)
      dropped[n % array->rank] = true, left--;
  }
  REQUIRE(left >= 1 && left <= 2 && (!dim || left == dim), "%s, and %s; select one such slice of it first",
          describe(slice).text,
          dim == 1 ? "the problem is 1D"
          : dim    ? "the problem is 2D"
                   : "a function takes one argument or two");
  slice->dimensions[0] = slice->dimensions[1] = -1;
  for (int n = 0; n < array->rank; n++) {
    REQUIRE(array->dimensions[n].size >= 1 && array->dimensions[n].size <= MOST_AXIS_KNOTS,
            "%s; each dimension must have from 1 to 2^30 values", describe(slice).text);
    if (!dropped[n]) slice->dimensions[0] = slice->dimensions[1], slice->dimensions[1] = n;
  }
  return CENTRA_OK;
}

static long size_of(const Slice *slice, int n) { return slice->array->dimensions[slice->dimensions[n]].size; }

static bool is_called(const Slice *slice, int n, const Coordinates *coordinates, const char *name) {
  return strcmp(coordinates[n].name, name) == 0 ||
         strcmp(path_name(slice->array->dimensions[slice->dimensions[n]].name), name) == 0;
}

/* Sets *slow_first if the slower dimension is the first argument. */
static CentraStatus orient(const Slice *slice, const Wanted *wanted, const Coordinates of[2],
                           bool *slow_first) {
  if (*wanted->axes[0]) {
    *slow_first = is_called(slice, 0, of, wanted->axes[0]);
    REQUIRE(is_called(slice, !*slow_first, of, wanted->axes[0]) &&
                is_called(slice, *slow_first, of, wanted->axes[1]),
            "%s; the names in brackets must be those of its two dimensions", describe(slice).text);
    return CENTRA_OK;
  }
  for (int n = 0; n < 2 && of[0].role != of[1].role; n++) {
    *slow_first = n == 0;
    if (of[n].role == ROLE_X || of[!n].role == ROLE_TIME || (of[!n].role == ROLE_Y && of[n].anonymous))
      return CENTRA_OK;
  }
  const int *cells = wanted->cells;
  *slow_first = false;
  REQUIRE(
      (of[0].anonymous && of[1].anonymous) ||
          (cells && cells[0] != cells[1] && size_of(slice, 1) == cells[0] && size_of(slice, 0) == cells[1]),
      "%s, and it is ambiguous which of '%s' and '%s' is x; name them x and y, or give their order, as in "
      "%s:%s(%s, %s)",
      describe(slice).text, of[0].name, of[1].name, path_name(slice->catalogue->path.text),
      cells ? "" : slice->array->path, of[1].name, of[0].name);
  return CENTRA_OK;
}

/* A bare array of two columns, or of two rows, is a table. */
static CentraStatus take_as_table(Slice *slice, Coordinates of[2]) {
  const int pair = size_of(slice, 1) == 2, along = slice->dimensions[!pair];
  REQUIRE(
      size_of(slice, pair) == 2,
      "%s, which looks like a list of points; a table has two columns, and points go in a CSV file with the "
      "columns x, y, value",
      describe(slice).text);
  slice->first[slice->dimensions[pair]] = 1;
  slice->dimensions[0] = -1, slice->dimensions[1] = along;
  of[1] = (Coordinates){slice->array, along, true, pair ? "column 1" : "row 1", ROLE_UNKNOWN};
  return CENTRA_OK;
}

static bool is_list(const Slice *slice, const Coordinates of[2]) {
  enum { LONG = 12 };
  if (slice->dimensions[0] < 0 || !of[0].anonymous || !of[1].anonymous) return false;
  const long a = size_of(slice, 0), b = size_of(slice, 1);
  return a == 2 || b == 2 || (a == 3 && b >= LONG) || (b == 3 && a >= LONG);
}

static CentraStatus recognise_snapshot(Catalogue *catalogue, Found *found) {
  static const char *const edges[] = {"xmin", "xmax", "ymin", "ymax"};
  double version = 0, extent[4] = {0};
  if (!catalogue->numbers) return CENTRA_OK;
  REQUIRE(!catalogue->numbers(catalogue, NULL, "header_checksum", &version, 1),
          "%s is a checkpoint, not a snapshot; 'centra resume' takes it", catalogue->path.text);
  found->snapshot = catalogue->numbers(catalogue, NULL, "format_version", &version, 1) > 0 &&
                    catalogue->numbers(catalogue, NULL, "xmin", extent, 1) > 0;
  if (!found->snapshot) return CENTRA_OK;
  REQUIRE(version <= SNAPSHOT_FORMAT,
          "%s has format version %.0f, and this Centra reads up to %d; upgrade it", catalogue->path.text,
          version, SNAPSHOT_FORMAT);
  for (int n = 0; n < COUNT_OF(edges); n++) catalogue->numbers(catalogue, NULL, edges[n], &extent[n], 1);
  for (int axis = 0; axis < 2; axis++)
    found->extent[axis] = (Interval){extent[2 * axis], extent[2 * axis + 1]};
  catalogue->text(catalogue, NULL, "basis", found->basis, sizeof found->basis);
  return CENTRA_OK;
}

static CentraStatus make_axes(Slice *slice, const Wanted *wanted, Raster *raster, Found *found) {
  Coordinates of[2];
  TRY(coordinates_find(slice->catalogue, wanted, slice->array, slice->dimensions, of));
  if (!wanted->dim && is_list(slice, of)) TRY(take_as_table(slice, of));
  raster->dim = slice->dimensions[0] < 0 ? 1 : 2;
  if (raster->dim == 2) TRY(orient(slice, wanted, of, &raster->transposed));
  REQUIRE(raster->dim == 2 || !*wanted->axes[0] ||
              (is_called(slice, 1, of, wanted->axes[0]) && !*wanted->axes[1]),
          "%s; the name in brackets must be that of its dimension", describe(slice).text);
  for (int axis = 0; axis < raster->dim; axis++) {
    const int n = axis == raster->transposed;
    raster->axes[axis].count = size_of(slice, n);
    found->attached |= of[n].attached;
    raster->axes[axis].cells = found->snapshot;
    TRY(coordinates_read(slice->catalogue, &of[n], &raster->axes[axis]));
  }
  return CENTRA_OK;
}

CentraStatus array_open(CatalogueOpener *opener, const Wanted *wanted, Raster *raster, Found *found) {
  Slice *slice;
  TRY(ALLOCATE(slice, 1));
  slice->source = (Source){read_slice, close_slice};
  raster->source = &slice->source;
  TRY(opener(wanted->path.text, &slice->catalogue));
  TRY(recognise_snapshot(slice->catalogue, found));
  TRY(choose_array(slice->catalogue, wanted, &slice->array, found));
  TRY(choose_dimensions(slice, wanted->dim));
  TRY(packing_read(slice->catalogue, slice->array, &slice->packing));
  raster->marks_gaps = found->snapshot || (slice->packing.fill_count && !isnan(slice->packing.fill[0]));
  return make_axes(slice, wanted, raster, found);
}
