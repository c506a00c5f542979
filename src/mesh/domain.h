/* The whole domain and its uniform cells, the same on every rank. A 1D domain has one row.
 *
 * The staggered grid has its cell i centred on the lower face of plain cell i. Along a non-periodic
 * axis it has one cell more, and its end cells straddle the sides.
 */
#ifndef CENTRA_MESH_DOMAIN_H
#define CENTRA_MESH_DOMAIN_H

#include <centra/kernels/schemes.h>

#include <math.h>

#include "formula/region.h"
#include "spectral/transforms/lobatto.h"

extern const char *const domain_basis_names[4];

typedef struct {
  int dim, cells[2];
  double lower[2], upper[2];
  bool periodic[2];
  CentraNodes basis;
  int curvature; /* 1 or 2 if the last axis is the radius of a cylinder or a sphere; else 0 */
  /* From domain_complete(): */
  double spacing[2];
  Lobatto lobatto; /* for a polynomial basis: the nodes, */
  double *weights; /* and the share of the domain that each has, in units of `spacing` */
} Domain;

CentraStatus domain_complete(Domain *domain);
void domain_free(Domain *domain);

/* The coordinate at `offset` cells from the centre of a cell. Mirrored places are exactly as far from the
 * middle of the domain, so symmetric formulas give symmetric data. Beyond a periodic side, a cell has the
 * place of the one that it repeats, so that both ends of the domain see one flux. */
double domain_coordinate(const Domain *domain, int axis, int index, double offset);
/* Likewise, but going on beyond a periodic side. */
double domain_unwrapped_coordinate(const Domain *domain, int axis, int index, double offset);

/* The cell that an index beyond a periodic side repeats. */
static inline int domain_wrap(const Domain *domain, int axis, int index) {
  const int cells = domain->cells[axis];
  return domain->periodic[axis] ? (index % cells + cells) % cells : index;
}

static inline int domain_count(const Domain *domain, int axis, bool staggered) {
  return domain->cells[axis] + (staggered && axis < domain->dim && !domain->periodic[axis]);
}

static inline double domain_cell_count(const Domain *domain) {
  return (double)domain->cells[0] * domain->cells[1];
}

/* That of a whole cell in a flat geometry; in a curved one, at a radius of 1. */
static inline double domain_cell_volume(const Domain *domain) {
  return domain->spacing[0] * (domain->dim == 2 ? domain->spacing[1] : 1) *
         (domain->curvature ? 2 * M_PI * domain->curvature : 1);
}

static inline bool domain_side_is_axis(const Domain *domain, int axis, int end) {
  return domain->curvature && axis == domain->dim - 1 && !end && domain->lower[axis] == 0;
}

/* For the study of formulas: the domain, and one of its sides. */
Region domain_region(const Domain *domain);
Region domain_side_region(const Domain *domain, int axis, int end);
/* Sets x and y to the point at these fractions of the way across. */
void domain_point(const Domain *domain, const double fraction[2], double point[2]);

#endif
