/* Reads equally spaced samples from two columns of a table. */
#ifndef CENTRA_SPECTRAL_SAMPLE_TABLE_H
#define CENTRA_SPECTRAL_SAMPLE_TABLE_H

#include "spectral/series_table.h"

CentraStatus samples_from_table(const Table *table, TableHints hints, CentraSpectrum *spectrum);

#endif
