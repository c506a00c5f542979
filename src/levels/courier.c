#include "levels/courier.h"

#include <limits.h>
#include <stdlib.h>

/* The transfers to one rank, or those from it. */
typedef struct Delivery {
  int first, count;
  size_t offset, cells; /* in the buffer, for one variable */
} Delivery;

static Transfer *transfers_of(const Courier *courier) { return (Transfer *)courier->transfers.data; }

void courier_add(Courier *courier, Transfer transfer) {
  text_append_bytes(&courier->transfers, &transfer, sizeof transfer);
  courier->count++;
  courier->local_count += transfer.source && transfer.target;
}

/* Local ones, then those that arrive, then those that leave. */
static int way_of(const Transfer *transfer) { return !transfer->source ? 1 : !transfer->target ? 2 : 0; }

static int compare(const void *first, const void *second) {
  const Transfer *a = first, *b = second;
  if (way_of(a) != way_of(b)) return way_of(a) - way_of(b);
  if (a->rank != b->rank) return a->rank - b->rank;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->part - b->part;
}

static size_t cells_of(const Transfer *transfer) {
  return (size_t)transfer->count[0] * (size_t)transfer->count[1];
}

CentraStatus courier_prepare(Courier *courier, int vars) {
  Transfer *transfers = transfers_of(courier);
  size_t cells = 0;
  TRY(text_status(&courier->transfers));
  if (courier->local_count < courier->count)
    qsort(transfers, (size_t)courier->count, sizeof *transfers, compare);
  TRY(ALLOCATE(courier->links, (size_t)(courier->count - courier->local_count)));
  for (int n = 0; n < courier->local_count; n++)
    cells = cells_of(&transfers[n]) > cells ? cells_of(&transfers[n]) : cells;
  for (int n = courier->local_count; n < courier->count; n++) {
    if (!n || way_of(&transfers[n]) != way_of(&transfers[n - 1]) ||
        transfers[n].rank != transfers[n - 1].rank)
      courier->links[courier->link_count++] = (Delivery){n, .offset = cells};
    courier->links[courier->link_count - 1].count++;
    courier->links[courier->link_count - 1].cells += cells_of(&transfers[n]);
    cells += cells_of(&transfers[n]);
  }
  REQUIRE(cells * (size_t)vars <= INT_MAX,
          "a rank's patches have too long a border for its messages; use more ranks");
  TRY(ALLOCATE(courier->requests, (size_t)courier->link_count));
  return ALLOCATE(courier->buffer, cells * (size_t)vars);
}

void courier_free(Courier *courier) {
  text_free(&courier->transfers);
  free(courier->links);
  free(courier->requests);
  free(courier->buffer);
  *courier = (Courier){0};
}

static CentraView parcel_at(double *values, const Transfer *transfer) {
  return (CentraView){values, (ptrdiff_t)cells_of(transfer), transfer->count[0]};
}

static void handle_all(const Courier *courier, const Delivery *link, int vars, Handler *handle,
                       const void *context) {
  double *values = courier->buffer + link->offset * (size_t)vars;
  for (const Transfer *transfer = transfers_of(courier) + link->first;
       transfer < transfers_of(courier) + link->first + link->count; transfer++) {
    handle(context, transfer, parcel_at(values, transfer));
    values += cells_of(transfer) * (size_t)vars;
  }
}

void courier_run(Courier *courier, MPI_Comm comm, int vars, Handler *pack, Handler *unpack,
                 const void *context) {
  const Transfer *transfers = transfers_of(courier);
  for (int n = 0; n < courier->link_count; n++) {
    const Delivery *link = &courier->links[n];
    double *values = courier->buffer + link->offset * (size_t)vars;
    const int size = (int)link->cells * vars, rank = transfers[link->first].rank;
    if (transfers[link->first].source) {
      handle_all(courier, link, vars, pack, context);
      MPI_Isend(values, size, MPI_DOUBLE, rank, 0, comm, &courier->requests[n]);
    } else {
      MPI_Irecv(values, size, MPI_DOUBLE, rank, 0, comm, &courier->requests[n]);
    }
  }
  for (int n = 0; n < courier->local_count; n++) {
    pack(context, &transfers[n], parcel_at(courier->buffer, &transfers[n]));
    unpack(context, &transfers[n], parcel_at(courier->buffer, &transfers[n]));
  }
  MPI_Waitall(courier->link_count, courier->requests, MPI_STATUSES_IGNORE);
  for (int n = 0; n < courier->link_count; n++) {
    if (!transfers[courier->links[n].first].source)
      handle_all(courier, &courier->links[n], vars, unpack, context);
  }
}
