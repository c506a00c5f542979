#include <math.h>

#include "base/parallel.h"
#include "cli/command.h"
#include "run/convergence.h"

enum { MOST_LEVELS = 16 };

static void print_error(double error, const double *before) {
  double order = before ? log2(*before / error) : NAN;
  printf(isfinite(order) ? "  %.4e %6.2f" : "  %.4e      -", error, order);
}

/* Without [exact], the errors of a level belong to the grid before it. */
static void print_table(const Level *levels, int count) {
  const int skipped = !levels->exact;
  printf("# errors against %s; L1 is the mean and L2 the root mean square\n",
         skipped ? "the next finer grid" : "[exact]");
  printf("%-11s %-11s  %-10s %6s  %-10s %6s  %-10s %6s\n", "field", "cells", "L1", "order", "L2", "order",
         "max", "order");
  for (int k = 0; k < levels[count - 1].count; k++) {
    for (int n = skipped; n < count; n++) {
      const int *cells = levels[n - skipped].cells;
      const Norms *error = &levels[n].errors[k], *before = n > skipped ? &levels[n - 1].errors[k] : NULL;
      printf("%-11s %-11s", levels[n].names[k],
             path_format(levels->dim == 1 ? "%d" : "%dx%d", cells[0], cells[1]).text);
      print_error(error->l1, before ? &before->l1 : NULL);
      print_error(error->l2, before ? &before->l2 : NULL);
      print_error(error->max, before ? &before->max : NULL);
      putchar('\n');
    }
  }
  double imbalance = levels->imbalance;
  for (int n = 1; n < count; n++) imbalance = fmax(imbalance, levels[n].imbalance);
  if (!isnan(imbalance)) printf("# greatest imbalance: %.1e\n", imbalance);
}

/* The scratch folder is in the working one, which all ranks share. */
static CentraStatus study(const Case *spec, int count) {
  static Level levels[MOST_LEVELS];
  Path scratch = {""};
  TRY(ON_ROOT(spec->comm, folder_create_temporary(".", &scratch)));
  MPI_Bcast(scratch.text, sizeof scratch.text, MPI_CHAR, 0, spec->comm);
  CentraStatus status = CENTRA_OK;
  int done = 0;
  for (; done < count; done++) {
    if (done) levels[done] = levels[done - 1];
    status = convergence_level(spec, scratch.text, done, &levels[done]);
    if (status != CENTRA_OK) break;
  }
  if (parallel_rank(spec->comm) != 0) return status;
  folder_remove_temporary(&scratch);
  if (done && levels[done - 1].count) print_table(levels, done);
  return status;
}

static CentraStatus execute(Arguments arguments) {
  double levels = 4;
  TRY(take_number(&arguments, "--levels", &levels));
  REQUIRE(levels >= 2 && levels <= MOST_LEVELS && levels == floor(levels),
          "--levels takes a whole number from 2 to %d", MOST_LEVELS);
  const bool manufactured = take_flag(&arguments, "--manufacture");
  Case *spec;
  CentraStatus status = load_case_arguments(&converge_command, arguments, &spec);
  if (status == CENTRA_OK) spec->manufactured = manufactured;
  if (status == CENTRA_OK) status = study(spec, (int)levels);
  case_destroy(spec);
  return status;
}

const Command converge_command = {
    .name = "converge",
    .usage = "CASE [--levels N] [--manufacture] [section.key=value ...]",
    .summary = "print errors and orders of convergence",
    .details =
        "Solves CASE on its own grid and on grids that double, N in all (default 4), and writes no results.\n"
        "The errors are those at time.end: of the fields in [exact], or without that section, of the\n"
        "conserved variables against the next finer grid. Steps shrink with the cells: time.tolerance falls\n"
        "to a quarter, and time.dt or time.max_dt to a half, unless it is a formula in dx.\n\n"
        "--manufacture adds the source that makes [exact] a solution, starts from it, and gives it on the\n"
        "sides that are given or not named. Any smooth formulas then verify the equation.\n\n"
        "example: centra converge vortex grid.nx=32 grid.ny=32 scheme.order=3",
    .parallel = true,
    .execute = execute,
};
