#include "refine/migration.h"

#include <limits.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "levels/interpolation.h"
#include "refine/fine_samples.h"

/* A bed from an array takes slopes, but none at a shore, where a lake could not keep both its level and its
 * volume. */
static void prolong_bed(const Interpolation *how, Segment run, CentraView out) {
  const int bed = how->field->vars - 1;
  const ptrdiff_t up = field_step(how->field, run.patch, 1), steps[4] = {-1, 1, -up, up};
  const double *depth = field_values(how->field, run, 0), dry = physics_parameter(how->physics, "dry");
  prolong_cells(&(Interpolation){how->field, NULL, how->time, .for_ghosts = true}, run, out);
  for (int i = 0; i < run.count; i++) {
    bool shore = false;
    for (int n = 0; n < 4; n++)
      shore |= depth[i] > dry ? depth[i + steps[n]] <= dry : depth[i + steps[n]] > dry;
    for (int n = 0; shore && n < 4; n++)
      *view_cell(out, 2 * i + n % 2, n / 2, bed) = field_values(how->field, run, bed)[i];
  }
}

/* A finer level may find fluid in a cell that a solid has covered. That takes the mean of the cells round it.
 */
static void fill_slivers(const Field *field, Segment run, CentraView out) {
  const ptrdiff_t up = field_step(field, run.patch, 1);
  for (int n = 0; n < run.count * field->vars; n++) {
    const int i = n % run.count, k = n / run.count;
    const double *centre = field_values(field, run, k) + i;
    double sum = 0, count = 0;
    if (segment_kind(run, i) != CELL_COVERED) continue;
    for (int m = 0; m < DIRECTIONS; m++) {
      const double value = centre[m % 3 - 1 + (m / 3 - 1) * up];
      if (!isnan(value)) sum += value, count++;
    }
    for (int m = 0; m < 4; m++) *view_cell(out, 2 * i + m % 2, m / 2, k) = count > 0 ? sum / count : NAN;
  }
}

static void split_parent(const Migration *migration, const Interpolation *how, Leaf leaf, const Patch *parent,
                         CentraView out) {
  const Problem *problem = migration->problem;
  const Block block = forest_block(&problem->forest, leaf);
  const bool bed = how->physics->uneven_bed,
             carried = problem_takes_arrays(problem) && !problem->scheme.balanced;
  if (bed && !carried) sample_bed(problem, leaf.level, block, out);
  for (int j = block.from[1]; j < block.to[1]; j += 2) {
    const Segment run = {parent,
                         0,
                         {block.from[0] / 2 - parent->first[0], j / 2 - parent->first[1]},
                         (block.to[0] - block.from[0]) / 2};
    const CentraView rows = view_from(out, 0, j - block.from[1]);
    if (bed && carried) prolong_bed(how, run, rows);
    prolong_cells(how, run, rows);
    if (parent->cover) fill_slivers(how->field, run, rows);
  }
}

/* From itself, its parent or its children. */
static void produce(const Migration *migration, Leaf leaf, CentraView out) {
  const Interpolation how = {migration->state, &migration->problem->physics, migration->time};
  const int same = leaves_find(migration->former, leaf),
            parent = same < 0 ? leaves_find(migration->former, leaf_parent(leaf)) : -1;
  if (same >= 0) {
    copy_cells(field_view(how.field, &migration->patches[same]), how.field->vars,
               migration->patches[same].count, out);
  } else if (parent >= 0) {
    split_parent(migration, &how, leaf, &migration->patches[parent], out);
  } else {
    const Block block = forest_block(&migration->problem->forest, leaf);
    for (int n = 0; n < 4; n++) {
      const Patch *child = &migration->patches[leaves_find(migration->former, leaf_child(leaf, n))];
      restrict_cells(
          &how, child, (int[2]){0}, (int[]){child->count[0] / 2, child->count[1] / 2},
          view_from(out, child->first[0] / 2 - block.from[0], child->first[1] / 2 - block.from[1]));
    }
  }
}

/* A run of leaves that goes to another rank, or comes from one. */
typedef struct {
  int rank, first, count; /* among the shaped leaves, or among the new ones */
  bool arrives;
  double *values;
  size_t size;
} Load;

typedef struct {
  Text loads;
  MPI_Request *requests;
  int count;
} Traffic;

static Leaf leaf_in(const Migration *migration, const Load *load, int n) {
  return (load->arrives ? &migration->problem->forest.leaves : migration->shaped)->list[load->first + n];
}

/* The leaf's cells, packed from `values` on. */
static CentraView packed(const Migration *migration, Leaf leaf, double *values) {
  const Block block = forest_block(&migration->problem->forest, leaf);
  const int width = block.to[0] - block.from[0];
  return (CentraView){values, (ptrdiff_t)width * (block.to[1] - block.from[1]), width};
}

/* Of the leaves that a rank has by `own`, those that another has by `others`. */
static Load overlap(const int64_t *own, const int64_t *others, int rank, int other) {
  const int64_t from = own[rank] > others[other] ? own[rank] : others[other],
                to = own[rank + 1] < others[other + 1] ? own[rank + 1] : others[other + 1];
  return (Load){other, to > from ? (int)(from - own[rank]) : 0, to > from ? (int)(to - from) : 0};
}

static CentraStatus plan_traffic(const Migration *migration, Traffic *traffic) {
  const Forest *forest = &migration->problem->forest;
  const int64_t *offsets[2] = {migration->offsets, forest->backend->offsets(forest->trees)};
  const int rank = parallel_rank(forest->comm);
  for (int n = 0; n < 2 * parallel_size(forest->comm); n++) {
    Load load = overlap(offsets[n % 2], offsets[1 - n % 2], rank, n / 2);
    if (!load.count || load.rank == rank) continue;
    load.arrives = n % 2;
    for (int m = 0; m < load.count; m++)
      load.size +=
          (size_t)(packed(migration, leaf_in(migration, &load, m), NULL).var_stride * migration->state->vars);
    REQUIRE(load.size <= INT_MAX, "too many patches move between two ranks for one message; use more ranks");
    text_append_bytes(&traffic->loads, &load, sizeof load);
    TRY(text_status(&traffic->loads));
    Load *listed = (Load *)traffic->loads.data + traffic->count++;
    TRY(ALLOCATE(listed->values, load.size));
  }
  return ALLOCATE(traffic->requests, (size_t)traffic->count);
}

/* Fills a load that leaves, or empties one that has arrived. */
static void handle(const Migration *migration, const Load *load, Field *out) {
  double *values = load->values;
  for (int n = 0; n < load->count; n++) {
    const CentraView view = packed(migration, leaf_in(migration, load, n), values);
    const Patch *patch = load->arrives ? &out->mesh->patches[load->first + n] : NULL;
    if (patch) copy_cells(view, out->vars, patch->count, field_view(out, patch));
    if (!patch) produce(migration, leaf_in(migration, load, n), view);
    values += view.var_stride * out->vars;
  }
}

static void move_all(const Migration *migration, const Traffic *traffic, Field *out) {
  const Forest *forest = &migration->problem->forest;
  const Load *loads = (const Load *)traffic->loads.data;
  const int rank = parallel_rank(forest->comm);
  for (int n = 0; n < traffic->count; n++) {
    if (loads[n].arrives) {
      MPI_Irecv(loads[n].values, (int)loads[n].size, MPI_DOUBLE, loads[n].rank, 0, forest->comm,
                &traffic->requests[n]);
    } else {
      handle(migration, &loads[n], out);
      MPI_Isend(loads[n].values, (int)loads[n].size, MPI_DOUBLE, loads[n].rank, 0, forest->comm,
                &traffic->requests[n]);
    }
  }
  const Load staying = overlap(forest->backend->offsets(forest->trees), migration->offsets, rank, rank);
  for (int n = staying.first; n < staying.first + staying.count; n++)
    produce(migration, forest->leaves.list[n], field_view(out, &out->mesh->patches[n]));
  MPI_Waitall(traffic->count, traffic->requests, MPI_STATUSES_IGNORE);
  for (int n = 0; n < traffic->count; n++) {
    if (loads[n].arrives) handle(migration, &loads[n], out);
  }
}

static void blank_covered(const Field *field, const Patch *patch) {
  for (int n = 0; n < patch->count[0] * patch->count[1]; n++) {
    const int i = n % patch->count[0], j = n / patch->count[0];
    for (int k = 0; cover_kind(patch->cover, i, j) == CELL_COVERED && k < field->vars; k++)
      *field_cell(field, patch, i, j, k) = NAN;
  }
}

CentraStatus migrate(const Migration *migration, Field *out) {
  Traffic traffic = {0};
  const CentraStatus status = parallel_agree(out->mesh->comm, plan_traffic(migration, &traffic));
  if (status == CENTRA_OK) move_all(migration, &traffic, out);
  EACH_PATCH(patch, out->mesh) {
    if (patch->cover) blank_covered(out, patch);
  }
  for (int n = 0; n < traffic.count; n++) free(((Load *)traffic.loads.data)[n].values);
  text_free(&traffic.loads);
  free(traffic.requests);
  return status;
}
