#include "data/data.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "formula/calculus.h"

/* In values. Of a smaller raster, every rank keeps what the whole domain needs. */
enum { LARGE = 1 << 20 };

CentraStatus data_add(Data *data, Raster **raster) {
  REQUIRE(data->raster_count < MOST_RASTERS, "there are more than the limit of %d tables and rasters",
          MOST_RASTERS);
  *raster = &data->rasters[data->raster_count++];
  return CENTRA_OK;
}

void data_remove_last(Data *data) { raster_free(&data->rasters[--data->raster_count]); }

Raster *data_find(Data *data, const char *name) {
  for (int n = 0; data && n < data->raster_count; n++) {
    if (strcmp(data->rasters[n].name, name) == 0) return &data->rasters[n];
  }
  return NULL;
}

static CentraStatus find_range(const Use *use, Box box, Interval range[2]) {
  Interval *values;
  TRY(ALLOCATE(values, (size_t)use->graph.count));
  box.range[INPUT_T] = (Interval){0, INFINITY};
  interval_evaluate(&use->graph, use->graph.count, box, values);
  for (int n = 0; n < 2; n++) range[n] = values[use->arguments[n]];
  free(values);
  return CENTRA_OK;
}

/* A bit for each of x, y, t and the variables that an argument depends on. */
enum { ON_X = 1 << INPUT_X, ON_Y = 1 << INPUT_Y, ON_T = 1 << INPUT_T };

static int find_inputs(const Use *use, int argument) {
  int inputs = 0;
  for (int input = 0; input <= INPUT_FIRST_VARIABLE; input++)
    inputs |= graph_uses(&use->graph, &use->arguments[argument], 1, input,
                         input == INPUT_FIRST_VARIABLE ? INPUT_END : 1)
              << input;
  return inputs;
}

static CentraStatus check_arguments(const Raster *raster, int count, const int inputs[2]) {
  const Axis *axes = raster->axes;
  REQUIRE(count == raster->dim, "%s takes %s, as %s holds %s", raster->name,
          raster->dim == 1 ? "one argument" : "two arguments", raster->file,
          raster->dim == 1 ? "a curve" : "a raster");
  assert(count <= 2);
  for (int n = 0; n < count; n++) {
    REQUIRE(
        axes[n].placed || !(inputs[n] & ~(1 << n)),
        "%s gives no coordinates, so its values span the domain, and the %sargument of %s may depend on %c "
        "alone; add the coordinates to the file",
        raster->file,
        count == 1 ? ""
        : n        ? "second "
                   : "first ",
        raster->name, "xy"[n]);
  }
  REQUIRE(count == 1 || axes[1].role != ROLE_TIME || inputs[0] != ON_T || inputs[1] & ON_T,
          "%s takes the time last, as in %s(%s, %s)", raster->name, raster->name, axes[0].name, axes[1].name);
  return CENTRA_OK;
}

static bool same_function(const Interpolant *a, const Interpolant *b) {
  bool same = a->raster == b->raster && a->slopes_on == b->slopes_on;
  for (int n = 0; n < 2; n++)
    same &= a->rim[n] == b->rim[n] && a->range[n].lower == b->range[n].lower &&
            a->range[n].upper == b->range[n].upper;
  return same;
}

/* Calls that are alike share one, so that their formulas are one too. */
static CentraStatus find_interpolant(Data *data, const Interpolant *wanted, bool opaque,
                                     Interpolant **found) {
  for (const Use *use = data->uses; use; use = use->next) {
    *found = use->interpolant;
    if (*found && same_function(*found, wanted) && (*found)->lookup.opaque == opaque) return CENTRA_OK;
  }
  *found = NULL;
  REQUIRE(data->lookup_count < MOST_LOOKUPS,
          "the formulas make more than the limit of %d different calls of data", MOST_LOOKUPS);
  TRY(ALLOCATE(*found, 1));
  **found = *wanted;
  data->lookups[data->lookup_count] = &(*found)->lookup;
  return interpolant_complete(*found, data->lookup_count++, opaque);
}

static CentraStatus add_use(Data *data, const Graph *graph, const Formula arguments[2]) {
  Use *use;
  TRY(ALLOCATE(use, 1));
  use->next = data->uses;
  data->uses = use;
  return graph_substitute(graph, arguments, 2, (PerInput){0}, &use->graph, use->arguments);
}

/* A step must follow what varies in time alike on all ranks, and a variable may take any value. So only a
 * call that depends on the place alone can do without bounds, and with a part of the raster. */
CentraStatus data_call(Data *data, Raster *raster, const Formula *arguments, int count, bool slopes_on,
                       Graph *graph, Formula *formula) {
  const Formula pair[2] = {arguments[0], arguments[count - 1]};
  const long number = raster - data->rasters;
  Interpolant wanted = {.raster = raster, &data->miss, .slopes_on = slopes_on}, *found;
  TRY(add_use(data, graph, pair));
  Use *use = data->uses;
  const int inputs[2] = {find_inputs(use, 0), find_inputs(use, 1)};
  TRY(check_arguments(raster, count, inputs));
  TRY(find_range(use, region_box(&data->domain, region_whole(&data->domain), interval_point(0)),
                 wanted.range));
  for (int n = 0; n < count; n++) {
    wanted.rim[n] = inputs[n] != ON_T && raster_has_cells(raster, n);
    data->bare[number][n] |= graph->nodes[pair[n]].operation == OP_INPUT;
  }
  data->called[number] = true;
  const bool opaque =
      raster_size(raster) > LARGE && (inputs[0] | inputs[1]) && (inputs[0] | inputs[1]) <= (ON_X | ON_Y);
  TRY(find_interpolant(data, &wanted, opaque, &found));
  use->interpolant = found;
  *formula = graph_lookup(graph, &found->lookup, 0, pair[0], pair[1]);
  return CENTRA_OK;
}

CentraStatus data_keep(Data *data, Box box, Box whole) {
  for (const Use *use = data->uses; use; use = use->next) {
    Interval range[2];
    if (!use->interpolant) continue; /* of a formula that was only tried */
    TRY(find_range(use, use->interpolant->lookup.opaque ? box : whole, range));
    TRY(raster_keep(use->interpolant->raster, range));
  }
  return CENTRA_OK;
}

CentraStatus data_status(const Data *data) {
  for (int n = 0; n < data->raster_count; n++)
    REQUIRE(!data->rasters[n].failure, "%s", data->rasters[n].failure);
  return CENTRA_OK;
}

void data_close(Data *data) {
  for (int n = data->raster_count - 1; n >= 0; n--) raster_close(&data->rasters[n]);
}

void data_free(Data *data) {
  while (data->raster_count) data_remove_last(data);
  while (data->lookup_count) free((void *)data->lookups[--data->lookup_count]);
  for (Use *use; (use = data->uses); free(use)) {
    data->uses = use->next;
    graph_free(&use->graph);
  }
}
