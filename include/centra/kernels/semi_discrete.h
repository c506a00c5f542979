/* One stage of a semi-discrete central scheme with linear reconstruction: primitives, face values,
 * face fluxes and the update, row by row. Terms in x and in y are summed as (x) + (y), which keeps
 * symmetric data exactly symmetric.
 */
#ifndef CENTRA_KERNELS_SEMI_DISCRETE_H
#define CENTRA_KERNELS_SEMI_DISCRETE_H

#include "face_flux.h"
#include "minmod.h"

/* Each row's comment gives the column of its entry 0, counted from the strip's first. */
typedef struct {
  CentraStrip strip;
  CentraRow primitive[3];                /* -2 */
  CentraRow west, east, south, north[2]; /* -1 */
  CentraRow flux_x[2], flux_y[2];        /* 0, through a cell's lower faces */
#ifdef CENTRA_HAS_SOURCE
  CentraRow middle[2]; /* -1: the state at which the source is taken */
#endif
} CentraFaces;

CENTRA_PASS centra_load_primitives(CentraFaces *faces, int j) {
  const CentraSweep *sweep = faces->strip.sweep;
  const CentraPoint at = centra_on_row(sweep, j);
  const double *u = centra_cell(sweep->in, faces->strip.first - 2, j);
  const double *x = sweep->centres[0] + faces->strip.first - 2;
  const ptrdiff_t stride = sweep->in.var_stride;
  const int count = centra_padded(faces->strip.width + 4);
  CentraRow *row = &faces->primitive[centra_ring(j, 3)];
  CENTRA_ALONG(i, count)
    centra_put(row, i, model_primitive(centra_at_x(at, x[i]), centra_load(u + i, stride)));
}

CENTRA_INLINE void centra_put_faces(CentraFaces *faces, int ring, int i, CentraState w, CentraState half_x,
                                    CentraState half_y) {
  centra_put(&faces->west, i, centra_subtract(w, half_x));
  centra_put(&faces->east, i, centra_add(w, half_x));
  if (CENTRA_DIM == 2) {
    centra_put(&faces->south, i, centra_subtract(w, half_y));
    centra_put(&faces->north[ring], i, centra_add(w, half_y));
  }
#ifdef CENTRA_HAS_SOURCE
  centra_put(&faces->middle[ring], i, w);
#endif
}

/* The difference of the flux across a cell, from its own face values w - half and w + half. */
CENTRA_INLINE CentraState centra_flux_across(CentraPoint lower, CentraPoint upper, int axis, CentraState w,
                                             CentraState half) {
  return centra_subtract(model_flux(upper, axis, centra_add(w, half)),
                         model_flux(lower, axis, centra_subtract(w, half)));
}

CENTRA_INLINE void centra_reconstruct_as(bool predict, CentraFaces *faces, int j) {
  const CentraSweep *sweep = faces->strip.sweep;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  const CentraRow *below = &faces->primitive[centra_ring(j - 1, 3)],
                  *row = &faces->primitive[centra_ring(j, 3)];
  const CentraRow *above = &faces->primitive[centra_ring(j + 1, 3)];
  const int first = faces->strip.first - 1, count = centra_padded(faces->strip.width + 2),
            ring = centra_ring(j, 2);
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *x = sweep->centres[0] + first, *face_x = sweep->faces[0] + first;
  const double bottom = sweep->faces[1][j], top = sweep->faces[1][j + 1];
  const double half_dt = 0.5 * sweep->dt, half_ratio[2] = {0.5 * sweep->ratio[0], 0.5 * sweep->ratio[1]};
  CENTRA_ALONG(i, count) {
    CentraState w = centra_get(row, i + 1), half_x = centra_slope_x(limiter, row, i), half_y = half_x;
    if (CENTRA_DIM == 2)
      half_y = centra_slope(limiter, centra_get(below, i + 1), w, centra_get(above, i + 1));
    if (predict) { /* Hancock: half a step from the cell's own face values, with no numerical flux */
      CentraPoint at = centra_at_x(on_row, x[i]);
      CentraState loss = centra_scale(
          half_ratio[0],
          centra_flux_across(centra_at_x(at, face_x[i]), centra_at_x(at, face_x[i + 1]), 0, w, half_x));
      if (CENTRA_DIM == 2) {
        loss = centra_axpy(loss, half_ratio[1],
                           centra_flux_across(centra_at_y(at, bottom), centra_at_y(at, top), 1, w, half_y));
      }
      w = model_primitive(at,
                          centra_add_source(at, centra_subtract(model_conserved(at, w), loss), half_dt, w));
    }
    centra_put_faces(faces, ring, i, w, half_x, half_y);
  }
}

CENTRA_PASS centra_reconstruct(CentraFaces *faces, int j) { centra_reconstruct_as(false, faces, j); }
CENTRA_PASS centra_reconstruct_predicted(CentraFaces *faces, int j) { centra_reconstruct_as(true, faces, j); }

/* A troubled cell and its neighbours lose their slopes, so that all its fluxes are first order. */
CENTRA_PASS centra_flatten_troubled(CentraFaces *faces, int j) {
  const CentraView troubled = faces->strip.sweep->troubled;
  const double *flag = centra_cell(troubled, faces->strip.first - 1, j);
  const ptrdiff_t up = CENTRA_DIM == 2 ? troubled.row_stride : 0;
  const CentraState flat = {{0}};
  for (int i = 0; i < faces->strip.width + 2; i++) {
    if (flag[i - 1] + flag[i] + flag[i + 1] + flag[i - up] + flag[i + up] == 0) continue;
    centra_put_faces(faces, centra_ring(j, 2), i, centra_get(&faces->primitive[centra_ring(j, 3)], i + 1),
                     flat, flat);
  }
}

/* Fluxes and sources are taken at the time of the face values. */
CENTRA_INLINE CentraPoint centra_at_face_time(const CentraSweep *sweep, int j) {
  CentraPoint at = centra_on_row(sweep, j);
  if (sweep->predict) at.t += 0.5 * sweep->dt;
  return at;
}

CENTRA_INLINE void centra_fluxes_as(CentraFluxKind kind, int axis, CentraFaces *faces, int j) {
  const CentraSweep *sweep = faces->strip.sweep;
  CentraPoint at = centra_at_face_time(sweep, j);
  if (axis == 1) at.y = sweep->faces[1][j];
  const double *x = (axis == 0 ? sweep->faces[0] : sweep->centres[0]) + faces->strip.first;
  const CentraRow *left = axis == 0 ? &faces->east : &faces->north[centra_ring(j - 1, 2)];
  const CentraRow *right = axis == 0 ? &faces->west : &faces->south;
  CentraRow *flux = (axis == 0 ? faces->flux_x : faces->flux_y) + centra_ring(j, 2);
  const double narrowest = centra_opaque(CENTRA_NARROWEST_FAN);
  double *speed = faces->strip.speed[axis];
  const int count = centra_padded(faces->strip.width + (axis == 0));
  CENTRA_ALONG(i, count) {
    centra_put(flux, i,
               centra_face_flux(kind, centra_at_x(at, x[i]), axis, centra_get(left, i + axis),
                                centra_get(right, i + 1), narrowest, speed + i));
  }
}

CENTRA_INLINE void centra_fluxes(int axis, CentraFaces *faces, int j) {
  switch (faces->strip.sweep->flux) {
    case CENTRA_FLUX_KT: centra_fluxes_as(CENTRA_FLUX_KT, axis, faces, j); break;
    case CENTRA_FLUX_KNP: centra_fluxes_as(CENTRA_FLUX_KNP, axis, faces, j); break;
  }
}

CENTRA_PASS centra_fluxes_x(CentraFaces *faces, int j) { centra_fluxes(0, faces, j); }
CENTRA_PASS centra_fluxes_y(CentraFaces *faces, int j) { centra_fluxes(CENTRA_DIM - 1, faces, j); }

CENTRA_INLINE void centra_update_as(bool blend, bool check, CentraFaces *faces, int j) {
  const CentraSweep *sweep = faces->strip.sweep;
  const int first = faces->strip.first, count = faces->strip.width, ring = centra_ring(j, 2);
  const CentraRow *flux_x = &faces->flux_x[ring], *bottom = &faces->flux_y[ring],
                  *top = &faces->flux_y[1 - ring];
  const double *in = centra_cell(sweep->in, first, j),
               *base = blend ? centra_cell(sweep->base, first, j) : in;
  const double *x = sweep->centres[0] + first, ratio[2] = {sweep->ratio[0], sweep->ratio[1]};
  const double weight = sweep->weight;
  const ptrdiff_t stride = sweep->in.var_stride;
  const CentraPoint on_row = centra_at_face_time(sweep, j);
  double *out = centra_cell(sweep->out, first, j), *fault = faces->strip.fault;
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState loss =
        centra_scale(ratio[0], centra_subtract(centra_get(flux_x, i + 1), centra_get(flux_x, i)));
    if (CENTRA_DIM == 2)
      loss = centra_axpy(loss, ratio[1], centra_subtract(centra_get(top, i), centra_get(bottom, i)));
    CentraState u = centra_subtract(centra_load(in + i, stride), loss);
#ifdef CENTRA_HAS_SOURCE
    u = centra_add_source(at, u, sweep->dt, centra_get(&faces->middle[ring], i + 1));
#endif
    if (blend) { /* as an increment: weights of 1/3 and 2/3 would not sum to exactly 1 */
      CentraState start = centra_load(base + i, stride);
      u = centra_axpy(start, weight, centra_subtract(u, start));
    }
    centra_store(out + i, stride, u);
    if (check) fault[i] += centra_fault(at, u);
  }
}

CENTRA_PASS centra_update(CentraFaces *faces, int j) {
  const bool blend = faces->strip.sweep->weight != 1, check = faces->strip.sweep->check;
  if (blend) {
    centra_update_as(true, true, faces, j);
  } else if (check) {
    centra_update_as(false, true, faces, j);
  } else {
    centra_update_as(false, false, faces, j);
  }
}

static inline void centra_face_values(CentraFaces *faces, int j) {
  (faces->strip.sweep->predict ? centra_reconstruct_predicted : centra_reconstruct)(faces, j);
  if (faces->strip.sweep->troubled.origin) centra_flatten_troubled(faces, j);
}

static inline void centra_semi_discrete_strip(CentraFaces *faces) {
  if (CENTRA_DIM == 1) {
    centra_load_primitives(faces, 0);
    centra_face_values(faces, 0);
    centra_fluxes_x(faces, 0);
    centra_update(faces, 0);
    return;
  }
  const int from = faces->strip.sweep->from[1], to = faces->strip.sweep->to[1];
  for (int j = from - 3; j <= to; j++) {
    centra_load_primitives(faces, j + 1);
    if (j >= from - 1) centra_face_values(faces, j);
    if (j >= from && j < to) centra_fluxes_x(faces, j);
    if (j >= from) centra_fluxes_y(faces, j);
    if (j > from) centra_update(faces, j - 1);
  }
}

static void centra_semi_discrete(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraFaces faces = {.strip.sweep = sweep};
  while (centra_next_strip(&faces.strip)) {
    centra_semi_discrete_strip(&faces);
    centra_collect(&faces.strip, (int[]){faces.strip.width + 1, faces.strip.width}, result);
  }
}

#endif
