/* Runs a case through the library in the environment's locale, and prints 0.5 as that locale writes it. */
#include <centra/centra.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>

int main(int argc, char **argv) {
  setlocale(LC_ALL, "");
  centra_prepare_environment();
  MPI_Init(&argc, &argv);
  CentraCase *spec;
  CentraRun *run = NULL;
  CentraStatus status = centra_case_load(MPI_COMM_WORLD, argv[1], &spec);
  for (int n = 2; status == CENTRA_OK && n < argc; n++) status = centra_case_set(spec, argv[n]);
  if (status == CENTRA_OK) status = centra_run_create(spec, &run);
  if (status == CENTRA_OK) status = centra_run_advance(run, INFINITY);
  if (status != CENTRA_OK) fprintf(stderr, "%s\n", centra_error_message());
  centra_run_destroy(run);
  centra_case_destroy(spec);
  MPI_Finalize();
  printf("%g\n", 0.5);
  return (int)status;
}
