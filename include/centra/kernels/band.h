/* The cells of a patch that lie near solids, as the library describes them to the kernels. Not part of the
 * model contract.
 *
 * The *band* is the cells within two of one that a solid cuts or covers, as far as a sweep's stencil reaches.
 * Sweeps leave them to the kernels of band_*.h, and *tap* the fluxes between the band and the rest for those.
 *
 * See "Solids" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_BAND_H
#define CENTRA_KERNELS_BAND_H

#include <stdbool.h>

#include "../model_info.h"

/* Areas are relative to that of a whole face, and volumes to that of a whole cell. Round an axis, both are
 * also multiplied by the radius. Places are from the cell's centroid. */
typedef struct {
  int next;          /* the cell beyond; -1 if the face is closed */
  bool tapped;       /* just one of the two cells is of the band */
  bool on_side;      /* or it is a ghost cell beyond a side */
  double area, open; /* the latter is the area over what it would be without solids */
  double place[2];
} CentraCutFace;

/* A face to a cell that is no neighbour along its axis, where a thin body has split a cell: see
 * src/solids/apertures.h. Neither cell takes a gradient. */
typedef struct {
  int next, axis, end;
  double area, places[2][2]; /* from the cell below, and from the one above */
} CentraSkewFace;

/* A straight piece of the embedded boundary. The area is as seen along each axis; it and the normal point out
 * of the fluid. */
typedef struct {
  double area[2], normal[2], place[2];
} CentraWall;

/* A neighbour, whose difference from the cell counts `slope` times in its gradient. */
typedef struct {
  int cell;
  double place[2], slope[2];
  double inner_slope[2]; /* likewise, for a gradient without the ghost cells beyond the sides */
  double shear; /* its velocity counts so much in the gradient away from a wall that the fluid sticks to */
} CentraLink;

/* A cell of a neighbourhood, which has this share of the cell's volume; and that is the next share of its
 * own. */
typedef struct {
  int cell;
  double taken, share, place[2];
  double offset[2]; /* from the centroid of the neighbourhood */
} CentraMember;

typedef struct {
  int index[2];
  bool own;           /* it is of the band, and the patch's */
  bool sloped;        /* it takes a gradient */
  bool plain;         /* it and its four neighbours are whole */
  bool split;         /* it has skew faces, and so takes no gradient */
  bool beyond;        /* a ghost cell beyond a side */
  double centroid[2]; /* from its centre */
  double fraction, volume;
  /* Below 1 where the walls, or the sides, are too long for the volume: see centra_wall_fluxes(). */
  double wall_firmness, side_firmness;
  CentraCutFace faces[2][2];
  int first_skew, skew_count;
  int first_wall, wall_count; /* the longest comes first */
  double shear;               /* as for a link, and at that wall */
  int first_link, link_count;
  int first_member, member_count; /* of its neighbourhood, if it is small */
  bool compact; /* that lies within 2 x 2 cells, so each member knows the others' gradients */
  double kept;  /* the share of its volume that is in no neighbourhood */
} CentraBandCell;

typedef struct {
  int from, to;
} CentraHole;

typedef struct {
  const CentraBandCell *cells; /* the band and what is near it, ghost cells included, row by row */
  const CentraSkewFace *skew_faces;
  const CentraWall *walls;
  const CentraLink *links;
  const CentraMember *members;
  const CentraHole *holes;            /* runs of cells that are in the band or covered */
  const int *first_cell, *first_hole; /* by row, from -2 to one beyond the last ghost row */
  int count;
  void *work;          /* CentraKernels.band_work_bytes for each cell */
  double (*forces)[2]; /* on each cell's walls, over the volume of a whole cell, as last found */
  /* By evolved variable, then by cell: what walls and forces have taken out in the last stage, in unit time
   * and times the volume. For diffusion, what they have put in. */
  double *losses;
  int vector_count, vectors[CENTRA_MAX_VARS / 2][2]; /* the variables that walls reflect, by axis */
  bool reflected[CENTRA_MAX_VARS];
  bool sticks;
} CentraBand;

#endif
