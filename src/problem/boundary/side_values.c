/* What [boundary] sets on a side: fields, a temperature, and fluxes. */
#include <string.h>

#include "base/parallel.h"
#include "case/scope.h"
#include "case/settings.h"
#include "formula/calculus.h"
#include "problem/parts.h"

/* The four sides, then what stands in for any of them. */
enum { MOST_NAMES = 3 * CENTRA_MAX_VARS + 2 };

/* What may follow a prefix: the variables and a gas's T, up to `values`; then the fluxes, up to `fluxes`;
 * then the rest. */
typedef struct {
  int values, fluxes, count;
  const char *names[MOST_NAMES];
  char flux_names[CENTRA_MAX_VARS][80];
} Names;

static void list_names(const Physics *physics, Names *list) {
  list->count = physics_list_variables(physics, list->names);
  if (physics->kernels->pressure) list->names[list->count++] = "T";
  list->values = list->count;
  for (int k = 0; k < physics_evolved(physics); k++) {
    snprintf(list->flux_names[k], sizeof *list->flux_names, "flux.%s", physics_total_name(physics, k));
    list->names[list->count++] = list->flux_names[k];
  }
  list->fluxes = list->count;
  if (physics->kernels->magnetic) list->names[list->count++] = "tied";
}

CentraStatus check_side_keys(Problem *problem) {
  Names list;
  list_names(&problem->physics, &list);
  for (int side = 0; side <= ALL_SIDES; side++)
    TRY(respell_names(problem->spec, "boundary", side_prefixes[side], list.names, list.count));
  EACH_ENTRY(entry, problem->spec, "boundary") {
    Nearest nearest = {.word = entry->key};
    bool known = key_find("boundary", entry->key);
    for (int n = 0; !known && strchr(entry->key, '.') && n < (ALL_SIDES + 1) * list.count; n++) {
      known = side_entry(problem, n / list.count, list.names[n % list.count]) == entry;
      nearest_offer(&nearest,
                    path_format("%s%s", side_prefixes[n / list.count], list.names[n % list.count]).text);
    }
    if (!known) return refuse_unknown_key(entry, &nearest);
  }
  return CENTRA_OK;
}

/* Copies all.NAME to a side that does not set that itself. A run that is resumed has the copies that it began
 * with. */
static CentraStatus inherit(Problem *problem, int side, const char *const *names, int count) {
  for (int n = 0; n < count; n++) {
    Entry *shared = side_entry(problem, ALL_SIDES, names[n]);
    if (shared) shared->used = true; /* a resolved case holds both it and its copies */
    if (!shared || side_entry(problem, side, names[n]) || problem->spec->resumed) continue;
    Entry copy = *shared;
    Path key = path_format("%s%s", side_prefixes[side], names[n]);
    copy.key = key.text;
    TRY(case_add(problem->spec, copy));
  }
  return CENTRA_OK;
}

static CentraStatus read_values(Problem *problem, int number, const Names *list, Side *side) {
  const int vars = problem->model.kernels.vars, pressure = problem->model.kernels.pressure;
  bool any = false;
  for (int n = 0; n < list->values; n++) any |= side_entry(problem, number, list->names[n]) != NULL;
  if (!any) return CENTRA_OK;
  Entry *temperature = pressure ? side_typed_entry(problem, number, "T") : NULL;
  double constant;
  REQUIRE_OF(temperature,
             !temperature || !side_entry(problem, number, list->names[0]) ||
                 !side_entry(problem, number, list->names[pressure]),
             "T is p/rho, and both of those are given too; keep two of the three");
  REQUIRE_OF(temperature,
             !temperature || entry_number(problem->spec, temperature, &constant) != CENTRA_OK || constant > 0,
             "out of range; T is p/rho, and must be above 0");
  TRY(read_state_formulas(problem, "boundary", side_prefixes[number], list->names, vars + (pressure > 0),
                          &side->values));
  side->continues = side_has(side, SIDE_GIVEN | SIDE_OPEN) && program_uses(side->values.program, number / 2);
  return CENTRA_OK;
}

static CentraStatus check_flux(const Problem *problem, const Entry *entry, int k) {
  const CentraKernels *kernels = &problem->model.kernels;
  REQUIRE_OF(entry, !problem->scheme.traits->basis,
             "a spectral scheme takes no flux on a side; use a finite-volume one");
  REQUIRE_OF(entry, !problem->physics.hamilton_jacobi, "hamilton-jacobi has no flux; give phi");
  REQUIRE_OF(entry, !kernels->magnetic || k < kernels->magnetic || k >= kernels->magnetic + kernels->dim,
             "a flux of this component would break div B = 0; give the fields");
  REQUIRE_OF(entry, kernels->table_version != 1,
             "the plugin's library is too old for this; compile it again");
  return CENTRA_OK;
}

static CentraStatus compile_fluxes(Problem *problem, int number, const Names *list, Scope *scope,
                                   Side *side) {
  Physics *physics = &problem->physics;
  const int count = list->fluxes - list->values;
  Formula roots[2 * CENTRA_MAX_VARS];
  bool any = false;
  for (int k = 0; k < count; k++) {
    Entry *entry = side_entry(problem, number, list->names[list->values + k]);
    Dependence found;
    roots[k] = roots[count + k] = NO_FORMULA;
    if (!entry) continue;
    TRY(check_flux(problem, side_typed_entry(problem, number, list->names[list->values + k]), k));
    TRY(scope_formula(scope, entry, &roots[k]));
    /* The first field, a density or a depth, is conserved itself in every model. */
    if (k == 0 || !problem->model.info.conserved[0])
      TRY(graph_partial(&scope->graph, &roots[k], 1, INPUT_FIRST_VARIABLE + k, &roots[count + k]));
    TRY(graph_dependence(&scope->graph, &roots[k], 1, INPUT_T, 1 + CENTRA_MAX_VARS, &found));
    physics->terms.linear_diffusion &= !found.depends;
    physics->fed = any = true;
  }
  return any ? program_create(&scope->graph, roots, 2 * count, &side->fluxes) : CENTRA_OK;
}

static CentraStatus read_fluxes(Problem *problem, int number, const Names *list, Side *side) {
  Scope scope = {.spec = problem->spec,
                 .dim = case_dim(problem->spec),
                 .variables = problem->model.info.fields,
                 .variable_count = problem->model.kernels.vars};
  const CentraStatus status = compile_fluxes(problem, number, list, &scope, side);
  scope_free(&scope);
  return status;
}

static CentraStatus read_tied(Problem *problem, int number, Side *side) {
  Entry *entry = side_entry(problem, number, "tied");
  int tied = 0;
  if (entry) entry->used = true;
  if (entry) TRY(settings_read_switch(entry, &tied));
  side->tied = tied;
  return CENTRA_OK;
}

/* A wall takes a stream function that is the same all along it. Any other is left unused. */
static CentraStatus read_streamline(Problem *problem, int number, bool inherits, Side *side) {
  const int vars = problem->model.kernels.vars, stream = problem->model.kernels.potential;
  const char *names[CENTRA_MAX_VARS], *name = problem->model.info.fields[stream];
  if (inherits) TRY(inherit(problem, number, &name, 1));
  Entry *entry = side_entry(problem, number, name), *typed = side_typed_entry(problem, number, name);
  if (!entry) return CENTRA_OK;
  for (int k = 0; k < vars; k++) names[k] = k == stream ? name : "";
  TRY(read_named_formulas(problem, "boundary", side_prefixes[number], names, vars, &side->values));
  if (side_is_streamline(problem, number)) return CENTRA_OK;
  program_destroy(side->values.program);
  side->values.program = NULL;
  entry->used = false;
  if (typed == entry) return CENTRA_OK;
  parallel_warn(problem->comm, "%s: it varies along the %s wall, which is a streamline, and so keeps %s = 0",
                entry_place(typed).text, side_names[number / 2][number % 2], name);
  case_remove(problem->spec, entry);
  return CENTRA_OK;
}

/* Beside an inlet, all.u is the state of what flows in, and no speed of the walls. */
static CentraStatus inherit_on_noslip(Problem *problem, int number, const Names *list) {
  const CentraKernels *kernels = &problem->model.kernels;
  const bool inlet = boundary_has(&problem->boundary, SIDE_GIVEN);
  for (int k = 0; k < list->values; k++) {
    const bool of_flow = k < kernels->vars && (kernels->info->odd[0][k] || kernels->info->odd[1][k]) &&
                         (!kernels->velocity || kernels->velocity[k]),
               of_gas = kernels->pressure && (k == 0 || k == kernels->pressure);
    if (!inlet || !(of_flow || of_gas)) TRY(inherit(problem, number, list->names + k, 1));
  }
  return CENTRA_OK;
}

/* all.NAME serves every given side, and the others that take their kind from `all`. */
CentraStatus read_side_values(Problem *problem, int axis, int end) {
  Side *side = &problem->boundary.sides[axis][end];
  const Entry *kind = side_kind_entry(problem->spec, axis, end);
  const int number = 2 * axis + end;
  const bool given = side_has(side, SIDE_GIVEN), sticks = side_has(side, SIDE_STICKS),
             closed = side_has(side, SIDE_CLOSED), inherits = given || strcmp(kind->key, "all") == 0;
  Names list;
  list_names(&problem->physics, &list);
  if (given || sticks || side_has(side, SIDE_OPEN)) {
    if (inherits)
      TRY(sticks && !given ? inherit_on_noslip(problem, number, &list)
                           : inherit(problem, number, list.names, list.values));
    TRY(read_values(problem, number, &list, side));
  } else if (closed && problem->model.kernels.stream_function) {
    TRY(read_streamline(problem, number, inherits, side));
  }
  if (given || closed) {
    if (inherits) TRY(inherit(problem, number, list.names + list.values, list.fluxes - list.values));
    TRY(read_fluxes(problem, number, &list, side));
  }
  if (closed && problem->model.kernels.magnetic) {
    TRY(inherit(problem, number, list.names + list.fluxes, list.count - list.fluxes));
    TRY(read_tied(problem, number, side));
  }
  REQUIRE_OF(kind, !given || side->values.program || side->fluxes,
             "the %s side is given, but has no values; add '%s%s = ...' or the like", side_names[axis][end],
             side_prefixes[number], list.names[0]);
  return CENTRA_OK;
}
