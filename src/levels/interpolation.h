/* Values from one level to the next. Both ways conserve, keep uniform data and mirror symmetries to the bit,
 * and make no new extrema. See "Refinement" in docs/methods.md. */
#ifndef CENTRA_LEVELS_INTERPOLATION_H
#define CENTRA_LEVELS_INTERPOLATION_H

#include "mesh/field.h"
#include "models/physics.h"

typedef struct {
  const Field *field;
  const Physics *physics; /* NULL unless the field is a state, */
  double time;
  bool for_ghosts; /* which then keep a lake level, in place of its volume */
} Interpolation;

static inline double *view_cell(CentraView view, int i, int j, int k) {
  return view.origin + i + j * view.row_stride + k * view.var_stride;
}

/* The same view, from cell (i, j) on. */
static inline CentraView view_from(CentraView view, int i, int j) {
  view.origin = view_cell(view, i, j, 0);
  return view;
}

void copy_cells(CentraView from, int vars, const int count[2], CentraView to);
/* Round an axis: by how much more than half of a coarse cell's volume its outer fine row has, from the inner
 * one's index. */
double outer_excess(const Patch *fine, int row);
/* Sets `count` coarse cells to the means of the patch's cells from `origin` on. */
void restrict_cells(const Interpolation *how, const Patch *patch, const int origin[2], const int count[2],
                    CentraView out);
/* Sets the fine cells of a run of coarse ones, whose neighbours along both axes it reads. Unless it is
 * `for_ghosts`, `out` has its bed already, and the ghost cells beyond the sides are filled. */
void prolong_cells(const Interpolation *how, Segment run, CentraView out);

#endif
