/* The [initial] section: formulas, arrays in a file, or some of each. */
#include <math.h>

#include "base/parallel.h"
#include "case/scope.h"
#include "case/settings.h"
#include "formula/calculus.h"
#include "problem/parts.h"
#include "state/admissible.h"
#include "state/tracing.h"

static CentraStatus complete_field(Problem *problem, const Entry *file, int k) {
  Case *spec = problem->spec;
  const char *name = problem->model.info.fields[k], *preset = problem->model.info.initial[k];
  Entry *entry = find_field_entry(problem, "initial", "", k);
  REQUIRE_OF(entry, !entry || !field_is_computed(problem, k),
             "the model computes %s from its Poisson equation; remove it", name);
  /* A file on the command line takes the place of the case's formulas. */
  if (file && entry && entry->origin < file->origin) case_remove(spec, entry);
  if (file || entry || field_is_computed(problem, k)) return CENTRA_OK;
  return preset ? case_add_default(spec, "initial", name, preset)
                : case_require(spec, "initial", name, "a field of the model", &entry);
}

static bool has_uneven_bed(const Problem *problem) {
  Entry *bed = find_field_entry(problem, "initial", "", problem->model.kernels.vars - 1);
  double level;
  return problem->model.kernels.has_bed && (!bed || entry_number(problem->spec, bed, &level) != CENTRA_OK);
}

/* A formula that is at fault is reported when the section is read. */
void study_bed(Problem *problem) {
  if (!problem->model.kernels.has_bed) return;
  case_respell(problem->spec, "initial", "b");
  Entry *entry = case_find(problem->spec, "initial", "b");
  const Entry *file = case_find(problem->spec, "initial", "file");
  Scope scope = {.spec = problem->spec, .dim = case_dim(problem->spec), .section = "initial", .prefix = ""};
  Formula bed;
  Dependence place = {0};
  problem->physics.rough_bed = file && (!entry || entry->origin < file->origin);
  if (entry && !problem->physics.rough_bed)
    problem->physics.rough_bed = scope_formula(&scope, entry, &bed) != CENTRA_OK ||
                                 graph_dependence(&scope.graph, &bed, 1, INPUT_X, 2, &place) != CENTRA_OK ||
                                 place.jumps || scope.graph.nodes[bed].holds_data;
  scope_free(&scope);
}

/* For ghost cells, which need it without the other fields. */
static CentraStatus read_bed(Problem *problem) {
  const int bed = problem->model.kernels.vars - 1;
  Sampler sampler;
  if (!problem->physics.uneven_bed) return CENTRA_OK;
  const CentraStatus status =
      read_named_formulas(problem, "initial", "", &problem->model.info.fields[bed], 1, &sampler);
  problem->boundary.bed = sampler.program;
  return status;
}

/* Open sides then take their far state from the stored cells alone. */
static CentraStatus drop_start_formulas(Problem *problem) {
  Formula none[CENTRA_MAX_VARS];
  Graph graph = {0};
  if (problem->no_formulas) return CENTRA_OK;
  for (int k = 0; k < CENTRA_MAX_VARS; k++) none[k] = NO_FORMULA;
  graph_constant(&graph, 0);
  const CentraStatus status =
      program_create(&graph, none, problem->model.kernels.vars, &problem->no_formulas);
  graph_free(&graph);
  problem->boundary.start.program = problem->no_formulas;
  return status;
}

static void drop_unused_files(Case *spec) {
  for (Entry *entry = case_next(spec, "initial", NULL), *next; entry; entry = next) {
    next = case_next(spec, "initial", entry);
    if (is_own_file(entry) && !entry->used)
      case_drop_unused(spec, entry, "the field's formula does not name it");
  }
}

CentraStatus read_initial(Problem *problem) {
  const Entry *file = case_find(problem->spec, "initial", "file");
  TRY(check_field_keys(problem, "initial"));
  Entry *potential = find_potential_entry(problem, "initial");
  if (file && potential && potential->origin < file->origin) case_remove(problem->spec, potential);
  if (!file) TRY(default_field_to_potential(problem, "initial"));
  for (int k = 0; k < problem->model.kernels.vars; k++) TRY(complete_field(problem, file, k));
  problem->physics.uneven_bed = has_uneven_bed(problem);
  TRY(state_formulas_read(problem, "initial", &problem->initial));
  for (int k = 0; k < problem->model.kernels.vars && !file; k++)
    REQUIRE(!program_uses(problem->initial.cells.program, INPUT_FIRST_VARIABLE + k),
            "%s: [initial] mixes the two sets of variables in a way that leaves the state open; give one "
            "whole set",
            problem->spec->name.text);
  TRY(check_carried_coefficients(problem));
  drop_unused_files(problem->spec);
  /* Formulas of arrays give the cells' own values, as those do, and end at the sides with them. */
  problem->boundary.start = state_formulas_whole(&problem->initial);
  if (!problem->initial_takes_arrays) return read_bed(problem);
  problem->initial.cells.points = 1;
  return drop_start_formulas(problem);
}

CentraStatus make_room_for_far_state(Problem *problem) {
  if (problem->boundary.stored || !(problem->no_formulas || problem_takes_arrays(problem)) ||
      !boundary_has(&problem->boundary, SIDE_OPEN))
    return CENTRA_OK;
  problem->boundary.stored = &problem->stored;
  return parallel_agree(problem->comm,
                        field_create(&problem->mesh, problem->model.kernels.vars, &problem->stored));
}

typedef struct {
  const Sampler *sampler;
  int field; /* whose formula is not finite */
} FormulaSearch;

static bool has_undefined_formula(void *context, const Field *state, Segment segment) {
  FormulaSearch *search = context;
  for (int n = 0; n < segment.count * state->vars; n++) {
    const int i = n / state->vars;
    if (isfinite(field_values(state, segment, n % state->vars)[i])) continue;
    const Path origin = sampler_find_origin(search->sampler, segment, i, 0, &search->field);
    if (!origin.text[0]) continue;
    error_record("%s in %s", origin.text, segment_place(segment, i).text);
    return true;
  }
  return false;
}

/* On failure, *field is the one to blame, or -1. */
static CentraStatus check_admissible(const Problem *problem, const Field *state, int *field) {
  FormulaSearch search = {&problem->initial.cells};
  bool here;
  const CentraStatus status = field_find_failure(state, has_undefined_formula, &search, &here);
  *field = here ? search.field : -1;
  MPI_Allreduce(MPI_IN_PLACE, field, 1, MPI_INT, MPI_MAX, problem->comm);
  TRY(status);
  Fault fault;
  Path found = {""};
  if (state_check(state, &problem->physics, 0, &fault) == CENTRA_OK) return check_hyperbolic(problem, state);
  *field = fault.field;
  trace_formulas(&problem->physics, state, 0, &found);
  return FAIL("%s%s%s", error_message(), found.text[0] ? "; " : "", found.text);
}

CentraStatus problem_fill_initial(Problem *problem, Field *state) {
  const Entry *file = case_find(problem->spec, "initial", "file");
  if (problem->model.kernels.potential) field_fill(state, 0);
  if (file) TRY(read_initial_file(problem, state));
  TRY(state_formulas_fill(problem, &problem->initial, state));
  TRY(check_inverse_maps(problem, state));
  int field;
  if (check_admissible(problem, state, &field) != CENTRA_OK) {
    const Entry *entry = field < 0 ? NULL : find_field_entry(problem, "initial", "", field);
    if (!entry) entry = file;
    return REFUSE("%s: the initial data are not admissible: %s",
                  (entry ? entry_place(entry) : problem->spec->name).text, error_message());
  }
  TRY(check_gaps_in_cells(problem, state));
  TRY(ON_ROOT(problem->comm, check_steady(problem)));
  TRY(ON_ROOT(problem->comm, warn_of_fine_detail(problem)));
  return problem_start_from(problem, state);
}

CentraStatus problem_forget_start(Problem *problem) {
  TRY(parallel_agree(problem->comm, drop_start_formulas(problem)));
  return make_room_for_far_state(problem);
}

CentraStatus problem_start_from(Problem *problem, const Field *state) {
  TRY(settle_sides(problem, state));
  TRY(make_room_for_far_state(problem));
  if (problem->boundary.stored) field_copy(state, &problem->stored);
  return CENTRA_OK;
}
