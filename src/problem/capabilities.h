/* The one table of what goes with what. From it come the refusals, 'centra list capabilities', the manual's
 * matrix and the pairs that the tests run. Capabilities are numbered: the features of a case, the schemes,
 * the steppers. */
#ifndef CENTRA_PROBLEM_CAPABILITIES_H
#define CENTRA_PROBLEM_CAPABILITIES_H

#include "problem/problem.h"

typedef enum {
  PAIR_WORKS,
  PAIR_IGNORED, /* a scheme has no use for an order or a stepper, and a warning says so */
  PAIR_REFUSED
} Pairing;

int capability_count(void);
const char *capability_name(int n);
Pairing capability_pairing(int a, int b);

/* Whether a scheme or a stepper with these CENTRA_SERVES traits serves all features of the problem. */
bool capabilities_served(const Problem *problem, unsigned serves);
/* Refuses two of the features known so far that exclude each other. Diffusion that is implicit only by
 * default becomes explicit instead. */
CentraStatus check_features(Problem *problem);
/* Once they are chosen: refuses a scheme or a stepper that cannot serve the rest. */
CentraStatus check_methods(const Problem *problem);

#endif
