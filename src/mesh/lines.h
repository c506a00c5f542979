/* Turns blocks into whole lines along one axis and back, shared evenly among the ranks that a line crosses.
 */
#ifndef CENTRA_MESH_LINES_H
#define CENTRA_MESH_LINES_H

#include "mesh/field.h"

/* A line is one variable on one row or column. */
typedef struct {
  const Mesh *mesh;
  int axis, vars;
  MPI_Comm comm;
  int owned;   /* whole lines on this rank */
  int *counts; /* and displacements, of the exchange in both directions */
  double *pieces, *bundles;
} Lines;

/* Collective, like the two below. The mesh has one patch on each rank. Call lines_free() whatever it returns. */
CentraStatus lines_create(const Mesh *mesh, int axis, int vars, Lines *lines);
void lines_free(Lines *lines);

/* `whole` holds the owned lines one after another. */
void lines_gather(Lines *lines, const Field *field, double *whole);
void lines_scatter(Lines *lines, double *whole, Field *field);

#endif
