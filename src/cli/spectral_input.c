#include "cli/spectral_input.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/nearest.h"
#include "case/ini.h"
#include "io/folder.h"
#include "io/snapshot.h"
#include "spectral/tables/series_table.h"

static const char *const axis_names[] = {"x", "y"};

/* A pipe is not looked into, as that would use up its start. */
static bool is_hdf5(const char *path) {
  struct stat info;
  char start[4] = {0};
  FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rb") : NULL;
  bool found = file && fread(start, 1, sizeof start, file) == sizeof start &&
               memcmp(start, "\x89HDF", sizeof start) == 0;
  if (file) fclose(file);
  return found;
}

static CentraStatus read_csv(TableHints hints, SpectralInput *input) {
  Table table;
  CentraStatus status = table_read(input->path, &table);
  if (status == CENTRA_OK) status = spectrum_from_table(&table, hints, &input->csv);
  table_free(&table);
  return status;
}

static CentraStatus choose_field(const Snapshot *snapshot, const char *field, SpectralInput *input) {
  Nearest nearest = {.word = field ? field : snapshot->names[0]};
  for (int k = 0; k < snapshot->field_count; k++) {
    if (strcmp(snapshot->names[k], nearest.word) == 0) {
      snprintf(input->field, sizeof input->field, "%s", snapshot->names[k]);
      return CENTRA_OK;
    }
    nearest_offer(&nearest, snapshot->names[k]);
  }
  return REFUSE("%s has no field '%s'; its fields are %s", input->path, nearest.word, nearest.offered);
}

static CentraStatus read_coordinates(const Snapshot *snapshot, int axis, double **coordinates) {
  TRY(ALLOCATE(*coordinates, snapshot->cells[axis]));
  return snapshot_read(snapshot, axis_names[axis], 0, 0, snapshot->cells[axis], *coordinates);
}

/* Points *values at a field, line after line, and finds its range. */
static CentraStatus read_lines(const Snapshot *snapshot, const char *field, int axis, double **values,
                               double *range) {
  long nx = snapshot->cells[0], ny = snapshot->cells[1];
  double *row;
  TRY(ALLOCATE(*values, (size_t)nx * (size_t)ny));
  TRY(ALLOCATE(row, nx));
  CentraStatus status = CENTRA_OK;
  double low = INFINITY, high = -INFINITY;
  for (long j = 0; j < ny && status == CENTRA_OK; j++) {
    status = snapshot_read(snapshot, field, j, 0, nx, row);
    for (long i = 0; i < nx; i++) {
      (*values)[axis ? i * ny + j : j * nx + i] = row[i];
      low = fmin(low, row[i]);
      high = fmax(high, row[i]);
    }
  }
  *range = high - low;
  free(row);
  return status;
}

static bool entry_is(const Entry *entry, const char *word) { return entry && same_word(entry->value, word); }

static CentraStatus use_case(const Snapshot *snapshot, const Case *spec, SpectralInput *input) {
  const Entry *side = case_find(spec, "boundary", input->axis ? "bottom" : "left");
  bool periodic = entry_is(side ? side : case_find(spec, "boundary", "all"), "periodic");
  if (input->ends == CENTRA_ENDS_AUTO) input->ends = periodic ? CENTRA_ENDS_PERIODIC : CENTRA_ENDS_OPEN;
  const char *velocity = input->axis ? "v" : "u";
  bool fluid = snapshot_has_field(snapshot, "p") || snapshot_has_field(snapshot, "h");
  if (!fluid || !snapshot_has_field(snapshot, velocity)) return CENTRA_OK;
  return read_lines(snapshot, velocity, input->axis, &input->velocity, &input->velocity_range);
}

/* The case of a finite-volume run says whether it is periodic. Without one, the data decide. */
static CentraStatus read_case(const Snapshot *snapshot, SpectralInput *input) {
  Text text = {0};
  Case *spec = NULL;
  CentraStatus status = snapshot_read_case(snapshot, &text);
  if (status == CENTRA_OK && text.length) status = case_create(MPI_COMM_SELF, input->path, &spec);
  if (status == CENTRA_OK && spec) status = ini_parse(spec, text.data);
  if (status == CENTRA_OK && spec) status = use_case(snapshot, spec, input);
  case_destroy(spec);
  text_free(&text);
  return status;
}

static CentraStatus read_snapshot(const Snapshot *snapshot, const char *field, SpectralInput *input) {
  int axis = input->axis;
  input->basis = -1;
  if (snapshot->basis.length) {
    TRY(choose_word(path_format("the basis of %s", input->path).text, snapshot->basis.data, basis_names,
                    COUNT_OF(basis_names), &input->basis));
    REQUIRE(input->ends == CENTRA_ENDS_AUTO, "%s knows its basis; leave out --periodic and --no-periodic",
            input->path);
  }
  REQUIRE(axis < snapshot->dim, "%s is one-dimensional; leave out --along", input->path);
  REQUIRE(snapshot->lower[axis] < snapshot->upper[axis],
          "%s needs the attributes %smin and %smax, in rising order", input->path, axis_names[axis],
          axis_names[axis]);
  REQUIRE(snapshot->cells[0] <= INT_MAX && snapshot->cells[1] <= INT_MAX, "%s is too large", input->path);
  input->domain[0] = snapshot->lower[axis];
  input->domain[1] = snapshot->upper[axis];
  input->count = (int)snapshot->cells[axis];
  input->lines = (int)snapshot->cells[!axis];
  TRY(choose_field(snapshot, field, input));
  TRY(read_coordinates(snapshot, axis, &input->nodes));
  if (snapshot->dim == 2) TRY(read_coordinates(snapshot, !axis, &input->across));
  if (input->basis < 0) TRY(read_case(snapshot, input));
  return read_lines(snapshot, input->field, axis, &input->values, &input->range);
}

static CentraStatus take_hints(Arguments *arguments, TableHints *hints) {
  *hints = (TableHints){.basis = -1, .period = -1};
  TRY(take_choice(arguments, "--basis", basis_names, COUNT_OF(basis_names), &hints->basis));
  TRY(take_number(arguments, "--period", &hints->period));
  REQUIRE(hints->period != 0 && isfinite(hints->period), "--period must be positive and finite");
  bool periodic = take_flag(arguments, "--periodic"), open = take_flag(arguments, "--no-periodic");
  REQUIRE(!open || (!periodic && hints->period < 0),
          "--no-periodic contradicts --periodic and --period; give one");
  hints->ends = open ? CENTRA_ENDS_OPEN : periodic ? CENTRA_ENDS_PERIODIC : CENTRA_ENDS_AUTO;
  hints->smeared = take_flag(arguments, "--smeared");
  return take_option(arguments, "--field", &hints->field);
}

CentraStatus spectral_input_read(const Command *command, Arguments arguments, SpectralInput *input) {
  *input = (SpectralInput){.lines = 1};
  TableHints hints;
  int axis = -1;
  TRY(take_hints(&arguments, &hints));
  TRY(take_choice(&arguments, "--along", axis_names, COUNT_OF(axis_names), &axis));
  for (int n = 0; n < arguments.count; n++) {
    REQUIRE(arguments.words[n][0] != '-', "unknown or repeated option '%s'; see 'centra %s --help'",
            arguments.words[n], command->name);
  }
  if (arguments.count != 1) return refuse_usage(command, "one file is needed");
  static Path path; /* outlives the call, as the argument would */
  TRY(folder_last_snapshot(arguments.words[0], &path));
  input->path = path.text;
  if (!is_hdf5(input->path)) {
    REQUIRE(!file_exists(input->path) || axis < 0, "%s is not a snapshot; leave out --along", input->path);
    return read_csv(hints, input);
  }
  REQUIRE(hints.basis < 0 && hints.period < 0 && !hints.smeared,
          "%s knows its basis, domain and scheme; leave out --basis, --period and --smeared", input->path);
  input->axis = axis == 1;
  input->ends = hints.ends;
  Snapshot snapshot;
  CentraStatus status = snapshot_open(input->path, &snapshot);
  if (status == CENTRA_OK) status = read_snapshot(&snapshot, hints.field, input);
  snapshot_close(&snapshot);
  return status;
}

void spectral_input_free(SpectralInput *input) {
  spectrum_free(&input->csv);
  free(input->velocity);
  free(input->values);
  free(input->nodes);
  free(input->across);
}

static CentraStatus line_of_cells(const SpectralInput *input, size_t first, CentraSpectrum *spectrum) {
  Sampling sampling = sampling_of_cells(input->count, input->domain, input->ends);
  TRY(spectrum_from_samples(input->values + first, input->count, sampling, true, spectrum));
  return samples_set_field(&spectrum->samples, input->range, input->velocity ? input->velocity + first : NULL,
                           input->velocity_range);
}

CentraStatus spectral_input_line(SpectralInput *input, int line, CentraSpectrum *spectrum) {
  if (!input->values) {
    *spectrum = input->csv;
    input->csv = (CentraSpectrum){0};
    return CENTRA_OK;
  }
  size_t first = (size_t)line * (size_t)input->count;
  CentraStatus status =
      input->basis < 0 ? line_of_cells(input, first, spectrum)
                       : series_from_values((CentraBasis)input->basis, FROM_SOLUTION, input->values + first,
                                            input->count, input->domain, &spectrum->series);
  spectrum->series.field_range = input->lines > 1 ? input->range : 0;
  if (status != CENTRA_BAD_INPUT) return status;
  return REFUSE("%s, field '%s'%s: %s", input->path, input->field,
                input->across ? path_format(", line %d", line).text : "", error_message());
}
