/* A caller's arrays, to and from the fields of a run; see centra/centra.h. Both functions are collective. */
#ifndef CENTRA_RUN_ACCESS_H
#define CENTRA_RUN_ACCESS_H

#include "run/run.h"

CentraStatus access_read(Run *run, const char *field, double *values);
CentraStatus access_write(Run *run, int count, const char *const *fields, const double *const *values);

#endif
