/* One step of corner transport, which is stable up to a Courant number of 1 and treats both axes alike.
 *
 * Each axis first takes Hancock's step by itself, and half of that gives a state for the other axis. The
 * fluxes of Hancock's steps from those two states make the whole step.
 *
 * A scalar takes the first steps whole, and the mean of the first fluxes and the last. For a linear scheme
 * that is the same. But it is the mean of the two orders of a split step, and so makes no new extremum.
 * Tracers do likewise.
 *
 * See "Corner transport" and "Rolling rows" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_CORNER_TRANSPORT_H
#define CENTRA_KERNELS_CORNER_TRANSPORT_H

#include "axis_faces.h"
#include "update.h"

#define CENTRA_AVERAGES (CENTRA_VARS == 1 && !CENTRA_FORCED)
#define CENTRA_KEEPS_FIRST (CENTRA_AVERAGES || CENTRA_TRACERS)

/* The faces of two rows of cells along y, and the fluxes through the lower ones. */
typedef struct {
  CentraRow lower[2], upper[2];
  CentraFluxes flux[2];
} CentraColumnStep;

/* Each row's comment gives the column of its entry 0, counted from the strip's first. */
typedef struct {
  CentraStrip strip;
  CentraStrip first[2];   /* of the first steps; along y, it has two columns more on each side */
  CentraRow primitive[4]; /* -2 */
  CentraRow after_x[3];   /* 0: the primitives after half of the first step along x, */
  CentraRow after_y;      /* -2: and along y */
  CentraRow west, east;   /* -1 */
  CentraFluxes flux_x;    /* 0 */
  CentraRow first_x[CENTRA_KEEPS_FIRST ? 3 : 1]; /* 0: the first fluxes, until the last are known */
  CentraColumnStep first_y, last_y;              /* -2 and 0 */
  CentraRow inner_gain;                          /* 0 */
  CentraRadialFaces hoops;                       /* as the step that needs them */
  CentraBalancing balancing;
  CentraSweep first_sweep;
} CentraCorners;

/* A troubled cell and its two neighbours along the axis lose their slopes. */
CENTRA_PASS centra_flatten_along(int axis, const CentraStrip *strip, int j, const CentraRow *cells,
                                 CentraRow *lower, CentraRow *upper) {
  const CentraView troubled = strip->sweep->troubled;
  const double *flag = centra_cell(troubled, strip->first - !axis, j);
  const ptrdiff_t step = axis ? troubled.row_stride : 1;
  for (int i = 0; i < strip->width + (axis ? 0 : 2); i++) {
    if (flag[i - step] + flag[i] + flag[i + step] == 0) continue;
    centra_put(lower, i, centra_get(cells, i));
    centra_put(upper, i, centra_get(cells, i));
  }
}

static inline void centra_corner_faces(CentraCorners *rows, int axis, const CentraStrip *strip, int j,
                                       const CentraRow *const line[3], CentraRow *lower, CentraRow *upper) {
  centra_faces_along(axis, strip, j, line, &rows->balancing, lower, upper);
  if (axis && centra_is_curved(strip->sweep))
    centra_spread_radial(strip, j, line[1], (CentraRow *[]){lower, upper});
  if (strip->sweep->troubled.origin) centra_flatten_along(axis, strip, j, line[1], lower, upper);
}

/* The last fluxes through the lower faces of row j become the mean with the first, where they must. */
CENTRA_PASS centra_average_fluxes(const CentraStrip *strip, int axis, int j, CentraFaceSides sides,
                                  const CentraRow *restrict first, CentraRow *restrict fluxes) {
  const int count = CENTRA_AVERAGES * centra_padded(strip->width + !axis);
  CENTRA_ALONG(i, count) fluxes->c[0][i] = 0.5 * (first->c[0][i] + fluxes->c[0][i]);
  centra_remap_tracers_as(true, strip, axis, j, sides, first, fluxes);
}

/* Through the lower faces of row j. The first ones only predict, and need no guard against the carbuncle. */
static inline void centra_corner_fluxes(CentraCorners *rows, int axis, CentraStrip *strip, int j,
                                        const CentraRow *const cells[2], CentraRow *below, CentraRow *above,
                                        CentraRow *fluxes) {
  __attribute__((unused)) const CentraFaceSides sides = {{cells[0], cells[1]}, {below, above}};
  const CentraFlanks flanks =
      strip->preliminary ? centra_level_flanks() : centra_flanks(axis, j, 1, rows->primitive, 4, 2);
  if (CENTRA_KEEPS_ORDER)
    centra_keep_order(strip, axis, (const double *[]){cells[0]->c[0], cells[1]->c[0]}, below, above);
  centra_mirror_walls(strip, axis, j, below, above);
  (axis ? centra_fluxes_y : centra_fluxes_x)(strip, j, below, above, flanks, fluxes);
  if (strip->preliminary) {
    if (CENTRA_TRACERS) centra_remap_tracers(strip, axis, j, sides, fluxes);
    centra_close_walls(strip, axis, j, fluxes);
  } else if (CENTRA_KEEPS_FIRST) {
    centra_average_fluxes(
        strip, axis, j, sides,
        axis ? centra_from(*CENTRA_IN_RING(rows->first_y.flux, j), 2) : CENTRA_IN_RING(rows->first_x, j),
        fluxes);
  }
}

/* Leaves the faces of row j in rows->west and rows->east, and their fluxes in rows->flux_x. `cells` start two
 * columns early. */
static inline void centra_step_along_x(CentraCorners *rows, CentraStrip *strip, int j,
                                       const CentraRow *cells) {
  const CentraRow *const line[3] = {cells, centra_from(cells, 1), centra_from(cells, 2)};
  centra_corner_faces(rows, 0, strip, j, line, &rows->west, &rows->east);
  centra_corner_fluxes(rows, 0, strip, j, line + 1, &rows->east, centra_from(&rows->west, 1), rows->flux_x);
}

/* The faces of row j, from a ring of cells; and the fluxes through its lower faces, once there is a row
 * below. */
static inline void centra_step_along_y(CentraCorners *rows, CentraStrip *strip, int j, const CentraRow *cells,
                                       int size, CentraColumnStep *step) {
  const CentraRow *const line[3] = {&cells[centra_ring(j - 1, size)], &cells[centra_ring(j, size)],
                                    &cells[centra_ring(j + 1, size)]};
  const int ring = centra_ring(j, 2);
  centra_corner_faces(rows, 1, strip, j, line, &step->lower[ring], &step->upper[ring]);
  if (j < strip->sweep->from[1]) return;
  centra_corner_fluxes(rows, 1, strip, j, line, &step->upper[!ring], &step->lower[ring], step->flux[ring]);
}

/* The strip's cells in one row: the fluxes through their two faces along an axis, the values on those, and
 * their own. */
typedef struct {
  const CentraRow *entering, *leaving;
  const CentraRow *lower, *upper, *cells;
} CentraAxisBalance;

/* The primitives after half of a step along one axis. A cell that this would make inadmissible stays as it
 * is. */
CENTRA_INLINE void centra_halfway_as(int axis, bool weigh, const CentraStrip *strip, int j,
                                     CentraAxisBalance balance, CentraRow *restrict halfway) {
  const CentraSweep *sweep = strip->sweep;
  const double *in = centra_cell(sweep->in, strip->first, j),
               half_step = (CENTRA_AVERAGES ? 1 : 0.5) * sweep->ratio[axis];
  const ptrdiff_t stride = sweep->in.var_stride;
  const int count = centra_padded(strip->width);
  const CentraSites sites = centra_when_predicted(sweep, centra_centres(strip, 0, j));
  CentraImpulse impulse = {.late = 0.5};
  impulse.along[axis] = 0.5 * sweep->dt * sweep->gravity[axis];
  CENTRA_ALONG(i, count) {
    const CentraPoint at = centra_site(sites, i);
    const CentraState start = centra_load(in + i, stride), before = centra_get(balance.cells, i);
    CentraState gain = centra_subtract(centra_get(balance.entering, i), centra_get(balance.leaving, i));
#if CENTRA_FORCED
    gain = centra_add(
        gain, centra_force_between(at, axis, centra_get(balance.lower, i), centra_get(balance.upper, i)));
#endif
    CentraState u = centra_axpy(start, half_step, gain);
    if (weigh) u = centra_add(u, centra_weight(impulse, start, u));
    CentraState w = model_primitive(at, u);
    const bool admissible = centra_fault(at, u) == 0;
    CENTRA_EACH(k) w.c[k] = admissible ? w.c[k] : before.c[k];
    const CentraState whole = centra_axpy(start, 2 * half_step, gain);
    CENTRA_EACH_TRACER(k)
    w.c[k] = whole.c[0] > CENTRA_TRACE * start.c[0] ? whole.c[k] / whole.c[0] : before.c[k];
    (void)whole;
    centra_put(halfway, i, w);
  }
}

CENTRA_PASS centra_halfway(int axis, const CentraStrip *strip, int j, CentraAxisBalance balance,
                           CentraRow *restrict halfway) {
  const bool weigh = centra_has_gravity(strip->sweep, axis);
  /* Only a force between the faces needs a loop for each axis. */
  if (!weigh && (!CENTRA_FORCED || axis == 0))
    centra_halfway_as(CENTRA_FORCED ? 0 : axis, false, strip, j, balance, halfway);
  if (!weigh && CENTRA_FORCED && axis == 1) centra_halfway_as(1, false, strip, j, balance, halfway);
  if (weigh) centra_halfway_as(axis, true, strip, j, balance, halfway);
}

static inline void centra_first_along_x(CentraCorners *rows, int j) {
  const CentraRow *cells = CENTRA_IN_RING(rows->primitive, j);
  centra_step_along_x(rows, &rows->first[0], j, cells);
  for (int k = 0; CENTRA_KEEPS_FIRST && k < CENTRA_EVOLVED; k = k ? k + 1 : CENTRA_EVOLVED - CENTRA_TRACERS)
    memcpy(CENTRA_IN_RING(rows->first_x, j)->c[k], rows->flux_x->c[k],
           (size_t)centra_padded(rows->strip.width + 1) * sizeof(double));
  centra_halfway(
      0, &rows->first[0], j,
      (CentraAxisBalance){rows->flux_x + CENTRA_FORCED, centra_from(rows->flux_x, 1),
                          centra_from(&rows->west, 1), centra_from(&rows->east, 1), centra_from(cells, 2)},
      CENTRA_IN_RING(rows->after_x, j));
}

/* Once both steps along y have the fluxes through the upper faces of row j. */
static inline void centra_corner_update(CentraCorners *rows, int j) {
  const int ring = centra_ring(j, 2);
  const CentraColumnStep *first = &rows->first_y;
  CentraColumnStep *last = &rows->last_y;
  if (centra_is_curved(rows->strip.sweep))
    centra_find_hoops(&rows->first[1], j, &first->lower[ring], &first->upper[ring], &rows->hoops);
  const CentraFelt felt = centra_bend(
      &rows->first[1], j,
      (CentraFelt){.entering[1] = first->flux[ring] + CENTRA_FORCED, .leaving[1] = first->flux[!ring]},
      &rows->hoops);
  centra_halfway(1, &rows->first[1], j,
                 (CentraAxisBalance){felt.entering[1], felt.leaving[1], &first->lower[ring],
                                     &first->upper[ring], CENTRA_IN_RING(rows->primitive, j)},
                 &rows->after_y);
  centra_step_along_x(rows, &rows->strip, j, &rows->after_y);
  centra_note_faces(&rows->strip, j, 0,
                    (CentraFaceValues){{centra_from(&rows->west, 1), &last->lower[ring]},
                                       {centra_from(&rows->east, 1), &last->upper[ring]}},
                    &rows->inner_gain, &rows->hoops);
  centra_finish_row(
      &rows->strip, j,
      (CentraBalance){rows->flux_x, last->flux[ring], last->flux[!ring], &rows->inner_gain, &rows->hoops});
}

/* Turn j loads row j and steps it along x, steps row j - 1 along y twice, and updates row j - 2. */
static inline void centra_corner_strip(CentraCorners *rows) {
  const CentraSweep *sweep = rows->strip.sweep;
  for (int j = sweep->from[1] - 2; j < sweep->to[1] + 2; j++) {
    centra_load_primitives(&rows->strip, j, 2, CENTRA_IN_RING(rows->primitive, j));
    centra_prefetch(sweep, j, 0);
    centra_first_along_x(rows, j);
    centra_prefetch(sweep, j, 1);
    if (j < sweep->from[1]) continue;
    centra_step_along_y(rows, &rows->first[1], j - 1, rows->primitive, 4, &rows->first_y);
    centra_step_along_y(rows, &rows->strip, j - 1, rows->after_x, 3, &rows->last_y);
    if (j >= sweep->from[1] + 2) centra_corner_update(rows, j - 2);
  }
}

static void centra_corner_transport(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraCorners *rows = (CentraCorners *)centra_begin_sweep(sweep);
  rows->first_sweep = *sweep;
  rows->first_sweep.band = NULL;
  rows->first[0].preliminary = rows->first[1].preliminary = true;
  if (sweep->flux == CENTRA_FLUX_LDCU) rows->first_sweep.flux = CENTRA_FLUX_PREDICTOR;
  while (centra_next_strip(&rows->strip)) {
    for (int axis = 0; axis < 2; axis++)
      centra_place_strip(&rows->first[axis], &rows->first_sweep, rows->strip.first - 2 * axis,
                         rows->strip.width + 4 * axis);
    centra_corner_strip(rows);
    centra_collect(&rows->strip, (int[]){rows->strip.width + 1, rows->strip.width}, result);
  }
}

#endif
