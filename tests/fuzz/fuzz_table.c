/* The CSV reader, and the two readers of its tables: spectral data and equations of state. */
#include <math.h>

#include "base/table.h"
#include "fuzz.h"
#include "problem/parts.h"
#include "spectral/tables/series_table.h"

static void check_promises(const Table *table) {
  CHECK(table->rows >= 1 && table->columns >= 2);
  for (int row = 0; row < table->rows; row++) {
    CHECK(table->lines[row] > (row ? table->lines[row - 1] : table->header_line));
    for (int column = 0; column < table->columns; column++) CHECK(isfinite(table_value(table, row, column)));
  }
}

static void read_as_eos(const uint8_t *bytes, size_t count) {
  EosTable eos = {0};
  const Entry entry = {.value = "fuzz.csv", .content = {.data = (char *)bytes, .length = count}};
  if (ACCEPTED(read_eos_table(&entry, &eos))) {
    for (int n = 0; n < eos.densities * eos.energies; n++) CHECK(isfinite(eos.pressure[n]));
  }
  free(eos.density);
}

static void read_as_spectrum(const Table *table) {
  for (int basis = -1; basis <= CENTRA_CHEBYSHEV; basis++) {
    CentraSpectrum spectrum = {0};
    (void)ACCEPTED(spectrum_from_table(table, (TableHints){.basis = basis}, &spectrum));
    spectrum_free(&spectrum);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
  Table table;
  if (ACCEPTED(table_parse("fuzz.csv", bytes, count, &table))) {
    check_promises(&table);
    read_as_eos(bytes, count);
    read_as_spectrum(&table);
  }
  table_free(&table);
  return 0;
}
