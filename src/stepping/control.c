#include "stepping/control.h"

#include <centra/kernels/scalar.h>

#include "base/cpu.h"
#include "base/parallel.h"
#include "stepping/implicit_step.h"
#include "terms/source.h"

/* A value is measured by itself, but by at least these shares of the greatest one now and of the greatest
 * ever. */
static const double SHARE_OF_PRESENT = 0.5, SHARE_OF_PEAK = 1e-6;
/* A front that crosses a cell changes the terms abruptly, and no shorter step would place it better than the
 * grid does. So what a front changes in a cell adds to the measure, this many times. */
static const double FRONT_WEIGHT = 2000;
/* Likewise, diffusion cannot be more exact than its differences: the fourth difference of the values adds
 * this many times. A coefficient that jumps switches whole faces on and off, which is far coarser. */
static const double ROUGHNESS_WEIGHT = 500, ROUGHNESS_WEIGHT_AT_JUMPS = 10000;
/* Relative to a variable's size: the noise of arithmetic, and of PETSc's solves. */
static const double ROUND_OFF = 1e-13, SOLVER_NOISE = 1e-10;
/* A term that acts by z in a step loses about z^2 / 6 of what changes, which may be four times the tolerance.
 */
static const double GROWTH_ALLOWANCE = 24;
/* Friction is solved in closed form, which leaves it far less error for the same z. */
static const double FRICTION_ALLOWANCE = 100;
/* A fixed step is judged only to warn of it, at this many times the tolerance. */
static const double FIXED_STEP_LENIENCY = 100;
/* Above this error, a closer look is worth its cost; and above the next, the step has leapt over a transient.
 */
static const double NOTABLE = 0.5, LEAP = 100;

/* An error below this would let the next step grow as much as it may, so it counts as none. */
static const double NEGLIGIBLE = 0.03;

static double noise(const Attempt *attempt) { return attempt->implicit_diffusion ? SOLVER_NOISE : ROUND_OFF; }

/* A cell is allowed tolerance * (min(|u| + base, span) + what the flux and the roughness add) + least. */
typedef struct {
  double size, base, span, roughness_weight, least;
} Measure;

/* A variable that starts from rest as t^2 has the same relative error on any step. So it is measured by the
 * change that is about to come, if less strictly than by its own values. With a fixed step, that change is a
 * guess. */
static double onset_allowance(const Solver *solver, const Attempt *attempt, const Verdict *verdict, int k,
                              double span) {
  const double tolerance = solver->scheme->tolerance, coming = solver->clock.onset.rate[k] * attempt->dt;
  if (solver->scheme->fixed_dt > 0) return verdict->survey.change[k] > 0.3 * span ? 0.1 * span : 0;
  return fmin(sqrt(tolerance) * coming, sqrt(tolerance) * span + tolerance * coming);
}

static double leniency(const Solver *solver) {
  return solver->scheme->fixed_dt > 0 ? FIXED_STEP_LENIENCY : 1;
}

static Measure measure_of(const Solver *solver, const Attempt *attempt, const Verdict *verdict, int k) {
  const Scales *scales = &solver->clock.scales;
  const Terms *terms = &solver->physics->terms;
  const double lower = -verdict->survey.negated_lower[k], upper = verdict->survey.upper[k],
               present = fmax(-lower, upper),
               size = fmax(present, scales_size(&solver->clock.scales, k, solver->clock.time + attempt->dt)) +
                      1e-290;
  const double span = fmax(upper, scales->upper[k]) - fmin(lower, scales->lower[k]),
               tolerance = solver->scheme->tolerance;
  const double weight = terms->diffusion_jumps ? ROUGHNESS_WEIGHT_AT_JUMPS : ROUGHNESS_WEIGHT;
  return (Measure){size, SHARE_OF_PRESENT * (solver->scheme->fixed_dt > 0 ? size : present), span,
                   terms->diffusion && terms->diffuses[k] ? weight : 0,
                   (tolerance * SHARE_OF_PEAK + noise(attempt)) * size +
                       onset_allowance(solver, attempt, verdict, k, span)};
}

/* A segment of cells in an attempt. */
typedef struct {
  const Solver *solver;
  const Field *result;
  Segment segment;
  /* The greatest share of any variable's size by which the flux has moved it; and a front. */
  double moved[PIECE], front[PIECE];
} Cells;

/* NaN beside a solid. */
static inline double fourth_difference(const double *v, ptrdiff_t step) {
  return fabs((v[-2 * step] + v[2 * step]) - 4 * (v[-step] + v[step]) + 6 * v[0]);
}

/* Beside a solid, cells are of uneven size, and the differences of diffusion are of first order. */
static inline double roughness(const double *v, ptrdiff_t step) {
  const double first = centra_max(fabs(v[step] - v[0]), centra_max(fabs(v[-step] - v[0]), 0)),
               fourth = fourth_difference(v, step);
  return fourth == fourth ? fourth : first;
}

/* The part of a change that a jump or a kink in the values explains. Beside a solid, all of it. */
static inline double by_front(double change, const double *v, ptrdiff_t up) {
  return centra_min(fourth_difference(v, 1) + (up ? fourth_difference(v, up) : 0), change);
}

static void find_fronts(Cells *cells, const Measure *measures) {
  const Solver *solver = cells->solver;
  const ptrdiff_t up = field_step(&solver->state, cells->segment.patch, 1);
  for (int i = 0; i < cells->segment.count; i++) cells->moved[i] = cells->front[i] = 0;
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    const double *before = field_values(&solver->state, cells->segment, k),
                 *after = field_values(cells->result, cells->segment, k),
                 *gain = field_values(&solver->effects.gain, cells->segment, k), scale = 1 / measures[k].size;
    for (int i = 0; i < cells->segment.count; i++) {
      const double change = after[i] - before[i], moved = centra_min(fabs(change), fabs(change - gain[i]));
      cells->moved[i] = centra_max(scale * moved, cells->moved[i]);
      cells->front[i] = centra_max(scale * by_front(moved, before + i, up), cells->front[i]);
    }
  }
}

static void find_allowances(const Cells *cells, int k, Measure measure, double *allowed) {
  const Solver *solver = cells->solver;
  const double *before = field_values(&solver->state, cells->segment, k),
               *after = field_values(cells->result, cells->segment, k),
               *gain = field_values(&solver->effects.gain, cells->segment, k),
               tolerance = solver->scheme->tolerance;
  /* On what a smooth wave changes, the estimate is z / 2 of that. */
  const double weight = leniency(solver), smooth = 0.5 * sqrt(GROWTH_ALLOWANCE * weight * tolerance);
  const ptrdiff_t up = field_step(&solver->state, cells->segment.patch, 1);
  for (int i = 0; i < cells->segment.count; i++) {
    const double own = centra_min(centra_max(fabs(before[i]), fabs(after[i])) + measure.base, measure.span),
                 change = fabs((after[i] - before[i]) - gain[i]),
                 moved = centra_max(change, own * cells->moved[i]),
                 front = centra_max(by_front(change, before + i, up), own * cells->front[i]);
    allowed[i] = tolerance * (weight * own + FRONT_WEIGHT * front) + smooth * moved + measure.least;
  }
  for (int axis = 0; measure.roughness_weight > 0 && axis < solver->mesh->domain->dim; axis++) {
    for (int i = 0; i < cells->segment.count; i++)
      allowed[i] += tolerance * measure.roughness_weight * roughness(before + i, axis ? up : 1);
  }
}

static void weigh_cells(const Cells *cells, int k, Measure measure, Verdict *verdict) {
  const Segment segment = cells->segment;
  const double *error = field_values(&cells->solver->effects.error, segment, k),
               nearly = 0.999 * verdict->worst.error;
  double allowed[PIECE];
  long worse = 0;
  find_allowances(cells, k, measure, allowed);
  for (int i = 0; i < segment.count; i++) worse += !(fabs(error[i]) <= nearly * allowed[i]);
  for (int i = 0; worse && i < segment.count; i++) {
    const double ratio = isnan(error[i]) ? INFINITY : fabs(error[i]) / allowed[i];
    if (!(ratio > verdict->worst.error)) continue;
    verdict->worst.error = ratio;
    verdict->worst.k = k;
    verdict->worst.cell = segment_cell(segment, i);
  }
}

static bool is_controlled(const Terms *terms, int k) {
  return terms->sourced[k] || (terms->diffusion && terms->diffuses[k]);
}

/* By the least that any cell is allowed, which takes only a look at the errors. */
static bool is_negligible(const Cells *cells, const Measure *measures) {
  const Solver *solver = cells->solver;
  long above = 0;
  for (int k = 0; k < physics_evolved(solver->physics) && !above; k++) {
    if (!is_controlled(&solver->physics->terms, k)) continue;
    const double *error = field_values(&solver->effects.error, cells->segment, k),
                 bound = 0.999 * NEGLIGIBLE *
                         (solver->scheme->tolerance * centra_min(measures[k].base, measures[k].span) +
                          measures[k].least);
    for (int i = 0; i < cells->segment.count; i++) above += !(fabs(error[i]) <= bound);
  }
  return !above;
}

/* Of solver->effects.error. */
VECTORISED static double weigh(Solver *solver, const Attempt *attempt, Verdict *verdict) {
  const Terms *terms = &solver->physics->terms;
  const int vars = physics_evolved(solver->physics);
  Measure measures[CENTRA_MAX_VARS] = {0};
  Cells cells = {solver, attempt->result};
  for (int k = 0; k < vars; k++) measures[k] = measure_of(solver, attempt, verdict, k);
  verdict->worst.error = NEGLIGIBLE;
  while (field_next_segment(attempt->result, &cells.segment)) {
    if (is_negligible(&cells, measures)) continue;
    find_fronts(&cells, measures);
    for (int k = 0; k < vars; k++) {
      if (is_controlled(terms, k)) weigh_cells(&cells, k, measures[k], verdict);
    }
  }
  double error = verdict->worst.error;
  space_maximise(&solver->space, &error, 1);
  return error > NEGLIGIBLE ? error : 0;
}

static SourceRates rates_at(const Solver *solver, const Field *state, double time, const Change *change) {
  return source_rates(&solver->space, state, time, time - solver->clock.time, change);
}

/* An implicit step damps what it does not resolve, which is right only if the source does so too, all the way
 * from the old state to the new. Else Newton's method may also have found another equilibrium. */
static bool is_damped(Solver *solver, const Attempt *attempt, double error) {
  if (!attempt->implicit_source) return true;
  double undamped = fmax(solver->clock.scales.source.undamped, attempt->findings.source.undamped);
  Field *between = solver_spare(solver, attempt->result, NULL, NULL);
  for (int quarter = 1; quarter < 4 && error > LEAP; quarter++) {
    field_sum(between, 1 - quarter / 4.0, &solver->state, quarter / 4.0, attempt->result);
    undamped = fmax(undamped, rates_at(solver, between, solver->clock.time + attempt->dt, NULL).undamped);
  }
  space_maximise(&solver->space, &undamped, 1);
  return undamped * attempt->dt < 1;
}

/* How often the error may be passed through the implicit solve, which leaves what the terms do not damp at
 * once. A small remnant of a source's transient dies in the next step, unless users see it first. */
static int filter_passes(Solver *solver, const Attempt *attempt, bool final, double error) {
  const Findings *findings = &attempt->findings;
  const double rate = attempt->implicit_diffusion * findings->diffusion_rate +
                      attempt->implicit_source * findings->source.stiffness;
  const bool stiff =
      rate * attempt->dt > 1 || (attempt->implicit_source && solver->physics->terms.source_slides);
  if (error <= NOTABLE || !stiff || !is_damped(solver, attempt, error)) return 0;
  return final || attempt->implicit_diffusion ? 1 : 2;
}

/* Small values hide beside large ones, which is harmless unless they multiply. */
static double growth_error(Solver *solver, const Attempt *attempt) {
  const double scale = attempt->dt / sqrt(GROWTH_ALLOWANCE * leniency(solver) * solver->scheme->tolerance),
               time = solver->clock.time;
  double growth = fmax(solver->clock.scales.source.growth, attempt->findings.source.growth);
  if (growth * scale * growth * scale > NOTABLE) {
    const Change forwards = {attempt->result, attempt->dt, 100 * noise(attempt)},
                 backwards = {&solver->state, forwards.dt, forwards.noise};
    growth = fmax(rates_at(solver, &solver->state, time, &forwards).growth,
                  rates_at(solver, attempt->result, time + attempt->dt, &backwards).growth);
    space_maximise(&solver->space, &growth, 1);
  }
  return growth * scale * growth * scale;
}

/* For variables that have hardly moved so far. Only an attempt that was stable tells of real rates. */
static void note_onset(Clock *clock, const Attempt *attempt, const Survey *survey) {
  const SourceRates *before = &clock->scales.source, *after = &attempt->findings.source;
  const double rate = attempt->implicit_source ? fmax(before->growth, after->growth)
                                               : fmax(before->stiffness, after->stiffness);
  for (int k = 0; k < CENTRA_MAX_VARS && rate * attempt->dt <= 1; k++) {
    const bool starts = survey->change[k] > 10 * (clock->scales.upper[k] - clock->scales.lower[k]);
    if (!starts || survey->change[k] / attempt->dt <= clock->onset.rate[k]) continue;
    clock->onset.rate[k] = survey->change[k] / attempt->dt;
    clock->onset.until[k] = clock->time + attempt->dt;
  }
}

/* An onset is over once a variable moves within the range that it has had. */
void control_learn(Solver *solver, const Attempt *attempt, const Verdict *verdict) {
  Clock *clock = &solver->clock;
  const Survey *survey = &verdict->survey;
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    const bool widens =
        -survey->negated_lower[k] < clock->scales.lower[k] || survey->upper[k] > clock->scales.upper[k];
    if (clock->time + attempt->dt >= clock->onset.until[k] || (survey->change[k] > 0 && !widens))
      clock->onset.rate[k] = 0;
  }
  survey_widen(survey, &clock->scales);
}

static CentraStatus judge_terms(Solver *solver, const Attempt *attempt, bool final, Verdict *verdict) {
  verdict->survey =
      survey_state(&solver->space, attempt->result, &solver->state, solver->clock.time + attempt->dt);
  space_fill_ghosts(&solver->space, &solver->state, OF_COPIES, solver->clock.time);
  double error = weigh(solver, attempt, verdict);
  const int passes = filter_passes(solver, attempt, final, error);
  for (int pass = 0; pass < passes; pass++) {
    bool filtered;
    TRY(implicit_step_filter_error(solver, attempt, &filtered));
    if (filtered) error = fmin(error, weigh(solver, attempt, verdict));
    if (!filtered || error <= NOTABLE || error > 10 * LEAP) break;
  }
  const double growth = growth_error(solver, attempt);
  verdict->error = fmax(error, growth);
  const double stiffness = fmax(solver->clock.scales.source.stiffness, attempt->findings.source.stiffness);
  verdict->filtered = passes > 0;
  verdict->lasting =
      growth > error || solver->physics->terms.source_jumps || (!passes && stiffness * attempt->dt > 0.5);
  if (verdict->error > 1) note_onset(&solver->clock, attempt, &verdict->survey);
  return CENTRA_OK;
}

/* A fixed step is left alone, as friction is stable in any. */
static double friction_error(const Solver *solver, const Findings *findings) {
  if (solver->scheme->fixed_dt > 0 || !(findings->slowing > 0 && findings->discharge > 0)) return 0;
  const double share = findings->slowing / findings->discharge;
  return share * share / (FRICTION_ALLOWANCE * solver->scheme->tolerance);
}

CentraStatus control_judge(Solver *solver, const Attempt *attempt, bool final, Verdict *verdict) {
  verdict->error = 0;
  if (physics_has_terms(solver->physics)) TRY(judge_terms(solver, attempt, final, verdict));
  verdict->error = fmax(verdict->error, friction_error(solver, &attempt->findings));
  return CENTRA_OK;
}

void control_name_worst(const Solver *solver, const Verdict *verdict) {
  double worst;
  MPI_Allreduce(&verdict->worst.error, &worst, 1, MPI_DOUBLE, MPI_MAX, solver->mesh->comm);
  error_record("%s in %s", physics_total_name(solver->physics, verdict->worst.k),
               verdict->worst.cell.patch ? segment_place(verdict->worst.cell, 0).text : "some cell");
  parallel_agree(solver->mesh->comm, verdict->worst.error == worst ? CENTRA_FAILED : CENTRA_OK);
}
