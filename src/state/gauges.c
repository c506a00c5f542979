#include "state/gauges.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"

enum { CORNERS = 4, MOST_READINGS = 64, MOST_NUMBERS = 1 << 15 };

/* Corner n is the cell n % 2 along x and n / 2 along y. */
typedef struct Stencil {
  double weight[2];       /* of the upper cell along each axis */
  Segment cells[CORNERS]; /* with no patch where the cell is another rank's, or has no weight */
} Stencil;

static int column_count(const Gauges *gauges) {
  return gauges->physics->kernels->vars + gauges->derived->count;
}
static size_t reading_size(const Gauges *gauges) {
  return (size_t)gauges->count * CORNERS * (size_t)column_count(gauges);
}

/* Between a side and the last centre, that cell stands alone. So does one whose centre is within round-off.
 */
static double bracket(const Domain *domain, int axis, bool staggered, double place, int cells[2]) {
  const double offset = staggered ? -0.5 : 0;
  const int beyond = domain->periodic[axis];
  int lower = -beyond, upper = domain_count(domain, axis, staggered) - 1 + beyond;
  while (upper - lower > 1) {
    const int middle = lower + (upper - lower) / 2;
    *(domain_unwrapped_coordinate(domain, axis, middle, offset) <= place ? &lower : &upper) = middle;
  }
  const double from = domain_unwrapped_coordinate(domain, axis, lower, offset),
               weight = (place - from) / (domain_unwrapped_coordinate(domain, axis, upper, offset) - from);
  cells[1] = domain_wrap(domain, axis, upper);
  cells[0] = weight > 1 - 1e-9 ? cells[1] : domain_wrap(domain, axis, lower);
  return weight >= 1e-9 && weight <= 1 - 1e-9 ? weight : 0;
}

/* The cell that holds cell (i, j) of the finest level, if it is this rank's. */
static Segment find_cell(const Mesh *mesh, bool staggered, int i, int j) {
  EACH_PATCH(patch, mesh) {
    const Segment cell = {patch,
                          0,
                          {(i >> patch->depth) - patch->first[0], (j >> patch->depth) - patch->first[1]},
                          1,
                          staggered};
    if (cell.cell[0] >= 0 && cell.cell[0] < patch_count(patch, 0, staggered) && cell.cell[1] >= 0 &&
        cell.cell[1] < patch_count(patch, 1, staggered))
      return cell;
  }
  return (Segment){0};
}

/* On the level that lies `depth` below the finest. */
static Stencil make_stencil(const Mesh *mesh, bool staggered, int depth, const double place[2]) {
  const Domain *domain = mesh->forest ? &mesh->forest->levels[mesh->forest->finest - depth] : mesh->domain;
  const int middle = (1 << depth) / 2;
  Stencil stencil = {0};
  int cells[2][2] = {{0}};
  for (int axis = 0; axis < domain->dim; axis++)
    stencil.weight[axis] = bracket(domain, axis, staggered, place[axis], cells[axis]);
  for (int n = 0; n < CORNERS; n++) {
    if ((n % 2 == 0 || stencil.weight[0] > 0) && (n / 2 == 0 || stencil.weight[1] > 0))
      stencil.cells[n] = find_cell(mesh, staggered, (cells[0][n % 2] << depth) + middle,
                                   (cells[1][n / 2] << depth) + middle);
  }
  return stencil;
}

void gauges_place(Gauges *gauges) {
  const Mesh *mesh = gauges->mesh;
  for (int n = 0; mesh->forest && n < gauges->count; n++) {
    const Segment cell = make_stencil(mesh, false, 0, gauges->places[n]).cells[0];
    gauges->depths[n] = cell.patch ? cell.patch->depth : 0;
  }
  if (mesh->forest) MPI_Allreduce(MPI_IN_PLACE, gauges->depths, gauges->count, MPI_INT, MPI_MAX, mesh->comm);
  for (int staggered = 0; staggered < (mesh->forest ? 1 : 2); staggered++) {
    for (int n = 0; n < gauges->count; n++)
      gauges->stencils[staggered][n] = make_stencil(mesh, staggered, gauges->depths[n], gauges->places[n]);
  }
}

CentraStatus gauges_create(const Mesh *mesh, Gauges *gauges) {
  gauges->mesh = mesh;
  gauges->room = (int)fmax(1, fmin(MOST_READINGS, MOST_NUMBERS / (double)reading_size(gauges)));
  for (int staggered = 0; staggered < 2; staggered++)
    TRY(ALLOCATE(gauges->stencils[staggered], (size_t)gauges->count));
  TRY(ALLOCATE(gauges->depths, (size_t)gauges->count));
  TRY(ALLOCATE(gauges->readings, (size_t)gauges->room));
  return ALLOCATE(gauges->corners, (size_t)gauges->room * reading_size(gauges));
}

void gauges_free(Gauges *gauges) {
  for (int staggered = 0; staggered < 2; staggered++) free(gauges->stencils[staggered]);
  free(gauges->depths);
  free(gauges->readings);
  free(gauges->corners);
}

static void read_cell(const Gauges *gauges, const Field *state, Segment cell, CentraPoint at,
                      double *columns) {
  field_apply(gauges->physics->kernels->to_fields, at, state, cell, columns, 1);
  if (!gauges->derived->count) return;
  DerivedInputs inputs;
  Piece values;
  for (int k = 0; k < state->vars; k++) inputs[k][0] = columns[k];
  derived_evaluate(gauges->derived, gauges->physics, segment_line(cell, at), inputs, values);
  for (int n = 0; n < gauges->derived->count; n++) columns[state->vars + n] = values[n][0];
}

/* The cells are far apart, so all are asked for before the first is waited for. */
void gauges_read(Gauges *gauges, const Field *state, double time) {
  const Stencil *stencils = gauges->stencils[state->staggered];
  const int columns = column_count(gauges);
  const CentraPoint at = physics_at(gauges->physics, time);
  double *corners = gauges->corners + (size_t)gauges->reading_count * reading_size(gauges);
  gauges->readings[gauges->reading_count++] = (struct Reading){time, state->staggered};
  memset(corners, 0, reading_size(gauges) * sizeof *corners);
  for (int n = 0; n < gauges->count * CORNERS; n += 2) {
    const Segment *cell = &stencils[n / CORNERS].cells[n % CORNERS];
    for (int k = 0; cell->patch && k < state->vars; k++) __builtin_prefetch(field_values(state, *cell, k));
  }
  for (int n = 0; n < gauges->count * CORNERS; n++) {
    const Segment *cell = &stencils[n / CORNERS].cells[n % CORNERS];
    if (cell->patch && segment_kind(*cell, 0) == CELL_COVERED) {
      for (int k = 0; k < columns; k++) corners[n * columns + k] = NAN;
    } else if (cell->patch)
      read_cell(gauges, state, *cell, at, corners + n * columns);
  }
}

/* At a shore, the bank would pass for a higher surface, and water would seem to stand on it. So there the
 * cell that holds the gauge stands alone. */
static void weigh_shore(const Gauges *gauges, const double *corners, double weight[2]) {
  const double dry = physics_parameter(gauges->physics, "dry");
  bool shore = false;
  for (int n = 0; n < CORNERS; n++)
    shore |= (n % 2 == 0 || weight[0] > 0) && (n / 2 == 0 || weight[1] > 0) &&
             corners[n * column_count(gauges)] <= dry;
  for (int axis = 0; shore && axis < 2; axis++) weight[axis] = weight[axis] >= 0.5;
}

/* A cell that a solid covers has no say. */
static double mix(const Gauges *gauges, double weight, double from, double to) {
  if (gauges->physics->solids && weight > 0 && weight < 1 && isnan(from) != isnan(to))
    return isnan(from) ? to : from;
  return weight == 0 ? from : weight == 1 ? to : from + weight * (to - from);
}

static void append_number(Text *rows, double value, char end) {
  NumberText number = number_quickly(value);
  const size_t length = strlen(number.text);
  number.text[length] = end;
  text_append_bytes(rows, number.text, length + 1);
}

static void print_reading(const Gauges *gauges, struct Reading reading, const double *corners, Text *rows) {
  const int columns = column_count(gauges);
  append_number(rows, reading.time, ',');
  for (int n = 0; n < gauges->count; n++, corners += CORNERS * columns) {
    const Stencil *stencil = &gauges->stencils[reading.staggered][n];
    double weight[2] = {stencil->weight[0], stencil->weight[1]};
    if (gauges->physics->kernels->has_bed) weigh_shore(gauges, corners, weight);
    for (int k = 0; k < columns; k++) {
      const double value = mix(gauges, weight[1], mix(gauges, weight[0], corners[k], corners[columns + k]),
                               mix(gauges, weight[0], corners[2 * columns + k], corners[3 * columns + k]));
      append_number(rows, value, n == gauges->count - 1 && k == columns - 1 ? '\n' : ',');
    }
  }
}

/* One rank has each cell, so an `or` of the bits gathers them as they are. */
void gauges_gather(Gauges *gauges, Text *rows) {
  const bool root = parallel_rank(gauges->mesh->comm) == 0;
  MPI_Reduce(root ? MPI_IN_PLACE : gauges->corners, root ? gauges->corners : NULL,
             gauges->reading_count * (int)reading_size(gauges), MPI_UINT64_T, MPI_BOR, 0, gauges->mesh->comm);
  for (int n = 0; root && n < gauges->reading_count; n++)
    print_reading(gauges, gauges->readings[n], gauges->corners + (size_t)n * reading_size(gauges), rows);
  gauges->reading_count = 0;
}
