#include "solids/early_band.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "solids/cracks.h"

/* These layouts are frozen. */
typedef struct {
  int cell;
  double taken, share, place[2];
} EarlyMember;

typedef struct {
  int index[2];
  bool own, sloped, plain, cramped, beyond;
  double centroid[2], fraction, volume, throttle;
  CentraCutFace faces[2][2];
  struct {
    double area[2], normal[2], place[2], shear;
  } wall;
  int first_link, link_count, first_member, member_count;
  double shaping, kept;
} EarlyCell;

typedef struct {
  const EarlyCell *cells;
  const CentraLink *links;
  const EarlyMember *members;
  const CentraHole *holes;
  const int *first_cell, *first_hole;
  int count;
  void *work;
  double (*forces)[2];
  int vector_count, vectors[CENTRA_MAX_VARS / 2][2];
  bool sticks;
} EarlyBand;

/* One wall closes the cell, and its skew faces too. */
static void join_walls(const Patch *patch, const CentraBand *band, const CentraBandCell *from,
                       EarlyCell *cell) {
  double *area = cell->wall.area;
  if (!from->wall_count) return;
  for (int n = 0; n < from->wall_count; n++) area[1] += band->walls[from->first_wall + n].area[1];
  for (int n = 0; n < from->skew_count; n++) {
    const CentraSkewFace *face = &band->skew_faces[from->first_skew + n];
    area[1] += !face->axis ? 0 : face->end ? face->area : -face->area;
  }
  area[0] = from->faces[0][0].area - from->faces[0][1].area;
  const double *spacing = patch->domain->spacing, size = hypot(area[0] * spacing[1], area[1] * spacing[0]);
  for (int axis = 0; size > 0 && axis < 2; axis++) {
    cell->wall.normal[axis] = area[axis] * spacing[!axis] / size;
    cell->wall.place[axis] = band->walls[from->first_wall].place[axis];
  }
  cell->wall.shear = from->shear;
}

/* A small cell's value rests on its gradient, and that on its value. This is the gain of that loop. */
static double feedback_of(const CentraBand *band, const CentraBandCell *cell) {
  const CentraMember *member = &band->members[cell->first_member];
  double own = 0, others = 0;
  for (int n = 0; n < cell->link_count; n++) {
    const CentraLink *link = &band->links[cell->first_link + n];
    const double weight = link->slope[0] * (member->place[0] - member->offset[0]) +
                          link->slope[1] * (member->place[1] - member->offset[1]);
    own += weight, others += fabs(weight) * fmax(0, 1 - 2 * band->cells[link->cell].fraction);
  }
  return fabs(own) + others;
}

static EarlyCell translate(const Physics *physics, const Patch *patch, const CentraBand *band,
                           const CentraBandCell *from) {
  const bool cramped = from->sloped && !from->beyond && (from->split || is_cramped(patch, from->index));
  EarlyCell cell = {{from->index[0], from->index[1]},
                    from->own,
                    from->sloped,
                    from->plain,
                    cramped,
                    from->beyond,
                    {from->centroid[0], from->centroid[1]},
                    from->fraction,
                    from->volume,
                    cramped ? from->wall_firmness : 1,
                    .first_link = from->first_link,
                    from->link_count,
                    from->first_member,
                    from->member_count,
                    .kept = from->kept};
  memcpy(cell.faces, from->faces, sizeof cell.faces);
  join_walls(patch, band, from, &cell);
  if (from->member_count)
    cell.shaping = fmin(1, (physics->terms.diffusion ? 0.4 : 0.96) / feedback_of(band, from));
  return cell;
}

void *early_band_create(const Physics *physics, const Patch *patch, const CentraBand *band) {
  size_t member_count = 0;
  for (int n = 0; n < band->count; n++) member_count += (size_t)band->cells[n].member_count;
  EarlyBand *early = memory_zeroed(
      1, sizeof(EarlyBand) + (size_t)band->count * sizeof(EarlyCell) + member_count * sizeof(EarlyMember));
  if (!early) return NULL;
  EarlyCell *cells = (EarlyCell *)(early + 1);
  EarlyMember *members = (EarlyMember *)(cells + band->count);
  for (int n = 0; n < band->count; n++) cells[n] = translate(physics, patch, band, &band->cells[n]);
  for (size_t n = 0; n < member_count; n++) {
    const CentraMember *from = &band->members[n];
    members[n] = (EarlyMember){from->cell, from->taken, from->share, {from->place[0], from->place[1]}};
  }
  *early = (EarlyBand){
      cells,       band->links, members,      band->holes,        band->first_cell,      band->first_hole,
      band->count, band->work,  band->forces, band->vector_count, .sticks = band->sticks};
  memcpy(early->vectors, band->vectors, sizeof early->vectors);
  return early;
}
