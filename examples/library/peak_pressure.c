/* Runs a case of gas dynamics, and prints its highest pressure at four times.
 *
 *     [mpirun -n N] peak_pressure [CASE [section.key=value ...]]
 */
#include <centra/centra.h>
#include <stdio.h>
#include <stdlib.h>

static CentraStatus print_peak(CentraRun *run, int rank) {
  int first[2], count[2];
  centra_run_block(run, first, count);
  size_t cells = (size_t)count[0] * (size_t)count[1];
  double *pressure = malloc(cells * sizeof *pressure), peak = 0;
  if (!pressure) return (CentraStatus)MPI_Abort(MPI_COMM_WORLD, CENTRA_FAILED);
  CentraStatus status = centra_run_read(run, "p", pressure);
  for (size_t i = 0; status == CENTRA_OK && i < cells; i++) peak = pressure[i] > peak ? pressure[i] : peak;
  free(pressure);
  MPI_Allreduce(MPI_IN_PLACE, &peak, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  if (status == CENTRA_OK && rank == 0) printf("t = %g, peak = %.17g\n", centra_run_time(run), peak);
  return status;
}

int main(int argc, char **argv) {
  int rank;
  centra_prepare_environment();
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  CentraCase *spec;
  CentraRun *run = NULL;
  CentraStatus status = centra_case_load(MPI_COMM_WORLD, argc > 1 ? argv[1] : "shu-osher", &spec);
  if (status == CENTRA_OK) status = centra_case_set(spec, "output.progress=no");
  for (int n = 2; status == CENTRA_OK && n < argc; n++) status = centra_case_set(spec, argv[n]);
  if (status == CENTRA_OK) status = centra_run_create(spec, &run);
  for (int n = 1; status == CENTRA_OK && n <= 4; n++) {
    status = centra_run_advance(run, 0.05 * n);
    if (status == CENTRA_OK) status = print_peak(run, rank);
  }
  if (status != CENTRA_OK && rank == 0) fprintf(stderr, "%s\n", centra_error_message());

  centra_run_destroy(run);
  centra_case_destroy(spec);
  MPI_Finalize();
  return (int)status;
}
