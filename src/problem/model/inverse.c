/* Tests that [conserved] undoes [primitive], at and near the initial data. */
#include <stdlib.h>

#include "base/number.h"
#include "base/parallel.h"
#include "formula/structure.h"
#include "problem/parts.h"

/* Of a variable's greatest size: what a map may miss by, where it keeps clear of a division by zero. */
static const double SLACK = 1e-6;

typedef struct {
  const Problem *problem;
  Graph graph;
  Formula back[CENTRA_MAX_VARS]; /* the conserved variables, after both maps */
  double *values, *errors;
  double sizes[2][CENTRA_MAX_VARS]; /* the greatest of each field, and of each conserved variable */
  Sampler given;                    /* the conserved variables that [initial] has formulas for */
} Trial;

static CentraStatus check_state(Trial *trial, const double *inputs, Place place) {
  const Problem *problem = trial->problem;
  graph_round_off(&trial->graph, inputs, trial->values, trial->errors);
  for (int k = 0; k < problem->model.kernels.vars; k++) {
    const char *name = problem->model.info.conserved[k];
    const double start = inputs[INPUT_FIRST_VARIABLE + k], end = trial->values[trial->back[k]];
    REQUIRE_OF(case_find(problem->spec, "conserved", name),
               !(fabs(end - start) > SLACK * fmax(trial->sizes[OF_CONSERVED][k], fabs(start)) +
                                         100 * trial->errors[trial->back[k]]),
               "it is not the inverse of [primitive]: in %s, the two take %s = %s to %s", place.text, name,
               number_rounded(start, 9).text, number_rounded(end, 9).text);
  }
  return CENTRA_OK;
}

/* A state at rest would hide a wrong map of the velocity, so each variable is moved too. */
static CentraStatus check_cell(void *context, const Field *state, Segment cell) {
  Trial *trial = context;
  const Model *model = &trial->problem->model;
  const CentraPoint at = segment_line(cell, (CentraPoint){0}).at;
  const Place place = segment_place(cell, 0);
  double inputs[INPUT_FIRST_VARIABLE + CENTRA_MAX_VARS] = {at.x, at.y},
                                       *variables = inputs + INPUT_FIRST_VARIABLE;
  for (int k = 0; k < state->vars; k++) variables[k] = *field_values(state, cell, k);
  program_evaluate_point(trial->given.program, inputs, variables);
  TRY(check_state(trial, inputs, place));
  program_evaluate_point(model->to_primitive, inputs, variables);
  for (int k = 0; k < state->vars; k++)
    variables[k] +=
        (0.1 + 0.003 * k) * (trial->sizes[OF_PRIMITIVE][k] > 0 ? trial->sizes[OF_PRIMITIVE][k] : 1);
  program_evaluate_point(model->to_conserved, inputs, variables);
  return check_state(trial, inputs, place);
}

static CentraStatus prepare(Problem *problem, Trial *trial) {
  Formula fields[CENTRA_MAX_VARS];
  TRY(read_named_formulas(problem, "initial", "", problem->model.info.conserved, problem->model.kernels.vars,
                          &trial->given));
  TRY(program_to_graph(problem->model.to_primitive, &trial->graph, fields));
  TRY(map_variables(problem->model.to_conserved, &trial->graph, fields, trial->back));
  TRY(ALLOCATE(trial->values, (size_t)trial->graph.count));
  return ALLOCATE(trial->errors, (size_t)trial->graph.count);
}

CentraStatus check_inverse_maps(Problem *problem, const Field *state) {
  if (!problem->physics.two_sets) return CENTRA_OK;
  Trial trial = {problem};
  EACH_SEGMENT(segment, state) {
    Piece fields;
    field_apply(problem->model.kernels.to_fields, problem->physics.at, state, segment, fields[0], PIECE);
    for (int n = 0; n < state->vars * segment.count; n++) {
      const int k = n / segment.count, i = n % segment.count;
      trial.sizes[OF_PRIMITIVE][k] = fmax(trial.sizes[OF_PRIMITIVE][k], fabs(fields[k][i]));
      trial.sizes[OF_CONSERVED][k] =
          fmax(trial.sizes[OF_CONSERVED][k], fabs(field_values(state, segment, k)[i]));
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, trial.sizes, 2 * CENTRA_MAX_VARS, MPI_DOUBLE, MPI_MAX, problem->comm);
  CentraStatus status = parallel_agree(problem->comm, prepare(problem, &trial));
  if (status == CENTRA_OK) status = check_some_cells(state, check_cell, &trial);
  program_destroy(trial.given.program);
  graph_free(&trial.graph);
  free(trial.values);
  free(trial.errors);
  return status;
}
