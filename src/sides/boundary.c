#include "sides/boundary.h"

#include "base/number.h"
#include "sides/ghosts.h"

const char *const side_names[2][2] = {{"left", "right"}, {"bottom", "top"}};

void boundary_free(Boundary *boundary) {
  for (int n = 0; n < 4; n++) {
    const Side *side = &boundary->sides[n / 2][n % 2];
    program_destroy(side->kinds);
    program_destroy(side->values.program);
    program_destroy(side->fluxes);
  }
  program_destroy(boundary->bed);
}

const bool *boundary_odd(const Boundary *boundary, int axis, int end) {
  const CentraKernels *kernels = boundary->physics->kernels;
  return boundary->sides[axis][end].tied ? kernels->odd_if_tied : kernels->info->odd[axis];
}

bool boundary_is_outer(const Grid *grid, int axis, int end) {
  int step[2] = {0, 0};
  step[axis] = end ? 1 : -1;
  return grid_neighbour(grid, step) == MPI_PROC_NULL;
}

bool boundary_has(const Boundary *boundary, BoundaryKind kind) {
  bool found = false;
  for (int n = 0; n < 4; n++) found |= side_has(&boundary->sides[n / 2][n % 2], kind);
  return found;
}

bool boundary_continues(const Boundary *boundary) {
  bool continues = false;
  for (int n = 0; n < 4; n++) continues |= boundary->sides[n / 2][n % 2].continues;
  return continues;
}

/* For a Hamilton-Jacobi equation it is the gradient that flows out. */
static void copy_last(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const Field *field = filling->field;
  ghosts_load(field, ghosts_inside(filling, ghosts, 0), values);
  rest_keep_fields(filling, ghosts, 0, values);
  if (filling->content != OF_STATE || !filling->boundary->physics->hamilton_jacobi ||
      field_count(field, ghosts->axis) < 2)
    return;
  Piece next;
  ghosts_load(field, ghosts_inside(filling, ghosts, 1), next);
  for (int i = 0; i < ghosts->cells.count; i++) values[0][i] += ghosts->layer * (values[0][i] - next[0][i]);
}

/* A staggered end cell lies on the wall and is its own image. */
static void mirror(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const int depth = ghosts->layer - !filling->field->staggered;
  ghosts_load(filling->field, ghosts_inside(filling, ghosts, depth), values);
  if (filling->content == OF_MARKS) return;
  rest_keep_fields(filling, ghosts, depth, values);
  const bool *odd = boundary_odd(filling->boundary, ghosts->axis, ghosts->end);
  for (int k = 0; k < filling->field->vars; k++) {
    for (int i = 0; odd[k] && i < ghosts->cells.count; i++) values[k][i] = -values[k][i];
  }
  if (filling->content == OF_STATE)
    rest_stratify(filling, ghosts, filling->field, 0, 2 * (depth + ghosts->layer), values);
}

static void wrap(const Filling *filling, const Ghosts *ghosts, Piece values) {
  ghosts_load(filling->field,
              ghosts_inside(filling, ghosts, field_count(filling->field, ghosts->axis) - ghosts->layer),
              values);
}

static void take_given(const Filling *filling, const Ghosts *ghosts, Piece values) {
  (filling->content == OF_FIELDS ? given_fields : given_states)(filling, ghosts, values);
}

/* Returns whether the case sets any of these states. */
static bool compute_ghosts(const Filling *filling, Ghosts *ghosts, Piece values) {
  static void (*const fillers[])(const Filling *, const Ghosts *, Piece) = {
      [BOUNDARY_GIVEN] = take_given, [BOUNDARY_OPEN] = open_states,    [BOUNDARY_OUTFLOW] = copy_last,
      [BOUNDARY_WALL] = mirror,      [BOUNDARY_NOSLIP] = given_fields, [BOUNDARY_PERIODIC] = wrap};
  const unsigned present = ghosts_find_kinds(filling, ghosts);
  fillers[ghosts->kinds[0]](filling, ghosts, values);
  for (BoundaryKind kind = 0; kind <= BOUNDARY_PERIODIC; kind++) {
    if (!(present & 1U << kind) || kind == ghosts->kinds[0]) continue;
    Piece part;
    fillers[kind](filling, ghosts, part);
    for (int k = 0; k < filling->field->vars; k++) {
      for (int i = 0; i < ghosts->cells.count; i++)
        values[k][i] = ghosts->kinds[i] == kind ? part[k][i] : values[k][i];
    }
  }
  return filling->content == OF_STATE &&
         (present & 1U << BOUNDARY_GIVEN ||
          (present & 1U << BOUNDARY_OPEN && ghosts_side(filling, ghosts)->values.program));
}

static CentraStatus check_given(const Filling *filling, const Ghosts *ghosts, Piece values) {
  int i =
      physics_find_fault(filling->boundary->physics, ghosts_line(filling, ghosts->cells), values[0], PIECE);
  if (i < 0) return CENTRA_OK;
  const Sampler *given = &ghosts_side(filling, ghosts)->values;
  const char *name = side_names[ghosts->axis][ghosts->end];
  const Path origin = given->program
                          ? sampler_find_origin(given, ghosts->cells, i, filling->time + filling->lead)
                          : (Path){""};
  if (origin.text[0]) error_record("boundary.%s.%s", name, origin.text);
  return FAIL("with the values given on the %s side, %s in ghost %s, t = %s", name, error_message(),
              grid_place(filling->field->grid, ghosts->cells, i).text, BRIEF(filling->time));
}

static void store_ghosts(const Field *field, Segment cells, Piece values) {
  const ptrdiff_t step = cells.axis ? field->view.row_stride : 1;
  for (int k = 0; k < field->vars; k++) {
    double *first = field_values(field, cells, k);
    for (int i = 0; i < cells.count; i++) first[i * step] = values[k][i];
  }
}

/* A side also spans the ghost cells that the halo exchange has filled. */
static CentraStatus fill_side(const Filling *filling, Ghosts *ghosts) {
  const Grid *grid = filling->field->grid;
  int along = 1 - ghosts->axis, from = boundary_is_outer(grid, along, 0) ? 0 : -grid->shape.ghost;
  int to = field_count(filling->field, along) + (boundary_is_outer(grid, along, 1) ? 0 : grid->shape.ghost);
  CentraStatus status = CENTRA_OK;
  Piece values;
  for (int first = from; first < to; first += PIECE) {
    ghosts_aim(filling, ghosts, first, to - first);
    if (compute_ghosts(filling, ghosts, values) && status == CENTRA_OK)
      status = check_given(filling, ghosts, values);
    store_ghosts(filling->field, ghosts->cells, values);
  }
  return status;
}

/* Sides of the same kind share a corner equally, so that neither axis is preferred. */
static void fill_corner(const Filling *filling, Ghosts pair[2]) {
  Piece values[2];
  for (int axis = 0; axis < 2; axis++) {
    const Ghosts *other = &pair[1 - axis];
    ghosts_aim(filling, &pair[axis], index_at_depth(filling->field, other->axis, other->end, -other->layer),
               1);
    compute_ghosts(filling, &pair[axis], values[axis]);
  }
  for (int k = 0; pair[0].kinds[0] == pair[1].kinds[0] && k < filling->field->vars; k++)
    values[0][k][0] = 0.5 * (values[0][k][0] + values[1][k][0]);
  store_ghosts(filling->field, pair[0].cells, values[pair[1].kinds[0] > pair[0].kinds[0]]);
}

static void select_side(Ghosts *ghosts, int axis, int position) {
  ghosts->axis = axis;
  ghosts->end = position % 2;
  ghosts->layer = 1 + position / 2;
}

/* Layer by layer, so that a grid thinner than its halo finds the inner layers filled. */
static CentraStatus fill(const Filling *filling) {
  const Grid *grid = filling->field->grid;
  const int positions = filling->content == OF_FIELDS ? 2 : 2 * grid->shape.ghost;
  CentraStatus status = CENTRA_OK;
  Ghosts ghosts[2];
  for (int n = 0; n < grid->shape.dim * positions && status == CENTRA_OK; n++) {
    select_side(ghosts, n / positions, n % positions);
    if (boundary_is_outer(grid, ghosts->axis, ghosts->end)) status = fill_side(filling, ghosts);
  }
  for (int n = 0; grid->shape.dim == 2 && n < positions * positions && status == CENTRA_OK; n++) {
    select_side(&ghosts[0], 0, n / positions);
    select_side(&ghosts[1], 1, n % positions);
    if (boundary_is_outer(grid, 0, ghosts[0].end) && boundary_is_outer(grid, 1, ghosts[1].end))
      fill_corner(filling, ghosts);
  }
  return status;
}

CentraStatus boundary_fill(const Boundary *boundary, Field *state, GhostTime when) {
  return fill(&(Filling){boundary, state, when.time, OF_STATE, when.lead, when.origin});
}

void boundary_fill_beside(const Boundary *boundary, Field *state, GhostTime when) {
  Ghosts ghosts;
  for (int position = 0; position < 2 * state->grid->shape.ghost; position++) {
    select_side(&ghosts, 0, position);
    /* Rows that have yet to arrive give nonsense, and any real fault is met again by boundary_fill(). */
    fill_side(&(Filling){boundary, state, when.time, OF_STATE, when.lead, when.origin}, &ghosts);
  }
}

void boundary_fill_marks(const Boundary *boundary, Field *marks, double time) {
  fill(&(Filling){boundary, marks, time, OF_MARKS});
}

void boundary_fill_fields(const Boundary *boundary, Field *fields, double time) {
  fill(&(Filling){boundary, fields, time, OF_FIELDS});
}

static void visit_runs(const Filling *filling, const Ghosts *ghosts, Piece values, GivenVisitor *visit,
                       void *context) {
  for (int from = 0, to = 0; from < ghosts->cells.count; from = ++to) {
    while (to < ghosts->cells.count && ghosts->kinds[to] <= BOUNDARY_OPEN) to++;
    CentraLine line = ghosts_line(filling, ghosts->cells);
    line.along += from;
    line.count = to - from;
    if (line.count) visit(context, line, values[0] + from);
  }
}

void boundary_visit_given(const Boundary *boundary, const Field *state, double time, GivenVisitor *visit,
                          void *context) {
  const Filling filling = {boundary, state, time, OF_STATE};
  Ghosts ghosts;
  Piece values;
  for (int n = 0; n < 2 * state->grid->shape.dim; n++) {
    select_side(&ghosts, n / 2, n % 2);
    const Side *side = ghosts_side(&filling, &ghosts);
    if (!(side->values.program || side->fluxes) || !boundary_is_outer(state->grid, ghosts.axis, ghosts.end))
      continue;
    for (int first = 0, to = field_count(state, 1 - ghosts.axis); first < to; first += PIECE) {
      ghosts_aim(&filling, &ghosts, first, to - first);
      compute_ghosts(&filling, &ghosts, values);
      visit_runs(&filling, &ghosts, values, visit, context);
    }
  }
}
