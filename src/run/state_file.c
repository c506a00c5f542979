#include "run/state_file.h"

#include "base/files.h"
#include "base/parallel.h"
#include "io/snapshot.h"
#include "levels/gather.h"

/* What a snapshot has of one mesh. */
typedef struct {
  const Field *fields, *state;
  Field extras, fractions;
} Content;

static CentraStatus find_content(Solver *solver, const Derived *extras, Content *content) {
  const Mesh *mesh = solver->mesh;
  Field *fields = solver_fields(solver);
  *content = (Content){fields, solver->state.staggered ? NULL : &solver->state};
  TRY(parallel_agree(mesh->comm, field_create(mesh, extras->count, &content->extras)));
  TRY(parallel_agree(mesh->comm, field_create(mesh, mesh->has_solids, &content->fractions)));
  if (extras->sloped) space_fill_ghosts(&solver->space, fields, OF_COPIES, solver->clock.time);
  if (extras->count) derived_fill(extras, solver->physics, fields, solver->clock.time, &content->extras);
  if (mesh->has_solids) field_set_fractions(&content->fractions);
  return CENTRA_OK;
}

static void list_content(const Physics *physics, const Derived *extras, const Content *content,
                         const char *prefix, FieldFile *layout) {
  for (int k = 0; k < physics->kernels->vars; k++)
    field_file_add(layout, path_format("%s%s", prefix, physics->kernels->info->fields[k]).text,
                   content->fields, k);
  for (int k = 0; content->state && k < physics->kernels->vars; k++) {
    if (physics_has_second_name(physics, k))
      field_file_add(layout, path_format("%s%s", prefix, physics_total_name(physics, k)).text, content->state,
                     k);
  }
  for (int n = 0; n < extras->count; n++)
    field_file_add(layout, path_format("%s%s", prefix, extras->names[n]).text, &content->extras, n);
  if (physics->solids)
    field_file_add(layout, path_format("%s" FRACTION_NAME, prefix).text, &content->fractions,
                   content->fractions.vars - 1);
}

/* It is the fields that take slopes, as that keeps them admissible. */
CentraStatus state_on_canvas(Solver *solver, Field *conserved, Field *fields) {
  const Mesh *mesh = solver->mesh;
  const double time = solver->clock.time;
  TRY(gather_field(&solver->state, mesh->has_solids, conserved));
  TRY(parallel_agree(mesh->comm, field_create(mesh->canvas, solver->state.vars, fields)));
  field_map(solver->physics->kernels->to_fields, physics_at(solver->physics, time), conserved, fields);
  if (mesh->canvas->domain == mesh->forest->levels) return CENTRA_OK;
  Field *own = solver_fields(solver);
  space_fill_ghosts(&solver->space, own, OF_COPIES, time);
  return gather_slopes(own, fields);
}

/* The extras are means themselves. */
static CentraStatus gather_content(Solver *solver, const Content *patches, Field *fields, Content *root) {
  *root = (Content){fields, &root->fractions};
  if (patches->extras.vars) TRY(gather_field(&patches->extras, false, &root->extras));
  return state_on_canvas(solver, &root->fractions, fields);
}

CentraStatus state_file_write(Solver *solver, const Derived *extras, const char *path,
                              const char *case_text) {
  static const Derived none;
  const bool refined = solver->mesh->forest;
  Content own = {0}, root = {0};
  Field gathered = {0};
  FieldFile layout = {path};
  if (!extras) extras = &none;
  CentraStatus status = find_content(solver, extras, &own);
  if (status == CENTRA_OK && refined) status = gather_content(solver, &own, &gathered, &root);
  if (status == CENTRA_OK) {
    if (refined) list_content(solver->physics, extras, &root, "", &layout);
    list_content(solver->physics, extras, &own, refined ? PATCHES_PREFIX : "", &layout);
    status = snapshot_write(&layout, &(SnapshotLabel){solver->clock.time, solver->clock.step, case_text});
  }
  Field *const fields[] = {&own.extras, &own.fractions, &root.extras, &root.fractions, &gathered};
  for (int n = 0; n < COUNT_OF(fields); n++) field_free(fields[n]);
  return status;
}
