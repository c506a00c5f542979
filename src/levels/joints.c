#include "levels/joints.h"

#include <stdlib.h>

enum { GHOST = FOREST_GHOST };

/* Along one axis: the target's ghost cells that the source fills, and the source's first cell for them. */
static void place_transfer(const Forest *forest, const Leaf pair[2], const Block blocks[2], int axis,
                           Transfer *transfer) {
  const int step = transfer->step[axis], first = blocks[0].from[axis], width = blocks[0].to[axis] - first;
  const Block source = blocks[1];
  transfer->from[axis] = step < 0              ? -GHOST
                         : step > 0            ? width
                         : transfer->finer > 0 ? source.from[axis] / 2 - first
                                               : 0;
  transfer->count[axis] = step                  ? GHOST
                          : transfer->finer > 0 ? (source.to[axis] - source.from[axis]) / 2
                                                : width;
  const int cell = domain_wrap(&forest->levels[pair[0].level], axis, first + transfer->from[axis]);
  transfer->origin[axis] = (transfer->finer > 0   ? 2 * cell
                            : transfer->finer < 0 ? cell / 2
                                                  : cell) -
                           source.from[axis];
}

/* Between the leaves with these indices: the target, and the source. */
static void add_transfers(const Mesh *mesh, const int indices[2], int direction, Joints *joints) {
  const Forest *forest = mesh->forest;
  const Leaf pair[2] = {forest->leaves.list[indices[0]], forest->leaves.list[indices[1]]};
  const bool own[2] = {indices[0] < mesh->patch_count, indices[1] < mesh->patch_count};
  if (own[0] == own[1] && (!own[0] || pair[0].level == pair[1].level)) return;
  Transfer transfer = {own[1] ? &mesh->patches[indices[1]] : NULL,
                       own[0] ? &mesh->patches[indices[0]] : NULL,
                       pair[own[0]].rank,
                       leaf_key(pair[0]),
                       4 * direction + pair[1].at[0] % 2 + 2 * (pair[1].at[1] % 2),
                       {direction % 3 - 1, direction / 3 - 1},
                       pair[1].level - pair[0].level};
  const Block blocks[2] = {forest_block(forest, pair[0]), forest_block(forest, pair[1])};
  for (int axis = 0; axis < 2; axis++) place_transfer(forest, pair, blocks, axis, &transfer);
  courier_add(transfer.finer < 0 ? &joints->second : &joints->first, transfer);
  if (transfer.finer < 0 && own[1]) joints->prolongs[indices[1]] = true;
  if (transfer.finer <= 0 || (transfer.step[0] && transfer.step[1])) return;
  transfer.count[transfer.step[1] != 0] = 1;
  courier_add(&joints->fluxes, transfer);
}

CentraStatus joints_create(const Mesh *mesh, int vars, Joints *joints) {
  const Leaves *leaves = &mesh->forest->leaves;
  *joints = (Joints){0};
  TRY(ALLOCATE(joints->prolongs, (size_t)mesh->patch_count));
  for (int n = 0; n < leaves->count; n++) {
    for (int direction = 0; direction < DIRECTIONS; direction++) {
      int found[2];
      const int count = 2 * direction + 1 == DIRECTIONS
                            ? 0
                            : forest_neighbours(mesh->forest, leaves->list[n],
                                                (int[]){direction % 3 - 1, direction / 3 - 1}, found);
      for (int m = 0; m < count; m++) add_transfers(mesh, (int[]){n, found[m]}, direction, joints);
    }
  }
  TRY(courier_prepare(&joints->first, vars));
  TRY(courier_prepare(&joints->second, vars));
  return courier_prepare(&joints->fluxes, vars);
}

void joints_free(Joints *joints) {
  courier_free(&joints->first);
  courier_free(&joints->second);
  courier_free(&joints->fluxes);
  free(joints->prolongs);
  joints->prolongs = NULL;
}

/* The target is seldom in the cache, and arrives while its values are found. */
static void prefetch_target(const Field *field, const Transfer *transfer) {
  const double *first = field_cell(field, transfer->target, transfer->from[0], transfer->from[1], 0);
  for (int run = 0; run < transfer->count[1] * field->vars; run++) {
    for (int i = 0; i < transfer->count[0]; i += CENTRA_LANES)
      __builtin_prefetch(first + run * transfer->target->stride + i, 1);
  }
}

static void pack_ghosts(const void *context, const Transfer *transfer, CentraView parcel) {
  const Interpolation *how = context;
  const int *origin = transfer->origin, axis = transfer->count[1] > GHOST;
  if (transfer->target) prefetch_target(how->field, transfer);
  if (transfer->finer > 0) {
    restrict_cells(how, transfer->source, origin, transfer->count, parcel);
  } else if (transfer->finer < 0) {
    prolong_cells(how, (Segment){transfer->source, axis, {origin[0], origin[1]}, transfer->count[axis] / 2},
                  parcel);
  } else {
    copy_cells(view_from(field_view(how->field, transfer->source), origin[0], origin[1]), how->field->vars,
               transfer->count, parcel);
  }
}

static void unpack_ghosts(const void *context, const Transfer *transfer, CentraView parcel) {
  const Field *field = ((const Interpolation *)context)->field;
  copy_cells(parcel, field->vars, transfer->count,
             view_from(field_view(field, transfer->target), transfer->from[0], transfer->from[1]));
}

void joints_exchange(Joints *joints, const Halo *halo, Field *field, const Physics *physics, double time) {
  const Interpolation how = {field, physics, time, .for_ghosts = true};
  courier_run(&joints->first, field->mesh->comm, field->vars, pack_ghosts, unpack_ghosts, &how);
  EACH_PATCH(patch, field->mesh) {
    if (joints->prolongs[patch->index]) halo_copy(halo, field, patch);
  }
  courier_run(&joints->second, field->mesh->comm, field->vars, pack_ghosts, unpack_ghosts, &how);
}

static void pack_fluxes(const void *context, const Transfer *transfer, CentraView parcel) {
  const Refluxing *refluxing = context;
  const int axis = transfer->step[1] != 0;
  const CentraSide *side = &refluxing->faces[transfer->source->index].of[axis][transfer->step[axis] < 0];
  for (int k = 0; k < physics_evolved(refluxing->physics); k++) {
    const double *fine = side->flux + k * side->stride;
    for (int n = 0; n < transfer->count[!axis]; n++, fine += 2)
      *view_cell(parcel, n, 0, k) = 0.5 * (fine[0] + fine[1]) +
                                    (axis ? 0 : outer_excess(transfer->source, 2 * n)) * (fine[1] - fine[0]);
  }
}

/* Turns the coarse patch's reports into what its cells must gain. Over a bed, each cell feels a flux of
 * normal momentum that suits its own depth, and keeps that. */
static void unpack_fluxes(const void *context, const Transfer *transfer, CentraView parcel) {
  const Refluxing *refluxing = context;
  const Patch *patch = transfer->target;
  const int axis = transfer->step[1] != 0, end = transfer->step[axis] > 0, last = end * (patch->count[1] - 1);
  const CentraSide *side = &refluxing->faces[patch->index].of[axis][end];
  const double area = axis && patch->domain->curvature
                          ? patch->faces[1][last + end] / patch_mean_area(patch, last)
                          : 1,
               factor = (end ? -area : area) * refluxing->duration[axis] / patch->domain->spacing[axis];
  for (int k = 0; k < physics_evolved(refluxing->physics); k++) {
    double *coarse = side->flux + k * side->stride + transfer->from[!axis];
    const bool kept =
        factor == 0 || (refluxing->physics->uneven_bed && k == 1 + axis && refluxing->duration[axis] > 0);
    for (int n = 0; n < transfer->count[!axis]; n++)
      coarse[n] = kept ? 0 : factor * (*view_cell(parcel, n, 0, k) - coarse[n]);
  }
}

/* A cell in a corner takes the sum of both edges at once, so that neither axis is preferred. */
static void correct_edge(const Refluxing *refluxing, const Patch *patch, bool finer[2][2], int axis,
                         int end) {
  const SideFaces *faces = &refluxing->faces[patch->index];
  const int last = patch->count[!axis] - 1, place = end * (patch->count[axis] - 1);
  const ptrdiff_t step = field_step(refluxing->out, patch, !axis);
  for (int k = 0; k < physics_evolved(refluxing->physics); k++) {
    const double *gains = faces->of[axis][end].flux + k * faces->of[axis][end].stride;
    double *cells = field_cell(refluxing->out, patch, axis ? 0 : place, axis ? place : 0, k);
    for (int n = axis && finer[0][0]; n <= last - (axis && finer[0][1]); n++) {
      const CentraSide *other =
          !axis && (n == 0 || n == last) && finer[1][n > 0] ? &faces->of[1][n > 0] : NULL;
      cells[n * step] += other ? gains[n] + other->flux[k * other->stride + place] : gains[n];
    }
  }
}

static bool edge_has_fault(const Refluxing *refluxing, const Patch *patch, int axis, int end) {
  Segment edge = {patch, !axis, .count = patch->count[!axis]};
  Piece states;
  double faults[PIECE];
  bool faulty = false;
  edge.cell[axis] = end * (patch->count[axis] - 1);
  copy_cells(view_from(field_view(refluxing->out, patch), edge.cell[0], edge.cell[1]), refluxing->out->vars,
             (int[]){axis ? edge.count : 1, axis ? 1 : edge.count}, (CentraView){states[0], PIECE, 1});
  physics_map(refluxing->physics->kernels->fault,
              segment_line(edge, physics_at(refluxing->physics, refluxing->time)), states[0], PIECE, faults,
              0);
  for (int n = 0; n < edge.count; n++) faulty |= faults[n] != 0 && segment_kind(edge, n) != CELL_COVERED;
  return faulty;
}

bool joints_correct(Joints *joints, const Refluxing *refluxing, bool checks) {
  const Mesh *mesh = refluxing->out->mesh;
  bool faulty = false;
  courier_run(&joints->fluxes, mesh->comm, physics_evolved(refluxing->physics), pack_fluxes, unpack_fluxes,
              refluxing);
  EACH_PATCH(patch, mesh) {
    bool finer[2][2];
    for (int n = 0; n < 4; n++) finer[n / 2][n % 2] = patch->joint[n / 2][n % 2] > 0;
    for (int n = 0; n < 4; n++) {
      if (finer[n / 2][n % 2]) correct_edge(refluxing, patch, finer, n / 2, n % 2);
    }
    for (int n = 0; checks && n < 4; n++)
      faulty |= finer[n / 2][n % 2] && edge_has_fault(refluxing, patch, n / 2, n % 2);
  }
  return faulty;
}
