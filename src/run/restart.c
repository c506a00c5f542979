#include "run/restart.h"

#include "base/parallel.h"
#include "case/ini.h"
#include "data/stored.h"
#include "io/checkpoint.h"
#include "io/h5.h"
#include "refine/regrid.h"

#define AT(member) offsetof(Restart, member)

/* Those of format 1, which stay as they are. */
static const struct {
  const char *name;
  size_t offset;
  RecordType type;
} attributes[] = {
    {"time", AT(clock.time), RECORD_REAL},
    {"step", AT(clock.step), RECORD_COUNT},
    {"dt", AT(clock.dt), RECORD_REAL},
    {"rate", AT(clock.scales.wave_rate), RECORD_REAL},
    {"staggered", AT(staggered), RECORD_COUNT},
    {"checksum", AT(checksum), RECORD_BITS},
    {"redone_steps", AT(clock.redone_steps), RECORD_COUNT},
    {"fallback_cells", AT(clock.fallback_cells), RECORD_COUNT},
    {"stiffness", AT(clock.scales.source.stiffness), RECORD_REAL},
    {"diffusion", AT(clock.scales.diffusion_rate), RECORD_REAL},
    {"matrix_time", AT(clock.matrix.time), RECORD_REAL},
    {"matrix_step", AT(clock.matrix.step), RECORD_REAL},
    {"linear_solves", AT(clock.costs.linear_solves), RECORD_COUNT},
    {"linear_iterations", AT(clock.costs.linear_iterations), RECORD_COUNT},
    {"linearisations", AT(clock.costs.linearisations), RECORD_COUNT},
    {"compute_seconds", AT(clock.costs.seconds[PHASE_COMPUTE]), RECORD_REAL},
    {"halo_seconds", AT(clock.costs.seconds[PHASE_HALO]), RECORD_REAL},
    {"reduction_seconds", AT(clock.costs.seconds[PHASE_REDUCTION]), RECORD_REAL},
    {"solver_seconds", AT(clock.costs.seconds[PHASE_SOLVER]), RECORD_REAL},
    {"output_seconds", AT(clock.costs.seconds[PHASE_OUTPUT]), RECORD_REAL},
};

/* What has been added since, as bytes. One that a file lacks reads as zeros. */
static const struct {
  const char *name;
  size_t offset, size;
  bool by_variable; /* then the size is that of one */
} additions[] = {
    {"control.proposal", AT(clock.proposal), sizeof(double)},
    {"control.growth", AT(clock.scales.source.growth), sizeof(double)},
    {"control.undamped", AT(clock.scales.source.undamped), sizeof(double)},
    {"control.lower", AT(clock.scales.lower), sizeof(double), true},
    {"control.upper", AT(clock.scales.upper), sizeof(double), true},
    {"control.flux", AT(clock.scales.flux), sizeof(double), true},
    {"control.onset_rate", AT(clock.onset.rate), sizeof(double), true},
    {"control.onset_until", AT(clock.onset.until), sizeof(double), true},
    {"budget.gained", AT(clock.budget.ledger.gained), sizeof(ExactSum), true},
    {"budget.repairs", AT(clock.budget.ledger.repairs), sizeof(ExactSum)},
    {"budget.repaired_cells", AT(clock.repaired_cells), sizeof(long)},
    {"budget.largest", AT(clock.budget.ledger.largest), sizeof(double), true},
    {"budget.initial", AT(clock.budget.initial), sizeof(double), true},
    {"budget.magnitude", AT(clock.budget.magnitude), sizeof(double), true},
    {"budget.imbalance", AT(clock.budget.imbalance), sizeof(double)},
    {"budget.calm_variation", AT(clock.calm_variation), sizeof(double), true},
    {"matrix.scale", AT(clock.matrix.scale), sizeof(double), true},
    {"matrix.with_source", AT(clock.matrix.with_source), sizeof(long)},
    {"case.chosen", AT(chosen), sizeof(long)},
    {"case.manufactured", AT(manufactured), sizeof(long)},
    {"case.start_replaced", AT(clock.start_replaced), sizeof(long)},
    {"refine.cell_updates", AT(clock.costs.cell_updates), sizeof(double)},
    {"refine.peak_disturbance", AT(clock.peak_disturbance), sizeof(double)},
    {"refine.peak_level_range", AT(clock.peak_level_range), sizeof(double)},
    {"refine.seconds", AT(clock.costs.seconds[PHASE_REGRID]), sizeof(double)},
};

/* In the order of their bits in Restart.chosen. */
static const struct {
  const char *section, *key;
} choices[] = {{"scheme", "stepper"}, {"scheme", "theta"}, {"time", "cfl"}};

static Entry *choice(const Case *spec, int n) { return case_find(spec, choices[n].section, choices[n].key); }

enum { MOST_FILES = 4 };

/* The case as it is stored. `files` follows the keys of type KEY_FILE, and is empty for those not set. */
typedef struct {
  Text text, files[MOST_FILES];
  Stored data;
  Text petsc_options;
} StoredCase;

/* The nth key that names a file, or NULL. */
static const Key *file_key(int n) {
  const Key *key = keys;
  while (key->name && (key->type != KEY_FILE || n--)) key++;
  return key->name ? key : NULL;
}

static Entry *file_entry(const Case *spec, int n) {
  return case_find(spec, file_key(n)->section, file_key(n)->name);
}

static void list_records(Restart *restart, StoredCase *stored, int vars, Records *records) {
  for (int n = 0; n < COUNT_OF(attributes); n++)
    records_add(records, attributes[n].name, attributes[n].type, RECORD_REQUIRED,
                (char *)restart + attributes[n].offset, 0);
  records_add(records, "case", RECORD_TEXT, RECORD_REQUIRED, &stored->text, 0);
  records_add(records, "snapshot_times", RECORD_TEXT, RECORD_REQUIRED, &restart->snapshot_times, 0);
  for (int n = 0; n < MOST_FILES && file_key(n); n++)
    records_add(records, path_format("%s.%s", file_key(n)->section, file_key(n)->name).text, RECORD_TEXT,
                RECORD_IF_NOT_EMPTY, &stored->files[n], 0);
  for (int n = 0; n < COUNT_OF(additions); n++)
    records_add(records, additions[n].name, RECORD_BYTES, RECORD_ADDED, (char *)restart + additions[n].offset,
                additions[n].size * (additions[n].by_variable ? (size_t)vars : 1));
  records_add(records, "data", RECORD_TEXT, RECORD_ADDED, &stored->data.index, 0);
  records_add(records, "petsc.options", RECORD_TEXT, RECORD_ADDED, &stored->petsc_options, 0);
}

static void add_field(const Physics *physics, const char *prefix, const Field *field, FieldFile *layout) {
  for (int k = 0; k < field->vars; k++)
    field_file_add(layout, path_format("%s.%s", prefix, physics_total_name(physics, k)).text, field, k);
}

static void list_fields(const Solver *solver, FieldFile *layout) {
  add_field(solver->physics, "state", &solver->state, layout);
  if (solver->clock.matrix.step > 0)
    add_field(solver->physics, "linearised", &solver->terms.implicit.linearised, layout);
  if (solver->boundary->stored) add_field(solver->physics, "initial", solver->boundary->stored, layout);
}

CentraStatus restart_write(const char *path, const Solver *solver, const Case *spec,
                           const Text *snapshot_times) {
  Restart restart = {.snapshot_times = *snapshot_times, solver->clock, solver->state.staggered};
  StoredCase stored = {.petsc_options = solver->scheme->petsc->words};
  FieldFile layout = {path};
  Records records = {0};
  list_fields(solver, &layout);
  list_records(&restart, &stored, solver->state.vars, &records);
  restart.manufactured = spec->manufactured;
  restart.checksum = checkpoint_checksum(&layout);
  for (int n = 0; n < COUNT_OF(choices); n++)
    restart.chosen |= (long)(choice(spec, n) && choice(spec, n)->origin == FROM_DEFAULT) << n;
  for (int n = 0; n < MOST_FILES && file_key(n); n++) {
    if (file_entry(spec, n)) stored.files[n] = file_entry(spec, n)->content;
  }
  CentraStatus status = ON_ROOT(solver->mesh->comm, ini_print(spec, &stored.text));
  if (status == CENTRA_OK) status = stored_gather(spec->data, solver->mesh->comm, &stored.data);
  layout.slabs = stored.data.slabs;
  layout.slab_count = stored.data.count;
  if (status == CENTRA_OK) status = checkpoint_write(&layout, &records);
  stored_free(&stored.data);
  text_free(&stored.text);
  return status;
}

static CentraStatus parse_case(MPI_Comm comm, StoredCase *stored, Restart *restart) {
  TRY(case_create(comm, restart->path.text, &restart->spec));
  TRY(ini_parse(restart->spec, stored->text.data));
  restart->spec->resumed = true;
  restart->spec->manufactured = restart->manufactured;
  restart->spec->stored_data = stored->data.index;
  restart->spec->petsc_options = stored->petsc_options;
  stored->data.index = stored->petsc_options = (Text){0};
  for (int n = 0; n < COUNT_OF(choices); n++) {
    if (restart->chosen >> n & 1 && choice(restart->spec, n)) choice(restart->spec, n)->origin = FROM_DEFAULT;
  }
  for (int n = 0; n < MOST_FILES && file_key(n); n++) {
    Entry *entry = file_entry(restart->spec, n);
    if (!entry) continue;
    entry->content = stored->files[n];
    stored->files[n] = (Text){0};
  }
  return CENTRA_OK;
}

CentraStatus restart_open(MPI_Comm comm, const char *path, Restart *restart) {
  *restart = (Restart){.path = path_format("%s", path)};
  StoredCase stored = {0};
  Records records = {0};
  list_records(restart, &stored, CENTRA_MAX_VARS, &records);
  CentraStatus status = checkpoint_read_records(comm, path, &records);
  for (int n = 0; n < records.count; n++)
    restart->has_control |= records.list[n].rule == RECORD_ADDED && records.list[n].found;
  if (status == CENTRA_OK) status = stored_verify(path, &stored.data.index, comm);
  if (status == CENTRA_OK) status = parallel_agree(comm, parse_case(comm, &stored, restart));
  if (status == CENTRA_OK) restart->spec->has_petsc_options = records_have(&records, "petsc.options");
  stored_free(&stored.data);
  text_free(&stored.petsc_options);
  text_free(&stored.text);
  for (int n = 0; n < MOST_FILES; n++) text_free(&stored.files[n]);
  return status;
}

static CentraStatus list_leaves(const Forest *forest, const H5File *file, double (**boxes)[BOX_WIDTH],
                                Leaves *leaves) {
  long count;
  double area = 0;
  TRY(field_file_read_boxes(file, boxes, &count));
  TRY(leaves_allocate(0, (int)count, leaves));
  for (int n = 0; n < count; n++) {
    const double *box = (*boxes)[n];
    const Block block = {
        {(int)box[BOX_FIRST], (int)box[BOX_FIRST + 1]},
        {(int)(box[BOX_FIRST] + box[BOX_COUNT]), (int)(box[BOX_FIRST + 1] + box[BOX_COUNT + 1])}};
    leaves->list[n] = forest_leaf_of(forest, (int)box[BOX_LEVEL], block);
    area += leaves->list[n].level < 0 ? NAN : ldexp(1, -2 * leaves->list[n].level);
  }
  REQUIRE(area == (double)forest->roots[0] * forest->roots[1],
          "%s is damaged, or has another grid.patch: its patches do not tile the domain", file->name.text);
  leaves_index(leaves);
  return CENTRA_OK;
}

/* The checksum of the fields covers the places of their cells too. */
static CentraStatus restore_mesh(const Restart *restart, Problem *problem, Solver *solver) {
  H5File file;
  Leaves leaves = {0};
  double(*boxes)[BOX_WIDTH] = NULL;
  CentraStatus status = h5_open(restart->path.text, H5_READ, MPI_COMM_SELF, &file);
  if (status == CENTRA_OK) status = list_leaves(&problem->forest, &file, &boxes, &leaves);
  status = parallel_agree(problem->comm, h5_close(&file, status));
  free(boxes);
  if (status == CENTRA_OK) status = regrid_to(problem, solver, &leaves);
  leaves_free(&leaves);
  return status;
}

CentraStatus restart_restore(const Restart *restart, Problem *problem, Solver *solver) {
  FieldFile layout = {restart->path.text};
  if (problem->physics.refined) TRY(restore_mesh(restart, problem, solver));
  solver->clock = restart->clock;
  solver->state.staggered = restart->staggered;
  list_fields(solver, &layout);
  TRY(checkpoint_read_fields(&layout, layout.count, restart->checksum));
  if (!restart->has_control) solver->clock.matrix.step = 0; /* its matrix had no scales */
  return CENTRA_OK;
}

void restart_free(Restart *restart) {
  case_destroy(restart->spec);
  text_free(&restart->snapshot_times);
}
