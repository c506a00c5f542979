#include "sides/fill.h"

#include "base/number.h"
#include "sides/ghosts.h"

static void fill_where_chosen(const Filling *filling, const Ghosts *ghosts, const SideKind *kind,
                              Piece values) {
  bool occurs = false;
  for (int i = 0; i < ghosts->cells.count; i++) occurs |= ghosts->kinds[i] == kind;
  if (!occurs) return;
  Piece part;
  kind->fill(filling, ghosts, part);
  for (int k = 0; k < filling->field->vars; k++) {
    for (int i = 0; i < ghosts->cells.count; i++)
      values[k][i] = ghosts->kinds[i] == kind ? part[k][i] : values[k][i];
  }
}

/* Returns whether the case sets any of these states. */
static bool compute_ghosts(const Filling *filling, Ghosts *ghosts, Piece values) {
  const Side *side = ghosts_side(filling, ghosts);
  const unsigned traits = ghosts_find_kinds(filling, ghosts);
  ghosts->kinds[0]->fill(filling, ghosts, values);
  for (const SideKind *const *kind = side->choices; side->split && *kind; kind++) {
    if (*kind != ghosts->kinds[0]) fill_where_chosen(filling, ghosts, *kind, values);
  }
  return filling->content == OF_STATE &&
         (traits & SIDE_GIVEN || (traits & SIDE_OPEN && side->values.program));
}

static CentraStatus check_given(const Filling *filling, const Ghosts *ghosts, Piece values) {
  int i = physics_find_fault(filling->boundary->physics, ghosts_line(filling, ghosts->cells), values[0],
                             PIECE, &(Fault){0});
  if (i < 0) return CENTRA_OK;
  const Sampler *given = &ghosts_side(filling, ghosts)->values;
  const char *name = side_names[ghosts->axis][ghosts->end];
  const Path origin =
      given->program ? sampler_find_origin(given, ghosts->cells, i, filling->time + filling->lead, &(int){0})
                     : (Path){""};
  if (origin.text[0]) error_record("boundary.%s.%s", name, origin.text);
  return FAIL("with the values given on the %s side, %s in ghost %s, t = %s", name, error_message(),
              segment_place(ghosts->cells, i).text, BRIEF(filling->time));
}

static void store_ghosts(const Field *field, Segment cells, Piece values) {
  const ptrdiff_t step = field_step(field, cells.patch, cells.axis);
  for (int k = 0; k < field->vars; k++) {
    double *first = field_values(field, cells, k);
    for (int i = 0; i < cells.count; i++) first[i * step] = values[k][i];
  }
}

/* A side also spans the ghost cells that the halo exchange has filled. */
static CentraStatus fill_side(const Filling *filling, Ghosts *ghosts) {
  const Patch *patch = filling->patch;
  int along = 1 - ghosts->axis, from = patch->outer[along][0] ? 0 : -patch->ghost[along];
  int to = filling_count(filling, along) + (patch->outer[along][1] ? 0 : patch->ghost[along]);
  CentraStatus status = CENTRA_OK;
  Piece values;
  while (ghosts_next_run(filling, ghosts, &from, to)) {
    if (compute_ghosts(filling, ghosts, values) && status == CENTRA_OK && !filling->unchecked)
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
    ghosts_aim(filling, &pair[axis], index_at_depth(filling, other->axis, other->end, -other->layer), 1);
    compute_ghosts(filling, &pair[axis], values[axis]);
  }
  for (int k = 0; pair[0].kinds[0] == pair[1].kinds[0] && k < filling->field->vars; k++)
    values[0][k][0] = 0.5 * (values[0][k][0] + values[1][k][0]);
  store_ghosts(filling->field, pair[0].cells,
               values[pair[1].kinds[0]->precedence > pair[0].kinds[0]->precedence]);
}

static void select_side(Ghosts *ghosts, int axis, int position) {
  ghosts->axis = axis;
  ghosts->end = position % 2;
  ghosts->layer = 1 + position / 2;
}

/* Layer by layer, so that a grid thinner than its halo finds the inner layers filled. */
static CentraStatus fill(const Filling *filling) {
  const Patch *patch = filling->patch;
  if (!patch_is_on_side(patch)) return CENTRA_OK;
  const int positions = filling->content == OF_FIELDS && !patch->cover ? 2 : 2 * patch->ghost[0];
  CentraStatus status = CENTRA_OK;
  Ghosts ghosts[2];
  for (int n = 0; n < patch->domain->dim * positions && status == CENTRA_OK; n++) {
    select_side(ghosts, n / positions, n % positions);
    if (patch->outer[ghosts->axis][ghosts->end]) status = fill_side(filling, ghosts);
  }
  for (int n = 0; patch->domain->dim == 2 && n < positions * positions && status == CENTRA_OK; n++) {
    select_side(&ghosts[0], 0, n / positions);
    select_side(&ghosts[1], 1, n % positions);
    if (patch->outer[0][ghosts[0].end] && patch->outer[1][ghosts[1].end]) fill_corner(filling, ghosts);
  }
  return status;
}

CentraStatus sides_fill_state(const Boundary *boundary, Field *state, const Patch *patch, GhostTime when) {
  return fill(&(Filling){boundary, state, patch, OF_STATE, when.time, when.lead, when.origin});
}

void sides_fill_beside(const Boundary *boundary, Field *state, const Patch *patch, GhostTime when) {
  Ghosts ghosts;
  assert(patch->outer[0][0] && patch->outer[0][1]);
  for (int position = 0; position < 2 * patch->ghost[0]; position++) {
    select_side(&ghosts, 0, position);
    /* Rows that have yet to arrive give nonsense, and any real fault is met again by sides_fill_state(). */
    fill_side(&(Filling){boundary, state, patch, OF_STATE, when.time, when.lead, when.origin}, &ghosts);
  }
}

void sides_fill_unchecked(const Boundary *boundary, Field *field, const Patch *patch, GhostContent content,
                          GhostTime when) {
  fill(&(Filling){boundary, field, patch, content, when.time, when.lead, .unchecked = true});
}

void sides_fill(const Boundary *boundary, Field *field, GhostContent content, double time) {
  EACH_PATCH(patch, field->mesh) fill(&(Filling){boundary, field, patch, content, time});
}

static void visit_runs(const Filling *filling, const Ghosts *ghosts, Piece values, GivenVisitor *visit,
                       void *context) {
  for (int from = 0, to = 0; from < ghosts->cells.count; from = ++to) {
    while (to < ghosts->cells.count && ghosts->kinds[to]->traits & (SIDE_GIVEN | SIDE_OPEN)) to++;
    CentraLine line = ghosts_line(filling, ghosts->cells);
    line.along += from;
    line.count = to - from;
    if (line.count) visit(context, line, values[0] + from);
  }
}

static void visit_side(const Filling *filling, Ghosts *ghosts, GivenVisitor *visit, void *context) {
  Piece values;
  for (int first = 0; ghosts_next_run(filling, ghosts, &first, filling_count(filling, 1 - ghosts->axis));) {
    compute_ghosts(filling, ghosts, values);
    visit_runs(filling, ghosts, values, visit, context);
  }
}

void sides_visit_given(const Boundary *boundary, const Field *state, double time, GivenVisitor *visit,
                       void *context) {
  Ghosts ghosts;
  for (int n = 0; n < 2 * state->mesh->domain->dim; n++) {
    const Side *side = &boundary->sides[n / 2][n % 2];
    if (!side->values.program && !side->fluxes) continue;
    select_side(&ghosts, n / 2, n % 2);
    EACH_PATCH(patch, state->mesh) {
      if (patch->outer[n / 2][n % 2])
        visit_side(&(Filling){boundary, state, patch, OF_STATE, time}, &ghosts, visit, context);
    }
  }
}
