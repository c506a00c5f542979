/* Reads a series from a table with the columns k,re,im or k,value or x,value. */
#ifndef CENTRA_SPECTRAL_SERIES_TABLE_H
#define CENTRA_SPECTRAL_SERIES_TABLE_H

#include "base/table.h"
#include "spectral/series.h"

/* What the user says about the table. */
typedef struct {
  int basis;     /* a CentraBasis, or -1 */
  double period; /* of samples, if positive */
} TableHints;

/* Appends to `note` what it had to assume. Call series_free() whatever it returns. */
CentraStatus series_from_table(const Table *table, TableHints hints, Series *series, Text *note);

#endif
