/* Finds where formulas need a value that their data do not have. */
#ifndef CENTRA_FORMULA_GAP_H
#define CENTRA_FORMULA_GAP_H

#include "formula/program.h"
#include "formula/region.h"

/* Where formulas apply, if not everywhere: the point is x, y and t. */
typedef struct {
  bool (*holds)(const void *context, const double *point);
  const void *context;
} Applicability;

/* Looks along a region at t = 0, and at one place in it up to t = `end`, and refuses a gap that matters
 * whatever the variables are. The message is as from Lookup.explain(). Takes no program too. */
CentraStatus program_check_gaps(const Program *program, Region region, double end, Applicability applies);

#endif
