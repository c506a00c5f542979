/* Finds the coordinates of a dimension of an array, and what the dimension stands for. */
#ifndef CENTRA_DATA_COORDINATES_H
#define CENTRA_DATA_COORDINATES_H

#include <string.h>

#include "data/catalogue.h"

/* Where the coordinates are, if anywhere. */
typedef struct {
  const Array *array;
  int along; /* the dimension of that array */
  bool attached;
  const char *name; /* of those, or of the dimension; may be empty */
  Role role;
  bool anonymous; /* it has neither coordinates nor a name that someone chose */
} Coordinates;

/* For two dimensions of the array, the slower first; `dimensions[0]` is -1 if there is only one. */
CentraStatus coordinates_find(Catalogue *catalogue, const Wanted *wanted, const Array *array,
                              const int dimensions[2], Coordinates found[2]);

/* The axis has its count. */
CentraStatus coordinates_read(Catalogue *catalogue, const Coordinates *coordinates, Axis *axis);

static inline bool array_is_own_coordinate(const Array *array) {
  return array->rank == 1 && *array->path && strcmp(array->path, array->dimensions[0].name) == 0;
}

#endif
