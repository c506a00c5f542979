/* The [initial] section: formulas, arrays in a file, or some of each. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/scope.h"
#include "io/snapshot.h"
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
  problem->boundary.start = state_formulas_whole(&problem->initial);
  return read_bed(problem);
}

CentraStatus make_room_for_far_state(Problem *problem) {
  if (problem->boundary.stored || !case_find(problem->spec, "initial", "file") ||
      !boundary_has(&problem->boundary, SIDE_OPEN))
    return CENTRA_OK;
  problem->boundary.stored = &problem->stored;
  return parallel_agree(problem->comm,
                        field_create(&problem->mesh, problem->model.kernels.vars, &problem->stored));
}

static void warn_of_another_domain(const Problem *problem, const Snapshot *snapshot, const char *path) {
  const Domain *domain = &problem->domain;
  for (int axis = 0; axis < domain->dim; axis++) {
    double mismatch =
        fabs(snapshot->lower[axis] - domain->lower[axis]) + fabs(snapshot->upper[axis] - domain->upper[axis]);
    if (mismatch > 1e-9 * (domain->upper[axis] - domain->lower[axis]))
      parallel_warn(problem->comm, "%c spans %s to %s in %s; its values are moved onto the case's domain",
                    "xy"[axis], BRIEF(snapshot->lower[axis]), BRIEF(snapshot->upper[axis]), path);
  }
}

static CentraStatus read_arrays(const Problem *problem, const Snapshot *snapshot, const char *path,
                                Field *fields) {
  const Physics *physics = &problem->physics;
  bool conserved = physics->two_sets; /* the file may have either set */
  for (int k = 0; k < fields->vars; k++)
    conserved &= snapshot_has_field(snapshot, physics_total_name(physics, k));
  for (int k = 0; k < fields->vars; k++) {
    const char *name = conserved ? physics_total_name(physics, k) : physics->kernels->info->fields[k];
    if (!conserved && (find_field_entry(problem, "initial", "", k) || field_is_computed(problem, k)))
      continue;
    REQUIRE(snapshot_has_field(snapshot, name),
            "%s has no array '%s'; add one, or a formula for it under [initial]", path, name);
    TRY(snapshot_read_block(snapshot, name, fields, k));
  }
  if (conserved) field_map(physics->kernels->to_fields, physics->at, fields, fields);
  const char *basis = domain_basis_names[problem->domain.basis];
  REQUIRE(!snapshot->basis.length || strcmp(snapshot->basis.data, basis) == 0,
          "%s holds values at %s nodes, and this scheme has another grid", path, snapshot->basis.data);
  warn_of_another_domain(problem, snapshot, path);
  return CENTRA_OK;
}

static CentraStatus read_file(const Problem *problem, const Entry *entry, Field *fields) {
  Path path = entry_path(problem->spec, entry);
  Snapshot snapshot;
  CentraStatus status = snapshot_open(path.text, &snapshot);
  if (status == CENTRA_OK) status = read_arrays(problem, &snapshot, path.text, fields);
  snapshot_close(&snapshot);
  return status == CENTRA_OK ? status : REFUSE_ENTRY(entry, "%s", error_message());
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
  if (file) TRY(parallel_agree(problem->comm, read_file(problem, file, state)));
  TRY(state_formulas_fill(problem, &problem->initial, state));
  TRY(check_inverse_maps(problem, state));
  int field;
  if (check_admissible(problem, state, &field) != CENTRA_OK) {
    const Entry *entry = field < 0 ? NULL : find_field_entry(problem, "initial", "", field);
    if (!entry) entry = file;
    return REFUSE("%s: the initial data are not admissible: %s",
                  (entry ? entry_place(entry) : problem->spec->name).text, error_message());
  }
  TRY(ON_ROOT(problem->comm, check_steady(problem)));
  TRY(ON_ROOT(problem->comm, warn_of_fine_detail(problem)));
  TRY(settle_sides(problem, state));
  TRY(make_room_for_far_state(problem));
  if (problem->boundary.stored) field_copy(state, &problem->stored);
  return CENTRA_OK;
}
