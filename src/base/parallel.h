/* Keeps ranks in step when only some of them fail, and lets them speak with one voice. */
#ifndef CENTRA_BASE_PARALLEL_H
#define CENTRA_BASE_PARALLEL_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

int parallel_rank(MPI_Comm comm);
int parallel_size(MPI_Comm comm);

/* Collective. If any rank failed, all return the status and message of the lowest that did. */
CentraStatus parallel_agree(MPI_Comm comm, CentraStatus status);

/* Collective. Evaluates `call` on rank 0 alone and shares the outcome. */
#define ON_ROOT(comm, call) parallel_agree(comm, parallel_rank(comm) == 0 ? (call) : CENTRA_OK)

/* Collective. */
bool parallel_all_same(MPI_Comm comm, uint64_t hash);

/* Collective. Gives every rank the text of rank 0. */
CentraStatus parallel_share_text(MPI_Comm comm, Text *text);

void parallel_redirect_warnings(CentraWarningHandler *handler);
/* From rank 0 only: prints on standard error, or calls that handler. */
void parallel_warn(MPI_Comm comm, const char *format, ...) PRINTF_LIKE(2);

#endif
