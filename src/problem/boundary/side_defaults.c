/* What the initial state decides about the sides. Each decision joins the case, so that a resumed run keeps
 * it. */
#include <math.h>

#include "base/parallel.h"
#include "problem/parts.h"
#include "sides/ghosts.h"
#include "sides/kinds.h"
#include "solids/apertures.h"

/* Relative to the depth or to the field: less is round-off. */
static const double LEVEL = 1e-9;
/* A force is held by the flux if that takes up all but this share of it. */
static const double HELD = 0.3;
/* In faces for each cell of length. */
static const double NARROWING = 0.01;

/* The greatest magnitudes along one side. */
typedef struct {
  double depth, bed_rise;
  double force[CENTRA_MAX_VARS], unheld[CENTRA_MAX_VARS]; /* a source, and what the flux leaves of it */
  double graded;              /* 1 where waves go both ways in a medium that varies across the side */
  double field, normal_field; /* magnetic: in all, and where it enters the side */
  double flooded;             /* 1 where all waves come in */
  double two_way;             /* 1 where waves go both ways */
  /* The speed of the waves; that of the flow across the side, where they go both ways; and 1 where the flow
   * along the side outruns them. */
  double speed, stream, swept;
  /* By variable: its size, and its flux along the side. The least of that is negated. */
  double size[CENTRA_MAX_VARS], most_along[CENTRA_MAX_VARS], least_along[CENTRA_MAX_VARS];
  double narrowing; /* by how many faces solids narrow the flow towards the side: a sum */
} Edge;

static void raise_to(double *most, double value) { *most = fmax(*most, fabs(value)); }

static void look_at_forces(const Filling *filling, const Ghosts *ghosts, Piece cells[2], Edge *edge) {
  const Physics *physics = filling->boundary->physics;
  const int axis = ghosts->axis;
  Piece flux[2], source = {{0}};
  for (int n = 0; n < 2; n++)
    ghosts_map(filling, ghosts_inside(filling, ghosts, n), physics->kernels->flux[axis], cells[n], flux[n]);
  if (physics->terms.source)
    ghosts_map(filling, ghosts_inside(filling, ghosts, 0), physics->kernels->source, cells[0], source);
  for (int i = 0; i < ghosts->cells.count; i++) {
    if (physics->swept_gravity) source[1 + axis][i] += physics->gravity[axis] * cells[0][0][i];
    for (int k = 0; k < physics_evolved(physics); k++) {
      const double slope =
          (ghosts->end ? 1 : -1) * (flux[0][k][i] - flux[1][k][i]) / filling->patch->domain->spacing[axis];
      raise_to(&edge->force[k], source[k][i]);
      raise_to(&edge->unheld[k], source[k][i] - slope);
    }
  }
}

/* A copied state has another flux in the ghost cell, and the difference drives waves in. */
static void look_at_medium(const Filling *filling, const Ghosts *ghosts, Piece last, Edge *edge) {
  const Physics *physics = filling->boundary->physics;
  const CentraKernels *kernels = physics->kernels;
  if (!physics->flux_varies || physics->two_sets || physics->layered || !kernels->signed_speeds[0]) return;
  Piece flux[2];
  double speeds[2][PIECE];
  for (int n = 0; n < 2; n++)
    ghosts_map(filling, ghosts_inside(filling, ghosts, n), kernels->flux[ghosts->axis], last, flux[n]);
  ghosts_map(filling, ghosts_inside(filling, ghosts, 0), kernels->signed_speeds[ghosts->axis], last, speeds);
  for (int i = 0; i < ghosts->cells.count; i++) {
    for (int k = 0; speeds[0][i] < 0 && speeds[1][i] > 0 && k < kernels->vars; k++)
      raise_to(&edge->graded, fabs(flux[0][k][i] - flux[1][k][i]) > LEVEL * fabs(flux[0][k][i]));
  }
}

static void look_at_waves(const Filling *filling, const Ghosts *ghosts, Piece last, Edge *edge) {
  CentraLineKernel *kernel = filling->boundary->physics->kernels->signed_speeds[ghosts->axis];
  double speeds[2][PIECE];
  if (!kernel) return;
  ghosts_map(filling, ghosts_inside(filling, ghosts, 0), kernel, last, speeds);
  for (int i = 0; i < ghosts->cells.count; i++) {
    const Segment cell = segment_cell(ghosts_inside(filling, ghosts, 0), i);
    const bool two_way = speeds[0][i] < 0 && speeds[1][i] > 0;
    raise_to(&edge->flooded, ghosts->end ? speeds[1][i] < 0 : speeds[0][i] > 0);
    raise_to(&edge->two_way, two_way);
    raise_to(&edge->speed, fmax(-speeds[0][i], speeds[1][i]));
    if (two_way) raise_to(&edge->stream, 0.5 * (speeds[0][i] + speeds[1][i]));
    const double wall =
        two_way && cell.patch->cover ? cell_wall(cell.patch, cell.cell).area[ghosts->axis] : 0;
    edge->narrowing += round(1024 * wall) / (ghosts->end ? 1024 : -1024); /* so that the sum is exact */
  }
}

static void look_at_flow_along(const Filling *filling, const Ghosts *ghosts, Piece last, Edge *edge) {
  const Physics *physics = filling->boundary->physics;
  Piece flux;
  double speeds[2][PIECE];
  if (!physics->kernels->signed_speeds[0]) return;
  ghosts_map(filling, ghosts_inside(filling, ghosts, 0), physics->kernels->flux[!ghosts->axis], last, flux);
  ghosts_map(filling, ghosts_inside(filling, ghosts, 0), physics->kernels->signed_speeds[!ghosts->axis], last,
             speeds);
  for (int i = 0; i < ghosts->cells.count; i++) raise_to(&edge->swept, speeds[0][i] * speeds[1][i] > 0);
  for (int k = 0; k < physics_first_tracer(physics); k++) {
    for (int i = 0; i < ghosts->cells.count; i++) {
      raise_to(&edge->size[k], last[k][i]);
      edge->most_along[k] = fmax(edge->most_along[k], flux[k][i]);
      edge->least_along[k] = fmax(edge->least_along[k], -flux[k][i]);
    }
  }
}

/* A normal field that falls to zero at the side has less than half its last value left when extrapolated. */
static void look_at_cells(const Filling *filling, const Ghosts *ghosts, Edge *edge) {
  const CentraKernels *kernels = filling->boundary->physics->kernels;
  const int bed = kernels->vars - 1, normal = kernels->magnetic + ghosts->axis;
  Piece cells[2];
  for (int n = 0; n < 2; n++) ghosts_load(filling->field, ghosts_inside(filling, ghosts, n), cells[n]);
  look_at_forces(filling, ghosts, cells, edge);
  look_at_medium(filling, ghosts, cells[0], edge);
  look_at_waves(filling, ghosts, cells[0], edge);
  look_at_flow_along(filling, ghosts, cells[0], edge);
  for (int i = 0; i < ghosts->cells.count; i++) {
    if (kernels->has_bed)
      raise_to(&edge->depth, cells[0][0][i]), raise_to(&edge->bed_rise, cells[0][bed][i] - cells[1][bed][i]);
    if (!kernels->magnetic) continue;
    const double last = cells[0][normal][i], on_side = 1.5 * last - 0.5 * cells[1][normal][i];
    for (int d = 0; d < 3; d++) raise_to(&edge->field, cells[0][kernels->magnetic + d][i]);
    if (on_side * last > 0.5 * last * last) raise_to(&edge->normal_field, last);
  }
}

static void look_along(const Problem *problem, const Field *state, int axis, int end, Edge *edge) {
  for (int k = 0; k < CENTRA_MAX_VARS; k++) edge->most_along[k] = edge->least_along[k] = -INFINITY;
  EACH_PATCH(patch, state->mesh) {
    const Filling filling = {&problem->boundary, state, patch, OF_STATE};
    Ghosts ghosts = {axis, end, 1};
    const int count = patch->outer[axis][end] ? patch->count[1 - axis] : 0;
    for (int first = 0; ghosts_next_run(&filling, &ghosts, &first, count);)
      look_at_cells(&filling, &ghosts, edge);
  }
}

static bool is_held(const Edge *edge, int k) { return edge->unheld[k] < HELD * edge->force[k]; }

/* Whether a stream passes that would stay as it is by itself: no wave runs along the side, and no source acts
 * there. In 2D, copies let whatever diverts such a stream slow all of it down: where it crosses them, or by a
 * shock that stands on a side along which it is supersonic. */
static bool carries_steady_stream(const Problem *problem, const Edge *edge, int axis) {
  const Physics *physics = &problem->physics;
  const double length = problem->domain.upper[axis] - problem->domain.lower[axis];
  bool steady = problem->domain.dim == 2 &&
                (edge->stream > SIDE_SLIGHT * edge->speed ||
                 (edge->flooded > 0 && physics_evolved(physics) > 1) || edge->swept * edge->two_way > 0) &&
                !physics->friction;
  for (int k = 0; k < physics_first_tracer(physics); k++) {
    const double slight =
        SIDE_SLIGHT * fmax(edge->speed * edge->size[k], fmax(edge->most_along[k], edge->least_along[k]));
    const bool weighed =
        physics_crosses(physics, !axis, k) && (physics->uneven_bed || physics->gravity[!axis] != 0);
    steady &= (weighed || edge->most_along[k] + edge->least_along[k] <= slight) &&
              edge->force[k] * length <= slight;
  }
  return steady;
}

/* Why a copied ghost cell would not hold the level at a side, or NULL. Gas that nothing holds up, at either
 * end, falls freely, which copies get right. */
static const char *threat_to_outflow(const Problem *problem, const Edge *edge, int axis, int end) {
  const Physics *physics = &problem->physics;
  const CentraModelInfo *info = physics->kernels->info;
  if (edge->bed_rise > LEVEL * edge->depth) return "the bed slopes";
  /* Where the flow widens, a copy only shifts the level: reason enough for another default, but not for a
   * warning. In 2D it is no reason either, as only a copy lets a wave run along the side. */
  const bool chosen = side_kind_entry(problem->spec, axis, end)->origin != FROM_DEFAULT,
             radial = physics->curvature && axis == problem->domain.dim - 1 && edge->two_way > 0;
  if ((chosen ? edge->narrowing : fabs(edge->narrowing)) > NARROWING)
    return "solids narrow the flow towards it";
  if (radial && (!end || !(chosen || axis))) return "the flow narrows towards the axis";
  if (!chosen && carries_steady_stream(problem, edge, axis)) return "a stream passes it";
  if (edge->graded > 0) return "the medium varies across it";
  if (physics->gravity[axis] != 0 && problem->boundary.sides[axis][!end].traits != SIDE_COPIED)
    return "gravity pulls across it";
  for (int k = 0; k < physics_evolved(physics); k++) {
    const bool momentum = info->has_walls ? info->odd[axis][k] : physics_evolved(physics) > 1;
    if (momentum && is_held(edge, k)) return "the flux holds up a force";
  }
  return NULL;
}

/* Where no wave goes out, a field that continues the cells inside feeds on itself. */
static void warn_of_missing_values(const Problem *problem, const Edge *edge, int axis, int end) {
  const Side *side = &problem->boundary.sides[axis][end];
  if (edge->flooded == 0 || side->kind != &side_given || side->fluxes || !side->values.program) return;
  const Program *given = side->values.program;
  const int pressure = problem->model.kernels.pressure,
            by_temperature = !sampler_has_temperature(&side->values) ? -1
                             : program_sets(given, 0)                ? pressure
                                                                     : 0;
  int k = 0;
  while (k < physics_evolved(&problem->physics) && (program_sets(given, k) || k == by_temperature)) k++;
  if (k == physics_evolved(&problem->physics)) return;
  parallel_warn(problem->comm,
                "%s: all waves enter through the %s side, so each field needs a value there or it may drift; "
                "%s.%s has none",
                entry_place(side_kind_entry(problem->spec, axis, end)).text, side_names[axis][end],
                side_names[axis][end], problem->model.info.fields[k]);
}

static CentraStatus settle_side(Problem *problem, const Edge *edge, int axis, int end, const char *threat) {
  Side *side = &problem->boundary.sides[axis][end];
  const char *name = side_names[axis][end];
  const Entry *kind = side_kind_entry(problem->spec, axis, end);
  const Path tied = path_format("%s.tied", name);
  if (edge->normal_field > LEVEL * edge->field && side_has(side, SIDE_CLOSED) &&
      !case_find(problem->spec, "boundary", tied.text)) {
    side->tied = true;
    TRY(case_add_default(problem->spec, "boundary", tied.text, "yes"));
  }
  if (!threat || !side_has(side, SIDE_COPIED)) return CENTRA_OK;
  if (kind->origin == FROM_DEFAULT && problem->model.kernels.signed_speeds[0]) {
    side->kind = &side_open;
    side->traits = side_open.traits;
    return case_add_default(problem->spec, "boundary", name, side_open.name);
  }
  parallel_warn(
      problem->comm,
      "%s: the %s side is outflow, and %s; nothing holds the level there, so it may drift or grow without "
      "bound. Use open",
      entry_place(kind).text, name, threat);
  return CENTRA_OK;
}

static void share_edges(MPI_Comm comm, Edge edges[2]) {
  double sums[2] = {edges[0].narrowing, edges[1].narrowing};
  MPI_Allreduce(MPI_IN_PLACE, edges, 2 * sizeof(Edge) / sizeof(double), MPI_DOUBLE, MPI_MAX, comm);
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, comm);
  for (int end = 0; end < 2; end++) edges[end].narrowing = sums[end];
}

CentraStatus settle_sides(Problem *problem, const Field *state) {
  const Domain *domain = &problem->domain;
  for (int axis = 0; axis < domain->dim; axis++) {
    if (domain->periodic[axis] || domain->basis) continue;
    Edge edges[2] = {0};
    const char *threats[2];
    for (int end = 0; end < 2 && domain->cells[axis] > 1; end++)
      look_along(problem, state, axis, end, &edges[end]);
    share_edges(problem->comm, edges);
    if (problem->scheme.traits->staggered && !problem->scheme.balanced &&
        problem->physics.gravity[axis] != 0 && (is_held(&edges[0], 1 + axis) || is_held(&edges[1], 1 + axis)))
      parallel_warn(problem->comm,
                    "a staggered scheme does not keep an atmosphere at rest; give that as [equilibrium], or "
                    "use the default scheme");
    for (int end = 0; end < 2; end++) {
      warn_of_missing_values(problem, &edges[end], axis, end);
      threats[end] = threat_to_outflow(problem, &edges[end], axis, end);
    }
    for (int end = 0; end < 2; end++)
      TRY(parallel_agree(problem->comm, settle_side(problem, &edges[end], axis, end, threats[end])));
  }
  return CENTRA_OK;
}
