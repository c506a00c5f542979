#include "schemes/constrained_transport.h"

#include <centra/kernels/scalar.h>

#include "base/cpu.h"
#include "base/number.h"
#include "base/parallel.h"

/* Between v[-step] and v[0]: the mean over that interval of the line or the quintic through the points v. */
static inline double interval_mean(bool high, const double *v, ptrdiff_t step) {
  double inner = v[-step] + v[0];
  if (!high) return 0.5 * inner;
  return 0.5 * inner +
         (93 * (inner - (v[-2 * step] + v[step])) - 11 * (inner - (v[-3 * step] + v[2 * step]))) *
             (1.0 / 1440);
}

/* Between v[-step] and v[0]: the point value of the polynomial whose means are v, where it is smooth. */
static inline double corner_value(bool high, const double *v, ptrdiff_t step) {
  double inner = v[-step] + v[0];
  if (!high) return 0.5 * inner;
  CentraVariation lower = centra_variation(v[-3 * step], v[-2 * step], v[-step], v[0], v[step]);
  CentraVariation upper = centra_variation(v[-2 * step], v[-step], v[0], v[step], v[2 * step]);
  double smoothness =
      centra_smoothness((CentraVariation){lower.first + upper.first, lower.third + upper.third}, fabs(inner));
  return 0.5 * inner + smoothness *
                           (8 * (inner - (v[-2 * step] + v[step])) - (inner - (v[-3 * step] + v[2 * step]))) *
                           (1.0 / 60);
}

/* The corners beyond a patch's own that a mean along an edge takes. */
static int corner_reach(bool high) { return high ? 2 : 0; }

typedef struct {
  const Space *space;
  const Stage *stage;
  const Field *induction;
  const Patch *patch;
} Transport;

static double *corner_row(const Transport *transport, int j) {
  return field_cell(transport->induction, transport->patch, 0, j, INDUCTION_CORNER);
}

CENTRA_INLINE void fill_corner_row(bool high, const Transport *transport, int j) {
  const Patch *patch = transport->patch;
  const ptrdiff_t up = field_step(transport->induction, patch, 1);
  const int reach = corner_reach(high), last = patch->count[0] + reach;
  const double *across_x = field_cell(transport->induction, patch, 0, j, INDUCTION_X),
               *across_y = field_cell(transport->induction, patch, 0, j, INDUCTION_Y);
  double *restrict corner = corner_row(transport, j);
  for (int i = -reach; i <= last; i++)
    corner[i] = 0.5 * (corner_value(high, across_x + i, up) - corner_value(high, across_y + i, 1));
}

CENTRA_INLINE void update_row(bool high, const Transport *transport, int j) {
  const Patch *patch = transport->patch;
  const Stage *stage = transport->stage;
  const int count = patch->count[0];
  const ptrdiff_t up = field_step(transport->induction, patch, 1);
  const double *corner = corner_row(transport, j), weight = stage->weight;
  for (int axis = 0; axis < 2; axis++) {
    const int k = transport->space->physics->kernels->magnetic + axis;
    const ptrdiff_t along = axis ? up : 1, across = axis ? 1 : up;
    const double *in = field_cell(stage->in, patch, 0, j, k),
                 *base = weight == 1 ? in : field_cell(stage->base, patch, 0, j, k);
    const double ratio = (axis ? -stage->dt : stage->dt) / patch->domain->spacing[1 - axis];
    double *restrict out = field_cell(stage->out, patch, 0, j, k);
    for (int i = 0; i < count; i++) {
      double change = ratio * (interval_mean(high, corner + i + along + across, along) -
                               interval_mean(high, corner + i + along, along));
      out[i] = base[i] + weight * ((in[i] - base[i]) + change);
    }
  }
}

/* A wall is a perfect conductor: no electric field runs along it, so the field that enters it stays. */
static void ground_corners(const Transport *transport, int reach, int j) {
  const Space *space = transport->space;
  double *corner = corner_row(transport, j);
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2;
    const Side *side = &space->boundary->sides[axis][n % 2];
    const CentraSide *faces = &space->faces[transport->patch->index].of[axis][n % 2];
    if (!side->tied || !faces->wall || (axis && j != faces->face)) continue;
    for (int i = axis ? -reach : j; i <= (axis ? faces->count + reach : j); i++) {
      if (!side->split || (!reach && faces->wall[i - 1] && faces->wall[i]))
        corner[axis ? i : faces->face] = 0;
    }
  }
}

CENTRA_INLINE void update_as(bool high, const Transport *transport) {
  const int reach = corner_reach(high);
  for (int j = -reach; j <= transport->patch->count[1] + reach; j++) {
    fill_corner_row(high, transport, j);
    ground_corners(transport, reach, j);
    if (j > reach) update_row(high, transport, j - reach - 1);
  }
}

/* The flux of the tangential field through a side is no longer the one that the sweep reported. */
static void report_sides(const Transport *transport, bool high) {
  const Patch *patch = transport->patch;
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2, k = transport->space->physics->kernels->magnetic + 1 - axis;
    const CentraSide *side = &transport->space->faces[patch->index].of[axis][n % 2];
    const ptrdiff_t along = field_step(transport->induction, patch, 1 - axis);
    const double *corner = corner_row(transport, axis * side->face) + !axis * side->face;
    for (int i = 0; side->flux && i < side->count; i++)
      side->flux[k * side->stride + i] =
          (axis ? -1 : 1) * interval_mean(high, corner + (i + 1) * along, along);
  }
}

VECTORISED void transport_update(const Space *space, const Stage *stage, const Field *induction) {
  const bool high = space->scheme->order > 2;
  EACH_PATCH(patch, space->mesh) {
    const Transport transport = {space, stage, induction, patch};
    if (high) update_as(true, &transport);
    if (!high) update_as(false, &transport);
    report_sides(&transport, high);
  }
}

/* At the lower corner of a cell. */
static double divergence_at(const Space *space, const Field *state, Segment cell) {
  const int first = space->physics->kernels->magnetic;
  const double *along_x = field_values(state, cell, first), *along_y = field_values(state, cell, first + 1),
               *spacing = cell.patch->domain->spacing;
  const ptrdiff_t up = field_step(state, cell.patch, 1);
  const bool high = space->scheme->order > 2;
  if (!up) return (along_x[0] - along_x[-1]) / spacing[0];
  return (interval_mean(high, along_x, up) - interval_mean(high, along_x - 1, up)) / spacing[0] +
         (interval_mean(high, along_y, 1) - interval_mean(high, along_y - up, 1)) / spacing[1];
}

/* Whether the corners with this index are at least `reach` cells from the sides across an axis. */
static bool is_inner(const Domain *domain, int axis, int index, int reach) {
  return axis >= domain->dim || domain->periodic[axis] ||
         (index >= reach && index <= domain->cells[axis] - reach);
}

VECTORISED double transport_greatest_divergence(Space *space, Field *state, double time) {
  const Domain *domain = space->mesh->domain;
  const int reach = 1 + corner_reach(space->scheme->order > 2 && domain->dim == 2);
  double greatest = 0;
  space_fill_ghosts(space, state, OF_COPIES, time);
  EACH_SEGMENT(segment, state) {
    for (int i = 0; is_inner(domain, 1, segment_index(segment, 1), reach) && i < segment.count; i++) {
      if (is_inner(domain, 0, segment_index(segment, 0) + i, reach))
        greatest = centra_max(greatest, fabs(divergence_at(space, state, segment_cell(segment, i))));
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &greatest, 1, MPI_DOUBLE, MPI_MAX, space->mesh->comm);
  return greatest;
}

void transport_warn_of_divergence(Space *space, Field *state) {
  const int first = space->physics->kernels->magnetic;
  if (!first) return;
  double divergence = transport_greatest_divergence(space, state, 0), largest = 0;
  EACH_SEGMENT(segment, state) {
    const double *along_x = field_values(state, segment, first),
                 *along_y = field_values(state, segment, first + 1);
    for (int i = 0; i < segment.count; i++) largest = fmax(largest, fabs(along_x[i]) + fabs(along_y[i]));
  }
  space_maximise(space, &largest, 1);
  if (divergence * space->mesh->domain->spacing[0] > 1e-3 * largest)
    parallel_warn(space->mesh->comm,
                  "the initial data have |div B| up to %s, which the scheme keeps and does not remove",
                  BRIEF(divergence));
}

static void sample_corners(Program *potential, int reach, const Patch *patch, Field *corners) {
  const Domain *domain = patch->domain;
  const int rows = domain->dim == 2 ? patch->count[1] + reach : 0;
  for (int j = domain->dim == 2 ? -reach : 0; j <= rows; j++) {
    for (int first = -reach; first <= patch->count[0] + reach; first += PIECE) {
      double x[PIECE];
      CentraLine line = {.at.y = domain_unwrapped_coordinate(domain, 1, patch->first[1] + j, -0.5),
                         .along = x};
      for (; line.count < PIECE && first + line.count <= patch->count[0] + reach; line.count++)
        x[line.count] = domain_unwrapped_coordinate(domain, 0, patch->first[0] + first + line.count, -0.5);
      program_evaluate(potential, line, field_cell(corners, patch, first, j, 0), 0);
    }
  }
}

CentraStatus transport_add_potential(Program *potential, const Scheme *scheme, int first, Field *fields) {
  const Domain *domain = fields->mesh->domain;
  const bool high = scheme->order > 2 && domain->dim == 2;
  Field corners;
  TRY(field_create(fields->mesh, 1, &corners));
  EACH_PATCH(patch, fields->mesh) sample_corners(potential, corner_reach(high), patch, &corners);
  EACH_SEGMENT(segment, fields) {
    const double *corner = field_values(&corners, segment, 0);
    const ptrdiff_t up = field_step(&corners, segment.patch, 1);
    double *along_x = field_values(fields, segment, first),
           *along_y = field_values(fields, segment, first + 1);
    for (int i = 0; i < segment.count; i++) {
      along_x[i] += (interval_mean(high, corner + i + 1 + up, 1) - interval_mean(high, corner + i + 1, 1)) /
                    domain->spacing[1];
      along_y[i] -=
          (interval_mean(high, corner + i + 1 + up, up) - interval_mean(high, corner + i + up, up)) /
          domain->spacing[0];
    }
  }
  field_free(&corners);
  return CENTRA_OK;
}
