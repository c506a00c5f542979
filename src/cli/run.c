#include <centra/centra.h>
#include <math.h>

#include "cli/command.h"

static CentraStatus execute(Arguments arguments) {
  Case *spec;
  CentraRun *run = NULL;
  const bool manufactured = take_flag(&arguments, "--manufacture");
  CentraStatus status = load_case_arguments(&run_command, arguments, &spec);
  if (status == CENTRA_OK) spec->manufactured = manufactured;
  if (status == CENTRA_OK) status = centra_run_create(spec, &run);
  if (status == CENTRA_OK) status = centra_run_advance(run, INFINITY);
  centra_run_destroy(run);
  case_destroy(spec);
  return status;
}

const Command run_command = {
    .name = "run",
    .usage = "CASE [--manufacture] [section.key=value ...] [-- PETSc options]",
    .summary = "solve a case",
    .details =
        "Solves CASE, a case file or the name of a bundled case, and writes the results into output.dir.\n"
        "Under mpirun the grid is split over the ranks. 'centra list' shows the cases and the keys.\n"
        "--manufacture makes [exact] the solution, as for 'centra converge'.\n\n"
        "example: mpirun -n 4 centra run riemann2d-03 scheme.name=jt output.dir=jt",
    .parallel = true,
    .stoppable = true,
    .execute = execute,
};
