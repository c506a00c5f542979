#include "schemes/shortcuts.h"

#include <stdint.h>
#include <string.h>

#include "base/cpu.h"

/* Cells are judged in tiles of TILE columns and BAND rows, and a panel of tiles at a time. */
enum { TILE = 8, BAND = 16, PANEL = 256 };
/* Each piece of a sweep computes a rim round it too. So a gap is worth skipping only from this many tiles on,
 * and a band worth cutting only if this percentage of it is skipped. */
enum { LEAST_GAP = 3, LEAST_PERCENTAGE = 15 };

typedef enum { COMPUTED, LIKE_BELOW, DRY, LIKE_LEFT } Shortcut;

typedef struct {
  const Shortcuts *rules;
  CentraSweepKernel *kernel;
  const CentraSweep *sweep;
  CentraSweepResult *result;
  int left, right, tiles; /* the panel's columns */
  int bottom, top;        /* the band's rows */
  unsigned char shortcut[PANEL + 1];
} Band;

static double *cell_of(CentraView view, int i, int j, int k) {
  return view.origin + i + j * view.row_stride + k * view.var_stride;
}

static int tile_start(const Band *band, int tile) {
  return tile < band->tiles ? band->left + tile * TILE : band->right;
}

/* The first tile from `tile` on with another shortcut than it has. */
static int run_end(const Band *band, int tile) {
  int end = tile + 1;
  while (end < band->tiles && band->shortcut[end] == band->shortcut[tile]) end++;
  return end;
}

/* Bits are compared, so that the sign of a zero counts. */
static inline uint64_t bits_of(const double *value) {
  uint64_t bits;
  memcpy(&bits, value, sizeof bits);
  return bits;
}

/* Makes breaks[n] nonzero if cell (i + n, j) is not as the shortcut needs it. */
static inline void find_breaks(Shortcut shortcut, CentraView view, int vars, int i, int j, int count,
                               uint64_t *restrict breaks) {
  const ptrdiff_t back = shortcut == LIKE_BELOW ? view.row_stride : 1;
  for (int k = 0; k < vars; k++) {
    const double *values = cell_of(view, i, j, k);
    for (int n = 0; shortcut == DRY && n < count; n++) breaks[n] |= bits_of(values + n);
    for (int n = 0; shortcut != DRY && n < count; n++)
      breaks[n] |= bits_of(values + n) ^ bits_of(values + n - back);
  }
}

static int vars_of(const Shortcuts *rules, Shortcut shortcut) {
  return shortcut == DRY ? rules->evolved : rules->vars;
}

/* What a side does to its cells, and reports, can be copied only along it. A row's first tile has nothing to
 * its left. */
static bool is_allowed(const Band *band, Shortcut shortcut, int tile) {
  const bool first = tile == 0, last = tile == band->tiles - 1;
  if (shortcut == LIKE_LEFT) return !first && !last;
  return (!first || band->rules->plain_side[0]) && (!last || band->rules->plain_side[1]);
}

/* The band round solids needs the fluxes that the sweep finds for it, and has no result yet to be copied. */
static bool is_near_solid(const Band *band, int tile) {
  const CentraBand *near = band->sweep->band;
  const int from = tile_start(band, tile) - 1, to = tile_start(band, tile + 1);
  for (int n = near ? near->first_hole[band->bottom - 1] : 0; near && n < near->first_hole[band->top]; n++) {
    if (near->holes[n].from < to && near->holes[n].to > from) return true;
  }
  return false;
}

/* A look at one cell, which is all that a tile of a general flow costs. */
static bool is_promising(const Band *band, Shortcut shortcut, int tile) {
  uint64_t breaks = 0;
  if (band->shortcut[tile] != COMPUTED || !is_allowed(band, shortcut, tile)) return false;
  find_breaks(shortcut, band->sweep->in, vars_of(band->rules, shortcut), tile_start(band, tile),
              (band->bottom + band->top) / 2, 1, &breaks);
  return !breaks && !is_near_solid(band, tile);
}

/* Gives the shortcut to those of the tiles [from, to) whose stencils all allow it. */
VECTORISED static void examine(Band *band, Shortcut shortcut, int from, int to) {
  const Shortcuts *rules = band->rules;
  const CentraSweep *sweep = band->sweep;
  const int reach = rules->reach, rows = (rules->dim - 1) * reach, first = tile_start(band, from),
            width = tile_start(band, to) - first;
  uint64_t breaks[PANEL * TILE + 2 * CENTRA_LANES];
  memset(breaks, 0, (size_t)(width + 2 * reach) * sizeof *breaks);
  /* The patch's first row and column have nothing to repeat. */
  const int row = shortcut == LIKE_BELOW && !band->bottom, column = shortcut == LIKE_LEFT && !first;
  for (int j = band->bottom - rows + row; j < band->top + rows; j++) {
    find_breaks(shortcut, sweep->in, vars_of(rules, shortcut), first - reach + column, j,
                width + 2 * reach - column, breaks + column);
    if (sweep->troubled.origin)
      find_breaks(shortcut, sweep->troubled, 1, first - reach + column, j, width + 2 * reach - column,
                  breaks + column);
  }
  for (int j = band->bottom + row; sweep->weight != 1 && shortcut != DRY && j < band->top; j++)
    find_breaks(shortcut, sweep->base, rules->vars, first + column, j, width - column,
                breaks + reach + column);
  for (int tile = from; tile < to; tile++) {
    uint64_t broken = 0;
    for (int n = tile_start(band, tile) - first, end = tile_start(band, tile + 1) - first + 2 * reach;
         n < end; n++)
      broken |= breaks[n];
    if (!broken) band->shortcut[tile] = (unsigned char)shortcut;
  }
}

/* A gap that is worth skipping holds one of the tiles that this looks at first. */
static void try_shortcut(Band *band, Shortcut shortcut) {
  for (int tile = 0, examined = 0; tile < band->tiles; tile += LEAST_GAP) {
    if (!is_promising(band, shortcut, tile)) continue;
    int from = tile;
    while (from > examined && is_promising(band, shortcut, from - 1)) from--;
    while (tile < band->tiles && is_promising(band, shortcut, tile)) tile++;
    examine(band, shortcut, from, tile);
    examined = tile;
  }
}

/* Returns how many columns have a shortcut. */
static int plan_band(Band *band) {
  int skipped = 0;
  memset(band->shortcut, COMPUTED, (size_t)band->tiles);
  if (band->rules->repeats && band->rules->dim == 2 && !band->sweep->curvature)
    try_shortcut(band, LIKE_BELOW);
  if (band->rules->dry) try_shortcut(band, DRY);
  if (band->rules->repeats && (band->rules->dim == 2 || !band->sweep->curvature))
    try_shortcut(band, LIKE_LEFT);
  for (int from = 0, to = 0; from < band->tiles; from = ++to) {
    while (to < band->tiles && band->shortcut[to] != COMPUTED) to++;
    if (to - from < LEAST_GAP && from > 0 && to < band->tiles) {
      memset(band->shortcut + from, COMPUTED, (size_t)(to - from));
    } else {
      skipped += tile_start(band, to) - tile_start(band, from);
    }
  }
  return skipped;
}

static void compute(const Band *band, int left, int right, int bottom, int top) {
  CentraSweep part = *band->sweep;
  part.from[0] = left, part.to[0] = right, part.from[1] = bottom, part.to[1] = top;
  if (bottom < top) band->kernel(&part, band->result);
}

VECTORISED static void repeat(const Band *band, Shortcut shortcut, CentraView view, int left, int right) {
  for (int j = band->bottom; view.origin && j < band->top; j++) {
    for (int k = 0; k < band->rules->vars; k++) {
      double *restrict values = cell_of(view, left, j, k);
      const double same = shortcut == LIKE_LEFT ? values[-1] : 0;
      if (shortcut == LIKE_BELOW)
        memcpy(values, cell_of(view, left, band->bottom - 1, k), (size_t)(right - left) * sizeof *values);
      for (int i = 0; shortcut != LIKE_BELOW && i < right - left; i++) values[i] = same;
    }
  }
}

/* With no flux and no force, a stage is only its blend with the base. */
static void keep_dry(const Band *band, int left, int right) {
  const CentraSweep *sweep = band->sweep;
  const double weight = sweep->weight;
  for (int j = band->bottom; j < band->top; j++) {
    for (int k = 0; k < band->rules->vars; k++) {
      const double *in = cell_of(sweep->in, left, j, k), *base = cell_of(sweep->base, left, j, k);
      double *restrict out = cell_of(sweep->out, left, j, k);
      if (weight == 1) memcpy(out, in, (size_t)(right - left) * sizeof *out);
      for (int i = 0; weight != 1 && i < right - left; i++) out[i] = base[i] + weight * (in[i] - base[i]);
    }
  }
}

static void report_sides(const Band *band, Shortcut shortcut, int left, int right) {
  for (int end = 0; end < 2; end++) {
    const CentraSide *side = &band->sweep->sides[0][end];
    for (int k = 0; side->flux && side->face == (end ? right : left) && k < band->rules->evolved; k++) {
      double *flux = side->flux + k * side->stride;
      for (int j = band->bottom; j < band->top; j++) flux[j] = shortcut == DRY ? 0 : flux[j - 1];
    }
  }
}

/* From left to right, so that each run finds the column before it done. */
static void sweep_band(const Band *band) {
  for (int tile = 0, end; tile < band->tiles; tile = end) {
    end = run_end(band, tile);
    const Shortcut shortcut = band->shortcut[tile];
    const int left = tile_start(band, tile), right = tile_start(band, end);
    if (shortcut == COMPUTED) {
      compute(band, left, right, band->bottom, band->top);
      continue;
    }
    if (shortcut == DRY) keep_dry(band, left, right);
    if (shortcut != DRY) repeat(band, shortcut, band->sweep->out, left, right);
    repeat(band, shortcut, band->sweep->body_force, left, right);
    report_sides(band, shortcut, left, right);
  }
}

/* The first rows and the last are computed: the one to start from, and both as a side may act on them. Bands
 * that are not worth cutting wait, to be swept together. */
static long sweep_panel(Band *band) {
  const int rim = (band->rules->dim - 1) * band->rules->reach, from = band->sweep->from[1],
            to = band->sweep->to[1];
  int waiting = from;
  long skipped = 0;
  for (band->bottom = rim ? from + rim + 1 : from; band->bottom < to - rim; band->bottom = band->top) {
    band->top = band->bottom + BAND + BAND / 2 > to - rim ? to - rim : band->bottom + BAND;
    const int columns = plan_band(band);
    if (100 * columns < LEAST_PERCENTAGE * (band->right - band->left)) continue;
    compute(band, band->left, band->right, waiting, band->bottom);
    sweep_band(band);
    waiting = band->top;
    skipped += (long)columns * (band->top - band->bottom);
  }
  compute(band, band->left, band->right, waiting, to);
  return skipped;
}

/* In a small patch, which has no room for tiles: whether all its stencils allow the shortcut. */
static bool suits_all(Band *band, Shortcut shortcut) {
  const CentraSweep *sweep = band->sweep;
  uint64_t breaks = 0;
  for (int n = 0; n < 2; n++) /* a look at two cells, which is all that a general flow costs */
    find_breaks(shortcut, sweep->in, vars_of(band->rules, shortcut), n ? band->right - 1 : band->left + 1,
                n ? band->top - 1 : band->bottom + 1, 1, &breaks);
  if (breaks) return false;
  memset(band->shortcut, COMPUTED, (size_t)band->tiles);
  examine(band, shortcut, 0, band->tiles);
  return band->shortcut[0] == shortcut && run_end(band, 0) == band->tiles;
}

/* Gives the faces of both sides across an axis, from the one numbered `from` on, the flux of the face before.
 */
static void repeat_reports(const Band *band, int axis, int from, int to) {
  for (int end = 0; end < 2; end++) {
    const CentraSide *side = &band->sweep->sides[axis][end];
    for (int k = 0; side->flux && k < band->rules->evolved; k++) {
      for (int n = from; n < to; n++)
        side->flux[k * side->stride + n] = side->flux[k * side->stride + from - 1];
    }
  }
}

/* Such a patch computes its first row or column, and its last if the flux beyond that is wanted. */
static long sweep_small_patch(Band *band) {
  const CentraSweep *sweep = band->sweep;
  const int width = band->right, height = band->top;
  if (!sweep->curvature && suits_all(band, LIKE_BELOW)) {
    compute(band, 0, width, 0, 1);
    if (sweep->sides[1][1].flux) compute(band, 0, width, height - 1, height);
    band->bottom = 1;
    for (int n = 0; n < 2; n++) repeat(band, LIKE_BELOW, n ? sweep->body_force : sweep->out, 0, width);
    repeat_reports(band, 0, 1, height);
    return (long)width * (height - 1 - 2 * band->rules->reach);
  }
  if (!suits_all(band, LIKE_LEFT)) return compute(band, 0, width, 0, height), 0;
  compute(band, 0, 1, 0, height);
  if (sweep->sides[0][1].flux) compute(band, width - 1, width, 0, height);
  for (int n = 0; n < 2; n++) repeat(band, LIKE_LEFT, n ? sweep->body_force : sweep->out, 1, width);
  repeat_reports(band, 1, 1, width);
  return (long)(width - TILE - 2 * band->rules->reach) * height;
}

static bool is_small_plain_patch(const Shortcuts *shortcuts, const CentraSweep *sweep) {
  bool plain = shortcuts->repeats && shortcuts->whole_patches && !sweep->band && sweep->to[0] >= 2 * TILE &&
               sweep->to[1] >= 2 * TILE;
  for (int n = 0; n < 4; n++) plain &= !sweep->sides[n / 2][n % 2].wall && !sweep->sides[n / 2][n % 2].fed;
  return plain;
}

long shortcuts_sweep(const Shortcuts *shortcuts, CentraSweepKernel *kernel, const CentraSweep *sweep,
                     CentraSweepResult *result) {
  long skipped = 0;
  if (sweep->to[0] - sweep->from[0] < (LEAST_GAP + 2) * TILE) {
    if (!is_small_plain_patch(shortcuts, sweep)) return kernel(sweep, result), 0;
    return sweep_small_patch(&(Band){shortcuts, kernel, sweep, result, 0, sweep->to[0],
                                     (sweep->to[0] + TILE - 1) / TILE, 0, sweep->to[1]});
  }
  Band band = {shortcuts, kernel, sweep, result};
  for (band.left = sweep->from[0]; band.left < sweep->to[0]; band.left = band.right) {
    band.right = sweep->to[0] - band.left > PANEL * TILE ? band.left + PANEL * TILE : sweep->to[0];
    band.tiles = (band.right - band.left + TILE - 1) / TILE;
    skipped += sweep_panel(&band);
  }
  return skipped;
}
