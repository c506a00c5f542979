#include "base/parallel.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>

int parallel_rank(MPI_Comm comm) {
  int rank;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

int parallel_size(MPI_Comm comm) {
  int size;
  MPI_Comm_size(comm, &size);
  return size;
}

CentraStatus parallel_agree(MPI_Comm comm, CentraStatus status) {
  if (memory_take_failure() && status != CENTRA_FAILED) status = FAIL("out of memory");
  int first = status == CENTRA_OK ? INT_MAX : parallel_rank(comm);
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == INT_MAX) return status;

  struct {
    CentraStatus status;
    char message[ERROR_CAPACITY];
  } failure = {.status = status};
  snprintf(failure.message, sizeof failure.message, "%s", error_message());
  MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, comm);
  error_record("%s", failure.message);
  return failure.status;
}

bool parallel_all_same(MPI_Comm comm, uint64_t hash) {
  uint64_t common[2] = {hash, ~hash};
  MPI_Allreduce(MPI_IN_PLACE, common, 2, MPI_UINT64_T, MPI_BAND, comm);
  return common[0] == ~common[1];
}

CentraStatus parallel_share_text(MPI_Comm comm, Text *text) {
  unsigned long length = text->length;
  MPI_Bcast(&length, 1, MPI_UNSIGNED_LONG, 0, comm);
  if (length > INT_MAX) return FAIL("%lu bytes are too many to send to every rank", length);
  text_resize(text, length);
  TRY(parallel_agree(comm, text_status(text)));
  MPI_Bcast(text->data, (int)length, MPI_BYTE, 0, comm);
  return CENTRA_OK;
}

static CentraWarningHandler *warning_handler;

void parallel_redirect_warnings(CentraWarningHandler *handler) { warning_handler = handler; }

void parallel_warn(MPI_Comm comm, const char *format, ...) {
  if (parallel_rank(comm) != 0) return;
  char message[ERROR_CAPACITY];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  if (warning_handler) warning_handler(message);
  if (!warning_handler) fprintf(stderr, "centra: warning: %s\n", message);
}
