/* Reads a table with the columns k,re,im or k,value, or one of samples. */
#ifndef CENTRA_SPECTRAL_SERIES_TABLE_H
#define CENTRA_SPECTRAL_SERIES_TABLE_H

#include "spectral/tables/sample_table.h"

/* Notes what it had to assume. Call spectrum_free() whatever it returns. */
CentraStatus spectrum_from_table(const Table *table, TableHints hints, CentraSpectrum *spectrum);

#endif
