#include "run/evaluation.h"

#include <stdlib.h>
#include <string.h>

#include "case/ini.h"
#include "formula/calculus.h"
#include "io/folder.h"
#include "problem/output/deriving.h"
#include "problem/output/riemann.h"
#include "problem/problem.h"

/* A checkpoint beside the snapshot has the data wherever the run's folder has gone. */
static CentraStatus find_data(Evaluation *evaluation, const char *path) {
  Case *spec = evaluation->spec;
  const Path folder = path_folder(path);
  Listing listing = {0};
  Restart restart = {0};
  CentraStatus status = folder_list(folder.text, CHECKPOINT_FILES, &listing);
  if (status == CENTRA_OK && listing.count) {
    spec->name = numbered_path(folder.text, CHECKPOINT_FILES, listing.numbers[listing.count - 1]);
    status = restart_open(MPI_COMM_SELF, spec->name.text, &restart);
  }
  if (restart.spec)
    text_append_bytes(&spec->stored_data, restart.spec->stored_data.data, restart.spec->stored_data.length);
  restart_free(&restart);
  free(listing.numbers);
  return status == CENTRA_OK ? open_data(spec, &evaluation->data) : status;
}

/* For each input of a formula in the fields of [exact]: that field, and then its slopes. */
static CentraStatus read_exact(Case *spec, int dim, int count, Graph *graph, Formula *inputs) {
  Scope scope = {.spec = spec, .dim = dim, .section = "exact", .prefix = ""};
  CentraStatus status = CENTRA_OK;
  int k = 0;
  EACH_ENTRY(entry, spec, "exact") {
    if (status == CENTRA_OK && k < count) status = scope_formula(&scope, entry, &inputs[k++]);
  }
  if (status == CENTRA_OK)
    status = graph_substitute(&scope.graph, inputs, count, (PerInput){0}, graph, inputs);
  scope_free(&scope);
  for (int axis = 0; axis < 2 && status == CENTRA_OK; axis++)
    status = graph_partial(graph, inputs, count, axis, inputs + (1 + axis) * count);
  return status;
}

static CentraStatus adapt(const Evaluation *evaluation, Deriving *deriving, Formula *formula) {
  Graph *graph = &deriving->scope.graph;
  const int count = deriving->field_count;
  Formula inputs[3 * DERIVING_MOST_FIELDS] = {graph_input(graph, INPUT_X)};
  Dependence place;
  bool sloped;
  if (evaluation->kind == OF_EXACT) {
    TRY(read_exact(evaluation->spec, deriving->scope.dim, count, graph, inputs));
    return graph_substitute(graph, formula, 1, (PerInput){INPUT_FIRST_VARIABLE, 3 * count, inputs}, graph,
                            formula);
  }
  if (evaluation->kind != OF_SERIES) return CENTRA_OK;
  TRY(deriving_is_sloped(deriving, *formula, &sloped));
  TRY(graph_dependence(graph, formula, 1, INPUT_X, 2, &place));
  REQUIRE(!sloped && !place.depends, "a record in time has no x or y, and no slopes along them");
  return graph_substitute(graph, formula, 1, (PerInput){INPUT_T, 1, inputs}, graph, formula);
}

static CentraStatus compile(Evaluation *evaluation, const char *text) {
  const char *names[DERIVING_MOST_FIELDS];
  int count = 0;
  for (; evaluation->kind != OF_EXACT && count < evaluation->snapshot.field_count; count++)
    names[count] = evaluation->snapshot.names[count];
  EACH_ENTRY(entry, evaluation->spec, "exact") {
    if (evaluation->kind == OF_EXACT && count < COUNT_OF(names)) names[count++] = entry->key;
  }
  Deriving deriving;
  Formula formula;
  deriving_start(evaluation->spec, names, count, false, &deriving);
  CentraStatus status = scope_text(&deriving.scope, text, &formula);
  if (status == CENTRA_OK) status = adapt(evaluation, &deriving, &formula);
  if (status == CENTRA_OK) status = program_create(&deriving.scope.graph, &formula, 1, &evaluation->program);
  scope_free(&deriving.scope);
  return status;
}

static CentraStatus read_case(Evaluation *evaluation, const char *path) {
  const Snapshot *snapshot = &evaluation->snapshot;
  TRY(case_create(MPI_COMM_SELF, path, &evaluation->spec));
  Case *spec = evaluation->spec;
  Text text = {0};
  CentraStatus status = snapshot_read_case(snapshot, &text);
  if (status == CENTRA_OK) status = ini_parse(spec, text_string(&text));
  text_free(&text);
  TRY(status);
  if (snapshot->dim == 2)
    TRY(case_add_default(spec, "grid", "ny", path_format("%ld", snapshot->cells[1]).text));
  REQUIRE(evaluation->kind != OF_EXACT || case_next(spec, "exact", NULL) ||
              riemann_add_exact(spec, snapshot->time) == CENTRA_OK,
          "the case of %s has no [exact] section, and is no Riemann problem with a known solution: %s", path,
          error_message());
  return CENTRA_OK;
}

/* Most formulas need no data, whose files may be far away. */
CentraStatus evaluation_create(const char *path, const char *formula, EvaluationKind kind,
                               Evaluation *evaluation) {
  const Snapshot *snapshot = &evaluation->snapshot;
  *evaluation = (Evaluation){kind};
  TRY(snapshot_open(path, &evaluation->snapshot));
  for (int axis = 0; axis < 2; axis++) {
    TRY(ALLOCATE(evaluation->axes[axis], (size_t)snapshot->cells[axis]));
    if (axis < snapshot->dim)
      TRY(snapshot_read(snapshot, axis ? "y" : "x", 0, 0, snapshot->cells[axis], evaluation->axes[axis]));
  }
  TRY(read_case(evaluation, path));
  const CentraStatus status = compile(evaluation, formula);
  if (status == CENTRA_OK || !case_next(evaluation->spec, "data", NULL)) return status;
  TRY(find_data(evaluation, path));
  return compile(evaluation, formula);
}

void evaluation_free(Evaluation *evaluation) {
  program_destroy(evaluation->program);
  data_free(&evaluation->data);
  case_destroy(evaluation->spec);
  snapshot_close(&evaluation->snapshot);
  for (int axis = 0; axis < 2; axis++) free(evaluation->axes[axis]);
}

CentraStatus evaluation_respace(Evaluation *evaluation, long points) {
  Snapshot *snapshot = &evaluation->snapshot;
  free(evaluation->axes[0]);
  TRY(ALLOCATE(evaluation->axes[0], (size_t)points));
  for (long i = 0; i < points; i++)
    evaluation->axes[0][i] =
        snapshot->lower[0] + ((double)i + 0.5) / (double)points * (snapshot->upper[0] - snapshot->lower[0]);
  snapshot->cells[0] = points;
  return CENTRA_OK;
}

/* The first of the three cells, or of as many as there are, that a slope is taken from. */
static long stencil_start(long index, long cells) {
  return index < 1 || cells < 3 ? 0 : index > cells - 2 ? cells - 3 : index - 1;
}

static double slope(const double *places, const double *values, long cells, long at) {
  if (cells < 3) return cells == 2 ? (values[1] - values[0]) / (places[1] - places[0]) : 0;
  return parabola_slope(places, values, (int)at);
}

static CentraStatus load_slopes(const Evaluation *evaluation, const char *name, int axis, const long cell[2],
                                int count, double *slopes) {
  const Snapshot *snapshot = &evaluation->snapshot;
  const long cells = snapshot->cells[axis], width = cells < 3 ? cells : 3,
             from = stencil_start(cell[axis], cells);
  double lines[3][PIECE + 2] = {{0}};
  for (int n = 0; axis == 1 && n < width; n++)
    TRY(snapshot_read(snapshot, name, from + n, cell[0], count, lines[n]));
  if (axis == 0)
    TRY(snapshot_read(snapshot, name, cell[1], from, stencil_start(cell[0] + count - 1, cells) + width - from,
                      lines[0]));
  for (int i = 0; i < count; i++) {
    const long index = axis ? cell[1] : cell[0] + i, start = stencil_start(index, cells);
    const double across[3] = {lines[0][i], lines[1][i], lines[2][i]};
    slopes[i] = slope(evaluation->axes[axis] + start, axis ? across : lines[0] + (start - from), cells,
                      index - start);
  }
  return CENTRA_OK;
}

CentraStatus evaluation_run(const Evaluation *evaluation, long row, long first, int count, double *values) {
  const Snapshot *snapshot = &evaluation->snapshot;
  const int fields = snapshot->field_count;
  double inputs[3 * DERIVING_MOST_FIELDS][PIECE];
  for (int n = 0; n < 3 * fields; n++) {
    const char *name = snapshot->names[n % fields];
    if (!program_uses(evaluation->program, INPUT_FIRST_VARIABLE + n)) continue;
    TRY(n < fields ? snapshot_read(snapshot, name, row, first, count, inputs[n])
                   : load_slopes(evaluation, name, n >= 2 * fields, (long[]){first, row}, count, inputs[n]));
  }
  const CentraLine line = {
      {.y = evaluation->axes[1][row], .t = snapshot->time}, 0, count, evaluation->axes[0] + first};
  program_evaluate_states(evaluation->program, line, inputs[0], values, PIECE);
  return data_status(&evaluation->data);
}
