/* The matrix and its preconditioner are kept until Newton's method slows down, or dt or a variable's size has
 * moved far. What they were made for goes into checkpoints, so a resumed run makes them again and takes the
 * same path.
 */
#include "terms/implicit_diffusion.h"

#include <centra/kernels/scalar.h>
#include <string.h>

#include "base/parallel.h"
#include "implicit/options.h"
#include "terms/poisson.h"
#include "terms/source.h"

enum { MOST_MATRICES = 50 /* in one solve */ };
/* Relative to the matrix's: of the step, and of the size of a variable. */
static const double WIDEST_STRETCH = 1.6, WIDEST_RESCALING = 16;

static GridSystem *system_of(ImplicitDiffusion *self) { return &self->systems[self->balance.with_source]; }
static Space *space_of(const ImplicitDiffusion *self) { return self->diffusion->space; }

/* Newton's method cannot follow a coefficient that jumps, so that is frozen during a solve. */
static bool freezes(const ImplicitDiffusion *self) { return space_of(self)->physics->terms.diffusion_jumps; }

/* The source is that of the cell's centre, as source_solve() takes it. */
static void evaluate_image(ImplicitDiffusion *self, bool with_source) {
  const Balance *balance = &self->balance;
  field_copy(balance->given, &self->image);
  diffusion_add(self->diffusion, &self->trial, freezes(self), balance->time, balance->step, &self->image);
  if (with_source) source_add(space_of(self), 1, &self->trial, balance->time, balance->step, &self->image);
}

static void subtract_image(ImplicitDiffusion *self, const double *x, double *f) {
  grid_system_gather(system_of(self), &self->image, f);
  for (size_t n = 0; n < system_of(self)->size; n++) f[n] = x[n] - f[n];
}

static void residual(void *context, const double *x, double *f) {
  ImplicitDiffusion *self = context;
  grid_system_scatter(system_of(self), x, &self->trial);
  evaluate_image(self, self->balance.with_source);
  subtract_image(self, x, f);
}

static CentraStatus allocate(ImplicitDiffusion *self) {
  TRY(field_create(space_of(self)->mesh, self->linearised.vars, &self->trial));
  return field_create(space_of(self)->mesh, self->linearised.vars, &self->image);
}

static CentraStatus create(ImplicitDiffusion *self, bool with_source) {
  Space *space = space_of(self);
  const Terms *terms = &space->physics->terms;
  if (!self->trial.vars) TRY(parallel_agree(space->mesh->comm, allocate(self)));
  GridSystem *system = &self->systems[with_source];
  if (system->space) return CENTRA_OK;
  system->space = space;
  system->scale = self->matrix->scale;
  for (int k = 0; k < physics_evolved(space->physics); k++) {
    if (terms->diffuses[k] || (with_source && terms->sourced[k])) system->variables[system->count++] = k;
  }
  return grid_system_create(
      system,
      (SystemSpec){.linear = terms->linear_diffusion && !with_source, .residual = residual, .context = self});
}

CentraStatus implicit_diffusion_prepare(ImplicitDiffusion *self) {
  const Space *space = space_of(self);
  const Method method = space->scheme->diffusion_method;
  if (space->physics->terms.diffusion &&
      (method == METHOD_IMPLICIT || (method == METHOD_AUTO && options_are_given())))
    return create(self, false);
  if (!poisson_needs_petsc(space) && options_are_given())
    parallel_warn(space->mesh->comm, "the options after -- have no effect: the case needs no PETSc solver");
  return CENTRA_OK;
}

void implicit_diffusion_free(ImplicitDiffusion *self) {
  for (int n = 0; n < 2; n++) grid_system_free(&self->systems[n]);
  field_free(&self->trial);
  field_free(&self->image);
}

/* Makes `guess` the trial state, with the variables that are no unknowns as they are given. */
static void aim_at(ImplicitDiffusion *self, Balance balance, const Field *guess) {
  self->balance = balance;
  field_copy(balance.given, &self->trial);
  const GridSystem *system = system_of(self);
  EACH_SEGMENT(segment, guess) {
    for (int n = 0; n < system->count; n++)
      memcpy(field_values(&self->trial, segment, system->variables[n]),
             field_values(guess, segment, system->variables[n]), (size_t)segment.count * sizeof(double));
  }
}

static void freeze_coefficients(ImplicitDiffusion *self) {
  if (freezes(self)) diffusion_freeze(self->diffusion, &self->trial, self->balance.time);
}

/* From what a checkpoint holds. */
static CentraStatus make_matrix(ImplicitDiffusion *self) {
  const Linearisation *matrix = self->matrix;
  TRY(create(self, matrix->with_source));
  aim_at(self, (Balance){&self->linearised, matrix->time, matrix->step, matrix->with_source},
         &self->linearised);
  freeze_coefficients(self);
  GridSystem *system = system_of(self);
  double steps[CENTRA_MAX_VARS];
  for (int n = 0; n < system->count; n++)
    steps[n] = space_of(self)->physics->terms.linear_diffusion && !matrix->with_source ? 1 : 1e-8;
  grid_system_gather(system, &self->linearised, system->scratch);
  self->has_matrix = true;
  return grid_system_linearise(system, steps);
}

/* About the present unknowns. */
static CentraStatus renew_matrix(ImplicitDiffusion *self, Balance balance) {
  GridSystem *system = system_of(self);
  field_copy(balance.given, &self->linearised);
  grid_system_scatter(system, system->x, &self->linearised);
  self->matrix->time = balance.time;
  self->matrix->step = balance.step;
  self->matrix->with_source = balance.with_source;
  TRY(make_matrix(self));
  aim_at(self, balance, &self->linearised);
  return CENTRA_OK;
}

static double fastest_rate(const ImplicitDiffusion *self) {
  const Scales *scales = space_of(self)->scales;
  return scales->diffusion_rate + self->balance.with_source * scales->source.stiffness;
}

/* A variable's size is what it has had, or what the step is about to give it. */
static void find_sizes(ImplicitDiffusion *self, double sizes[CENTRA_MAX_VARS]) {
  const GridSystem *system = system_of(self);
  const double damping = 1 / (1 + self->balance.step * fastest_rate(self));
  for (int n = 0; n < system->count; n++) {
    const int k = system->variables[n];
    sizes[n] = scales_size(space_of(self)->scales, k, self->balance.time);
    EACH_SEGMENT(segment, &self->trial) {
      const double *x = field_values(&self->trial, segment, k),
                   *image = field_values(&self->image, segment, k);
      for (int i = 0; i < segment.count; i++)
        sizes[n] = centra_max(fabs(x[i]) + damping * fabs(image[i] - x[i]), sizes[n]);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, sizes, system->count, MPI_DOUBLE, MPI_MAX, space_of(self)->mesh->comm);
}

/* PETSc sees each variable in units of its size, a power of two. Other units need another matrix. */
static void choose_scales(ImplicitDiffusion *self) {
  const GridSystem *system = system_of(self);
  Linearisation *matrix = self->matrix;
  double sizes[CENTRA_MAX_VARS], largest = 0;
  find_sizes(self, sizes);
  for (int n = 0; n < system->count; n++) largest = isfinite(sizes[n]) ? fmax(largest, sizes[n]) : largest;
  bool fits = matrix->with_source == self->balance.with_source;
  for (int n = 0; n < system->count; n++) {
    sizes[n] = ldexp(1, ilogb(sizes[n] > 1e-100 && isfinite(sizes[n]) ? sizes[n]
                              : largest > 1e-100                      ? largest
                                                                      : 1));
    const double ratio = matrix->scale[system->variables[n]] / sizes[n];
    fits &= ratio < WIDEST_RESCALING && ratio > 1 / WIDEST_RESCALING;
  }
  for (int n = 0; n < system->count && !fits; n++) matrix->scale[system->variables[n]] = sizes[n];
  if (!fits) matrix->step = 0;
}

/* Nine digits of the change and eleven of the state, as far as round-off in the differences allows. That in a
 * stiff source may be far greater, but lies in directions that the source damps. */
static Tolerance choose_tolerance(ImplicitDiffusion *self) {
  GridSystem *system = system_of(self);
  subtract_image(self, system->x, system->scratch);
  const double change = grid_system_norm(system, system->scratch), size = grid_system_norm(system, system->x),
               step = self->balance.step, round_off = 2e-15 * size;
  const double wanted = fmax(fmin(1e-9 * change, 1e-11 * fmax(size, change)),
                             round_off * (1 + step * space_of(self)->scales->diffusion_rate) + 1e-300);
  return (Tolerance){wanted, fmax(wanted, round_off * step * fastest_rate(self))};
}

static CentraStatus iterate(ImplicitDiffusion *self, Balance balance) {
  GridSystem *system = system_of(self);
  const Tolerance tolerance = choose_tolerance(self);
  const double stretch = balance.step / self->matrix->step;
  bool renew = !(stretch < WIDEST_STRETCH && stretch > 1 / WIDEST_STRETCH);
  SolveReport report = {.reason = "too slow"};
  for (int matrices = 0; matrices < MOST_MATRICES; matrices++, renew = true) {
    if (renew) TRY(renew_matrix(self, balance));
    TRY(grid_system_solve(system, balance.step / self->matrix->step, tolerance, &report));
    if (report.outcome == SOLVED) return CENTRA_OK;
    if (renew && (report.outcome == UNSOLVED || !report.newton_steps)) break;
  }
  return FAIL("the implicit diffusion does not converge (%s)", report.reason);
}

CentraStatus implicit_diffusion_solve(ImplicitDiffusion *self, Balance balance, Field *u,
                                      const Field **diffused) {
  TRY(create(self, balance.with_source));
  if (!self->has_matrix && self->matrix->step > 0) TRY(make_matrix(self));
  /* Frozen coefficients come first from the guess, and then from the solution that this gives. */
  for (int pass = freezes(self) ? 2 : 1; pass > 0; pass--) {
    aim_at(self, balance, u);
    freeze_coefficients(self);
    evaluate_image(self, balance.with_source);
    choose_scales(self);
    grid_system_gather(system_of(self), &self->trial, system_of(self)->x);
    TRY(iterate(self, balance));
    grid_system_scatter(system_of(self), system_of(self)->x, u);
  }
  aim_at(self, balance, u);
  evaluate_image(self, false);
  *diffused = &self->image;
  return CENTRA_OK;
}
