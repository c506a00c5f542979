#include "stepping/forcing.h"

/* A fixed step may pass a jump, but a pulse should last this many steps. */
enum { SHORTEST_PULSE = 3 };

static CentraStatus add(Forcing *forcing, const Program *program, Region region, double end,
                        const char *side) {
  const CentraStatus status = signal_create(program, region, end, &forcing->signals[forcing->count]);
  if (forcing->signals[forcing->count]) forcing->sides[forcing->count++] = side;
  return status;
}

CentraStatus forcing_create(const Program *equation, const Boundary *boundary, const Domain *domain,
                            double end, Forcing *forcing) {
  TRY(add(forcing, equation, domain_region(domain), end, NULL));
  for (int n = 0; n < 2 * domain->dim; n++) {
    const Side *side = &boundary->sides[n / 2][n % 2];
    TRY(add(forcing, side->values.program, domain_side_region(domain, n / 2, n % 2), end,
            side_names[n / 2][n % 2]));
    TRY(add(forcing, side->fluxes, domain_side_region(domain, n / 2, n % 2), end, side_names[n / 2][n % 2]));
    TRY(add(forcing, side->split, domain_side_region(domain, n / 2, n % 2), end, side_names[n / 2][n % 2]));
  }
  return CENTRA_OK;
}

void forcing_free(Forcing *forcing) {
  for (int n = 0; n < forcing->count; n++) signal_destroy(forcing->signals[n]);
}

static Stride stride_of(Signal *const *signals, int count, double time, double dt, double tolerance) {
  Stride stride = {dt};
  for (int n = 0; n < count; n++) signal_limit(signals[n], time, tolerance, &stride);
  return stride;
}

Stride forcing_stride(const Forcing *forcing, double time, double dt, double tolerance) {
  return stride_of(forcing->signals, forcing->count, time, dt, tolerance);
}

static bool is_unresolved(Signal *signal, double time, double dt, double tolerance) {
  Stride stride = stride_of(&signal, 1, time, dt, tolerance);
  if (!stride.at_jump && !stride.crossing) return stride.length < dt;
  const double after = time + stride.length + 1e-6 * dt;
  stride = stride_of(&signal, 1, after, SHORTEST_PULSE * dt, tolerance);
  return stride.at_jump && stride.length < (SHORTEST_PULSE - 0.01) * dt;
}

int forcing_find_unresolved(const Forcing *forcing, double time, double dt, double tolerance) {
  for (int n = 0; n < forcing->count; n++) {
    if (is_unresolved(forcing->signals[n], time, dt, tolerance)) return n;
  }
  return -1;
}
