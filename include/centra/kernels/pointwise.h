/* A model's functions applied to a line of states, for all that is not a sweep. */
#ifndef CENTRA_KERNELS_POINTWISE_H
#define CENTRA_KERNELS_POINTWISE_H

#include "defaults.h"

#ifdef CENTRA_TYPED_TERMS
#include CENTRA_TYPED_TERMS
#endif

CENTRA_INLINE CentraPoint centra_on_line(CentraLine line, int i) {
  line.at.x = line.axis == 0 ? line.along[i] : line.at.x;
  line.at.y = line.axis == 1 ? line.along[i] : line.at.y;
  return model_with_coefficients(line.at);
}

static void centra_coefficients(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    const CentraPoint at = centra_on_line(map.line, i);
    CENTRA_UNROLLED(n, CENTRA_COEFFICIENTS) map.out[i + n * map.out_stride] = at.parameter[n];
  }
}

static void centra_to_fields(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    CentraState u = centra_load(map.in + i, map.in_stride);
    centra_store(map.out + i, map.out_stride,
                 model_fields(centra_on_line(map.line, i), model_primitive(centra_on_line(map.line, i), u)));
  }
}

static void centra_from_fields(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    CentraState w = model_from_fields(centra_on_line(map.line, i), centra_load(map.in + i, map.in_stride));
    centra_store(map.out + i, map.out_stride, model_conserved(centra_on_line(map.line, i), w));
  }
}

static void centra_positive(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    CentraPoint at = centra_on_line(map.line, i);
    CentraState w = model_primitive(at, centra_load(map.in + i, map.in_stride));
    CENTRA_UNROLLED(which, CENTRA_MAX_POSITIVE) {
      if (model_info.positive[which]) map.out[i + which * map.out_stride] = model_positive(at, which, w);
    }
  }
}

static void centra_speed(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    CentraPoint at = centra_on_line(map.line, i);
    CentraState w = model_primitive(at, centra_load(map.in + i, map.in_stride));
    CENTRA_UNROLLED(axis, CENTRA_DIM) {
      map.out[i + axis * map.out_stride] = centra_magnitude(model_speeds(at, axis, w));
    }
  }
}

CENTRA_INLINE void centra_flux_along(int axis, const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    CentraState u = centra_load(map.in + i, map.in_stride);
    centra_store(map.out + i, map.out_stride, centra_flux_of(centra_on_line(map.line, i), axis, u));
  }
}

static void centra_flux_x(const CentraLineMap *map) { centra_flux_along(0, map); }
static void centra_flux_y(const CentraLineMap *map) { centra_flux_along(CENTRA_DIM - 1, map); }

CENTRA_INLINE void centra_speeds_along(int axis, const CentraLineMap *map) {
  for (int i = 0; i < map->line.count; i++) {
    const CentraPoint at = centra_on_line(map->line, i);
    const CentraSpeeds speeds =
        model_speeds(at, axis, model_primitive(at, centra_load(map->in + i, map->in_stride)));
    map->out[i] = speeds.slowest;
    map->out[i + map->out_stride] = speeds.fastest;
  }
}

static void centra_speeds_x(const CentraLineMap *map) { centra_speeds_along(0, map); }
static void centra_speeds_y(const CentraLineMap *map) { centra_speeds_along(CENTRA_DIM - 1, map); }

/* Defines a map from a state `u` at `at`, and the rows after it at `more`, to a state. */
#define CENTRA_STATE_MAP(name, result)                                 \
  static void name(const CentraLineMap *map) {                         \
    for (int i = 0; i < map->line.count; i++) {                        \
      const CentraPoint at = centra_on_line(map->line, i);             \
      const CentraState u = centra_load(map->in + i, map->in_stride);  \
      const double *more = map->in + i + CENTRA_VARS * map->in_stride; \
      centra_store(map->out + i, map->out_stride, result);             \
    }                                                                  \
  }

#ifdef CENTRA_HAS_BED
CENTRA_STATE_MAP(centra_move_to_bed, model_move_to_bed(at, u, *more))
#endif
#ifdef CENTRA_HAS_MASS_FLUX
CENTRA_STATE_MAP(centra_carry_mass_x, model_carry_mass(at, 0, u, *more, more[map->in_stride] != 0))
CENTRA_STATE_MAP(centra_carry_mass_y,
                 model_carry_mass(at, CENTRA_DIM - 1, u, *more, more[map->in_stride] != 0))
#endif
#ifdef CENTRA_HAS_HAMILTONIAN /* it is the gradient that flows out */
CENTRA_STATE_MAP(centra_extrapolate,
                 ((void)at, centra_axpy(u, more[CENTRA_VARS * map->in_stride],
                                        centra_subtract(u, centra_load(more, map->in_stride)))))
#endif
#ifdef CENTRA_HAS_REPAIR
CENTRA_STATE_MAP(centra_repair, model_repair(at, u, centra_load(more, map->in_stride)))
#endif

#if CENTRA_POTENTIAL
static void centra_charges(const CentraLineMap *map) {
  for (int i = 0; i < map->line.count; i++)
    map->out[i] = model_charge(centra_on_line(map->line, i), centra_load(map->in + i, map->in_stride));
}
#endif

static void centra_faults(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    map.out[i] = centra_fault(centra_on_line(map.line, i), centra_load(map.in + i, map.in_stride));
  }
}

#endif
