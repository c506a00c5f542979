/* Sweeps only the cells whose result is not known already, with the same bits as a whole sweep.
 *
 * Where nothing depends on place, a cell whose stencil repeats that of its neighbour has the neighbour's
 * result. That covers uniform regions, and waves that run along an axis. And dry land stays dry. See
 * "Shortcuts" in docs/methods.md.
 */
#ifndef CENTRA_SCHEMES_SHORTCUTS_H
#define CENTRA_SCHEMES_SHORTCUTS_H

#include <centra/kernels/table.h>

typedef struct {
  int dim, vars, evolved;
  int reach;    /* of a cell's stencil, along each axis */
  bool repeats; /* a result depends on nothing but the stencil */
  bool dry;     /* a stencil whose evolved variables are all zero changes nothing, whatever the others */
  bool plain_side[2]; /* the left or right side acts alike all along it */
  bool whole_patches; /* each sweep is over all of a 2D patch */
} Shortcuts;

/* For a semi-discrete sweep with no margin. Returns how many cells it has not had to
 * compute. */
long shortcuts_sweep(const Shortcuts *shortcuts, CentraSweepKernel *kernel, const CentraSweep *sweep,
                     CentraSweepResult *result);

#endif
