#include "refine/regrid.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "refine/fine_samples.h"
#include "refine/formula_wishes.h"
#include "refine/migration.h"
#include "refine/wishes.h"
#include "state/admissible.h"
#include "stepping/step.h"
#include "stepping/step_size.h"

enum { LONGEST_INTERVAL = 32 };
/* In cells: what a patch costs beside those that it computes. */
enum { OVERHEAD = 150 };

/* One change of the forest. */
typedef struct {
  Problem *problem;
  Solver *solver;
  int *wishes;   /* by former leaf */
  Leaves former; /* once the forest has changed, with the next */
  Mesh old;
  Leaves shaped; /* see Migration */
  int64_t *offsets;
  int *origins; /* by new patch: its index in the old mesh, or -1 */
} Change;

/* In steps. */
static double interval_of(const Scheme *scheme) {
  return fmin(LONGEST_INTERVAL, round(TRAVEL / step_size_courant(scheme)));
}

bool regrid_is_due(const Solver *solver) {
  return solver->mesh->forest && solver->clock.step > 0 &&
         solver->clock.step % (long)interval_of(solver->scheme) == 0;
}

/* Until the next regridding, even if the steps double. Where nothing moves yet, any step is stable. */
static Interval coming_time(const Change *change) {
  const Scheme *scheme = change->solver->scheme;
  const Clock *clock = &change->solver->clock;
  const double rate =
      step_size_rate(change->solver, &(Attempt){0}, clock->scales.wave_rate, 0, clock->scales.diffusion_rate);
  const double dt = scheme->fixed_dt > 0 ? scheme->fixed_dt : step_size_courant(scheme) / rate;
  return (Interval){clock->time,
                    rate > 0 ? clock->time + 2 * interval_of(scheme) * dt : change->problem->settings.end};
}

/* One that has just been made stays. */
static int wish_of(void *context, Leaf leaf) {
  const Change *change = context;
  const int n = leaves_find(&change->problem->forest.leaves, leaf);
  return n < 0 ? leaf.level : change->wishes[n];
}

/* As much as it, its parent or a child of it took in the last sweep. */
static int weight_of(void *context, Leaf leaf) {
  const Change *change = context;
  const Leaf relatives[] = {leaf, leaf_parent(leaf), leaf_child(leaf, 0)};
  for (int n = 0; change->solver->clock.step && n < COUNT_OF(relatives); n++) {
    const int index = leaves_find(&change->former, relatives[n]);
    if (index >= 0 && index < change->former.own) return OVERHEAD + change->solver->space.efforts[index];
  }
  return OVERHEAD;
}

static CentraStatus list_shaped(Change *change) {
  const Forest *forest = &change->problem->forest;
  const int count = forest->backend->list(forest->trees, false, NULL), ranks = parallel_size(forest->comm);
  TRY(leaves_allocate(count, count, &change->shaped));
  TRY(ALLOCATE(change->offsets, (size_t)ranks + 1));
  forest->backend->list(forest->trees, false, change->shaped.list);
  memcpy(change->offsets, forest->backend->offsets(forest->trees),
         ((size_t)ranks + 1) * sizeof *change->offsets);
  return CENTRA_OK;
}

/* Finding a cover again would be dear. */
static CentraStatus keep_covers(Change *change) {
  Mesh *mesh = &change->problem->mesh;
  TRY(ALLOCATE(change->origins, (size_t)mesh->patch_count));
  for (int n = 0; n < mesh->patch_count; n++) {
    const int index = leaves_find(&change->former, mesh->forest->leaves.list[n]);
    change->origins[n] = index < change->former.own ? index : -1;
    if (change->origins[n] >= 0)
      mesh->patches[n].cover = change->old.patches[index].cover, change->old.patches[index].cover = NULL;
  }
  return CENTRA_OK;
}

/* Once the forest has been adapted. Unless that has changed nothing, gives the problem its new mesh. */
static CentraStatus replace_mesh(Change *change, bool *changed) {
  Problem *problem = change->problem;
  Forest *forest = &problem->forest;
  TRY(parallel_agree(problem->comm, list_shaped(change)));
  *changed = change->shaped.own != forest->leaves.own ||
             (change->shaped.list && memcmp(change->shaped.list, forest->leaves.list,
                                            (size_t)change->shaped.own * sizeof(Leaf)) != 0);
  MPI_Allreduce(MPI_IN_PLACE, changed, 1, MPI_C_BOOL, MPI_LOR, problem->comm);
  if (!*changed) return CENTRA_OK;
  change->former = forest->leaves, forest->leaves = (Leaves){0};
  TRY(forest_partition(forest, weight_of, change));
  change->old = problem->mesh;
  TRY(mesh_from_forest(forest, &problem->canvas, &problem->mesh));
  TRY(parallel_agree(problem->comm, keep_covers(change)));
  return problem_cover(problem);
}

/* A round from 0 up is one of the start; see wishes_find(). Only the first of a regridding joins leaves. */
enum { FIRST_ROUND = -1, FURTHER_ROUND = -2 };

static CentraStatus adapt(Change *change, int round, bool *changed) {
  Forest *forest = &change->problem->forest;
  Solver *solver = change->solver;
  TRY(parallel_agree(forest->comm, ALLOCATE(change->wishes, (size_t)forest->leaves.own)));
  space_fill_ghosts(&solver->space, &solver->state, OF_STATE, solver->clock.time);
  if (round != FURTHER_ROUND) TRY(wishes_find(change->problem, solver, round, change->wishes));
  for (int n = 0; change->wishes && round != FIRST_ROUND && n < forest->leaves.own; n++) {
    if (change->wishes[n] < forest->leaves.list[n].level) change->wishes[n] = forest->leaves.list[n].level;
  }
  formula_wishes_add(change->problem, round < 0 ? coming_time(change) : interval_point(0), change->wishes);
  forest->backend->adapt(forest->trees, wish_of, change, false);
  return replace_mesh(change, changed);
}

static void note_size(Solver *solver) {
  Costs *costs = &solver->clock.costs;
  const long bytes =
      (long)field_bytes(solver->mesh, solver_doubles_per_cell(solver->scheme, solver->physics));
  if (bytes > costs->most_bytes) costs->most_bytes = bytes;
}

static CentraStatus finish(Change *change, CentraStatus status) {
  free(change->wishes);
  leaves_free(&change->former);
  mesh_free(&change->old);
  leaves_free(&change->shaped);
  free(change->offsets);
  free(change->origins);
  if (status == CENTRA_OK) note_size(change->solver);
  return status;
}

/* Into a register, so that no third copy of the state is needed. */
static CentraStatus move_state(const Change *change) {
  Solver *solver = change->solver;
  Field *spare = solver_spare(solver, NULL, NULL, NULL);
  TRY(parallel_agree(solver->mesh->comm, field_refit(spare)));
  TRY(migrate(&(Migration){change->problem, &solver->state, solver->clock.time, change->old.patches,
                           &change->former, &change->shaped, change->offsets},
              spare));
  field_swap(&solver->state, spare);
  TRY(solver_refit(solver, change->origins));
  return step_remeasure(solver);
}

static CentraStatus take_round(Problem *problem, Solver *solver, int round, bool *changed) {
  Change change = {problem, solver};
  CentraStatus status = adapt(&change, round, changed);
  if (status == CENTRA_OK && *changed) status = move_state(&change);
  return finish(&change, status);
}

CentraStatus regrid_for_formulas(Problem *problem, Solver *solver) {
  for (bool changed = formulas_vary_in_space(problem); changed;)
    TRY(take_round(problem, solver, FURTHER_ROUND, &changed));
  return CENTRA_OK;
}

CentraStatus regrid(Problem *problem, Solver *solver) {
  Costs *costs = &solver->clock.costs;
  const double start = MPI_Wtime(), accounted = costs->seconds[PHASE_HALO] + costs->seconds[PHASE_REDUCTION];
  bool changed = false;
  CentraStatus status = take_round(problem, solver, FIRST_ROUND, &changed);
  if (status == CENTRA_OK && changed) status = regrid_for_formulas(problem, solver);
  costs->seconds[PHASE_REGRID] +=
      MPI_Wtime() - start - (costs->seconds[PHASE_HALO] + costs->seconds[PHASE_REDUCTION] - accounted);
  return status;
}

static CentraStatus refit_all(const Change *change) {
  TRY(parallel_agree(change->problem->comm, field_refit(&change->solver->state)));
  return solver_refit(change->solver, change->origins);
}

static CentraStatus refine_start(Problem *problem, Solver *solver, int round, bool *changed) {
  Change change = {problem, solver};
  if (problem->physics.uneven_bed) sample_over_bed(problem, &solver->state);
  CentraStatus status = adapt(&change, round, changed);
  if (status == CENTRA_OK && *changed) status = refit_all(&change);
  TRY(finish(&change, status));
  if (!*changed) return CENTRA_OK;
  field_fill(&solver->state, 0);
  sampler_fill(&problem->initial.cells, 0, &solver->state);
  return CENTRA_OK;
}

/* Leaves are only split, so this ends. */
CentraStatus regrid_start(Problem *problem, Solver *solver) {
  bool changed = true;
  for (int round = 0; changed; round++) TRY(refine_start(problem, solver, round, &changed));
  TRY(problem_review_solids(problem));
  REQUIRE(state_check(&solver->state, &problem->physics, 0, &(Fault){0}) == CENTRA_OK,
          "%s: the initial data are not admissible: %s of a refined level", problem->spec->name.text,
          error_message());
  return CENTRA_OK;
}

typedef struct {
  const Leaves *leaves;
  int finest;
} Listed;

static int wish_to_be_listed(void *context, Leaf leaf) {
  const Listed *listed = context;
  return leaf.level + (leaf.level < listed->finest && leaves_find(listed->leaves, leaf) < 0);
}

CentraStatus regrid_to(Problem *problem, Solver *solver, const Leaves *leaves) {
  Change change = {problem, solver};
  bool changed = false;
  problem->forest.backend->adapt(problem->forest.trees, wish_to_be_listed,
                                 &(Listed){leaves, problem->forest.finest}, true);
  CentraStatus status = replace_mesh(&change, &changed);
  if (status == CENTRA_OK && changed) status = refit_all(&change);
  return finish(&change, status);
}
