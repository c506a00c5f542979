#include <math.h>

#include "base/parallel.h"
#include "case/ini.h"
#include "cli/command.h"
#include "run/run.h"
#include "stepping/step.h"

/* Up to this many bytes of fields, a check sets the whole initial state. */
static const double SMALL = 32e6;

/* As comments, so that the whole output is a case file. */
static void print_needs(const Run *run, const int parts[2]) {
  const Problem *problem = &run->problem;
  const int *cells = problem->domain.cells, ranks = parts[0] * parts[1];
  const double megabytes = problem_block_bytes(problem, parts) / 1e6;
  printf("\n# ranks: %d, as %d x %d blocks of at most %d x %d cells\n", ranks, parts[0], parts[1],
         (cells[0] - 1) / parts[0] + 1, (cells[1] - 1) / parts[1] + 1);
  printf("# memory for the fields: %.1f MB in all, at most %.1f MB on a rank\n", ranks * megabytes,
         megabytes);
  if (physics_has_terms(&problem->physics) || problem->forcing.count)
    printf("# the steps will also answer to time.tolerance\n");
  if (!run->solver.physics) {
    printf("# on a grid this large, only a sample of the initial data is checked\n");
    return;
  }
  const double dt = step_longest(&run->solver);
  if (dt > 0 && dt < 1e30 * problem->settings.end)
    printf("# first step: dt = %.3g, at which the run would take %.0f steps\n", dt,
           ceil(problem->settings.end / dt));
}

static CentraStatus check(Run *run, int ranks) {
  Problem *problem = &run->problem;
  int parts[2];
  TRY(partition_choose(&problem->domain, problem->scheme.ghost, ranks, parts));
  TRY(problem_block_bytes(problem, (int[]){1, 1}) <= SMALL ? run_fill(run) : problem_preview(problem));
  Text resolved = {0};
  CentraStatus status = ON_ROOT(problem->comm, ini_print(problem->spec, &resolved));
  if (status == CENTRA_OK && parallel_rank(problem->comm) == 0) {
    fputs(text_string(&resolved), stdout);
    print_needs(run, parts);
  }
  text_free(&resolved);
  return status;
}

static CentraStatus execute(Arguments arguments) {
  Case *spec;
  Run *run = NULL;
  double ranks = parallel_size(MPI_COMM_WORLD);
  TRY(take_number(&arguments, "--ranks", &ranks));
  REQUIRE(ranks >= 1 && ranks <= 1e8 && ranks == floor(ranks), "--ranks takes a whole number from 1 to 1e8");
  CentraStatus status = load_case_arguments(&check_command, arguments, &spec);
  if (status == CENTRA_OK) status = run_read(spec, &run);
  if (status == CENTRA_OK) status = check(run, (int)ranks);
  run_destroy(run);
  case_destroy(spec);
  return status;
}

const Command check_command = {
    .name = "check",
    .usage = "CASE [section.key=value ...] [--ranks N]",
    .summary = "validate a case; print it in full, with its memory and rank layout",
    .details =
        "Makes every check that 'run' makes of the case and its initial data, and writes no results.\n"
        "Of a large grid it checks a sample, and so needs no memory for it. --ranks is the job's count.\n"
        "A typed model is compiled into the cache, so that compute nodes need no compiler.\n"
        "The output is itself a case file, with all defaults filled in.\n\n"
        "example: centra check sod > my-case.ini",
    .parallel = true,
    .execute = execute,
};
