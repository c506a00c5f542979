#include <centra/centra.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "base/hash.h"
#include "base/launch.h"
#include "base/nearest.h"
#include "base/parallel.h"
#include "cli/command.h"
#include "implicit/module.h"
#include "io/library.h"
#include "run/watch.h"
#include "spectral/transforms/library.h"

static const Command *const commands[] = {
    &run_command,      &resume_command, &check_command,    &list_command,  &plot_command,
    &evaluate_command, &diff_command,   &converge_command, &edges_command, &recover_command};

static CentraStatus print_overview(void) {
  puts("Centra solves time-dependent problems with shocks and kinks, in 1D and 2D.\n");
  puts("usage: [mpirun -n N] centra COMMAND ...\n");
  for (int n = 0; n < COUNT_OF(commands); n++) printf("  %-9s %s\n", commands[n]->name, commands[n]->summary);
  puts("\nTry 'centra run sod', then 'centra plot out'. Every command has --help.");
  puts("Exit status: 0 finished, 1 failed, 2 bad input, 3 stopped early with a checkpoint.");
  return CENTRA_OK;
}

static CentraStatus print_version(void) {
  char mpi[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;
  unsigned hdf5[3];
  MPI_Get_library_version(mpi, &length);
  io_library_version(hdf5);
  printf("centra %s\n%.*s\nHDF5 %u.%u.%u (parallel)\n", centra_version(), (int)strcspn(mpi, ",\n"), mpi,
         hdf5[0], hdf5[1], hdf5[2]);
  const Backend *petsc;
  printf("%s\n%s\n", module_open(&petsc) == CENTRA_OK ? petsc->name : "no PETSc", spectral_library_version());
  printf("built by %s with %s\n", CENTRA_COMPILER, CENTRA_KERNEL_FLAGS);
#ifdef CENTRA_LEVELS
  CpuLevel level;
  TRY(cpu_level(&level));
  printf("kernels for generic, avx2 and avx512 processors; %s is in use\n", cpu_level_names[level]);
#endif
  return CENTRA_OK;
}

static bool is_help(const char *word) { return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0; }

static bool asks_for_help(const Command *command, Arguments arguments) {
  for (int n = 0; command->details && n < arguments.count && strcmp(arguments.words[n], "--") != 0; n++) {
    if (is_help(arguments.words[n])) return true;
  }
  return false;
}

static const Command *find_command(const char *name) {
  for (int n = 0; n < COUNT_OF(commands); n++) {
    if (strcmp(commands[n]->name, name) == 0) return commands[n];
  }
  return NULL;
}

static CentraStatus execute_alone(const char *name, Arguments arguments) {
  const Command *command = find_command(name);
  if (command && !asks_for_help(command, arguments)) return command->execute(arguments);
  if (command) {
    printf("usage: centra %s %s\n\n%s\n", name, command->usage, command->details);
    return CENTRA_OK;
  }
  if (is_help(name) || strcmp(name, "help") == 0) return print_overview();
  if (strcmp(name, "--version") == 0) return print_version();
  Nearest nearest = {.word = name};
  for (int n = 0; n < COUNT_OF(commands); n++) nearest_offer(&nearest, commands[n]->name);
  REQUIRE(*name, "a command is missing; the commands are %s, and 'centra --help' explains them",
          nearest.offered);
  return REFUSE("unknown command '%s'; did you mean '%s'? The commands are %s", name, nearest.best,
                nearest.offered);
}

static CentraStatus report(CentraStatus status) {
  if (fflush(stdout) != 0 && status == CENTRA_OK) status = FAIL_ON_FILE("write to", "standard output");
  if (status != CENTRA_OK && *error_message())
    fprintf(stderr, "centra: %s%s\n", status == CENTRA_STOPPED ? "" : "error: ", error_message());
  return status;
}

/* A launcher can give each rank its own. They would then wait for each other in different places. */
static CentraStatus check_same_words(const Command *command, Arguments arguments) {
  uint64_t own = hash_bytes(0, command->name, strlen(command->name));
  for (int n = 0; n < arguments.count; n++)
    own = hash_bytes(own, arguments.words[n], strlen(arguments.words[n]));
  REQUIRE(parallel_all_same(MPI_COMM_WORLD, own),
          "the ranks were started with different commands or arguments");
  return CENTRA_OK;
}

static CentraStatus execute_on_all_ranks(const Command *command, Arguments arguments) {
  if (command->stoppable) watch_process();
  centra_prepare_environment();
  launch_prepare_if_alone();
  signal(SIGXFSZ, SIG_IGN); /* a limit on file size then fails the write, as a full disk does */
  MPI_Init(NULL, NULL);
  module_own_process();
  CentraStatus status = check_same_words(command, arguments);
  if (status == CENTRA_OK) status = command->execute(arguments);
  if (parallel_rank(MPI_COMM_WORLD) == 0) status = report(status);
  MPI_Barrier(MPI_COMM_WORLD); /* the first rank to exit with a failure ends the others */
  MPI_Finalize();
  return status;
}

int main(int argc, char **argv) {
  const char *name = argc > 1 ? argv[1] : "", *rank = launcher_rank();
  Arguments arguments = {argc > 2 ? argc - 2 : 0, argv + (argc > 1 ? 2 : 1)};
  const Command *command = find_command(name);
  if (command && command->parallel && !asks_for_help(command, arguments))
    return (int)execute_on_all_ranks(command, arguments);
  return rank && strcmp(rank, "0") != 0 ? 0 : (int)report(execute_alone(name, arguments));
}
