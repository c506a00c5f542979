/* An open side. Its ghost cells have the outgoing waves of the cells inside, and the incoming waves of a far
 * state.
 *
 * See "Sides" in docs/methods.md.
 */
#include "sides/open.h"

#include <centra/kernels/scalar.h>

#include "sides/fan.h"
#include "sides/given.h"
#include "sides/kinds.h"
#include "sides/rest.h"

static const Field *initial_field(const Filling *filling) {
  return filling->boundary->stored ? filling->boundary->stored : filling->field;
}

/* On a refined grid, a cell's bed may be a mean of finer ones, or come from a coarser one. Its depth was then
 * not that of the formulas at its centre. Where those vary the surface less than the depth, as over a lake,
 * it had their surface. */
static void move_to_own_bed(const Filling *filling, Segment cells, Piece values) {
  const int bed = filling->field->vars - 1;
  Sampler around = filling->boundary->start;
  Piece mean, moved;
  bool differs = false;
  ghosts_load(filling->field, cells, mean);
  for (int i = 0; i < cells.count; i++) {
    for (int k = 0; k <= bed; k++) moved[k][i] = values[k][i];
    differs |= (moved[bed + 1][i] = mean[bed][i]) != values[bed][i];
  }
  if (!differs) return;
  around.points = 2;
  ghosts_overlay(filling, cells, &around, 0, mean);
  ghosts_map(filling, cells, filling->boundary->physics->kernels->move_to_bed, moved, moved);
  for (int i = 0; i < cells.count; i++) {
    const double deeper = mean[0][i] - values[0][i], higher = deeper + (mean[bed][i] - values[bed][i]),
                 round_off = 1e-14 * (values[0][i] + fabs(values[bed][i]));
    const bool level = moved[bed][i] != values[bed][i] && fabs(higher) <= fabs(deeper) + round_off;
    for (int k = level ? 0 : bed; k <= bed; k++) values[k][i] = moved[k][i];
  }
}

/* In the cells so many inwards from the last. */
static void find_initial_state(const Filling *filling, const Ghosts *ghosts, int depth, Piece values) {
  const Segment cells = ghosts_inside(filling, ghosts, depth);
  ghosts_load(initial_field(filling), cells, values);
  ghosts_overlay(filling, cells, &filling->boundary->start, 0, values);
  if (filling->boundary->physics->refined && filling->boundary->physics->uneven_bed)
    move_to_own_bed(filling, cells, values);
}

/* As on a given side, values that do not continue the solution hold on the side itself. */
static void take_given_values(const Filling *filling, const Ghosts *ghosts, Piece far) {
  const Side *side = ghosts_side(filling, ghosts);
  if (side->continues) {
    ghosts_overlay(filling, ghosts->cells, &side->values, filling->time, far);
    if (filling->origin) given_add_change(filling, ghosts, far);
    return;
  }
  find_initial_state(filling, ghosts, 0, far);
  rest_to_side(filling, ghosts, filling->field, far);
  ghosts_overlay(filling, ghosts->cells, &side->values, filling->time + filling->lead, far);
  rest_from_side(filling, ghosts, filling->field, true, far);
}

/* A bed from a file is only continued, and may drop further than the depth is allowed to follow. A lake would
 * run off over that edge, so there the bed gives way instead. It must not on a slope that is dry, or under a
 * film of water: that would dam the flow to come. */
static void keep_lake_level(const Filling *filling, const Ghosts *ghosts, Piece near, Piece far) {
  const CentraKernels *kernels = filling->boundary->physics->kernels;
  const int bed = kernels->vars - 1;
  if (!filling->boundary->stored || !kernels->has_bed) return;
  Piece next;
  find_initial_state(filling, ghosts, filling_count(filling, ghosts->axis) > 1, next);
  for (int i = 0; i < ghosts->cells.count; i++) {
    const bool still = near[0][i] > 0 && near[1][i] == 0 && near[kernels->dim][i] == 0,
               level = next[0][i] == 0 || near[0][i] - next[0][i] >= 0.99 * (next[bed][i] - near[bed][i]);
    if (still && level) far[bed][i] = fmax(far[bed][i], (near[0][i] + near[bed][i]) - far[0][i]);
  }
}

/* The initial state in the ghost cells, and the cells inside as they would be there: with the same departure
 * from the initial state, so that a slope or a stratification of that is no wave. */
static void meet_at_ghosts(const Filling *filling, const Ghosts *ghosts, Piece inner, Piece far) {
  const Segment last = ghosts_inside(filling, ghosts, 0);
  Piece near, spare;
  find_initial_state(filling, ghosts, 0, near);
  rest_continue(filling, ghosts, initial_field(filling), far);
  keep_lake_level(filling, ghosts, near, far);
  ghosts_overlay(filling, ghosts->cells, &filling->boundary->start, 0, far);
  ghosts_replace_faulty(filling, ghosts->cells, far, near); /* a formula need not hold beyond the domain */
  ghosts_load(filling->field, last, inner);
  for (int k = 0; k < filling->field->vars; k++) {
    for (int i = 0; i < last.count; i++) inner[k][i] = far[k][i] + (inner[k][i] - near[k][i]);
  }
  rest_continue(filling, ghosts, filling->field, spare);
  ghosts_replace_faulty(filling, ghosts->cells, inner, spare);
}

void open_find_states(const Filling *filling, const Ghosts *ghosts, Piece inner, Piece far) {
  meet_at_ghosts(filling, ghosts, inner, far);
  if (open_is_given(ghosts_side(filling, ghosts))) take_given_values(filling, ghosts, far);
}

/* A wake or a jet leaves at another velocity than the far state's, but at its level. Sound that leaves has a
 * level to match its velocity, and the incoming waves of the two cancel. So the velocity counts only as far
 * as the level bears it out: else the side would suck a boundary layer away. A magnetic field has slow waves,
 * whose level does not match their velocity either, and which this would reflect. */
static void let_wakes_out(const Fan *fan, Piece far, Piece change) {
  const Physics *physics = fan->filling->boundary->physics;
  const Side *side = ghosts_side(fan->filling, fan->ghosts);
  const int count = fan->ghosts->cells.count, across = 1 + fan->ghosts->axis;
  bool leaves = false;
  for (int i = 0; i < count; i++) leaves |= fan_drifts_out(fan, i);
  if (!leaves || !physics->kernels->velocity || physics->kernels->magnetic ||
      (open_is_given(side) && program_sets(side->values.program, across)))
    return;
  Piece by_level;
  fan_incoming_by_level(fan, far, open_is_given(side), by_level);
  for (int i = 0; i < count; i++) {
    const double ratio = fabs(by_level[across][i] / (change[across][i] - by_level[across][i]));
    if (!(ratio < 1 && fan_drifts_out(fan, i))) continue;
    for (int k = 0; k < physics_evolved(physics); k++)
      change[k][i] = by_level[k][i] + ratio * ratio * (3 - 2 * ratio) * (change[k][i] - by_level[k][i]);
  }
}

/* A stream along the side that something deflects crosses it as sound would, but with a pressure that is
 * smaller by the Mach number. So there the far state acts only over the time that sound takes along the side.
 * Under a force across the side, it must act at once to hold the level. */
static void let_stream_deflect(const Filling *filling, const Ghosts *ghosts, Piece far, Piece change) {
  const Physics *physics = filling->boundary->physics;
  const Domain *domain = filling->patch->domain;
  const int axis = ghosts->axis;
  if (domain->dim == 1 || open_is_given(ghosts_side(filling, ghosts)) || physics->uneven_bed ||
      physics->gravity[axis] != 0)
    return;
  const double share = fmin(1, domain->spacing[axis] / (domain->upper[!axis] - domain->lower[!axis]));
  double across[2][PIECE], along[2][PIECE];
  ghosts_map(filling, ghosts->cells, physics->kernels->signed_speeds[axis], far, across);
  ghosts_map(filling, ghosts->cells, physics->kernels->signed_speeds[!axis], far, along);
  for (int i = 0; i < ghosts->cells.count; i++) {
    const double excess = fabs(along[0][i] + along[1][i]) - 2 * fabs(across[0][i] + across[1][i]);
    if (!(across[0][i] < 0 && across[1][i] > 0 && excess > SIDE_SLIGHT * (across[1][i] - across[0][i])))
      continue;
    for (int k = 0; k < physics_evolved(physics); k++) change[k][i] *= share;
  }
}

/* What flows in brings them along, and what flows out does not see them. */
static void take_far_concentrations(const Physics *physics, int count, Piece far, Piece values) {
  for (int k = physics_first_tracer(physics); k < physics_evolved(physics); k++) {
    for (int i = 0; i < count; i++)
      values[k][i] = far[0][i] > 0 ? far[k][i] / far[0][i] * values[0][i] : values[k][i];
  }
}

static void fill(const Filling *filling, const Ghosts *ghosts, Piece values) {
  Piece far, change;
  Fan fan;
  open_find_states(filling, ghosts, values, far);
  fan_begin(filling, ghosts, values, &fan);
  fan_incoming(&fan, far, open_is_given(ghosts_side(filling, ghosts)), change);
  let_wakes_out(&fan, far, change);
  let_stream_deflect(filling, ghosts, far, change);
  for (int k = 0; k < physics_evolved(filling->boundary->physics); k++) {
    for (int i = 0; i < ghosts->cells.count; i++) values[k][i] += change[k][i];
  }
  take_far_concentrations(filling->boundary->physics, ghosts->cells.count, far, values);
  ghosts_replace_faulty(filling, ghosts->cells, values, far);
}

/* Only waves feel that a side is open. */
const SideKind side_open = {"open",
                            "waves leave, towards a far state",
                            SIDE_OPEN,
                            .precedence = 1,
                            fill,
                            .acts_as = {[OF_COPIES] = &side_outflow, [OF_FIELDS] = &side_outflow},
                            .yields_name = true};
