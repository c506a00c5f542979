#include "solids/band.h"

#include "solids/apertures.h"
#include "solids/cracks.h"
#include "solids/fitting.h"
#include "solids/merging.h"

/* In cells from one that is not whole: the band; and what its gradients and the ghost cells beside it read.
 */
enum { BAND_REACH = 2, NEAR_REACH = 4, GHOST = 2, CENTRE = 4 };
/* See feedback_of(). Below 1 it costs accuracy at the wall, but diffusion needs the margin. */
static const double MOST_FEEDBACK = 0.96, MOST_WITH_DIFFUSION = 0.4;

typedef struct {
  const Patch *patch;
  bool continues[2][2]; /* the side's ghost cells continue the solution */
  double feedback;
  Band *band;
  struct Spot {
    int number;   /* among the band's cells, or -1 */
    int distance; /* as above, up to one more than NEAR_REACH */
  } * spots;      /* over the patch and its ghost cells */
} Builder;

static bool is_within(const Patch *patch, const int cell[2], int rim) {
  return cell[0] >= -rim && cell[0] < patch->count[0] + rim && cell[1] >= -rim &&
         cell[1] < patch->count[1] + rim;
}

static struct Spot *spot_at(const Builder *builder, int i, int j) {
  return &builder->spots[(ptrdiff_t)(j + GHOST) * (builder->patch->count[0] + 2 * GHOST) + i + GHOST];
}

static void approach(const Builder *builder, int i, int j) {
  const int width = 2 * NEAR_REACH + 1;
  for (int n = 0; n < width * width; n++) {
    const int step[2] = {n % width - NEAR_REACH, n / width - NEAR_REACH},
              cell[2] = {i + step[0], j + step[1]};
    const int distance = abs(step[0]) > abs(step[1]) ? abs(step[0]) : abs(step[1]);
    if (is_within(builder->patch, cell, GHOST) && distance < spot_at(builder, cell[0], cell[1])->distance)
      spot_at(builder, cell[0], cell[1])->distance = distance;
  }
}

/* Deep in a solid there is nothing to learn from a cell. */
static void measure_distances(const Builder *builder) {
  const Patch *patch = builder->patch;
  for (int j = -GHOST; j < patch->count[1] + GHOST; j++) {
    for (int i = -GHOST; i < patch->count[0] + GHOST; i++)
      *spot_at(builder, i, j) =
          (struct Spot){-1, cover_kind(patch->cover, i, j) == CELL_WHOLE ? NEAR_REACH + 1 : 0};
  }
  for (int j = -COVER_MARGIN; j < patch->count[1] + COVER_MARGIN; j++) {
    for (int i = -COVER_MARGIN; i < patch->count[0] + COVER_MARGIN; i++) {
      bool inner = is_within(patch, (int[]){i, j}, COVER_MARGIN - 1);
      if (cover_kind(patch->cover, i, j) == CELL_WHOLE) continue;
      for (int n = 0; inner && n < 9; n++)
        inner = cover_kind(patch->cover, i + n % 3 - 1, j + n / 3 - 1) != CELL_WHOLE;
      if (!inner) approach(builder, i, j);
    }
  }
}

static CentraStatus list_row(const Builder *builder, int j) {
  const Patch *patch = builder->patch;
  Band *band = builder->band;
  CentraHole hole = {0};
  for (int i = -GHOST; i <= patch->count[0] + GHOST; i++) {
    const int distance = i < patch->count[0] + GHOST ? spot_at(builder, i, j)->distance : NEAR_REACH + 1;
    if (distance <= BAND_REACH) hole = (CentraHole){hole.to > hole.from ? hole.from : i, i + 1};
    if (distance > BAND_REACH && hole.to > hole.from)
      text_append_bytes(&band->holes, &hole, sizeof hole), hole = (CentraHole){0};
    if (distance > NEAR_REACH || cover_kind(patch->cover, i, j) == CELL_COVERED) continue;
    spot_at(builder, i, j)->number = band->described.count++;
    text_append_bytes(&band->cells, &(CentraBandCell){{i, j}}, sizeof(CentraBandCell));
  }
  TRY(text_status(&band->holes));
  return text_status(&band->cells);
}

/* From the centroid of one cell to that of another. */
static void place_of(const Patch *patch, const CentraBandCell *from, const int to[2], double place[2]) {
  for (int axis = 0; axis < 2; axis++)
    place[axis] = (to[axis] - from->index[axis] + cell_geometry(patch, to).centroid[axis]) *
                      patch->domain->spacing[axis] -
                  from->centroid[axis];
}

static CentraCutFace describe_face(const Builder *builder, const CentraBandCell *cell, int axis, int end) {
  const Patch *patch = builder->patch;
  const Domain *domain = patch->domain;
  const int next[2] = {cell->index[0] + !axis * (2 * end - 1), cell->index[1] + axis * (2 * end - 1)};
  const Aperture aperture = face_aperture(patch, cell->index, axis, end);
  if (!(aperture.open > 0) || !is_within(patch, next, GHOST)) return (CentraCutFace){-1};
  const struct Spot *own = spot_at(builder, cell->index[0], cell->index[1]),
                    *other = spot_at(builder, next[0], next[1]);
  const double whole = !domain->curvature ? 1
                       : axis             ? patch->faces[1][cell->index[1] + end]
                                          : patch_mean_area(patch, cell->index[1]);
  CentraCutFace face = {other->number, (own->distance <= BAND_REACH) != (other->distance <= BAND_REACH),
                        patch_is_beyond_side(patch, axis, next[axis])};
  face.open =
      aperture.open * (domain->curvature && !axis ? 1 + aperture.middle * domain->spacing[1] / whole : 1);
  face.area = whole * face.open;
  face.place[axis] = (end - 0.5) * domain->spacing[axis] - cell->centroid[axis];
  face.place[!axis] = aperture.middle * domain->spacing[!axis] - cell->centroid[!axis];
  return face;
}

/* Along x the faces give its area, so that a uniform flux there adds up to nothing, round an axis too. */
static void describe_wall(const Patch *patch, CentraBandCell *cell) {
  const double *spacing = patch->domain->spacing;
  const Wall wall = cell_wall(patch, cell->index);
  const double sizes[2] = {wall.area[0] * spacing[1], wall.area[1] * spacing[0]},
               size = sqrt(sizes[0] * sizes[0] + sizes[1] * sizes[1]);
  if (!(size > 0)) return;
  for (int axis = 0; axis < 2; axis++) {
    cell->wall.normal[axis] = sizes[axis] / size;
    cell->wall.place[axis] = wall.middle[axis] * spacing[axis] - cell->centroid[axis];
  }
  cell->wall.area[0] = cell->faces[0][0].area - cell->faces[0][1].area;
  cell->wall.area[1] = wall.area[1] * radius_in(patch, cell->index, wall.middle[1]);
}

static void add_links(const Builder *builder, CentraBandCell *cell) {
  const Patch *patch = builder->patch;
  const unsigned joined = cells_joined(patch, cell->index, builder->continues);
  CentraLink links[8];
  bool beyond[8];
  double fractions[8];
  cell->first_link = (int)(builder->band->links.length / sizeof *links);
  for (int n = 0; n < 9; n++) {
    const int other[2] = {cell->index[0] + n % 3 - 1, cell->index[1] + n / 3 - 1}, count = cell->link_count;
    if (n == CENTRE || !(joined >> n & 1)) continue;
    links[cell->link_count++] = (CentraLink){spot_at(builder, other[0], other[1])->number};
    place_of(patch, cell, other, links[count].place);
    beyond[count] = patch_is_beyond_side(patch, 0, other[0]) || patch_is_beyond_side(patch, 1, other[1]);
    fractions[count] = beyond[count] || cell->cramped ? 0 : cover_fraction(patch->cover, other[0], other[1]);
  }
  cell->plain = (joined & 0272) == 0272; /* the cross round the cell */
  for (int n = 0; n < 9; n++)
    cell->plain &= !(0272 >> n & 1) || cover_kind(patch->cover, cell->index[0] + n % 3 - 1,
                                                  cell->index[1] + n / 3 - 1) == CELL_WHOLE;
  fit_gradients(patch->domain->spacing, beyond, links, cell->link_count);
  if (cell->wall.area[0] != 0 || cell->wall.area[1] != 0)
    fit_shear(patch->domain->spacing, fractions, links, cell);
  text_append_bytes(&builder->band->links, links, (size_t)cell->link_count * sizeof *links);
}

/* A small cell takes its value from its neighbourhood along its gradient, which rests on that value and on
 * those of other small cells. This is by how much their errors grow on the way round. */
static double feedback_of(const Builder *builder, const CentraBandCell *cell, const CentraMember *members) {
  const CentraLink *links = (const CentraLink *)builder->band->links.data + cell->first_link;
  const CentraBandCell *cells = (const CentraBandCell *)builder->band->cells.data;
  double centre[2] = {0}, own = 0, others = 0;
  for (int n = 0; n < 2 * cell->member_count; n++)
    centre[n % 2] += members[n / 2].share * members[n / 2].place[n % 2];
  for (int n = 0; n < cell->link_count; n++) {
    const int *index = cells[links[n].cell].index;
    const double weight = links[n].slope[0] * centre[0] + links[n].slope[1] * centre[1];
    own += weight,
        others += fabs(weight) * fmax(0, 1 - 2 * cover_fraction(builder->patch->cover, index[0], index[1]));
  }
  return fabs(own) + others;
}

static void add_members(const Builder *builder, CentraBandCell *cell) {
  const Patch *patch = builder->patch;
  const unsigned merged = neighbourhood_of(patch, cell->index);
  CentraMember members[9];
  double volume = 0;
  cell->first_member = (int)(builder->band->members.length / sizeof *members);
  cell->kept = merged ? 0 : share_kept(patch, cell->index);
  for (int n = 0; n < 9; n++) {
    const int other[2] = {cell->index[0] + n % 3 - 1, cell->index[1] + n / 3 - 1};
    if (!(merged >> n & 1)) continue;
    CentraMember *member = &members[cell->member_count++];
    *member = (CentraMember){spot_at(builder, other[0], other[1])->number,
                             n == CENTRE ? share_kept(patch, other) : share_taken(patch, cell->index, other)};
    place_of(patch, cell, other, member->place);
    volume += member->share = member->taken * cell_volume(patch, other);
  }
  for (int n = 0; n < cell->member_count; n++) members[n].share /= volume;
  if (merged && text_status(&builder->band->links) == CENTRA_OK)
    cell->shaping = fmin(1, builder->feedback / feedback_of(builder, cell, members));
  text_append_bytes(&builder->band->members, members, (size_t)cell->member_count * sizeof *members);
}

/* A cell is throttled for each neighbourhood that it belongs to. */
static void throttle_members(const Builder *builder, const CentraBandCell *cell) {
  const Patch *patch = builder->patch;
  if (cell->fraction == 1 || cell->beyond) return;
  const double share = bearable_share(patch, cell->index, cell->cramped);
  const unsigned merged = neighbourhood_of(patch, cell->index) | 1U << CENTRE;
  for (int n = 0; n < 9; n++) {
    const int other[2] = {cell->index[0] + n % 3 - 1, cell->index[1] + n / 3 - 1};
    if (!(merged >> n & 1) || !is_within(patch, other, 1)) continue;
    CentraBandCell *member =
        (CentraBandCell *)builder->band->cells.data + spot_at(builder, other[0], other[1])->number;
    member->throttle = fmin(member->throttle, share);
  }
}

static void describe_cell(const Builder *builder, CentraBandCell *cell) {
  const Patch *patch = builder->patch;
  const CutCell cut = cell_geometry(patch, cell->index);
  const bool in_band = spot_at(builder, cell->index[0], cell->index[1])->distance <= BAND_REACH;
  cell->own = in_band && is_within(patch, cell->index, 0);
  cell->sloped = in_band && is_within(patch, cell->index, 1);
  cell->fraction = cut.fraction, cell->throttle = 1;
  cell->cramped = in_band && !patch_is_beyond_side(patch, 0, cell->index[0]) &&
                  !patch_is_beyond_side(patch, 1, cell->index[1]) && is_cramped(patch, cell->index);
  builder->band->cramped |= cell->cramped && cell->own && cell->fraction < 1;
  cell->volume = cell_volume(patch, cell->index);
  for (int axis = 0; axis < 2; axis++) {
    const bool beyond = patch_is_beyond_side(patch, axis, cell->index[axis]);
    cell->beyond |= beyond;
    builder->band->meets_side |= beyond || (patch->outer[axis][0] && !is_within(patch, cell->index, 0));
    cell->sloped &= !beyond || builder->continues[axis][cell->index[axis] >= 0];
    cell->centroid[axis] = cut.centroid[axis] * patch->domain->spacing[axis];
  }
  for (int n = 0; n < 4; n++) cell->faces[n / 2][n % 2] = describe_face(builder, cell, n / 2, n % 2);
  if (cell->own) describe_wall(patch, cell);
  if (cell->sloped) add_links(builder, cell);
  if (cell->sloped && !cell->beyond) add_members(builder, cell);
}

static CentraStatus build(const Builder *builder) {
  Band *band = builder->band;
  const int rows = builder->patch->count[1] + 2 * GHOST;
  TRY(ALLOCATE(band->rows, 2 * ((size_t)rows + 1)));
  int *first_cell = band->rows + GHOST, *first_hole = first_cell + rows + 1;
  measure_distances(builder);
  for (int j = -GHOST; j < rows - GHOST; j++) {
    TRY(list_row(builder, j));
    first_cell[j + 1] = band->described.count,
                   first_hole[j + 1] = (int)(band->holes.length / sizeof(CentraHole));
  }
  for (int n = 0; n < band->described.count; n++)
    describe_cell(builder, (CentraBandCell *)band->cells.data + n);
  for (int n = 0; n < band->described.count; n++)
    throttle_members(builder, (CentraBandCell *)band->cells.data + n);
  band->described = (CentraBand){(CentraBandCell *)band->cells.data,
                                 (CentraLink *)band->links.data,
                                 (CentraMember *)band->members.data,
                                 (CentraHole *)band->holes.data,
                                 first_cell,
                                 first_hole,
                                 band->described.count};
  TRY(text_status(&band->links));
  return text_status(&band->members);
}

/* The nth variable that a wall across x reverses, and the nth for y, are one vector. */
static void list_vectors(const Physics *physics, CentraBand *band) {
  for (int axis = 0; axis < 2; axis++) {
    band->vector_count = 0;
    for (int k = 0; k < physics->kernels->vars; k++) {
      if (physics->kernels->info->odd[axis][k]) band->vectors[band->vector_count++][axis] = k;
    }
  }
}

CentraStatus band_create(const Boundary *boundary, const Patch *patch, Band *band) {
  Builder builder = {patch,
                     .feedback = boundary->physics->terms.diffusion ? MOST_WITH_DIFFUSION : MOST_FEEDBACK,
                     .band = band};
  CentraBand *described = &band->described;
  if (!patch->cover) return CENTRA_OK;
  for (int n = 0; n < 4; n++) {
    const Side *side = &boundary->sides[n / 2][n % 2];
    builder.continues[n / 2][n % 2] = side->continues && !side_has(side, SIDE_CLOSED);
  }
  TRY(ALLOCATE(builder.spots,
               ((size_t)patch->count[0] + 2L * GHOST) * ((size_t)patch->count[1] + 2L * GHOST)));
  const CentraStatus status = build(&builder);
  free(builder.spots);
  TRY(status);
  list_vectors(boundary->physics, described);
  described->sticks = boundary->physics->sticky_solids;
  described->work = memory_zeroed((size_t)described->count, boundary->physics->kernels->band_work_bytes);
  return described->work ? ALLOCATE(described->forces, (size_t)described->count) : CENTRA_FAILED;
}

void band_free(Band *band) {
  Text *const arrays[] = {&band->cells, &band->links, &band->members, &band->holes};
  for (int n = 0; n < COUNT_OF(arrays); n++) text_free(arrays[n]);
  free(band->rows);
  free(band->described.work);
  free(band->described.forces);
}
