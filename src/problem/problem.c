#include "problem/problem.h"

#include <math.h>
#include <unistd.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/scope.h"
#include "case/settings.h"
#include "problem/parts.h"
#include "schemes/solver.h"

enum { MOST_SNAPSHOTS = 100000 };

static CentraStatus read_shape(const Problem *problem, GridShape *shape) {
  const Settings *settings = &problem->settings;
  *shape = (GridShape){.basis = problem->scheme.basis,
                       .dim = case_dim(problem->spec),
                       .cells = {1, 1},
                       .ghost = problem->scheme.ghost,
                       .upper = {1, 1}};
  for (int axis = 0; axis < shape->dim; axis++) {
    const Entry *lower = case_find(problem->spec, "grid", axis ? "ymin" : "xmin");
    const Entry *upper = case_find(problem->spec, "grid", axis ? "ymax" : "xmax");
    const Entry *culprit = lower->origin > upper->origin ? lower : upper;
    double from = settings->lower[axis], to = settings->upper[axis];
    REQUIRE_OF(culprit, to > from, "out of range; %s (%s) must be above %s (%s)", upper->key, EXACT(to),
               lower->key, EXACT(from));
    REQUIRE_OF(culprit,
               isnormal((to - from) / settings->cells[axis]) &&
                   (to - from) / settings->cells[axis] > 1e-14 * fabs(to),
               "doubles cannot tell the cells between %s and %s apart; shift or scale the domain",
               EXACT(from), EXACT(to));
    shape->cells[axis] = settings->cells[axis];
    shape->lower[axis] = from;
    shape->upper[axis] = to;
    shape->periodic[axis] = problem->boundary.sides[axis][0].kind == BOUNDARY_PERIODIC;
    REQUIRE_OF(
        case_find(problem->spec, "scheme", "name"), shape->basis != BASIS_FOURIER || shape->periodic[axis],
        "fourier-sv needs periodic sides; set boundary.all = periodic, or use legendre-sv or chebyshev-sv");
  }
  return CENTRA_OK;
}

static CentraStatus check_times(const Problem *problem) {
  const Settings *settings = &problem->settings;
  REQUIRE_OF(case_find(problem->spec, "output", "every"),
             settings->every == 0 || settings->end / settings->every <= MOST_SNAPSHOTS,
             "out of range; it makes %s snapshots, and the limit is %d",
             BRIEF(settings->end / settings->every), MOST_SNAPSHOTS);
  REQUIRE_OF(case_find(problem->spec, "time", "dt"),
             settings->dt == 0 || settings->end / settings->dt <= 1e12,
             "out of range; it takes %s steps to reach time.end", BRIEF(settings->end / settings->dt));
  const Entry *bound = case_find(problem->spec, "time", "max_dt");
  REQUIRE_OF(bound, !bound || settings->end / settings->max_dt <= 1e12,
             "out of range; it takes %s steps to reach time.end", BRIEF(settings->end / settings->max_dt));
  REQUIRE_OF(bound, !bound || settings->dt <= settings->max_dt, "it is below time.dt; keep one of the two");
  return CENTRA_OK;
}

static CentraStatus read_keys(Problem *problem) {
  TRY(settings_check_keys(problem->spec));
  return settings_add_defaults(problem->spec);
}

/* No communication here, so that a rank can fail at any point. */
static CentraStatus read_case(Problem *problem, GridShape *shape) {
  Case *spec = problem->spec;
  TRY(read_parameters(problem));
  TRY(settings_read(spec, &problem->settings));
  if (spec->manufactured) TRY(complete_manufactured_solution(problem));
  TRY(check_field_keys(problem, "exact"));
  if (case_next(spec, "exact", NULL)) TRY(read_field_formulas(problem, "exact", "", &problem->exact));
  TRY(read_equilibrium(problem));
  TRY(read_equation(problem));
  TRY(scheme_choose(spec, &problem->physics, &problem->settings, &problem->scheme));
  place_gravity(problem);
  problem->scheme.balanced = problem->equilibrium.cells.program;
  if (spec->manufactured) TRY(impose_manufactured_solution(problem));
  TRY(read_initial(problem));
  problem->exact.points = problem->equilibrium.cells.points =
      problem->initial.cells.points; /* which the scheme and the bed decide */
  TRY(read_boundaries(problem));
  TRY(check_times(problem));
  TRY(read_shape(problem, shape));
  TRY(forcing_create(problem->model.formulas, &problem->boundary, shape, problem->settings.end,
                     &problem->forcing));
  if (problem->forcing.count || physics_has_terms(&problem->physics)) scheme_pair_steps(&problem->scheme);
  TRY(check_model_keys(problem));
  return spec->manufactured ? CENTRA_OK : definitions_check_unused(spec);
}

/* Collective. The system would hand out the addresses, and kill the run when it touched them. */
static CentraStatus check_memory(const Problem *problem, const GridShape *shape) {
  MPI_Comm node;
  MPI_Comm_split_type(problem->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  double share = (double)parallel_size(node) / parallel_size(problem->comm);
  MPI_Comm_free(&node);
  double per_cell = (double)sizeof(double) * solver_doubles_per_cell(&problem->scheme, &problem->physics);
  double needed = share * per_cell * (shape->cells[0] + 3.0 * CENTRA_LANES) * shape->cells[1];
  double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  REQUIRE_OF(case_find(problem->spec, "grid", "nx"), needed < installed,
             "the grid needs %s GB of memory on a node that has %s GB; use more nodes or a smaller grid",
             number_rounded(needed / 1e9, 3).text, number_rounded(installed / 1e9, 3).text);
  return CENTRA_OK;
}

CentraStatus problem_create(const Case *spec, Problem *problem) {
  *problem = (Problem){.comm = MPI_COMM_NULL};
  MPI_Comm_dup(spec->comm, &problem->comm); /* our messages must not meet the caller's */
  GridShape shape = {0};
  TRY(parallel_agree(problem->comm, case_copy(spec, &problem->spec)));
  TRY(parallel_agree(problem->comm, read_keys(problem)));
  TRY(find_model(problem));
  TRY(parallel_agree(problem->comm, read_case(problem, &shape)));
  TRY(parallel_agree(problem->comm, check_memory(problem, &shape)));
  TRY(parallel_agree(problem->comm, grid_create(&shape, problem->comm, &problem->grid)));
  TRY(make_room_for_far_state(problem));
  return compile_model(problem);
}

void problem_free(Problem *problem) {
  state_formulas_free(&problem->initial);
  state_formulas_free(&problem->equilibrium);
  for (int n = 0; n < 4; n++) program_destroy(problem->steady_sides.sides[n / 2][n % 2].values.program);
  field_free(&problem->stored);
  program_destroy(problem->exact.program);
  forcing_free(&problem->forcing);
  boundary_free(&problem->boundary);
  grid_free(&problem->grid);
  for (int n = 0; n < 2; n++) program_destroy(problem->physics.suspects[n].program);
  model_free(&problem->model);
  case_destroy(problem->spec);
  if (problem->comm != MPI_COMM_NULL) MPI_Comm_free(&problem->comm);
}
