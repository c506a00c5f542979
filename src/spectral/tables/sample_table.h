/* Reads equally spaced samples from two columns of a table. */
#ifndef CENTRA_SPECTRAL_SAMPLE_TABLE_H
#define CENTRA_SPECTRAL_SAMPLE_TABLE_H

#include "base/table.h"
#include "spectral/samples/spectrum.h"

/* What the user says about the table. */
typedef struct {
  int basis;         /* a CentraBasis, or -1 */
  double period;     /* of samples, if positive */
  CentraEnds ends;   /* of samples */
  bool smeared;      /* they come from a shock-capturing scheme */
  const char *field; /* the column of values, or NULL */
} TableHints;

CentraStatus samples_from_table(const Table *table, TableHints hints, CentraSpectrum *spectrum);

static inline CentraStatus refusal_in_file(const Table *table, CentraStatus status) {
  return status == CENTRA_BAD_INPUT ? REFUSE("%s: %s", table->source, error_message()) : status;
}

#endif
