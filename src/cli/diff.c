#include <math.h>

#include "base/number.h"
#include "cli/command.h"
#include "io/compare.h"
#include "io/folder.h"

static CentraStatus open_latest(const char *source, Snapshot *snapshot) {
  Path path;
  TRY(folder_last_snapshot(source, &path));
  return snapshot_open(path.text, snapshot);
}

static bool print_unmatched(const Snapshot pair[2], char *const *sources) {
  bool found = false;
  for (int side = 0; side < 2; side++) {
    for (int k = 0; k < pair[side].field_count; k++) {
      if (snapshot_has_field(&pair[!side], pair[side].names[k])) continue;
      printf("%-10s only in %s\n", pair[side].names[k], sources[side]);
      found = true;
    }
  }
  return found;
}

static CentraStatus print_differences(const Snapshot pair[2], char *const *sources, double tolerance) {
  TRY(snapshots_check_comparable(pair));
  if (fabs(pair[0].time - pair[1].time) > 0)
    printf("# the times differ: %s and %s\n", EXACT(pair[0].time), EXACT(pair[1].time));
  if ((pair[0].boxes || pair[1].boxes) && !snapshots_compare_patches(pair))
    printf("# the patches differ from the other's cells, so the root datasets are compared\n");
  printf("%-10s %-13s %-13s %s\n", "field", "L1", "L2", "max");
  bool differ = false;
  for (int k = 0; k < pair[0].field_count; k++) {
    if (!snapshot_has_field(&pair[1], pair[0].names[k])) continue;
    Norms norms;
    TRY(snapshots_compare(pair, pair[0].names[k], &norms));
    printf("%-10s %-13.6e %-13.6e %.6e\n", pair[0].names[k], norms.l1, norms.l2, norms.max);
    differ |= !(norms.max <= tolerance);
  }
  return print_unmatched(pair, sources) || differ ? FAIL("%s", "") : CENTRA_OK;
}

static CentraStatus execute(Arguments arguments) {
  double tolerance = 0;
  TRY(take_number(&arguments, "--tolerance", &tolerance));
  if (arguments.count != 2) return refuse_usage(&diff_command, "two snapshots or folders are needed");
  Snapshot pair[2] = {0};
  CentraStatus status = open_latest(arguments.words[0], &pair[0]);
  if (status == CENTRA_OK) status = open_latest(arguments.words[1], &pair[1]);
  if (status == CENTRA_OK) status = print_differences(pair, arguments.words, tolerance);
  snapshot_close(&pair[1]);
  snapshot_close(&pair[0]);
  return status;
}

const Command diff_command = {
    .name = "diff",
    .usage = "A B [--tolerance T]",
    .summary = "compare two snapshots, field by field",
    .details =
        "Prints the mean (L1), root-mean-square (L2) and maximum difference of each field. A and B are\n"
        "snapshots, or folders, which stand for their last one. Where the grids differ by a whole factor,\n"
        "the finer is averaged onto the coarser. Exits with 1 if a difference exceeds T (default 0).",
    .execute = execute,
};
