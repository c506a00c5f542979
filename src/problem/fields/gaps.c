/* Refuses, before the first step, a case that will need values which its data do not have. What this cannot
 * foresee fails the step that meets it. */
#include <string.h>

#include "formula/gap.h"
#include "problem/parts.h"

typedef struct {
  Problem *problem;
  const Derived *derived;
  const char *section;   /* of its names, */
  const Suspects *typed; /* unless it is the equation */
} Search;

/* Slopes are taken as zero. */
static bool has_gap(void *context, const Field *state, Segment segment) {
  const Search *search = context;
  const Physics *physics = &search->problem->physics;
  Program *program = search->derived->program;
  const CentraLine line = segment_line(segment, physics_at(physics, 0));
  DerivedInputs inputs;
  double values[MOST_SUSPECTS][PIECE];
  memset(inputs, 0, (size_t)(3 * state->vars + 1) * sizeof *inputs);
  field_apply(physics->kernels->to_fields, line.at, state, segment, inputs[0], PIECE);
  derived_evaluate(search->derived, physics, line, inputs, values);
  for (int n = 0; n < segment.count * program_root_count(program); n++) {
    const int i = n / program_root_count(program), root = n % program_root_count(program);
    if (!isnan(values[root][i])) continue;
    double point[INPUT_FIRST_VARIABLE + DERIVED_MOST_INPUTS] = {line.along[i], line.at.y};
    for (int k = 0; k <= 3 * state->vars; k++) point[INPUT_FIRST_VARIABLE + k] = inputs[k][i];
    search->problem->data.miss.explained = false;
    const Path origin = program_find_origin(program, root, point);
    if (!search->problem->data.miss.explained) continue;
    error_record("%s%s needs %s, in %s", search->section,
                 search->typed ? search->typed->keys[root] : search->derived->names[root], origin.text,
                 segment_place(segment, i).text);
    return true;
  }
  return false;
}

static CentraStatus check_cells(Search search, const Field *state) {
  if (!program_holds_data(search.derived->program)) return CENTRA_OK;
  REQUIRE(field_find_failure(state, has_gap, &search, NULL) == CENTRA_OK, "%s: %s",
          search.problem->spec->name.text, error_message());
  return CENTRA_OK;
}

CentraStatus check_gaps_in_cells(Problem *problem, const Field *state) {
  const Suspects *typed = &problem->physics.suspects[OF_PRIMITIVE];
  TRY(check_cells((Search){problem, &(Derived){typed->program}, "", typed}, state));
  TRY(check_cells((Search){problem, &problem->outputs.fields, "output.fields: "}, state));
  return check_cells((Search){problem, &problem->outputs.integrals, "integrals."}, state);
}

static CentraStatus check_program(const Problem *problem, const Program *program, Region region,
                                  const char *what, Applicability applies) {
  REQUIRE(program_check_gaps(program, region, problem->settings.end, applies) == CENTRA_OK, "%s: %s needs %s",
          problem->spec->name.text, what, error_message());
  return CENTRA_OK;
}

static bool takes_values(const void *context, const double *point) {
  const Side *side = context;
  double choice;
  if (!side->split) return true;
  program_evaluate_point(side->split, point, &choice);
  return !isnan(choice) && side->choices[(int)choice]->traits & (SIDE_GIVEN | SIDE_OPEN);
}

CentraStatus check_gaps_in_time(const Problem *problem) {
  const Applicability always = {0};
  Region middle = domain_region(&problem->domain);
  middle.cells[0] = middle.cells[1] = 1;
  TRY(check_program(problem, problem->model.formulas, middle, "the equation", always));
  TRY(check_program(problem, problem->outputs.fields.program, middle, "output.fields", always));
  TRY(check_program(problem, problem->outputs.integrals.program, middle, "[integrals]", always));
  for (int n = 0; n < 2 * problem->domain.dim; n++) {
    const Side *side = &problem->boundary.sides[n / 2][n % 2];
    const Region region = domain_side_region(&problem->domain, n / 2, n % 2);
    const Path what = path_format("the %s side", side_names[n / 2][n % 2]);
    TRY(check_program(problem, side->split, region, what.text, always));
    TRY(check_program(problem, side->values.program, region, what.text, (Applicability){takes_values, side}));
    TRY(check_program(problem, side->fluxes, region, what.text, (Applicability){takes_values, side}));
  }
  return CENTRA_OK;
}
