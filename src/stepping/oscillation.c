#include "stepping/oscillation.h"

#include <centra/kernels/scalar.h>

#include "base/cpu.h"
#include "base/number.h"
#include "base/parallel.h"

/* Of the variation: how many times it must have grown, and the share of it that must be wiggles. */
static const double GROWTH = 10, WIGGLY = 0.1;
/* Relative to a variable's size, the mean difference between cells that counts as none. Truncation errors
 * wiggle too, where the variable should be level, and may reach the second. */
static const double NEGLIGIBLE = 1e-4, TRUNCATION = 2e-2;

/* Of the wiggles: what an unstable step changes in their pattern, at least. */
static const double TURNOVER = 0.3;

/* Over five cells: the variation, less the most that one crest or one trough could account for. A quarter of
 * it, as four cells count each difference. */
static inline double wiggle(const double *v, ptrdiff_t step) {
  const double a = v[-2 * step], b = v[-step], c = v[0], d = v[step], e = v[2 * step];
  const double most = centra_max(centra_max(centra_max(a, b), centra_max(d, e)), c),
               least = centra_min(centra_min(centra_min(a, b), centra_min(d, e)), c);
  const double variation = (fabs(b - a) + fabs(e - d)) + (fabs(c - b) + fabs(d - c));
  return 0.25 * (variation - centra_max((most - a) + (most - e), (a - least) + (e - least)));
}

static bool is_beside_solid(Segment segment, int i) {
  bool beside = false;
  for (int step = -2; step <= 2; step++)
    beside |= segment_kind(segment, i + step) == CELL_COVERED ||
              cover_kind(segment.patch->cover, segment.cell[0] + i, segment.cell[1] + step) == CELL_COVERED;
  return beside;
}

/* Collective. The mean over the cells, of the wiggles or of the differences between neighbours. */
VECTORISED static double mean_of(const Field *state, int k, bool wiggles) {
  const Mesh *mesh = state->mesh;
  ExactSum sum = {0};
  EACH_SEGMENT(segment, state) {
    const double *v = field_values(state, segment, k);
    const ptrdiff_t up = field_step(state, segment.patch, 1);
    double values[PIECE];
    for (int i = 0; wiggles && i < segment.count; i++) values[i] = wiggle(v + i, 1) + wiggle(v + i, up);
    for (int i = 0; !wiggles && i < segment.count; i++)
      values[i] = fabs(v[i] - v[i - 1]) + fabs(v[i] - v[i - up]);
    for (int i = 0; segment.patch->cover && i < segment.count; i++) {
      if (is_beside_solid(segment, i)) values[i] = 0;
    }
    for (int i = 0; segment.patch->depth && i < segment.count; i++) values[i] *= 1 << segment.patch->depth;
    exact_sum_add(&sum, values, segment.count);
  }
  exact_sum_reduce(&sum, 1, mesh->comm);
  return exact_sum_value(&sum) / mesh->domain->cells[0] / mesh->domain->cells[1];
}

/* Rough ground, a source or a coefficient can print a pattern on the solution by right. That stays where it
 * is, while the pattern of an unstable step turns over or moves. `previous` has its ghost cells; its variable
 * k is lost. */
static bool is_imprint(Solver *solver, Field *previous, int k, double wiggles) {
  const Physics *physics = solver->physics;
  if (!(physics->uneven_bed || physics->flux_varies || physics->terms.source || physics->friction) ||
      previous->staggered != solver->state.staggered)
    return false;
  const double growth = wiggles / mean_of(previous, k, true);
  if (!isfinite(growth)) return true; /* one step tells nothing */
  EACH_SEGMENT(segment, previous) {
    const double *now = field_values(&solver->state, segment, k);
    double *change = field_values(previous, segment, k);
    for (int i = 0; i < segment.count; i++) change[i] = now[i] - growth * change[i];
  }
  space_fill_ghosts(&solver->space, previous, OF_COPIES, solver->clock.time);
  return mean_of(previous, k, true) < TURNOVER * wiggles;
}

/* In thin layers the conserved variables wiggle by right, and the primitive ones tell. */
static bool is_wiggly_in_layers(Solver *solver, int k) {
  Field *fields = solver_spare(solver, NULL, NULL, NULL);
  field_map(solver->physics->kernels->to_fields, physics_at(solver->physics, solver->clock.time),
            &solver->state, fields);
  space_fill_ghosts(&solver->space, fields, OF_COPIES, solver->clock.time);
  return mean_of(fields, k, true) > WIGGLY * mean_of(fields, k, false);
}

static bool is_wiggly(Solver *solver, Field *previous, int k, double variation) {
  if (solver->physics->layered) return is_wiggly_in_layers(solver, k);
  const double wiggles = mean_of(&solver->state, k, true);
  if (!(wiggles > WIGGLY * variation)) return false;
  space_fill_ghosts(&solver->space, previous, OF_COPIES, solver->clock.time);
  return !is_imprint(solver, previous, k, wiggles);
}

static void warn(Solver *solver, int k, double growth) {
  if (!solver_warns_first(solver, WARNED_OF_OSCILLATION)) return;
  parallel_warn(
      solver->mesh->comm,
      "by t = %s, an oscillation on the scale of the grid has made the variation of %s grow %s times; the "
      "run may be unstable, so compare it with one on a finer grid. Likely causes are too long a step, wave "
      "speeds that are given too low, a coefficient that jumps, or an ill-posed equation",
      BRIEF(solver->clock.time), physics_total_name(solver->physics, k), number_rounded(growth, 2).text);
}

void oscillation_watch(Solver *solver, Field *previous) {
  Field *state = &solver->state;
  space_fill_ghosts(&solver->space, state, OF_COPIES, solver->clock.time);
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    double *calm = &solver->clock.calm_variation[k];
    const double variation = mean_of(state, k, false),
                 size = scales_size(&solver->clock.scales, k, solver->clock.time),
                 reference = *calm + NEGLIGIBLE * size;
    const bool level = *calm < NEGLIGIBLE * size;
    if (solver->watching && variation <= GROWTH * reference) continue;
    if (solver->watching && is_wiggly(solver, previous, k, variation)) {
      if (reference > 0 && !(level && variation < TRUNCATION * size)) warn(solver, k, variation / reference);
      if (reference == 0)
        *calm = variation / NEGLIGIBLE; /* with nothing to measure by, this may be round-off */
    } else {
      *calm = variation;
    }
  }
  solver->watching = true;
}
