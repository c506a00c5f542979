#include "solids/band.h"

#include "solids/apertures.h"
#include "solids/cracks.h"
#include "solids/early_band.h"
#include "solids/fitting.h"
#include "solids/merging.h"

/* In cells from one that is not whole: the band, whose gradients read one more; and what its ghost cells on a
 * side read. */
enum { BAND_REACH = 2, NEAR_REACH = 4, GHOST = 2, CENTRE = 4 };

typedef struct {
  const Patch *patch;
  bool continues[2][2]; /* the side's ghost cells continue the solution */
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
    if (distance > (patch_is_on_side(patch) && !is_within(patch, (int[]){i, j}, -GHOST) ? NEAR_REACH
                                                                                        : BAND_REACH + 1) ||
        cover_kind(patch->cover, i, j) == CELL_COVERED)
      continue;
    spot_at(builder, i, j)->number = band->described.count++;
    text_append_bytes(&band->cells, &(CentraBandCell){{i, j}}, sizeof(CentraBandCell));
  }
  TRY(text_status(&band->holes));
  return text_status(&band->cells);
}

/* From the centroid of one cell to that of another. */
static void place_of(const Patch *patch, const CentraBandCell *from, const int to[2], double place[2]) {
  for (int axis = 0; axis < 2; axis++)
    place[axis] = (to[axis] - from->index[axis] + cell_geometry(patch, to)->centroid[axis]) *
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

/* Both cells of a face find the same bits. Returns the area that they add up to along x. */
static double add_skew_faces(const Builder *builder, CentraBandCell *cell) {
  const Patch *patch = builder->patch;
  SkewFace faces[MOST_SKEW_FACES];
  double sum = 0;
  cell->first_skew = (int)(builder->band->skew_faces.length / sizeof(CentraSkewFace));
  cell->skew_count = cell_skew_faces(patch, cell->index, faces);
  for (const SkewFace *from = faces; from < faces + cell->skew_count; from++) {
    CentraSkewFace face = {spot_at(builder, from->next[0], from->next[1])->number, from->axis, from->end,
                           from->open * radius_in(patch, from->cell, from->middle[1])};
    for (int n = 0; n < 4; n++) {
      const int *holder = n / 2 == from->end ? from->next : cell->index, axis = n % 2;
      face.places[n / 2][axis] = (from->cell[axis] - holder[axis] + from->middle[axis] -
                                  cell_geometry(patch, holder)->centroid[axis]) *
                                 patch->domain->spacing[axis];
    }
    sum += face.axis ? 0 : face.end ? face.area : -face.area;
    text_append_bytes(&builder->band->skew_faces, &face, sizeof face);
  }
  return sum;
}

/* The longest piece takes up what round-off and the radius leave, so that the cell closes along x: a uniform
 * flux there adds up to nothing, round an axis too. */
static void add_walls(const Builder *builder, CentraBandCell *cell) {
  const Patch *patch = builder->patch;
  const double *spacing = patch->domain->spacing;
  Wall pieces[WALL_DIRECTIONS];
  CentraWall walls[WALL_DIRECTIONS] = {0};
  double gap = cell->faces[0][0].area - cell->faces[0][1].area - add_skew_faces(builder, cell);
  cell->first_wall = (int)(builder->band->walls.length / sizeof *walls);
  cell->wall_count = cell_walls(patch, cell->index, pieces);
  for (int n = 0; n < cell->wall_count; n++) {
    const Wall *piece = &pieces[n];
    const double sizes[2] = {piece->area[0] * spacing[1], piece->area[1] * spacing[0]},
                 radius = radius_in(patch, cell->index, piece->moment[1] / piece->length);
    for (int axis = 0; axis < 2; axis++) {
      walls[n].area[axis] = piece->area[axis] * radius;
      walls[n].normal[axis] = sizes[axis] / sqrt(sizes[0] * sizes[0] + sizes[1] * sizes[1]);
      walls[n].place[axis] = piece->moment[axis] / piece->length * spacing[axis] - cell->centroid[axis];
    }
    gap -= walls[n].area[0];
  }
  if (cell->wall_count) walls[0].area[0] += gap;
  text_append_bytes(&builder->band->walls, walls, (size_t)cell->wall_count * sizeof *walls);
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
    fractions[count] = beyond[count] ? 0 : cover_fraction(patch->cover, other[0], other[1]);
  }
  cell->plain = (joined & 0272) == 0272; /* the cross round the cell */
  for (int n = 0; n < 9; n++)
    cell->plain &= !(0272 >> n & 1) || cover_kind(patch->cover, cell->index[0] + n % 3 - 1,
                                                  cell->index[1] + n / 3 - 1) == CELL_WHOLE;
  fit_gradients(patch->domain->spacing, beyond, links, cell->link_count);
  if (cell->wall_count && text_status(&builder->band->walls) == CENTRA_OK)
    fit_shear(patch->domain->spacing, fractions, (CentraWall *)builder->band->walls.data + cell->first_wall,
              links, cell);
  text_append_bytes(&builder->band->links, links, (size_t)cell->link_count * sizeof *links);
}

/* Of a cell, times a share: adds the length of its walls, and that of its faces on the sides. */
static void add_boundary(const Patch *patch, const CentraBandCell *cell, double share, double lengths[2]) {
  Wall walls[WALL_DIRECTIONS];
  for (int n = cell_walls(patch, cell->index, walls) - 1; n >= 0; n--)
    lengths[0] +=
        share * walls[n].length * radius_in(patch, cell->index, walls[n].moment[1] / walls[n].length);
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2, way = n % 2 ? 1 : -1;
    const Aperture face = face_aperture(patch, cell->index, axis, n % 2);
    if (patch_is_beyond_side(patch, axis, cell->index[axis] + way))
      lengths[1] += share * face.open * radius_in(patch, cell->index, axis ? 0.5 * way : face.middle);
  }
}

/* A neighbourhood, or a cell that needs none, bears as much boundary for its volume as the smallest such cell
 * has along a line of the grid. More is softened, in each of its members. */
static void soften_boundary(const Builder *builder, int number) {
  CentraBandCell *cells = (CentraBandCell *)builder->band->cells.data;
  const CentraMember *members = cells[number].member_count
                                    ? (CentraMember *)builder->band->members.data + cells[number].first_member
                                    : &(CentraMember){number, 1};
  const int count = cells[number].member_count ? cells[number].member_count : 1;
  double lengths[2] = {0}, bearable = 0;
  for (int n = 0; n < count; n++) {
    add_boundary(builder->patch, &cells[members[n].cell], members[n].taken, lengths);
    bearable += members[n].taken * cells[members[n].cell].volume / ENOUGH;
  }
  for (int n = 0; n < count; n++) {
    CentraBandCell *member = &cells[members[n].cell];
    member->wall_firmness = fmin(member->wall_firmness, bearable / fmax(bearable, lengths[0] + lengths[1]));
    member->side_firmness = fmin(member->side_firmness, bearable / fmax(bearable, lengths[1]));
  }
}

static void add_members(const Builder *builder, CentraBandCell *cell) {
  const Patch *patch = builder->patch;
  const unsigned merged = neighbourhood_of(patch, cell->index);
  CentraMember members[9];
  double volume = 0, centre[2] = {0};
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
  for (int n = 0; n < 2 * cell->member_count; n++)
    centre[n % 2] += members[n / 2].share * members[n / 2].place[n % 2];
  for (int n = 0; n < 2 * cell->member_count; n++)
    members[n / 2].offset[n % 2] = members[n / 2].place[n % 2] - centre[n % 2];
  cell->compact = !(merged & 0007 && merged & 0700) && !(merged & 0111 && merged & 0444);
  text_append_bytes(&builder->band->members, members, (size_t)cell->member_count * sizeof *members);
}

static void describe_cell(const Builder *builder, CentraBandCell *cell) {
  const Patch *patch = builder->patch;
  const CutCell *cut = cell_geometry(patch, cell->index);
  const bool in_band = spot_at(builder, cell->index[0], cell->index[1])->distance <= BAND_REACH;
  cell->own = in_band && is_within(patch, cell->index, 0);
  cell->sloped = in_band && is_within(patch, cell->index, 1);
  cell->fraction = cut->fraction, cell->wall_firmness = cell->side_firmness = 1;
  cell->volume = cell_volume(patch, cell->index);
  for (int axis = 0; axis < 2; axis++) {
    const bool beyond = patch_is_beyond_side(patch, axis, cell->index[axis]);
    cell->beyond |= beyond;
    builder->band->meets_side |= beyond || (patch->outer[axis][0] && !is_within(patch, cell->index, 0));
    cell->sloped &= !beyond || builder->continues[axis][cell->index[axis] >= 0];
    cell->centroid[axis] = cut->centroid[axis] * patch->domain->spacing[axis];
  }
  for (int n = 0; n < 4; n++) cell->faces[n / 2][n % 2] = describe_face(builder, cell, n / 2, n % 2);
  cell->split =
      cell->sloped && !cell->beyond && cell_skew_faces(patch, cell->index, (SkewFace[MOST_SKEW_FACES]){0});
  if (cell->own) add_walls(builder, cell);
  builder->band->cramped |= cell->wall_count && (cell->split || is_cramped(patch, cell->index));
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
  TRY(text_status(&band->members));
  for (int n = 0; n < band->described.count; n++) {
    const CentraBandCell *cell = (CentraBandCell *)band->cells.data + n;
    if (cell->sloped && !cell->beyond) soften_boundary(builder, n);
  }
  band->described = (CentraBand){(CentraBandCell *)band->cells.data,
                                 (CentraSkewFace *)band->skew_faces.data,
                                 (CentraWall *)band->walls.data,
                                 (CentraLink *)band->links.data,
                                 (CentraMember *)band->members.data,
                                 (CentraHole *)band->holes.data,
                                 first_cell,
                                 first_hole,
                                 band->described.count};
  TRY(text_status(&band->links));
  TRY(text_status(&band->skew_faces));
  return text_status(&band->walls);
}

/* The nth variable that a wall across x reverses, and the nth for y, are one vector. */
static void list_vectors(const Physics *physics, CentraBand *band) {
  for (int axis = 0; axis < 2; axis++) {
    band->vector_count = 0;
    for (int k = 0; k < physics->kernels->vars; k++) {
      if (physics->kernels->info->odd[axis][k])
        band->vectors[band->vector_count++][axis] = k, band->reflected[k] = true;
    }
  }
}

CentraStatus band_create(const Boundary *boundary, const Patch *patch, Band *band) {
  Builder builder = {patch, .band = band};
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
  TRY(ALLOCATE(described->losses, (size_t)described->count * (size_t)physics_evolved(boundary->physics)));
  described->work = memory_zeroed((size_t)described->count, boundary->physics->kernels->band_work_bytes);
  TRY(described->work ? ALLOCATE(described->forces, (size_t)described->count) : CENTRA_FAILED);
  if (!takes_early_band(boundary->physics)) return CENTRA_OK;
  band->early = early_band_create(boundary->physics, patch, described);
  return band->early ? CENTRA_OK : CENTRA_FAILED;
}

void band_free(Band *band) {
  Text *const arrays[] = {&band->cells, &band->skew_faces, &band->walls,
                          &band->links, &band->members,    &band->holes};
  for (int n = 0; n < COUNT_OF(arrays); n++) text_free(arrays[n]);
  free(band->rows);
  free(band->early);
  free(band->described.work);
  free(band->described.forces);
  free(band->described.losses);
}
