#include "mesh/domain.h"

#include <math.h>
#include <stdlib.h>

const char *const domain_basis_names[4] = {[CENTRA_NO_NODES] = "",
                                           [CENTRA_FOURIER_NODES] = "fourier",
                                           [CENTRA_LEGENDRE_NODES] = "legendre",
                                           [CENTRA_CHEBYSHEV_NODES] = "chebyshev"};

/* A node's weight is the integral of the polynomial that is 1 there and 0 at the others. */
static CentraStatus place_nodes(Domain *domain) {
  const int count = domain->cells[0];
  const bool legendre = domain->basis == CENTRA_LEGENDRE_NODES;
  TRY(lobatto_create(legendre ? LOBATTO_LEGENDRE : LOBATTO_CHEBYSHEV, count, &domain->lobatto));
  TRY(ALLOCATE(domain->weights, (size_t)count));
  for (int k = 0; !legendre && k < count; k += 2)
    domain->weights[k] = 2 / (1 - (double)k * k) / (k && k < count - 1 ? M_PI / 2 : M_PI);
  if (!legendre) lobatto_to_values(&domain->lobatto, domain->weights, domain->weights);
  for (int i = 0; i < count; i++)
    domain->weights[i] = 0.5 * count * domain->lobatto.weights[i] * (legendre ? 1 : domain->weights[i]);
  return CENTRA_OK;
}

CentraStatus domain_complete(Domain *domain) {
  for (int axis = 0; axis < 2; axis++)
    domain->spacing[axis] = (domain->upper[axis] - domain->lower[axis]) / domain->cells[axis];
  return domain->basis == CENTRA_LEGENDRE_NODES || domain->basis == CENTRA_CHEBYSHEV_NODES
             ? place_nodes(domain)
             : CENTRA_OK;
}

void domain_free(Domain *domain) {
  free(domain->weights);
  lobatto_destroy(&domain->lobatto);
}

/* Ghosts lie on the boundary, and faces halfway between nodes. */
static double lobatto_coordinate(const Domain *domain, double index) {
  const double *nodes = domain->lobatto.nodes, last = domain->lobatto.count - 1;
  double node =
      0.5 * (nodes[(int)fmin(fmax(floor(index), 0), last)] + nodes[(int)fmin(fmax(ceil(index), 0), last)]);
  return 0.5 * ((1 - node) * domain->lower[0] + (1 + node) * domain->upper[0]);
}

double domain_coordinate(const Domain *domain, int axis, int index, double offset) {
  return domain_unwrapped_coordinate(domain, axis, domain_wrap(domain, axis, index), offset);
}

double domain_unwrapped_coordinate(const Domain *domain, int axis, int index, double offset) {
  if (axis >= domain->dim) return 0;
  if (domain->weights) return lobatto_coordinate(domain, index + offset);
  if (domain->basis == CENTRA_FOURIER_NODES) offset -= 0.5;
  double cells_from_middle = (index + 0.5 - 0.5 * domain->cells[axis]) + offset;
  double distance =
      fabs(cells_from_middle) / domain->cells[axis] * (domain->upper[axis] - domain->lower[axis]);
  double middle = 0.5 * (domain->lower[axis] + domain->upper[axis]);
  distance = (fabs(middle) + distance) - fabs(middle); /* now exact on either side of the middle */
  return middle + copysign(distance, cells_from_middle);
}

Region domain_region(const Domain *domain) {
  Region region = {.cells = {1, 1}};
  for (int axis = 0; axis < domain->dim; axis++) {
    region.extent[axis] = (Interval){domain->lower[axis], domain->upper[axis]};
    region.cells[axis] = domain->cells[axis];
  }
  return region;
}

Region domain_side_region(const Domain *domain, int axis, int end) {
  Region region = domain_region(domain);
  region.extent[axis] = interval_point((end ? domain->upper : domain->lower)[axis]);
  region.cells[axis] = 1;
  return region;
}

void domain_point(const Domain *domain, const double fraction[2], double point[2]) {
  for (int axis = 0; axis < 2; axis++)
    point[axis] = domain->lower[axis] + fraction[axis] * (domain->upper[axis] - domain->lower[axis]);
}
