#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "cli/command.h"
#include "run/run.h"
#include "stepping/step.h"

/* As comments, so that the whole output is a case file. */
static void print_needs(const Run *run, const unsigned long bytes[2]) {
  const int *cells = run->problem.domain.cells, *parts = run->problem.mesh.partition.parts;
  printf("\n# ranks: %d, as %d x %d blocks of at most %d x %d cells\n", parts[0] * parts[1], parts[0],
         parts[1], (cells[0] + parts[0] - 1) / parts[0], (cells[1] + parts[1] - 1) / parts[1]);
  printf("# memory for the fields: %.1f MB in all, at most %.1f MB on a rank\n", (double)bytes[0] / 1e6,
         (double)bytes[1] / 1e6);
  double dt = step_longest(&run->solver);
  if (physics_has_terms(&run->problem.physics) || run->problem.forcing.count)
    printf("# the steps will also answer to time.tolerance\n");
  if (dt > 0 && dt < 1e30 * run->problem.settings.end)
    printf("# first step: dt = %.3g, at which the run would take %.0f steps\n", dt,
           ceil(run->problem.settings.end / dt));
}

static CentraStatus print_report(const Run *run) {
  const Problem *problem = &run->problem;
  unsigned long own =
                    field_bytes(&problem->mesh, solver_doubles_per_cell(&problem->scheme, &problem->physics)),
                bytes[2];
  MPI_Reduce(&own, &bytes[0], 1, MPI_UNSIGNED_LONG, MPI_SUM, 0, problem->comm);
  MPI_Reduce(&own, &bytes[1], 1, MPI_UNSIGNED_LONG, MPI_MAX, 0, problem->comm);
  Text resolved = {0};
  CentraStatus status = ON_ROOT(problem->comm, ini_print(problem->spec, &resolved));
  if (status == CENTRA_OK && parallel_rank(problem->comm) == 0) {
    fputs(text_string(&resolved), stdout);
    print_needs(run, bytes);
  }
  text_free(&resolved);
  return status;
}

static CentraStatus execute(Arguments arguments) {
  Case *spec;
  Run *run = NULL;
  CentraStatus status = load_case_arguments(&check_command, arguments, &spec);
  if (status == CENTRA_OK) status = run_create(spec, &run);
  if (status == CENTRA_OK) status = print_report(run);
  run_destroy(run);
  case_destroy(spec);
  return status;
}

const Command check_command = {
    .name = "check",
    .usage = "CASE [section.key=value ...]",
    .summary = "validate a case; print it in full, with its memory and rank layout",
    .details =
        "Makes every check that 'run' makes of the case and its initial data, and writes no results.\n"
        "A typed model is compiled into the cache, so that compute nodes need no compiler.\n"
        "The output is itself a case file, with all defaults filled in.\n\n"
        "example: centra check sod > my-case.ini",
    .parallel = true,
    .execute = execute,
};
