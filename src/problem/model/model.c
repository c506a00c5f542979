/* Which model a case names, and its compilation if any of it is typed. */
#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "base/parallel.h"
#include "case/settings.h"
#include "formula/emit.h"
#include "models/builtin.h"
#include "problem/parts.h"

enum { LARGEST_FILE = 128 << 20 };

static CentraStatus read_named_file(const Case *spec, Entry *entry) {
  Path path = path_join(entry_folder(spec, entry), entry->value);
  const char *bundled = embedded_text(embedded_data, entry->value);
  if (bundled && !file_exists(path.text))
    return text_append(&entry->content, "%s", bundled), text_status(&entry->content);
  REQUIRE_OF(entry, file_read(path.text, LARGEST_FILE, &entry->content) == CENTRA_OK, "%s", error_message());
  REQUIRE_OF(entry, entry->content.length, "%s is empty", path.text);
  return CENTRA_OK;
}

/* Those of a resumed run have come with its checkpoint. */
static CentraStatus read_named_files(const Problem *problem) {
  for (const Key *key = keys; key->name; key++) {
    Entry *entry = key->type == KEY_FILE ? case_find(problem->spec, key->section, key->name) : NULL;
    if (!entry || entry->content.length) continue;
    TRY(ON_ROOT(problem->comm, read_named_file(problem->spec, entry)));
    TRY(parallel_share_text(problem->comm, &entry->content));
  }
  return CENTRA_OK;
}

/* A library of an earlier version has a shorter table. The names stay those in model->info. */
static void copy_kernels(Model *model, const CentraKernels *kernels) {
  static const size_t sizes[CENTRA_TABLE_VERSION + 1] = {[1] = offsetof(CentraKernels, pressure),
                                                         offsetof(CentraKernels, scratch_bytes),
                                                         offsetof(CentraKernels, has_hoop),
                                                         sizeof(CentraKernels),
                                                         sizeof(CentraKernels),
                                                         sizeof(CentraKernels)};
  model->kernels = (CentraKernels){0};
  memcpy(&model->kernels, kernels, sizes[kernels->table_version]);
  if (kernels->table_version < 3)
    memcpy(model->kernels.sweeps, kernels->early_sweeps, sizeof kernels->early_sweeps);
  model->kernels.info = &model->info;
}

static CentraStatus find_builtin(Problem *problem, const Entry *name) {
  Model *model = &problem->model;
  Entry *table = case_find(problem->spec, "model", "table");
  Nearest nearest = {.word = name->value};
  CpuLevel level;
  TRY(cpu_level(&level));
  for (const BuiltinModel *builtin = builtin_models; builtin->file; builtin++) {
    const CentraKernels *kernels = builtin->kernels[level][case_dim(problem->spec) - 1];
    if (!kernels->tabulated) nearest_offer(&nearest, kernels->info->name);
    if (!same_word(kernels->info->name, name->value) || (kernels->tabulated && !table)) continue;
    model->builtin_file = builtin->file;
    model->info = *kernels->info;
    copy_kernels(model, kernels);
  }
  const char *const others[] = {"custom", "hamilton-jacobi", "plugin"};
  for (int n = 0; n < COUNT_OF(others); n++) nearest_offer(&nearest, others[n]);
  REQUIRE_OF(name, model->builtin_file, "unknown model '%.200s'; did you mean '%s'? The models are %s",
             name->value, nearest.best, nearest.offered);
  REQUIRE_OF(name, !model->kernels.stream_function || model->kernels.dim == 2,
             "%s is a 2D model; set grid.ny", name->value);
  TRY(read_additions(problem));
  if (!table || !model->kernels.tabulated) return CENTRA_OK;
  table->used = true;
  problem->physics.at.data = &model->table;
  problem->physics.explain_margin = explain_eos_margin;
  case_drop_unused(problem->spec, case_find(problem->spec, "model", "gamma"),
                   "model.table gives the equation of state");
  return read_eos_table(table, &model->table);
}

static void describe_hamiltonian_model(Problem *problem) {
  Model *model = &problem->model;
  model->kind = MODEL_HAMILTONIAN;
  model->info = (CentraModelInfo){.name = "hamilton-jacobi", .fields = {"phi"}, .has_walls = true};
  model->kernels = (CentraKernels){.dim = case_dim(problem->spec), .vars = 1, .info = &model->info};
  problem->physics.hamilton_jacobi = true;
}

/* `scheme` may be NULL, for no sweeps at all. */
static CentraStatus write_unit(Problem *problem, int dim, const Scheme *scheme) {
  Model *model = &problem->model;
  static const char *const families[] = {
      [CENTRA_STAGGERED] = "STAGGERED",         [CENTRA_STAGGERED_THIRD] = "STAGGERED_THIRD",
      [CENTRA_SEMI_DISCRETE] = "SEMI_DISCRETE", [CENTRA_HIGH_ORDER] = "HIGH_ORDER",
      [CENTRA_ONE_AXIS] = "ONE_AXIS",           [CENTRA_CORNER_TRANSPORT] = "CORNER_TRANSPORT"};
  Text *unit = &model->sources.unit;
  text_resize(unit, 0);
  emit_room_for_numbers(unit, &model->sources.numbers);
  text_append(unit, "#define CENTRA_DIM %d\n#define CENTRA_CHOSEN_FAMILIES\n", dim);
  text_append(unit, "#define CENTRA_CURVED %d\n#define CENTRA_CUT %d\n", problem->physics.curvature > 0,
              problem->physics.solids);
  if (scheme && !scheme->traits->basis)
    text_append(unit, "#define CENTRA_WITH_%s\n#define CENTRA_ONLY_FLUX %d\n", families[scheme->family],
                scheme->traits->flux);
  if (scheme && scheme_may_yield(scheme, &problem->physics) && scheme->family != CENTRA_SEMI_DISCRETE)
    text_append(unit, "#define CENTRA_WITH_SEMI_DISCRETE\n");
  if (scheme && scheme->traits->staggered)
    text_append(unit, "#define CENTRA_WITH_STAGGERED\n"); /* see convection_unstagger() */
  if (problem->physics.tracers) text_append(unit, "#define CENTRA_TRACERS %d\n", problem->physics.tracers);
  if (model->sources.terms.length) text_append(unit, "#define CENTRA_TYPED_TERMS <terms.h>\n");
  if (model->table.pressure) text_append(unit, "#include \"models/eos_table.c\"\n");
  text_append(unit, "#include \"%s%s\"\n", model->builtin_file ? "models/" : "",
              model->builtin_file ? model->builtin_file : "model.c");
  return text_status(unit);
}

static CentraStatus check_plugin(const CentraKernels *kernels, int dim) {
  REQUIRE(kernels->dim == dim, "the library was compiled with CENTRA_DIM=%d, and the case is %dD",
          kernels->dim, dim);
  for (int k = 0; k < kernels->vars; k++) {
    const char *name = kernels->info->fields[k], *total = kernels->info->conserved[k];
    TRY(check_variable_name(name ? name : "", kernels->info->fields, k));
    if (total) TRY(check_variable_name(total, kernels->info->conserved, k));
  }
  return CENTRA_OK;
}

/* Its names and traits decide the scheme, so a C file is first compiled with no scheme in it. */
static CentraStatus load_plugin(Problem *problem, const Text *content) {
  Model *model = &problem->model;
  const int dim = case_dim(problem->spec);
  if (strncmp(content->data, "\177ELF", 4) == 0) {
    TRY(parallel_agree(problem->comm, loader_open(content, &model->plugin)));
  } else {
    text_append_bytes(&model->sources.model, content->data, content->length);
    TRY(parallel_agree(problem->comm, text_status(&model->sources.model)));
    TRY(parallel_agree(problem->comm, write_unit(problem, dim, NULL)));
    TRY(loader_compile(problem->comm, &model->sources, &model->plugin));
  }
  model->kind = MODEL_PLUGIN;
  problem->physics.flux_varies = problem->physics.depends_on_place = true;
  model->info = *model->plugin.kernels->info;
  if (!model->info.name) model->info.name = "plugin";
  copy_kernels(model, model->plugin.kernels);
  return check_plugin(&model->kernels, dim);
}

CentraStatus find_model(Problem *problem) {
  Entry *name = case_find(problem->spec, "model", "name"), *file;
  problem->physics.kernels = &problem->model.kernels;
  name->used = true;
  TRY(read_named_files(problem));
  if (same_word(name->value, "hamilton-jacobi")) return describe_hamiltonian_model(problem), CENTRA_OK;
  if (!same_word(name->value, "plugin"))
    return parallel_agree(problem->comm, same_word(name->value, "custom") ? describe_custom_model(problem)
                                                                          : find_builtin(problem, name));
  TRY(case_require(problem->spec, "model", "file", "the plugin's C file or shared library", &file));
  file->used = true;
  CentraStatus status = load_plugin(problem, &file->content);
  if (status != CENTRA_OK) entry_record_error(file, "%s", error_message());
  return status;
}

/* Where a model does not name its velocity, the contract takes that to be what its walls reverse. */
static void find_velocity(Physics *physics) {
  const CentraKernels *kernels = physics->kernels;
  for (int k = 0; k < kernels->vars; k++)
    physics->velocity[k] = kernels->velocity
                               ? kernels->velocity[k]
                               : kernels->info->odd[0][k] || (kernels->dim == 2 && kernels->info->odd[1][k]);
}

CentraStatus compile_model(Problem *problem) {
  Model *model = &problem->model;
  const Scheme *scheme = &problem->scheme;
  if (model->sources.model.length || model->sources.terms.length || problem->physics.tracers) {
    if (model->kind != MODEL_PLUGIN) emit_table_of_numbers(&model->sources.model, &model->sources.numbers);
    emit_table_of_numbers(&model->sources.terms, &model->sources.numbers);
    TRY(parallel_agree(problem->comm, write_unit(problem, model->kernels.dim, scheme)));
    TRY(loader_compile(problem->comm, &model->sources, &model->compiled));
    loader_connect(&model->compiled, problem->data.lookups);
    copy_kernels(model, model->compiled.kernels);
  }
  find_velocity(&problem->physics);
  REQUIRE_OF(case_find(problem->spec, "scheme", "name"),
             scheme->traits->basis || model->kernels.sweeps[scheme->family],
             "the plugin was compiled without this scheme");
  return CENTRA_OK;
}

void model_free(Model *model) {
  loader_close(&model->compiled);
  loader_close(&model->plugin);
  text_free(&model->sources.unit);
  text_free(&model->sources.model);
  text_free(&model->sources.terms);
  text_free(&model->sources.numbers);
  program_destroy(model->to_primitive);
  program_destroy(model->to_conserved);
  program_destroy(model->formulas);
  program_destroy(model->media);
  program_destroy(model->unsteadiness);
  free(model->table.density);
  for (int axis = 0; axis < 2; axis++) program_destroy(model->jacobians[axis]);
}
