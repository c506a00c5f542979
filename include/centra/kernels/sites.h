/* The points at which the semi-discrete sweeps evaluate a model: the centres of cells and of their faces. A
 * typed model's costly coefficients are tabulated there once, and reach it as its parameters.
 *
 * See "Coefficients" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_SITES_H
#define CENTRA_KERNELS_SITES_H

#include "rows.h"

/* A row of such points. */
typedef struct {
  CentraPoint at;
  const double *x, *coefficients;
  ptrdiff_t stride; /* from one coefficient to the next */
} CentraSites;

/* Of the cells in row j from column i on. `site` is 0 for their centres, or 1 + axis for their lower faces.
 */
CENTRA_INLINE CentraSites centra_sites(const CentraSweep *sweep, int site, int i, int j) {
  CentraSites sites = {sweep->at, (site == 1 ? sweep->faces : sweep->centres)[0] + i};
  sites.at.y = (site == 2 ? sweep->faces : sweep->centres)[1][j];
  if (!CENTRA_COEFFICIENTS) return sites;
  sites.stride = sweep->coefficients.var_stride;
  sites.coefficients = centra_cell(sweep->coefficients, i, j) + site * CENTRA_COEFFICIENTS * sites.stride;
  return sites;
}

/* Of a strip's cells, from `reach` columns before it. */
CENTRA_INLINE CentraSites centra_centres(const CentraStrip *strip, int reach, int j) {
  return centra_sites(strip->sweep, 0, strip->first - reach, j);
}

/* At the time of the face values. */
CENTRA_INLINE CentraSites centra_when_predicted(const CentraSweep *sweep, CentraSites sites) {
  if (sweep->predict) sites.at.t += 0.5 * sweep->dt;
  return sites;
}

CENTRA_INLINE CentraSites centra_lower_faces(const CentraStrip *strip, int axis, int j) {
  return centra_when_predicted(strip->sweep, centra_sites(strip->sweep, 1 + axis, strip->first, j));
}

CENTRA_INLINE CentraPoint centra_site(CentraSites sites, int i) {
  sites.at.x = sites.x[i];
  CENTRA_UNROLLED(n, CENTRA_COEFFICIENTS) sites.at.parameter[n] = sites.coefficients[i + n * sites.stride];
  return sites.at;
}

#endif
