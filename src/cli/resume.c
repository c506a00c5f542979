#include <centra/centra.h>
#include <math.h>

#include "cli/command.h"

static CentraStatus execute(Arguments arguments) {
  CentraRun *run;
  TRY(split_case_arguments(&resume_command, &arguments));
  TRY(centra_run_resume(MPI_COMM_WORLD, arguments.words[0], (const char *const *)arguments.words + 1, &run));
  CentraStatus status = centra_run_advance(run, INFINITY);
  centra_run_destroy(run);
  return status;
}

const Command resume_command = {
    .name = "resume",
    .usage = "DIR|CHECKPOINT [section.key=value ...] [-- PETSc options]",
    .summary = "go on from a checkpoint",
    .details =
        "Goes on from a checkpoint, or from the newest usable one in DIR, on any number of ranks. It needs\n"
        "no case file. The keys of [time], [scheme], [diffusion], [output] and [checkpoint] may be "
        "changed.\n\n"
        "example: mpirun -n 8 centra resume out time.end=0.6",
    .parallel = true,
    .stoppable = true,
    .execute = execute,
};
