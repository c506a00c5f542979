/* The stream function along the sides. A wall is a streamline, at 0 unless the case gives it another value.
 */
#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "problem/parts.h"

enum { SAMPLES = 512, TIMES = 4 };
/* Of the range of the stream function on the sides: a step that no smooth formula makes between two samples.
 */
static const double GAP = 0.05;

/* `value` is NaN where the side does not fix the stream function. */
typedef struct {
  double at[2], value;
  bool wall, typed;
  int side;
} Sample;

static const char *stream_name(const Problem *problem) {
  return problem->model.info.fields[problem->model.kernels.potential];
}

/* `along` and `depth` are fractions of the domain. */
static Sample take_sample(const Problem *problem, int number, double along, double depth, int moment) {
  const int axis = number / 2, stream = problem->model.kernels.potential;
  const Side *side = &problem->boundary.sides[axis][number % 2];
  double fraction[2], values[CENTRA_MAX_VARS], choice = 0;
  double inputs[INPUT_FIRST_VARIABLE] = {[INPUT_T] =
                                             problem->settings.end * sqrt((double)moment / (TIMES - 1))};
  fraction[axis] = number % 2 ? 1 - depth : depth;
  fraction[!axis] = along;
  domain_point(&problem->domain, fraction, inputs);
  if (side->split) program_evaluate_point(side->split, inputs, &choice);
  const unsigned traits = side->kind ? side->traits : isnan(choice) ? 0 : side->choices[(int)choice]->traits;
  Sample sample = {
      {inputs[0], inputs[1]}, traits & SIDE_CLOSED ? 0 : NAN, traits & SIDE_CLOSED, .side = number};
  sample.typed = side->values.program && program_sets(side->values.program, stream) &&
                 (traits & SIDE_GIVEN || (sample.wall && !side_has(side, SIDE_GIVEN | SIDE_OPEN)));
  if (!sample.typed) return sample;
  program_evaluate_point(side->values.program, inputs, values);
  sample.value = values[stream];
  return sample;
}

bool side_is_streamline(const Problem *problem, int side) {
  for (int moment = 0; moment < TIMES; moment++) {
    double least = INFINITY, most = -INFINITY, size = 0;
    for (int n = 0; n < SAMPLES; n++) {
      const double along = (n + 0.4) / SAMPLES, value = take_sample(problem, side, along, 0, moment).value;
      least = fmin(least, value), most = fmax(most, value);
      size = fmax(size, fmax(fabs(value), fabs(take_sample(problem, side, along, 0.37, moment).value)));
    }
    if (most - least > 1e-9 * size) return false;
  }
  return true;
}

/* Along the bottom, the right, the top and the left side, and then round again. */
static Sample walk_round(const Problem *problem, int step, int moment) {
  static const int order[] = {2, 1, 3, 0};
  const int leg = step / SAMPLES % 4;
  const double along = (step % SAMPLES + 0.5) / SAMPLES;
  return take_sample(problem, order[leg], leg < 2 ? along : 1 - along, 0, moment);
}

static void warn_of_gap(const Problem *problem, Sample wall, Sample other) {
  const char *name = stream_name(problem), *side = side_names[wall.side / 2][wall.side % 2];
  const Path advice = side_has(&problem->boundary.sides[wall.side / 2][wall.side % 2], SIDE_GIVEN)
                          ? path_format("a side that is partly given has %s = 0 on its wall", name)
                          : path_format("set %s.%s to match", side, name);
  parallel_warn(
      problem->comm,
      "%s: it is %s near x = %s, y = %s, where the %s wall has %s = %s, so the difference flows through "
      "that point; %s",
      entry_place(side_typed_entry(problem, other.side, name)).text, BRIEF(other.value), BRIEF(other.at[0]),
      BRIEF(other.at[1]), side, name, BRIEF(wall.value), advice.text);
}

void warn_of_stream_gaps(const Problem *problem) {
  for (int moment = 0; problem->model.kernels.stream_function && moment < TIMES; moment++) {
    double least = INFINITY, most = -INFINITY, widest = 0;
    Sample last = walk_round(problem, 0, moment), wall = last, other = last;
    for (int step = 1; step <= 4 * SAMPLES; step++) {
      const Sample next = walk_round(problem, step, moment);
      const bool last_is_wall = last.wall && next.typed;
      least = fmin(least, next.value), most = fmax(most, next.value);
      if ((last.wall || next.wall) && fabs(next.value - last.value) > widest) {
        widest = fabs(next.value - last.value);
        wall = last_is_wall ? last : next, other = last_is_wall ? next : last;
      }
      last = next;
    }
    if (!other.typed || !(widest > GAP * (most - least)) || widest < 1e-12) continue;
    warn_of_gap(problem, wall, other);
    return;
  }
}
