#include "run/convergence.h"

#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "case/scope.h"
#include "io/compare.h"
#include "levels/gather.h"
#include "problem/parts.h"
#include "refine/regrid.h"
#include "run/run.h"
#include "run/state_file.h"
#include "stepping/step.h"

/* A step that is a formula in dx shrinks by itself; any other is halved with the cells. */
static CentraStatus halve(Case *spec, const char *key, double coarsest, int number) {
  Entry *entry = case_find(spec, "time", key);
  double dt;
  if (!entry || entry_number(spec, entry, &dt) != CENTRA_OK || dt != coarsest) return CENTRA_OK;
  return ini_override(spec, path_format("time.%s=%s", key, EXACT(ldexp(dt, -number))).text);
}

/* A quarter of the tolerance halves the steps that it decides. */
static CentraStatus refine(Case *spec, int number, const Level *before) {
  const Settings *coarsest = &before->coarsest;
  for (int axis = 0; axis < before->dim; axis++)
    TRY(ini_override(spec, path_format("grid.n%c=%ld", "xy"[axis], 2L * before -> cells[axis]).text));
  TRY(halve(spec, "dt", coarsest->dt, number));
  TRY(halve(spec, "max_dt", coarsest->max_dt, number));
  const double tolerance =
      fmax(ldexp(coarsest->tolerance, -2 * number), key_find("time", "tolerance")->least);
  return ini_override(spec, path_format("time.tolerance=%s", EXACT(tolerance)).text);
}

static CentraStatus solve(const Case *spec, int number, const Level *before, Run **run) {
  Case *refined = NULL;
  CentraStatus status = case_copy(spec, &refined);
  if (status == CENTRA_OK && number) status = refine(refined, number, before);
  status = parallel_agree(spec->comm, status);
  if (status == CENTRA_OK) status = run_create(refined, run);
  case_destroy(refined);
  TRY(status);
  const Problem *problem = &(*run)->problem;
  REQUIRE(problem->exact.program || !problem->domain.basis,
          "%s: the nodes of a spectral scheme do not nest, so it needs an [exact] section", spec->name.text);
  while ((*run)->solver.clock.time < problem->settings.end) {
    if (regrid_is_due(&(*run)->solver)) TRY(regrid(&(*run)->problem, &(*run)->solver));
    TRY(step_towards(&(*run)->solver, problem->settings.end, &(int){0}));
  }
  return CENTRA_OK;
}

static CentraStatus compare_files(const char *first, const char *second, Level *level) {
  Snapshot pair[2] = {0};
  CentraStatus status = snapshot_open(first, &pair[0]);
  if (status == CENTRA_OK) status = snapshot_open(second, &pair[1]);
  for (int n = 0; n < level->count && status == CENTRA_OK; n++)
    status = snapshots_compare(pair, level->names[n], &level->errors[n]);
  snapshot_close(&pair[1]);
  snapshot_close(&pair[0]);
  return status;
}

static void add_name(Level *level, const char *name) {
  snprintf(level->names[level->count++], sizeof *level->names, "%s", name);
}

/* On a refined grid the equilibrium is a mean of the finest level, which an exact state must share. */
static void share_equilibrium(const Problem *problem, Solver *solver) {
  Field *sampled = solver_spare(solver, NULL, NULL, NULL);
  field_fill(sampled, 0);
  sampler_fill(&problem->equilibrium.cells, 0, sampled);
  field_add(&solver->state, -1, sampled);
  field_add(&solver->state, 1, &solver->equilibrium.state);
}

/* The exact fields are averaged as initial data are. Those without a formula take the computed values. */
static CentraStatus compare_with_exact(Run *run, const char *scratch, Level *level) {
  const Problem *problem = &run->problem;
  const Path computed = path_join(scratch, "computed.h5"), exact = path_join(scratch, "exact.h5");
  Field *state = &run->solver.state;
  TRY(state_file_write(&run->solver, NULL, computed.text, ""));
  field_copy(solver_fields(&run->solver), state);
  sampler_fill(&problem->exact, problem->settings.end, state);
  if (problem->physics.refined && problem->scheme.balanced) share_equilibrium(problem, &run->solver);
  TRY(state_file_write(&run->solver, NULL, exact.text, ""));
  for (int k = 0; k < state->vars; k++) {
    const Entry *entry = find_field_entry(problem, "exact", "", k);
    if (entry) add_name(level, entry->key);
  }
  return ON_ROOT(problem->comm, compare_files(computed.text, exact.text, level));
}

static CentraStatus write_conserved(const Physics *physics, const Field *state, const Field *fractions,
                                    const char *path) {
  FieldFile layout = {path};
  for (int k = 0; k < physics->kernels->vars; k++)
    field_file_add(&layout, physics_total_name(physics, k), state, k);
  if (physics->solids)
    field_file_add(&layout, FRACTION_NAME, fractions, state == fractions ? state->vars - 1 : 0);
  return snapshot_write(&layout, &(SnapshotLabel){.case_text = ""});
}

static CentraStatus write_for_comparison(Solver *solver, const char *path) {
  Field other = {0};
  const bool refined = solver->mesh->forest, solids = solver->physics->solids;
  CentraStatus status = refined
                            ? gather_field(&solver->state, solids, &other)
                            : parallel_agree(solver->mesh->comm, field_create(solver->mesh, solids, &other));
  if (status == CENTRA_OK && solids && !refined) field_set_fractions(&other);
  if (status == CENTRA_OK)
    status = write_conserved(solver->physics, refined ? &other : &solver->state, &other, path);
  field_free(&other);
  return status;
}

/* In the conserved variables, as only their means carry over to a coarser grid exactly. */
static CentraStatus compare_with_coarser(Run *run, const char *scratch, int number, Level *level) {
  const Physics *physics = &run->problem.physics;
  const Path paths[2] = {path_join(scratch, "even.h5"), path_join(scratch, "odd.h5")};
  TRY(write_for_comparison(&run->solver, paths[number % 2].text));
  if (!number) return CENTRA_OK;
  for (int k = 0; k < physics_evolved(physics); k++) add_name(level, physics_total_name(physics, k));
  return ON_ROOT(run->problem.comm, compare_files(paths[0].text, paths[1].text, level));
}

CentraStatus convergence_level(const Case *spec, const char *scratch, int number, Level *level) {
  Run *run = NULL;
  CentraStatus status = solve(spec, number, level, &run);
  if (status == CENTRA_OK) {
    const Domain *domain = &run->problem.domain;
    *level = (Level){
        {domain->cells[0] >> run->problem.settings.levels, domain->cells[1] >> run->problem.settings.levels},
        domain->dim,
        run->problem.exact.program,
        .imbalance = run->solver.clock.budget.imbalance,
        .coarsest = number ? level->coarsest : run->problem.settings};
    status = level->exact ? compare_with_exact(run, scratch, level)
                          : compare_with_coarser(run, scratch, number, level);
  }
  run_destroy(run);
  return status;
}
