#include "sides/holding.h"

#include "sides/fan.h"
#include "sides/open.h"

/* Of a variable's size: by how much the level has left the far state's, and what the flow would change it by
 * over the length of the domain. */
static const double DEPARTURE = 0.05, STRAIN = 0.2;
/* Of that departure: a steady flow changes by less while a wave crosses the domain. */
static const double STEADY = 0.3;
/* Of the speed of the waves: a slower flow is a pond, which the side does not drain. */
static const double FLOWING = 0.02;
/* Over a bed, a drawdown counts if it is this share of the bed's slope, and reaches this share of the domain.
 */
static const double DRAWDOWN = 0.25, REACH = 0.05;

bool side_may_hold(const Side *side) { return side_has(side, SIDE_OPEN) && !open_is_given(side); }

/* Along a run of cells. An incoming wave is about half of the jump that sends it. */
typedef struct {
  Piece cells[3], previous; /* from the last inwards; the last a step ago */
  Piece departure,
      strain; /* the incoming waves: by the far state's level, and between the two further cells */
  Fan fan;
  double along[2][PIECE]; /* the slowest and fastest wave along the side */
  Waves far;
} Outlet;

static void survey_outlet(const Filling *filling, const Ghosts *ghosts, const LastStep *step,
                          Outlet *outlet) {
  const CentraKernels *kernels = filling->boundary->physics->kernels;
  Piece inner, far;
  open_find_states(filling, ghosts, inner, far);
  fan_find_waves(filling, ghosts, far, &outlet->far);
  fan_begin(filling, ghosts, inner, &outlet->fan);
  fan_incoming_by_level(&outlet->fan, far, false, outlet->departure);
  for (int n = 0; n < 3; n++) ghosts_load(step->state, ghosts_inside(filling, ghosts, n), outlet->cells[n]);
  ghosts_load(step->previous, ghosts_inside(filling, ghosts, 0), outlet->previous);
  fan_begin(filling, ghosts, outlet->cells[2], &outlet->fan);
  fan_incoming(&outlet->fan, outlet->cells[1], false, outlet->strain);
  ghosts_map(filling, ghosts->cells, kernels->signed_speeds[!ghosts->axis], outlet->cells[2], outlet->along);
}

static bool is_backwater(const Outlet *outlet, int bed, int cells, int i) {
  const double fall = fabs(outlet->cells[2][bed][i] - outlet->cells[1][bed][i]);
  return 2 * fabs(outlet->strain[0][i]) > DRAWDOWN * fall && outlet->cells[2][0][i] > REACH * cells * fall;
}

/* Only a flow that crosses the side counts. What runs along it, such as an oblique shock, is swept
 * downstream. */
static bool is_held(const Filling *filling, const Ghosts *ghosts, const LastStep *step, const Outlet *outlet,
                    int i) {
  const Physics *physics = filling->boundary->physics;
  const Domain *domain = filling->patch->domain;
  const int axis = ghosts->axis, cells = domain->cells[axis];
  const Waves *waves = &outlet->fan.waves;
  const double crossing =
                   (domain->upper[axis] - domain->lower[axis]) / fmax(waves->inward[i], waves->outward[i]),
               along = domain->dim == 2 ? 0.5 * fabs(outlet->along[0][i] + outlet->along[1][i]) : 0;
  if (!(ghosts->kinds[i]->traits & SIDE_OPEN) || !(step->time > crossing) ||
      !(fabs(fan_drift(waves, i)) > fmax(along, FLOWING * waves->outward[i])))
    return false;
  if (outlet->far.inward[i] <= 0) return false; /* a wake in a supersonic stream */
  if (physics->uneven_bed && !is_backwater(outlet, step->state->vars - 1, cells, i)) return false;
  for (int k = 0; k < physics_first_tracer(physics); k++) {
    const double departure = 2 * fabs(outlet->departure[k][i]),
                 change = fabs(outlet->cells[0][k][i] - outlet->previous[k][i]) * crossing / step->dt;
    if (physics_is_level(physics, k) && departure > DEPARTURE * step->sizes[k] &&
        change < STEADY * departure && 2 * fabs(outlet->strain[k][i]) * cells > STRAIN * step->sizes[k])
      return true;
  }
  return false;
}

bool side_holds_flow(const Boundary *boundary, const LastStep *step, int axis, int end) {
  Outlet outlet;
  EACH_PATCH(patch, step->state->mesh) {
    const Filling filling = {boundary, step->state, patch, OF_STATE, step->time};
    Ghosts ghosts = {axis, end, 1};
    const int count = patch->outer[axis][end] && patch->domain->cells[axis] > 3 ? patch->count[1 - axis] : 0;
    for (int first = 0; ghosts_next_run(&filling, &ghosts, &first, count);) {
      ghosts_find_kinds(&filling, &ghosts);
      survey_outlet(&filling, &ghosts, step, &outlet);
      for (int i = 0; i < ghosts.cells.count; i++) {
        if (is_held(&filling, &ghosts, step, &outlet, i)) return true;
      }
    }
  }
  return false;
}
