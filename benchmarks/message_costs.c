/* Prints the costs that scaling_model.py fits, as lines of "exchange BYTES SECONDS" and "reduction RANKS
 * SECONDS". An exchange sends one message and receives one, as a halo does with each neighbour. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_DOUBLES = 1 << 14, REDUCED_DOUBLES = 4, BATCHES = 21, BATCH_LENGTH = 100 };

static double outgoing[MOST_DOUBLES], incoming[MOST_DOUBLES];

typedef void Operation(MPI_Comm comm, int doubles);

/* Filling the buffer stands for packing a halo, and keeps the receiver's cache from holding the message. */
static void exchange(MPI_Comm pair, int doubles) {
  int rank;
  MPI_Request requests[2];
  MPI_Comm_rank(pair, &rank);
  for (int n = 0; n < doubles; n++) outgoing[n] = incoming[n] + 1;
  MPI_Irecv(incoming, doubles, MPI_DOUBLE, 1 - rank, 0, pair, &requests[0]);
  MPI_Isend(outgoing, doubles, MPI_DOUBLE, 1 - rank, 0, pair, &requests[1]);
  MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
}

static void reduce(MPI_Comm comm, int doubles) {
  MPI_Allreduce(MPI_IN_PLACE, outgoing, doubles, MPI_DOUBLE, MPI_MAX, comm);
}

static int compare_seconds(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The median leaves out the first batch's set-up, and interruptions. */
static double median_seconds(Operation *operation, MPI_Comm comm, int doubles) {
  double seconds[BATCHES];
  for (int batch = 0; batch < BATCHES; batch++) {
    MPI_Barrier(comm);
    double start = MPI_Wtime();
    for (int n = 0; n < BATCH_LENGTH; n++) operation(comm, doubles);
    seconds[batch] = (MPI_Wtime() - start) / BATCH_LENGTH;
  }
  qsort(seconds, BATCHES, sizeof *seconds, compare_seconds);
  return seconds[BATCHES / 2];
}

/* Collective over all ranks. Rank 0 gets the time of the operation among the first `ranks`. */
static double seconds_among(int ranks, Operation *operation, int doubles) {
  int rank;
  MPI_Comm comm;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank < ranks, rank, &comm);
  double seconds = rank < ranks ? median_seconds(operation, comm, doubles) : 0;
  MPI_Comm_free(&comm);
  return seconds;
}

int main(int argc, char **argv) {
  int rank, size;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (size < 2) {
    fprintf(stderr, "message_costs needs at least two ranks\n");
    MPI_Abort(MPI_COMM_WORLD, 2);
  }
  for (int doubles = 16; doubles <= MOST_DOUBLES; doubles *= 2) {
    double seconds = seconds_among(2, exchange, doubles);
    if (rank == 0) printf("exchange %zu %g\n", doubles * sizeof(double), seconds);
  }
  for (int ranks = 2; ranks <= size; ranks *= 2) {
    double seconds = seconds_among(ranks, reduce, REDUCED_DOUBLES);
    if (rank == 0) printf("reduction %d %g\n", ranks, seconds);
  }
  MPI_Finalize();
  return 0;
}
