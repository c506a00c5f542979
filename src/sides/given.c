/* Sides on which the case gives fields, a temperature or fluxes. */
#include "sides/given.h"

#include <centra/kernels/scalar.h>
#include <string.h>

#include "sides/kinds.h"
#include "sides/rest.h"

/* Values that continue the solution, in the ghost cells. A field without a formula continues that of `field`.
 */
static void sample_beyond(const Filling *filling, const Ghosts *ghosts, const Field *field, Piece values) {
  rest_continue(filling, ghosts, field, values);
  ghosts_overlay(filling, ghosts->cells, &ghosts_side(filling, ghosts)->values, filling->time, values);
}

/* Other values hold on the side itself. A depth that is given stays over the bed of the side, or the step
 * from that to the next bed would cut into the inflow. */
static void sample_on_side(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const Sampler *sampler = &ghosts_side(filling, ghosts)->values;
  ghosts_load(filling->field, ghosts_inside(filling, ghosts, 0), values);
  rest_to_side(filling, ghosts, filling->field, values);
  if (sampler->program)
    ghosts_overlay(filling, ghosts->cells, sampler, filling->time + filling->lead, values);
  rest_from_side(filling, ghosts, filling->field, !sampler->program || !program_sets(sampler->program, 0),
                 values);
}

/* A ghost cell that the change would make inadmissible is on the other side of a front, and goes without. */
void given_add_change(const Filling *filling, const Ghosts *ghosts, Piece values) {
  Piece changed, earlier;
  ghosts_load(filling->field, ghosts_nearest(filling, ghosts), changed);
  ghosts_load(filling->origin, ghosts_nearest(filling, ghosts), earlier);
  for (int k = 0; k < filling->field->vars; k++) {
    for (int i = 0; i < ghosts->cells.count; i++)
      changed[k][i] = values[k][i] + (changed[k][i] - earlier[k][i]);
  }
  ghosts_replace_faulty(filling, ghosts->cells, changed, values);
  for (int k = 0; k < filling->field->vars; k++)
    memcpy(values[k], changed[k], (size_t)ghosts->cells.count * sizeof(double));
}

/* Replaces fields by those that are given on the side itself. */
static void set_on_side(const Filling *filling, const Ghosts *ghosts, Piece fields) {
  CentraLine line = ghosts_side_line(filling, ghosts);
  line.at.t += filling->lead;
  sampler_evaluate(&ghosts_side(filling, ghosts)->values, line, fields);
}

/* What comes in with a given flux of mass, such as its momentum, follows from a ghost cell that carries it.
 */
static void carry_mass_flux(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const Side *side = ghosts_side(filling, ghosts);
  const Physics *physics = filling->boundary->physics;
  const Program *given = side->values.program;
  const int vars = filling->field->vars;
  if (!side->fluxes || !program_sets(side->fluxes, 0) || !physics->kernels->carry_mass[0]) return;
  for (int k = 0; given && k < vars; k++) {
    if (physics->kernels->info->odd[ghosts->axis][k] && program_sets(given, k)) return;
  }
  double fluxes[2 * CENTRA_MAX_VARS][PIECE];
  given_fluxes(filling, ghosts, fluxes);
  for (int i = 0; i < ghosts->cells.count; i++) {
    values[vars][i] = ghosts->end ? -fluxes[0][i] : fluxes[0][i];
    values[vars + 1][i] = given && program_sets(given, 0);
  }
  ghosts_map(filling, ghosts->cells, physics->kernels->carry_mass[ghosts->axis], values, values);
  if (!given || !physics->tracers) return;
  Piece fields; /* a dry cell could not hold the concentrations that are given */
  set_on_side(filling, ghosts, fields);
  for (int k = physics_first_tracer(physics); k < physics_evolved(physics); k++) {
    for (int i = 0; program_sets(given, k) && i < ghosts->cells.count; i++)
      values[k][i] = values[0][i] * fields[k][i];
  }
}

static void given_states(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const bool continues = ghosts_side(filling, ghosts)->continues;
  if (continues && filling->origin) {
    sample_beyond(filling, ghosts, filling->origin, values);
    given_add_change(filling, ghosts, values);
  } else if (continues) {
    sample_beyond(filling, ghosts, filling->field, values);
  } else {
    sample_on_side(filling, ghosts, values);
  }
  carry_mass_flux(filling, ghosts, values);
}

/* With no gradient of the density, that of p / rho is linear in the temperatures, however far they differ. */
static void keep_density(const Filling *filling, Piece inside, Piece on_side, int i) {
  const CentraKernels *kernels = filling->boundary->physics->kernels;
  on_side[0][i] = inside[0][i];
  on_side[kernels->pressure][i] = inside[0][i] * on_side[kernels->vars][i];
}

/* A field without a value has zero gradient. On a side that is partly given, values belong to that part, and
 * only a temperature to the no-slip part too. */
void given_fields(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const Side *side = ghosts_side(filling, ghosts);
  const Physics *physics = filling->boundary->physics;
  const Program *given = side->values.program;
  const int vars = filling->field->vars;
  const bool heated = sampler_has_temperature(&side->values),
             only_heated =
                 heated && !program_sets(given, 0) && !program_sets(given, physics->kernels->pressure);
  Piece on_side;
  ghosts_load(filling->field, ghosts_inside(filling, ghosts, 0), values);
  ghosts_load(filling->field, ghosts_inside(filling, ghosts, 0), on_side);
  if (given) set_on_side(filling, ghosts, on_side);
  for (int i = 0; i < ghosts->cells.count; i++) {
    const bool sticks = ghosts->kinds[i]->traits & SIDE_STICKS, apart = sticks && side_has(side, SIDE_GIVEN);
    for (int k = 0; k < vars; k++) {
      if (apart) on_side[k][i] = values[k][i];
      if (sticks && physics->velocity[k] && (apart || !given || !program_sets(given, k))) on_side[k][i] = 0;
    }
    if (apart ? heated : only_heated) keep_density(filling, values, on_side, i);
    for (int k = 0; k < vars; k++) values[k][i] = 2 * on_side[k][i] - values[k][i];
  }
}

/* For diffusion the extrapolation is linear, as its matrix is. Waves may be steep, so there it is held to a
 * half. */
static void extrapolate_fields(const Filling *filling, const Ghosts *ghosts, Piece fields) {
  const Field *field = filling->field;
  Piece next;
  for (int n = 0; n < 2; n++) {
    const Segment cells =
        ghosts_inside(filling, ghosts, n && !field->staggered && filling_count(filling, ghosts->axis) > 1);
    ghosts_load(field, cells, n ? next : fields);
    if (filling->content == OF_STATE)
      ghosts_map(filling, cells, filling->boundary->physics->kernels->to_fields, n ? next : fields,
                 n ? next : fields);
  }
  for (int k = 0; k < field->vars; k++) {
    for (int i = 0; i < ghosts->cells.count; i++) {
      const double rise = fields[k][i] - next[k][i],
                   most = filling->content == OF_STATE ? fabs(fields[k][i]) : INFINITY;
      fields[k][i] += 0.5 * centra_max(-most, centra_min(most, rise));
    }
  }
}

void given_fluxes(const Filling *filling, const Ghosts *ghosts, double (*fluxes)[PIECE]) {
  const Side *side = ghosts_side(filling, ghosts);
  CentraLine line = ghosts_side_line(filling, ghosts);
  Piece fields;
  extrapolate_fields(filling, ghosts, fields);
  if (side->values.program) set_on_side(filling, ghosts, fields);
  line.at.t += filling->lead;
  program_evaluate_states(side->fluxes, line, fields[0], fluxes[0], PIECE);
}

static void fill(const Filling *filling, const Ghosts *ghosts, Piece values) {
  (filling->content == OF_FIELDS ? given_fields : given_states)(filling, ghosts, values);
}

const SideKind side_given = {"given", "the case sets fields or fluxes",        SIDE_GIVEN, .precedence = 0,
                             fill,    .acts_as = {[OF_COPIES] = &side_outflow}};
