#include "io/checkpoint.h"

#include <string.h>

#include "base/hash.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "io/field_file.h"

typedef struct CheckpointNumbers Numbers;

typedef struct {
  const char *name;
  size_t offset; /* in Numbers; all are 8 bytes long */
  enum { REAL, COUNT, BITS } type;
} Attribute;

#define AT(member) offsetof(Numbers, member)

/* Every checkpoint has these. What a later version adds is an extra. */
static const Attribute attributes[] = {
    {"time", AT(clock.time), REAL},
    {"step", AT(clock.step), COUNT},
    {"dt", AT(clock.dt), REAL},
    {"rate", AT(clock.rate), REAL},
    {"staggered", AT(staggered), COUNT},
    {"checksum", AT(checksum), BITS},
    {"redone_steps", AT(clock.redone_steps), COUNT},
    {"fallback_cells", AT(clock.fallback_cells), COUNT},
    {"stiffness", AT(clock.source.stiffness), REAL},
    {"diffusion", AT(clock.diffusion), REAL},
    {"matrix_time", AT(clock.matrix.time), REAL},
    {"matrix_step", AT(clock.matrix.step), REAL},
    {"linear_solves", AT(clock.linear_solves), COUNT},
    {"linear_iterations", AT(clock.linear_iterations), COUNT},
    {"linearisations", AT(clock.linearisations), COUNT},
    {"compute_seconds", AT(clock.seconds[PHASE_COMPUTE]), REAL},
    {"halo_seconds", AT(clock.seconds[PHASE_HALO]), REAL},
    {"reduction_seconds", AT(clock.seconds[PHASE_REDUCTION]), REAL},
    {"solver_seconds", AT(clock.seconds[PHASE_SOLVER]), REAL},
    {"output_seconds", AT(clock.seconds[PHASE_OUTPUT]), REAL},
};

/* Datasets of bytes, with a checksum of their own. One that a file lacks reads as zeros. */
static const struct {
  const char *name;
  size_t offset, bytes; /* in Numbers */
  bool by_variable;     /* then the bytes are those of one */
} extras[] = {
    {"control.proposal", AT(clock.proposal), sizeof(double)},
    {"control.growth", AT(clock.source.growth), sizeof(double)},
    {"control.undamped", AT(clock.source.undamped), sizeof(double)},
    {"control.lower", AT(clock.ranges.lower), sizeof(double), true},
    {"control.upper", AT(clock.ranges.upper), sizeof(double), true},
    {"control.flux", AT(clock.ranges.flux), sizeof(double), true},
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
};

/* Moves all but the fields to or from a file, in one order, and hashes it on the way. */
typedef struct {
  const H5File *file;
  uint64_t hash;
} Header;

static CentraStatus move_numbers(Header *header, Numbers *numbers) {
  for (int n = 0; n < COUNT_OF(attributes); n++) {
    const Attribute *attribute = &attributes[n];
    const hid_t types[] = {[REAL] = H5T_NATIVE_DOUBLE, [COUNT] = H5T_NATIVE_LONG, [BITS] = H5T_NATIVE_ULONG};
    void *value = (char *)numbers + attribute->offset;
    TRY(header->file->writing ? h5_put_scalar(header->file, attribute->name, types[attribute->type], value)
                              : h5_get_scalar(header->file, attribute->name, types[attribute->type], value));
    header->hash = hash_bytes(header->hash, value, sizeof(double));
  }
  return CENTRA_OK;
}

static CentraStatus move_bytes(Header *header, const char *name, Text *bytes) {
  TRY(header->file->writing ? h5_put_bytes(header->file, name, bytes)
                            : h5_get_bytes(header->file, name, bytes));
  header->hash = hash_bytes(header->hash, bytes->data, bytes->length);
  return CENTRA_OK;
}

static CentraStatus write_extras(const H5File *file, const Numbers *numbers, int vars) {
  Header header = {.file = file};
  for (int n = 0; n < COUNT_OF(extras); n++) {
    Text bytes = {(char *)numbers + extras[n].offset,
                  extras[n].bytes * (extras[n].by_variable ? (size_t)vars : 1)};
    TRY(move_bytes(&header, extras[n].name, &bytes));
  }
  return h5_put_scalar(file, "extras_checksum", H5T_NATIVE_UINT64, &header.hash);
}

static CentraStatus read_extras(const H5File *file, Numbers *numbers) {
  Header header = {.file = file};
  uint64_t stored = 0;
  numbers->has_extras = h5_has_attribute(file, "extras_checksum");
  if (numbers->has_extras) TRY(h5_get_scalar(file, "extras_checksum", H5T_NATIVE_UINT64, &stored));
  for (int n = 0; n < COUNT_OF(extras); n++) {
    if (!h5_has_dataset(file, extras[n].name)) continue;
    Text bytes = {0};
    const CentraStatus status = move_bytes(&header, extras[n].name, &bytes);
    if (status == CENTRA_OK &&
        bytes.length <= extras[n].bytes * (extras[n].by_variable ? CENTRA_MAX_VARS : 1))
      memcpy((char *)numbers + extras[n].offset, bytes.data, bytes.length);
    text_free(&bytes);
    TRY(status);
  }
  REQUIRE(header.hash == stored, "its budget or step control does not match its checksum");
  return CENTRA_OK;
}

enum { MOST_FILES = 4 };

/* As it is stored. `files` follows the keys of type KEY_FILE, and is empty for those not set. */
typedef struct {
  Numbers numbers;
  Text case_text, snapshot_times, files[MOST_FILES];
} Contents;

/* The nth key that names a file, or NULL. */
static const Key *file_key(int n) {
  const Key *key = keys;
  while (key->name && (key->type != KEY_FILE || n--)) key++;
  return key->name ? key : NULL;
}

static Entry *file_entry(const Case *spec, int n) {
  return case_find(spec, file_key(n)->section, file_key(n)->name);
}

static CentraStatus move_contents(Header *header, Contents *contents) {
  TRY(move_numbers(header, &contents->numbers));
  TRY(move_bytes(header, "case", &contents->case_text));
  TRY(move_bytes(header, "snapshot_times", &contents->snapshot_times));
  for (int n = 0; n < MOST_FILES && file_key(n); n++) {
    Path name = path_format("%s.%s", file_key(n)->section, file_key(n)->name);
    if (header->file->writing ? contents->files[n].length > 0 : h5_has_dataset(header->file, name.text))
      TRY(move_bytes(header, name.text, &contents->files[n]));
  }
  return CENTRA_OK;
}

static void list_datasets(const Solver *solver, FieldFile *layout) {
  for (int k = 0; k < solver->state.vars; k++)
    field_file_add(layout, path_format("state.%s", physics_total_name(solver->physics, k)).text,
                   &solver->state, k);
  for (int k = 0; k < solver->linearised.vars && solver->clock.matrix.step > 0; k++)
    field_file_add(layout, path_format("linearised.%s", physics_total_name(solver->physics, k)).text,
                   &solver->linearised, k);
  const Field *far = solver->boundary->stored;
  for (int k = 0; far && k < far->vars; k++)
    field_file_add(layout, path_format("initial.%s", physics_total_name(solver->physics, k)).text, far, k);
}

/* Collective. A sum of one hash for each value and its place, which no partition can change. */
static unsigned long checksum_of(const FieldFile *layout, MPI_Comm comm) {
  unsigned long sum = 0;
  for (int n = 0; n < layout->count; n++) {
    const Field *field = layout->datasets[n].field;
    EACH_SEGMENT(segment, field) {
      const double *values = field_cell(field, segment.cell) + layout->datasets[n].k * field->view.var_stride;
      uint64_t place = hash_word((uint64_t)n + 1) + HASH_STEP * (uint64_t)grid_order(field->grid, segment, 0);
      for (int i = 0; i < segment.count; i++, place += HASH_STEP) sum += hash_double(place, values[i]);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UNSIGNED_LONG, MPI_SUM, comm);
  return sum;
}

static CentraStatus describe(const H5File *file, const FieldFile *layout) {
  Header header = {.file = file};
  Contents contents = *(const Contents *)layout->context;
  TRY(h5_put_scalar(file, "format_version", H5T_NATIVE_INT, &(int){CHECKPOINT_FORMAT}));
  TRY(move_contents(&header, &contents));
  TRY(write_extras(file, &contents.numbers, layout->datasets[0].field->vars));
  return h5_put_scalar(file, "header_checksum", H5T_NATIVE_UINT64, &header.hash);
}

CentraStatus checkpoint_write(const char *path, const Solver *solver, const Case *spec,
                              const Text *snapshot_times) {
  Contents contents = {{solver->clock, solver->state.staggered}, .snapshot_times = *snapshot_times};
  FieldFile layout = {path, .describe = describe, .context = &contents};
  list_datasets(solver, &layout);
  contents.numbers.checksum = checksum_of(&layout, solver->grid->comm);
  CentraStatus status = ON_ROOT(solver->grid->comm, ini_print(spec, &contents.case_text));
  layout.described_bytes = contents.case_text.length + snapshot_times->length + sizeof(Clock);
  for (int n = 0; n < MOST_FILES && file_key(n); n++) {
    if (file_entry(spec, n)) contents.files[n] = file_entry(spec, n)->content;
    layout.described_bytes += contents.files[n].length;
  }
  if (status == CENTRA_OK) status = field_file_write(&layout);
  text_free(&contents.case_text);
  return status;
}

static CentraStatus read_open_file(const H5File *file, Contents *contents) {
  const char *name = file->name.text;
  int version = 0;
  if (h5_has_attribute(file, "format_version"))
    TRY(h5_get_scalar(file, "format_version", H5T_NATIVE_INT, &version));
  REQUIRE(version <= CHECKPOINT_FORMAT,
          "%s has the newer format version %d, and this Centra reads up to %d; upgrade it", name, version,
          CHECKPOINT_FORMAT);
  REQUIRE(version > 0 && h5_has_attribute(file, "header_checksum"), "%s is not a Centra checkpoint%s", name,
          h5_has_attribute(file, "case") ? "; a snapshot can start a new case, with initial.file"
                                         : ", or is damaged");
  Header header = {.file = file};
  uint64_t stored;
  TRY(h5_get_scalar(file, "header_checksum", H5T_NATIVE_UINT64, &stored));
  REQUIRE(move_contents(&header, contents) == CENTRA_OK && read_extras(file, &contents->numbers) == CENTRA_OK,
          "%s is damaged: %s", name, error_message());
  REQUIRE(header.hash == stored, "%s is damaged: its case or clock does not match its checksum", name);
  return CENTRA_OK;
}

static CentraStatus read_contents(const char *path, Contents *contents) {
  H5File file;
  CentraStatus status = h5_open(path, H5_READ, MPI_COMM_SELF, &file);
  if (status == CENTRA_OK) status = read_open_file(&file, contents);
  return h5_close(&file, status);
}

static CentraStatus unpack(MPI_Comm comm, Contents *contents, Checkpoint *checkpoint) {
  MPI_Bcast(&contents->numbers, sizeof contents->numbers, MPI_BYTE, 0, comm);
  checkpoint->numbers = contents->numbers;
  TRY(parallel_share_text(comm, &contents->snapshot_times));
  TRY(parallel_share_text(comm, &contents->case_text));
  TRY(parallel_agree(comm, case_create(comm, checkpoint->path.text, &checkpoint->spec)));
  TRY(parallel_agree(comm, ini_parse(checkpoint->spec, contents->case_text.data)));
  for (int n = 0; n < MOST_FILES && file_key(n); n++) {
    Entry *entry = file_entry(checkpoint->spec, n);
    if (!entry) continue;
    entry->content = contents->files[n];
    contents->files[n] = (Text){0};
    TRY(parallel_share_text(comm, &entry->content));
  }
  return CENTRA_OK;
}

CentraStatus checkpoint_open(MPI_Comm comm, const char *path, Checkpoint *checkpoint) {
  *checkpoint = (Checkpoint){.path = path_format("%s", path)};
  Contents contents = {0};
  CentraStatus status = ON_ROOT(comm, read_contents(path, &contents));
  if (status == CENTRA_OK) status = unpack(comm, &contents, checkpoint);
  checkpoint->snapshot_times = contents.snapshot_times;
  text_free(&contents.case_text);
  for (int n = 0; n < MOST_FILES; n++) text_free(&contents.files[n]);
  return status;
}

/* Each rank opens the file alone: a collective read of a damaged file could hang. */
static CentraStatus read_fields(const FieldFile *layout) {
  H5File file;
  CentraStatus status = h5_open(layout->path, H5_READ, MPI_COMM_SELF, &file);
  for (int n = 0; n < layout->count && status == CENTRA_OK; n++)
    status = field_file_read(&file, &layout->datasets[n]);
  return h5_close(&file, status);
}

CentraStatus checkpoint_restore(const Checkpoint *checkpoint, Solver *solver) {
  solver->clock = checkpoint->numbers.clock;
  solver->state.staggered = checkpoint->numbers.staggered;
  FieldFile layout = {.path = checkpoint->path.text};
  list_datasets(solver, &layout);
  TRY(parallel_agree(solver->grid->comm, read_fields(&layout)));
  REQUIRE(checksum_of(&layout, solver->grid->comm) == checkpoint->numbers.checksum,
          "%s is damaged: its fields do not match their checksum", layout.path);
  if (!checkpoint->numbers.has_extras) solver->clock.matrix.step = 0; /* its matrix had no scales */
  return CENTRA_OK;
}

void checkpoint_free(Checkpoint *checkpoint) {
  case_destroy(checkpoint->spec);
  text_free(&checkpoint->snapshot_times);
}
