#include "schemes/sweep.h"

#include <centra/kernels/scalar.h>

#include "schemes/cut_cells.h"
#include "schemes/shortcuts.h"
#include "sides/fill.h"

/* Rows to sweep between two looks at the messages. Starting a sweep costs as much as a few rows. */
enum { BAND = 32 };
/* Up to this width, the rows of a patch are short enough to be prefetched. */
enum { SMALL_PATCH = 64 };

typedef struct {
  Space *space;
  const Stage *stage;
  const SweepOutputs *outputs;
  Shortcuts shortcuts;
  CentraSweepResult result;
  StageReport report;
} Sweeping;

/* Cells [left, right) by [bottom, top) of a patch. */
typedef struct {
  int left, right, bottom, top;
} Rectangle;

static bool is_empty(Rectangle box) { return box.left >= box.right || box.bottom >= box.top; }

static CentraSweep describe(Sweeping *sweeping, const Patch *patch) {
  const Space *space = sweeping->space;
  const Stage *stage = sweeping->stage;
  CentraSweep sweep = space_sweep(space, patch, stage->in, stage->out, stage->time, stage->dt);
  sweep.base = field_view(stage->base, patch);
  sweep.weight = stage->weight;
  sweep.check = stage->check;
  sweep.axis = stage->axis;
  sweep.body_force = field_view(&sweeping->outputs->body_force, patch);
  sweep.induction = field_view(&sweeping->outputs->induction, patch);
  sweep.forced = space->physics->uneven_bed || space->physics->products;
  /* The next patch is needed for this one's ghost cells already. */
  if (patch->count[0] <= SMALL_PATCH && patch->index + 3 < space->mesh->patch_count)
    sweep.upcoming = field_view(stage->in, patch + 2).origin - sweep.in.origin;
  if (stage->terms) sweep.terms = field_view(stage->terms, patch);
  if (stage->troubled) sweep.troubled = field_view(stage->troubled, patch);
  for (int axis = 0; axis < 2; axis++)
    sweep.from[axis] -= space->scheme->margin, sweep.to[axis] += space->scheme->margin;
  const double side_rate = side_faces_describe(&space->faces[patch->index], space->boundary, stage->in, patch,
                                               stage_ghost_time(stage), false, &sweep);
  sweeping->report.wave_rate = fmax(sweeping->report.wave_rate, side_rate);
  return sweep;
}

static void sweep_box(Sweeping *sweeping, CentraSweep sweep, Rectangle box) {
  const Space *space = sweeping->space;
  sweep.from[0] = box.left, sweep.to[0] = box.right, sweep.from[1] = box.bottom, sweep.to[1] = box.top;
  CentraSweepKernel *kernel = space->physics->kernels->sweeps[space->scheme->family];
  if (is_empty(box)) return;
  if (sweeping->shortcuts.repeats || sweeping->shortcuts.dry) {
    space->costs->skipped_cells += shortcuts_sweep(&sweeping->shortcuts, kernel, &sweep, &sweeping->result);
  } else {
    kernel(&sweep, &sweeping->result);
  }
}

/* Fills the patch's other ghost cells, and sweeps all of it but the box that is `done`. */
static void finish_patch(Sweeping *sweeping, const Patch *patch, const CentraSweep *sweep, Rectangle done) {
  const Stage *stage = sweeping->stage;
  const Rectangle whole = {sweep->from[0], sweep->to[0], sweep->from[1], sweep->to[1]};
  halo_copy(&sweeping->space->halo, stage->in, patch);
  if (sides_fill_state(sweeping->space->boundary, stage->in, patch, stage_ghost_time(stage)) != CENTRA_OK)
    sweeping->report.bad_side = true;
  if (is_empty(done)) {
    sweep_box(sweeping, *sweep, whole);
    return;
  }
  sweep_box(sweeping, *sweep, (Rectangle){whole.left, whole.right, whole.bottom, done.bottom});
  sweep_box(sweeping, *sweep, (Rectangle){whole.left, done.left, done.bottom, done.top});
  sweep_box(sweeping, *sweep, (Rectangle){done.right, whole.right, done.bottom, done.top});
  sweep_box(sweeping, *sweep, (Rectangle){whole.left, whole.right, done.top, whole.top});
}

/* Those whose ghost cells need a message, or the others. */
static void sweep_patches(Sweeping *sweeping, bool remote) {
  Space *space = sweeping->space;
  EACH_PATCH(patch, space->mesh) {
    if (halo_is_remote(&space->halo, patch) != remote) continue;
    const CentraSweep sweep = describe(sweeping, patch);
    const long skipped = space->costs->skipped_cells;
    finish_patch(sweeping, patch, &sweep, (Rectangle){0});
    space->efforts[patch->index] =
        (int)((long)patch->count[0] * patch->count[1] - (space->costs->skipped_cells - skipped));
    if (!remote && space->halo.link_count)
      space->costs->overlapped_cells += (long)patch->count[0] * patch->count[1];
  }
}

/* Sweeps bands of the cells that need no message, and returns them. It goes on only for as long as the
 * messages take, as each band leaves narrow rims, which are slow to sweep. */
static Rectangle sweep_bands(Sweeping *sweeping, const Patch *patch, const CentraSweep *sweep) {
  Space *space = sweeping->space;
  const bool spans = patch->outer[0][0] && patch->outer[0][1];
  const int ghost = space->scheme->ghost, rim = spans ? 0 : ghost + space->scheme->margin,
            last = patch_count(patch, 1, sweeping->stage->in->staggered) - ghost - 1;
  Rectangle done = {sweep->from[0] + rim, sweep->to[0] - rim, ghost, ghost};
  for (; done.top + BAND <= last && done.right - done.left >= BAND && !halo_has_arrived(&space->halo);
       done.top += BAND) {
    if (is_empty(done) && spans)
      sides_fill_beside(space->boundary, sweeping->stage->in, patch, stage_ghost_time(sweeping->stage));
    sweep_box(sweeping, *sweep, (Rectangle){done.left, done.right, done.top, done.top + BAND});
    space->costs->overlapped_cells += (long)BAND * (done.right - done.left);
  }
  return done;
}

static void wait_for_halo(Space *space, Field *field) {
  const double start = MPI_Wtime();
  halo_end(&space->halo, field);
  space->costs->seconds[PHASE_HALO] += MPI_Wtime() - start;
}

/* While the messages travel, a single patch sweeps its inner rows, and one of many the patches that need
 * none. */
static void sweep_overlapped(Sweeping *sweeping) {
  Space *space = sweeping->space;
  const double start = MPI_Wtime();
  halo_begin(&space->halo, sweeping->stage->in);
  space->costs->seconds[PHASE_HALO] += MPI_Wtime() - start;
  if (space->mesh->patch_count == 1) {
    const CentraSweep sweep = describe(sweeping, space->mesh->patches);
    const Rectangle done = sweep_bands(sweeping, space->mesh->patches, &sweep);
    wait_for_halo(space, sweeping->stage->in);
    finish_patch(sweeping, space->mesh->patches, &sweep, done);
  } else {
    sweep_patches(sweeping, false);
    wait_for_halo(space, sweeping->stage->in);
    sweep_patches(sweeping, true);
  }
}

static void sweep_levels(Sweeping *sweeping) {
  Space *space = sweeping->space;
  const Stage *stage = sweeping->stage;
  const double start = MPI_Wtime();
  double duration[2];
  joints_exchange(&space->joints, &space->halo, stage->in, space->physics, stage->time);
  space->costs->seconds[PHASE_HALO] += MPI_Wtime() - start;
  sweep_patches(sweeping, false);
  for (int axis = 0; axis < 2; axis++)
    duration[axis] =
        space->scheme->family == CENTRA_ONE_AXIS && axis != stage->axis ? 0 : stage->weight * stage->dt;
  sweeping->result.inadmissible |=
      space_correct_fluxes(space, stage->out, stage->time, duration, stage->check);
}

static Shortcuts find_shortcuts(const Space *space) {
  const Physics *physics = space->physics;
  const Scheme *scheme = space->scheme;
  if (scheme->traits->staggered || scheme->margin) return (Shortcuts){0};
  Shortcuts shortcuts = {physics->kernels->dim, physics->kernels->vars,     physics_evolved(physics),
                         scheme->ghost,         !physics->depends_on_place, physics->kernels->has_bed};
  shortcuts.whole_patches =
      physics->kernels->dim == 2 && (space->mesh->forest || space->mesh->patch_count > 1);
  for (int end = 0; end < 2; end++)
    shortcuts.plain_side[end] =
        !space->boundary->sides[0][end].split && !space->boundary->sides[0][end].fluxes;
  return shortcuts;
}

/* The face of a sphere's first cell is up to three times its mean area, and it is stable for 0.6 of the usual
 * step. */
static double rate_at_centre(const Space *space, const Stage *stage) {
  const Segment cell = {space->mesh->patches, .count = 1};
  double rate = 0;
  if (space->mesh->domain->curvature != 2 || cell.patch->first[0]) return 0;
  space_raise_wave_rate(space, segment_line(cell, physics_at(space->physics, stage->time)),
                        field_values(stage->in, cell, 0), cell.patch->stride, &rate);
  return 0.6 * centra_shell_area(2, cell.patch->faces[0][1]) / patch_mean_area(cell.patch, 0) * rate;
}

StageReport sweep_stage(Space *space, const Stage *stage, const SweepOutputs *outputs) {
  const Domain *domain = space->mesh->domain;
  Sweeping sweeping = {space, stage, outputs, find_shortcuts(space)};
  if (space->scheme->traits->staggered && space->physics->fed) /* see side_faces_describe() */
    space_fill_ghosts(space, stage->in, OF_COPIES, stage->time);
  (space->mesh->forest ? sweep_levels : sweep_overlapped)(&sweeping);
  if (space->physics->solids) cut_cells_stage(space, stage, &outputs->body_force, &sweeping.result);
  for (int axis = 0; axis < domain->dim; axis++)
    sweeping.report.wave_rate =
        fmax(sweeping.report.wave_rate, sweeping.result.speed[axis] / domain->spacing[axis]);
  sweeping.report.wave_rate = fmax(sweeping.report.wave_rate, rate_at_centre(space, stage));
  sweeping.report.slowing = sweeping.result.slowing, sweeping.report.discharge = sweeping.result.discharge;
  sweeping.report.inadmissible = stage->check && sweeping.result.inadmissible;
  return sweeping.report;
}
