/* The [data] section: opens its files, and keeps of each what this rank will need. */
#include <string.h>
#include <unistd.h>

#include "base/embedded.h"
#include "base/number.h"
#include "base/parallel.h"
#include "case/scope.h"
#include "data/formats.h"
#include "data/stored.h"
#include "formula/functions.h"
#include "formula/parse.h"
#include "problem/parts.h"

/* Like the bundled cases, their files are at hand wherever there is no other of the name. */
static CentraStatus open_raster(const Entry *entry, Wanted *wanted, Raster *raster) {
  const char *bundled = embedded_text(embedded_data, entry->value);
  if (!bundled || file_exists(wanted->path.text)) return raster_open(wanted, raster, &(Found){0});
  const int descriptor = file_in_memory(bundled, strlen(bundled));
  if (descriptor < 0) return FAIL_ON_FILE("make room for", entry->value);
  wanted->path = path_of_descriptor(descriptor);
  const CentraStatus status = raster_open(wanted, raster, &(Found){0});
  snprintf(raster->file, sizeof raster->file, "%s", entry->value);
  close(descriptor);
  return status;
}

static CentraStatus open_file(const Case *spec, const Entry *entry, Data *data) {
  Raster *raster;
  Wanted wanted;
  REQUIRE(is_identifier(entry->key) && strlen(entry->key) <= FORMULA_LONGEST_NAME,
          "a name is a letter followed by up to 62 letters, digits and '_'");
  REQUIRE(!is_function_name(entry->key), "a built-in function has this name; choose another");
  TRY(wanted_parse(entry_folder(spec, entry), entry->value, &wanted));
  wanted.hint = entry->key;
  TRY(data_add(data, &raster));
  TRY(open_raster(entry, &wanted, raster));
  snprintf(raster->name, sizeof raster->name, "%s", entry->key);
  for (int axis = 0; axis < raster->dim; axis++) {
    REQUIRE(raster->axes[axis].count > 1, "%s needs at least two values along each axis", raster->file);
    if (!raster->axes[axis].placed) axis_span((Interval){0, 1}, &raster->axes[axis]);
  }
  return CENTRA_OK;
}

/* Ahead of the settings, as the model's own formulas come before those. */
static CentraStatus read_extent(Case *spec, Region *domain) {
  static const char *const names[2][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}};
  for (int n = 0; n < 4; n++) {
    Entry *entry = case_find(spec, "grid", names[n / 2][n % 2]);
    if (entry)
      TRY(entry_number(spec, entry, n % 2 ? &domain->extent[n / 2].upper : &domain->extent[n / 2].lower));
  }
  return CENTRA_OK;
}

CentraStatus open_data(Case *spec, Data *data) {
  spec->data = data;
  data->domain = (Region){.cells = {1, 1}};
  TRY(stored_open(spec->name.text, &spec->stored_data, data));
  const int stored = data->raster_count;
  EACH_ENTRY(entry, spec, "data") {
    if (!data_find(data, entry->key))
      REQUIRE_OF(entry, open_file(spec, entry, data) == CENTRA_OK, "%s", error_message());
  }
  if (!data->raster_count && !case_find(spec, "initial", "file")) return CENTRA_OK;
  TRY(read_extent(spec, &data->domain));
  for (int n = 2 * stored; n < 2 * data->raster_count; n++) {
    Raster *raster = &data->rasters[n / 2];
    if (!raster->axes[n % 2].placed && n % 2 < raster->dim)
      axis_span(data->domain.extent[n % 2], &raster->axes[n % 2]);
  }
  return CENTRA_OK;
}

static bool is_listed(const char *words, const char *unit) {
  return strcasestr(words, path_format(" %.*s ", (int)strcspn(unit, " _"), unit).text);
}

/* Centra has no units, but water under the Earth's gravity shows that the case is in metres and seconds. */
static void warn_of_units(const Problem *problem, const Entry *entry, const Axis *axis) {
  if (!problem->model.kernels.has_bed || fabs(physics_parameter(&problem->physics, "g") - 9.8) > 0.3) return;
  if (is_listed(
          " ms min mins minute minutes h hr hrs hour hours d day days km cm mm ft feet deg degree degrees ",
          axis->unit))
    parallel_warn(
        problem->comm,
        "%s: '%s' is in %s, and is taken as it is, though model.g is in metres and seconds; convert the "
        "argument, as in %s(t/3600)",
        entry_place(entry).text, axis->name, axis->unit, entry->key);
}

void review_data_uses(Problem *problem) {
  Data *data = &problem->data;
  EACH_ENTRY(entry, problem->spec, "data") {
    const Raster *raster = data_find(data, entry->key);
    const long number = raster - data->rasters;
    if (!data->called[number])
      parallel_warn(problem->comm, "%s has no effect: no formula calls it", entry_place(entry).text);
    for (int axis = 0; axis < raster->dim; axis++) {
      if (data->bare[number][axis]) warn_of_units(problem, entry, &raster->axes[axis]);
    }
  }
}

/* Part n of a block along an axis: its cells with their ghosts, or else those that ghosts repeat across the
 * lower or the upper periodic side. False if there are none. */
static bool find_part(const Problem *problem, int axis, int n, Block block, Block *part) {
  const Domain *domain = &problem->domain;
  const int reach = (problem->scheme.ghost + 1) << problem->settings.levels, cells = domain->cells[axis];
  const int from = block.from[axis] - reach, to = block.to[axis] + reach;
  part->from[axis] = n == 0 ? from : n == 1 ? cells - reach : 0;
  part->to[axis] = n == 0 ? to : n == 1 ? cells : reach;
  return n == 0 || (domain->periodic[axis] && (n == 1 ? from < 0 : to > cells));
}

void warn_of_undeclared_marks(MPI_Comm comm, const Raster *raster) {
  double mark = raster_find_undeclared_mark(raster);
  MPI_Allreduce(MPI_IN_PLACE, &mark, 1, MPI_DOUBLE, MPI_MIN, comm);
  if (mark != 0)
    parallel_warn(
        comm,
        "%s holds %s, which is taken as a value; if it marks a missing one, write NaN in its place, or "
        "declare it as _FillValue",
        raster->file, BRIEF(mark));
}

/* A spectral scheme works on whole lines, and refined patches may move anywhere. */
CentraStatus keep_data(Problem *problem) {
  const Partition *own = &problem->mesh.partition;
  const Region region = domain_region(&problem->domain);
  const Block all = region_whole(&region),
              block = problem->domain.basis || problem->physics.refined
                          ? all
                          : (Block){{own->first[0], own->first[1]},
                                    {own->first[0] + own->count[0], own->first[1] + own->count[1]}};
  Block part, whole;
  CentraStatus status = CENTRA_OK;
  for (int axis = 0; axis < 2; axis++) find_part(problem, axis, 0, all, &whole);
  for (int n = 0; n < 9 && status == CENTRA_OK; n++) {
    if (find_part(problem, 0, n % 3, block, &part) && find_part(problem, 1, n / 3, block, &part))
      status = data_keep(&problem->data, region_box(&region, part, interval_point(0)),
                         region_box(&region, whole, interval_point(0)));
  }
  TRY(parallel_agree(problem->comm, status));
  for (int n = 0; n < problem->data.raster_count; n++)
    warn_of_undeclared_marks(problem->comm, &problem->data.rasters[n]);
  return CENTRA_OK;
}
