/* model.table: rows of rho, e and p, in any order, that fill a rectangular grid. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/table.h"
#include "problem/parts.h"

enum { RHO, ENERGY, PRESSURE };

static int compare(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Returns how many distinct values it has left in `values`, in rising order. */
static int list_values(const Table *rows, int column, double *values) {
  int count = 0;
  for (int row = 0; row < rows->rows; row++) values[row] = table_value(rows, row, column);
  qsort(values, (size_t)rows->rows, sizeof *values, compare);
  for (int row = 0; row < rows->rows; row++) {
    if (!count || values[row] != values[count - 1]) values[count++] = values[row];
  }
  return count;
}

static long place_of(const Table *rows, int row, const int columns[3], const EosTable *table) {
  const double density = table_value(rows, row, columns[RHO]),
               energy = table_value(rows, row, columns[ENERGY]);
  const double *d = bsearch(&density, table->density, (size_t)table->densities, sizeof density, compare);
  const double *e = bsearch(&energy, table->energy, (size_t)table->energies, sizeof energy, compare);
  return (d - table->density) * table->energies + (e - table->energy);
}

static CentraStatus place_pressures(const Table *rows, const int columns[3], EosTable *table) {
  for (int row = 0; row < rows->rows; row++) table->pressure[row] = NAN;
  for (int row = 0; row < rows->rows; row++) {
    double *pressure = &table->pressure[place_of(rows, row, columns, table)];
    if (table_value(rows, row, columns[RHO]) <= 0) return REFUSE_ROW(rows, row, "rho must be above 0");
    if (!isnan(*pressure))
      return REFUSE_ROW(rows, row, "an earlier row has the same rho and e; keep one of the two");
    *pressure = table_value(rows, row, columns[PRESSURE]);
  }
  for (int row = 0; row < rows->rows; row++) {
    const long place = place_of(rows, row, columns, table);
    if (place % table->energies && table->pressure[place] <= table->pressure[place - 1])
      return REFUSE_ROW(rows, row, "p must rise with e, but is %s at the next lower e",
                        BRIEF(table->pressure[place - 1]));
  }
  return CENTRA_OK;
}

static CentraStatus arrange(const Table *rows, EosTable *table) {
  static const char *const names[] = {"rho", "e", "p"};
  int columns[3];
  for (int n = 0; n < 3; n++) TRY(table_require(rows, names[n], &columns[n]));
  TRY(ALLOCATE(table->density, 3 * (size_t)rows->rows));
  table->energy = table->density + rows->rows;
  table->pressure = table->energy + rows->rows;
  table->densities = list_values(rows, columns[RHO], table->density);
  table->energies = list_values(rows, columns[ENERGY], table->energy);
  REQUIRE(table->densities > 1 && table->energies > 1, "%s needs at least two values of rho and two of e",
          rows->source);
  REQUIRE((long)table->densities * table->energies <= rows->rows,
          "%s has %d values of rho and %d of e, but only %d rows; it needs one for each pair", rows->source,
          table->densities, table->energies, rows->rows);
  return place_pressures(rows, columns, table);
}

CentraStatus read_eos_table(const Entry *entry, EosTable *table) {
  Table rows;
  CentraStatus status = table_parse(entry->value, entry->content.data, entry->content.length, &rows);
  if (status == CENTRA_OK) status = arrange(&rows, table);
  table_free(&rows);
  return status;
}

void explain_eos_margin(const void *data, double density, double pressure) {
  const EosTable *table = data;
  error_record("rho = %s, p = %s (e = %s) is off model.table, which spans rho = %s to %s and e = %s to %s,",
               BRIEF(density), BRIEF(pressure), BRIEF(eos_energy(table, density, pressure)),
               BRIEF(table->density[0]), BRIEF(table->density[table->densities - 1]), BRIEF(table->energy[0]),
               BRIEF(table->energy[table->energies - 1]));
}
