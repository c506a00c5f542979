/* Shallow water over a bed, balanced by the hydrostatic reconstruction of Audusse et al. (2004).
 * The primitive variables hold the surface h + b in place of the bed, so a level lake has no slopes.
 *
 * See "Beds and shores" in docs/methods.md.
 */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS (CENTRA_DIM + 2 + CENTRA_TRACERS)
#define CENTRA_AUXILIARY 1
#define CENTRA_HAS_PRIMITIVE
#define CENTRA_HAS_FIELDS
#define CENTRA_HAS_POSITIVE
#define CENTRA_HAS_QUASILINEAR
#define CENTRA_HAS_FACE
#define CENTRA_HAS_BED
#define CENTRA_HAS_MASS_FLUX
#define CENTRA_HAS_VELOCITY
#define CENTRA_HAS_HOOP
#include <centra/kernels/elementary.h>
#include <centra/model.h>
#include <float.h>

#include "tracers.h"

enum { DEPTH, VELOCITY, BED = CENTRA_VARS - 1, DISCHARGE = VELOCITY, SURFACE = BED };
enum { GRAVITY, DRY };

static const CentraModelInfo model_info = {
    .name = "shallow-water",
    .help = "shallow water over a bed b, with wetting and drying",
#if CENTRA_DIM == 1
    .fields = {"h", "u", "b"},
    .conserved = {"mass", "momentum_x"},
#else
    .fields = {"h", "u", "v", "b"},
    .conserved = {"mass", "momentum_x", "momentum_y"},
#endif
    .initial = {[BED] = "0"},
    .positive = {"depth h"},
    .parameters = {{.name = "g", .preset = "9.81", .help = "gravity", .bounded = true},
                   {.name = "dry",
                    .preset = "1e-8",
                    .help = "depth below which the velocity is damped towards zero",
                    .bounded = true}},
    .has_walls = true,
    .odd = {{[VELOCITY] = true}, {[VELOCITY + 1] = true}},
};

static const bool model_is_velocity[CENTRA_VARS] = {[VELOCITY] = true, CENTRA_DIM == 2};

CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState u) {
  double depth = centra_max(at.parameter[DRY], u.c[DEPTH]), inverse = u.c[DEPTH] / (depth * depth);
  CENTRA_UNROLLED(d, CENTRA_DIM) u.c[VELOCITY + d] *= inverse;
  u.c[SURFACE] += u.c[DEPTH];
  return with_concentrations(u, u);
}

CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w) {
  (void)at;
  CENTRA_UNROLLED(d, CENTRA_DIM) w.c[DISCHARGE + d] *= w.c[DEPTH];
  w.c[BED] -= w.c[DEPTH];
  return with_tracers(w, w.c[DEPTH], w);
}

CENTRA_INLINE CentraState model_fields(CentraPoint at, CentraState w) {
  return (void)at, w.c[BED] -= w.c[DEPTH], w;
}
CENTRA_INLINE CentraState model_from_fields(CentraPoint at, CentraState fields) {
  return (void)at, fields.c[SURFACE] += fields.c[DEPTH], fields;
}

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  CentraState flux = {{w.c[DEPTH] * w.c[VELOCITY + axis]}};
  CENTRA_UNROLLED(d, CENTRA_DIM) flux.c[DISCHARGE + d] = flux.c[DEPTH] * w.c[VELOCITY + d];
  flux.c[DISCHARGE + axis] += 0.5 * at.parameter[GRAVITY] * (w.c[DEPTH] * w.c[DEPTH]);
  return with_tracers(flux, flux.c[DEPTH], w);
}

CENTRA_INLINE CentraState model_hoop(CentraPoint at, CentraState w) {
  const double depth = centra_max(0, w.c[DEPTH]); /* a predictor can overdraw it */
  return (CentraState){{[DISCHARGE + CENTRA_DIM - 1] = 0.5 * at.parameter[GRAVITY] * (depth * depth)}};
}

/* Dry ground has a speed too. With none, round-off could draw water out of it. */
CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  double wave = sqrt(at.parameter[GRAVITY] * (w.c[DEPTH] + at.parameter[DRY]));
  return (CentraSpeeds){w.c[VELOCITY + axis] - wave, w.c[VELOCITY + axis] + wave};
}

/* Dry ground feels no force from its own slope. */
CENTRA_INLINE CentraState model_quasilinear(CentraPoint at, int axis, CentraState w, CentraState dw) {
  CentraState rate;
  CENTRA_EACH(k) rate.c[k] = w.c[VELOCITY + axis] * dw.c[k];
  rate.c[SURFACE] = rate.c[DEPTH] += w.c[DEPTH] * dw.c[VELOCITY + axis];
  rate.c[VELOCITY + axis] += w.c[DEPTH] > at.parameter[DRY] ? at.parameter[GRAVITY] * dw.c[SURFACE] : 0;
  return rate;
}

/* Below the depth `dry`, a cell has more discharge than its damped velocity shows. On a slope it would hoard
 * ever more, and shoot off once it is a little deeper. This is what takes that excess off. */
CENTRA_INLINE CentraState model_dry_drag(CentraPoint at, CentraState u) {
  const double wetness = centra_min(u.c[DEPTH] * (1 / at.parameter[DRY]), 1);
  CentraState drag = {{0}};
  CENTRA_UNROLLED(d, CENTRA_DIM) drag.c[DISCHARGE + d] = (wetness * wetness - 1) * u.c[DISCHARGE + d];
  return drag;
}

/* What is left in a cell that a step drains is a small difference, and so is its discharge. So its speed may
 * be no more than it was, with what the bed's `gain` adds. Once half of the water stays, it may also gain a
 * cell for each step, which no wave exceeds. In a cell that was all but dry, that is the whole bound, as the
 * bed has pushed water that ran through. Returns the excess, negated. `ratio` is dt/dx. */
CENTRA_INLINE CentraState model_drain_drag(double ratio, CentraState before, CentraState gain,
                                           CentraState after) {
  const double depth = centra_max(after.c[DEPTH], 0), kept = depth / (before.c[DEPTH] + 1e-100),
               own = centra_min(kept, 4 / (kept + 1e-100)),
               lifted = depth * centra_min(centra_max(4 * kept - 2, 0), 1) * (1 / (ratio + 1e-100));
  CentraState drag = {{0}};
  CENTRA_UNROLLED(d, CENTRA_DIM) {
    const double q = after.c[DISCHARGE + d],
                 most = lifted + own * (fabs(before.c[DISCHARGE + d]) + fabs(gain.c[DISCHARGE + d]));
    drag.c[DISCHARGE + d] = centra_max(-most, centra_min(most, q)) - q;
  }
  return drag;
}

/* The slopes of the surface and of the depth imply one of the bed, and those of two cells can overlap at
 * their face. That is a false weir, behind which a film would be trapped and pushed without end. So the two
 * sides are shifted until the bed steps up no more than it does from cell to cell, or the surface falls as
 * much; a level lake has no such shift. `below` and `above` are the conserved states of the cells. */
CENTRA_INLINE void model_join_beds(CentraState below, CentraState above, CentraState *left,
                                   CentraState *right, double zero) {
  const double bed_rise = above.c[BED] - below.c[BED], jump = right->c[SURFACE] - left->c[SURFACE],
               step = jump - (right->c[DEPTH] - left->c[DEPTH]),
               excess = jump - (bed_rise + (above.c[DEPTH] - below.c[DEPTH])),
               shift = 0.5 * centra_minmod(step - centra_minmod(step, bed_rise, zero), excess, zero);
  left->c[SURFACE] += shift, right->c[SURFACE] -= shift;
}

/* Each side keeps the water that stands above the higher of the two beds. */
CENTRA_INLINE void model_face(CentraPoint at, int axis, CentraState *left, CentraState *right) {
  (void)at, (void)axis;
  double step = (right->c[SURFACE] - right->c[DEPTH]) - (left->c[SURFACE] - left->c[DEPTH]);
  left->c[DEPTH] = centra_max(0, left->c[DEPTH] - centra_max(0, step));
  right->c[DEPTH] = centra_max(0, right->c[DEPTH] - centra_max(0, -step));
}

/* Of two cells: the depth of the water over the higher bed. */
CENTRA_INLINE double sill_depth(CentraState below, CentraState above) {
  return centra_min(below.c[DEPTH] + below.c[BED], above.c[DEPTH] + above.c[BED]) -
         centra_max(below.c[BED], above.c[BED]);
}

/* From 0 to 1, as a submerged step grows from 2% to 6% of the depth. */
CENTRA_INLINE double model_step_share(CentraState below, CentraState above) {
  const double step = fabs(above.c[BED] - below.c[BED]), sill = sill_depth(below, above);
  return sill > 0 ? centra_min(centra_max(25 * step / (sill + step) - 0.5, 0), 1) : 0;
}

/* Moves the fluxes that the two cells feel by `share` from the linear part of the hydrostatic
 * reconstruction's to that of waves between their two depths. That fades out up to a Froude number of 1/4
 * over the sill, or a jump of as much of its depth. */
CENTRA_INLINE void model_cross_step(CentraPoint at, int axis, double share, const CentraState cells[2],
                                    CentraState left, CentraState right, CentraState fluxes[2]) {
  const int k = DISCHARGE + axis;
  const double g = at.parameter[GRAVITY], least = centra_min(cells[0].c[k], cells[1].c[k]),
               most = centra_max(cells[0].c[k], cells[1].c[k]), sill = sill_depth(cells[0], cells[1]);
  const double q[2] = {centra_max(least, centra_min(most, left.c[DEPTH] * left.c[k])),
                       centra_max(least, centra_min(most, right.c[DEPTH] * right.c[k]))},
               c[2] = {sqrt(g * cells[0].c[DEPTH]), sqrt(g * cells[1].c[DEPTH])};
  model_join_beds(cells[0], cells[1], &left, &right, 0);
  model_face(at, axis, &left, &right);
  const double rise = right.c[SURFACE] - left.c[SURFACE],
               cut[2] = {left.c[DEPTH] * left.c[k], right.c[DEPTH] * right.c[k]},
               square = 0.5 * g * (left.c[DEPTH] + right.c[DEPTH]), wave = sqrt(square),
               along = CENTRA_DIM == 2 ? sill * centra_max(fabs(left.c[VELOCITY + !axis]),
                                                           fabs(right.c[VELOCITY + !axis]))
                                       : 0,
               fastest = centra_max(centra_max(most, -least), along),
               weight = share * centra_max(1 - 16 * (fastest * fastest + g * sill * (rise * rise)) /
                                                   (g * sill * (sill * sill)),
                                           0),
               mass = ((c[1] * q[0] + c[0] * q[1]) - (c[0] * c[1]) * rise) / (c[0] + c[1]),
               more = weight * (mass - 0.5 * ((cut[0] + cut[1]) - wave * rise));
  CENTRA_UNROLLED(side, 2) {
    const double sign = side ? -1 : 1;
    CentraState change = {{more}};
    CENTRA_UNROLLED(d, CENTRA_DIM)
      change.c[DISCHARGE + d] = more * (0.5 * (left.c[VELOCITY + d] + right.c[VELOCITY + d]));
    change.c[k] +=
        weight * (sign * (c[side] * (q[side] - mass) - 0.5 * square * rise) + 0.5 * wave * (cut[1] - cut[0]));
    CENTRA_UNROLLED(n, 1 + CENTRA_DIM)
      fluxes[side].c[n] = weight > 0 ? fluxes[side].c[n] + change.c[n] : fluxes[side].c[n];
  }
}

CENTRA_INLINE CentraState model_bed_force(CentraPoint at, int axis, CentraState from, CentraState to) {
  CentraState force = {{0}};
  double rise = (to.c[SURFACE] - from.c[SURFACE]) - (to.c[DEPTH] - from.c[DEPTH]);
  /* A predictor can overdraw the depth at a face, which is then dry: the bed does not rise there. */
  double depths = centra_max(0, from.c[DEPTH]) + centra_max(0, to.c[DEPTH]);
  force.c[DISCHARGE + axis] = -0.5 * at.parameter[GRAVITY] * depths * rise;
  return force;
}

/* Where far less water lies upstream and is faster, the velocity has less of a slope. Else a draining cell
 * would shed its slow water first, and take over the speed of the dregs behind it, which would so run down a
 * beach ever faster. A front that advances, and a flow along a bank, keep their slopes. */
CENTRA_INLINE CentraState model_admit_slope(int axis, CentraState before, CentraState w, CentraState after,
                                            CentraState slope) {
  const double along = w.c[VELOCITY + axis], aside = CENTRA_DIM == 2 ? w.c[VELOCITY + !axis] : 0,
               lack = centra_max(w.c[DEPTH] - 2 * (along > 0 ? before.c[DEPTH] : after.c[DEPTH]), 0),
               share = 1 - along * along * lack / ((along * along + aside * aside) * w.c[DEPTH] + 1e-300);
  CENTRA_UNROLLED(d, CENTRA_DIM)
    slope.c[VELOCITY + d] *= slope.c[VELOCITY + d] * along * w.c[VELOCITY + d] < 0 ? share : 1;
  return slope;
}

/* A bank is a wall, beside which a surface is level. With a slope there, the predictor would make water slosh
 * ever higher in a channel two cells wide. A sheet that runs down a hill keeps its slope, as its surface
 * falls by more than a fraction of its depth. */
CENTRA_INLINE CentraState model_level_at_bank(CentraState before, CentraState w, CentraState after,
                                              CentraState half) {
  const double depth = w.c[DEPTH],
               bank = centra_max(before.c[SURFACE] - before.c[DEPTH], after.c[SURFACE] - after.c[DEPTH]);
  const bool level = (bank > w.c[SURFACE] - 0.25 * depth) & (fabs(half.c[SURFACE]) < 0.125 * depth);
  half.c[SURFACE] = level ? 0 : half.c[SURFACE];
  return half;
}

/* Of the middle one of five cells in a line: whether it lies where the depth falls steeply, or in a film
 * thinner than the bed's rise over two cells. There, a ratio of polynomials would give wild velocities. */
CENTRA_INLINE bool model_is_shore(const CentraState w[5]) {
  const double least = centra_min(centra_min(centra_min(w[0].c[DEPTH], w[1].c[DEPTH]),
                                             centra_min(w[3].c[DEPTH], w[4].c[DEPTH])),
                                  w[2].c[DEPTH]),
               most = centra_max(centra_max(centra_max(w[0].c[DEPTH], w[1].c[DEPTH]),
                                            centra_max(w[3].c[DEPTH], w[4].c[DEPTH])),
                                 w[2].c[DEPTH]),
               rise = (w[3].c[SURFACE] - w[3].c[DEPTH]) - (w[1].c[SURFACE] - w[1].c[DEPTH]);
  return !(least > 0.25 * most && least > fabs(rise));
}

/* Dry ground stays dry, though the bed beyond it may be lower. */
CENTRA_INLINE CentraState model_move_to_bed(CentraPoint at, CentraState u, double bed) {
  CentraState w = model_primitive(at, u);
  w.c[DEPTH] = centra_max(0, centra_min(w.c[SURFACE] - bed, 4 * w.c[DEPTH]));
  u = model_conserved(at, w);
  u.c[BED] = bed;
  return u;
}

/* A discharge alone cannot drive a supercritical flow, so it comes at the critical depth at least. */
CENTRA_INLINE CentraState model_carry_mass(CentraPoint at, int axis, CentraState u, double flux, bool fixed) {
  const CentraState w = with_concentrations(u, u);
  if (!fixed) u.c[DEPTH] = centra_max(centra_cube_root(flux * flux / at.parameter[GRAVITY]), u.c[DEPTH]);
  u.c[DISCHARGE + axis] = flux;
  return with_tracers(u, u.c[DEPTH], w);
}

/* A depth of zero is admissible. */
CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  return (void)at, (void)which, w.c[DEPTH] == 0 ? DBL_MIN : w.c[DEPTH];
}

#include <centra/kernels.h>
