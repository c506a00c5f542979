/* One step of Colella's corner transport upwind method, which is stable up to a Courant number of 1 and
 * treats both axes alike.
 *
 * Each axis first takes Hancock's step by itself. Half of what that would change in a cell then moves the
 * cell's face values across the other axis, and the fluxes of those make the step.
 *
 * See "Corner transport" and "Rolling rows" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_CORNER_TRANSPORT_H
#define CENTRA_KERNELS_CORNER_TRANSPORT_H

#include "hancock.h"
#include "update.h"

/* Each row's comment gives the column of its entry 0, counted from the strip's first. */
typedef struct {
  CentraStrip strip;
  CentraStrip first[2];   /* of the first fluxes; along y, it has a column more on each side */
  CentraRow primitive[4]; /* -2 */
  CentraRow lower[2][2],
      upper[2][2];              /* -1: by axis, the faces after a step along it alone; along x, then moved */
  CentraRow south[2], north[2]; /* -1: those along y, moved */
  CentraFluxes first_x, first_y[2]; /* 0 and -1 */
  CentraFluxes flux_x, flux_y[2];   /* 0 */
  CentraRow inner_gain;             /* 0 */
  CentraBalancing balancing;
  CentraSweep first_sweep;
} CentraCorners;

CENTRA_PASS centra_predict_axes(const CentraStrip *restrict strip, int j, const CentraRow *restrict below,
                                const CentraRow *restrict row, const CentraRow *restrict above,
                                CentraRow *restrict west, CentraRow *restrict east, CentraRow *restrict south,
                                CentraRow *restrict north) {
  const CentraSweep *sweep = strip->sweep;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  const int count = centra_padded(strip->width + 2);
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *x = sweep->centres[0] + strip->first - 1;
  const double ratio[2] = {sweep->ratio[0], sweep->ratio[1]},
               spacing[2] = {sweep->spacing[0], sweep->spacing[1]};
  CENTRA_ALONG(i, count) {
    const CentraPoint at = centra_at_x(on_row, x[i]);
    const CentraState w = centra_get(row, i + 1);
    CENTRA_UNROLLED(axis, 2) {
      const CentraState half = axis ? centra_slope(limiter, centra_get(below, i + 1), w,
                                                   centra_get(above, i + 1))
                                    : centra_slope_x(limiter, row, i),
                        middle = centra_after_loss(
                            at, w, centra_half_loss(at, axis, w, half, ratio[axis], spacing[axis]));
      centra_put(axis ? south : west, i, centra_subtract(middle, half));
      centra_put(axis ? north : east, i, centra_add(middle, half));
    }
  }
}

static inline void centra_corner_faces(CentraCorners *rows, int j) {
  const CentraSweep *sweep = rows->strip.sweep;
  const int ring = centra_ring(j, 2), count = centra_padded(rows->strip.width + 2);
  const CentraFaceValues faces = {{&rows->lower[0][ring], &rows->lower[1][ring]},
                                  {&rows->upper[0][ring], &rows->upper[1][ring]}};
  centra_predict_axes(&rows->strip, j, CENTRA_IN_RING(rows->primitive, j - 1),
                      CENTRA_IN_RING(rows->primitive, j), CENTRA_IN_RING(rows->primitive, j + 1),
                      faces.lower[0], faces.upper[0], faces.lower[1], faces.upper[1]);
  for (int axis = 0; axis < 2; axis++) {
    if (!centra_has_gravity(sweep, axis)) continue;
    const CentraRow *line[3];
    for (int n = 0; n < 3; n++)
      line[n] = centra_from(CENTRA_IN_RING(rows->primitive, axis ? j + n - 1 : j), axis ? 1 : n);
    centra_balance(sweep, axis, count, line, &rows->balancing, faces.lower[axis], faces.upper[axis]);
    centra_kick(axis, count, &rows->balancing, faces.lower[axis]);
    centra_kick(axis, count, &rows->balancing, faces.upper[axis]);
  }
  if (sweep->troubled.origin)
    centra_flatten_troubled(&rows->strip, j, 1, centra_from(CENTRA_IN_RING(rows->primitive, j), 1), faces);
}

/* Through the lower faces of row j. `lead` is how many columns the primitives start before the strip. */
static inline void centra_corner_fluxes(CentraCorners *rows, CentraStrip *strip, int axis, int j,
                                        CentraRow *below, CentraRow *above, CentraRow *fluxes) {
  const CentraFlanks flanks =
      centra_flanks(axis, j, 1, rows->primitive, 4, strip->first - (rows->strip.first - 2));
  centra_mirror_walls(strip, axis, j, below, above);
  (axis ? centra_fluxes_y : centra_fluxes_x)(strip, j, below, above, flanks, fluxes);
}

/* A row of cells along one axis, from the strip's first: the fluxes through their two faces, and the values
 * there. */
typedef struct {
  const CentraRow *entering, *leaving; /* CentraFluxes */
  const CentraRow *lower, *upper;
} CentraAxisStep;

/* Whether the model can take the fluxes of a primitive state. */
CENTRA_INLINE bool centra_is_positive(CentraPoint at, CentraState w) {
  bool positive = true;
  CENTRA_UNROLLED(which, CENTRA_MAX_POSITIVE) {
    if (model_info.positive[which]) positive &= model_positive(at, which, w) > 0;
  }
#ifdef CENTRA_HAS_DOMAIN
  positive &= model_is_defined(at, w) != 0;
#endif
  return positive;
}

/* The rows of a move: the cells' primitives, and their faces across the other axis, before and after. */
#define CENTRA_MOVE                                                                                         \
  const CentraStrip *strip, int j, CentraAxisStep step, const CentraRow *primitive, const CentraRow *lower, \
      const CentraRow *upper, CentraRow *moved_lower, CentraRow *moved_upper

/* A cell whose faces would not be positive keeps them where they are. */
CENTRA_INLINE void centra_move_as(int axis, bool weigh, CENTRA_MOVE) {
  const CentraSweep *sweep = strip->sweep;
  const double *in = centra_cell(sweep->in, strip->first, j), *x = sweep->centres[0] + strip->first,
               half_step = 0.5 * sweep->ratio[axis];
  const ptrdiff_t stride = sweep->in.var_stride;
  const int count = centra_padded(strip->width);
  CentraPoint on_row = centra_on_row(sweep, j);
  CentraImpulse impulse = {.late = 0.5};
  on_row.t += 0.5 * sweep->dt;
  impulse.along[axis] = 0.5 * sweep->dt * sweep->gravity[axis];
  CENTRA_ALONG(i, count) {
    const CentraPoint at = centra_at_x(on_row, x[i]);
    const CentraState start = centra_load(in + i, stride);
    CentraState gain =
        centra_subtract(centra_get(step.entering + CENTRA_FORCED, i), centra_get(step.leaving, i));
#if CENTRA_FORCED
    gain = centra_add(gain,
                      centra_force_between(at, axis, centra_get(step.lower, i), centra_get(step.upper, i)));
#endif
    CentraState u = centra_axpy(start, half_step, gain);
    if (weigh) u = centra_add(u, centra_weight(impulse, start, u));
    const CentraState move = centra_subtract(model_primitive(at, u), centra_get(primitive, i)),
                      was[2] = {centra_get(lower, i), centra_get(upper, i)};
    CentraState moved[2] = {centra_add(was[0], move), centra_add(was[1], move)};
    const bool positive = centra_is_positive(at, moved[0]) & centra_is_positive(at, moved[1]);
    CENTRA_EACH(k)
      moved[0].c[k] = positive ? moved[0].c[k] : was[0].c[k],
      moved[1].c[k] = positive ? moved[1].c[k] : was[1].c[k];
    centra_put(moved_lower, i, moved[0]);
    centra_put(moved_upper, i, moved[1]);
  }
}

CENTRA_PASS centra_move_by_x(CENTRA_MOVE) {
  if (centra_has_gravity(strip->sweep, 0)) {
    centra_move_as(0, true, strip, j, step, primitive, lower, upper, moved_lower, moved_upper);
  } else {
    centra_move_as(0, false, strip, j, step, primitive, lower, upper, moved_lower, moved_upper);
  }
}

CENTRA_PASS centra_move_by_y(CENTRA_MOVE) {
  if (centra_has_gravity(strip->sweep, 1)) {
    centra_move_as(1, true, strip, j, step, primitive, lower, upper, moved_lower, moved_upper);
  } else {
    centra_move_as(1, false, strip, j, step, primitive, lower, upper, moved_lower, moved_upper);
  }
}

/* The step of row j along x alone, and its faces along y moved by that. */
static inline void centra_corner_across_x(CentraCorners *rows, int j) {
  const int ring = centra_ring(j, 2);
  CentraRow *west = centra_from(&rows->lower[0][ring], 1), *east = &rows->upper[0][ring];
  centra_corner_fluxes(rows, &rows->first[0], 0, j, east, west, rows->first_x);
  centra_close_walls(&rows->first[0], 0, j, rows->first_x);
  centra_move_by_x(&rows->first[0], j,
                   (CentraAxisStep){rows->first_x, centra_from(rows->first_x, 1), west, centra_from(east, 1)},
                   centra_from(CENTRA_IN_RING(rows->primitive, j), 2), centra_from(&rows->lower[1][ring], 1),
                   centra_from(&rows->upper[1][ring], 1), &rows->south[ring], &rows->north[ring]);
}

/* Both fluxes through the lower faces of row j. */
static inline void centra_corner_along_y(CentraCorners *rows, int j) {
  const int ring = centra_ring(j, 2);
  centra_corner_fluxes(rows, &rows->first[1], 1, j, &rows->upper[1][!ring], &rows->lower[1][ring],
                       rows->first_y[ring]);
  centra_close_walls(&rows->first[1], 1, j, rows->first_y[ring]);
  centra_corner_fluxes(rows, &rows->strip, 1, j, &rows->north[!ring], &rows->south[ring], rows->flux_y[ring]);
}

/* Moves the faces of row j along x by its step along y alone, and updates the row. */
static inline void centra_corner_update(CentraCorners *rows, int j) {
  const int ring = centra_ring(j, 2);
  CentraRow *west = &rows->lower[0][ring], *east = &rows->upper[0][ring];
  centra_move_by_y(&rows->first[1], j,
                   (CentraAxisStep){rows->first_y[ring], rows->first_y[!ring], &rows->lower[1][ring],
                                    &rows->upper[1][ring]},
                   centra_from(CENTRA_IN_RING(rows->primitive, j), 1), west, east, west, east);
  centra_corner_fluxes(rows, &rows->strip, 0, j, east, centra_from(west, 1), rows->flux_x);
  if (CENTRA_FORCED)
    centra_inner_gain(&rows->strip, j, 0,
                      (CentraFaceValues){{centra_from(west, 1), &rows->south[ring]},
                                         {centra_from(east, 1), &rows->north[ring]}},
                      &rows->inner_gain);
  centra_finish_row(
      &rows->strip, j,
      (CentraBalance){rows->flux_x, rows->flux_y[ring], rows->flux_y[!ring], &rows->inner_gain});
}

static void centra_corner_transport(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraCorners *rows = (CentraCorners *)centra_begin_sweep(sweep);
  const int from = sweep->from[1], to = sweep->to[1];
  rows->first_sweep = *sweep;
  if (sweep->flux == CENTRA_FLUX_LDCU)
    rows->first_sweep.flux = CENTRA_FLUX_KNP; /* nearly as good there, and cheaper */
  while (centra_next_strip(&rows->strip)) {
    for (int axis = 0; axis < 2; axis++)
      centra_place_strip(&rows->first[axis], &rows->first_sweep, rows->strip.first - axis,
                         rows->strip.width + 2 * axis);
    for (int j = from - 3; j <= to; j++) {
      centra_load_primitives(&rows->strip, j + 1, 2, CENTRA_IN_RING(rows->primitive, j + 1));
      if (j < from - 1) continue;
      centra_prefetch(sweep, j, 0);
      centra_corner_faces(rows, j);
      centra_corner_across_x(rows, j);
      centra_prefetch(sweep, j, 1);
      if (j >= from) centra_corner_along_y(rows, j);
      if (j > from) centra_corner_update(rows, j - 1);
    }
    centra_collect(&rows->strip, (int[]){rows->strip.width + 1, rows->strip.width}, result);
  }
}

#endif
