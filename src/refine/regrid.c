#include "refine/regrid.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "refine/fine_samples.h"
#include "refine/formula_wishes.h"
#include "refine/migration.h"
#include "refine/wishes.h"
#include "state/admissible.h"
#include "stepping/equilibrium.h"
#include "stepping/step.h"
#include "stepping/step_size.h"

enum { LONGEST_INTERVAL = 32 };
/* In cells: what a patch costs beside those that it computes. */
enum { OVERHEAD = 150 };

/* One change of the forest. */
typedef struct {
  Problem *problem;
  Solver *solver;
  bool joins;    /* leaves may be joined as well as split */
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

/* A round from 0 up is one of the start; see wishes_find(). */
enum { FIRST_ROUND = -1, FURTHER_ROUND = -2 };

static CentraStatus adapt(Change *change, int round, bool *changed) {
  Forest *forest = &change->problem->forest;
  Solver *solver = change->solver;
  TRY(parallel_agree(forest->comm, ALLOCATE(change->wishes, (size_t)forest->leaves.own)));
  space_fill_ghosts(&solver->space, &solver->state, OF_STATE, solver->clock.time);
  if (solver->scheme->balanced) equilibrium_fill_ghosts(solver);
  if (round != FURTHER_ROUND) TRY(wishes_find(change->problem, solver, round, change->wishes));
  for (int n = 0; change->wishes && !change->joins && n < forest->leaves.own; n++) {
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

/* Into a register, so that no third copy is needed. */
static CentraStatus move_field(const Change *change, Field *field, double time) {
  Field *spare = solver_spare(change->solver, NULL, NULL, NULL);
  TRY(parallel_agree(change->problem->comm, field_refit(spare)));
  TRY(migrate(&(Migration){change->problem, field, time, change->old.patches, &change->former,
                           &change->shaped, change->offsets},
              spare));
  field_swap(field, spare);
  return CENTRA_OK;
}

static void copy_segment(const Field *from, Segment segment, Field *to) {
  for (int k = 0; k < from->vars; k++)
    memcpy(field_values(to, segment, k), field_values(from, segment, k),
           (size_t)segment.count * sizeof(double));
}

/* Well-balanced regridding. The equilibrium has come to the new patches as the state has. It is sampled there
 * afresh, and the state keeps its deviation, except on a patch where that would be inadmissible. Either way
 * conserves. `origins` is as in Change, or NULL if all are new. */
static CentraStatus rebase_on_equilibrium(const Problem *problem, Solver *solver, const int *origins) {
  Field *steady = &solver->equilibrium.state, *fresh = solver_spare(solver, NULL, NULL, NULL);
  bool *faulty;
  if (parallel_agree(problem->comm, ALLOCATE(faulty, (size_t)problem->mesh.patch_count)) != CENTRA_OK)
    return free(faulty), CENTRA_FAILED;
  EACH_SEGMENT(segment, steady) {
    if (origins && origins[segment.patch->index] >= 0) {
      copy_segment(steady, segment, fresh);
    } else {
      sample_means(problem, &problem->equilibrium.cells, segment, fresh);
    }
  }
  field_swap(steady, fresh);
  Field *rebased = fresh;
  field_sum(rebased, 1, &solver->state, -1, rebased);
  field_add(rebased, 1, steady);
  EACH_SEGMENT(segment, rebased)
    faulty[segment.patch->index] |= segment_has_fault(rebased, segment, solver->physics, solver->clock.time);
  EACH_SEGMENT(segment, rebased) {
    if (!faulty[segment.patch->index]) copy_segment(rebased, segment, &solver->state);
  }
  free(faulty);
  return CENTRA_OK;
}

/* With the far state of open sides, if that comes from arrays. */
static CentraStatus move_state(const Change *change) {
  Solver *solver = change->solver;
  Field *stored = solver->boundary->stored;
  TRY(move_field(change, &solver->state, solver->clock.time));
  if (stored) TRY(move_field(change, stored, 0));
  if (solver->scheme->balanced) TRY(move_field(change, &solver->equilibrium.state, 0));
  TRY(solver_refit(solver, change->origins));
  if (stored) space_fill_ghosts(&solver->space, stored, OF_STATE, 0);
  return solver->scheme->balanced ? rebase_on_equilibrium(change->problem, solver, change->origins)
                                  : CENTRA_OK;
}

static CentraStatus take_round(Problem *problem, Solver *solver, int round, bool *changed) {
  Change change = {problem, solver, .joins = round == FIRST_ROUND};
  CentraStatus status = adapt(&change, round, changed);
  if (status == CENTRA_OK && *changed) status = move_state(&change);
  if (status == CENTRA_OK && *changed) status = step_remeasure(solver);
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
  Field *const fields[] = {&change->solver->state, &change->solver->equilibrium.state,
                           &change->problem->stored};
  for (int n = 0; n < COUNT_OF(fields); n++)
    TRY(parallel_agree(change->problem->comm, field_refit(fields[n])));
  return solver_refit(change->solver, change->origins);
}

static void sample_field(const Problem *problem, const Sampler *sampler, bool means, Field *field) {
  field_fill(field, 0);
  if (!means) sampler_fill(sampler, 0, field);
  for (Segment segment = {0}; means && field_next_segment(field, &segment);)
    sample_means(problem, sampler, segment, field);
}

void regrid_sample_equilibrium(const Problem *problem, Solver *solver) {
  if (problem->physics.refined && problem->scheme.balanced)
    sample_field(problem, &problem->equilibrium.cells, true, &solver->equilibrium.state);
}

/* The two are sampled alike, so that they agree to the bit where their formulas do. */
static void sample_start(const Problem *problem, Solver *solver, bool means) {
  sample_field(problem, &problem->initial.cells, means, &solver->state);
  if (problem->scheme.balanced)
    sample_field(problem, &problem->equilibrium.cells, means, &solver->equilibrium.state);
}

/* Formulas are evaluated afresh on each new mesh. Arrays are carried there, and may be coarsened too. */
static CentraStatus refine_start(Problem *problem, Solver *solver, int round, bool *changed) {
  const bool carried = problem_takes_arrays(problem);
  Change change = {problem, solver, .joins = round < problem->array_level};
  CentraStatus status = adapt(&change, round, changed);
  if (status == CENTRA_OK && *changed) status = carried ? move_state(&change) : refit_all(&change);
  TRY(finish(&change, status));
  if (*changed && !carried) sample_start(problem, solver, problem->physics.uneven_bed);
  return CENTRA_OK;
}

/* After the first rounds leaves are only split, so this ends. Means of the finest level are dear, and only a
 * bed needs them in every round. */
CentraStatus regrid_start(Problem *problem, Solver *solver) {
  const bool carried = problem_takes_arrays(problem), bed = problem->physics.uneven_bed,
             balanced = problem->scheme.balanced;
  bool changed = true;
  if (carried && solver->boundary->stored)
    space_fill_ghosts(&solver->space, solver->boundary->stored, OF_STATE, 0);
  if (carried && balanced) TRY(rebase_on_equilibrium(problem, solver, NULL));
  if (!carried && bed) sample_start(problem, solver, true);
  for (int round = 0; changed; round++) TRY(refine_start(problem, solver, round, &changed));
  if (!carried && !bed && balanced) sample_start(problem, solver, true);
  TRY(problem_review_solids(problem));
  for (int n = 0; n <= balanced; n++)
    REQUIRE(state_check(n ? &solver->equilibrium.state : &solver->state, &problem->physics, 0, &(Fault){0}) ==
                CENTRA_OK,
            "%s: %s not admissible: %s of a refined level", problem->spec->name.text,
            n ? "[equilibrium] is" : "the initial data are", error_message());
  return CENTRA_OK;
}

typedef struct {
  const Leaves *leaves; /* or NULL for none */
  int finest;
} Listed;

static int wish_to_be_listed(void *context, Leaf leaf) {
  const Listed *listed = context;
  return leaf.level +
         (leaf.level < listed->finest && (!listed->leaves || leaves_find(listed->leaves, leaf) < 0));
}

CentraStatus regrid_to(Problem *problem, Solver *solver, const Leaves *leaves) {
  Change change = {problem, solver};
  bool changed = false;
  problem->forest.backend->adapt(problem->forest.trees, wish_to_be_listed,
                                 &(Listed){leaves, leaves ? problem->forest.finest : problem->array_level},
                                 true);
  CentraStatus status = replace_mesh(&change, &changed);
  if (status == CENTRA_OK && changed) status = refit_all(&change);
  return finish(&change, status);
}
