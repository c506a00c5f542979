#include "sides/faces.h"

#include <stdlib.h>

#include "sides/given.h"

enum { REACH = CENTRA_SIDE_REACH };

/* Each array has room for REACH cells or half cells beyond each end of the side. */
static CentraStatus make_room(const Boundary *boundary, const Patch *patch, int axis, int end,
                              SideFaces *faces) {
  const Side *side = &boundary->sides[axis][end];
  struct SideRoom *room = &faces->room[axis][end];
  const int count = patch->count[1 - axis];
  const size_t stride = 2 * ((size_t)count + REACH), vars = (size_t)boundary->physics->kernels->vars;
  TRY(ALLOCATE(room->flux, vars * stride));
  if (patch->outer[axis][end] && side_has(side, SIDE_CLOSED)) TRY(ALLOCATE(room->wall, stride));
  if (patch->outer[axis][end] && side->fluxes) TRY(ALLOCATE(room->imposed, vars * stride));
  if (room->imposed) TRY(ALLOCATE(room->fed, stride));
  faces->of[axis][end] = (CentraSide){.face = end * patch->count[axis],
                                      .count = count,
                                      .wall = room->wall ? room->wall + REACH : NULL,
                                      .fed = room->fed ? room->fed + REACH : NULL,
                                      .imposes = room->imposes,
                                      .imposed = room->imposed ? room->imposed + REACH : NULL,
                                      .flux = room->flux + REACH,
                                      .stride = (ptrdiff_t)stride};
  return CENTRA_OK;
}

CentraStatus side_faces_create(const Boundary *boundary, const Patch *patch, SideFaces *faces) {
  for (int n = 0; n < 2 * patch->domain->dim; n++) {
    if ((!patch->domain->periodic[n / 2] && patch->outer[n / 2][n % 2]) || patch->joint[n / 2][n % 2])
      TRY(make_room(boundary, patch, n / 2, n % 2, faces));
  }
  return CENTRA_OK;
}

void side_faces_free(SideFaces *faces) {
  for (int n = 0; n < 4; n++) {
    const struct SideRoom *room = &faces->room[n / 2][n % 2];
    free(room->flux);
    free(room->imposed);
    free(room->wall);
    free(room->fed);
  }
}

/* The whole flux of a variable goes with its diffusion, which may be implicit, or else with its waves. The
 * other part is zero. On a side that is partly given, fluxes belong to that part. */
static double impose_fluxes(const Filling *filling, const Ghosts *ghosts, struct SideRoom *room,
                            ptrdiff_t stride) {
  const Side *side = ghosts_side(filling, ghosts);
  const Physics *physics = filling->boundary->physics;
  const int first = REACH + ghosts->cells.cell[1 - ghosts->axis], vars = physics_evolved(physics);
  const bool diffusive = filling->content == OF_FIELDS;
  double fluxes[2 * CENTRA_MAX_VARS][PIECE], speed = 0;
  given_fluxes(filling, ghosts, fluxes);
  for (int i = 0; i < ghosts->cells.count; i++)
    room->fed[first + i] = ghosts->kinds[i]->traits & SIDE_GIVEN || !side_has(side, SIDE_GIVEN);
  for (int k = 0; k < vars; k++) {
    room->imposes[k] = program_sets(side->fluxes, k);
    const bool carried = (physics->terms.diffusion && physics->terms.diffuses[k]) == diffusive;
    for (int i = 0; room->imposes[k] && i < ghosts->cells.count; i++) {
      room->imposed[k * stride + first + i] = !carried                   ? 0
                                              : ghosts->end == diffusive ? fluxes[k][i]
                                                                         : -fluxes[k][i];
      const bool own = first + i >= REACH && first + i - REACH < filling_count(filling, 1 - ghosts->axis);
      if (carried && own && room->fed[first + i] && program_sets(side->fluxes, vars + k))
        speed = fmax(speed, fabs(fluxes[vars + k][i]));
    }
  }
  return speed / filling->patch->domain->spacing[ghosts->axis];
}

/* Formulas say nothing beyond the side's ends. */
static void repeat_end(struct SideRoom *room, int vars, ptrdiff_t stride, int to, int from) {
  if (room->wall) room->wall[to] = room->wall[from];
  if (room->fed) room->fed[to] = room->fed[from];
  for (int k = 0; room->fed && k < vars; k++)
    room->imposed[k * stride + to] = room->imposed[k * stride + from];
}

static double describe_side(const Filling *filling, int axis, int end, SideFaces *faces) {
  const Patch *patch = filling->patch;
  struct SideRoom *room = &faces->room[axis][end];
  const int count = patch->count[1 - axis], reach = REACH * (patch->domain->dim - 1);
  const ptrdiff_t stride = faces->of[axis][end].stride;
  Ghosts ghosts = {axis, end, 1};
  double rate = 0;
  for (int first = -reach; first < count + reach; first += PIECE) {
    ghosts_aim(filling, &ghosts, first, count + reach - first);
    ghosts_find_kinds(filling, &ghosts);
    for (int i = 0; room->wall && i < ghosts.cells.count; i++)
      room->wall[REACH + first + i] = (ghosts.kinds[i]->traits & (SIDE_CLOSED | SIDE_STICKS)) == SIDE_CLOSED;
    if (room->fed) rate = fmax(rate, impose_fluxes(filling, &ghosts, room, stride));
  }
  if (patch->domain->periodic[1 - axis] || filling->field->staggered) return rate;
  for (int n = 0; n < REACH; n++) {
    if (patch->outer[1 - axis][0]) repeat_end(room, filling->field->vars, stride, n, REACH);
    if (patch->outer[1 - axis][1])
      repeat_end(room, filling->field->vars, stride, REACH + count + n, REACH + count - 1);
  }
  return rate;
}

double side_faces_describe(SideFaces *faces, const Boundary *boundary, const Field *field, const Patch *patch,
                           GhostTime when, bool for_diffusion, CentraSweep *sweep) {
  const Filling filling = {boundary,  field,    patch, for_diffusion ? OF_FIELDS : OF_STATE,
                           when.time, when.lead};
  double rate = 0;
  for (int n = 0; n < 4; n++) {
    CentraSide *side = &faces->of[n / 2][n % 2];
    if (!side->flux) continue;
    side->odd = boundary_odd(boundary, n / 2, n % 2);
    sweep->sides[n / 2][n % 2] = *side;
    if (side->wall || side->fed) rate = fmax(rate, describe_side(&filling, n / 2, n % 2, faces));
  }
  return rate;
}
