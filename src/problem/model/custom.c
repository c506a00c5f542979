/* The variables of a custom model, and what the [model] section says about them. */
#include <string.h>

#include "base/matrix.h"
#include "base/parallel.h"
#include "case/settings.h"
#include "formula/parse.h"
#include "problem/parts.h"

typedef char Name[FORMULA_LONGEST_NAME + 1];

CentraStatus read_names(Entry *entry, int most, Name *names, const char **list, int *count) {
  static const char separators[] = " \t,";
  *count = 0;
  entry->used = true;
  for (const char *next = entry->value; *(next += strspn(next, separators)); ++*count) {
    const int length = (int)strcspn(next, separators);
    REQUIRE_OF(entry, *count < most, "there are more names than the limit of %d", most);
    Path name = path_format("%.*s", length, next);
    REQUIRE_OF(entry, check_variable_name(name.text, list, *count) == CENTRA_OK, "%s", error_message());
    list[*count] = memcpy(names[*count], name.text, (size_t)length + 1);
    next += length;
  }
  REQUIRE_OF(entry, *count, "the names are missing");
  return CENTRA_OK;
}

static CentraStatus read_odd_variables(Problem *problem, int axis) {
  Entry *entry = case_find(problem->spec, "model", axis ? "odd_y" : "odd_x");
  if (!entry) return CENTRA_OK;
  problem->model.info.has_walls = entry->used = true;
  if (same_word(entry->value, "none")) return CENTRA_OK;
  Name names[CENTRA_MAX_VARS];
  const char *list[CENTRA_MAX_VARS];
  int count;
  TRY(read_names(entry, CENTRA_MAX_VARS, names, list, &count));
  for (int n = 0; n < count; n++) {
    int k = physics_find_field(&problem->physics, list[n]);
    REQUIRE_OF(entry, k >= 0, "'%s' is not one of model.variables", list[n]);
    problem->model.info.odd[axis][k] = true;
  }
  return CENTRA_OK;
}

CentraStatus describe_custom_model(Problem *problem) {
  Model *model = &problem->model;
  Entry *variables, *positive = case_find(problem->spec, "model", "positive");
  int count;
  model->kind = MODEL_CUSTOM;
  model->info.name = "custom";
  model->kernels = (CentraKernels){.dim = case_dim(problem->spec), .info = &model->info};
  TRY(case_require(problem->spec, "model", "variables", "the names of the conserved variables", &variables));
  TRY(read_names(variables, CENTRA_MAX_VARS, model->names, model->info.fields, &model->kernels.vars));
  for (int k = 0; k < model->kernels.vars; k++) {
    const Entry *namesake = case_find(problem->spec, "define", model->names[k]);
    REQUIRE_OF(namesake, !namesake, "this is the name of a variable; choose another");
  }
  if (positive)
    TRY(read_names(positive, CENTRA_MAX_POSITIVE, model->names + CENTRA_MAX_VARS, model->info.positive,
                   &count));
  TRY(read_odd_variables(problem, 0));
  TRY(read_odd_variables(problem, 1));
  return read_variable_sets(problem);
}

static CentraStatus check_cell(void *context, const Field *state, Segment cell) {
  const Problem *problem = context;
  const CentraPoint at = segment_line(cell, (CentraPoint){0}).at;
  double inputs[INPUT_FIRST_VARIABLE + CENTRA_MAX_VARS] = {at.x, at.y},
                                       jacobian[CENTRA_MAX_VARS * CENTRA_MAX_VARS];
  for (int k = 0; k < state->vars; k++) inputs[INPUT_FIRST_VARIABLE + k] = *field_values(state, cell, k);
  if (problem->physics.two_sets)
    program_evaluate_point(problem->model.to_primitive, inputs, inputs + INPUT_FIRST_VARIABLE);
  for (int axis = 0; axis < problem->domain.dim; axis++) {
    program_evaluate_point(problem->model.jacobians[axis], inputs, jacobian);
    REQUIRE(!matrix_has_complex_eigenvalue(state->vars, jacobian),
            "the system is not hyperbolic: the Jacobian of its flux along %c has complex eigenvalues in %s",
            "xy"[axis], segment_place(cell, 0).text);
  }
  return CENTRA_OK;
}

/* The bound on the speeds is real for some systems whose speeds are not. */
CentraStatus check_hyperbolic(const Problem *problem, const Field *state) {
  return problem->model.jacobians[0] ? check_some_cells(state, check_cell, (void *)problem) : CENTRA_OK;
}

typedef struct {
  CentraStatus (*check)(void *context, const Field *state, Segment cell);
  void *context;
} CellCheck;

static bool is_on_lattice(Segment cell, int axis) {
  const Domain *domain = cell.patch->domain;
  const int samples = domain->dim == 1 ? 256 : 16, gap = (domain->cells[axis] + samples - 1) / samples;
  return segment_index(cell, axis) % gap == gap / 2;
}

static bool fails_on_lattice(void *context, const Field *state, Segment segment) {
  const CellCheck *check = context;
  for (int i = 0; is_on_lattice(segment, 1) && i < segment.count; i++) {
    const Segment cell = segment_cell(segment, i);
    if (is_on_lattice(cell, 0) && check->check(check->context, state, cell) != CENTRA_OK) return true;
  }
  return false;
}

CentraStatus check_some_cells(const Field *state,
                              CentraStatus (*check)(void *context, const Field *state, Segment cell),
                              void *context) {
  return field_find_failure(state, fails_on_lattice, &(CellCheck){check, context}, NULL) == CENTRA_OK
             ? CENTRA_OK
             : CENTRA_BAD_INPUT;
}
