/* The fields at fixed points, bilinear between the centres of the cells around each. Ranks note what their
 * own cells hold, and only gather many rows at once, so that a step needs no message for them. */
#ifndef CENTRA_STATE_GAUGES_H
#define CENTRA_STATE_GAUGES_H

#include "base/text.h"
#include "state/derived.h"

/* Starts as {0}, with the first four members set. */
typedef struct {
  const Physics *physics;
  const Derived *derived; /* more columns, which take no slopes */
  const double (*places)[2];
  int count;
  const Mesh *mesh;
  struct Stencil *stencils[2]; /* on the plain grid, and on the staggered one */
  int *depths;                 /* of the patch that holds each */
  struct Reading {
    double time;
    bool staggered;
  } * readings;
  double *corners; /* by reading, gauge, corner and column; zero where a cell is not this rank's */
  int reading_count, room;
} Gauges;

/* Call gauges_free() whatever it returns. */
CentraStatus gauges_create(const Mesh *mesh, Gauges *gauges);
/* Collective. Finds their cells: after that, and whenever the mesh has changed. They must hold no readings.
 */
void gauges_place(Gauges *gauges);
void gauges_free(Gauges *gauges);

static inline bool gauges_are_full(const Gauges *gauges) { return gauges->reading_count == gauges->room; }
void gauges_read(Gauges *gauges, const Field *state, double time);
/* Collective. Empties them into lines of CSV, on rank 0. */
void gauges_gather(Gauges *gauges, Text *rows);

#endif
