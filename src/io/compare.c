#include "io/compare.h"

#include <string.h>

#include "base/number.h"

enum { BUFFER = 8192 };

static long lesser(long a, long b) { return a < b ? a : b; }

CentraStatus snapshots_check_comparable(const Snapshot pair[2]) {
  const Snapshot *a = &pair[0], *b = &pair[1];
  REQUIRE(a->dim == b->dim, "cannot compare a %dD snapshot with a %dD one", a->dim, b->dim);
  REQUIRE(
      strcmp(text_string(&a->basis), text_string(&b->basis)) == 0 &&
          (!a->basis.length || memcmp(a->cells, b->cells, sizeof a->cells) == 0),
      "cannot compare values at different nodes; 'centra recover' evaluates a spectral snapshot elsewhere");
  for (int axis = 0; axis < a->dim; axis++) {
    REQUIRE(a->cells[axis] % b->cells[axis] == 0 || b->cells[axis] % a->cells[axis] == 0,
            "cannot compare %ld cells along %c with %ld: they do not differ by a whole factor",
            a->cells[axis], "xy"[axis], b -> cells[axis]);
    double mismatch = fabs(a->lower[axis] - b->lower[axis]) + fabs(a->upper[axis] - b->upper[axis]);
    REQUIRE(!(mismatch > 1e-9 * (a->upper[axis] - a->lower[axis])),
            "cannot compare different domains: %c spans %s to %s, and %s to %s", "xy"[axis],
            BRIEF(a->lower[axis]), BRIEF(a->upper[axis]), BRIEF(b->lower[axis]), BRIEF(b->upper[axis]));
  }
  return CENTRA_OK;
}

/* Of some cells in one row of the coarse grid: the mean over the fluid in each, and how many fine cells that
 * is. */
typedef struct {
  double means[BUFFER], weights[BUFFER];
} Row;

static CentraStatus read_coarse(const Snapshot *snapshot, const char *field, const long coarse[2],
                                const long cell[2], long count, Row *out) {
  const long factor[2] = {snapshot->cells[0] / coarse[0], snapshot->cells[1] / coarse[1]},
             fine_count = count * factor[0];
  const bool weighed = snapshot_has_field(snapshot, FRACTION_NAME) && strcmp(field, FRACTION_NAME) != 0;
  double fine[BUFFER], fractions[BUFFER];
  for (long i = 0; i < count; i++) out->means[i] = out->weights[i] = 0;
  for (long row = cell[1] * factor[1]; row < (cell[1] + 1) * factor[1]; row++) {
    for (long done = 0; done < fine_count; done += BUFFER) {
      long length = lesser(BUFFER, fine_count - done);
      TRY(snapshot_read(snapshot, field, row, cell[0] * factor[0] + done, length, fine));
      if (weighed)
        TRY(snapshot_read(snapshot, FRACTION_NAME, row, cell[0] * factor[0] + done, length, fractions));
      for (long i = 0; i < length; i++) {
        const double weight = weighed ? fractions[i] : 1;
        if (weight > 0)
          out->means[(done + i) / factor[0]] += weight * fine[i],
              out->weights[(done + i) / factor[0]] += weight;
      }
    }
  }
  for (long i = 0; i < count; i++) out->means[i] /= out->weights[i];
  return CENTRA_OK;
}

static long cells_on_level(const Snapshot *snapshot, int axis, int level) {
  return (long)ldexp((double)snapshot->cells[axis], level - snapshot->output_level);
}

/* Whether the second has the same patches as the first, or is a uniform grid at least as fine as each. */
static bool resolves_patches(const Snapshot *refined, const Snapshot *other) {
  if (!refined->boxes) return false;
  if (other->boxes)
    return other->patch_count == refined->patch_count &&
           cells_on_level(other, 0, 0) == cells_on_level(refined, 0, 0) &&
           cells_on_level(other, 1, 0) == cells_on_level(refined, 1, 0) &&
           memcmp(other->boxes, refined->boxes, (size_t)refined->patch_count * sizeof *refined->boxes) ==
               0;  // NOLINT(bugprone-suspicious-memory-comparison)
  for (long n = 0; n < 2 * refined->patch_count; n++) {
    const long cells = cells_on_level(refined, (int)(n % 2), (int)refined->boxes[n / 2][BOX_LEVEL]);
    if (cells < 1 || other->cells[n % 2] % cells != 0) return false;
  }
  return true;
}

bool snapshots_compare_patches(const Snapshot pair[2]) {
  return resolves_patches(&pair[0], &pair[1]) || resolves_patches(&pair[1], &pair[0]);
}

/* One row of a patch, which starts at `offset` in the refined datasets. */
static CentraStatus read_patch_row(const Snapshot *snapshot, const char *field, const long level[2],
                                   const long cell[2], long offset, long count, Row *out) {
  if (!snapshot->boxes) return read_coarse(snapshot, field, level, cell, count, out);
  for (long i = 0; i < count; i++) out->weights[i] = 1;
  if (snapshot_has_field(snapshot, FRACTION_NAME) && strcmp(field, FRACTION_NAME) != 0)
    TRY(snapshot_read(snapshot, PATCHES_PREFIX FRACTION_NAME, 0, offset, count, out->weights));
  return snapshot_read(snapshot, path_format(PATCHES_PREFIX "%s", field).text, 0, offset, count, out->means);
}

static CentraStatus compare_patches(const Snapshot pair[2], const char *field, Norms *norms) {
  const Snapshot *refined = &pair[!pair[0].boxes];
  Row rows[2];
  Norms sums = {0};
  double area = 0;
  for (long n = 0, offset = 0; n < refined->patch_count; n++) {
    const double *box = refined->boxes[n], weight = ldexp(1, -2 * (int)box[BOX_LEVEL]);
    const long level[2] = {cells_on_level(refined, 0, (int)box[BOX_LEVEL]),
                           cells_on_level(refined, 1, (int)box[BOX_LEVEL])},
               width = (long)box[BOX_COUNT];
    for (long j = 0; j < (long)box[BOX_COUNT + 1]; j++, offset += width) {
      for (int side = 0; side < 2; side++)
        TRY(read_patch_row(&pair[side], field, level,
                           (long[]){(long)box[BOX_FIRST], (long)box[BOX_FIRST + 1] + j}, offset, width,
                           &rows[side]));
      for (long i = 0; i < width; i++) {
        if (rows[0].weights[i] > 0 && rows[1].weights[i] > 0)
          norms_add_weighted(&sums, weight, rows[0].means[i] - rows[1].means[i]), area += weight;
      }
    }
  }
  *norms = norms_from_sums(sums, area);
  return CENTRA_OK;
}

/* Over the cells that have fluid in both. */
CentraStatus snapshots_compare(const Snapshot pair[2], const char *field, Norms *norms) {
  if (snapshots_compare_patches(pair)) return compare_patches(pair, field, norms);
  const long coarse[2] = {lesser(pair[0].cells[0], pair[1].cells[0]),
                          lesser(pair[0].cells[1], pair[1].cells[1])};
  Row rows[2];
  Norms sums = {0};
  long cell[2], compared = 0;
  for (cell[1] = 0; cell[1] < coarse[1]; cell[1]++) {
    for (cell[0] = 0; cell[0] < coarse[0]; cell[0] += BUFFER) {
      long count = lesser(BUFFER, coarse[0] - cell[0]);
      for (int side = 0; side < 2; side++)
        TRY(read_coarse(&pair[side], field, coarse, cell, count, &rows[side]));
      for (long i = 0; i < count; i++) {
        if (rows[0].weights[i] > 0 && rows[1].weights[i] > 0)
          norms_add(&sums, rows[0].means[i] - rows[1].means[i]), compared++;
      }
    }
  }
  *norms = norms_from_sums(sums, (double)compared);
  return CENTRA_OK;
}
