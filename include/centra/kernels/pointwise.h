/* A model's functions applied to a line of states, for set-up, boundaries and output. */
#ifndef CENTRA_KERNELS_POINTWISE_H
#define CENTRA_KERNELS_POINTWISE_H

#include "defaults.h"

CENTRA_INLINE CentraPoint centra_on_line(CentraLine line, int i) {
  line.at.x = line.axis == 0 ? line.along[i] : line.at.x;
  line.at.y = line.axis == 1 ? line.along[i] : line.at.y;
  return line.at;
}

static void centra_to_primitive(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    CentraState u = centra_load(map.in + i, map.in_stride);
    centra_store(map.out + i, map.out_stride, model_primitive(centra_on_line(map.line, i), u));
  }
}

static void centra_to_conserved(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    CentraState w = centra_load(map.in + i, map.in_stride);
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

static void centra_faults(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    map.out[i] = centra_fault(centra_on_line(map.line, i), centra_load(map.in + i, map.in_stride));
  }
}

#endif
