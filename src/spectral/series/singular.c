#include "spectral/series/singular.h"

#include <stdlib.h>

#include "spectral/transforms/fft.h"

/* Each integration uses up the highest mode. */
static int highest_mode(const Series *series) { return series->degree + SINGULAR_ORDERS + 1; }

/* Starts from the highest derivative and integrates, with the constant that keeps the mean zero. The
 * powers are of the distance from the point opposite the singularity. */
static double periodic_value(const Singularity *point, double angle) {
  double powers[SINGULAR_ORDERS + 2] = {0}, from_middle = angle_wrapped(angle - point->angle) - M_PI;
  for (int order = point->last; order >= 0; order--) {
    powers[0] -= point->jumps[order] / (2 * M_PI);
    double mean = 0;
    for (int n = point->last + 1; n > 0; n--) {
      powers[n] = powers[n - 1] / n;
      if (n % 2 == 0) mean = (mean + powers[n] / (n + 1)) * M_PI * M_PI;
    }
    powers[0] = -mean;
  }
  double value = 0;
  for (int n = point->last + 1; n >= 0; n--) value = value * from_middle + powers[n];
  return value;
}

double singular_value(const Series *series, const Singularity *point, double angle) {
  if (series_is_periodic(series)) return periodic_value(point, angle);
  double value = 0, beyond = cos(angle) - cos(point->angle);
  for (int order = point->last; order >= 0; order--)
    value = value * beyond / (order + 1) + point->jumps[order];
  return angle < point->angle ? value : 0;
}

CentraStatus unit_jump_create(const Series *series, UnitJump *unit) {
  *unit = (UnitJump){series};
  return ALLOCATE(unit->modes, (size_t)highest_mode(series) + 1);
}

void unit_jump_free(UnitJump *unit) { free(unit->modes); }

void unit_jump_start(UnitJump *unit, double angle) {
  unit->angle = angle;
  unit->order = -1;
  if (series_is_periodic(unit->series)) return;
  bool legendre = unit->series->basis == CENTRA_LEGENDRE;
  double place = cos(angle), sine = sin(angle), previous = legendre ? 0 : place, now = 1;
  for (int k = 0; k <= highest_mode(unit->series); k++) {
    unit->modes[k] = now * (legendre ? k + 0.5 : (k ? 2 : 1) / (M_PI * sine));
    double next =
        legendre ? ((2 * k + 1) * place * now - k * previous) / (k + 1) : 2 * place * now - previous;
    previous = now;
    now = next;
  }
  unit->means[0] = unit->modes[0];
}

/* Mode 0 of the present order: the constant of integration that makes the function vanish on one side. */
static double next_mean(const UnitJump *unit) {
  double place = cos(unit->angle), sine = sin(unit->angle);
  int order = unit->order;
  if (unit->series->basis == CENTRA_LEGENDRE) return unit->means[0] * (1 - place) / (order + 1);
  if (order == 0) return unit->angle / M_PI;
  return (sine * sine * unit->means[1] - (2 * order - 1) * place * unit->means[0]) / (order * order);
}

void unit_jump_integrate(UnitJump *unit) {
  unit->order++;
  if (series_is_periodic(unit->series)) return;
  bool legendre = unit->series->basis == CENTRA_LEGENDRE;
  double *modes = unit->modes, below = legendre ? modes[0] : 2 * modes[0];
  for (int k = 1; k < highest_mode(unit->series); k++) {
    double mode =
        legendre ? below / (2 * k - 1) - modes[k + 1] / (2 * k + 3) : (below - modes[k + 1]) / (2 * k);
    below = modes[k];
    modes[k] = mode;
  }
  modes[0] = next_mean(unit);
  unit->means[1] = unit->means[0];
  unit->means[0] = modes[0];
}

double complex unit_jump_mode(const UnitJump *unit, int k) {
  if (!series_is_periodic(unit->series)) return unit->modes[k];
  if (k == 0) return 0;
  double complex mode = unit_phase(-k * unit->angle) / (2 * M_PI);
  for (int order = 0; order <= unit->order; order++) mode = (cimag(mode) - I * creal(mode)) / k;
  return mode;
}

CentraStatus singular_subtract(Series *series, const Singularity *points, int count) {
  UnitJump unit;
  TRY(unit_jump_create(series, &unit));
  for (const Singularity *point = points; point < points + count; point++) {
    unit_jump_start(&unit, point->angle);
    for (int order = 0; order <= point->last; order++) {
      unit_jump_integrate(&unit);
      for (int k = 0; k <= series->degree && order >= point->first; k++)
        series->modes[k] -= point->jumps[order] * unit_jump_mode(&unit, k);
    }
  }
  unit_jump_free(&unit);
  return CENTRA_OK;
}
