#include "spectral/tables/sample_table.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "spectral/tables/value_column.h"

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

static void note_doubt(const Table *table, double spacing, CentraSpectrum *spectrum) {
  int line = table->lines[table->rows - 1];
  Text *notes = &spectrum->notes;
  if (spectrum->doubt == DOUBT_REPEAT) {
    text_append(notes,
                "%s:%d: this sample is taken to lie one period after the first, and is left out; if it "
                "does not, give --period %s or --no-periodic\n",
                table->source, line, EXACT(spacing * table->rows));
  } else if (spectrum->doubt == DOUBT_WRAP) {
    text_append(notes,
                "%s: the samples span 2 pi, so they are taken as periodic, though their ends do not join; "
                "--periodic or --no-periodic settles it\n",
                table->source);
  } else if (spectrum->doubt == DOUBT_INTERVAL) {
    text_append(notes,
                "%s: the ends do not join, so the samples are taken as not periodic; "
                "--periodic or --no-periodic settles it\n",
                table->source);
  }
}

static CentraStatus use_samples(const Table *table, const double *x, const double *values, TableHints hints,
                                CentraSpectrum *spectrum) {
  int last = table->rows - 1;
  if (table->rows < 2 * SERIES_LEAST_DEGREE) {
    return REFUSE_ROW(table, last, "too few samples: they end here after %d; give %d at least", table->rows,
                      2 * SERIES_LEAST_DEGREE);
  }
  double spacing = (x[last] - x[0]) / last;
  TRY(check_spacing(table, x, spacing));
  Sampling sampling = {x[0], x[last], hints.ends, fmax(hints.period, 0)};
  CentraStatus status = spectrum_from_samples(values, table->rows, sampling, hints.smeared, spectrum);
  /* With sound values and no series yet, the fault is where the samples end. */
  if (status == CENTRA_BAD_INPUT && spectrum->samples.values)
    return REFUSE_ROW(table, last, "%s", error_message());
  if (status == CENTRA_OK) note_doubt(table, spacing, spectrum);
  return refusal_in_file(table, status);
}

/* The column named x, or else for the time, or else the first. */
static int place_column(const Table *table) {
  const char *const names[] = {"x", "t", "time"};
  for (int n = 0; n < COUNT_OF(names); n++) {
    int column = table_find(table, names[n]);
    if (column >= 0 &&
        (n == 0 || table_value(table, 0, column) < table_value(table, table->rows - 1, column)))
      return column;
  }
  return 0;
}

CentraStatus samples_from_table(const Table *table, TableHints hints, CentraSpectrum *spectrum) {
  int x_column = place_column(table), column;
  double *x;
  TRY(value_column(table, x_column, hints.field, &column));
  TRY(ALLOCATE(x, 2 * (size_t)table->rows));
  double *values = x + table->rows;
  for (int row = 0; row < table->rows; row++) {
    x[row] = table_value(table, row, x_column);
    values[row] = table_value(table, row, column);
  }
  CentraStatus status = use_samples(table, x, values, hints, spectrum);
  free(x);
  return status;
}
