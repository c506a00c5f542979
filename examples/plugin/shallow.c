/* A model as a C file: shallow water over a flat bed, with friction. shallow.ini runs it. */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS (CENTRA_DIM + 1)
#define CENTRA_HAS_POSITIVE
#define CENTRA_HAS_SOURCE
#include <centra/model.h>

enum { DEPTH, DISCHARGE };
enum { GRAVITY, FRICTION };

static const CentraModelInfo model_info = {
    .name = "shallow",
    .fields = {"h", "mx", "my"},
    .positive = {"depth h"},
    .parameters = {{.name = "g", .preset = "9.81"},
                   {.name = "friction", .preset = "0", .enables_source = true}},
    .has_walls = true,
    .odd = {{[DISCHARGE] = true}, {[DISCHARGE + 1] = true}},
};

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  CentraState flux;
  CENTRA_EACH(k) flux.c[k] = w.c[k] * (w.c[DISCHARGE + axis] / w.c[DEPTH]);
  flux.c[DISCHARGE + axis] += 0.5 * at.parameter[GRAVITY] * w.c[DEPTH] * w.c[DEPTH];
  return flux;
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  double flow = w.c[DISCHARGE + axis] / w.c[DEPTH], wave = sqrt(at.parameter[GRAVITY] * w.c[DEPTH]);
  return (CentraSpeeds){flow - wave, flow + wave};
}

CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  (void)at, (void)which;
  return w.c[DEPTH];
}

CENTRA_INLINE CentraState model_source(CentraPoint at, CentraState w) {
  CENTRA_EACH(k) w.c[k] *= k == DEPTH ? 0 : -at.parameter[FRICTION];
  return w;
}

#include <centra/kernels.h>
