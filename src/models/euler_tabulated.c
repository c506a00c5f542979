/* The Euler equations with the equation of state of model.table, which CentraPoint.data points at. */
#define CENTRA_TABULATED
enum { GRAVITY };
#include "eos_table.h"
#include "gas.h"

static const CentraModelInfo model_info = {
    .name = "euler",
    GAS_INFO,
    .positive = {"the margin to the edge of model.table", "the squared speed of sound"},
    .parameters = {GRAVITY_PARAMETERS},
};

CENTRA_INLINE double pressure_of(CentraPoint at, double density, double internal_energy) {
  return eos_pressure(at.data, density, internal_energy / density);
}

CENTRA_INLINE double internal_energy_of(CentraPoint at, double density, double pressure) {
  return density * eos_energy(at.data, density, pressure);
}

CENTRA_INLINE double bulk_modulus_of(CentraPoint at, double density, double pressure) {
  return eos_bulk_modulus(at.data, density, pressure);
}

CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  return which == 0 ? eos_margin(at.data, w.c[DENSITY], w.c[PRESSURE])
                    : bulk_modulus_of(at, w.c[DENSITY], w.c[PRESSURE]) / w.c[DENSITY];
}

#include <centra/kernels.h>
