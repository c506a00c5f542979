#include "grid/boundary.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

const char *const side_names[2][2] = {{"left", "right"}, {"bottom", "top"}};

typedef struct {
  const Boundary *boundary;
  const Field *field;
  double time;
  enum { OF_STATE, OF_MARKS, OF_FIELDS } content;
  double lead;
  const Field *origin;
} Filling;

/* Ghost cells along one side, `layer` cells out from it. */
typedef struct {
  int axis, end, layer;
  Segment cells;
  BoundaryKind kinds[PIECE];
  Piece values;
} Ghosts;

void boundary_free(Boundary *boundary) {
  for (int n = 0; n < 4; n++) {
    program_destroy(boundary->sides[n / 2][n % 2].kinds);
    program_destroy(boundary->sides[n / 2][n % 2].values.program);
  }
}

bool boundary_is_outer(const Grid *grid, int axis, int end) {
  int step[2] = {0, 0};
  step[axis] = end ? 1 : -1;
  return grid_neighbour(grid, step) == MPI_PROC_NULL;
}

/* The index that lies `depth` cells inwards from the side's last cell; negative depths are ghosts. */
static int index_at_depth(const Field *field, int axis, int end, int depth) {
  return end ? field_count(field, axis) - 1 - depth : depth;
}

static void aim(const Filling *filling, Ghosts *ghosts, int first, int count) {
  int axis = ghosts->axis;
  ghosts->cells = (Segment){
      .axis = 1 - axis, .count = count < PIECE ? count : PIECE, .staggered = filling->field->staggered};
  ghosts->cells.cell[1 - axis] = first;
  ghosts->cells.cell[axis] = index_at_depth(filling->field, axis, ghosts->end, -ghosts->layer);
}

/* The points of the side next to the ghost cells. */
static CentraLine side_line(const Filling *filling, const Ghosts *ghosts) {
  const Grid *grid = filling->field->grid;
  CentraLine line = grid_line(grid, ghosts->cells, (CentraPoint){.t = filling->time});
  *(ghosts->axis ? &line.at.y : &line.at.x) =
      (ghosts->end ? grid->shape.upper : grid->shape.lower)[ghosts->axis];
  return line;
}

/* Only diffusion feels that a wall is no-slip. */
static BoundaryKind kind_in_effect(const Filling *filling, BoundaryKind kind) {
  if (kind == BOUNDARY_NOSLIP && filling->content != OF_FIELDS) return BOUNDARY_WALL;
  return kind == BOUNDARY_GIVEN && filling->content == OF_MARKS ? BOUNDARY_OUTFLOW : kind;
}

/* Returns one bit for each kind that occurs. */
static unsigned find_kinds(const Filling *filling, Ghosts *ghosts) {
  const Side *side = &filling->boundary->sides[ghosts->axis][ghosts->end];
  double chosen[PIECE];
  if (!side->kinds) {
    const BoundaryKind kind = kind_in_effect(filling, side->kind);
    for (int i = 0; i < ghosts->cells.count; i++) ghosts->kinds[i] = kind;
    return 1U << kind;
  }
  program_evaluate(side->kinds, side_line(filling, ghosts), chosen, PIECE);
  unsigned present = 0;
  for (int i = 0; i < ghosts->cells.count; i++) {
    ghosts->kinds[i] = kind_in_effect(filling, (BoundaryKind)chosen[i]);
    present |= 1U << ghosts->kinds[i];
  }
  return present;
}

/* Copies from the cells that `kind` takes its values from: into all ghosts, or those of that kind. */
static void copy_inner(const Filling *filling, Ghosts *ghosts, BoundaryKind kind, bool all) {
  const Field *field = filling->field;
  int depth = 0, axis = ghosts->axis, cell[2] = {ghosts->cells.cell[0], ghosts->cells.cell[1]};
  if (kind == BOUNDARY_PERIODIC) depth = field_count(field, axis) - ghosts->layer;
  /* A staggered end cell lies on the wall and is its own image. */
  if (kind == BOUNDARY_WALL) depth = ghosts->layer - !field->staggered;
  cell[axis] = index_at_depth(field, axis, ghosts->end, depth);
  ptrdiff_t step = axis == 0 ? field->view.row_stride : 1;
  const Physics *physics = filling->boundary->physics;
  /* For a Hamilton-Jacobi equation it is the gradient that flows out. */
  const bool extends = kind == BOUNDARY_OUTFLOW && physics->hamilton_jacobi && filling->content == OF_STATE &&
                       field_count(field, axis) > 1;
  const ptrdiff_t inwards = (axis ? field->view.row_stride : 1) * (ghosts->end ? -1 : 1);
  for (int k = 0; k < field->vars; k++) {
    const double *inner = field_cell(field, cell) + k * field->view.var_stride;
    const double sign =
        kind == BOUNDARY_WALL && filling->content != OF_MARKS && physics->kernels->info->odd[axis][k] ? -1
                                                                                                      : 1;
    for (int i = 0; i < ghosts->cells.count; i++, inner += step) {
      if (all || ghosts->kinds[i] == kind)
        ghosts->values[k][i] = extends ? *inner + ghosts->layer * (*inner - inner[inwards]) : sign * *inner;
    }
  }
}

static CentraLine ghost_line(const Filling *filling, const Ghosts *ghosts) {
  return grid_line(filling->field->grid, ghosts->cells,
                   physics_at(filling->boundary->physics, filling->time));
}

/* A field without a formula takes its value from the nearest cell inside. */
static void sample_formulas(const Filling *filling, Ghosts *ghosts, double time) {
  Piece primitive;
  copy_inner(filling, ghosts, BOUNDARY_OUTFLOW, true);
  physics_map(filling->boundary->physics->kernels->to_fields, ghost_line(filling, ghosts), ghosts->values[0],
              PIECE, primitive[0], PIECE);
  sampler_average(&filling->boundary->sides[ghosts->axis][ghosts->end].values, ghosts->cells, time, primitive,
                  ghosts->values);
}

/* A ghost cell that the change would make inadmissible is on the other side of a front, and goes without. */
static void sample_from_origin(const Filling *filling, Ghosts *ghosts) {
  const Filling earlier = {filling->boundary, filling->origin, filling->time, OF_STATE};
  Ghosts moved = {ghosts->axis, ghosts->end, ghosts->layer, ghosts->cells};
  const int vars = filling->field->vars, count = ghosts->cells.count;
  double fault[PIECE];
  copy_inner(filling, &moved, BOUNDARY_OUTFLOW, true);
  copy_inner(&earlier, ghosts, BOUNDARY_OUTFLOW, true);
  for (int k = 0; k < vars; k++) {
    for (int i = 0; i < count; i++) moved.values[k][i] -= ghosts->values[k][i];
  }
  sample_formulas(&earlier, ghosts, filling->time);
  for (int k = 0; k < vars; k++) {
    for (int i = 0; i < count; i++) moved.values[k][i] += ghosts->values[k][i];
  }
  physics_map(filling->boundary->physics->kernels->fault, ghost_line(filling, ghosts), moved.values[0], PIECE,
              fault, 0);
  for (int k = 0; k < vars; k++) {
    for (int i = 0; i < count; i++)
      ghosts->values[k][i] = fault[i] == 0 ? moved.values[k][i] : ghosts->values[k][i];
  }
}

static void sample_given(const Filling *filling, Ghosts *ghosts) {
  const bool continues = filling->boundary->sides[ghosts->axis][ghosts->end].continues;
  if (continues && filling->origin) {
    sample_from_origin(filling, ghosts);
  } else {
    sample_formulas(filling, ghosts, filling->time + (continues ? 0 : filling->lead));
  }
}

/* For fields, on a side that is given or no-slip. A field without a value has zero gradient. */
static void mirror_about_values(const Filling *filling, Ghosts *ghosts) {
  Program *values = filling->boundary->sides[ghosts->axis][ghosts->end].values.program;
  Piece on_side;
  copy_inner(filling, ghosts, BOUNDARY_OUTFLOW, true);
  if (values) program_evaluate(values, side_line(filling, ghosts), on_side[0], PIECE);
  /* On a side that is split, the values belong to the part that is given. */
  const bool moves = !filling->boundary->sides[ghosts->axis][ghosts->end].kinds;
  for (int k = 0; k < filling->field->vars; k++) {
    for (int i = 0; i < ghosts->cells.count; i++) {
      const bool sticks = ghosts->kinds[i] == BOUNDARY_NOSLIP;
      double *ghost = &ghosts->values[k][i];
      if (values && program_sets(values, k) && (!sticks || moves)) {
        *ghost = 2 * on_side[k][i] - *ghost;
      } else if (sticks && physics_is_velocity(filling->boundary->physics, k)) {
        *ghost = -*ghost;
      }
    }
  }
}

/* Returns whether any of them is a given state. */
static bool compute_ghosts(const Filling *filling, Ghosts *ghosts) {
  static const BoundaryKind copied[] = {BOUNDARY_OUTFLOW, BOUNDARY_WALL, BOUNDARY_PERIODIC};
  const unsigned present = find_kinds(filling, ghosts);
  const bool valued = present & (1U << BOUNDARY_GIVEN | 1U << BOUNDARY_NOSLIP);
  if (valued) (filling->content == OF_FIELDS ? mirror_about_values : sample_given)(filling, ghosts);
  for (int n = 0; n < COUNT_OF(copied); n++) {
    if (present & 1U << copied[n]) copy_inner(filling, ghosts, copied[n], present == 1U << copied[n]);
  }
  return valued && filling->content == OF_STATE;
}

static CentraStatus check_given(const Filling *filling, const Ghosts *ghosts) {
  int i =
      physics_find_fault(filling->boundary->physics, ghost_line(filling, ghosts), ghosts->values[0], PIECE);
  if (i < 0) return CENTRA_OK;
  return FAIL("with the values given on the %s side, %s in ghost %s, t = %s",
              side_names[ghosts->axis][ghosts->end], error_message(),
              grid_place(filling->field->grid, ghosts->cells, i).text, BRIEF(filling->time));
}

static void store_ghosts(const Field *field, const Ghosts *ghosts) {
  ptrdiff_t step = ghosts->axis == 0 ? field->view.row_stride : 1;
  for (int k = 0; k < field->vars; k++) {
    double *cells = field_cell(field, ghosts->cells.cell) + k * field->view.var_stride;
    for (int i = 0; i < ghosts->cells.count; i++) cells[i * step] = ghosts->values[k][i];
  }
}

/* A side also spans the ghost cells that the halo exchange has filled. */
static CentraStatus fill_side(const Filling *filling, Ghosts *ghosts) {
  const Grid *grid = filling->field->grid;
  int along = 1 - ghosts->axis, from = boundary_is_outer(grid, along, 0) ? 0 : -grid->shape.ghost;
  int to = field_count(filling->field, along) + (boundary_is_outer(grid, along, 1) ? 0 : grid->shape.ghost);
  CentraStatus status = CENTRA_OK;
  for (int first = from; first < to; first += PIECE) {
    aim(filling, ghosts, first, to - first);
    if (compute_ghosts(filling, ghosts) && status == CENTRA_OK) status = check_given(filling, ghosts);
    store_ghosts(filling->field, ghosts);
  }
  return status;
}

/* Sides of the same kind share a corner equally, so that neither axis is preferred. */
static void fill_corner(const Filling *filling, Ghosts pair[2]) {
  for (int axis = 0; axis < 2; axis++) {
    const Ghosts *other = &pair[1 - axis];
    aim(filling, &pair[axis], index_at_depth(filling->field, other->axis, other->end, -other->layer), 1);
    compute_ghosts(filling, &pair[axis]);
  }
  for (int k = 0; pair[0].kinds[0] == pair[1].kinds[0] && k < filling->field->vars; k++) {
    pair[0].values[k][0] = 0.5 * (pair[0].values[k][0] + pair[1].values[k][0]);
  }
  store_ghosts(filling->field, &pair[pair[1].kinds[0] > pair[0].kinds[0]]);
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

bool boundary_continues(const Boundary *boundary) {
  bool continues = false;
  for (int n = 0; n < 4; n++) continues |= boundary->sides[n / 2][n % 2].continues;
  return continues;
}

bool boundary_changes(const Boundary *boundary) {
  bool changes = false;
  for (int n = 0; n < 4; n++) {
    const Side *side = &boundary->sides[n / 2][n % 2];
    changes |= (side->values.program && program_uses(side->values.program, INPUT_T)) ||
               (side->kinds && program_uses(side->kinds, INPUT_T));
  }
  return changes;
}

void boundary_mark_walls(const Boundary *boundary, const Field *field, int axis, int end, double time,
                         bool for_diffusion, bool *wall) {
  Field plain = *field;
  plain.staggered = false;
  const Filling filling = {boundary, &plain, time, for_diffusion ? OF_FIELDS : OF_STATE};
  const Grid *grid = field->grid;
  const int count = grid->count[1 - axis];
  Ghosts ghosts;
  select_side(&ghosts, axis, end);
  for (int first = -1; first <= count; first += PIECE) {
    aim(&filling, &ghosts, first, count + 1 - first);
    find_kinds(&filling, &ghosts);
    for (int i = 0; i < ghosts.cells.count; i++) wall[first + i] = ghosts.kinds[i] == BOUNDARY_WALL;
  }
  /* A choice of kinds says nothing beyond the side's ends. */
  if (grid->shape.periodic[1 - axis]) return;
  if (boundary_is_outer(grid, 1 - axis, 0)) wall[-1] = wall[0];
  if (boundary_is_outer(grid, 1 - axis, 1)) wall[count] = wall[count - 1];
}

static void visit_runs(const Filling *filling, const Ghosts *ghosts, GivenVisitor *visit, void *context) {
  for (int from = 0, to = 0; from < ghosts->cells.count; from = ++to) {
    while (to < ghosts->cells.count && ghosts->kinds[to] == BOUNDARY_GIVEN) to++;
    CentraLine line = ghost_line(filling, ghosts);
    line.along += from;
    line.count = to - from;
    if (line.count) visit(context, line, ghosts->values[0] + from);
  }
}

void boundary_visit_given(const Boundary *boundary, const Field *state, double time, GivenVisitor *visit,
                          void *context) {
  const Filling filling = {boundary, state, time, OF_STATE};
  Ghosts ghosts;
  for (int n = 0; n < 2 * state->grid->shape.dim; n++) {
    select_side(&ghosts, n / 2, n % 2);
    if (!boundary->sides[ghosts.axis][ghosts.end].values.program ||
        !boundary_is_outer(state->grid, ghosts.axis, ghosts.end))
      continue;
    for (int first = 0, to = field_count(state, 1 - ghosts.axis); first < to; first += PIECE) {
      aim(&filling, &ghosts, first, to - first);
      if (compute_ghosts(&filling, &ghosts)) visit_runs(&filling, &ghosts, visit, context);
    }
  }
}
