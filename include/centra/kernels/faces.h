/* The passes that the semi-discrete schemes of all orders share, from face values to fluxes.
 * Rows are passed from the strip's first column on, unless a pass says otherwise.
 *
 * See "Numerical fluxes" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_FACES_H
#define CENTRA_KERNELS_FACES_H

#include "bed_steps.h"
#include "gravity.h"
#include "sides.h"
#include "sites.h"
#include "taps.h"

/* The primitive variables on the faces of a row of cells. */
typedef struct {
  CentraRow *lower[2], *upper[2]; /* by axis */
} CentraFaceValues;

/* Through the lower faces of a row. Over a bed, or with a product, the two cells of a face feel different
 * forces: [0] leaves the cell below, and [1] enters the one above. */
typedef CentraRow CentraFluxes[1 + CENTRA_FORCED];

/* From `reach` columns before the strip to as many after it. */
CENTRA_PASS centra_load_primitives(const CentraStrip *strip, int j, int reach, CentraRow *restrict row) {
  const CentraSweep *sweep = strip->sweep;
  const CentraSites cells = centra_centres(strip, reach, j);
  const double *u = centra_cell(sweep->in, strip->first - reach, j);
  const ptrdiff_t stride = sweep->in.var_stride;
  const int count = centra_padded(strip->width + 2 * reach);
  CENTRA_ALONG(i, count)
    centra_put(row, i, model_primitive(centra_site(cells, i), centra_load(u + i, stride)));
}

/* A troubled cell and its neighbours lose their slopes, so that all its fluxes are first order. See
 * "Fallback" in docs/methods.md. */
CENTRA_PASS centra_flatten_troubled(const CentraStrip *strip, int j, int reach, const CentraRow *primitive,
                                    CentraFaceValues sides) {
  const CentraView troubled = strip->sweep->troubled;
  const double *flag = centra_cell(troubled, strip->first - reach, j);
  const ptrdiff_t up = CENTRA_DIM == 2 ? troubled.row_stride : 0;
  for (int i = 0; i < strip->width + 2 * reach; i++) {
    if (flag[i - 1] + flag[i] + flag[i + 1] + flag[i - up] + flag[i + up] == 0) continue;
    for (int axis = 0; axis < CENTRA_DIM; axis++) {
      centra_put(sides.lower[axis], i, centra_get(primitive, i));
      centra_put(sides.upper[axis], i, centra_get(primitive, i));
    }
  }
}

CENTRA_INLINE double *centra_induction(const CentraStrip *strip, int axis, int j) {
  return centra_cell(strip->sweep->induction, strip->first, j) + axis * strip->sweep->induction.var_stride;
}

/* The flux of a solenoidal field's tangential component, with its dissipation doubled: a corner takes
 * half from each axis, and must have the whole of it for a plane wave. See "Constrained transport" in
 * docs/methods.md. */
CENTRA_INLINE void centra_store_induction(CentraPoint at, int axis, CentraState left, CentraState right,
                                          CentraState flux, double *induction) {
  const int k = CENTRA_SOLENOIDAL ? CENTRA_SOLENOIDAL + 1 - axis : 0;
  *induction = 2 * flux.c[k] - 0.5 * (model_flux(at, axis, left).c[k] + model_flux(at, axis, right).c[k]);
}

/* The pressures on the two flanks of a row of faces: [before or after, along the face][below or above it]. */
typedef struct {
  const double *pressure[2][2];
} CentraFlanks;

/* `reach` cells to either side, for the faces of row j. The ring's rows start `lead` columns before the
 * strip. */
static inline CentraFlanks centra_flanks(int axis, int j, int reach, const CentraRow *ring, int size,
                                         int lead) {
  CentraFlanks flanks;
  for (int n = 0; n < 4; n++) {
    const int along = n / 2 ? reach : -reach, across = n % 2 - 1;
    flanks.pressure[n / 2][n % 2] = ring[centra_ring(j + (axis ? across : along), size)].c[CENTRA_PRESSURE] +
                                    lead + (axis ? along : across);
  }
  return flanks;
}

/* Flanks that show no shock. */
static inline CentraFlanks centra_level_flanks(void) {
  const double *level = centra_zeros();
  return (CentraFlanks){{{level, level}, {level, level}}};
}

/* A shock that crosses a face needs the dissipation there of shear and entropy, or it buckles: the
 * carbuncle. This ratio of pressures is that of a shock at about Mach 1.4. See "Anti-diffusion for a gas" in
 * docs/methods.md. */
#define CENTRA_SHOCK_RATIO 2.0

CENTRA_INLINE bool centra_is_clear_of_shocks(CentraFlanks flanks, int i) {
  if (CENTRA_DIM == 1 || !CENTRA_PRESSURE) return true;
  const double before = flanks.pressure[0][0][i] + flanks.pressure[0][1][i],
               after = flanks.pressure[1][0][i] + flanks.pressure[1][1][i];
  return !(centra_max(before, after) > CENTRA_SHOCK_RATIO * centra_min(before, after));
}

/* What the faces of a row have in common. */
typedef struct {
  const CentraRow *below, *above;
  CentraFluxConstants constants;
  double *speed, *induction;
  CentraRow *fluxes;
  const double *cells;    /* above the faces, in the sweep's input */
  ptrdiff_t stride, back; /* to their next variable, and to the cells below */
} CentraFaceRow;

CENTRA_INLINE void centra_flux_at(CentraFluxKind kind, CentraPoint at, int axis, CentraFaceRow row, int i,
                                  bool sharpen) {
  CentraState left = centra_get(row.below, i), right = centra_get(row.above, i);
#ifdef CENTRA_HAS_BED
  model_join_beds(centra_load(row.cells + i - row.back, row.stride), centra_load(row.cells + i, row.stride),
                  &left, &right, row.constants.zero);
#endif
#ifdef CENTRA_HAS_FACE
  model_face(at, axis, &left, &right);
#endif
  CentraState flux = centra_face_flux(kind, at, axis, left, right, row.constants, sharpen, row.speed + i);
  CENTRA_UNROLLED(k, CENTRA_AUXILIARY) flux.c[CENTRA_EVOLVED + k] = 0;
  if (CENTRA_SOLENOIDAL) centra_store_induction(at, axis, left, right, flux, row.induction + i);
#ifdef CENTRA_HAS_BED
  centra_put(&row.fluxes[1], i, centra_add(flux, model_bed_force(at, axis, right, centra_get(row.above, i))));
  flux = centra_subtract(flux, model_bed_force(at, axis, centra_get(row.below, i), left));
#endif
  centra_put(row.fluxes, i, flux);
}

CENTRA_INLINE void centra_fluxes_as(CentraFluxKind kind, double drop, int axis, CentraStrip *strip, int j,
                                    const CentraRow *below, const CentraRow *above, CentraFlanks flanks,
                                    CentraRow *fluxes) {
  const CentraSites sites = centra_lower_faces(strip, axis, j);
  const CentraFaceRow row = {below,
                             above,
                             {centra_opaque(CENTRA_NARROWEST_FAN), centra_opaque(0), drop},
                             strip->speed[axis],
                             CENTRA_SOLENOIDAL ? centra_induction(strip, axis, j) : NULL,
                             fluxes,
                             CENTRA_BED ? centra_cell(strip->sweep->in, strip->first, j) : NULL,
                             strip->sweep->in.var_stride,
                             axis ? strip->sweep->in.row_stride : 1};
  const int faces = strip->width + (axis == 0), count = CENTRA_SOLENOIDAL ? faces : centra_padded(faces);
  CENTRA_ALONG(i, count)
    centra_flux_at(kind, centra_site(sites, i), axis, row, i, centra_is_clear_of_shocks(flanks, i));
  /* Anti-diffusion can overdraw a pressure even at first order, so the faces of a troubled cell go without.
   */
  const CentraView troubled = strip->sweep->troubled;
  for (int i = 0; (kind == CENTRA_FLUX_LDCU || kind == CENTRA_FLUX_PREDICTOR) && troubled.origin && i < faces;
       i++) {
    const double *flag = centra_cell(troubled, strip->first + i, j);
    if (*flag + flag[axis ? -troubled.row_stride : -1] != 0)
      centra_flux_at(CENTRA_FLUX_KNP, centra_site(sites, i), axis, row, i, false);
  }
}

#ifdef CENTRA_TWO_MEDIA
/* With CENTRA_LAYERED, each side has the coefficients of its cell's centre. */
CENTRA_INLINE void centra_media_fluxes(CentraFluxKind kind, int axis, CentraStrip *strip, int j,
                                       const CentraRow *below, const CentraRow *above, CentraRow *fluxes) {
  const CentraSweep *sweep = strip->sweep;
  const CentraSites faces = centra_lower_faces(strip, axis, j),
                    cells[2] = {centra_when_predicted(sweep, centra_centres(strip, !axis, j - axis)),
                                centra_when_predicted(sweep, centra_centres(strip, 0, j))};
  const double narrowest = centra_opaque(CENTRA_NARROWEST_FAN);
  const int count = centra_padded(strip->width + (axis == 0));
  double *speed = strip->speed[axis];
  CENTRA_ALONG(i, count) {
    CentraPoint at[2];
    CentraState pair[2];
    CENTRA_UNROLLED(side, 2) at[side] = centra_site(CENTRA_LAYERED ? cells[side] : faces, i);
    centra_media_flux(kind, at, axis, centra_get(below, i), centra_get(above, i), narrowest, speed + i, pair);
    CENTRA_UNROLLED(set, 1 + CENTRA_FORCED) centra_put(&fluxes[set], i, pair[set]);
  }
  centra_report_joints(strip, axis, j, (const CentraRow *[]){below, above}, fluxes);
}
#endif

/* A model that is compiled for one case has one flux, and with corner transport perhaps another for the first
 * ones. */
#if defined(CENTRA_ONLY_FLUX) && defined(CENTRA_WITH_CORNER_TRANSPORT)
#define CENTRA_FLUX_OF(sweep)                                                                             \
  (CENTRA_ONLY_FLUX == CENTRA_FLUX_LDCU && (sweep)->flux == CENTRA_FLUX_PREDICTOR ? CENTRA_FLUX_PREDICTOR \
                                                                                  : CENTRA_ONLY_FLUX)
#elif defined(CENTRA_ONLY_FLUX)
#define CENTRA_FLUX_OF(sweep) CENTRA_ONLY_FLUX
#else
#define CENTRA_FLUX_OF(sweep) ((sweep)->flux)
#endif

CENTRA_INLINE void centra_fluxes(int axis, CentraStrip *strip, int j, const CentraRow *below,
                                 const CentraRow *above, CentraFlanks flanks, CentraRow *fluxes) {
  double kept[CENTRA_ROW_LENGTH];
  centra_copy_holes(strip, j, strip->speed[axis], kept);
#ifdef CENTRA_TWO_MEDIA
  centra_media_fluxes(CENTRA_FLUX_OF(strip->sweep), axis, strip, j, below, above, fluxes);
#else
  __attribute__((unused)) const double drop =
      (fabs(strip->sweep->gravity[0]) + fabs(strip->sweep->gravity[1])) * strip->sweep->spacing[axis];
#define CENTRA_FLUX_CASE(kind)                                                    \
  case kind:                                                                      \
    if (CENTRA_PRESSURE && (kind) >= CENTRA_FLUX_LDCU && drop != 0) {             \
      centra_fluxes_as(kind, drop, axis, strip, j, below, above, flanks, fluxes); \
    } else {                                                                      \
      centra_fluxes_as(kind, 0, axis, strip, j, below, above, flanks, fluxes);    \
    }                                                                             \
    break;
  switch (CENTRA_FLUX_OF(strip->sweep)) {
    CENTRA_EACH_FLUX(CENTRA_FLUX_CASE)
  } /* each gets a loop of its own */
  centra_cross_bed_steps(strip, axis, j, below, above, fluxes);
#endif
  centra_copy_holes(strip, j, kept, strip->speed[axis]);
}

/* `below` and `above` hold the values on the two sides of each face. */
CENTRA_PASS centra_fluxes_x(CentraStrip *restrict strip, int j, const CentraRow *restrict below,
                            const CentraRow *restrict above, CentraFlanks flanks,
                            CentraRow *restrict fluxes) {
  centra_fluxes(0, strip, j, below, above, flanks, fluxes);
}

CENTRA_PASS centra_fluxes_y(CentraStrip *restrict strip, int j, const CentraRow *restrict below,
                            const CentraRow *restrict above, CentraFlanks flanks,
                            CentraRow *restrict fluxes) {
  centra_fluxes(CENTRA_DIM - 1, strip, j, below, above, flanks, fluxes);
}

#endif
