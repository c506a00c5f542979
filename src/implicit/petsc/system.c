/* One nonlinear system: DMDA on Centra's decomposition, SNES and KSP. Defaults are set before the
 * user's options are read, so those win. */
#include "implicit/petsc/system.h"

/* Above this diagonal, which is 1 + 4 dt nu / dx^2 or so, multigrid beats an incomplete factorisation. */
static const double MILD_DIAGONAL = 6;
/* A Newton step with an old matrix must cut the residual by this much. */
static const double SLOWEST_PROGRESS = 0.1;

static PetscErrorCode has_option(const System *system, const char *name, PetscBool *given) {
  return PetscOptionsHasName(NULL, system->spec.prefix, name, given);
}

static PetscErrorCode evaluate(SNES newton, Vec x, Vec f, void *context) {
  const SystemSpec *spec = &((System *)context)->spec;
  const PetscScalar *unknowns;
  PetscScalar *residual;
  (void)newton;
  PetscCall(VecGetArrayRead(x, &unknowns));
  PetscCall(VecGetArrayWrite(f, &residual));
  spec->residual(spec->context, unknowns, residual);
  PetscCall(VecRestoreArrayWrite(f, &residual));
  return VecRestoreArrayRead(x, &unknowns);
}

/* The caller decides when to make a new matrix, as a resumed run must decide the same. */
static PetscErrorCode keep_matrix(SNES newton, Vec x, Mat jacobian, Mat matrix, void *context) {
  (void)newton, (void)x, (void)jacobian, (void)matrix;
  ((System *)context)->linear_solves++;
  return 0;
}

static PetscErrorCode apply_jacobian(Mat jacobian, Vec x, Vec product) {
  System *system;
  PetscCall(MatShellGetContext(jacobian, &system));
  PetscCall(MatMult(system->matrix, x, product));
  return system->stretch == 1 ? 0 : VecAXPBY(product, 1 - system->stretch, system->stretch, x);
}

static PetscErrorCode judge(SNES newton, PetscInt iteration, PetscReal x_norm, PetscReal step_norm,
                            PetscReal norm, SNESConvergedReason *reason, void *context) {
  System *system = context;
  PetscCall(SNESConvergedDefault(newton, iteration, x_norm, step_norm, norm, reason, NULL));
  system->stalled =
      !*reason && !system->spec.linear && iteration > 0 && norm > SLOWEST_PROGRESS * system->last_norm;
  system->last_norm = norm;
  if (system->stalled) *reason = SNES_CONVERGED_ITS;
  return 0;
}

static PetscErrorCode create_layout(System *system) {
  const SystemSpec *spec = &system->spec;
  PetscInt *owned[2];
  DMBoundaryType sides[2];
  PetscCall(PetscMalloc2(spec->parts[0], &owned[0], spec->parts[1], &owned[1]));
  for (int axis = 0; axis < 2; axis++) {
    const long cells = spec->cells[axis], parts = spec->parts[axis];
    sides[axis] = spec->periodic[axis] ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE;
    for (long n = 0; n < parts; n++) owned[axis][n] = (PetscInt)(cells * (n + 1) / parts - cells * n / parts);
  }
  PetscCall(spec->dim == 1 ? DMDACreate1d(spec->comm, sides[0], spec->cells[0], spec->unknowns, 1, owned[0],
                                          &system->layout)
                           : DMDACreate2d(spec->comm, sides[0], sides[1], DMDA_STENCIL_BOX, spec->cells[0],
                                          spec->cells[1], spec->parts[0], spec->parts[1], spec->unknowns, 1,
                                          owned[0], owned[1], &system->layout));
  PetscCall(PetscFree2(owned[0], owned[1]));
  PetscCall(DMSetUp(system->layout));
  return DMCreateGlobalVector(system->layout, &system->x);
}

static PetscErrorCode create_newton(System *system) {
  const SystemSpec *spec = &system->spec;
  SNESLineSearch search;
  KSP krylov;
  PetscCall(SNESCreate(spec->comm, &system->newton));
  PetscCall(SNESSetOptionsPrefix(system->newton, spec->prefix));
  PetscCall(SNESSetDM(system->newton, system->layout));
  PetscCall(SNESSetFunction(system->newton, NULL, evaluate, system));
  PetscCall(SNESSetJacobian(system->newton, NULL, NULL, keep_matrix, system));
  PetscCall(SNESSetTolerances(system->newton, PETSC_DEFAULT, 0, 0, 20, PETSC_DEFAULT));
  PetscCall(SNESSetConvergenceTest(system->newton, judge, system, NULL));
  PetscCall(SNESGetLineSearch(system->newton, &search));
  PetscCall(SNESLineSearchSetType(search, spec->linear ? SNESLINESEARCHBASIC : SNESLINESEARCHBT));
  PetscCall(SNESLineSearchSetTolerances(search, PETSC_DEFAULT, PETSC_MAX_REAL, PETSC_DEFAULT, PETSC_DEFAULT,
                                        PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(SNESGetKSP(system->newton, &krylov));
  PetscCall(KSPSetTolerances(krylov, spec->linear ? 1e-11 : 1e-4, PETSC_DEFAULT, PETSC_DEFAULT, 1000));
  PetscBool chosen;
  PetscCall(has_option(system, "-ksp_type", &chosen));
  if (!chosen) { /* so that the tolerance is on the true residual; not every method takes that */
    PetscCall(KSPSetType(krylov, spec->elliptic && !spec->singular ? KSPCG : KSPFGMRES));
    PetscCall(KSPSetNormType(krylov, KSP_NORM_UNPRECONDITIONED));
  }
  return SNESSetFromOptions(system->newton);
}

PetscErrorCode system_create(System *system) {
  const SystemSpec *spec = &system->spec;
  PetscCall(create_layout(system));
  const PetscInt size = (PetscInt)spec->unknowns * spec->count[0] * spec->count[1];
  PetscCall(
      MatCreateShell(spec->comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, system, &system->jacobian));
  PetscCall(MatShellSetOperation(system->jacobian, MATOP_MULT, (void (*)(void))apply_jacobian));
  if (spec->singular) {
    MatNullSpace constants;
    PetscCall(MatNullSpaceCreate(spec->comm, PETSC_TRUE, 0, NULL, &constants));
    PetscCall(MatSetNullSpace(system->jacobian, constants));
    PetscCall(MatSetTransposeNullSpace(system->jacobian, constants));
    PetscCall(MatNullSpaceDestroy(&constants));
  }
  return create_newton(system);
}

/* In 1D the incomplete factorisation of a block is the complete one. Names any option that it sets. */
static PetscErrorCode choose_preconditioner(const System *system, PC preconditioner, const char **option) {
  const SystemSpec *spec = &system->spec;
  PetscReal diagonal;
  PetscCall(MatGetDiagonal(system->matrix, system->x));
  PetscCall(VecNorm(system->x, NORM_INFINITY, &diagonal));
  if (!spec->singular &&
      ((spec->dim == 1 && spec->parts[0] <= 8) || (!spec->elliptic && diagonal < MILD_DIAGONAL)))
    return PCSetType(preconditioner, PCBJACOBI);
#ifdef PETSC_HAVE_HYPRE
  /* hypre eliminates on its coarsest grid, and a singular matrix has no pivot there. */
  static const char coarse[] = "-poisson_pc_hypre_boomeramg_relax_type_coarse";
  PetscBool chosen[2];
  PetscCall(has_option(system, "-pc_type", &chosen[0]));
  PetscCall(PetscOptionsHasName(NULL, NULL, coarse, &chosen[1]));
  if (spec->singular && !chosen[0] && !chosen[1])
    PetscCall(PetscOptionsSetValue(NULL, *option = coarse, "symmetric-SOR/Jacobi"));
  return PCSetType(preconditioner, PCHYPRE);
#else
  (void)option;
  return PCSetType(preconditioner, PCGAMG);
#endif
}

/* Nothing of the old preconditioner is kept, as a resumed run could not rebuild that. */
PetscErrorCode system_linearise(System *system, const double *x, const double *steps) {
  KSP krylov;
  PC preconditioner;
  PetscCall(assemble_by_differences(system, x, steps));
  PetscCall(SNESSetJacobian(system->newton, system->jacobian, system->matrix, keep_matrix, system));
  PetscCall(SNESGetKSP(system->newton, &krylov));
  PetscCall(KSPGetPC(krylov, &preconditioner));
  PetscCall(PCSetType(preconditioner, PCNONE));
  const char *option = NULL;
  PetscCall(choose_preconditioner(system, preconditioner, &option));
  PetscCall(PCSetFromOptions(preconditioner));
  return option ? PetscOptionsClearValue(NULL, option) : 0;
}

static PetscErrorCode set_tolerance(System *system, double tolerance) {
  PetscBool given;
  KSP krylov;
  PetscCall(has_option(system, "-snes_atol", &given));
  if (given) return 0;
  PetscCall(SNESSetTolerances(system->newton, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT,
                              PETSC_DEFAULT));
  PetscCall(has_option(system, "-ksp_atol", &given));
  PetscCall(SNESGetKSP(system->newton, &krylov));
  return given ? 0 : KSPSetTolerances(krylov, PETSC_DEFAULT, 0.5 * tolerance, PETSC_DEFAULT, PETSC_DEFAULT);
}

static PetscErrorCode fill_report(const System *system, SolveReport *report) {
  SNESConvergedReason reason;
  PetscInt steps, iterations;
  KSP krylov;
  PetscCall(SNESGetConvergedReason(system->newton, &reason));
  PetscCall(SNESGetIterationNumber(system->newton, &steps));
  PetscCall(SNESGetLinearSolveIterations(system->newton, &iterations));
  const bool lost = reason == SNES_DIVERGED_LINE_SEARCH || reason == SNES_DIVERGED_LOCAL_MIN;
  *report = (SolveReport){system->stalled || lost ? STALLED
                          : reason > 0            ? SOLVED
                                                  : UNSOLVED,
                          system->stalled ? "too slow" : SNESConvergedReasons[reason], (int)steps,
                          system->linear_solves, (int)iterations};
  PetscCall(SNESGetKSP(system->newton, &krylov));
  return reason == SNES_DIVERGED_LINEAR_SOLVE ? KSPGetConvergedReasonString(krylov, &report->reason) : 0;
}

PetscErrorCode system_solve(System *system, double stretch, Tolerance tolerance, double *x,
                            SolveReport *report) {
  system->stretch = stretch;
  system->stalled = false;
  system->linear_solves = 0;
  PetscCall(set_tolerance(system, tolerance.wanted));
  PetscCall(VecPlaceArray(system->x, x));
  PetscErrorCode failure = SNESSolve(system->newton, NULL, system->x);
  PetscCall(VecResetArray(system->x));
  if (failure) return failure;
  PetscCall(fill_report(system, report));
  if (report->outcome == STALLED && system->last_norm <= tolerance.attainable) report->outcome = SOLVED;
  return 0;
}

void system_destroy(System *system) {
  SNESDestroy(&system->newton);
  MatDestroy(&system->jacobian);
  MatDestroy(&system->matrix);
  VecDestroy(&system->x);
  DMDestroy(&system->layout);
}
