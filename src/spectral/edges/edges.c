#include "spectral/edges/edges.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum { MOST_ROUNDS = 4 };
static const double MOST_MISFIT = 0.02, CLOSE_MISFIT = 1e-3;

/* Lower peaks are put down to rounding: of the mean, of printed samples, or to a scheme's own errors. */
static double least_height(const Series *series) {
  const double parts[] = {[FROM_COEFFICIENTS] = 1e-10, [FROM_SAMPLES] = 5e-4, [FROM_SOLUTION] = 1e-2};
  return parts[series->origin] * fmax(series_variation(series), series->field_range) +
         1e-14 * series->degree * cabs(series->modes[0]);
}

static CentraStatus adopt_fit(const Series *series, const EdgeFit *fit, Edges *edges) {
  edges->fit = *fit;
  series_free(&edges->remainder);
  TRY(series_copy(series, &edges->remainder));
  return singular_subtract(&edges->remainder, fit->points, fit->count);
}

static void list_fitted(const Series *series, const EdgeFit *fit, Peaks *peaks) {
  peaks->count = fit->count;
  for (int n = 0; n < fit->count; n++) {
    const Singularity *point = &fit->points[n];
    peaks->items[n] =
        (Peak){point->angle, point->first, point->jumps[0] * (series_is_periodic(series) ? 1 : -1)};
  }
  peaks_sort(peaks);
}

/* Each fit uncovers the weaker singularities that the stronger ones hid. */
static CentraStatus fit_and_uncover(const Series *series, Edges *edges) {
  for (int round = 0; round < MOST_ROUNDS; round++) {
    EdgeFit fit;
    TRY(edge_fit(series, &edges->peaks, true, &fit));
    if (!(fit.misfit < 0.5 * edges->fit.misfit)) break;
    TRY(adopt_fit(series, &fit, edges));
    if (edge_fit_is_exact(series, &fit)) break;
    TRY(peaks_find(&edges->remainder, least_height(series), true, &edges->peaks));
    if (edges->peaks.count == fit.count) break;
  }
  return CENTRA_OK;
}

/* Crowded edges fill the domain with ripples that pass for noise. A close fit proves them real. */
static CentraStatus try_as_noiseless(const Series *series, Edges *edges) {
  Edges trial = {.fit.misfit = INFINITY};
  CentraStatus status = peaks_find(series, least_height(series), false, &trial.peaks);
  if (status == CENTRA_OK && trial.peaks.count > edges->fit.count) status = fit_and_uncover(series, &trial);
  bool better = trial.fit.misfit < fmin(CLOSE_MISFIT, 0.01 * edges->fit.misfit);
  edges_free(better ? edges : &trial);
  if (better) *edges = trial;
  return status;
}

/* Samples do not tell where between them a jump is, unless one lies on its slope. */
static void centre_between_samples(const Series *series, Peaks *peaks) {
  double spacing = 2 * M_PI / series->sample_count;
  for (Peak *peak = peaks->items; peak < peaks->items + peaks->count; peak++) {
    double middle = (floor(peak->angle / spacing) + 0.5) * spacing;
    if (peak->order == 0 && fabs(peak->angle - middle) < 0.25 * spacing) peak->angle = middle;
  }
}

static double gap_between_sides(const Edges *edges, int n) {
  return side_value(&edges->sides[2 * n + 1], 0) - side_value(&edges->sides[2 * n], 0);
}

/* A front whose kernel falls far short of the gap is still resolved; so is a shock before it breaks. */
static bool sides_confirm(const Edges *edges, int n) {
  double ratio = gap_between_sides(edges, n) / edges->peaks.items[n].height;
  return ratio > 0.5 && ratio < 4;
}

/* Samples that vary too fast for a polynomial leave the kernel as the only witness. */
static bool sides_are_sound(const Series *series, const Edges *edges, int n) {
  double misfit = fmax(edges->sides[2 * n].misfit, edges->sides[2 * n + 1].misfit);
  return !series->samples || misfit < 0.1 * fabs(edges->peaks.items[n].height);
}

/* Keeps the kinks, and the jumps that sides, once there are any, do not refute. True if any peak goes. */
static bool drop_peaks(const Series *series, Edges *edges) {
  int kept = 0, count = edges->peaks.count;
  for (int n = 0; n < count; n++) {
    Peak peak = edges->peaks.items[n];
    bool refuted = edges->sides && sides_are_sound(series, edges, n) && !sides_confirm(edges, n);
    if (peak.order == 1 || (peak.order == 0 && !refuted)) edges->peaks.items[kept++] = peak;
  }
  edges->peaks.count = kept;
  return kept < count;
}

static CentraStatus use_sides(const Series *series, bool detected, Edges *edges) {
  edges->fit = (EdgeFit){.misfit = INFINITY};
  free(edges->sides);
  edges->sides = NULL;
  drop_peaks(series, edges);
  TRY(ALLOCATE(edges->sides, 2 * (size_t)edges->peaks.count));
  do {
    TRY(sides_fit(series, &edges->peaks, edges->sides));
  } while (detected && drop_peaks(series, edges));
  for (int n = 0; n < edges->peaks.count; n++) {
    if (!detected || sides_are_sound(series, edges, n))
      edges->peaks.items[n].height = gap_between_sides(edges, n);
  }
  return CENTRA_OK;
}

/* Takes the known jumps and kinks out of the samples, and looks again for those that they hid. */
static CentraStatus uncover_in_samples(const Series *series, Edges *edges) {
  int count = series->sample_count;
  double *rest;
  TRY(ALLOCATE(rest, count));
  memcpy(rest, series->samples, (size_t)count * sizeof *rest);
  for (int n = 0; n < edges->peaks.count; n++) {
    double bend = (edges->sides[2 * n].powers[1] + edges->sides[2 * n + 1].powers[1]) * series->degree;
    Singularity point = {edges->peaks.items[n].angle, 0, 1, {gap_between_sides(edges, n), bend}};
    for (int j = 0; j < count; j++) rest[j] -= singular_value(series, &point, 2 * M_PI * j / count);
  }
  CentraStatus status =
      series_from_values(CENTRA_FOURIER, FROM_SAMPLES, rest, count, (double[]){0, 1}, &edges->remainder);
  free(rest);
  TRY(status);
  TRY(peaks_find(&edges->remainder, least_height(series), true, &edges->peaks));
  centre_between_samples(series, &edges->peaks);
  return use_sides(series, true, edges);
}

static CentraStatus finish(const Series *series, bool detected, Edges *edges) {
  if (!(edges->fit.misfit < MOST_MISFIT)) return use_sides(series, detected, edges);
  /* A jump at the start of the period is not to be reported at its end. */
  for (Singularity *point = edges->fit.points; point < edges->fit.points + edges->fit.count; point++) {
    if (fabs(angle_between(0, point->angle)) < 1e-14 + 10 * edges->fit.misfit / series->degree)
      point->angle = 0;
  }
  list_fitted(series, &edges->fit, &edges->peaks);
  return adopt_fit(series, &edges->fit, edges);
}

CentraStatus edges_detect(const Series *series, Edges *edges) {
  *edges = (Edges){.fit.misfit = INFINITY};
  TRY(peaks_find(series, least_height(series), true, &edges->peaks));
  if (series->samples) centre_between_samples(series, &edges->peaks);
  if (series->origin == FROM_COEFFICIENTS) {
    TRY(fit_and_uncover(series, edges));
    if (!(edges->fit.misfit < CLOSE_MISFIT)) TRY(try_as_noiseless(series, edges));
  }
  TRY(finish(series, true, edges));
  bool may_hide = series->samples && edges->peaks.count && edges->peaks.count <= FIT_MOST_POINTS;
  return may_hide ? uncover_in_samples(series, edges) : CENTRA_OK;
}

static CentraStatus list_given(const Series *series, const double *angles, int count, Peaks *peaks) {
  TRY(ALLOCATE(peaks->items, count));
  for (; peaks->count < count; peaks->count++) peaks->items[peaks->count].angle = angles[peaks->count];
  peaks_sort(peaks);
  for (int n = 0; n < count; n++) {
    double angle = peaks->items[n].angle;
    REQUIRE(series_is_periodic(series) || (angle > 0 && angle < M_PI),
            "x = %s is an end of the domain, not an edge; leave it out", BRIEF(series_place(series, angle)));
    REQUIRE(
        count == 1 || fabs(angle_between(angle, peaks->items[(n + 1) % count].angle)) * series->degree >= 1,
        "the edge at x = %s is given twice, or is too close to the next for these data; leave one out",
        BRIEF(series_place(series, angle)));
  }
  return CENTRA_OK;
}

CentraStatus edges_given(const Series *series, const double *x, int count, Edges *edges) {
  *edges = (Edges){.fit.misfit = INFINITY};
  double *angles;
  CentraStatus status = series_angles(series, x, count, &angles);
  if (status == CENTRA_OK) status = list_given(series, angles, count, &edges->peaks);
  free(angles);
  TRY(status);
  if (series->origin == FROM_COEFFICIENTS) TRY(edge_fit(series, &edges->peaks, false, &edges->fit));
  return finish(series, false, edges);
}

void edges_free(Edges *edges) {
  free(edges->peaks.items);
  free(edges->sides);
  series_free(&edges->remainder);
  *edges = (Edges){0};
}
