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

/* Collective, like all that move values. Call lines_free() whatever it returns. */
CentraStatus lines_create(const Mesh *mesh, int axis, int vars, Lines *lines);
void lines_free(Lines *lines);

/* `whole` holds the owned lines one after another. */
void lines_gather(Lines *lines, const Field *field, double *whole);
void lines_scatter(Lines *lines, double *whole, Field *field);

/* For one variable in the order of field_pack(). Such lines serve the functions below, not the two above. */
CentraStatus lines_create_for_block(const Mesh *mesh, int axis, Lines *lines);
/* The row or column of the domain that is the first of the owned lines. */
int lines_first(const Lines *lines);
/* Returns the owned lines, still with x varying fastest: rows lie one after another, and columns side by
 * side. They are the block itself if no other rank shares them; else the block is undefined until they go
 * back. */
double *lines_from_block(Lines *lines, double *block);
void lines_to_block(Lines *lines, double *block);

#endif
