/* What a model does with the tracers that follow its own variables. The first variable is their carrier. */
#ifndef CENTRA_MODELS_TRACERS_H
#define CENTRA_MODELS_TRACERS_H

/* Multiplies each tracer of `from` by `factor`, into `to`. */
CENTRA_INLINE CentraState with_tracers(CentraState to, double factor, CentraState from) {
  CENTRA_EACH_TRACER(k) to.c[k] = factor * from.c[k];
  return (void)factor, (void)from, to;
}

/* A division, so that a concentration of 1 is exactly that. Dry ground has none. */
CENTRA_INLINE CentraState with_concentrations(CentraState w, CentraState u) {
  CENTRA_EACH_TRACER(k) w.c[k] = u.c[k] / centra_max(u.c[0], 1e-300);
  return (void)u, w;
}

#endif
