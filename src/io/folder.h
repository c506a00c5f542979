/* The output folder: the names of Centra's files, and the claim that keeps a second run out. */
#ifndef CENTRA_IO_FOLDER_H
#define CENTRA_IO_FOLDER_H

#include <mpi.h>

#include "base/files.h"

#define SERIES_FILE "snapshots.xdmf"
#define PATCH_SERIES_FILE "patches.xdmf"
#define NODES_FILE "snapshots_nodes.h5"
#define HISTORY_FILE "history.csv"
#define GAUGES_FILE "gauges.csv"
#define SUMMARY_FILE "summary.json"
#define LAST_GOOD_FILE "last_good.h5"
#define STOP_FILE "STOP"

typedef enum { SNAPSHOT_FILES, CHECKPOINT_FILES } Numbered;

/* A snapshot's number is its place in the series; a checkpoint's is its step. */
Path numbered_name(Numbered kind, long number);
Path numbered_path(const char *folder, Numbered kind, long number);

typedef struct {
  long *numbers; /* in rising order; to be freed */
  int count;
} Listing;

CentraStatus folder_list(const char *folder, Numbered kind, Listing *listing);

/* `source` itself, unless it is a folder. */
CentraStatus folder_last_snapshot(const char *source, Path *path);

/* Collective. Rank 0 creates the folder and locks it, and all ranks must see it. The lock ends with
 * folder_release() or with the process. */
CentraStatus folder_claim(MPI_Comm comm, const char *folder, int *lock);
void folder_release(const char *folder, int lock);

/* Refuses a folder that holds results, or with `overwrite` removes them and nothing else. */
CentraStatus folder_clear(const char *folder, bool overwrite);

/* Removes all but the newest `kept` checkpoints. */
CentraStatus folder_prune(const char *folder, int kept);

/* Makes way for a resumed run, and loses nothing: moves the snapshots from number `snapshots` on and
 * the checkpoints after `step` into a new subfolder, which it names in *aside if there were any. */
CentraStatus folder_rewind(const char *folder, long snapshots, long step, Path *aside);

#endif
