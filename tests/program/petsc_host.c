/* A program that uses Centra and PETSc by turns. Each letter of its argument is one act. */
#include <centra/centra.h>
#include <math.h>
#include <petscvec.h>

static CentraRun *start_run(MPI_Comm comm, char name) {
  CentraCase *spec;
  CentraRun *run = NULL;
  char folder[] = "output.dir=?";
  folder[sizeof folder - 2] = name;
  const char *const settings[] = {"grid.nx=32", "time.end=0.01", "output.overwrite=yes", "output.progress=no",
                                  folder};
  CentraStatus status = centra_case_load(comm, "viscous-burgers", &spec);
  for (int n = 0; n < 5 && status == CENTRA_OK; n++) status = centra_case_set(spec, settings[n]);
  if (status == CENTRA_OK) status = centra_run_create(spec, &run);
  if (status != CENTRA_OK) printf("refused: %s\n", centra_error_message());
  centra_case_destroy(spec);
  return run;
}

static void finish_run(CentraRun *run) {
  if (run)
    printf("%s\n", centra_run_advance(run, INFINITY) == CENTRA_OK ? "finished" : centra_error_message());
  centra_run_destroy(run);
}

static PetscErrorCode count_ranks(void) {
  Vec vector;
  PetscInt size;
  PetscCall(VecCreateMPI(PETSC_COMM_WORLD, 1, PETSC_DETERMINE, &vector));
  PetscCall(VecGetSize(vector, &size));
  printf("world of %d\n", (int)size);
  return VecDestroy(&vector);
}

int main(int argc, char **argv) {
  CentraRun *kept = NULL;
  int rank, failed = 0;
  centra_prepare_environment();
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  for (const char *act = argc > 1 ? argv[1] : ""; *act && !failed; act++) {
    switch (*act) {
      case 's': finish_run(rank == 0 ? start_run(MPI_COMM_SELF, 's') : NULL); break;
      case 'w': finish_run(start_run(MPI_COMM_WORLD, 'w')); break;
      case 'S': kept = rank == 0 ? start_run(MPI_COMM_SELF, 'k') : NULL; break;
      case 'W': kept = start_run(MPI_COMM_WORLD, 'k'); break;
      case '.': finish_run(kept); break;
      case '(': failed = PetscInitializeNoArguments(); break;
      case 'o': failed = PetscOptionsSetValue(NULL, "-ksp_type", "bcgs"); break;
      case 'v': failed = count_ranks(); break;
      default: failed = PetscFinalize();
    }
  }
  MPI_Finalize();
  return failed;
}
