/* Describes the cells near solids to the kernels: see centra/kernels/band.h. */
#ifndef CENTRA_SOLIDS_BAND_H
#define CENTRA_SOLIDS_BAND_H

#include "sides/boundary.h"

/* Of one patch. Starts as {0}, and stays so if no solid is near. */
typedef struct {
  CentraBand described;
  Text cells, skew_faces, walls, links, members, holes; /* the arrays that it points into */
  int *rows;
  void *early;     /* optional: see early_band.h */
  bool cramped;    /* it has a wall in a crack or a corner, or on a thin body */
  bool meets_side; /* a side fills some of its ghost cells */
} Band;

/* Call band_free() whatever it returns. */
CentraStatus band_create(const Boundary *boundary, const Patch *patch, Band *band);
void band_free(Band *band);

/* For the kernels. NULL for a patch that has none. */
static inline const CentraBand *band_described(const Band *band) {
  return band->early ? band->early : band->rows ? &band->described : NULL;
}

#endif
