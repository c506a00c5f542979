#include "io/history.h"

#include "base/number.h"
#include "io/folder.h"

static CentraStatus end_row(History *history) {
  fputc('\n', history->file);
  return fflush(history->file) == 0 && !ferror(history->file) ? CENTRA_OK
                                                              : FAIL_ON_FILE("write", history->path.text);
}

CentraStatus history_start(const char *folder, const Physics *physics, History *history) {
  *history = (History){.path = path_join(folder, HISTORY_FILE), .vars = physics->kernels->vars};
  TRY(file_open(history->path.text, "w", &history->file));
  fputs("step,time,dt", history->file);
  for (int k = 0; k < history->vars; k++) fprintf(history->file, ",total_%s", physics_total_name(physics, k));
  for (int k = 0; k < history->vars; k++) {
    const char *field = physics->kernels->info->fields[k];
    fprintf(history->file, ",min_%s,max_%s", field, field);
  }
  return end_row(history);
}

CentraStatus history_append(History *history, const Clock *clock, const Statistics *statistics) {
  fprintf(history->file, "%ld,%s,%s", clock->step, EXACT(clock->time), EXACT(clock->dt));
  for (int k = 0; k < history->vars; k++) fprintf(history->file, ",%s", EXACT(statistics->total[k]));
  for (int k = 0; k < history->vars; k++)
    fprintf(history->file, ",%s,%s", EXACT(statistics->least[k]), EXACT(statistics->most[k]));
  return end_row(history);
}

void history_close(History *history) {
  if (history->file) fclose(history->file);
  history->file = NULL;
}
