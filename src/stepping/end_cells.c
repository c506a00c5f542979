#include "stepping/end_cells.h"

#include <centra/kernels/scalar.h>

#include "sides/ghosts.h"

/* At a wall that turns a velocity round, nothing drifts. */
static bool fixes_whole_flux(const Space *space, int axis, int end, int k) {
  const Side *side = &space->boundary->sides[axis][end];
  bool closed = side_has(side, SIDE_CLOSED);
  for (int l = 0; l < physics_evolved(space->physics); l++)
    closed &= !boundary_odd(space->boundary, axis, end)[l];
  return space->physics->terms.diffuses[k] && (closed || (side->fluxes && program_sets(side->fluxes, k)));
}

/* A spike is at most what the drift would carry through the side. */
static void add_along_side(const Space *space, const Filling *filling, Ghosts *ghosts, double ratio,
                           const Field *terms, double share, const Field *out) {
  const int axis = ghosts->axis, last = filling_count(filling, axis) - 1;
  const ptrdiff_t step = field_step(out, filling->patch, !axis);
  for (int first = 0; last && ghosts_next_run(filling, ghosts, &first, filling_count(filling, !axis));) {
    const Segment cells = ghosts_inside(filling, ghosts, 0);
    Piece drift, own, next;
    ghosts_load(filling->field, cells, drift);
    ghosts_map(filling, cells, space->physics->kernels->flux[axis], drift, drift);
    ghosts_load(terms, cells, own);
    ghosts_load(terms, ghosts_inside(filling, ghosts, 1), next);
    for (int k = 0; k < physics_evolved(space->physics); k++) {
      for (int i = 0; fixes_whole_flux(space, axis, ghosts->end, k) && i < cells.count; i++)
        field_values(out, cells, k)[i * step] +=
            share * centra_minmod(own[k][i] - next[k][i], (ghosts->end ? -ratio : ratio) * drift[k][i], 0);
    }
  }
}

void end_cells_add_spikes(const Space *space, const Field *state, double time, double dt, const Field *terms,
                          double share, const Field *out) {
  for (int n = 0; space->physics->terms.diffusion && n < 2 * space->mesh->domain->dim; n++) {
    Ghosts ghosts = {n / 2, n % 2, 1};
    bool any = false;
    for (int k = 0; k < physics_evolved(space->physics); k++) any |= fixes_whole_flux(space, n / 2, n % 2, k);
    EACH_PATCH(patch, space->mesh) {
      if (any && patch->outer[n / 2][n % 2])
        add_along_side(space, &(Filling){space->boundary, state, patch, OF_STATE, time}, &ghosts,
                       dt / patch->domain->spacing[n / 2], terms, share, out);
    }
  }
}
