/* The exact solution of a gas's Riemann problem in 1D. */
#ifndef CENTRA_PROBLEM_RIEMANN_H
#define CENTRA_PROBLEM_RIEMANN_H

#include "case/case.h"

/* Adds it to a case that has all its defaults, as [exact]. Refuses one that is no such problem up to `time`.
 */
CentraStatus riemann_add_exact(Case *spec, double time);

#endif
