/* Carries small rectangles of values between the patches of a refined grid, with one message for each pair of
 * ranks. */
#ifndef CENTRA_LEVELS_COURIER_H
#define CENTRA_LEVELS_COURIER_H

#include "base/text.h"
#include "mesh/mesh.h"

typedef struct {
  const Patch *source, *target; /* NULL for another rank's */
  int rank;                     /* that one */
  uint64_t key;                 /* with the next: both ranks put transfers in their order */
  int part;
  int step[2];           /* from the target to the source, */
  int finer;             /* which is so many levels finer */
  int origin[2];         /* the first cell in the source, */
  int from[2], count[2]; /* and the values in the target */
} Transfer;

/* Starts as {0}. */
typedef struct {
  Text transfers;
  int count, local_count, link_count; /* the local ones come first */
  struct Delivery *links;
  MPI_Request *requests;
  double *buffer;
} Courier;

void courier_add(Courier *courier, Transfer transfer);
/* After the last of those, for at most `vars` variables. */
CentraStatus courier_prepare(Courier *courier, int vars);
void courier_free(Courier *courier);

/* Moves the values of a transfer into `parcel`, or out of it. */
typedef void Handler(const void *context, const Transfer *transfer, CentraView parcel);
/* Collective. */
void courier_run(Courier *courier, MPI_Comm comm, int vars, Handler *pack, Handler *unpack,
                 const void *context);

#endif
