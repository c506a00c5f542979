/* This rank's patches, which tile its block of the domain. An ordinary run has one. */
#ifndef CENTRA_MESH_MESH_H
#define CENTRA_MESH_MESH_H

#include "mesh/forest.h"
#include "mesh/partition.h"
#include "mesh/patch.h"

typedef struct Mesh {
  const Domain *domain; /* of the finest level */
  MPI_Comm comm;
  Partition partition;
  Patch *patches; /* row by row */
  int patch_count, along[2];
  size_t room;         /* the doubles that one variable of a field takes */
  double *coordinates; /* what the patches' tables point into */
  bool has_solids;     /* anywhere in the domain */
  /* A refined grid has these, and no partition into blocks. Its patches are in the order of its leaves. */
  const Forest *forest;
  const struct Mesh *canvas;   /* the uniform grid that results are given on */
  long cells, before, overall; /* on this rank, on those before it, and on all */
  long patches_before, patches_overall;
} Mesh;

/* With a `size` other than 0, the block is cut at every multiple of it, unless that leaves a patch thinner
 * than its `ghost` layers. The domain must outlive the mesh. Call mesh_free() whatever it returns. */
CentraStatus mesh_create(const Domain *domain, int ghost, int size, MPI_Comm comm, Mesh *mesh);
/* Collective. The patches of this rank's leaves. */
CentraStatus mesh_from_forest(const Forest *forest, const Mesh *canvas, Mesh *mesh);
void mesh_free(Mesh *mesh);

static inline const Mesh *mesh_for_output(const Mesh *mesh) { return mesh->forest ? mesh->canvas : mesh; }

static inline double mesh_cell_count(const Mesh *mesh) {
  return mesh->forest ? (double)mesh->overall : domain_cell_count(mesh->domain);
}

#define EACH_PATCH(patch, mesh) \
  for (const Patch *patch = (mesh)->patches; (patch) < (mesh)->patches + (mesh)->patch_count; (patch)++)

/* The patch one `step` along each axis from another. In a refined grid, only this rank's of the same level
 * count. */
typedef struct {
  int rank;           /* MPI_PROC_NULL if there is none */
  const Patch *patch; /* if it is this rank's */
} Neighbour;

Neighbour mesh_neighbour(const Mesh *mesh, const Patch *patch, const int step[2]);

#endif
