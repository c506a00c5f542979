/* The [equilibrium] section: a steady state to hold, the sides that it has, and the check that it is steady.
 */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "formula/calculus.h"
#include "problem/parts.h"
#include "state/admissible.h"

enum { SAMPLES = 41 }; /* along an axis */
/* Of the size of an equation's terms: a residual that is worth a word, and one that is no equilibrium. */
static const double UNSTEADY = 1e-8, FAR_FROM_STEADY = 1e-2;

static CentraStatus share_entry(Problem *problem, const char *from, const char *to, const char *name) {
  const Entry *entry = case_find(problem->spec, from, name);
  return entry ? case_add_default(problem->spec, to, name, entry->value) : CENTRA_OK;
}

/* What no flux changes, such as a bed, is one in both sections. A field that [initial] lacks starts in
 * equilibrium. */
static CentraStatus complete_field(Problem *problem, int k) {
  const char *name = problem->model.info.fields[k], *preset = problem->model.info.initial[k];
  const bool fixed = k >= physics_evolved(&problem->physics),
             from_file = case_find(problem->spec, "initial", "file");
  Entry *entry;
  if (field_is_computed(problem, k)) return CENTRA_OK;
  if (fixed) TRY(share_entry(problem, "initial", "equilibrium", name));
  if (fixed && preset && !from_file) TRY(case_add_default(problem->spec, "equilibrium", name, preset));
  if (k >= physics_first_tracer(&problem->physics) && !fixed)
    TRY(case_add_default(problem->spec, "equilibrium", name, preset));
  if (!(entry = find_field_entry(problem, "equilibrium", "", k)))
    TRY(case_require(problem->spec, "equilibrium", name, "a field of the steady state", &entry));
  if ((fixed || !from_file) && !find_field_entry(problem, "initial", "", k))
    TRY(share_entry(problem, "equilibrium", "initial", entry->key));
  REQUIRE_OF(entry, !fixed || strcmp(entry->value, case_find(problem->spec, "initial", name)->value) == 0,
             "it differs from initial.%s; keep one of the two", name);
  return CENTRA_OK;
}

CentraStatus read_equilibrium(Problem *problem) {
  if (!case_next(problem->spec, "equilibrium", NULL)) return CENTRA_OK;
  const int first = problem->model.kernels.magnetic;
  TRY(check_field_keys(problem, "equilibrium"));
  TRY(check_field_keys(problem, "initial"));
  TRY(default_field_to_potential(problem, "equilibrium"));
  if (first && !find_field_entry(problem, "initial", "", first) &&
      !find_field_entry(problem, "initial", "", first + 1) && !case_find(problem->spec, "initial", "file"))
    TRY(share_entry(problem, "equilibrium", "initial", "Az"));
  for (int k = 0; k < problem->model.kernels.vars; k++) TRY(complete_field(problem, k));
  return state_formulas_read(problem, "equilibrium", &problem->equilibrium);
}

/* The program gives each residual, and then how much that changes with the fields. */
CentraStatus check_steady(const Problem *problem) {
  const int count = physics_evolved(&problem->physics);
  double inputs[INPUT_FIRST_VARIABLE] = {0}, values[2 * CENTRA_MAX_VARS], most[2 * CENTRA_MAX_VARS] = {0};
  if (!problem->model.unsteadiness) return CENTRA_OK;
  for (int n = 0; n < SAMPLES * SAMPLES; n++) {
    const int row = n / SAMPLES;
    domain_point(&problem->domain,
                 (double[]){(n + 0.4) / SAMPLES / SAMPLES, (n % SAMPLES + (row + 0.4) / SAMPLES) / SAMPLES},
                 inputs);
    program_evaluate_point(problem->model.unsteadiness, inputs, values);
    for (int k = 0; k < 2 * count; k++) most[k] = fmax(most[k], fabs(values[k]));
  }
  for (int k = 0; k < count; k++) {
    if (most[k] <= UNSTEADY * most[count + k]) continue;
    error_record("%s: [equilibrium] is not steady at t = 0: it would change %s at a rate of up to %s",
                 problem->spec->name.text, physics_total_name(&problem->physics, k), BRIEF(most[k]));
    REQUIRE(most[k] <= FAR_FROM_STEADY * most[count + k],
            "%s; correct it, or have a forcing start after t = 0", error_message());
    parallel_warn(problem->comm, "%s. That is left out, so that it stays as it is", error_message());
  }
  return CENTRA_OK;
}

/* Whether a value that is given on a side is the equilibrium's there, at t = 0. Root `vars` is a temperature.
 */
static bool agrees_on_side(const Problem *problem, int axis, int end, int root) {
  const int vars = problem->model.kernels.vars;
  double gap = 0, size = 0;
  for (int n = 0; n < 2 * SAMPLES; n++) { /* the second half of the samples lies inside, and gives the size */
    double fraction[2],
        inputs[INPUT_FIRST_VARIABLE + CENTRA_MAX_VARS + 1] = {0}, given[CENTRA_MAX_VARS + 1],
                                                        *steady = inputs + INPUT_FIRST_VARIABLE;
    fraction[0] = fraction[1] = (n % SAMPLES + 0.4) / SAMPLES;
    if (n < SAMPLES) fraction[axis] = end;
    domain_point(&problem->domain, fraction, inputs);
    program_evaluate_point(state_formulas_whole(&problem->equilibrium).program, inputs, steady);
    program_evaluate_point(problem->boundary.sides[axis][end].values.program, inputs, given);
    if (root == vars) steady[vars] = steady[problem->model.kernels.pressure] / steady[0];
    if (n < SAMPLES) gap = fmax(gap, fabs(given[root] - steady[root]));
    size = fmax(size, fabs(steady[root]));
  }
  return gap <= 1e-13 * size;
}

/* A given value that is not the equilibrium's is a disturbance, which must not be taken off with the scheme's
 * error. */
static CentraStatus compile_steady_values(Problem *problem, int axis, int end, Graph *graph) {
  const Program *given = problem->boundary.sides[axis][end].values.program,
                *whole = problem->steady_sides.start.program;
  const int vars = problem->model.kernels.vars, count = program_root_count(given);
  Formula roots[CENTRA_MAX_VARS + 1], steady[CENTRA_MAX_VARS + 1];
  TRY(program_to_graph(given, graph, roots));
  TRY(program_to_graph(whole, graph, steady));
  steady[vars] = graph_binary(graph, OP_DIVIDE, steady[problem->model.kernels.pressure], steady[0]);
  for (int k = 0; k < count; k++) {
    if (!program_sets(given, k))
      roots[k] = NO_FORMULA;
    else if ((k == vars || program_sets(whole, k)) && !agrees_on_side(problem, axis, end, k))
      roots[k] = steady[k];
  }
  return program_create(graph, roots, count, &problem->steady_sides.sides[axis][end].values.program);
}

static CentraStatus make_steady_sides(Problem *problem) {
  Boundary *steady = &problem->steady_sides;
  *steady = problem->boundary;
  steady->start = state_formulas_whole(&problem->equilibrium);
  steady->stored = NULL;
  for (int n = 0; n < 4; n++) steady->sides[n / 2][n % 2].values.program = NULL;
  for (int n = 0; n < 4; n++) {
    if (!problem->boundary.sides[n / 2][n % 2].values.program) continue;
    Graph graph = {0};
    const CentraStatus status = compile_steady_values(problem, n / 2, n % 2, &graph);
    graph_free(&graph);
    TRY(status);
  }
  return CENTRA_OK;
}

CentraStatus problem_fill_equilibrium(Problem *problem, Field *field) {
  if (!problem->scheme.balanced) return CENTRA_OK;
  TRY(parallel_agree(problem->comm, make_steady_sides(problem)));
  field_fill(field, 0);
  TRY(state_formulas_fill(problem, &problem->equilibrium, field));
  REQUIRE(state_check(field, &problem->physics, 0, &(Fault){0}) == CENTRA_OK,
          "%s: [equilibrium] is not admissible: %s", problem->spec->name.text, error_message());
  return CENTRA_OK;
}
