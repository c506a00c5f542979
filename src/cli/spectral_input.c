#include "cli/spectral_input.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/nearest.h"
#include "io/folder.h"
#include "io/snapshot.h"
#include "spectral/series_table.h"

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
  Text note = {0};
  CentraStatus status = table_read(input->path, &table);
  if (status == CENTRA_OK) status = series_from_table(&table, hints, &input->csv, &note);
  if (status == CENTRA_OK && note.length) fprintf(stderr, "centra: warning: %s\n", note.data);
  text_free(&note);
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

static CentraStatus read_lines(const Snapshot *snapshot, SpectralInput *input) {
  long nx = snapshot->cells[0], ny = snapshot->cells[1];
  double *row;
  TRY(ALLOCATE(input->values, (size_t)nx * (size_t)ny));
  TRY(ALLOCATE(row, nx));
  CentraStatus status = CENTRA_OK;
  double low = INFINITY, high = -INFINITY;
  for (long j = 0; j < ny && status == CENTRA_OK; j++) {
    status = snapshot_read(snapshot, input->field, j, 0, nx, row);
    for (long i = 0; i < nx; i++) {
      input->values[input->axis ? i * ny + j : j * nx + i] = row[i];
      low = fmin(low, row[i]);
      high = fmax(high, row[i]);
    }
  }
  input->range = ny > 1 ? high - low : 0;
  free(row);
  return status;
}

static CentraStatus read_snapshot(const Snapshot *snapshot, const char *field, SpectralInput *input) {
  REQUIRE(snapshot->basis.length,
          "%s holds the cell averages of a finite-volume run, which have no Gibbs oscillations; give a "
          "snapshot of a run with scheme.name = fourier-sv, legendre-sv or chebyshev-sv",
          input->path);
  int basis, axis = input->axis;
  TRY(choose_word(path_format("the basis of %s", input->path).text, snapshot->basis.data, basis_names,
                  COUNT_OF(basis_names), &basis));
  REQUIRE(axis < snapshot->dim, "%s is one-dimensional; leave out --along", input->path);
  REQUIRE(snapshot->lower[axis] < snapshot->upper[axis],
          "%s needs the attributes %smin and %smax, in rising order", input->path, axis_names[axis],
          axis_names[axis]);
  REQUIRE(snapshot->cells[0] <= INT_MAX && snapshot->cells[1] <= INT_MAX, "%s is too large", input->path);
  input->basis = (CentraBasis)basis;
  input->domain[0] = snapshot->lower[axis];
  input->domain[1] = snapshot->upper[axis];
  input->count = (int)snapshot->cells[axis];
  input->lines = (int)snapshot->cells[!axis];
  TRY(choose_field(snapshot, field, input));
  TRY(read_coordinates(snapshot, axis, &input->nodes));
  if (snapshot->dim == 2) TRY(read_coordinates(snapshot, !axis, &input->across));
  return read_lines(snapshot, input);
}

CentraStatus spectral_input_read(const Command *command, Arguments arguments, SpectralInput *input) {
  *input = (SpectralInput){.lines = 1};
  TableHints hints = {.basis = -1, .period = -1};
  const char *field = NULL;
  int axis = -1;
  TRY(take_choice(&arguments, "--basis", basis_names, COUNT_OF(basis_names), &hints.basis));
  TRY(take_number(&arguments, "--period", &hints.period));
  REQUIRE(hints.period != 0 && isfinite(hints.period), "--period must be positive and finite");
  TRY(take_option(&arguments, "--field", &field));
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
    REQUIRE(!file_exists(input->path) || (!field && axis < 0),
            "%s is not a snapshot; leave out --field and --along", input->path);
    return read_csv(hints, input);
  }
  REQUIRE(hints.basis < 0 && hints.period < 0,
          "%s knows its basis and domain; leave out --basis and --period", input->path);
  input->axis = axis == 1;
  Snapshot snapshot;
  CentraStatus status = snapshot_open(input->path, &snapshot);
  if (status == CENTRA_OK) status = read_snapshot(&snapshot, field, input);
  snapshot_close(&snapshot);
  return status;
}

void spectral_input_free(SpectralInput *input) {
  series_free(&input->csv);
  free(input->values);
  free(input->nodes);
  free(input->across);
}

CentraStatus spectral_input_line(SpectralInput *input, int line, Series *series) {
  if (!input->values) {
    *series = input->csv;
    input->csv = (Series){0};
    return CENTRA_OK;
  }
  const double *values = input->values + (size_t)line * (size_t)input->count;
  CentraStatus status =
      series_from_values(input->basis, FROM_SOLUTION, values, input->count, input->domain, series);
  series->field_range = input->range;
  if (status != CENTRA_BAD_INPUT) return status;
  return REFUSE("%s, field '%s'%s: %s", input->path, input->field,
                input->across ? path_format(", line %d", line).text : "", error_message());
}
