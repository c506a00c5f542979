#include "spectral/series_table.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"

/* Of the spacing: how far a printed x may be from its place. */
static const double SPACING_TOLERANCE = 0.01;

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

static CentraStatus in_file(const Table *table, CentraStatus status) {
  return status == CENTRA_BAD_INPUT ? REFUSE("%s: %s", table->source, error_message()) : status;
}

static CentraStatus read_coefficients(const Table *table, CentraBasis basis, Series *series) {
  ModeTable modes = {table, table_find(table, "k"), .width = basis == CENTRA_FOURIER ? 2 : 1};
  TRY(table_require(table, modes.width == 2 ? "re" : "value", &modes.parts[0]));
  if (modes.width == 2) TRY(table_require(table, "im", &modes.parts[1]));
  TRY(find_range(&modes));
  double *coefficients = NULL;
  CentraStatus status = index_rows(&modes);
  if (status == CENTRA_OK) status = ALLOCATE(coefficients, 2 * ((size_t)modes.highest + 1));
  if (status == CENTRA_OK) status = gather(&modes, coefficients);
  if (status == CENTRA_OK)
    status = in_file(table, series_from_coefficients(basis, coefficients, modes.highest + 1, series));
  free(coefficients);
  free(modes.rows);
  return status;
}

/* Steps come first, as one gap would put every row off the even grid. */
static CentraStatus check_spacing(const Table *table, const double *x, double spacing) {
  double steps[3] = {x[1] - x[0], x[3] - x[2], x[5] - x[4]};
  double usual = fmax(fmin(steps[0], steps[1]), fmin(fmax(steps[0], steps[1]), steps[2]));
  for (int row = 1; row < table->rows; row++) {
    double step = x[row] - x[row - 1];
    if (!(step > 0))
      return REFUSE_ROW(table, row, "x = %s does not rise; sort the rows by x, each once", EXACT(x[row]));
    if (usual > 0 && fabs(step - usual) > 4 * SPACING_TOLERANCE * usual) {
      return REFUSE_ROW(table, row,
                        "the samples are unevenly spaced: x = %s is %s after the last, not %s; "
                        "resample them evenly, or print x with more digits",
                        EXACT(x[row]), BRIEF(step), BRIEF(usual));
    }
  }
  for (int row = 1; row < table->rows; row++) {
    if (fabs(x[row] - x[0] - row * spacing) <= SPACING_TOLERANCE * spacing) continue;
    return REFUSE_ROW(table, row,
                      "the samples are unevenly spaced: x is %s, not %s; resample them evenly, or "
                      "print x with more digits",
                      EXACT(x[row]), BRIEF(x[0] + row * spacing));
  }
  return CENTRA_OK;
}

/* Whether a length looks chosen: pi or a power of ten, times one, two or four. */
static bool is_round(double length, double tolerance) {
  double decade = pow(10, floor(log10(length + tolerance)));
  for (int factor = 1; factor <= 4; factor *= 2) {
    if (fabs(length - factor * M_PI) <= tolerance || fabs(length - factor * decade) <= tolerance) return true;
  }
  return false;
}

/* Equal values at both ends do not settle it, as flat or symmetric data have them too. */
static CentraStatus find_repeat(const Table *table, const double *x, const double *values, double period,
                                bool *repeats, Text *note) {
  int last = table->rows - 1;
  double span = x[last] - x[0], spacing = span / last, tolerance = 2 * SPACING_TOLERANCE * spacing, step = 0;
  for (int row = 1; row <= last; row++) step = fmax(step, fabs(values[row] - values[row - 1]));
  bool equal = fabs(values[last] - values[0]) <= 1e-6 * step, open = is_round(span + spacing, tolerance);
  if (period > 0) {
    *repeats = fabs(span - period) <= tolerance;
    if (!*repeats && fabs(span + spacing - period) > tolerance) {
      return REFUSE_ROW(table, last,
                        "the samples span a period of %s, or of %s if this one repeats the first; "
                        "correct --period",
                        BRIEF(span + spacing), BRIEF(span));
    }
  } else {
    *repeats = (equal && !open) || fabs(span - 2 * M_PI) <= tolerance;
  }
  if (*repeats && !(equal && (period > 0 || is_round(span, tolerance)))) {
    text_append(note,
                "%s:%d: this sample is taken to lie one period after the first, and is left out; if it "
                "does not, give --period %s",
                table->source, table->lines[last], EXACT(span + spacing));
  }
  return CENTRA_OK;
}

static CentraStatus use_samples(const Table *table, const double *x, const double *values, double period,
                                Series *series, Text *note) {
  int last = table->rows - 1;
  bool repeats = false;
  if (table->rows >= 2 * SERIES_LEAST_DEGREE) {
    TRY(check_spacing(table, x, (x[last] - x[0]) / last));
    TRY(find_repeat(table, x, values, period, &repeats, note));
  }
  int count = table->rows - repeats;
  if (count < 2 * SERIES_LEAST_DEGREE) {
    return REFUSE_ROW(table, last, "too few samples: they end here after %d; give %d at least", count,
                      2 * SERIES_LEAST_DEGREE);
  }
  double domain[2] = {x[0], x[0] + (period > 0 ? period : (x[last] - x[0]) / last * count)};
  return in_file(table, series_from_values(CENTRA_FOURIER, FROM_SAMPLES, values, count, domain, series));
}

static CentraStatus read_samples(const Table *table, double period, Series *series, Text *note) {
  int x_column = table_find(table, "x"), value_column;
  double *x;
  TRY(table_require(table, "value", &value_column));
  TRY(ALLOCATE(x, 2 * (size_t)table->rows));
  double *values = x + table->rows;
  for (int row = 0; row < table->rows; row++) {
    x[row] = table_value(table, row, x_column);
    values[row] = table_value(table, row, value_column);
  }
  CentraStatus status = use_samples(table, x, values, period, series, note);
  free(x);
  return status;
}

static const char *header_problem(const Table *table, TableHints hints) {
  bool modes = table_find(table, "k") >= 0, polynomial = hints.basis > CENTRA_FOURIER;
  if (modes == (table_find(table, "x") >= 0))
    return "the header must be k,re,im (Fourier), k,value (Legendre or Chebyshev) or x,value (samples)";
  if (!modes) return polynomial ? "x,value are samples of one period; leave out --basis" : NULL;
  if (hints.period > 0) return "these are coefficients, and --period is for samples; leave it out";
  if (table_find(table, "re") >= 0)
    return polynomial ? "k,re,im are Fourier coefficients; leave out --basis" : NULL;
  if (!polynomial && table_find(table, "value") >= 0)
    return "k,value needs --basis legendre or --basis chebyshev";
  return NULL;
}

CentraStatus series_from_table(const Table *table, TableHints hints, Series *series, Text *note) {
  *series = (Series){0};
  const char *problem = header_problem(table, hints);
  if (problem) return REFUSE_LINE(table, table->header_line, "%s", problem);
  if (table_find(table, "x") >= 0) return read_samples(table, hints.period, series, note);
  return read_coefficients(table, hints.basis < 0 ? CENTRA_FOURIER : (CentraBasis)hints.basis, series);
}
