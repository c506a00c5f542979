#include "io/summary.h"

#include "base/encoding.h"
#include "base/number.h"
#include "io/folder.h"

double loop_seconds(const Clock *clock) {
  double seconds = 0;
  for (int phase = 0; phase < PHASE_OUTPUT; phase++) seconds += clock->seconds[phase];
  return seconds;
}

double cell_updates_per_second(const Grid *grid, const Clock *clock) {
  double seconds = loop_seconds(clock);
  return seconds > 0 ? (double)clock->step * grid->shape.cells[0] * grid->shape.cells[1] / seconds : 0;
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

static void append_timings(Text *json, const Grid *grid, const Clock *clock) {
  static const char *const phases[PHASE_COUNT] = {"compute", "halo", "reduction", "solver", "output"};
  text_append(json, "  \"loop_seconds\": %s,\n", EXACT(loop_seconds(clock)));
  text_append(json, "  \"cell_updates_per_second\": %s,\n", EXACT(cell_updates_per_second(grid, clock)));
  text_append(json, "  \"phase_seconds\": {");
  for (int phase = 0; phase < PHASE_COUNT; phase++)
    text_append(json, "%s\"%s\": %s", phase ? ", " : "", phases[phase], BRIEF(clock->seconds[phase]));
  text_append(json, "},\n");
}

CentraStatus summary_write(const char *folder, const Grid *grid, const Clock *clock, CentraStatus outcome,
                           const char *message) {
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
  text_append(&json, "  \"ranks\": %d,\n", grid->parts[0] * grid->parts[1]);
  text_append(&json, "  \"cells\": %ld,\n", (long)grid->shape.cells[0] * grid->shape.cells[1]);
  text_append(&json, "  \"imbalance\": %s,\n",
              isnan(clock->budget.imbalance) ? "null" : EXACT(clock->budget.imbalance));
  const double volume = grid->spacing[0] * (grid->shape.dim == 2 ? grid->spacing[1] : 1);
  text_append(&json, "  \"energy_added\": %s,\n  \"repaired_cells\": %ld,\n",
              EXACT(volume * exact_sum_value(&clock->budget.ledger.repairs)), clock->repaired_cells);
  append_timings(&json, grid, clock);
  text_append(&json, "  \"redone_steps\": %ld,\n  \"fallback_cells\": %ld,\n", clock->redone_steps,
              clock->fallback_cells);
  text_append(&json, "  \"linear_solves\": %ld,\n  \"linear_iterations\": %ld,\n  \"matrices\": %ld\n}\n",
              clock->linear_solves, clock->linear_iterations, clock->linearisations);
  CentraStatus status = text_status(&json);
  if (status == CENTRA_OK)
    status = file_replace(path_join(folder, SUMMARY_FILE).text, json.data, json.length);
  text_free(&json);
  return status;
}
