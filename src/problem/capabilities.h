/* The one table of what goes with what. From it come the refusals, 'centra list capabilities', the manual's
 * matrix and the pairs that the tests run. Capabilities are numbered: the features of a case, the schemes,
 * the steppers. */
#ifndef CENTRA_PROBLEM_CAPABILITIES_H
#define CENTRA_PROBLEM_CAPABILITIES_H

typedef enum {
  PAIR_WORKS,
  PAIR_IGNORED, /* a scheme has no use for an order or a stepper, and a warning says so */
  PAIR_REFUSED
} Pairing;

int capability_count(void);
const char *capability_name(int n);
Pairing capability_pairing(int a, int b);

#endif
