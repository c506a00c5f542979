#include "refine/indicator.h"

#include <centra/kernels/scalar.h>
#include <string.h>

#include "base/cpu.h"
#include "terms/survey.h"

/* A variable's span is at least these shares of its first, and of what the disturbance would give it. So what
 * is left of a wave, or of truncation errors in a variable that should be level, does not count. */
static const double SHARE_OF_START = 0.1, SHARE_OF_DISTURBANCE = 0.3;
/* A relative disturbance below this is round-off. */
static const double LEAST_DISTURBANCE = 1e-8;
/* A positive value is measured by at most this multiple of itself. */
static const double OWN_MULTIPLE = 10;

/* The greatest values on the grid: of each flux and of its negative, by axis. */
typedef struct {
  double flux[2][CENTRA_MAX_VARS][2];
  double level[2]; /* likewise: see find_levels() */
  double speed;
} Extremes;

static inline void raise_pair(double pair[2], const double *values, int count) {
  enum { LANES = 8 };
  double most[2][LANES];
  for (int l = 0; l < LANES; l++) most[0][l] = pair[0], most[1][l] = pair[1];
  for (int i = 0; i < count; i += LANES) {
    for (int l = 0; l < (count - i < LANES ? count - i : LANES); l++)
      most[0][l] = centra_max(values[i + l], most[0][l]), most[1][l] = centra_max(-values[i + l], most[1][l]);
  }
  for (int l = 0; l < LANES; l++)
    pair[0] = centra_max(most[0][l], pair[0]), pair[1] = centra_max(most[1][l], pair[1]);
}

/* What sound or a wave on water changes, and a contact, a shear or a bed does not: the pressure of a gas, or
 * the surface where there is water. NULL for other models. */
static const double *find_levels(const Solver *solver, Segment row, double dry, Piece room) {
  const Field *state = &solver->state;
  const CentraKernels *kernels = solver->physics->kernels;
  const double *depth = field_values(state, row, 0), *bed = field_values(state, row, state->vars - 1);
  for (int i = 0; kernels->has_bed && i < row.count; i++)
    room[0][i] = depth[i] > dry ? depth[i] + bed[i] : NAN;
  if (kernels->pressure)
    field_apply(kernels->to_fields, physics_at(solver->physics, solver->clock.time), state, row, room[0],
                PIECE);
  return kernels->has_bed || kernels->pressure ? room[kernels->pressure] : NULL;
}

/* Collective. Every fourth row tells of the fluxes, as a wave that is missed only makes the indicator keener.
 */
VECTORISED static Extremes find_extremes(const Solver *solver, double dry) {
  const Field *state = &solver->state;
  const CentraKernels *kernels = solver->physics->kernels;
  const CentraPoint at = physics_at(solver->physics, solver->clock.time);
  Extremes extremes;
  Piece values;
  for (size_t n = 0; n < sizeof extremes / sizeof(double); n++) ((double *)&extremes)[n] = -INFINITY;
  EACH_SEGMENT(row, state) {
    const double *levels = find_levels(solver, row, dry, values);
    if (levels) raise_pair(extremes.level, levels, row.count);
    if (row.cell[1] % 4 != 1) continue;
    for (int axis = 0; axis < 2; axis++) {
      field_apply(kernels->flux[axis], at, state, row, values[0], PIECE);
      for (int k = 0; k < state->vars; k++) raise_pair(extremes.flux[axis][k], values[k], row.count);
    }
    field_apply(kernels->speed, at, state, row, values[0], PIECE);
    for (int axis = 0; axis < 2; axis++)
      extremes.speed = centra_greatest(values[axis], row.count, extremes.speed);
  }
  space_maximise(&solver->space, (double *)&extremes, sizeof extremes / sizeof(double));
  return extremes;
}

/* What its flux along an axis could give variable k, as a pressure does to a momentum: by the flux's size, or
 * by its range. */
static double by_flux(const Extremes *extremes, int axis, int k, bool range) {
  const double *pair = extremes->flux[axis][k];
  return extremes->speed > 0 ? (range ? pair[0] + pair[1] : fmax(pair[0], pair[1])) / extremes->speed : 0;
}

/* Whether a force or a source may hold up a flux of variable k that varies. A wind along the strata of an
 * atmosphere is steady, whatever each of them carries. */
static bool is_held_up(const Physics *physics, int axis, int k) {
  return (physics->terms.source && physics->terms.sourced[k]) ||
         (physics->velocity[k] && (physics->uneven_bed || physics->swept_gravity)) ||
         (physics->swept_gravity && physics->gravity[axis] == 0);
}

/* The relative size of the waves. A background at rest, such as a shelf or a layer of dense gas, has a range
 * of its own, but none in its fluxes. */
static double find_disturbance(Solver *solver, const Extremes *extremes, const double *spans,
                               const double *sizes) {
  double of_state = 0, of_flux = -1, *peak = &solver->clock.peak_disturbance;
  for (int k = 0; k < physics_first_tracer(solver->physics); k++) {
    if (!(sizes[k] > 0)) continue;
    of_state = fmax(of_state, fmin(1, spans[k] / sizes[k]));
    for (int axis = 0; axis < 2; axis++)
      if (!solver->scheme->balanced && !is_held_up(solver->physics, axis, k))
        of_flux = fmax(of_flux, by_flux(extremes, axis, k, true) / sizes[k]);
  }
  const double present = of_flux < 0 ? of_state : fmin(of_state, of_flux);
  *peak = fmax(*peak, present);
  return fmax(fmax(present, SHARE_OF_START * *peak), LEAST_DISTURBANCE);
}

/* The level is measured by its own range alone, so that no current beside a weak wave hides it. */
static double level_span(Solver *solver, const Extremes *extremes, double size) {
  const double range = fmax(0, extremes->level[0] + extremes->level[1]);
  double *peak = &solver->clock.peak_level_range;
  *peak = fmax(*peak, range);
  return fmax(fmax(range, SHARE_OF_START * *peak), LEAST_DISTURBANCE * size) + 1e-300;
}

/* Variable k of a row, or with an equilibrium its deviation from that, in `room`. */
static inline const double *tagged_values(const Solver *solver, Segment row, int k, double *restrict room) {
  const double *values = field_values(&solver->state, row, k);
  if (!solver->scheme->balanced) return values;
  const double *steady = field_values(&solver->equilibrium.state, row, k);
  for (int i = 0; i < row.count; i++) room[i] = values[i] - steady[i];
  return room;
}

/* Collective. A wave that has left is remembered by the disturbance, which goes by the sizes. */
VECTORISED static void span_deviations(const Solver *solver, double *spans, double *sizes) {
  const Scales *start = &solver->clock.scales;
  const int vars = physics_first_tracer(solver->physics);
  double pairs[CENTRA_MAX_VARS][2] = {{0}}, room[PIECE];
  EACH_SEGMENT(row, &solver->state) {
    for (int k = 0; k < vars; k++) raise_pair(pairs[k], tagged_values(solver, row, k, room), row.count);
  }
  space_maximise(&solver->space, (double *)pairs, 2 * vars);
  for (int k = 0; k < vars; k++) {
    spans[k] = pairs[k][0] + pairs[k][1];
    sizes[k] = fmax(sizes[k], fmax(-start->lower[k], start->upper[k]));
  }
}

Yardsticks indicator_yardsticks(Solver *solver) {
  const Scales *start = &solver->clock.scales;
  const Physics *physics = solver->physics;
  const Survey survey = survey_state(&solver->space, &solver->state, NULL, solver->clock.time);
  Yardsticks sticks = {.dry = physics->kernels->has_bed ? physics_parameter(physics, "dry") : 0};
  const Extremes extremes = find_extremes(solver, sticks.dry);
  double sizes[CENTRA_MAX_VARS] = {0};
  for (int k = 0; k < physics_evolved(physics); k++) {
    sticks.span[k] =
        fmax(survey.upper[k] + survey.negated_lower[k], SHARE_OF_START * (start->upper[k] - start->lower[k]));
    sticks.positive[k] = survey.negated_lower[k] < 0 && k < physics_first_tracer(physics) &&
                         (k == 0 || k == physics->kernels->pressure) && physics->kernels->info->positive[0] &&
                         !physics->kernels->has_bed;
    sizes[k] = fmax(fmax(by_flux(&extremes, 0, k, false), by_flux(&extremes, 1, k, false)),
                    fmax(survey.upper[k], survey.negated_lower[k]));
  }
  if (solver->scheme->balanced) span_deviations(solver, sticks.span, sizes);
  const double disturbance = find_disturbance(solver, &extremes, sticks.span, sizes);
  for (int k = 0; k < physics_evolved(physics); k++)
    sticks.span[k] = fmax(sticks.span[k], SHARE_OF_DISTURBANCE * disturbance * sizes[k]) + 1e-300;
  if (solver->scheme->balanced) return sticks;
  if (physics->kernels->has_bed)
    sticks.span[0] = fmin(sticks.span[0], level_span(solver, &extremes, sizes[0]));
  if (physics->kernels->pressure) {
    const double span = level_span(solver, &extremes, extremes.level[0]);
    sticks.pressure_span = span < SHARE_OF_DISTURBANCE * disturbance * extremes.level[0] ? span : 0;
  }
  return sticks;
}

/* It passes over the NaN in a solid. */
static inline double bend(const double *v, ptrdiff_t up) {
  return centra_max(fabs((v[-1] + v[1]) - 2 * v[0]), centra_max(fabs((v[-up] + v[up]) - 2 * v[0]), 0));
}

/* Neither the depth over an uneven bed nor the surface of dry land is a wave. */
static inline double bend_of_water(const double *h, const double *b, ptrdiff_t up, double dry) {
  const ptrdiff_t steps[4] = {-1, 1, -up, up};
  double surfaces[4];
  int shore = 0;
  for (int n = 0; n < 4; n++) {
    surfaces[n] = (h[steps[n]] + b[steps[n]]) - (h[0] + b[0]);
    shore |= ((h[steps[n]] > dry) & (h[0] <= dry)) | ((h[steps[n]] <= dry) & (h[0] > dry));
  }
  const double surface =
      centra_max(fabs(surfaces[0] + surfaces[1]), centra_max(fabs(surfaces[2] + surfaces[3]), 0));
  return shore ? INFINITY : centra_min(surface, bend(h, up));
}

/* From the row and its neighbours, with a ghost cell at each end. */
static void add_pressure(const Solver *solver, double span, Segment row, double *roughness) {
  double pressures[3][PIECE];
  Piece fields;
  row.cell[0]--, row.cell[1]--, row.count += 2;
  for (int n = 0; n < 3; n++, row.cell[1]++)
    memcpy(pressures[n], find_levels(solver, row, 0, fields), (size_t)row.count * sizeof(double));
  for (int i = 0; i < row.count - 2; i++)
    roughness[i] = centra_max(bend(&pressures[1][i + 1], PIECE) / span, roughness[i]);
}

static inline void add_deviation(const Solver *solver, const Yardsticks *sticks, Segment row, int k,
                                 double *roughness) {
  const double *values = field_values(&solver->state, row, k), span = sticks->span[k];
  double rows[3][PIECE];
  row.cell[0]--, row.cell[1]--, row.count += 2;
  for (int n = 0; n < 3; n++, row.cell[1]++) tagged_values(solver, row, k, rows[n]);
  for (int i = 0; i < row.count - 2; i++) {
    const double measure = sticks->positive[k] ? centra_min(OWN_MULTIPLE * values[i], span) : span;
    roughness[i] = centra_max(bend(&rows[1][i + 1], PIECE) / measure, roughness[i]);
  }
}

VECTORISED void indicator_measure(const Solver *solver, const Yardsticks *sticks, Segment segment,
                                  double *roughness) {
  const Field *state = &solver->state;
  const ptrdiff_t up = field_step(state, segment.patch, 1);
  for (int i = 0; i < segment.count; i++) roughness[i] = 0;
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    const double *v = field_values(state, segment, k), *bed = field_values(state, segment, state->vars - 1),
                 span = sticks->span[k], scale = 1 / span;
    const bool depth = k == 0 && solver->physics->kernels->has_bed;
    if (solver->scheme->balanced) {
      for (int i = 0; depth && i < segment.count; i++)
        roughness[i] = isinf(bend_of_water(v + i, bed + i, up, sticks->dry)) ? INFINITY : 0;
      add_deviation(solver, sticks, segment, k, roughness);
    } else if (depth) {
      for (int i = 0; i < segment.count; i++)
        roughness[i] = scale * bend_of_water(v + i, bed + i, up, sticks->dry);
    } else if (sticks->positive[k]) {
      for (int i = 0; i < segment.count; i++)
        roughness[i] = centra_max(bend(v + i, up) / centra_min(OWN_MULTIPLE * v[i], span), roughness[i]);
    } else {
      for (int i = 0; i < segment.count; i++)
        roughness[i] = centra_max(scale * bend(v + i, up), roughness[i]);
    }
  }
  if (sticks->pressure_span > 0) add_pressure(solver, sticks->pressure_span, segment, roughness);
}

/* Values may pass the last cell's by the step to it, and so the ghost cells count. */
double indicator_excess(const Solver *solver, const Yardsticks *sticks, const Patch *patch,
                        const Ranges *ranges) {
  const Physics *physics = solver->physics;
  double excess = 0, room[PIECE];
  if (physics->kernels->has_bed && ranges->depth.lower <= sticks->dry && ranges->depth.upper > sticks->dry)
    return INFINITY;
  for (int k = physics->uneven_bed && !solver->scheme->balanced; k < physics_evolved(physics); k++) {
    Interval seen = {INFINITY, -INFINITY};
    for (int j = -1; j <= patch->count[1]; j++) {
      const Segment row = {patch, 0, {-1, j}, patch->count[0] + 2};
      const double *v = tagged_values(solver, row, k, room);
      for (int i = 0; i < row.count; i++)
        seen = (Interval){centra_min(v[i], seen.lower), centra_max(v[i], seen.upper)};
    }
    const Interval range = ranges->of[k];
    excess = fmax(excess, fmax(range.upper - seen.upper, seen.lower - range.lower) / sticks->span[k]);
  }
  return excess;
}
