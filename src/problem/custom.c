/* The variables of a custom model, and what the [model] section says about them. */
#include <string.h>

#include "base/matrix.h"
#include "base/parallel.h"
#include "case/settings.h"
#include "formula/parse.h"
#include "problem/parts.h"

typedef char Name[FORMULA_LONGEST_NAME + 1];

CentraStatus check_variable_name(const char *name, const char *const *others, int count) {
  REQUIRE(is_identifier(name) && strlen(name) <= FORMULA_LONGEST_NAME,
          "'%.100s' is not a name: a letter, followed by letters, digits and '_'", name);
  REQUIRE(!strchr("xyt", name[0]) || name[1], "x, y and t are the coordinates; choose another name than '%s'",
          name);
  REQUIRE(!same_word(name, "file"), "'%s' is a key of [initial]; choose another name", name);
  for (int n = 0; n < count; n++)
    REQUIRE(!others[n] || strcmp(name, others[n]) != 0, "'%s' is listed twice", name);
  return CENTRA_OK;
}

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
  const CentraPoint at = grid_line(state->grid, cell, (CentraPoint){0}).at;
  double inputs[INPUT_FIRST_VARIABLE + CENTRA_MAX_VARS] = {at.x, at.y},
                                       jacobian[CENTRA_MAX_VARS * CENTRA_MAX_VARS];
  for (int k = 0; k < state->vars; k++)
    inputs[INPUT_FIRST_VARIABLE + k] = field_cell(state, cell.cell)[k * state->view.var_stride];
  if (problem->physics.two_sets)
    program_evaluate_point(problem->model.to_primitive, inputs, inputs + INPUT_FIRST_VARIABLE);
  for (int axis = 0; axis < state->grid->shape.dim; axis++) {
    program_evaluate_point(problem->model.jacobians[axis], inputs, jacobian);
    REQUIRE(!matrix_has_complex_eigenvalue(state->vars, jacobian),
            "the system is not hyperbolic: the Jacobian of its flux along %c has complex eigenvalues in %s",
            "xy"[axis], grid_place(state->grid, cell, 0).text);
  }
  return CENTRA_OK;
}

/* The bound on the speeds is real for some systems whose speeds are not. */
CentraStatus check_hyperbolic(const Problem *problem, const Field *state) {
  return problem->model.jacobians[0] ? check_some_cells(state, check_cell, (void *)problem) : CENTRA_OK;
}

CentraStatus check_some_cells(const Field *state,
                              CentraStatus (*check)(void *context, const Field *state, Segment cell),
                              void *context) {
  const Grid *grid = state->grid;
  const int samples = grid->shape.dim == 1 ? 256 : 16,
            gap[2] = {(grid->shape.cells[0] + samples - 1) / samples,
                      (grid->shape.cells[1] + samples - 1) / samples};
  Segment cell = {.count = 1};
  for (cell.cell[1] = 0; cell.cell[1] < grid->count[1]; cell.cell[1]++) {
    for (cell.cell[0] = 0;
         (grid->first[1] + cell.cell[1]) % gap[1] == gap[1] / 2 && cell.cell[0] < grid->count[0];
         cell.cell[0]++) {
      if ((grid->first[0] + cell.cell[0]) % gap[0] == gap[0] / 2 && check(context, state, cell) != CENTRA_OK)
        return parallel_agree_ordered(grid->comm, CENTRA_BAD_INPUT, grid_order(grid, cell, 0));
    }
  }
  return parallel_agree(grid->comm, CENTRA_OK);
}
