#include "sides/fan.h"

#include <centra/kernels/scalar.h>

/* Of a jump: the step of a central difference along it. A shorter one would magnify round-off. */
static const double STEP = 1.0 / 16;
/* Of the inner fan's width: a far state whose own is between these shares passes into a void. */
static const double THIN = 0.5, VOID = 0.25;

/* Of that width: from this drift on, a contact counts as leaving. */
static const double SLOW = 0.005;
/* Likewise: fans whose widths differ by less are alike, and from twice that on they are not. */
static const double ALIKE = 0.05;

static int evolved(const Filling *filling) { return physics_evolved(filling->boundary->physics); }

static void find_flux(const Filling *filling, const Ghosts *ghosts, Piece states, Piece flux) {
  ghosts_map(filling, ghosts->cells, filling->boundary->physics->kernels->flux[ghosts->axis], states, flux);
  for (int k = 0; !ghosts->end && k < evolved(filling); k++) {
    for (int i = 0; i < ghosts->cells.count; i++) flux[k][i] = -flux[k][i];
  }
}

void fan_find_waves(const Filling *filling, const Ghosts *ghosts, Piece states, Waves *waves) {
  double speeds[2][PIECE];
  find_flux(filling, ghosts, states, waves->flux);
  ghosts_map(filling, ghosts->cells, filling->boundary->physics->kernels->signed_speeds[ghosts->axis], states,
             speeds);
  for (int i = 0; i < ghosts->cells.count; i++) {
    waves->inward[i] = ghosts->end ? -speeds[0][i] : speeds[1][i];
    waves->outward[i] = ghosts->end ? speeds[1][i] : -speeds[0][i];
  }
}

void fan_begin(const Filling *filling, const Ghosts *ghosts, Piece inner, Fan *fan) {
  fan->filling = filling, fan->ghosts = ghosts, fan->states = inner;
  fan_find_waves(filling, ghosts, inner, &fan->waves);
}

static double width(const Waves *waves, int i) { return waves->inward[i] + waves->outward[i]; }

/* From 0 to 1, so that round-off in a flow at rest cannot tip the result. */
static double leaving_share(const Fan *fan, int i) {
  return fan_drifts_out(fan, i) ? centra_min(1, fan_drift(&fan->waves, i) / (SLOW * width(&fan->waves, i)))
                                : 0;
}

/* As far as a contact or a shear does not come in. Where nothing crosses the side, a flux that smears shear
 * would else brake a current along it. That is only for states whose waves are alike, as the Jacobian of one
 * must serve for both. */
static double staying_out(const Fan *fan, const Waves *far, int i) {
  const double own = width(&fan->waves, i), alike = 2 - fabs(width(far, i) - own) / (ALIKE * own),
               still = 1 + fan_drift(&fan->waves, i) / (SLOW * own);
  return fmax(leaving_share(fan, i), own > 0 ? fmin(1, fmin(alike, still)) : 0);
}

/* Takes the wave that drifts out with the flow, a contact or a shear, from a jump of the state or of the
 * flux. The Jacobian less the drift does that, and is scaled to leave the fastest incoming wave as it is. */
static void drop_drifting_wave(const Fan *fan, const double *shares, bool of_flux, Piece jump) {
  const int count = fan->ghosts->cells.count, vars = evolved(fan->filling);
  double step[PIECE];
  Piece flux[2];
  for (int i = 0; i < count; i++)
    step[i] = !(shares[i] > 0) ? 0 : of_flux ? STEP / fan->waves.outward[i] : STEP;
  for (int way = 0; way < 2; way++) {
    for (int k = 0; k < fan->filling->field->vars; k++) {
      for (int i = 0; i < count; i++)
        flux[way][k][i] = fan->states[k][i] + (k < vars ? (2 * way - 1) * step[i] * jump[k][i] : 0);
    }
    find_flux(fan->filling, fan->ghosts, flux[way], flux[way]);
  }
  for (int k = 0; k < vars; k++) {
    for (int i = 0; i < count; i++) {
      const double rest =
          (fan_drift(&fan->waves, i) * jump[k][i] - (flux[1][k][i] - flux[0][k][i]) / (2 * step[i])) /
          (0.5 * width(&fan->waves, i));
      if (isfinite(rest)) jump[k][i] += shares[i] * (rest - jump[k][i]);
    }
  }
}

/* From the inner states to the far ones. */
typedef struct {
  Piece state, flux;
  Waves far;
  Piece along; /* the inner flux along the side */
} Jumps;

/* Rankine and Hugoniot's speed, fitted to all variables so that their order does not matter. Each counts by
 * its jump over the size that it has or that its fluxes could give it. NaN if none jumps. */
static double jump_speed(const Fan *fan, const Jumps *jumps, Piece far, int i) {
  const double slowness = 1 / centra_max(fabs(fan->waves.inward[i]), fabs(fan->waves.outward[i]));
  double moved = 0, square = 0;
  for (int k = 0; k < physics_first_tracer(fan->filling->boundary->physics); k++) {
    const double size = fabs(fan->states[k][i]) + fabs(far[k][i]) +
                        slowness * (fabs(fan->waves.flux[k][i]) + fabs(jumps->along[k][i]));
    if (!(size > 0)) continue;
    const double jump = jumps->state[k][i] / size;
    moved += jump * (jumps->flux[k][i] / size), square += jump * jump;
  }
  return moved / square;
}

/* With its own speed, a wave that has left sends nothing back. Beyond a contact, it may outrun both states'
 * waves. */
static double outgoing_speed(const Fan *fan, const Jumps *jumps, Piece far, int i) {
  const double slow = centra_min(fan->waves.outward[i], jumps->far.outward[i]),
               fast = centra_max(fan->waves.outward[i], jumps->far.outward[i]),
               push = leaving_share(fan, i) *
                      centra_max(0, fan_drift(&fan->waves, i) - fan_drift(&jumps->far, i));
  if (fast + push - slow <= 1e-12 * fast) return fast; /* there is nothing to choose */
  return centra_max(slow, centra_min(jump_speed(fan, jumps, far, i), fast + push));
}

static void find_jumps(const Fan *fan, Piece far, Jumps *jumps) {
  const int count = fan->ghosts->cells.count, vars = evolved(fan->filling);
  double shares[PIECE];
  bool drifts = false;
  fan_find_waves(fan->filling, fan->ghosts, far, &jumps->far);
  for (int i = 0; i < count; i++) shares[i] = staying_out(fan, &jumps->far, i);
  ghosts_map(fan->filling, fan->ghosts->cells,
             fan->filling->boundary->physics->kernels->flux[!fan->ghosts->axis], fan->states, jumps->along);
  for (int k = 0; k < vars; k++) {
    for (int i = 0; i < count; i++) {
      jumps->state[k][i] = far[k][i] - fan->states[k][i];
      jumps->flux[k][i] = jumps->far.flux[k][i] - fan->waves.flux[k][i];
      drifts |= jumps->state[k][i] != 0 && shares[i] > 0;
    }
  }
  if (!drifts || vars < 3) return; /* two variables have no wave between the fastest */
  drop_drifting_wave(fan, shares, false, jumps->state);
  drop_drifting_wave(fan, shares, true, jumps->flux);
}

/* Into a void, such as dry land, the fan's middle state has long passed the side, and would feed the cells
 * inside from nothing. The far state itself is then right: this is its share. */
static double void_share(const Fan *fan, const Jumps *jumps, int i) {
  const double inner = width(&fan->waves, i), outer = width(&jumps->far, i);
  return outer < THIN * inner ? centra_min(1, (THIN - outer / inner) / (THIN - VOID)) : 0;
}

void fan_incoming(const Fan *fan, Piece far, bool insists, Piece change) {
  Jumps jumps;
  find_jumps(fan, far, &jumps);
  for (int i = 0; i < fan->ghosts->cells.count; i++) {
    const double inward = fan->waves.inward[i] > 0 || insists
                              ? centra_max(fan->waves.inward[i], jumps.far.inward[i])
                              : 0,
                 outward = outgoing_speed(fan, &jumps, far, i),
                 share = outward <= 0 ? 1 : void_share(fan, &jumps, i);
    for (int k = 0; k < evolved(fan->filling); k++) {
      const double whole = far[k][i] - fan->states[k][i],
                   middle =
                       share < 1 ? (outward * jumps.state[k][i] - jumps.flux[k][i]) / (inward + outward) : 0;
      /* Values that are at fault go through, to be reported. */
      change[k][i] = !isfinite(whole) ? whole : inward > 0 ? middle + share * (whole - middle) : 0;
    }
  }
}

void fan_incoming_by_level(const Fan *fan, Piece far, bool insists, Piece change) {
  const Physics *physics = fan->filling->boundary->physics;
  const Segment cells = fan->ghosts->cells;
  Piece inner, moved;
  ghosts_map(fan->filling, cells, physics->kernels->to_fields, fan->states, inner);
  ghosts_map(fan->filling, cells, physics->kernels->to_fields, far, moved);
  for (int k = 0; k < evolved(fan->filling); k++) {
    for (int i = 0; physics_crosses(physics, fan->ghosts->axis, k) && i < cells.count; i++)
      moved[k][i] = inner[k][i];
  }
  ghosts_map(fan->filling, cells, physics->kernels->from_fields, moved, moved);
  fan_incoming(fan, moved, insists, change);
}
