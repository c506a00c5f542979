#include "terms/diffusion.h"

#include "base/cpu.h"
#include "schemes/cut_cells.h"
#include "terms/survey.h"

static void find_fields(Space *space, const Field *state, double time, Field *fields) {
  field_map(space->physics->kernels->to_fields, physics_at(space->physics, time), state, fields);
  space_fill_ghosts(space, fields, OF_FIELDS, time);
}

void diffusion_freeze(Diffusion *diffusion, const Field *state, double time) {
  find_fields(diffusion->space, state, time, &diffusion->frozen);
}

void diffusion_add(Diffusion *diffusion, const Field *in, bool frozen, double time, double dt, Field *out) {
  Space *space = diffusion->space;
  find_fields(space, in, time, &diffusion->fields);
  EACH_PATCH(patch, space->mesh) {
    CentraSweep pass = space_sweep(space, patch, &diffusion->fields, out, time, dt);
    pass.base = field_view(frozen ? &diffusion->frozen : &diffusion->fields, patch);
    side_faces_describe(&space->faces[patch->index], space->boundary, &diffusion->fields, patch,
                        (GhostTime){time}, true, &pass);
    space->physics->kernels->add_diffusion(&pass, NULL);
  }
  if (space->mesh->forest) space_correct_fluxes(space, out, time, (double[]){-dt, -dt}, false);
  if (space->physics->solids) cut_cells_diffuse(space, &diffusion->fields, time, dt, out);
}

void diffusion_add_drag(Diffusion *diffusion, const Field *state, double time, double force[2]) {
  find_fields(diffusion->space, state, time, &diffusion->fields);
  cut_cells_add_force(diffusion->space, &diffusion->fields, OF_FIELDS, time, force);
}

/* For a finite difference in each variable: a small change of it, the same on all ranks. One that has been
 * zero all along borrows its size from the others. */
static void find_nudges(const Space *space, const Field *state, double time, double nudges[CENTRA_MAX_VARS]) {
  const int vars = physics_evolved(space->physics);
  const Survey survey = survey_state(space, state, NULL, time);
  double largest = 1e-100;
  for (int k = 0; k < vars; k++) {
    nudges[k] = fmax(scales_size(space->scales, k, time), fmax(survey.negated_lower[k], survey.upper[k]));
    largest = fmax(largest, nudges[k]);
  }
  for (int k = 0; k < vars; k++)
    nudges[k] = (space->physics->terms.linear_diffusion ? 1 : 1e-8) * (nudges[k] > 1e-100 ? nudges[k]
                                                                       : largest > 1e-100 ? largest
                                                                                          : 1);
}

static double checker(Segment segment, int i) {
  return (segment_index(segment, 0) + segment_index(segment, 1) + i) % 2 ? -1 : 1;
}

VECTORISED static void add_checkerboard(Field *field, int k, double size) {
  EACH_SEGMENT(segment, field) {
    double *values = field_values(field, segment, k);
    for (int i = 0; i < segment.count; i++) values[i] += size * checker(segment, i);
  }
}

/* Of variable k. */
VECTORISED static DiffusionRates compare_responses(const Field *plain, const Field *nudged, int k,
                                                   double size) {
  DiffusionRates rates = {0};
  EACH_SEGMENT(segment, plain) {
    const double *before = field_values(plain, segment, k), *after = field_values(nudged, segment, k);
    for (int i = 0; i < segment.count; i++) {
      double damping = (before[i] - after[i]) * checker(segment, i) / size;
      if (damping > rates.damping) rates.damping = damping;
      if (-damping > rates.amplification) rates.amplification = -damping;
    }
  }
  return rates;
}

/* Redistribution mixes the colours of a checkerboard, so near solids only the size of a response tells. */
static void rectify_band(const Space *space, const Field *plain, Field *nudged, int k) {
  EACH_PATCH(patch, space->mesh) {
    const CentraBand *band = &space->bands[patch->index].described;
    for (int n = 0; n < band->count; n++) {
      const Segment cell = {patch, 0, {band->cells[n].index[0], band->cells[n].index[1]}, 1};
      double before = *field_values(plain, cell, k), *after = field_values(nudged, cell, k);
      if (band->cells[n].own) *after = before - checker(cell, 0) * fabs(before - *after);
    }
  }
}

DiffusionRates diffusion_rates(Diffusion *diffusion, const Field *state, double time, Registers *registers) {
  const Space *space = diffusion->space;
  const Terms *terms = &space->physics->terms;
  Field *plain = registers_spare(registers, state, NULL, NULL),
        *nudged = registers_spare(registers, state, plain, NULL),
        *trial = registers_spare(registers, state, plain, nudged);
  double nudges[CENTRA_MAX_VARS] = {0};
  DiffusionRates fastest = {0};
  find_nudges(space, state, time, nudges);
  diffusion_freeze(diffusion, state, time);
  plain->staggered = nudged->staggered = false;
  field_fill(plain, 0);
  diffusion_add(diffusion, state, true, time, 1, plain);
  for (int k = 0; k < physics_evolved(space->physics); k++) {
    if (!terms->diffuses[k]) continue;
    field_copy(state, trial);
    add_checkerboard(trial, k, nudges[k]);
    field_fill(nudged, 0);
    diffusion_add(diffusion, trial, true, time, 1, nudged);
    rectify_band(space, plain, nudged, k);
    DiffusionRates rates = compare_responses(plain, nudged, k, nudges[k]);
    /* The diagonal of a triangular matrix holds its eigenvalues; in general its sum bounds them. */
    if (terms->cross_diffusion) space_maximise(space, &rates.damping, 1);
    fastest.damping =
        terms->cross_diffusion ? fastest.damping + rates.damping : fmax(fastest.damping, rates.damping);
    fastest.amplification = fmax(fastest.amplification, rates.amplification);
  }
  return fastest;
}
