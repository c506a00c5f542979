#include "run/summary.h"

#include "base/encoding.h"
#include "base/number.h"
#include "base/parallel.h"
#include "io/folder.h"

double loop_seconds(const Clock *clock) {
  double seconds = 0;
  for (int phase = 0; phase < PHASE_OUTPUT; phase++) seconds += clock->costs.seconds[phase];
  return seconds;
}

double cell_updates_per_second(const Solver *solver) {
  const Clock *clock = &solver->clock;
  const double seconds = loop_seconds(clock),
               updates = solver->mesh->forest ? clock->costs.cell_updates
                                              : (double)clock->step * mesh_cell_count(solver->mesh);
  return seconds > 0 ? updates / seconds : 0;
}

static void append_json_string(Text *json, const char *string) {
  Text valid = {0};
  encoding_append(&valid, string);
  text_append(json, "\"");
  for (const char *c = text_string(&valid); *c; c++) {
    text_append(json, (unsigned char)*c < ' ' ? "\\u%04x" : *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
  }
  text_append(json, "\"");
  text_free(&valid);
}

static void append_timings(Text *json, const Solver *solver) {
  const Clock *clock = &solver->clock;
  static const char *const phases[PHASE_COUNT] = {"compute", "halo",   "reduction",
                                                  "solver",  "regrid", "output"};
  text_append(json, "  \"loop_seconds\": %s,\n", EXACT(loop_seconds(clock)));
  text_append(json, "  \"cell_updates_per_second\": %s,\n", EXACT(cell_updates_per_second(solver)));
  text_append(json, "  \"phase_seconds\": {");
  for (int phase = 0; phase < PHASE_COUNT; phase++)
    text_append(json, "%s\"%s\": %s", phase ? ", " : "", phases[phase], BRIEF(clock->costs.seconds[phase]));
  text_append(json, "},\n");
}

/* The counts that are summed over the ranks. */
enum { PATCHES, OVERLAPPED, SKIPPED, BYTES, COUNTS };

static CentraStatus write_file(const char *folder, const Solver *solver, const long counts[COUNTS],
                               CentraStatus outcome, const char *message) {
  const Mesh *mesh = solver->mesh;
  const Clock *clock = &solver->clock;
  const Domain *domain = mesh->domain;
  Text json = {0};
  text_append(&json, "{\n  \"status\": \"%s\",\n",
              outcome == CENTRA_OK        ? "finished"
              : outcome == CENTRA_STOPPED ? "stopped"
                                          : "failed");
  if (outcome != CENTRA_OK) {
    text_append(&json, "  \"message\": ");
    append_json_string(&json, message);
    text_append(&json, ",\n");
  }
  text_append(&json, "  \"time\": %s,\n  \"steps\": %ld,\n", EXACT(clock->time), clock->step);
  text_append(&json, "  \"ranks\": %d,\n  \"patches\": %ld,\n", parallel_size(mesh->comm), counts[PATCHES]);
  text_append(&json, "  \"cells\": %.0f,\n  \"field_bytes\": %ld,\n", mesh_cell_count(mesh), counts[BYTES]);
  text_append(&json, "  \"imbalance\": %s,\n",
              isnan(clock->budget.imbalance) ? "null" : EXACT(clock->budget.imbalance));
  text_append(&json, "  \"energy_added\": %s,\n  \"repaired_cells\": %ld,\n",
              EXACT(domain_cell_volume(domain) * exact_sum_value(&clock->budget.ledger.repairs)),
              clock->repaired_cells);
  append_timings(&json, solver);
  text_append(&json, "  \"overlapped_cells\": %ld,\n  \"skipped_cells\": %ld,\n", counts[OVERLAPPED],
              counts[SKIPPED]);
  text_append(&json, "  \"redone_steps\": %ld,\n  \"fallback_cells\": %ld,\n", clock->redone_steps,
              clock->fallback_cells);
  text_append(&json, "  \"petsc_options\": ");
  append_json_string(
      &json, solver->scheme->petsc->in_effect ? options_text(&solver->scheme->petsc->words).text : "");
  text_append(&json, ",\n  \"linear_solves\": %ld,\n  \"linear_iterations\": %ld,\n  \"matrices\": %ld\n}\n",
              clock->costs.linear_solves, clock->costs.linear_iterations, clock->costs.linearisations);
  CentraStatus status = text_status(&json);
  if (status == CENTRA_OK)
    status = file_replace(path_join(folder, SUMMARY_FILE).text, json.data, json.length);
  text_free(&json);
  return status;
}

CentraStatus summary_write(const char *folder, const Solver *solver, CentraStatus outcome,
                           const char *message) {
  const Mesh *mesh = solver->mesh;
  const Clock *clock = &solver->clock;
  long counts[COUNTS] = {
      [PATCHES] = mesh->patch_count,
      [OVERLAPPED] = clock->costs.overlapped_cells,
      [SKIPPED] = clock->costs.skipped_cells,
      [BYTES] = mesh->forest
                    ? clock->costs.most_bytes
                    : (long)field_bytes(mesh, solver_doubles_per_cell(solver->scheme, solver->physics))};
  MPI_Allreduce(MPI_IN_PLACE, counts, COUNTS, MPI_LONG, MPI_SUM, mesh->comm);
  return ON_ROOT(mesh->comm, write_file(folder, solver, counts, outcome, message));
}
