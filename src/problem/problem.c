#include "problem/problem.h"

#include <math.h>

#include "base/hash.h"
#include "base/memory_limits.h"
#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "case/scope.h"
#include "case/settings.h"
#include "problem/parts.h"
#include "stepping/solver.h"

enum { MOST_SNAPSHOTS = 100000, MOST_REFINED_CELLS = 1 << 24 };

static CentraStatus read_domain(Problem *problem) {
  const Settings *settings = &problem->settings;
  Domain *domain = &problem->domain;
  *domain = (Domain){.dim = case_dim(problem->spec), .cells = {1, 1}, .upper = {1, 1}};
  for (int axis = 0; axis < domain->dim; axis++) {
    const Entry *lower = case_find(problem->spec, "grid", axis ? "ymin" : "xmin");
    const Entry *upper = case_find(problem->spec, "grid", axis ? "ymax" : "xmax");
    const Entry *culprit = lower->origin > upper->origin ? lower : upper;
    const double from = settings->lower[axis], to = settings->upper[axis],
                 cells = ldexp(settings->cells[axis], settings->levels);
    REQUIRE_OF(case_find(problem->spec, "refine", "levels"), !settings->levels || cells <= MOST_REFINED_CELLS,
               "out of range; the finest level would have %s cells along %c, and the limit is %d",
               BRIEF(cells), "xy"[axis], MOST_REFINED_CELLS);
    REQUIRE_OF(culprit, to > from, "out of range; %s (%s) must be above %s (%s)", upper->key, EXACT(to),
               lower->key, EXACT(from));
    REQUIRE_OF(culprit, isnormal((to - from) / cells) && (to - from) / cells > 1e-14 * fabs(to),
               "doubles cannot tell the cells between %s and %s apart; shift or scale the domain",
               EXACT(from), EXACT(to));
    domain->cells[axis] = (int)cells;
    domain->lower[axis] = from;
    domain->upper[axis] = to;
  }
  return CENTRA_OK;
}

static CentraStatus join_periodic_sides(Problem *problem) {
  Domain *domain = &problem->domain;
  for (int axis = 0; axis < domain->dim; axis++) {
    domain->periodic[axis] = side_has(&problem->boundary.sides[axis][0], SIDE_PERIODIC);
    REQUIRE_OF(
        case_find(problem->spec, "scheme", "name"),
        domain->basis != CENTRA_FOURIER_NODES || domain->periodic[axis],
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
  TRY(settings_add_defaults(problem->spec));
  TRY(adopt_own_files(problem->spec));
  return open_data(problem->spec, &problem->data);
}

/* No communication here, so that a rank can fail at any point. */
static CentraStatus read_case(Problem *problem) {
  Case *spec = problem->spec;
  TRY(read_parameters(problem));
  TRY(settings_read(spec, &problem->settings));
  TRY(read_domain(problem));
  TRY(check_features(problem));
  TRY(read_geometry(problem));
  if (spec->manufactured) TRY(complete_manufactured_solution(problem));
  TRY(check_field_keys(problem, "exact"));
  if (case_next(spec, "exact", NULL)) TRY(read_field_formulas(problem, "exact", "", &problem->exact));
  TRY(read_equilibrium(problem));
  TRY(read_equation(problem));
  TRY(check_features(problem)); /* now with those of the equation */
  TRY(read_solids(problem));
  TRY(read_refinement(problem));
  study_bed(problem);
  TRY(choose_scheme(problem));
  problem->domain.basis = problem->scheme.traits->basis;
  TRY(domain_complete(&problem->domain));
  place_gravity(problem);
  problem->scheme.balanced = problem->equilibrium.cells.program;
  if (spec->manufactured) TRY(impose_manufactured_solution(problem));
  TRY(read_initial(problem));
  problem->exact.points = problem->equilibrium.cells.points =
      scheme_sample_points(&problem->scheme, &problem->physics); /* which the bed has a say in */
  if (problem->initial_takes_arrays) problem->equilibrium.cells.points = problem->initial.cells.points;
  TRY(read_boundaries(problem));
  TRY(check_times(problem));
  TRY(join_periodic_sides(problem));
  TRY(read_outputs(problem));
  TRY(review_idle_keys(problem));
  TRY(check_gaps_in_time(problem));
  TRY(forcing_create(problem->model.formulas, &problem->boundary, &problem->domain, problem->settings.end,
                     &problem->forcing));
  if (problem->forcing.count || physics_has_terms(&problem->physics) || problem->scheme.balanced)
    scheme_pair_steps(&problem->scheme);
  TRY(check_model_keys(problem));
  if (spec->manufactured) return CENTRA_OK;
  review_data_uses(problem);
  return definitions_check_unused(spec);
}

/* Roughly: a row of a patch is padded too. Of a refined grid, only the roots are known. */
double problem_block_bytes(const Problem *problem, const int parts[2]) {
  const Domain *domain = &problem->domain;
  const double size = problem->settings.patch ? (double)problem->settings.patch : HUGE_VAL,
               rim = 2.0 * problem->scheme.ghost,
               width = ceil((double)(domain->cells[0] >> problem->settings.levels) / parts[0]),
               height = ceil((double)(domain->cells[1] >> problem->settings.levels) / parts[1]);
  return (double)sizeof(double) * solver_doubles_per_cell(&problem->scheme, &problem->physics) *
         (width + fmax(1, width / size) * (rim + 2 * CENTRA_LANES)) *
         (height + (domain->dim - 1) * fmax(1, height / size) * rim);
}

/* Collective. The system would hand out the addresses, and kill the run when it touched them. */
static CentraStatus check_memory(const Problem *problem) {
  int parts[2];
  TRY(partition_choose(&problem->domain, problem->scheme.ghost, parallel_size(problem->comm), parts));
  REQUIRE_OF(case_find(problem->spec, "grid", "nx"),
             memory_check_limits(problem->comm, problem_block_bytes(problem, parts)) == CENTRA_OK,
             "the grid needs %s; use more nodes or memory, or a smaller grid", error_message());
  return CENTRA_OK;
}

/* A library's caller may have given each rank its own text. */
static CentraStatus check_same_case(const Problem *problem) {
  Text text = {0};
  const CentraStatus status = ini_print(problem->spec, &text);
  const uint64_t hash = hash_bytes(0, text.data, text.length);
  text_free(&text);
  TRY(parallel_agree(problem->comm, status));
  REQUIRE(parallel_all_same(problem->comm, hash),
          "the ranks have different cases; give all the same keys and values");
  return CENTRA_OK;
}

CentraStatus problem_read(const Case *spec, Problem *problem) {
  *problem = (Problem){.comm = MPI_COMM_NULL};
  MPI_Comm_dup(spec->comm, &problem->comm); /* our messages must not meet the caller's */
  TRY(parallel_agree(problem->comm, case_copy(spec, &problem->spec)));
  TRY(check_same_case(problem));
  TRY(parallel_agree(problem->comm, read_keys(problem)));
  TRY(find_model(problem));
  TRY(parallel_agree(problem->comm, read_case(problem)));
  problem->scheme.petsc = &problem->petsc;
  return options_gather(problem->comm, spec->has_petsc_options ? &spec->petsc_options : NULL,
                        &problem->petsc);
}

CentraStatus problem_place(Problem *problem) {
  TRY(parallel_agree(problem->comm, check_memory(problem)));
  TRY(problem->physics.refined
          ? place_refined_mesh(problem)
          : parallel_agree(problem->comm,
                           mesh_create(&problem->domain, problem->scheme.ghost, problem->settings.patch,
                                       problem->comm, &problem->mesh)));
  TRY(keep_data(problem));
  TRY(problem_cover(problem));
  if (!problem->physics.refined) TRY(problem_review_solids(problem));
  TRY(make_room_for_far_state(problem));
  return compile_model(problem);
}

void problem_blame_data(Problem *problem) {
  const Miss *miss = &problem->data.miss;
  const Path cause = path_format("%s", error_message());
  bool explained = miss->explained;
  MPI_Allreduce(MPI_IN_PLACE, &explained, 1, MPI_C_BOOL, MPI_LOR, problem->comm);
  if (explained) return;
  parallel_agree(problem->comm, miss->lookup
                                    ? FAIL("%s; a formula has met %s", cause.text,
                                           miss->lookup->explain(miss->lookup, miss->at[0], miss->at[1]).text)
                                    : CENTRA_OK);
}

CentraStatus problem_finish(Problem *problem, CentraStatus status) {
  TRY(parallel_agree(problem->comm, data_status(&problem->data)));
  data_close(&problem->data);
  return status;
}

void problem_free(Problem *problem) {
  options_free(&problem->petsc);
  outputs_free(&problem->outputs);
  data_free(&problem->data);
  state_formulas_free(&problem->initial);
  state_formulas_free(&problem->equilibrium);
  for (int n = 0; n < 4; n++) program_destroy(problem->steady_sides.sides[n / 2][n % 2].values.program);
  field_free(&problem->stored);
  program_destroy(problem->exact.program);
  program_destroy(problem->no_formulas);
  forcing_free(&problem->forcing);
  boundary_free(&problem->boundary);
  shape_free(&problem->solids);
  mesh_free(&problem->mesh);
  mesh_free(&problem->canvas);
  forest_free(&problem->forest);
  program_destroy(problem->least_level.program);
  bounded_free(&problem->least_region);
  for (int n = 0; n < COUNT_OF(problem->steepness); n++) steepness_destroy(problem->steepness[n]);
  domain_free(&problem->domain);
  for (int n = 0; n < 2; n++) program_destroy(problem->physics.suspects[n].program);
  model_free(&problem->model);
  case_destroy(problem->spec);
  if (problem->comm != MPI_COMM_NULL) MPI_Comm_free(&problem->comm);
}
