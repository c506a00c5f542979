/* The checks of a case that need no memory for its grid. */
#include "base/parallel.h"
#include "problem/parts.h"
#include "solids/cutting.h"

/* Runs of PIECE cells that are looked at: in so many rows, and so many in each. */
enum { MOST_ROWS = 512, MOST_RUNS = 16, MOST_RUNS_IN_1D = 8192 };

/* The nth of `samples` places from 0 to `last`, both included. */
static int spread(int n, int samples, int last) {
  return samples > 1 ? (int)((long)n * last / (samples - 1)) : 0;
}

static CentraStatus check_run(Problem *problem, int i, int j) {
  const Domain *domain = &problem->domain;
  const Sampler sampler = state_formulas_whole(&problem->initial);
  double x[PIECE], y = domain_coordinate(domain, 1, j, 0);
  const int count = domain->cells[0] < PIECE ? domain->cells[0] : PIECE;
  const Patch patch = {domain, .first = {i, j}, {count, 1}, .centres = {x, &y}};
  const Segment segment = {&patch, .count = count};
  Piece fields = {{0}}, state;
  Fault fault;
  for (int n = 0; n < count; n++) x[n] = domain_coordinate(domain, 0, i + n, 0);
  sampler_average(&sampler, segment, 0, fields, state);
  const int cell = physics_find_fault(
      &problem->physics, segment_line(segment, physics_at(&problem->physics, 0)), state[0], PIECE, &fault);
  if (cell < 0 ||
      (problem->physics.solids &&
       shape_classify(&problem->solids, cell_interior(domain, (int[]){i + cell, j})) != ALL_FLUID))
    return CENTRA_OK;
  const Path origin = sampler_find_origin(&sampler, segment, cell, 0, &fault.field);
  const Entry *entry = fault.field < 0 ? NULL : find_field_entry(problem, "initial", "", fault.field);
  return REFUSE("%s: the initial data are not admissible: %s in %s",
                (entry ? entry_place(entry) : problem->spec->name).text,
                origin.text[0] ? origin.text : error_message(), segment_place(segment, cell).text);
}

static CentraStatus check_sample(Problem *problem) {
  const int *cells = problem->domain.cells;
  const int rows = (int)fmin(cells[1], MOST_ROWS),
            runs = (int)fmin(ceil((double)cells[0] / PIECE), cells[1] == 1 ? MOST_RUNS_IN_1D : MOST_RUNS);
  if (case_find(problem->spec, "initial", "file")) return check_initial_file(problem);
  for (int n = 0; n < rows * runs; n++)
    TRY(check_run(problem, spread(n % runs, runs, cells[0] - PIECE), spread(n / runs, rows, cells[1] - 1)));
  TRY(check_steady(problem));
  return warn_of_fine_detail(problem);
}

CentraStatus problem_preview(Problem *problem) {
  TRY(compile_model(problem));
  return problem_finish(problem, ON_ROOT(problem->comm, check_sample(problem)));
}
