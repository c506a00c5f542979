#include "state/tracing.h"

#include "base/number.h"

enum { MOST_INPUTS = INPUT_FIRST_VARIABLE + 3 * CENTRA_MAX_VARS };

static bool find_suspect(const Suspects *suspects, const double *inputs) {
  double values[MOST_SUSPECTS];
  if (!suspects->program) return false;
  program_evaluate_point(suspects->program, inputs, values);
  for (int n = 0; n < suspects->count; n++) {
    if (isfinite(values[n])) continue;
    const Path origin = program_find_origin(suspects->program, n, inputs);
    if (!origin.text[0]) continue;
    error_record("%s is %s, from %s,", suspects->keys[n], BRIEF(values[n]), origin.text);
    return true;
  }
  return false;
}

static void load_cell(const Field *state, Segment cell, double *values) {
  for (int k = 0; k < state->vars; k++) values[k] = *field_values(state, cell, k);
}

static void to_fields(const Physics *physics, Segment cell, double time, double *values) {
  physics_map(physics->kernels->to_fields, segment_line(cell, physics_at(physics, time)), values, 1, values,
              1);
}

/* Derivatives are differences from the cell before, or at the start of a patch, after. */
static bool look_at_cell(const Physics *physics, const Field *state, Segment cell, double time) {
  const CentraLine line = segment_line(cell, physics->at);
  const int vars = state->vars;
  double inputs[MOST_INPUTS] = {line.along[0], line.at.y, time}, *fields = inputs + INPUT_FIRST_VARIABLE;
  load_cell(state, cell, fields);
  if (find_suspect(&physics->suspects[OF_CONSERVED], inputs)) return true;
  to_fields(physics, cell, time, fields);
  for (int axis = 0; axis < cell.patch->domain->dim; axis++) {
    const int step = cell.cell[axis] ? -1 : 1;
    double *slopes = fields + (1 + axis) * vars;
    Segment next = cell;
    next.cell[axis] += step;
    load_cell(state, next, slopes);
    to_fields(physics, next, time, slopes);
    for (int k = 0; k < vars; k++)
      slopes[k] = (slopes[k] - fields[k]) / (step * cell.patch->domain->spacing[axis]);
  }
  return find_suspect(&physics->suspects[OF_PRIMITIVE], inputs);
}

typedef struct {
  const Physics *physics;
  double time;
} Search;

static bool has_suspect(void *context, const Field *state, Segment segment) {
  const Search *search = context;
  for (int i = 0; i < segment.count; i++) {
    if (!look_at_cell(search->physics, state, segment_cell(segment, i), search->time)) continue;
    error_record("%s in %s", error_message(), segment_place(segment, i).text);
    return true;
  }
  return false;
}

void trace_formulas(const Physics *physics, const Field *state, double time, Path *found) {
  if (!found || found->text[0] || !physics->suspects[OF_PRIMITIVE].program) return;
  const Path earlier = path_format("%s", error_message());
  if (field_find_failure(state, has_suspect, &(Search){physics, time}, NULL) != CENTRA_OK)
    *found = path_format("%s", error_message());
  error_record("%s", earlier.text);
}
