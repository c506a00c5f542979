/* A table as a function: one column of values, at the coordinates in one or two others. */
#include <stdlib.h>
#include <string.h>

#include "base/nearest.h"
#include "base/table.h"
#include "data/reader.h"

/* Points that fill less of a grid than one in so many are scattered. */
enum { SPARSEST = 3 };

typedef struct {
  Source source;
  long width;
  double values[];
} Memory;

static CentraStatus read_memory(Source *source, const long first[2], const long count[2], double *values) {
  const Memory *memory = (Memory *)source;
  for (long j = 0; j < count[1]; j++)
    memcpy(values + j * count[0], memory->values + (first[1] + j) * memory->width + first[0],
           (size_t)count[0] * sizeof *values);
  return CENTRA_OK;
}

static void close_memory(Source *source) { free(source); }

/* All values start as missing. */
static CentraStatus make_room(Raster *raster, long width, long height, double **values) {
  Memory *memory = memory_zeroed(1, sizeof *memory + (size_t)(width * height) * sizeof(double));
  if (!memory) return CENTRA_FAILED;
  *memory = (Memory){{read_memory, close_memory}, width};
  for (long n = 0; n < width * height; n++) memory->values[n] = NAN;
  raster->source = &memory->source;
  *values = memory->values;
  return CENTRA_OK;
}

typedef struct {
  int value, axes[2], dim;
} Columns;

static bool varies(const Table *table, int column) {
  for (int row = 1; row < table->rows; row++) {
    if (table_value(table, row, column) != table_value(table, 0, column)) return true;
  }
  return false;
}

/* The named columns that have no part yet. The index that pandas writes has no name. */
static int list_free_columns(const Table *table, const Columns *columns, int *list) {
  int count = 0;
  for (int n = 0; n < table->columns; n++) {
    const bool taken = n == columns->value || n == columns->axes[0] || n == columns->axes[1];
    if (!taken && (*table->names[n] || table->columns == 2)) list[count++] = n;
  }
  return count;
}

/* The columns that are named like coordinates, in the order of their roles. */
static CentraStatus find_named_axes(const Table *table, Columns *columns) {
  int list[TABLE_MOST_COLUMNS];
  const int count = list_free_columns(table, columns, list), most = count - (columns->value < 0);
  for (int n = 0; n < count && columns->dim < most; n++) {
    const Role role = role_of(table->names[list[n]]);
    /* After another column, a y is likely to be the value. */
    if (role == ROLE_UNKNOWN || !varies(table, list[n]) || (role == ROLE_Y && n && most == 1)) continue;
    const Role before = columns->dim ? role_of(table->names[columns->axes[0]]) : ROLE_UNKNOWN;
    if (columns->dim == 2 || role == before)
      return REFUSE_LINE(table, table->header_line,
                         "both '%s' and '%s' may be coordinates; name the columns, as in %s:VALUE(%s)",
                         table->names[columns->axes[0]], table->names[list[n]], path_name(table->source),
                         table->names[columns->axes[0]]);
    columns->axes[columns->dim++] = list[n];
    if (columns->dim == 2 && role < before) columns->axes[1] = columns->axes[0], columns->axes[0] = list[n];
  }
  return CENTRA_OK;
}

/* Without names to go by, the first column is the coordinate; or the first two, of three bare ones. */
static CentraStatus take_first_columns(const Table *table, Columns *columns) {
  int list[TABLE_MOST_COLUMNS];
  const int count = list_free_columns(table, columns, list);
  for (int n = table->columns; n < table->columns + table->text_columns; n++) {
    const Column *text = &table->about[n];
    if (role_of(text->name.text) != ROLE_UNKNOWN)
      return REFUSE_LINE(table, text->text.line ? text->text.line : text->gap.line,
                         "the coordinate '%s' holds '%s'; give it as a number, as dates are not read",
                         text->name.text, text->text.text);
  }
  REQUIRE(count, "%s has no column of coordinates", table->source);
  columns->dim = 1 + (!table->header_line && count == 3 && columns->value < 0);
  for (int axis = 0; axis < columns->dim; axis++) columns->axes[axis] = list[axis];
  return CENTRA_OK;
}

/* A table of fields may have no coordinates, and begin with a field, or with some other quantity. */
static bool begins_with_coordinate(const Table *table, const Wanted *wanted, const Columns *columns) {
  const int first = !*table->names[0];
  bool rises = true, falls = true, field = first == columns->value;
  for (const char *const *name = wanted->fields; *name; name++)
    field |= same_word(*name, table->names[first]);
  for (int row = 1; row < table->rows; row++) {
    const double step = table_value(table, row, first) - table_value(table, row - 1, first);
    rises &= step > 0, falls &= step < 0;
  }
  return !field && (rises || falls);
}

static CentraStatus choose_value(const Table *table, const Wanted *wanted, Columns *columns) {
  int list[TABLE_MOST_COLUMNS];
  const int count = list_free_columns(table, columns, list);
  Nearest names = {.word = ""};
  REQUIRE(count, "%s has no column of values", table->source);
  for (int n = 0; n < count; n++) {
    nearest_offer(&names, table->names[list[n]]);
    if (count == 1 || (wanted->hint && same_word(wanted->hint, table->names[list[n]])))
      columns->value = list[n];
  }
  REQUIRE(columns->value >= 0, "%s has several columns of values (%s); name one, as in %s:%s%s",
          table->source, names.offered, path_name(table->source), table->names[list[0]],
          table->header_line ? "" : ". A raster needs a row x, y, value for each point, or another format");
  return CENTRA_OK;
}

static CentraStatus choose_columns(const Table *table, const Wanted *wanted, Columns *columns, Found *found) {
  *columns = (Columns){-1, {-1, -1}};
  found->absent = *wanted->variable && table_find(table, wanted->variable) < 0;
  if (*wanted->variable) TRY(table_require(table, wanted->variable, &columns->value));
  for (; columns->dim < 2 && *wanted->axes[columns->dim]; columns->dim++)
    TRY(table_require(table, wanted->axes[columns->dim], &columns->axes[columns->dim]));
  if (!columns->dim) TRY(find_named_axes(table, columns));
  if (!columns->dim && (!wanted->fields || begins_with_coordinate(table, wanted, columns)))
    TRY(take_first_columns(table, columns));
  if (columns->value < 0) TRY(choose_value(table, wanted, columns));
  for (int axis = 0; axis < columns->dim; axis++) TRY(table_check_column(table, columns->axes[axis], false));
  return table_check_column(table, columns->value, true);
}

static CentraStatus copy_coordinates(const Table *table, int column, Axis *axis, double **coordinates) {
  *axis = (Axis){.role = role_of(table->names[column]), .count = table->rows};
  snprintf(axis->name, sizeof axis->name, "%s%.56s", table->header_line ? "" : "column ",
           table->names[column]);
  snprintf(axis->unit, sizeof axis->unit, "%.63s", table->about[column].unit.text);
  TRY(ALLOCATE(*coordinates, (size_t)table->rows));
  for (int row = 0; row < table->rows; row++) (*coordinates)[row] = table_value(table, row, column);
  return CENTRA_OK;
}

static CentraStatus make_curve(const Table *table, const Columns *columns, Raster *raster) {
  double *values, *coordinates;
  long fault;
  raster->dim = 1;
  raster->axes[0] = (Axis){.role = ROLE_UNKNOWN, .count = table->rows};
  TRY(make_room(raster, table->rows, 1, &values));
  for (int row = 0; row < table->rows; row++) values[row] = table_value(table, row, columns->value);
  if (!columns->dim) return CENTRA_OK;
  TRY(copy_coordinates(table, columns->axes[0], &raster->axes[0], &coordinates));
  if (axis_from_coordinates(coordinates, false, &raster->axes[0], &fault) == CENTRA_OK) return CENTRA_OK;
  return REFUSE_ROW(table, fault, "%s; sort the rows, and give a jump two rows that lie close together",
                    error_message());
}

static int compare(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static CentraStatus make_distinct_axis(const Table *table, int column, Axis *axis) {
  double *coordinates;
  TRY(copy_coordinates(table, column, axis, &coordinates));
  qsort(coordinates, (size_t)table->rows, sizeof *coordinates, compare);
  axis->count = 1;
  for (int row = 1; row < table->rows; row++) {
    if (coordinates[row] != coordinates[axis->count - 1]) coordinates[axis->count++] = coordinates[row];
  }
  return axis_from_coordinates(coordinates, false, axis, &(long){0});
}

static long nearest_knot(const Axis *axis, double coordinate) {
  Position at = {0};
  if (axis->count > 1) axis_locate(axis, false, coordinate, &at);
  return at.index + (at.weight > 0.5);
}

/* The rows may come in any order, and a point without one is missing. */
static CentraStatus make_grid(const Table *table, const Columns *columns, Raster *raster) {
  const Axis *axes = raster->axes;
  double *values;
  raster->dim = 2;
  for (int axis = 0; axis < 2; axis++)
    TRY(make_distinct_axis(table, columns->axes[axis], &raster->axes[axis]));
  REQUIRE(
      raster_size(raster) <= (double)SPARSEST * table->rows &&
          (table->rows > axes[0].count || axes[1].count == 1),
      "the %d points of %s do not lie on a grid, as they have %ld values of '%s' and %ld of '%s'; grid them "
      "first, or name one coordinate, as in %s:%s(%s)",
      table->rows, table->source, axes[0].count, axes[0].name, axes[1].count, axes[1].name, raster->file,
      table->names[columns->value], table->names[columns->axes[0]]);
  TRY(make_room(raster, axes[0].count, axes[1].count, &values));
  for (int row = 0; row < table->rows; row++) {
    double *value =
        &values[nearest_knot(&axes[1], table_value(table, row, columns->axes[1])) * axes[0].count +
                nearest_knot(&axes[0], table_value(table, row, columns->axes[0]))];
    if (!isnan(*value))
      return REFUSE_ROW(table, row, "an earlier row has the same point; keep one of the two");
    *value = table_value(table, row, columns->value);
  }
  return CENTRA_OK;
}

CentraStatus csv_open(const Wanted *wanted, Raster *raster, Found *found) {
  Table table;
  Columns columns;
  CentraStatus status = table_read_with_gaps(wanted->path.text, &table);
  if (status == CENTRA_OK) status = choose_columns(&table, wanted, &columns, found);
  if (status == CENTRA_OK) status = (columns.dim == 2 ? make_grid : make_curve)(&table, &columns, raster);
  found->attached = true;
  table_free(&table);
  return status;
}
