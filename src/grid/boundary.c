#include "grid/boundary.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

const char *const side_names[2][2] = {{"left", "right"}, {"bottom", "top"}};

typedef struct {
  const Boundary *boundary;
  const Field *field;
  double time;
  bool marks;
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

static bool is_outer(const Grid *grid, int axis, int end) {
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

/* Returns one bit for each kind that occurs. */
static unsigned find_kinds(const Filling *filling, Ghosts *ghosts) {
  const Side *side = &filling->boundary->sides[ghosts->axis][ghosts->end];
  const Grid *grid = filling->field->grid;
  double chosen[PIECE];
  if (side->kinds) {
    CentraLine line = grid_line(grid, ghosts->cells, (CentraPoint){.t = filling->time});
    *(ghosts->axis ? &line.at.y : &line.at.x) =
        (ghosts->end ? grid->shape.upper : grid->shape.lower)[ghosts->axis];
    program_evaluate(side->kinds, line, chosen, PIECE);
  }
  unsigned present = 0;
  for (int i = 0; i < ghosts->cells.count; i++) {
    BoundaryKind kind = side->kinds ? (BoundaryKind)chosen[i] : side->kind;
    ghosts->kinds[i] = filling->marks && kind == BOUNDARY_GIVEN ? BOUNDARY_OUTFLOW : kind;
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
  for (int k = 0; k < field->vars; k++) {
    const double *inner = field_cell(field, cell) + k * field->view.var_stride;
    bool flips =
        kind == BOUNDARY_WALL && !filling->marks && filling->boundary->physics->kernels->info->odd[axis][k];
    for (int i = 0; i < ghosts->cells.count; i++) {
      if (all || ghosts->kinds[i] == kind) ghosts->values[k][i] = flips ? -inner[i * step] : inner[i * step];
    }
  }
}

static CentraLine ghost_line(const Filling *filling, const Ghosts *ghosts) {
  return grid_line(filling->field->grid, ghosts->cells,
                   physics_at(filling->boundary->physics, filling->time));
}

/* A field without a formula takes its value from the nearest cell inside. */
static void sample_given(const Filling *filling, Ghosts *ghosts) {
  Piece primitive;
  copy_inner(filling, ghosts, BOUNDARY_OUTFLOW, true);
  physics_map(filling->boundary->physics->kernels->to_primitive, ghost_line(filling, ghosts),
              ghosts->values[0], PIECE, primitive[0], PIECE);
  sampler_average(&filling->boundary->sides[ghosts->axis][ghosts->end].values, ghosts->cells, filling->time,
                  primitive, ghosts->values);
}

/* Returns whether any of them is given. */
static bool compute_ghosts(const Filling *filling, Ghosts *ghosts) {
  unsigned present = find_kinds(filling, ghosts);
  bool given = present & 1U << BOUNDARY_GIVEN;
  if (given) sample_given(filling, ghosts);
  for (BoundaryKind kind = BOUNDARY_OUTFLOW; kind <= BOUNDARY_PERIODIC; kind++) {
    if (present & 1U << kind) copy_inner(filling, ghosts, kind, present == 1U << kind);
  }
  return given;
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
  int along = 1 - ghosts->axis, from = is_outer(grid, along, 0) ? 0 : -grid->shape.ghost;
  int to = field_count(filling->field, along) + (is_outer(grid, along, 1) ? 0 : grid->shape.ghost);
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
  const int positions = 2 * grid->shape.ghost;
  CentraStatus status = CENTRA_OK;
  Ghosts ghosts[2];
  for (int n = 0; n < grid->shape.dim * positions && status == CENTRA_OK; n++) {
    select_side(ghosts, n / positions, n % positions);
    if (is_outer(grid, ghosts->axis, ghosts->end)) status = fill_side(filling, ghosts);
  }
  for (int n = 0; grid->shape.dim == 2 && n < positions * positions && status == CENTRA_OK; n++) {
    select_side(&ghosts[0], 0, n / positions);
    select_side(&ghosts[1], 1, n % positions);
    if (is_outer(grid, 0, ghosts[0].end) && is_outer(grid, 1, ghosts[1].end)) fill_corner(filling, ghosts);
  }
  return status;
}

CentraStatus boundary_fill(const Boundary *boundary, Field *state, double time) {
  return fill(&(Filling){boundary, state, time, false});
}

void boundary_fill_marks(const Boundary *boundary, Field *marks, double time) {
  fill(&(Filling){boundary, marks, time, true});
}

static bool changes_in_time(const Side *side) {
  if (!side->values.program) return false;
  return program_uses(side->values.program, INPUT_T) || (side->kinds && program_uses(side->kinds, INPUT_T));
}

static void raise_to_side_speeds(const Filling *filling, Ghosts *ghosts, double speed[2]) {
  const CentraKernels *kernels = filling->boundary->physics->kernels;
  double found[2][PIECE];
  for (int first = 0, to = field_count(filling->field, 1 - ghosts->axis); first < to; first += PIECE) {
    aim(filling, ghosts, first, to - first);
    compute_ghosts(filling, ghosts);
    physics_map(kernels->speed, ghost_line(filling, ghosts), ghosts->values[0], PIECE, found[0], PIECE);
    for (int i = 0; i < ghosts->cells.count; i++) {
      for (int axis = 0; ghosts->kinds[i] == BOUNDARY_GIVEN && axis < kernels->dim; axis++)
        speed[axis] = fmax(speed[axis], found[axis][i]);
    }
  }
}

void boundary_speeds(const Boundary *boundary, const Field *state, double time, double speed[2]) {
  Ghosts ghosts;
  for (int n = 0; n < 2 * state->grid->shape.dim; n++) {
    select_side(&ghosts, n / 2, n % 2);
    if (!changes_in_time(&boundary->sides[ghosts.axis][ghosts.end]) ||
        !is_outer(state->grid, ghosts.axis, ghosts.end))
      continue;
    raise_to_side_speeds(&(Filling){boundary, state, time, false}, &ghosts, speed);
  }
}
