#include "typed/fan.h"

#include <stdlib.h>

#include "formula/emit.h"
#include "formula/peaks.h"

static void emit_pair(Text *code, const char *before, double first, double second, const char *after) {
  text_append(code, "%s", before);
  emit_distinct_number(code, first);
  text_append(code, ", ");
  emit_distinct_number(code, second);
  text_append(code, "%s", after);
}

/* If the speeds depend on the state alone and turn a few times, their turning points give the exact range. */
static CentraStatus try_peaks(Text *code, Equation *equation, int axis, bool *done) {
  Graph *graph = equation->graph;
  const Formula *speeds = equation->speeds[axis];
  Peaks peaks[2];
  if (graph_uses(graph, speeds, 2, INPUT_X, INPUT_FIRST_VARIABLE) || graph->nodes[speeds[0]].holds_data ||
      graph->nodes[speeds[1]].holds_data)
    return CENTRA_OK;
  for (int side = 0; side < 2; side++) {
    TRY(graph_find_peaks(graph, side ? speeds[1] : graph_unary(graph, OP_NEGATE, speeds[0]), &peaks[side]));
    if (!peaks[side].complete) return CENTRA_OK;
  }
  for (int side = 0; side < 2; side++) {
    for (int n = 0; n < peaks[side].count; n++) {
      text_append(code, "  fan = centra_past_%s", side ? "peak" : "trough");
      emit_pair(code, "(fan, left.c[0], right.c[0], ", peaks[side].place[n],
                (side ? 1 : -1) * peaks[side].height[n], ");\n");
    }
  }
  *done = true;
  return CENTRA_OK;
}

/* Of every node of the graph, for all states, places and times. The caller frees them. */
static CentraStatus find_bounds(const Equation *equation, Interval **bounds) {
  const Graph *graph = equation->graph;
  TRY(ALLOCATE(*bounds, (size_t)graph->count));
  interval_evaluate(graph, graph->count,
                    (Box){{equation->domain.extent[0], equation->domain.extent[1], {-INFINITY, INFINITY}}},
                    *bounds);
  return CENTRA_OK;
}

/* Smooth speeds that wave for ever, as sin(u) does, have bounds that hold for all states, places and times.
 */
static CentraStatus try_bend(Text *code, Equation *equation, int axis, bool *done) {
  Graph *graph = equation->graph;
  const int state = equation_input(equation, 0, 0);
  Formula orders[6] = {equation->speeds[axis][0], equation->speeds[axis][1]};
  Interval *bounds;
  for (int n = 0; n < 4; n += 2) TRY(graph_partial(graph, orders + n, 2, state, orders + n + 2));
  if (graph_jumps(graph, orders, COUNT_OF(orders), state, 1)) return CENTRA_OK;
  TRY(find_bounds(equation, &bounds));
  const double slowest = bounds[orders[0]].lower, fastest = bounds[orders[1]].upper,
               bend = fmax(interval_magnitude(bounds[orders[4]]), interval_magnitude(bounds[orders[5]]));
  free(bounds);
  *done = isfinite(slowest) && isfinite(fastest) && isfinite(bend);
  if (!*done) return CENTRA_OK;
  text_append(code, "  fan = centra_bent_fan(l, r, right.c[0] - left.c[0], ");
  emit_distinct_number(code, bend);
  emit_pair(code, ", (CentraSpeeds){", slowest, fastest, "});\n");
  return CENTRA_OK;
}

static CentraStatus emit_flux_range(Text *code, const Equation *equation) {
  Interval *bounds;
  TRY(find_bounds(equation, &bounds));
  const Interval range[2] = {bounds[equation->flux[0][0]], bounds[equation->flux[equation->dim - 1][0]]};
  free(bounds);
  if (!isfinite(interval_magnitude(range[0]) + interval_magnitude(range[1]))) return CENTRA_OK;
  emit_pair(code, "#define CENTRA_FLUX_RANGE ((const double[2][2]){{", range[0].lower, range[0].upper, "}, ");
  emit_pair(code, "{", range[1].lower, range[1].upper, "}})\n");
  return text_status(code);
}

CentraStatus fan_emit(Text *code, Equation *equation) {
  const bool scalar = equation->vars == 1 && equation->has_flux;
  text_append(code,
              "#include <centra/kernels/nonconvex.h>\n"
              "CENTRA_INLINE CentraSpeeds model_speeds_between(CentraPoint at, int axis, CentraState left, "
              "CentraState right) {\n"
              "  const CentraSpeeds l = model_speeds(at, axis, left), r = model_speeds(at, axis, right);\n"
              "  CentraSpeeds fan = centra_fan_of(l, r);\n");
  for (int axis = 0; axis < equation->dim; axis++) {
    bool done = false;
    text_append(code, "if (axis == %d) {\n", axis);
    if (scalar) TRY(try_peaks(code, equation, axis, &done));
    if (scalar && !done) TRY(try_bend(code, equation, axis, &done));
    text_append(code, "%s}\n", done ? "" : "  fan = centra_sampled_fan(fan, at, axis, left, right);\n");
  }
  text_append(code, "  return fan;\n}\n");
  return scalar ? emit_flux_range(code, equation) : text_status(code);
}
