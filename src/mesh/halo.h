/* Fills the ghost cells that lie in other patches, corners included: by a copy from those of this rank, and
 * by one message from each rank that has others. */
#ifndef CENTRA_MESH_HALO_H
#define CENTRA_MESH_HALO_H

#include "mesh/field.h"

/* Direction n is the step (n % 3 - 1, n / 3 - 1). */
enum { DIRECTIONS = 9 };

/* Starts as {0}. */
typedef struct {
  struct Surroundings {
    const Patch *local[DIRECTIONS]; /* NULL where the neighbour is not this rank's, or does not exist */
    bool remote;                    /* another rank has some of the ghost cells */
  } * surroundings;                 /* by patch */
  struct Parcel *sent, *received;   /* the parts of the messages, by rank and then in their order */
  struct Link *links;               /* one for each of those ranks */
  int parcel_count, link_count, vars;
  MPI_Request *requests;
} Halo;

/* For fields of at most `vars` variables. Call halo_free() whatever it returns. */
CentraStatus halo_create(const Mesh *mesh, int vars, Halo *halo);
void halo_free(Halo *halo);

/* The messages; collective. Between begin and end, the field's own cells may be read, but not changed. */
void halo_begin(Halo *halo, const Field *field);
bool halo_has_arrived(Halo *halo);
void halo_end(Halo *halo, Field *field);

/* The copies for one patch. Just before its sweep, they bring it into the cache. */
void halo_copy(const Halo *halo, Field *field, const Patch *patch);

static inline bool halo_is_remote(const Halo *halo, const Patch *patch) {
  return halo->surroundings[patch->index].remote;
}

/* Collective. All of the above. */
void halo_exchange(Halo *halo, Field *field);

#endif
