#include "state/sampler.h"

#include <string.h>

/* In cells from the centre. The usual rule, of two points, is exact for cubics, and has no point on
 * a face or a centre, where users tend to put jumps. */
static const double GAUSS_POINTS[] = {[2] = 0.28867513459481288, [3] = 0.38729833462074169};

typedef struct {
  const Sampler *sampler;
  Segment segment;
  CentraPoint at;
  double (*primitive)[PIECE];
} Sampling;

bool sampler_has_temperature(const Sampler *sampler) {
  return sampler->program && program_root_count(sampler->program) > sampler->physics->kernels->vars &&
         program_sets(sampler->program, sampler->physics->kernels->vars);
}

void sampler_evaluate(const Sampler *sampler, CentraLine line, double fields[][PIECE]) {
  program_evaluate_states(sampler->program, line, fields[0], fields[0], PIECE);
  if (!sampler_has_temperature(sampler)) return;
  const CentraKernels *kernels = sampler->physics->kernels;
  const double *temperature = fields[kernels->vars];
  double *density = fields[0], *pressure = fields[kernels->pressure];
  const bool fixes_density = program_sets(sampler->program, 0);
  for (int i = 0; i < line.count; i++) {
    if (fixes_density) pressure[i] = density[i] * temperature[i];
    if (!fixes_density) density[i] = pressure[i] / temperature[i];
  }
}

static void sample_at(const Sampling *sampling, double offset_x, double offset_y, double conserved[][PIECE]) {
  const Sampler *sampler = sampling->sampler;
  const Segment *segment = &sampling->segment;
  const double shift = segment->staggered ? -0.5 : 0, offset[2] = {shift + offset_x, shift + offset_y};
  const Domain *domain = segment->patch->domain;
  const int axis = segment->axis;
  double along[PIECE];
  for (int i = 0; i < segment->count; i++)
    along[i] = domain_coordinate(domain, axis, segment_index(*segment, axis) + i, offset[axis]);
  CentraLine line = {sampling->at, axis, segment->count, along};
  line.at.x = domain_coordinate(domain, 0, segment_index(*segment, 0), offset[0]);
  line.at.y = domain_coordinate(domain, 1, segment_index(*segment, 1), offset[1]);
  sampler_evaluate(sampler, line, sampling->primitive);
  physics_map(sampler->physics->kernels->from_fields, line, sampling->primitive[0], PIECE, conserved[0],
              PIECE);
}

/* mean += share * (other - from) */
static void add_share(const Sampling *sampling, double mean[][PIECE], double share, double other[][PIECE],
                      double from[][PIECE]) {
  for (int k = 0; k < sampling->sampler->physics->kernels->vars; k++) {
    for (int i = 0; i < sampling->segment.count; i++) mean[k][i] += share * (other[k][i] - from[k][i]);
  }
}

static void average_into(const Sampling *sampling, double mean[][PIECE], double other[][PIECE]) {
  for (int k = 0; k < sampling->sampler->physics->kernels->vars; k++) {
    for (int i = 0; i < sampling->segment.count; i++) mean[k][i] = 0.5 * (mean[k][i] + other[k][i]);
  }
}

/* Opposite points are averaged first, so that no mirror or transposition changes the rounding. */
static void sample_pair(const Sampling *sampling, double offset_x, double offset_y, double mean[][PIECE]) {
  Piece opposite;
  sample_at(sampling, offset_x, offset_y, mean);
  sample_at(sampling, -offset_x, -offset_y, opposite);
  average_into(sampling, mean, opposite);
}

/* The mean over a point and its images under quarter turns; in 1D, under half turns. */
static void sample_ring(const Sampling *sampling, double offset_x, double offset_y, double mean[][PIECE]) {
  sample_pair(sampling, offset_x, offset_y, mean);
  if (sampling->segment.patch->domain->dim == 1) return;
  Piece across;
  sample_pair(sampling, -offset_y, offset_x, across);
  average_into(sampling, mean, across);
}

static void sample_three_points(const Sampling *sampling, double mean[][PIECE]) {
  const bool flat = sampling->segment.patch->domain->dim == 1;
  Piece centre, ring;
  sample_at(sampling, 0, 0, centre);
  memcpy(mean, centre, (size_t)sampling->sampler->physics->kernels->vars * sizeof *centre);
  sample_ring(sampling, GAUSS_POINTS[3], 0, ring);
  add_share(sampling, mean, flat ? 5.0 / 9 : 40.0 / 81, ring, centre);
  if (flat) return;
  sample_ring(sampling, GAUSS_POINTS[3], GAUSS_POINTS[3], ring);
  add_share(sampling, mean, 25.0 / 81, ring, centre);
}

static void average_whole_cells(const Sampling *sampling, double conserved[][PIECE]) {
  const Sampler *sampler = sampling->sampler;
  if (sampler->points == 1 ||
      (!program_uses(sampler->program, INPUT_X) && !program_uses(sampler->program, INPUT_Y))) {
    sample_at(sampling, 0, 0, conserved);
  } else if (sampler->points == 2) {
    sample_ring(sampling, GAUSS_POINTS[2], GAUSS_POINTS[2], conserved);
  } else {
    sample_three_points(sampling, conserved);
  }
}

/* A cut cell takes the value at its centroid; but in layered media it has the coefficients of its centre. */
void sampler_average(const Sampler *sampler, Segment segment, double time, double primitive[][PIECE],
                     double conserved[][PIECE]) {
  for (int from = 0, to; from < segment.count; from = to) {
    const int kind = sampler->physics->layered ? CELL_WHOLE : segment_kind(segment, from);
    Sampling run = {sampler, segment_cell(segment, from), physics_at(sampler->physics, time),
                    (double(*)[PIECE]) & primitive[0][from]};
    double(*result)[PIECE] = (double(*)[PIECE]) & conserved[0][from];
    to = segment_is_whole(segment) || sampler->physics->layered ? segment.count : from + 1;
    while (kind < 0 && to < segment.count && segment_kind(segment, to) < 0) to++;
    run.segment.count = to - from;
    if (kind < 0) average_whole_cells(&run, result);
    if (kind >= 0)
      sample_at(&run, segment.patch->cover->cuts[kind].centroid[0],
                segment.patch->cover->cuts[kind].centroid[1], result);
  }
}

Path sampler_find_origin(const Sampler *sampler, Segment segment, int i, double time, int *field) {
  const int points = sampler->points, vars = sampler->physics->kernels->vars;
  double inputs[INPUT_FIRST_VARIABLE + CENTRA_MAX_VARS] = {[INPUT_T] = time};
  for (int k = 0; k < vars; k++) inputs[INPUT_FIRST_VARIABLE + k] = NAN;
  segment.cell[segment.axis] += i;
  for (int n = 0; sampler->program && n < points * points * vars; n++) {
    const int k = n / (points * points), point[2] = {n % points, n / points % points};
    for (int axis = 0; axis < 2; axis++) {
      const double offset = points > 1 ? GAUSS_POINTS[points] * (2.0 * point[axis] / (points - 1) - 1) : 0;
      inputs[axis] = domain_coordinate(segment.patch->domain, axis, segment_index(segment, axis),
                                       offset - 0.5 * segment.staggered);
    }
    const Path origin = program_find_origin(sampler->program, k, inputs);
    if (!origin.text[0]) continue;
    *field = k;
    return path_format("%s is not finite, from %s,", sampler->physics->kernels->info->fields[k], origin.text);
  }
  return (Path){""};
}

void sampler_fill(const Sampler *sampler, double time, Field *field) {
  Piece primitive = {{0}}, conserved;
  EACH_SEGMENT(segment, field) {
    size_t bytes = (size_t)segment.count * sizeof(double);
    for (int k = 0; k < field->vars; k++) memcpy(primitive[k], field_values(field, segment, k), bytes);
    sampler_average(sampler, segment, time, primitive, conserved);
    for (int k = 0; k < field->vars; k++) memcpy(field_values(field, segment, k), conserved[k], bytes);
  }
}
