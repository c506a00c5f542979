/* Which column of a table holds the values. */
#ifndef CENTRA_SPECTRAL_VALUE_COLUMN_H
#define CENTRA_SPECTRAL_VALUE_COLUMN_H

#include "base/table.h"

/* That named `field` unless this is NULL; else that named "value", or the only one beside `place`. */
CentraStatus value_column(const Table *table, int place, const char *field, int *column);

#endif
