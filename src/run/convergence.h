/* One level of a convergence study: a case solved on a finer grid, with no results folder, and its errors. */
#ifndef CENTRA_RUN_CONVERGENCE_H
#define CENTRA_RUN_CONVERGENCE_H

#include "base/norms.h"
#include "case/case.h"
#include "case/keys.h"

#include <centra/model_info.h>

typedef struct {
  int cells[2], dim;
  bool exact; /* the errors are against [exact]; otherwise they are those of the level before, against this
                 one */
  int count;  /* of quantities with an error; 0 on the first level without [exact] */
  char names[CENTRA_MAX_VARS][64];
  Norms errors[CENTRA_MAX_VARS]; /* on rank 0 */
  double imbalance;
  Settings coarsest; /* the numbers of the case's own grid */
} Level;

/* Collective. Solves level 0 on the case's grid, and each further one on twice the cells of the one
 * before, which `level` still describes. The levels pass files through the folder `scratch`. */
CentraStatus convergence_level(const Case *spec, const char *scratch, int number, Level *level);

#endif
