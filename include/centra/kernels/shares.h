/* What the staggered schemes of all orders share. Each old cell hands a share to the new cells on its
 * corners: the mean of its reconstruction over that quarter, plus what flows there across its centre
 * lines during the step.
 *
 * See "Staggered schemes", "Sides" and "Fallback" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_SHARES_H
#define CENTRA_KERNELS_SHARES_H

#include "minmod.h"

/* Entry 0 of each row is the strip's first old cell. */
typedef struct {
  CentraStrip strip;
  CentraRow to_ne[2], to_nw[2], to_se, to_sw; /* 1D uses the last two */
} CentraShares;

CENTRA_INLINE int centra_first_old_cell(const CentraShares *shares) {
  return shares->strip.first - shares->strip.sweep->shift;
}

/* A cell's eastern shares exceed its mean by `east`, and its northern ones by `north`. `twisted` is the
 * mean for the south-east and north-west. */
CENTRA_INLINE void centra_put_shares(CentraShares *shares, int ring, int i, CentraState mean,
                                     CentraState twisted, CentraState east, CentraState north) {
  const CentraState northeast = CENTRA_DIM == 2 ? centra_add(east, north) : east;
  const CentraState southeast = CENTRA_DIM == 2 ? centra_subtract(east, north) : east;
  if (CENTRA_DIM == 2) {
    centra_put(&shares->to_ne[ring], i, centra_add(mean, northeast));
    centra_put(&shares->to_nw[ring], i, centra_subtract(twisted, southeast));
  }
  centra_put(&shares->to_se, i, centra_add(twisted, southeast));
  centra_put(&shares->to_sw, i, centra_subtract(mean, northeast));
}

/* The old cells under a troubled new one hand out the shares of the Lax-Friedrichs scheme. */
CENTRA_PASS centra_flatten_parents(CentraShares *shares, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const int first = centra_first_old_cell(shares);
  const double *flag =
      centra_cell(sweep->troubled, shares->strip.first, CENTRA_DIM == 2 ? j + sweep->shift : 0);
  const ptrdiff_t up = CENTRA_DIM == 2 ? sweep->troubled.row_stride : 0;
  for (int i = 0; i < shares->strip.width + 1; i++) {
    if (flag[i] + flag[i - 1] + flag[i - up] + flag[i - up - 1] == 0) continue;
    CentraPoint at = centra_at_x(centra_on_row(sweep, j), sweep->centres[0][first + i]);
    CentraState u = centra_load(centra_cell(sweep->in, first + i, j), sweep->in.var_stride);
    centra_put_shares(shares, centra_ring(j, 2), i, u, u,
                      centra_scale(2 * sweep->ratio[0], centra_flux_of(at, 0, u)),
                      centra_scale(2 * sweep->ratio[1], centra_flux_of(at, CENTRA_DIM - 1, u)));
  }
}

/* A flux that is not convex can have faster waves between two old cells than in either. */
CENTRA_PASS centra_speeds_between_cells(CentraShares *shares, int axis, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const int first = centra_first_old_cell(shares), count = shares->strip.width + (axis == 1);
  const double *u = centra_cell(sweep->in, first + (axis == 0), j), *x = sweep->centres[0] + first;
  const ptrdiff_t stride = sweep->in.var_stride, back = axis ? sweep->in.row_stride : 1;
  const CentraPoint on_row = centra_on_row(sweep, j);
  double *speed = shares->strip.speed[axis];
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState left = model_primitive(at, centra_load(u + i - back, stride)),
                right = model_primitive(at, centra_load(u + i, stride));
    CentraSpeeds fan = axis ? model_speeds_between(at, CENTRA_DIM - 1, left, right)
                            : model_speeds_between(at, 0, left, right);
    speed[i] = centra_max(centra_magnitude(fan), speed[i]);
  }
}

/* The new row under old row j. Summing by diagonals keeps every symmetry of the data exact. */
CENTRA_PASS centra_gather(CentraShares *shares, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const CentraRow *from_sw = CENTRA_IN_RING(shares->to_ne, j - 1),
                  *from_se = CENTRA_IN_RING(shares->to_nw, j - 1);
  const CentraPoint on_row = centra_at_y(sweep->at, sweep->faces[1][j]);
  const double *x = sweep->faces[0] + centra_first_old_cell(shares) + 1;
  const ptrdiff_t stride = sweep->out.var_stride;
  const int count = shares->strip.width;
  double *out = centra_cell(sweep->out, shares->strip.first, CENTRA_DIM == 2 ? j - 1 + sweep->shift : 0);
  CENTRA_ALONG(i, count) {
    CentraState rising = centra_get(&shares->to_sw, i + 1), falling = centra_get(&shares->to_se, i);
    if (CENTRA_DIM == 2) {
      rising = centra_add(rising, centra_get(from_sw, i));
      falling = centra_add(falling, centra_get(from_se, i + 1));
    }
    CentraState u = centra_scale(CENTRA_DIM == 2 ? 0.25 : 0.5, centra_add(rising, falling));
    centra_store(out + i, stride, u);
    shares->strip.fault[i] += centra_fault(centra_at_x(on_row, x[i]), u);
  }
}

/* The old rows of a sweep, first and last. */
static inline void centra_old_rows(const CentraSweep *sweep, int *from, int *to) {
  *from = CENTRA_DIM == 2 ? sweep->from[1] - sweep->shift : 0;
  *to = CENTRA_DIM == 2 ? sweep->to[1] - sweep->shift : 0;
}

/* A side runs between two shares: `rising` goes to the new cell on or above it, and `falling` to the one on
 * or below. They differ by 4 dt / dx times the flux, which a wall or a given flux thus sets. */
static inline void centra_share_across(const CentraSweep *sweep, int axis, int end, int half,
                                       CentraRow *rising, CentraRow *falling, bool close) {
  const CentraSide *side = &sweep->sides[axis][end];
  if (half < -1 || half > 2 * side->count) return;
  const int n = CENTRA_DIM == 2 ? (half + 2 + !sweep->shift) / 2 - 1 : 0;
  for (int k = 0; k < CENTRA_VARS; k++) {
    double *inward = (end ? falling : rising)->c[k], *outward = (end ? rising : falling)->c[k];
    const bool imposed = centra_is_imposed(side, k, n);
    if (close && (imposed || centra_is_closed(side, k, n))) {
      const double excess =
          imposed ? (end ? -4 : 4) * sweep->ratio[axis] * side->imposed[k * side->stride + n] : 0;
      if (!sweep->shift)
        *outward = 0.5 * ((*inward + *outward) - excess); /* both are of one cell, whose mean stays */
      *inward = *outward + excess;
    } else if (close && sweep->shift && side->wall && side->wall[n]) {
      *inward = -*outward;
    }
    side->flux[k * side->stride + half] = *rising->c[k] - *falling->c[k];
  }
}

/* For the northern or southern halves of old row j. */
static inline void centra_shares_across_x(CentraShares *shares, int j, bool north, bool close) {
  const CentraSweep *sweep = shares->strip.sweep;
  CentraRow *east = north ? CENTRA_IN_RING(shares->to_ne, j) : &shares->to_se,
            *west = north ? CENTRA_IN_RING(shares->to_nw, j) : &shares->to_sw;
  for (int end = 0; end < 2; end++) {
    const int i = sweep->sides[0][end].face - shares->strip.first;
    if (sweep->sides[0][end].flux && i >= 0 && i + sweep->shift <= shares->strip.width)
      centra_share_across(sweep, 0, end, CENTRA_DIM == 2 ? 2 * j - !sweep->shift + north : 0,
                          centra_from(east, i), centra_from(west, i + sweep->shift), close);
  }
}

static inline void centra_shares_across_y(CentraShares *shares, int end, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const int ring = centra_ring(j - sweep->shift, 2);
  for (int i = 0; i <= shares->strip.width; i++) {
    const int west = 2 * (centra_first_old_cell(shares) + i) - !sweep->shift;
    centra_share_across(sweep, 1, end, west, centra_from(&shares->to_nw[ring], i),
                        centra_from(&shares->to_sw, i), true);
    centra_share_across(sweep, 1, end, west + 1, centra_from(&shares->to_ne[ring], i),
                        centra_from(&shares->to_se, i), true);
  }
}

CENTRA_PASS centra_shares_across_sides(CentraShares *shares, int j, int from) {
  const CentraSweep *sweep = shares->strip.sweep;
  for (int north = 0; north < CENTRA_DIM; north++) centra_shares_across_x(shares, j, north, true);
  for (int end = 0; end < 2 && CENTRA_DIM == 2; end++) {
    if (!sweep->sides[1][end].flux || j != sweep->sides[1][end].face || j - sweep->shift < from) continue;
    centra_shares_across_y(shares, end, j);
    /* That may have changed the shares in the corners. */
    centra_shares_across_x(shares, j, false, false);
    centra_shares_across_x(shares, j - sweep->shift, true, false);
  }
}

/* Once old row j has its shares. `from` is the first old row. */
static inline void centra_hand_out(CentraShares *shares, int j, int from) {
  if (shares->strip.sweep->troubled.origin) centra_flatten_parents(shares, j);
  centra_shares_across_sides(shares, j, from);
  if (CENTRA_NONCONVEX) centra_speeds_between_cells(shares, 0, j);
  if (CENTRA_NONCONVEX && j > from) centra_speeds_between_cells(shares, 1, j);
  if (CENTRA_DIM == 1 || j > from) centra_gather(shares, j);
}

/* Stores the fluxes of a state at entry i, and raises the strip's speeds to its own. */
CENTRA_INLINE void centra_put_fluxes(CentraStrip *strip, CentraRow *const flux[2], int i, CentraPoint at,
                                     CentraState w) {
  CENTRA_UNROLLED(axis, CENTRA_DIM) {
    centra_put(flux[axis], i, model_flux(at, axis, w));
    strip->speed[axis][i] = centra_max(centra_magnitude(model_speeds(at, axis, w)), strip->speed[axis][i]);
  }
}

#endif
