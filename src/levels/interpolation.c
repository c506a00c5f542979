#include "levels/interpolation.h"

#include <centra/kernels/scalar.h>

#include "base/cpu.h"
#include "state/hydrostatic.h"

/* Water whose depth varies by more than this factor among neighbours is a shore, and takes no slopes. */
static const double SHORE = 4;

void copy_cells(CentraView from, int vars, const int count[2], CentraView to) {
  for (int j = 0; j < count[1]; j++) {
    for (int k = 0; k < vars; k++) {
      const double *restrict source = view_cell(from, 0, j, k);
      double *restrict target = view_cell(to, 0, j, k);
      for (int i = 0; i < count[0]; i++) target[i] = source[i];
    }
  }
}

double outer_excess(const Patch *fine, int row) {
  return fine->domain->curvature ? 0.25 * fine->domain->spacing[1] / fine->faces[1][row + 1] : 0;
}

/* Fine cell n is number n % 2 along x, and n / 2 along y. */
static double mean_of_four(const double v[4], double excess) {
  const double mean = 0.25 * ((v[0] + v[3]) + (v[1] + v[2]));
  return excess == 0 ? mean : mean + 0.5 * excess * ((v[2] + v[3]) - (v[0] + v[1]));
}

/* Dry cells would lift the mean surface above that of the water. */
static void keep_surface(CentraView fine, int bed, double *coarse, ptrdiff_t stride) {
  double surfaces[4], wet = 0;
  for (int n = 0; n < 4; n++) {
    const double depth = *view_cell(fine, n % 2, n / 2, 0);
    surfaces[n] = depth > 0 ? depth + *view_cell(fine, n % 2, n / 2, bed) : 0;
    wet += depth > 0;
  }
  if (wet > 0 && wet < 4) coarse[bed * stride] = 4 * mean_of_four(surfaces, 0) / wet - coarse[0];
}

void restrict_cells(const Interpolation *how, const Patch *patch, const int origin[2], const int count[2],
                    CentraView out) {
  const CentraView in = view_from(field_view(how->field, patch), origin[0], origin[1]);
  const bool levels = how->for_ghosts && how->physics && how->physics->uneven_bed;
  for (int j = 0; j < count[1]; j++) {
    const double excess = outer_excess(patch, origin[1] + 2 * j);
    for (int k = 0; k < how->field->vars; k++) {
      const double *lower = view_cell(in, 0, 2 * j, k), *upper = lower + in.row_stride;
      double *coarse = view_cell(out, 0, j, k);
      for (ptrdiff_t i = 0; i < count[0]; i++)
        coarse[i] =
            mean_of_four((double[]){lower[2 * i], lower[2 * i + 1], upper[2 * i], upper[2 * i + 1]}, excess);
    }
    for (int i = 0; levels && i < count[0]; i++)
      keep_surface(view_from(in, 2 * i, 2 * j), how->field->vars - 1, view_cell(out, i, j, 0),
                   out.var_stride);
  }
}

/* A coarse cell among its neighbours, and its four fine cells. */
typedef struct {
  const double *centre;
  ptrdiff_t stride, steps[2][2]; /* to the next variable; to each neighbour, or 0 if there is none */
  double excess;
  double (*fine)[PIECE]; /* by variable */
} Family;

/* Variable k of the cell itself (n = 4), or of a neighbour. */
static double value_of(const Family *family, int n, int k) {
  return family->centre[k * family->stride + (n < 4 ? family->steps[n / 2][n % 2] : 0)];
}

/* The monotonised central slope. It is 0 beside a NaN. */
static double slope_of(double before, double here, double after) {
  const double left = here - before, right = after - here;
  return left * right > 0
             ? copysign(centra_min(0.5 * fabs(left + right), 2 * centra_min(fabs(left), fabs(right))), left)
             : 0;
}

/* From the five values: how each fine cell differs from the coarse one. Their mean is 0. */
static void find_offsets(const Family *family, const double v[5], double offsets[4]) {
  const double x = 0.25 * slope_of(v[0], v[4], v[1]),
               y = 0.25 * slope_of(v[2], v[4], v[3]) / (1 + 2 * family->excess);
  for (int n = 0; n < 4; n++) offsets[n] = (n % 2 ? x : -x) + ((n / 2 ? 1 : -1) - 2 * family->excess) * y;
}

static void spread(const Family *family, int k) {
  double v[5], offsets[4];
  for (int n = 0; n < 5; n++) v[n] = value_of(family, n, k);
  find_offsets(family, v, offsets);
  for (int n = 0; n < 4; n++) family->fine[k][n] = offsets[n] == 0 ? v[4] : v[4] + offsets[n];
}

static void repeat(const Family *family, int from, int to) {
  for (int n = 4 * from; n < 4 * to; n++) family->fine[n / 4][n % 4] = value_of(family, 4, n / 4);
}

/* So that the velocity, or the concentration, is that of the coarse cell. */
static void follow_mass(const Family *family, int k) {
  const double mass = value_of(family, 4, 0);
  for (int n = 0; n < 4; n++)
    family->fine[k][n] = value_of(family, 4, k) * (mass > 0 ? family->fine[0][n] / mass : 1);
}

static void bound_tracer(const Family *family, int k) {
  double least = INFINITY, most = -INFINITY;
  bool within = true;
  for (int n = 0; n < 5; n++) {
    const double concentration = value_of(family, n, k) / value_of(family, n, 0);
    least = centra_min(concentration, least), most = centra_max(concentration, most);
  }
  for (int n = 0; n < 4; n++)
    within &=
        family->fine[k][n] >= least * family->fine[0][n] && family->fine[k][n] <= most * family->fine[0][n];
  if (!within) follow_mass(family, k);
}

/* The coarse cell's water finds its level over the fine beds, and the cells that stand above that are dry. */
static void fill_to_level(const Family *family, const double beds[4]) {
  const double lowest = centra_min(centra_min(beds[0], beds[3]), centra_min(beds[1], beds[2])),
               volume = value_of(family, 4, 0);
  double level = INFINITY, wet[4], ground[4], *depths = family->fine[0];
  for (int round = 0; round < 4; round++) {
    for (int n = 0; n < 4; n++) wet[n] = beds[n] - lowest <= level, ground[n] = wet[n] * (beds[n] - lowest);
    level = (volume + mean_of_four(ground, family->excess)) / mean_of_four(wet, family->excess);
  }
  for (int n = 0; n < 4; n++) depths[n] = centra_max(0, level - (beds[n] - lowest));
  const double filled = mean_of_four(depths, family->excess);
  for (int n = 0; n < 4; n++) depths[n] = filled > 0 ? depths[n] * (volume / filled) : volume;
}

/* It is the surface that is interpolated. The fine cells have their bed. */
static void spread_water(const Family *family, int bed, bool for_ghosts) {
  const double depth = value_of(family, 4, 0), *beds = family->fine[bed],
               mean_bed = mean_of_four(beds, family->excess);
  double surfaces[5], offsets[4] = {0}, least = INFINITY;
  bool calm = true;
  for (int n = 0; n < 5; n++) {
    surfaces[n] = value_of(family, n, 0) + value_of(family, n, bed);
    calm &= SHORE * value_of(family, n, 0) > depth && SHORE * depth > value_of(family, n, 0);
  }
  if (calm) find_offsets(family, surfaces, offsets);
  for (int n = 0; n < 4; n++)
    least = centra_min(family->fine[0][n] = depth + (offsets[n] - (beds[n] - mean_bed)), least);
  calm &= SHORE * least > depth;
  if (!calm && for_ghosts) {
    repeat(family, 0, bed + 1);
    return;
  }
  if (least < 0) fill_to_level(family, beds);
  for (int k = 1; k < bed; k++) (calm ? spread : follow_mass)(family, k);
}

/* By axis: the cell's atmosphere, and those of its neighbours, on the faces between them. */
typedef struct {
  CentraProfile own[2];
  double others[2][2], shares[4]; /* the last are the means of the first over the fine cells */
} Strata;

static Strata find_strata(const Interpolation *how, const Family *family, Segment cell) {
  const Physics *physics = how->physics;
  double fields[CENTRA_MAX_VARS][5], tilt[2], along[5];
  CentraLine line = segment_line(cell, physics_at(physics, how->time));
  Strata strata;
  for (int n = 0; n < 5; n++) along[n] = *line.along;
  for (int n = 0; n < 5 * how->field->vars; n++) fields[n / 5][n % 5] = value_of(family, n % 5, n / 5);
  line.along = along, line.count = 5;
  physics_map(physics->kernels->to_fields, line, fields[0], 5, fields[0], 5);
  for (int axis = 0; axis < 2; axis++) {
    Column column;
    double heights[3], *p = column.pressure;
    for (int n = 0; n < 3; n++)
      column_set(&column, n, physics, fields[0] + (n == 1 ? 4 : 2 * axis + n / 2), 5);
    for (int end = 0; end < 2; end++) {
      if (!family->steps[axis][end] || isnan(p[2 * end])) p[2 * end] = p[1] * p[1] / p[2 - 2 * end];
    }
    column_heights(&column, physics->gravity[axis] * cell.patch->domain->spacing[axis], heights);
    strata.own[axis] = centra_isothermal(heights[1]);
    strata.others[axis][0] = family->steps[axis][0] ? centra_isothermal(heights[0]).upper : NAN;
    strata.others[axis][1] = family->steps[axis][1] ? centra_isothermal(heights[2]).lower : NAN;
    const CentraProfile half = centra_isothermal(0.5 * heights[1]);
    tilt[axis] = (half.upper - half.lower) / (half.upper + half.lower); /* tanh of a quarter of the height */
  }
  for (int n = 0; n < 4; n++)
    strata.shares[n] = (1 + (n % 2 ? tilt[0] : -tilt[0])) * (1 + (n / 2 ? tilt[1] : -tilt[1]));
  const double mean = mean_of_four(strata.shares, family->excess);
  for (int n = 0; n < 4; n++) strata.shares[n] /= mean;
  return strata;
}

/* Under gravity, it is the deviation from the cell's atmosphere that is interpolated. */
static void spread_gas(const Interpolation *how, const Family *family, Segment cell) {
  const Strata strata = find_strata(how, family, cell);
  for (int k = 0; k < how->field->vars; k++) {
    const double value = value_of(family, 4, k);
    double deviations[5] = {0}, offsets[4];
    for (int n = 0; n < 4; n++)
      deviations[n] = value_of(family, n, k) * strata.others[n / 2][n % 2] -
                      value * (n % 2 ? strata.own[n / 2].upper : strata.own[n / 2].lower);
    find_offsets(family, deviations, offsets);
    for (int n = 0; n < 4; n++) family->fine[k][n] = value * strata.shares[n] + offsets[n];
  }
}

static void prolong_family(const Interpolation *how, const Family *family, Segment cell) {
  const Physics *physics = how->physics;
  const int vars = how->field->vars;
  if (physics && physics->kernels->has_bed) {
    if (how->for_ghosts || !physics->uneven_bed) spread(family, vars - 1);
    spread_water(family, vars - 1, how->for_ghosts);
  } else if (physics && physics->swept_gravity) {
    spread_gas(how, family, cell);
  } else {
    for (int k = 0; k < vars; k++) spread(family, k);
  }
  for (int n = 0; physics && n < physics->tracers; n++)
    bound_tracer(family, physics_first_tracer(physics) + n);
}

static Family family_of(const Interpolation *how, Segment run, int i, Piece fine) {
  const Segment cell = segment_cell(run, i);
  const Patch *patch = run.patch;
  Family family = {field_values(how->field, cell, 0), patch->stride,
                   .fine = (double(*)[PIECE]) & fine[0][4 * i]};
  family.excess =
      patch->domain->curvature ? 0.125 * patch->domain->spacing[1] / patch->centres[1][cell.cell[1]] : 0;
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2, way = n % 2 ? 1 : -1;
    const bool absent =
        how->for_ghosts && patch->outer[axis][n % 2] && cell.cell[axis] == n % 2 * (patch->count[axis] - 1);
    family.steps[axis][n % 2] = absent ? 0 : way * field_step(how->field, patch, axis);
  }
  return family;
}

/* Each variable stays within bounds by itself, but a pressure need not. */
static void level_faulty(const Interpolation *how, Segment run, Piece fine) {
  CentraLine line = segment_line(run, physics_at(how->physics, how->time));
  double along[PIECE], faults[PIECE];
  for (int n = 0; n < 4 * run.count; n++) along[n] = line.along[n / 4];
  line.along = along, line.count = 4 * run.count;
  physics_map(how->physics->kernels->fault, line, fine[0], PIECE, faults, 0);
  for (int i = 0; i < run.count; i++) {
    if (faults[4 * i] + faults[4 * i + 1] + faults[4 * i + 2] + faults[4 * i + 3] == 0) continue;
    const Family family = family_of(how, run, i, fine);
    repeat(&family, 0, physics_evolved(how->physics));
  }
}

VECTORISED void prolong_cells(const Interpolation *how, Segment run, CentraView out) {
  const int vars = how->field->vars;
  const ptrdiff_t next = run.axis ? 2 * out.row_stride : 2,
                  places[4] = {0, 1, out.row_stride, out.row_stride + 1};
  Piece fine;
  assert(4 * run.count <= PIECE);
  for (int n = 0; !how->for_ghosts && how->physics->uneven_bed && n < 4 * run.count; n++)
    fine[vars - 1][n] = view_cell(out, 0, 0, vars - 1)[n / 4 * next + places[n % 4]];
  for (int i = 0; i < run.count; i++) {
    const Family family = family_of(how, run, i, fine);
    prolong_family(how, &family, segment_cell(run, i));
  }
  if (how->physics) level_faulty(how, run, fine);
  for (int k = 0; k < vars; k++) {
    double *values = view_cell(out, 0, 0, k);
    for (ptrdiff_t i = 0; i < run.count; i++) {
      for (int n = 0; n < 4; n++) values[i * next + places[n]] = fine[k][4 * i + n];
    }
  }
}
