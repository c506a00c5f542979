#include "spectral/edges/edge_fit.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "spectral/edges/concentration.h"
#include "spectral/transforms/least_squares.h"

enum {
  MOST_TERMS = 10,
  MOST_MODES = 512,
  MOST_UNKNOWNS = FIT_MOST_POINTS * (MOST_TERMS + 1),
  MOST_STEPS = 12
};

typedef struct {
  const Series *series;
  bool movable;
  double variation;
  int mode_count, rows, modes[MOST_MODES];
  double *matrix, size;
  UnitJump unit;
} Problem;

/* A long band is sampled, irregularly so that no two places look alike. */
static void choose_modes(Problem *problem, double from) {
  const double golden = 0.6180339887498949;
  int first = (int)ceil(from * problem->series->degree), span = problem->series->degree - first + 1;
  problem->mode_count = span < MOST_MODES ? span : MOST_MODES;
  problem->rows = problem->mode_count * (series_is_periodic(problem->series) ? 2 : 1);
  problem->size = 0;
  for (int n = 0; n < problem->mode_count; n++) {
    int k = first + (int)((n + fmod(golden * n * n, 1)) * span / problem->mode_count);
    problem->modes[n] = k;
    problem->size =
        hypot(problem->size, cabs(concentration_scale(problem->series, k) * problem->series->modes[k]));
  }
  problem->size /= sqrt(problem->rows);
}

/* From the unit jump's present order, or else from the series. */
static void fill_column(const Problem *problem, int index, const UnitJump *unit) {
  double *column = problem->matrix + (size_t)index * (size_t)problem->rows;
  for (int n = 0; n < problem->mode_count; n++) {
    int k = problem->modes[n];
    double complex mode = unit ? unit_jump_mode(unit, k) : problem->series->modes[k] / problem->size;
    mode *= concentration_scale(problem->series, k);
    column[n] = cimag(mode);
    if (series_is_periodic(problem->series)) column[problem->mode_count + n] = creal(mode);
  }
}

/* Moving a singularity adds the order below its first, so with `shifts` that order is fitted too, and
 * gives the Gauss-Newton step for each place. */
static void solve_linear(Problem *problem, EdgeFit *fit, double *shifts) {
  int unknowns = 0;
  for (const Singularity *point = fit->points; point < fit->points + fit->count; point++) {
    unit_jump_start(&problem->unit, point->angle);
    for (int order = -1; order <= point->last; order++) {
      if (order >= 0) unit_jump_integrate(&problem->unit);
      if (order >= point->first - (shifts != NULL)) fill_column(problem, unknowns++, &problem->unit);
    }
  }
  fill_column(problem, unknowns, NULL);
  double solution[MOST_UNKNOWNS] = {0};
  const double *next = solution;
  fit->misfit = least_squares(problem->matrix, problem->rows, unknowns, solution);
  for (int n = 0; n < fit->count; n++) {
    Singularity *point = &fit->points[n];
    if (shifts) {
      shifts[n] = next[0] / next[1] / (series_is_periodic(problem->series) ? -1 : sin(point->angle));
      next++;
    }
    for (int order = point->first; order <= point->last; order++)
      point->jumps[order] = *next++ * problem->size;
  }
}

/* False if a place runs away. */
static bool move_places(Problem *problem, EdgeFit *fit) {
  double degree = problem->series->degree, shifts[FIT_MOST_POINTS], moved[FIT_MOST_POINTS] = {0};
  for (int step = 0; step < MOST_STEPS; step++) {
    solve_linear(problem, fit, shifts);
    double largest = 0;
    for (int n = 0; n < fit->count; n++) {
      double shift = fmax(-1, fmin(1, shifts[n] * degree)); /* the modes are linear in it only so far */
      moved[n] += shift;
      if (!isfinite(fit->misfit) || fabs(moved[n]) >= PEAK_WIDTH / 2) return false;
      fit->points[n].angle = angle_wrapped(fit->points[n].angle + shift / degree);
      largest = fmax(largest, fabs(shift));
    }
    if (largest * largest < 0.01 * fit->misfit) break;
  }
  return true;
}

/* Enough terms imitate anything over a band, a smeared jump too; but then they do not fall off. */
static bool terms_fall_off(const Series *series, const EdgeFit *fit) {
  for (const Singularity *point = fit->points; point < fit->points + fit->count; point++) {
    double length = (series_is_periodic(series) ? 1 : sin(point->angle)) / series->degree, leading = 0,
           rest = 0;
    if (!(length > 0)) return false;
    for (int order = point->first; order <= point->last; order++)
      *(order < point->first + 2 ? &leading : &rest) += fabs(point->jumps[order]) * pow(length, order);
    if (rest > 0.1 * leading) return false;
  }
  return true;
}

/* Next to fast waves the derivatives' jumps are huge, and cancel only to rounding. */
static double rounding_error(const Problem *problem, const EdgeFit *fit) {
  double sum = 0;
  for (const Singularity *point = fit->points; point < fit->points + fit->count; point++) {
    for (int order = point->first; order <= point->last; order++) sum += fabs(point->jumps[order]);
  }
  return DBL_EPSILON * sum / fmax(problem->size, problem->variation);
}

bool edge_fit_is_exact(const Series *series, const EdgeFit *fit) {
  return fit->misfit < 2e-15 * series->degree;
}

/* Adds terms while they pay, since each one magnifies errors in the data. One failure does not end the
 * search: a symmetric function lacks every other term. */
static EdgeFit fit_band(Problem *problem, EdgeFit best, int fewest_terms) {
  best.misfit = INFINITY;
  for (int terms = fewest_terms, failures = 0; terms <= MOST_TERMS && failures < 3; terms++) {
    if (3 * best.count * (terms + 1) > 2 * problem->rows || edge_fit_is_exact(problem->series, &best)) break;
    EdgeFit trial = best;
    for (int n = 0; n < trial.count; n++) trial.points[n].last = trial.points[n].first + terms - 1;
    failures++;
    if (problem->movable && !move_places(problem, &trial)) continue;
    solve_linear(problem, &trial, NULL);
    trial.misfit += rounding_error(problem, &trial);
    if (!(trial.misfit < 0.4 * best.misfit) || !terms_fall_off(problem->series, &trial)) continue;
    best = trial;
    failures = 0;
  }
  return best;
}

/* A small jump on a strong kink looks like a kink alone, a little to its left or right. The side shows
 * only once the other such jumps are fitted too, hence the second sweep. */
static EdgeFit try_kinks_as_jumps(Problem *problem, EdgeFit as_kinks) {
  enum { MOST_TRIED = 8, SWEEPS = 2 }; /* each try is a whole fit */
  if (as_kinks.count > MOST_TRIED || !isfinite(as_kinks.misfit)) return as_kinks;
  EdgeFit best = as_kinks;
  for (int attempt = 0; attempt < 2 * SWEEPS * as_kinks.count; attempt++) {
    int n = attempt / 2 % as_kinks.count;
    if (as_kinks.points[n].first != 1 || edge_fit_is_exact(problem->series, &best)) continue;
    EdgeFit trial = best;
    trial.points[n] = (Singularity){as_kinks.points[n].angle + (attempt % 2 - 0.5) / problem->series->degree};
    trial = fit_band(problem, trial, 3);
    if (trial.misfit < 0.9 * best.misfit) best = trial;
  }
  return best.misfit < 0.1 * as_kinks.misfit ? best : as_kinks;
}

CentraStatus edge_fit(const Series *series, const Peaks *peaks, bool movable, EdgeFit *fit) {
  *fit = (EdgeFit){.misfit = INFINITY};
  if (!peaks->count || peaks->count > FIT_MOST_POINTS) return CENTRA_OK;
  EdgeFit start = {peaks->count};
  for (int n = 0; n < peaks->count; n++)
    start.points[n] = (Singularity){peaks->items[n].angle, peaks->items[n].order};
  Problem problem = {series, movable, series_variation(series)};
  CentraStatus status = unit_jump_create(series, &problem.unit);
  if (status == CENTRA_OK)
    status = ALLOCATE(problem.matrix, (size_t)2 * MOST_MODES * (peaks->count * (MOST_TERMS + 1) + 1));
  /* A narrow band determines less, but the smooth part may reach into a wide one. */
  for (int quarter = 1; quarter <= 3 && status == CENTRA_OK && !edge_fit_is_exact(series, fit); quarter++) {
    choose_modes(&problem, quarter / 4.0);
    EdgeFit trial = try_kinks_as_jumps(&problem, fit_band(&problem, start, 1));
    if (trial.misfit < 0.1 * fit->misfit) *fit = trial;
  }
  free(problem.matrix);
  unit_jump_free(&problem.unit);
  return status;
}
