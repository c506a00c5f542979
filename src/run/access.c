#include "run/access.h"

#include <string.h>

#include "base/hash.h"
#include "base/nearest.h"
#include "base/parallel.h"
#include "run/state_file.h"
#include "state/admissible.h"
#include "stepping/step.h"

static CentraStatus refuse_field(const Physics *physics, const char *field) {
  Nearest nearest = {.word = field};
  const char *names[2 * CENTRA_MAX_VARS];
  for (int n = 0, count = physics_list_variables(physics, names); n < count; n++)
    nearest_offer(&nearest, names[n]);
  return REFUSE("there is no field '%s'; the fields are %s", field, nearest.offered);
}

/* As a snapshot's root datasets have it. */
static CentraStatus read_refined(Solver *solver, int k, bool conserved, double *values) {
  Field gathered[2] = {0};
  const CentraStatus status = state_on_canvas(solver, &gathered[0], &gathered[1]);
  if (status == CENTRA_OK) field_pack(&gathered[!conserved], k, values);
  for (int n = 0; n < 2; n++) field_free(&gathered[n]);
  return status;
}

CentraStatus access_read(Run *run, const char *field, double *values) {
  const Domain *domain = mesh_for_output(&run->problem.mesh)->domain;
  const Partition *block = &mesh_for_output(&run->problem.mesh)->partition;
  const Field *state = &run->solver.state;
  const int total = state->staggered ? -1 : physics_find_second_name(&run->problem.physics, field),
            k = total >= 0 ? total : physics_find_field(&run->problem.physics, field);
  int axis = strcmp(field, "x") == 0 ? 0 : strcmp(field, "y") == 0 && domain->dim == 2 ? 1 : -1;
  if (k < 0 && axis < 0) return refuse_field(&run->problem.physics, field);
  if (k >= 0 && run->problem.physics.refined) return read_refined(&run->solver, k, total >= 0, values);
  if (k >= 0) field_pack(total >= 0 ? state : solver_fields(&run->solver), k, values);
  for (int j = 0; k < 0 && j < block->count[1]; j++) {
    for (int i = 0; i < block->count[0]; i++)
      *values++ = domain_coordinate(domain, axis, block->first[axis] + (axis ? j : i), 0);
  }
  return CENTRA_OK;
}

/* By variable: the caller's array for the field, or for the conserved variable in its place. */
typedef struct {
  const double *fields[CENTRA_MAX_VARS], *conserved[CENTRA_MAX_VARS];
} Arrays;

static CentraStatus add_array(const Physics *physics, const char *name, const double *values,
                              Arrays *arrays) {
  const int total = physics_find_second_name(physics, name),
            k = total >= 0 ? total : physics_find_field(physics, name);
  if (k < 0) return refuse_field(physics, name);
  REQUIRE(k < physics_evolved(physics) || !physics->kernels->potential,
          "the model computes %s from its Poisson equation, so it cannot be written", name);
  REQUIRE(k < physics_evolved(physics),
          "%s is fixed once a run exists; give it as an initial field of the case", name);
  REQUIRE(!arrays->fields[k] && !arrays->conserved[k],
          "%s is given twice, or with the variable that follows from it", name);
  (total >= 0 ? arrays->conserved : arrays->fields)[k] = values;
  return CENTRA_OK;
}

/* A cell whose fields stay as they are keeps its bits. */
static void overlay(const Solver *solver, const Arrays *arrays, Segment segment, Field *out) {
  const Physics *physics = solver->physics;
  const CentraLine line = segment_line(segment, physics_at(physics, solver->clock.time));
  const size_t first = field_block_index(out, segment);
  bool changed[PIECE] = {0};
  Piece values;
  for (int k = 0; k < out->vars; k++)
    memcpy(field_values(out, segment, k),
           arrays->conserved[k] ? arrays->conserved[k] + first : field_values(&solver->state, segment, k),
           (size_t)segment.count * sizeof(double));
  field_apply(physics->kernels->to_fields, line.at, out, segment, values[0], PIECE);
  for (int k = 0; k < out->vars; k++) {
    for (int i = 0; arrays->fields[k] && i < segment.count; i++) {
      changed[i] |= values[k][i] != arrays->fields[k][first + i];
      values[k][i] = arrays->fields[k][first + i];
    }
  }
  physics_map(physics->kernels->from_fields, line, values[0], PIECE, values[0], PIECE);
  for (int k = 0; k < physics_evolved(physics); k++) {
    for (int i = 0; i < segment.count; i++) {
      if (changed[i]) field_values(out, segment, k)[i] = values[k][i];
    }
  }
}

static CentraStatus replace_start(Run *run) {
  run->solver.clock.start_replaced = true;
  TRY(problem_forget_start(&run->problem));
  TRY(problem_start_from(&run->problem, &run->solver.state));
  TRY(step_prepare(&run->solver));
  return run_start_again(run);
}

CentraStatus access_write(Run *run, int count, const char *const *fields, const double *const *values) {
  Solver *solver = &run->solver;
  Arrays arrays = {0};
  uint64_t names = 0;
  for (int n = 0; n < count; n++) names = hash_bytes(names, fields[n], strlen(fields[n]));
  REQUIRE(parallel_all_same(run->problem.comm, names), "the ranks write different fields");
  REQUIRE(!solver->physics->refined, "the fields of a refined run cannot be written; remove refine.levels");
  for (int n = 0; n < count; n++) TRY(add_array(solver->physics, fields[n], values[n], &arrays));
  REQUIRE(!solver->state.staggered, "the state is on the staggered grid; take a step before writing");
  Field *written = solver_spare(solver, NULL, NULL, NULL);
  written->staggered = false;
  EACH_SEGMENT(segment, written) overlay(solver, &arrays, segment, written);
  REQUIRE(state_check(written, solver->physics, solver->clock.time, &(Fault){0}) == CENTRA_OK &&
              check_hyperbolic(&run->problem, written) == CENTRA_OK,
          "the state would not be admissible: %s", error_message());
  field_swap(&solver->state, written);
  return solver->clock.step ? step_prepare(solver) : replace_start(run);
}
