/* How the numbers in a file stand for values, by the CF conventions. */
#ifndef CENTRA_DATA_PACKING_H
#define CENTRA_DATA_PACKING_H

#include "data/catalogue.h"

enum { MOST_FILL_VALUES = 8 };

typedef struct {
  double scale, offset;
  double fill[MOST_FILL_VALUES];
  int fill_count;
  Interval valid;
  double wrap; /* added to negative numbers, in a format that has no unsigned ones */
} Packing;

CentraStatus packing_read(Catalogue *catalogue, const Array *array, Packing *packing);

/* Reads a part of the array. Missing values become NaN. */
CentraStatus packing_unpack(Catalogue *catalogue, const Array *array, const Packing *packing,
                            const long *first, const long *count, double *values);

#endif
