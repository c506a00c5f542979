#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "cli/command.h"
#include "io/folder.h"
#include "run/evaluation.h"

/* As a slice in Python. */
typedef struct {
  long first, end, step;
} Range;

typedef struct {
  Range ranges[2];
  double points;
  bool raw;
  EvaluationKind kind;
} Options;

static CentraStatus take_range(Arguments *arguments, const char *name, Range *range) {
  const char *text = ":";
  long *parts[] = {&range->first, &range->end, &range->step};
  *range = (Range){0, LONG_MAX, 1};
  TRY(take_option(arguments, name, &text));
  char *rest = (char *)text;
  for (int n = 0; n < COUNT_OF(parts) && (!n || *rest == ':'); n++) {
    rest += n > 0;
    if (is_digit(*rest)) *parts[n] = strtol(rest, &rest, 10);
  }
  REQUIRE(!*rest && strchr(text, ':') && range->step > 0 && range->step < INT_MAX,
          "%s takes FIRST:END or FIRST:END:STEP, not '%s'", name, text);
  return CENTRA_OK;
}

static CentraStatus take_options(Arguments *arguments, Options *options) {
  options->kind = take_flag(arguments, "--exact")    ? OF_EXACT
                  : take_flag(arguments, "--series") ? OF_SERIES
                                                     : OF_SNAPSHOT;
  options->raw = take_flag(arguments, "--raw");
  TRY(take_range(arguments, "--columns", &options->ranges[0]));
  TRY(take_range(arguments, "--rows", &options->ranges[1]));
  TRY(take_number(arguments, "--points", &options->points));
  REQUIRE(
      options->points == 0 || (options->kind == OF_EXACT && options->points >= 1 && options->points <= 1e8),
      "--points goes with --exact, and takes a number from 1 to 1e8");
  return arguments->count == 2 ? CENTRA_OK
                               : refuse_usage(&evaluate_command, "a snapshot and one formula are needed");
}

static void print_value(const Evaluation *evaluation, long i, long j, double value) {
  printf("%s,", EXACT(evaluation->axes[0][i]));
  if (evaluation->snapshot.dim == 2) printf("%s,", EXACT(evaluation->axes[1][j]));
  puts(EXACT(value));
}

static CentraStatus print_values(const Evaluation *evaluation, Options options) {
  const Range *columns = &options.ranges[0], *rows = &options.ranges[1];
  for (int axis = 0; axis < 2; axis++) {
    if (options.ranges[axis].end > evaluation->snapshot.cells[axis])
      options.ranges[axis].end = evaluation->snapshot.cells[axis];
  }
  if (!options.raw) puts(evaluation->snapshot.dim == 2 ? "x,y,value" : "x,value");
  for (long j = rows->first; j < rows->end; j += rows->step) {
    for (long i = columns->first; i < columns->end;) {
      const long first = i, count = columns->end - i < PIECE ? columns->end - i : PIECE;
      double values[PIECE];
      TRY(evaluation_run(evaluation, j, first, (int)count, values));
      for (; i < first + count; i += columns->step) {
        if (options.raw) fwrite(&values[i - first], sizeof *values, 1, stdout);
        if (!options.raw) print_value(evaluation, i, j, values[i - first]);
      }
    }
  }
  return CENTRA_OK;
}

static CentraStatus evaluate(Arguments arguments) {
  Options options = {0};
  Path path;
  Evaluation *evaluation;
  TRY(take_options(&arguments, &options));
  TRY(folder_last_snapshot(arguments.words[0], &path));
  TRY(ALLOCATE(evaluation, 1));
  CentraStatus status = evaluation_create(path.text, arguments.words[1], options.kind, evaluation);
  if (status == CENTRA_OK && options.points > 0)
    status = evaluation_respace(evaluation, (long)options.points);
  if (status == CENTRA_OK) status = print_values(evaluation, options);
  evaluation_free(evaluation);
  free(evaluation);
  return status;
}

static CentraStatus execute(Arguments arguments) { return ON_ROOT(MPI_COMM_WORLD, evaluate(arguments)); }

const Command evaluate_command = {
    .name = "evaluate",
    .usage = "DIR|SNAPSHOT FORMULA [options]",
    .summary = "print a formula of a snapshot's fields, or the exact solution, as CSV",
    .details =
        "The formula may use the fields, their slopes FIELD_x and FIELD_y, the names of the case, and what\n"
        "the model offers, such as mach.\n\n"
        "  --exact                 take the fields from [exact], or from the case's Riemann problem\n"
        "  --points N              with that: at N evenly spaced x, in place of the cells' centres\n"
        "  --columns, --rows A:B:S only these cells along x or y, as in a slice of Python\n"
        "  --raw                   print the values alone, as binary doubles\n"
        "  --series                the file is a record whose x is the time\n\n"
        "example: centra evaluate out 'p/rho^gamma' > entropy.csv",
    .parallel = true,
    .execute = execute,
};
