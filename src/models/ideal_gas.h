/* The equation of state of an ideal gas, whose gamma is the first parameter. */
#ifndef CENTRA_MODELS_IDEAL_GAS_H
#define CENTRA_MODELS_IDEAL_GAS_H

#include "gas.h"

enum { GAMMA };

#define GAMMA_PARAMETER \
  { .name = "gamma", .preset = "1.4", .help = "ratio of specific heats", .bounded = true, .above = 1 }

CENTRA_INLINE double pressure_of(CentraPoint at, double density, double internal_energy) {
  return (void)density, (at.parameter[GAMMA] - 1) * internal_energy;
}

CENTRA_INLINE double internal_energy_of(CentraPoint at, double density, double pressure) {
  return (void)density, pressure * (1 / (at.parameter[GAMMA] - 1));
}

CENTRA_INLINE double bulk_modulus_of(CentraPoint at, double density, double pressure) {
  return (void)density, at.parameter[GAMMA] * pressure;
}

CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  return (void)at, which == 0 ? w.c[DENSITY] : w.c[PRESSURE];
}

#endif
