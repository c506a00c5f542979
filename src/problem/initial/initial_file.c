/* initial.file: the arrays of a file, put on the case's grid. */
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "data/formats.h"
#include "problem/parts.h"

/* Of a cell: coordinates that are this close to the centres are those. */
static const double CLOSE = 2e-3;

typedef struct {
  Raster *raster;
  Found found;
  Wanted wanted;
  const char *fields[2 * CENTRA_MAX_VARS + 1]; /* that it lists */
  bool on_grid;                                /* it has a value for each cell, and needs no interpolation */
  int level;                                   /* of a refined grid: the one that this is about */
} Opened;

static bool lies_on_grid(const Domain *domain, int number, const Axis *axis) {
  bool same = axis->count == domain->cells[number];
  for (int i = 0; same && i < axis->count; i++)
    same = fabs(axis_knot(axis, i) - domain_coordinate(domain, number, i, 0)) <=
           CLOSE * domain->spacing[number] + fmin(axis->slack, 0.25 * domain->spacing[number]);
  return same;
}

static bool covers(const Domain *domain, int number, const Axis *axis, bool rim) {
  Position at;
  return axis->count > 1 && axis_locate(axis, rim, domain_coordinate(domain, number, 0, 0), &at) &&
         axis_locate(axis, rim, domain_coordinate(domain, number, domain->cells[number] - 1, 0), &at);
}

/* Whether an axis of the grid's length, whose coordinates are not the grid's, is still meant cell by cell. */
static bool is_moved(const Domain *domain, int number, const Axis *axis, const Found *found) {
  const double length = domain->upper[number] - domain->lower[number];
  const bool counts = axis->step == 1 && (axis->first == 0 || axis->first == 1) &&
                      fabs(length - (double)axis->count + 1) > CLOSE;
  return found->snapshot || counts || (!found->attached && !covers(domain, number, axis, true));
}

static CentraStatus put_on_grid(const Domain *domain, int number, Axis *axis) {
  axis_span((Interval){domain->lower[number], domain->upper[number]}, axis);
  axis->first = domain_coordinate(domain, number, 0, 0);
  axis->placed = true;
  if (!domain->weights) return CENTRA_OK;
  TRY(ALLOCATE(axis->knots, (size_t)axis->count));
  for (int i = 0; i < axis->count; i++) axis->knots[i] = domain_coordinate(domain, number, i, 0);
  return CENTRA_OK;
}

static Path shape_text(int dim, long nx, long ny) {
  return dim == 1 ? path_format("(%ld)", nx) : path_format("(%ld, %ld)", ny, nx);
}

static CentraStatus fit_axis(Problem *problem, const Domain *domain, int number, Opened *opened) {
  const Raster *raster = opened->raster;
  const char *path = opened->wanted.path.text;
  Axis *axis = &opened->raster->axes[number];
  const bool same_length = axis->count == domain->cells[number];
  REQUIRE(
      same_length || (axis->placed && axis->count > 1),
      "'%s' in %s has the shape %s, but the grid needs %s = %s; with coordinates, it would be interpolated",
      opened->wanted.variable, path,
      shape_text(domain->dim, raster->axes[0].count, raster->axes[1].count).text,
      domain->dim == 1 ? "(nx)" : "(ny, nx)",
      shape_text(domain->dim, domain->cells[0], domain->cells[1]).text);
  if (!axis->placed || lies_on_grid(domain, number, axis)) return put_on_grid(domain, number, axis);
  if (!same_length || !is_moved(domain, number, axis, &opened->found))
    return opened->on_grid = false, CENTRA_OK;
  const Interval span = opened->found.snapshot ? opened->found.extent[number]
                                               : (Interval){axis->first, axis_knot(axis, axis->count - 1)};
  if (!problem->warned_of_move[number])
    parallel_warn(problem->comm, "%c spans %s to %s in %s; its values are moved onto the case's domain",
                  "xy"[number], BRIEF(span.lower), BRIEF(span.upper), path);
  problem->warned_of_move[number] = true;
  return put_on_grid(domain, number, axis);
}

/* To the finest level that has no more cells than the array has values, or else to the roots. */
static CentraStatus fit_to_level(Problem *problem, Opened *opened) {
  const Axis *axes = opened->raster->axes;
  Domain domain = problem->domain;
  for (opened->level = problem->settings.levels;
       opened->level && (domain.cells[0] > axes[0].count || domain.cells[1] > axes[1].count);
       opened->level--) {
    for (int axis = 0; axis < 2; axis++) domain.cells[axis] /= 2, domain.spacing[axis] *= 2;
  }
  if (opened->level > problem->array_level) problem->array_level = opened->level;
  opened->on_grid = true;
  for (int axis = 0; axis < domain.dim; axis++) TRY(fit_axis(problem, &domain, axis, opened));
  return CENTRA_OK;
}

static Entry *own_file(const Case *spec, const char *name) {
  return case_find(spec, "initial", path_format(OWN_FILE_PREFIX "%s", name).text);
}

CentraStatus adopt_own_files(Case *spec) {
  EACH_ENTRY(file, spec, "initial") {
    if (!is_own_file(file)) continue;
    char *name = file->key + strlen(OWN_FILE_PREFIX);
    Entry *formula = case_find(spec, "initial", name);
    REQUIRE_OF(file, is_identifier(name), "write it as file.FIELD");
    if (formula && formula->origin >= file->origin) continue;
    if (formula) case_remove(spec, formula);
    TRY(case_add(spec, (Entry){"initial", name, name, file->origin, .line = file->line}));
  }
  return CENTRA_OK;
}

/* After a colon comes the array; or in the file for all fields, the group that they are in. */
static CentraStatus open_array(Problem *problem, const char *name, bool alone, Opened *opened) {
  const Entry *own = own_file(problem->spec, name),
              *file = own ? own : case_find(problem->spec, "initial", "file");
  const Domain *domain = &problem->domain;
  Wanted *wanted = &opened->wanted;
  TRY(wanted_parse(entry_folder(problem->spec, file), file->value, wanted));
  const Path variable = path_join(wanted->variable, name);
  if (!own) snprintf(wanted->variable, sizeof wanted->variable, "%.255s", variable.text);
  wanted->hint = own ? name : NULL;
  wanted->dim = domain->dim,
  wanted->cells = problem->physics.refined ? problem->settings.cells : domain->cells,
  wanted->takes_nameless = alone;
  physics_list_variables(&problem->physics, opened->fields);
  wanted->fields = opened->fields;
  TRY(raster_open(wanted, opened->raster, &opened->found));
  snprintf(wanted->variable, sizeof wanted->variable, "%.255s",
           own ? name : variable.text); /* for messages */
  snprintf(opened->raster->name, sizeof opened->raster->name, "initial.file:%s", name);
  const char *basis = opened->found.basis;
  REQUIRE(!*basis || strcmp(basis, domain_basis_names[domain->basis]) == 0,
          "%s holds values at %s nodes, and this scheme has another grid", wanted->path.text, basis);
  return fit_to_level(problem, opened);
}

/* A resumed run has those that its formulas name in its checkpoint. */
CentraStatus offer_initial_array(Scope *scope, const char *name, Formula *formula) {
  Problem *problem = scope->context;
  Data *data = &problem->data;
  Opened opened = {data_find(data, path_format("initial.file:%s", name).text)};
  Entry *own = own_file(problem->spec, name);
  *formula = NO_FORMULA;
  if (own) own->used = true;
  if (!own && !case_find(problem->spec, "initial", "file")) return CENTRA_OK;
  if (!opened.raster && problem->spec->resumed) return CENTRA_OK;
  if (!opened.raster) {
    TRY(data_add(data, &opened.raster));
    const CentraStatus status =
        open_array(problem, name, physics_find_field(&problem->physics, name) >= 0, &opened);
    if (status != CENTRA_OK) data_remove_last(data);
    if (status != CENTRA_OK && own) scope->located = true, entry_record_error(own, "%s", error_message());
    if (status != CENTRA_OK) return opened.found.absent && !own ? CENTRA_OK : status;
  }
  const Formula place[2] = {graph_input(&scope->graph, INPUT_X), graph_input(&scope->graph, INPUT_Y)};
  problem->initial_takes_arrays = true;
  return data_call(data, opened.raster, place, scope->dim, true, &scope->graph, formula);
}

static CentraStatus copy_values(const Opened *opened, Field *fields, int k) {
  Raster *raster = opened->raster;
  const Region region = domain_region(fields->mesh->domain);
  const Partition *own = &fields->mesh->partition;
  const Block block = {{own->first[0], own->first[1]},
                       {own->first[0] + own->count[0], own->first[1] + own->count[1]}};
  const bool anywhere = fields->mesh->domain->basis || fields->mesh->forest;
  const Box box = region_box(&region, anywhere ? region_whole(&region) : block, interval_point(0));
  Interpolant function = {
      .raster = raster, &(Miss){0}, .range = {{-INFINITY, INFINITY}, {-INFINITY, INFINITY}}};
  for (int axis = 0; axis < raster->dim; axis++) function.rim[axis] = raster_has_cells(raster, axis);
  TRY(interpolant_complete(&function, 0, true));
  TRY(raster_keep(raster, box.range));
  EACH_SEGMENT(segment, fields) {
    const CentraLine line = segment_line(segment, (CentraPoint){0});
    double *values = field_values(fields, segment, k);
    for (int i = 0; i < segment.count; i++) {
      const double x = line.along[i], y = raster->dim == 2 ? line.at.y : x;
      values[i] = opened->on_grid
                      ? raster_value(raster, segment_index(segment, 0) + i, segment_index(segment, 1))
                      : function.lookup.evaluate(&function.lookup, 0, x, y);
      REQUIRE(!isnan(values[i]), "%s needs %s", segment_place(segment, i).text,
              function.lookup.explain(&function.lookup, x, y).text);
    }
  }
  return CENTRA_OK;
}

/* Collective. Leaves the variable as it is if the file has no such array. */
static CentraStatus read_field(Problem *problem, const char *name, bool alone, Field *fields, int k,
                               bool *absent) {
  Raster raster = {0};
  Opened opened = {&raster};
  CentraStatus status = open_array(problem, name, alone, &opened);
  *absent = opened.found.absent;
  snprintf(raster.name, sizeof raster.name, "%s", name);
  opened.on_grid &= opened.level == problem->array_level;
  if (status == CENTRA_OK) status = copy_values(&opened, fields, k);
  MPI_Allreduce(MPI_IN_PLACE, absent, 1, MPI_C_BOOL, MPI_LAND, problem->comm);
  status = parallel_agree(problem->comm, status);
  if (status == CENTRA_OK) warn_of_undeclared_marks(problem->comm, &raster);
  raster_free(&raster);
  return status;
}

static bool comes_from_file(const Problem *problem, int k) {
  return !find_field_entry(problem, "initial", "", k) && !field_is_computed(problem, k);
}

static int count_needed(const Problem *problem) {
  int needed = 0;
  for (int k = 0; k < problem->model.kernels.vars; k++) needed += comes_from_file(problem, k);
  return needed;
}

/* The file may have either set of variables. */
static CentraStatus read_fields(Problem *problem, Field *fields) {
  const Physics *physics = &problem->physics;
  bool absent = !physics->two_sets;
  const int needed = count_needed(problem);
  for (int k = 0; k < fields->vars && !absent; k++) {
    const CentraStatus status =
        read_field(problem, physics_total_name(physics, k), false, fields, k, &absent);
    if (!absent) TRY(status);
  }
  if (!absent) return field_map(physics->kernels->to_fields, physics->at, fields, fields), CENTRA_OK;
  for (int k = 0; k < fields->vars; k++) {
    if (!comes_from_file(problem, k)) continue;
    const CentraStatus status =
        read_field(problem, physics->kernels->info->fields[k], needed == 1, fields, k, &absent);
    REQUIRE(!absent, "%s; add one, or a formula for it under [initial]", error_message());
    TRY(status);
  }
  if (!needed && !problem->initial_takes_arrays)
    parallel_warn(problem->comm, "initial.file has no effect: every field has a formula");
  return CENTRA_OK;
}

CentraStatus read_initial_file(Problem *problem, Field *fields) {
  REQUIRE_OF(case_find(problem->spec, "initial", "file"), read_fields(problem, fields) == CENTRA_OK, "%s",
             error_message());
  return CENTRA_OK;
}

CentraStatus check_initial_file(Problem *problem) {
  const Physics *physics = &problem->physics;
  const int needed = count_needed(problem);
  for (int n = 0; n < physics->kernels->vars; n++) {
    CentraStatus status = CENTRA_OK;
    const char *const names[] = {physics->kernels->info->fields[n], physics_total_name(physics, n)};
    for (int set = 0; comes_from_file(problem, n) && set <= (physics->two_sets && status != CENTRA_OK);
         set++) {
      Raster raster = {0};
      status = open_array(problem, names[set], needed == 1, &(Opened){&raster});
      raster_free(&raster);
    }
    REQUIRE_OF(case_find(problem->spec, "initial", "file"), status == CENTRA_OK, "%s", error_message());
  }
  return CENTRA_OK;
}

bool problem_takes_arrays(const Problem *problem) {
  return problem->initial_takes_arrays || case_find(problem->spec, "initial", "file");
}

/* Those that formulas name have been opened already. */
CentraStatus problem_find_array_level(Problem *problem) {
  if (!problem->physics.refined || !case_find(problem->spec, "initial", "file")) return CENTRA_OK;
  return parallel_agree(problem->comm, check_initial_file(problem));
}
