/* Non-blocking exchange of ghost cells with up to eight neighbouring ranks, corners included. */
#ifndef CENTRA_GRID_HALO_H
#define CENTRA_GRID_HALO_H

#include "grid/field.h"

typedef struct {
  int step[2], rank;
  double *outgoing, *incoming;
} HaloLink;

typedef struct {
  HaloLink links[8];
  int link_count;
  MPI_Request requests[16];
} Halo;

/* For fields of at most `vars` variables. */
CentraStatus halo_create(const Grid *grid, int vars, Halo *halo);
void halo_free(Halo *halo);

/* Collective. Between begin and end, the field's own cells may be read, and its ghost cells not. */
void halo_begin(Halo *halo, const Field *field);
bool halo_has_arrived(Halo *halo);
void halo_end(Halo *halo, Field *field);

#endif
