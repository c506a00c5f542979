#include "spectral/tables/series_table.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "spectral/tables/value_column.h"

typedef struct {
  const Table *table;
  int k, parts[2], width; /* columns; a coefficient has one part or two */
  int lowest, highest;    /* k */
  int *rows;              /* one more than the row of each k from -highest on; 0 if it has none */
} ModeTable;

static CentraStatus find_range(ModeTable *modes) {
  const Table *table = modes->table;
  int top_row = 0;
  for (int row = 0; row < table->rows; row++) {
    double k = table_value(table, row, modes->k);
    if (k != floor(k) || fabs(k) > SERIES_MOST_DEGREE || (k < 0 && modes->width == 1)) {
      return REFUSE_ROW(table, row, "k = %s; it must be a whole number from %d to %d", EXACT(k),
                        modes->width == 1 ? 0 : -SERIES_MOST_DEGREE, SERIES_MOST_DEGREE);
    }
    if (fabs(k) >= modes->highest) top_row = row;
    modes->highest = (int)fmax(modes->highest, fabs(k));
    modes->lowest = (int)fmin(modes->lowest, k);
  }
  if (modes->lowest < 0) modes->lowest = -modes->highest;
  if (modes->highest >= SERIES_LEAST_DEGREE) return CENTRA_OK;
  return REFUSE_ROW(table, top_row, "too few modes: they end here at k = %d; give them up to k = %d at least",
                    modes->highest, SERIES_LEAST_DEGREE);
}

static int row_of(const ModeTable *modes, int k) { return modes->rows[k + modes->highest] - 1; }

static CentraStatus refuse_missing(const ModeTable *modes, int k) {
  int neighbour = k;
  while (neighbour <= modes->highest && row_of(modes, neighbour) < 0) neighbour++;
  if (neighbour > modes->highest) neighbour = k - 1;
  return REFUSE_ROW(modes->table, row_of(modes, neighbour),
                    "k = %d is missing %s this row's k = %d; give every k from %d to %d, zeros too", k,
                    neighbour > k ? "before" : "after", neighbour, modes->lowest, modes->highest);
}

static CentraStatus index_rows(ModeTable *modes) {
  const Table *table = modes->table;
  TRY(ALLOCATE(modes->rows, 2 * (size_t)modes->highest + 1));
  for (int row = 0; row < table->rows; row++) {
    int k = (int)table_value(table, row, modes->k);
    if (row_of(modes, k) >= 0) {
      return REFUSE_ROW(table, row, "k = %d is repeated from line %d; keep one of the two", k,
                        table->lines[row_of(modes, k)]);
    }
    modes->rows[k + modes->highest] = row + 1;
  }
  for (int k = modes->lowest; k <= modes->highest; k++) {
    if (row_of(modes, k) < 0) return refuse_missing(modes, k);
  }
  return CENTRA_OK;
}

static double complex mode_of(const ModeTable *modes, int k) {
  int row = row_of(modes, k);
  return table_value(modes->table, row, modes->parts[0]) +
         I * (modes->width == 2 ? table_value(modes->table, row, modes->parts[1]) : 0);
}

static CentraStatus gather(const ModeTable *modes, double *coefficients) {
  double largest = 0;
  for (int k = 0; k <= modes->highest; k++) largest = fmax(largest, cabs(mode_of(modes, k)));
  for (int k = 0; k <= modes->highest; k++) {
    double complex mode = mode_of(modes, k), mirror = -k >= modes->lowest ? conj(mode_of(modes, -k)) : mode;
    if (cabs(mode - mirror) > 1e-5 * largest) {
      return REFUSE_ROW(
          modes->table, row_of(modes, -k),
          "the coefficient of k = %d is not the conjugate of that of k = %d, so the function is "
          "not real; give its real and imaginary parts as two files",
          -k, k);
    }
    coefficients[modes->width * k] = creal(mode + mirror) / 2;
    if (modes->width == 2) coefficients[2 * k + 1] = cimag(mode + mirror) / 2;
  }
  return CENTRA_OK;
}

static CentraStatus read_coefficients(const Table *table, TableHints hints, Series *series) {
  CentraBasis basis = hints.basis < 0 ? CENTRA_FOURIER : (CentraBasis)hints.basis;
  ModeTable modes = {table, table_find(table, "k"), .width = basis == CENTRA_FOURIER ? 2 : 1};
  TRY(modes.width == 2 ? table_require(table, "re", &modes.parts[0])
                       : value_column(table, modes.k, hints.field, &modes.parts[0]));
  if (modes.width == 2) TRY(table_require(table, "im", &modes.parts[1]));
  TRY(find_range(&modes));
  double *coefficients = NULL;
  CentraStatus status = index_rows(&modes);
  if (status == CENTRA_OK) status = ALLOCATE(coefficients, 2 * ((size_t)modes.highest + 1));
  if (status == CENTRA_OK) status = gather(&modes, coefficients);
  if (status == CENTRA_OK)
    status = refusal_in_file(table, series_from_coefficients(basis, coefficients, modes.highest + 1, series));
  free(coefficients);
  free(modes.rows);
  return status;
}

static const char *header_problem(const Table *table, TableHints hints) {
  bool modes = table_find(table, "k") >= 0, polynomial = hints.basis > CENTRA_FOURIER;
  bool parts = table_find(table, "re") >= 0;
  if (table_find(table, "x") >= 0 ? modes : !modes && parts && table_find(table, "im") >= 0)
    return "the header must be k,re,im (Fourier), k,value (Legendre or Chebyshev) or x,value (samples)";
  if (!modes) return polynomial ? "these are samples, as no column is named k; leave out --basis" : NULL;
  if (hints.period > 0) return "these are coefficients, and --period is for samples; leave it out";
  if (hints.ends != CENTRA_ENDS_AUTO)
    return "these are coefficients, and --periodic and --no-periodic are for samples";
  if (hints.smeared) return "these are coefficients, and --smeared is for samples; leave it out";
  if (parts && hints.field) return "k,re,im are Fourier coefficients; leave out --field";
  if (parts) return polynomial ? "k,re,im are Fourier coefficients; leave out --basis" : NULL;
  return polynomial || table_find(table, "im") >= 0 ? NULL
                                                    : "k,value needs --basis legendre or --basis chebyshev";
}

CentraStatus spectrum_from_table(const Table *table, TableHints hints, CentraSpectrum *spectrum) {
  const char *problem = header_problem(table, hints);
  if (problem) return REFUSE_LINE(table, table->header_line, "%s", problem);
  if (table_find(table, "k") < 0) return samples_from_table(table, hints, spectrum);
  return read_coefficients(table, hints, &spectrum->series);
}
