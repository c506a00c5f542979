/* Turns a case into the problem that [exact] solves: it starts from that, and takes that on its sides. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "case/settings.h"
#include "models/statement.h"
#include "problem/parts.h"

enum { SAMPLES = 7 };

CentraStatus complete_manufactured_solution(Problem *problem) {
  const Model *model = &problem->model;
  const bool typed = model->kind == MODEL_CUSTOM || model->kind == MODEL_HAMILTONIAN;
  REQUIRE_OF(
      case_find(problem->spec, "model", "name"), typed || statement_find(model->builtin_file),
      "--manufacture cannot derive the source of %s%s; it serves typed models, euler, navier-stokes, mhd, "
      "shallow-water, burgers and advection",
      model->info.name, model->table.pressure ? " with model.table" : "");
  TRY(check_field_keys(problem, "exact"));
  TRY(check_field_keys(problem, "initial"));
  for (int k = 0; k < model->kernels.vars; k++) {
    Entry *entry = find_field_entry(problem, "initial", "", k);
    if (k >= physics_evolved(&problem->physics)) /* a bed stays as it is */
      TRY(case_add_default(problem->spec, "exact", model->info.fields[k],
                           entry ? entry->value : model->info.initial[k]));
    if (!find_field_entry(problem, "exact", "", k))
      TRY(case_require(problem->spec, "exact", model->info.fields[k], "--manufacture needs every field",
                       &entry));
  }
  return CENTRA_OK;
}

static CentraStatus copy_exact(Problem *problem, const char *section, const char *prefix) {
  for (int k = 0; k < problem->model.kernels.vars; k++) {
    const Entry *exact = find_field_entry(problem, "exact", "", k);
    Path key = path_format("%s%s", prefix, exact->key);
    for (Entry *old; (old = find_field_entry(problem, section, prefix, k));) case_remove(problem->spec, old);
    TRY(case_add(problem->spec, (Entry){section, key.text, exact->value, FROM_OVERRIDE}));
  }
  return CENTRA_OK;
}

/* Field k at `depth` of the way across the domain from a side, for one of some places along it and times. */
static double exact_at(const Problem *problem, int k, int axis, int end, double depth, int sample) {
  const Settings *settings = &problem->settings;
  const double along = (sample + 0.37) / SAMPLES, across = end ? 1 - depth : depth;
  double inputs[INPUT_FIRST_VARIABLE + CENTRA_MAX_VARS] = {[INPUT_T] = settings->end *
                                                                       (3 * sample % SAMPLES) /
                                                                       (SAMPLES - 1)},
                                       values[CENTRA_MAX_VARS];
  for (int n = 0; n < 2; n++)
    inputs[n] = settings->lower[n] + (n == axis ? across : along) * (settings->upper[n] - settings->lower[n]);
  program_evaluate_point(problem->exact.program, inputs, values);
  return values[k];
}

/* Whether it has the same value at `depth` as on the side, or with a negative depth, is 0 there. */
static bool is_level(const Problem *problem, int k, int axis, int end, double depth) {
  double mismatch = 0, size = 0;
  for (int sample = 0; sample < SAMPLES; sample++) {
    const double on_side = exact_at(problem, k, axis, end, 0, sample);
    mismatch =
        fmax(mismatch, fabs(on_side - (depth < 0 ? 0 : exact_at(problem, k, axis, end, depth, sample))));
    size = fmax(size, fabs(exact_at(problem, k, axis, end, 0.11 * (sample + 1), sample)));
  }
  return mismatch <= 1e-9 * size;
}

/* The first field that the side's kind would not leave as [exact] has it, or -1. */
static int first_misfit(const Problem *problem, const char *kind, int axis, int end) {
  const double near = 1e-6;
  for (int k = 0; k < problem->model.kernels.vars; k++) {
    const bool odd = problem->model.info.odd[axis][k],
               diffuses = problem->physics.terms.diffusion && problem->physics.terms.diffuses[k];
    if (same_word(kind, "periodic") && !is_level(problem, k, axis, end, 1)) return k;
    if (same_word(kind, "outflow") && !is_level(problem, k, axis, end, near)) return k;
    if (same_word(kind, "open") && diffuses && !is_level(problem, k, axis, end, near)) return k;
    if (same_word(kind, "wall") && (odd || diffuses) && !is_level(problem, k, axis, end, odd ? -1 : near))
      return k;
  }
  return -1;
}

static CentraStatus fit_side(Problem *problem, int axis, int end) {
  const char *side = side_names[axis][end];
  const Entry *entry = side_kind_entry(problem->spec, axis, end);
  const int misfit = first_misfit(problem, entry->value, axis, end);
  if (domain_side_is_axis(&problem->domain, axis, end)) {
    REQUIRE(misfit < 0, "%s: exact.%s is not smooth at the axis", problem->spec->name.text,
            problem->model.info.fields[misfit]);
    return CENTRA_OK;
  }
  const bool copies = same_word(entry->value, "outflow") || same_word(entry->value, "open"),
             replaced = entry->origin == FROM_DEFAULT || (misfit >= 0 && copies);
  REQUIRE_OF(entry, replaced || misfit < 0,
             "exact.%s does not fit a %s side that is '%s'; change it, or make that side given",
             problem->model.info.fields[misfit], side, entry->value);
  const bool far = strcasestr(entry->value, "open");
  if (!replaced && !far && !strcasestr(entry->value, "given")) return CENTRA_OK;
  if (replaced) TRY(case_add(problem->spec, (Entry){"boundary", (char *)side, "given", FROM_OVERRIDE}));
  return copy_exact(problem, "boundary", path_format("%s.", side).text);
}

/* The equilibrium is that of the source at t = 0, so the solution must start there, and from rest. */
static CentraStatus check_start_at_equilibrium(const Problem *problem) {
  const double soon = 1e-6;
  double gaps[CENTRA_MAX_VARS] = {0}, sizes[CENTRA_MAX_VARS] = {0};
  for (int n = 0; n < SAMPLES * SAMPLES; n++) {
    double inputs[INPUT_FIRST_VARIABLE + CENTRA_MAX_VARS] = {0}, steady[CENTRA_MAX_VARS],
                                         exact[2][CENTRA_MAX_VARS];
    domain_point(&problem->domain, (double[]){(n + 0.37) / SAMPLES / SAMPLES, (n % SAMPLES + 0.37) / SAMPLES},
                 inputs);
    program_evaluate_point(state_formulas_whole(&problem->equilibrium).program, inputs, steady);
    for (int late = 0; late < 2; late++) {
      inputs[INPUT_T] = (late ? 1 : soon) * problem->settings.end;
      program_evaluate_point(problem->exact.program, inputs, exact[late]);
    }
    for (int k = 0; k < problem->model.kernels.vars; k++) {
      gaps[k] = fmax(gaps[k], fabs(exact[0][k] - steady[k]));
      sizes[k] = fmax(sizes[k], fmax(fabs(exact[1][k]), fabs(steady[k])));
    }
  }
  for (int k = 0; k < problem->model.kernels.vars; k++)
    REQUIRE_OF(
        find_field_entry(problem, "exact", "", k), gaps[k] <= 1e-3 * soon * sizes[k],
        "with [equilibrium], --manufacture needs a solution that starts from that, and leaves it as t^2");
  return CENTRA_OK;
}

/* A file that an override names is taken to hold the solution at t = 0. */
static CentraStatus start_from_exact(Problem *problem) {
  Entry *file = case_find(problem->spec, "initial", "file");
  if (file && (file->origin == FROM_OVERRIDE || problem->spec->resumed)) return CENTRA_OK;
  if (file) case_remove(problem->spec, file);
  Entry *potential = find_potential_entry(problem, "initial");
  if (potential) case_remove(problem->spec, potential);
  return copy_exact(problem, "initial", "");
}

CentraStatus impose_manufactured_solution(Problem *problem) {
  if (problem->scheme.balanced) TRY(check_start_at_equilibrium(problem));
  TRY(start_from_exact(problem));
  for (int n = 0; n < 2 * case_dim(problem->spec); n++) TRY(fit_side(problem, n / 2, n % 2));
  return CENTRA_OK;
}
