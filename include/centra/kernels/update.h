/* The last passes of the semi-discrete schemes of all orders: from fluxes and forces to the new state.
 * Terms in x and in y are summed as (x) + (y), which keeps symmetric data exactly symmetric.
 *
 * See "Numerical fluxes" and "Runge-Kutta steps" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_UPDATE_H
#define CENTRA_KERNELS_UPDATE_H

#include "faces.h"
#include "friction.h"

/* What the bed or a product gives to each cell between its faces in one step. `sides` start `reach` columns
 * early. */
CENTRA_PASS centra_inner_gain(const CentraStrip *strip, int j, int reach, CentraFaceValues sides,
                              CentraRow *restrict gain) {
#if CENTRA_FORCED
  const CentraSites sites = centra_when_predicted(strip->sweep, centra_centres(strip, 0, j));
  const double ratio[2] = {strip->sweep->ratio[0], strip->sweep->ratio[1]};
  const double *in = centra_cell(strip->sweep->in, strip->first, j), drags = strip->sweep->forced;
  const ptrdiff_t stride = strip->sweep->in.var_stride;
  const int count = centra_padded(strip->width);
  CENTRA_ALONG(i, count) {
    CentraState sum =
        centra_scale(drags, centra_dry_drag(centra_site(sites, i), centra_load(in + i, stride)));
    CENTRA_UNROLLED(axis, CENTRA_DIM) {
      sum = centra_axpy(
          sum, ratio[axis],
          centra_force_between(centra_site(sites, i), axis, centra_get(sides.lower[axis], i + reach),
                               centra_get(sides.upper[axis], i + reach)));
    }
    centra_put(gain, i, sum);
  }
#else
  (void)strip, (void)j, (void)reach, (void)sides, (void)gain;
#endif
}

/* What changes a row of cells. */
typedef struct {
  CentraRow *along_x, *bottom, *top; /* CentraFluxes */
  CentraRow *inner_gain;
  CentraRadialFaces *hoops; /* in a curved geometry */
  CentraFelt felt;          /* from centra_finish_row() */
} CentraBalance;

/* Notes what the update of row j will need of its face values, which start `reach` columns early. */
static inline void centra_note_faces(const CentraStrip *strip, int j, int reach, CentraFaceValues sides,
                                     CentraRow *inner_gain, CentraRadialFaces *hoops) {
  if (CENTRA_FORCED) centra_inner_gain(strip, j, reach, sides, inner_gain);
  if (centra_is_curved(strip->sweep))
    centra_find_hoops(strip, j, centra_from(sides.lower[CENTRA_RADIAL], reach),
                      centra_from(sides.upper[CENTRA_RADIAL], reach), hoops);
  if (CENTRA_FORCED) centra_tap_forces(strip, j, reach, sides.lower, sides.upper);
}

/* What the fluxes, and the forces between its faces, leave of cell i of the row at `in`. */
CENTRA_INLINE CentraState centra_after_fluxes(CentraBalance balance, const double ratio[2], CentraView cells,
                                              const double *in, const double *troubled, int i) {
  CentraState loss = centra_scale(ratio[0], centra_subtract(centra_get(balance.felt.leaving[0], i),
                                                            centra_get(balance.felt.entering[0], i)));
  if (CENTRA_DIM == 2)
    loss = centra_axpy(
        loss, ratio[1],
        centra_subtract(centra_get(balance.felt.leaving[1], i), centra_get(balance.felt.entering[1], i)));
  if (CENTRA_FORCED) loss = centra_subtract(loss, centra_get(balance.inner_gain, i));
  return centra_bound_tracers(in + i, cells, troubled[i],
                              centra_subtract(centra_load(in + i, cells.var_stride), loss));
}

CENTRA_INLINE void centra_update_as(bool blend, bool check, bool weigh, CentraStrip *strip, int j,
                                    CentraBalance balance) {
  const CentraSweep *sweep = strip->sweep;
  const int first = strip->first, count = strip->width;
  const double *in = centra_cell(sweep->in, first, j),
               *base = blend && sweep->weight != 1 ? centra_cell(sweep->base, first, j) : in;
  const double ratio[2] = {sweep->ratio[0], sweep->ratio[1]};
  const double weight = sweep->weight, *troubled = centra_troubled_row(strip, j);
  const CentraView cells = sweep->in;
  const ptrdiff_t stride = sweep->in.var_stride;
  const CentraSites sites = centra_centres(strip, 0, j);
  double *out = centra_cell(sweep->out, first, j), *fault = strip->fault,
         *force = weigh ? centra_cell(sweep->body_force, first, j) : NULL;
  const CentraImpulse pull = {{sweep->dt * sweep->gravity[0], sweep->dt * sweep->gravity[1]},
                              sweep->predict ? 0.5 : 0};
  CENTRA_ALONG(i, count) {
    CentraState u = centra_after_fluxes(balance, ratio, cells, in, troubled, i);
    if (weigh) {
      const CentraState gain = centra_weight(pull, centra_load(in + i, stride), u);
      centra_store(force + i, stride, gain);
      u = centra_add(u, gain);
    }
    if (blend) u = centra_towards(centra_load(base + i, stride), weight, u);
    centra_store(out + i, stride, u);
    if (check) fault[i] += centra_fault(centra_site(sites, i), u);
  }
}

CENTRA_PASS centra_report_force(const CentraStrip *strip, int j, CentraBalance balance) {
  const CentraView report = strip->sweep->body_force;
  const double ratio[2] = {strip->sweep->ratio[0], strip->sweep->ratio[1]};
  const CentraRow *const faces[2] = {balance.along_x, balance.bottom};
  const int count = strip->width;
  double *out = centra_cell(report, strip->first, j);
  CENTRA_ALONG(i, count) {
    CentraState sum = centra_get(balance.inner_gain, i);
    CENTRA_UNROLLED(axis, CENTRA_DIM) {
      sum = centra_axpy(
          sum, ratio[axis] * (CENTRA_PRODUCTS ? centra_face_share(strip, axis, 0, i, j) : 1),
          centra_subtract(centra_get(faces[axis] + CENTRA_FORCED, i), centra_get(faces[axis], i)));
    }
    CENTRA_UNROLLED(k, CENTRA_EVOLVED) {
      if (CENTRA_PRODUCTS || (k > 0 && k <= CENTRA_DIM)) out[i + k * report.var_stride] = sum.c[k];
    }
  }
}

CENTRA_PASS centra_apply_sides(const CentraStrip *strip, int j, CentraBalance balance) {
  centra_cross_sides(strip, 0, j, balance.along_x, 1 + CENTRA_FORCED, true);
  if (CENTRA_DIM == 2) centra_cross_sides(strip, 1, j, balance.bottom, 1 + CENTRA_FORCED, true);
  if (CENTRA_DIM == 2) centra_cross_sides(strip, 1, j + 1, balance.top, 1 + CENTRA_FORCED, true);
  if (CENTRA_FORCED && strip->sweep->forced) centra_report_force(strip, j, balance);
  if (CENTRA_PRODUCTS && CENTRA_DIM == 2 && strip->sweep->forced)
    centra_book_joints(
        strip, j,
        (const CentraRow *const[2][2]){{balance.along_x, balance.along_x}, {balance.bottom, balance.top}});
}

/* Adds what an uneven bed takes from cells that drain to its force, and to the report of that. */
CENTRA_PASS centra_hold_drained(const CentraStrip *strip, int j, CentraBalance balance) {
#ifdef CENTRA_HAS_BED
  const CentraSweep *sweep = strip->sweep;
  const double ratio[2] = {sweep->ratio[0], sweep->ratio[CENTRA_DIM - 1]},
               *in = centra_cell(sweep->in, strip->first, j);
  const CentraView cells = sweep->in;
  const int count = strip->width;
  double *force = centra_cell(sweep->body_force, strip->first, j);
  CENTRA_ALONG(i, count) {
    const CentraState gain = centra_get(balance.inner_gain, i),
                      drag = model_drain_drag(
                          centra_min(ratio[0], ratio[1]), centra_load(in + i, cells.var_stride), gain,
                          centra_after_fluxes(balance, ratio, cells, in, centra_zeros(), i));
    CENTRA_UNROLLED(d, CENTRA_DIM) {
      balance.inner_gain->c[1 + d][i] = gain.c[1 + d] + drag.c[1 + d];
      force[i + (1 + d) * cells.var_stride] += drag.c[1 + d];
    }
  }
#else
  (void)strip, (void)j, (void)balance;
#endif
}

CENTRA_PASS centra_update(CentraStrip *restrict strip, int j, CentraBalance balance) {
  if (strip->sweep->weight != 1) {
    centra_update_as(true, !CENTRA_SOLENOIDAL, false, strip, j, balance);
  } else if (strip->sweep->check && !CENTRA_SOLENOIDAL) {
    centra_update_as(false, true, false, strip, j, balance);
  } else {
    centra_update_as(false, false, false, strip, j, balance);
  }
}

CENTRA_PASS centra_update_under_gravity(CentraStrip *restrict strip, int j, CentraBalance balance) {
  if (CENTRA_PRESSURE) centra_update_as(true, true, true, strip, j, balance);
}

#ifdef CENTRA_FRICTION
/* Friction joins the force of the bed in its report. */
CENTRA_INLINE void centra_update_slowed(bool whole, CentraStrip *strip, int j, CentraBalance balance) {
  const CentraSweep *sweep = strip->sweep;
  const int first = strip->first, count = strip->width;
  const double *in = centra_cell(sweep->in, first, j),
               *base = sweep->weight != 1 ? centra_cell(sweep->base, first, j) : in;
  const double ratio[2] = {sweep->ratio[0], sweep->ratio[1]}, weight = whole ? 1 : sweep->weight,
               unweight = 1 / weight, dt = sweep->dt, *troubled = centra_troubled_row(strip, j);
  const CentraView cells = sweep->in;
  const ptrdiff_t stride = sweep->in.var_stride, step = sweep->forced ? stride : 0;
  const CentraSites sites = centra_centres(strip, 0, j);
  double *out = centra_cell(sweep->out, first, j), *force = centra_cell(sweep->body_force, first, j),
         *fault = strip->fault, slowing[CENTRA_ROW_LENGTH], discharge[CENTRA_ROW_LENGTH];
  const double *reported = sweep->forced ? force : centra_zeros(),
               *terms = sweep->terms.origin ? centra_cell(sweep->terms, first, j) : centra_zeros();
  const ptrdiff_t terms_stride = sweep->terms.origin ? stride : 0;
  CENTRA_ALONG(i, count) {
    const CentraState start = centra_load(base + i, stride),
                      after = centra_after_fluxes(balance, ratio, cells, in, troubled, i),
                      unslowed = whole ? after : centra_towards(start, weight, after);
    const CentraSlowed slowed =
        centra_apply_friction(whole, centra_site(sites, i), dt, weight, centra_load(terms + i, terms_stride),
                              start, centra_load(in + i, stride), after);
    CENTRA_UNROLLED(d, CENTRA_DIM)
      force[i + (1 + d) * stride] =
          reported[i + (1 + d) * step] + unweight * (slowed.u.c[1 + d] - unslowed.c[1 + d]);
    centra_store(out + i, stride, slowed.u);
    fault[i] += centra_fault(centra_site(sites, i), slowed.u);
    slowing[i] = slowed.unresolved;
    discharge[i] = centra_max(fabs(slowed.u.c[1]), fabs(slowed.u.c[CENTRA_DIM]));
  }
  centra_copy_holes(strip, j, centra_zeros(), slowing);
  centra_copy_holes(strip, j, centra_zeros(), discharge);
  strip->slowing = centra_greatest(slowing, count, strip->slowing);
  strip->discharge = centra_greatest(discharge, count, strip->discharge);
}

CENTRA_PASS centra_update_with_friction(CentraStrip *restrict strip, int j, CentraBalance balance) {
  if (strip->sweep->predict) {
    centra_update_slowed(true, strip, j, balance);
  } else {
    centra_update_slowed(false, strip, j, balance);
  }
}
#endif

static inline void centra_finish_row(CentraStrip *strip, int j, CentraBalance balance) {
  const CentraFelt felt = {{balance.along_x + CENTRA_FORCED, balance.bottom + CENTRA_FORCED},
                           {centra_from(balance.along_x, 1), balance.top}};
  double kept[CENTRA_ROW_LENGTH];
  centra_apply_sides(strip, j, balance);
  centra_tap_fluxes(strip, j, felt, CENTRA_FORCED);
  balance.felt = centra_bend(strip, j, felt, balance.hoops);
  if (CENTRA_BED && strip->sweep->forced) centra_hold_drained(strip, j, balance);
  centra_copy_holes(strip, j, strip->fault, kept);
#ifdef CENTRA_FRICTION
  centra_update_with_friction(strip, j, balance);
#else
  const bool pulled = centra_has_gravity(strip->sweep, 0) || centra_has_gravity(strip->sweep, 1);
  (pulled ? centra_update_under_gravity : centra_update)(strip, j, balance);
#endif
  centra_copy_holes(strip, j, kept, strip->fault);
}

#endif
