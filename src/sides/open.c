/* An open side. Its ghost cells hold the middle state of the fan between the cells inside and the far state:
 * that has the outgoing waves of the one and the incoming waves of the other, and needs no eigenvectors.
 *
 * See "Sides" in docs/methods.md.
 */
#include <centra/kernels/scalar.h>

#include "sides/given.h"
#include "sides/kinds.h"
#include "sides/rest.h"

static const Field *initial_field(const Filling *filling) {
  return filling->boundary->stored ? filling->boundary->stored : filling->field;
}

/* In the cells so many inwards from the last. */
static void find_initial_state(const Filling *filling, const Ghosts *ghosts, int depth, Piece values) {
  ghosts_load(initial_field(filling), ghosts_inside(filling, ghosts, depth), values);
  ghosts_overlay(filling, ghosts_inside(filling, ghosts, depth), &filling->boundary->start, 0, values);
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

/* Of some states: the flux out of the domain, and the fastest waves in each direction. */
typedef struct {
  Piece flux;
  double inward[PIECE], outward[PIECE];
} Waves;

static void find_waves(const Filling *filling, const Ghosts *ghosts, Piece states, Waves *waves) {
  const CentraKernels *kernels = filling->boundary->physics->kernels;
  double speeds[2][PIECE];
  ghosts_map(filling, ghosts->cells, kernels->flux[ghosts->axis], states, waves->flux);
  ghosts_map(filling, ghosts->cells, kernels->signed_speeds[ghosts->axis], states, speeds);
  for (int i = 0; i < ghosts->cells.count; i++) {
    waves->inward[i] = ghosts->end ? -speeds[0][i] : speeds[1][i];
    waves->outward[i] = ghosts->end ? speeds[1][i] : -speeds[0][i];
    for (int k = 0; !ghosts->end && k < kernels->vars; k++) waves->flux[k][i] = -waves->flux[k][i];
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
  const Side *side = ghosts_side(filling, ghosts);
  Piece far;
  Waves inside, outside;
  meet_at_ghosts(filling, ghosts, values, far);
  if (side->values.program) take_given_values(filling, ghosts, far);
  find_waves(filling, ghosts, values, &inside);
  find_waves(filling, ghosts, far, &outside);
  for (int i = 0; i < ghosts->cells.count; i++) {
    /* A supersonic outflow has swept the initial state away, but one that the case gives may push a shock in.
     */
    const double inward =
        inside.inward[i] > 0 || side->values.program ? fmax(inside.inward[i], outside.inward[i]) : 0;
    /* With its own speed from Rankine and Hugoniot, a shock that has left sends nothing back. */
    const double slow = fmin(inside.outward[i], outside.outward[i]),
                 fast = fmax(inside.outward[i], outside.outward[i]),
                 shock = (outside.flux[0][i] - inside.flux[0][i]) / (far[0][i] - values[0][i]),
                 outward = shock > 0 && inside.outward[i] > outside.outward[i]
                               ? centra_min(centra_max(shock, slow), fast)
                               : fast;
    for (int k = 0; k < physics_evolved(filling->boundary->physics); k++) {
      const double jump = far[k][i] - values[k][i];
      if (inward > 0)
        values[k][i] = outward <= 0
                           ? far[k][i]
                           : values[k][i] + (outward * jump - (outside.flux[k][i] - inside.flux[k][i])) /
                                                (inward + outward);
      if (!isfinite(jump)) values[k][i] = jump; /* so that values which are at fault are reported */
    }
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
