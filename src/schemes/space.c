#include "schemes/space.h"

#include <centra/kernels/scalar.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "sides/fill.h"

/* It starts as NaN, so that a kernel which reads what it has not written cannot pass unnoticed. */
static CentraStatus allocate_scratch(Space *space) {
  const size_t line = CENTRA_LANES * sizeof(double),
               bytes = (space->physics->kernels->scratch_bytes / line + 1) * line;
  double *scratch = space->scratch = aligned_alloc(line, bytes);
  if (!scratch) return FAIL("out of memory");
  for (size_t n = 0; n < bytes / sizeof *scratch; n++) scratch[n] = NAN;
  return CENTRA_OK;
}

static int coefficient_vars(const Scheme *scheme, const Physics *physics) {
  return scheme_is_semi_discrete(scheme->traits) * physics->kernels->coefficient_count *
         (1 + physics->kernels->dim);
}

static int interim_vars(const Physics *physics) { return physics->solids * physics->kernels->vars; }

int space_doubles_per_cell(const Scheme *scheme, const Physics *physics) {
  return coefficient_vars(scheme, physics) + interim_vars(physics);
}

/* In the ghost cells too, as kernels/sites.h lays them out. */
static void tabulate_coefficients(const Space *space, const Patch *patch) {
  const CentraKernels *kernels = space->physics->kernels;
  const int first = -patch->ghost[0];
  for (int j = -patch->ghost[1]; j < patch->count[1] + patch->ghost[1]; j++) {
    for (int site = 0; site <= kernels->dim; site++) {
      CentraLine line = {space->physics->at, 0, patch->count[0] - 2 * first,
                         (site == 1 ? patch->faces : patch->centres)[0] + first};
      line.at.y = (site == 2 ? patch->faces : patch->centres)[1][j];
      physics_map(kernels->coefficients, line, NULL, 0,
                  field_cell(&space->coefficients, patch, first, j, site * kernels->coefficient_count),
                  patch->stride);
    }
  }
}

/* A band that is `kept` moves over from there. */
static CentraStatus prepare_patches(Space *space, Band *kept, const int *former) {
  const Mesh *mesh = space->mesh;
  const int vars = space->physics->kernels->vars;
  TRY(ALLOCATE(space->faces, (size_t)mesh->patch_count));
  TRY(ALLOCATE(space->bands, (size_t)mesh->patch_count));
  TRY(ALLOCATE(space->efforts, (size_t)mesh->patch_count));
  space->patch_count = mesh->patch_count;
  EACH_PATCH(patch, mesh) {
    const int n = patch->index;
    if (space->coefficients.memory) tabulate_coefficients(space, patch);
    TRY(side_faces_create(space->boundary, patch, &space->faces[n]));
    if (kept && former[n] >= 0) {
      space->bands[n] = kept[former[n]], kept[former[n]] = (Band){0};
    } else {
      TRY(band_create(space->boundary, patch, &space->bands[n]));
    }
  }
  if (mesh->forest) TRY(joints_create(mesh, vars, &space->joints));
  return halo_create(mesh, vars, &space->halo);
}

static void free_patches(Space *space) {
  for (int n = 0; n < space->patch_count; n++) side_faces_free(&space->faces[n]), band_free(&space->bands[n]);
  free(space->faces);
  free(space->bands);
  free(space->efforts);
  joints_free(&space->joints);
  halo_free(&space->halo);
}

CentraStatus space_allocate(Space *space) {
  TRY(allocate_scratch(space));
  TRY(field_create(space->mesh, coefficient_vars(space->scheme, space->physics), &space->coefficients));
  TRY(field_create(space->mesh, interim_vars(space->physics), &space->interim));
  return prepare_patches(space, NULL, NULL);
}

CentraStatus space_refit(Space *space, const int *former) {
  Space old = *space;
  space->faces = NULL, space->bands = NULL, space->efforts = NULL, space->patch_count = 0;
  space->joints = (Joints){0}, space->halo = (Halo){0};
  CentraStatus status = field_refit(&space->coefficients);
  if (status == CENTRA_OK) status = field_refit(&space->interim);
  if (status == CENTRA_OK) status = prepare_patches(space, old.bands, former);
  free_patches(&old);
  return status;
}

void space_free(Space *space) {
  free_patches(space);
  free(space->scratch);
  field_free(&space->coefficients);
  field_free(&space->interim);
}

CentraSweep space_sweep(const Space *space, const Patch *patch, const Field *in, Field *out, double time,
                        double dt) {
  const Domain *domain = patch->domain;
  const Scheme *scheme = space->scheme;
  assert((in != out || in == &space->interim) &&
         in->vars == out->vars); /* kernels take the two to have the same strides */
  CentraSweep sweep = {
      .in = field_view(in, patch),
      .out = field_view(out, patch),
      .at = physics_at(space->physics, time),
      .dt = dt,
      .order = scheme->order,
      .theta = scheme->theta,
      .shift = out->staggered,
      .flux = scheme->traits->flux,
      .predict = scheme->predicts,
      .along_faces = !space->physics->uneven_bed, /* which would upset the balance with the bed */
      .across_jumps = space->physics->terms.diffusion_jumps,
      .scratch = space->scratch,
      .coefficients = field_view(&space->coefficients, patch),
      .curvature = domain->curvature,
      .radial = space->physics->radial,
      .band = band_described(&space->bands[patch->index]),
      .parts = 1,
  };
  for (int axis = 0; axis < 2; axis++) {
    sweep.to[axis] = patch_count(patch, axis, out->staggered);
    sweep.centres[axis] = patch_centres(patch, axis, in->staggered);
    sweep.faces[axis] = patch_faces(patch, axis, in->staggered);
    sweep.spacing[axis] = domain->spacing[axis];
    sweep.ratio[axis] = dt / domain->spacing[axis];
    sweep.lower[axis] = domain->lower[axis];
    sweep.upper[axis] = domain->upper[axis];
    sweep.gravity[axis] = space->physics->swept_gravity ? space->physics->gravity[axis] : 0;
    sweep.periodic[axis] = domain->periodic[axis];
    sweep.joint[axis][0] = patch->joint[axis][0], sweep.joint[axis][1] = patch->joint[axis][1];
  }
  return sweep;
}

static void exchange(Space *space, Field *field, GhostContent content, double time) {
  const double start = MPI_Wtime();
  if (space->mesh->forest)
    joints_exchange(&space->joints, &space->halo, field, content == OF_STATE ? space->physics : NULL, time);
  halo_exchange(&space->halo, field);
  space->costs->seconds[PHASE_HALO] += MPI_Wtime() - start;
}

void space_exchange(Space *space, Field *field) { exchange(space, field, OF_COPIES, 0); }

void space_fill_ghosts(Space *space, Field *field, GhostContent content, double time) {
  exchange(space, field, content, time);
  sides_fill(space->boundary, field, content, time);
}

bool space_correct_fluxes(Space *space, Field *out, double time, const double duration[2], bool checks) {
  const double start = MPI_Wtime();
  const bool faulty = joints_correct(
      &space->joints, &(Refluxing){space->physics, space->faces, out, {duration[0], duration[1]}, time},
      checks);
  space->costs->seconds[PHASE_HALO] += MPI_Wtime() - start;
  return faulty;
}

void space_maximise(const Space *space, double *values, int count) {
  const double start = MPI_Wtime();
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, space->mesh->comm);
  space->costs->seconds[PHASE_REDUCTION] += MPI_Wtime() - start;
}

VECTORISED void space_raise_wave_rate(const Space *space, CentraLine line, const double *states,
                                      ptrdiff_t stride, double *rate) {
  const Domain *domain = space->mesh->domain;
  double speed[2][PIECE];
  physics_map(space->physics->kernels->speed, line, states, stride, speed[0], PIECE);
  for (int axis = 0; axis < domain->dim; axis++)
    *rate = fmax(*rate, centra_greatest(speed[axis], line.count, 0) / domain->spacing[axis]);
}

/* Entries [from, to) of a patch's two sides across an axis. */
static void book_entries(const Space *space, const Patch *patch, int axis, int from, int to, double factor,
                         Ledger *ledger) {
  for (int end = 0; end < 2; end++) {
    const CentraSide *side = &space->faces[patch->index].of[axis][end];
    for (int k = 0; patch->outer[axis][end] && side->flux && k < physics_evolved(space->physics); k++) {
      for (int first = from; first < to; first += PIECE) {
        const int count = to - first < PIECE ? to - first : PIECE;
        double amounts[PIECE];
        for (int i = 0; i < count; i++)
          amounts[i] = (end ? -factor : factor) * side->flux[k * side->stride + first + i];
        for (int i = 0; (patch->cover || patch->domain->curvature || patch->depth) && i < count; i++) {
          const double area = patch_edge_area(patch, axis, end, first + i);
          amounts[i] = area > 0 ? area * amounts[i] : 0;
        }
        ledger_book(ledger, k, amounts, count, patch->domain->cells[1 - axis]);
      }
    }
  }
}

/* What the walls of solids, and the forces near them, have taken. */
static void book_band(const Space *space, const Patch *patch, double duration, Ledger *ledger) {
  const CentraBand *band = &space->bands[patch->index].described;
  for (int k = 0; k < physics_evolved(space->physics); k++) {
    for (int first = 0; first < band->count; first += PIECE) {
      const int count = band->count - first < PIECE ? band->count - first : PIECE;
      double amounts[PIECE];
      for (int i = 0; i < count; i++) amounts[i] = -duration * band->losses[k * band->count + first + i];
      ledger_book(ledger, k, amounts, count, space->mesh->domain->cells[0] + space->mesh->domain->cells[1]);
    }
  }
}

void space_book_fluxes(const Space *space, int axis, double duration, Ledger *ledger) {
  const double factor = duration / space->mesh->domain->spacing[axis];
  EACH_PATCH(patch, space->mesh) {
    book_entries(space, patch, axis, 0, patch->count[1 - axis], factor, ledger);
    if (axis == 0 && space->physics->solids) book_band(space, patch, duration, ledger);
  }
}

/* A share is a quarter of a cell, and half of the difference crosses. Cells on the staggered grid's rim count
 * half, so on average over the two grids the half cells in and beyond a corner count 3/4 and 1/4. See "Sides"
 * in docs/methods.md. */
static void book_quarter_shares(const Space *space, const Patch *patch, int axis, double weight,
                                Ledger *ledger) {
  int range[2] = {0, 2 * patch->count[1 - axis]};
  for (int end = 0; end < 2; end++) {
    if (patch->domain->periodic[1 - axis] || !patch->outer[1 - axis][end]) continue;
    const int inside = range[end] - end, beyond = end ? inside + 1 : inside - 1;
    book_entries(space, patch, axis, inside, inside + 1, weight * 3 / 32, ledger);
    book_entries(space, patch, axis, beyond, beyond + 1, weight / 32, ledger);
    range[end] += end ? -1 : 1;
  }
  book_entries(space, patch, axis, range[0], range[1], weight / 8, ledger);
}

void space_book_shares(const Space *space, int axis, double weight, Ledger *ledger) {
  EACH_PATCH(patch, space->mesh) {
    if (patch->domain->dim == 1)
      book_entries(space, patch, axis, 0, 1, weight / 4, ledger); /* shares are halves */
    if (patch->domain->dim == 2) book_quarter_shares(space, patch, axis, weight, ledger);
  }
}
