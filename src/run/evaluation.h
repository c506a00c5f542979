/* A formula over a snapshot, with the names of the case that the snapshot holds. One process does it all. */
#ifndef CENTRA_RUN_EVALUATION_H
#define CENTRA_RUN_EVALUATION_H

#include "data/data.h"
#include "io/snapshot.h"
#include "run/restart.h"

typedef enum {
  OF_SNAPSHOT,
  OF_EXACT, /* the fields are those of [exact], or of the Riemann problem that the case is */
  OF_SERIES /* the file is a record in time, which stands in place of x */
} EvaluationKind;

/* Stays where it is. */
typedef struct {
  EvaluationKind kind;
  Snapshot snapshot;
  Case *spec;
  Data data;
  Program *program;
  double *axes[2]; /* the coordinates; in 1D, y is one zero */
} Evaluation;

/* Call evaluation_free() whatever it returns. */
CentraStatus evaluation_create(const char *path, const char *formula, EvaluationKind kind,
                               Evaluation *evaluation);
void evaluation_free(Evaluation *evaluation);

/* Puts so many evenly spaced points in the place of the cells along x, for the exact solution. */
CentraStatus evaluation_respace(Evaluation *evaluation, long points);
/* In `count` cells of a row, which are at most PIECE. */
CentraStatus evaluation_run(const Evaluation *evaluation, long row, long first, int count, double *values);

#endif
