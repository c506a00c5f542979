#include "solids/fitting.h"

#include <math.h>

/* In cells squared. Along a direction in which the centroids spread by less, the gradient fades out. */
static const double LEAST_SPREAD = 0.05;

/* The inverse of the symmetric matrix (xx, xy, yy). Where an eigenvalue is too small, it adds the lack to
 * both. */
static void invert(const double m[3], double inverse[3]) {
  const double least = 0.5 * (m[0] + m[2] - sqrt((m[0] - m[2]) * (m[0] - m[2]) + 4 * m[1] * m[1])),
               lack = fmax(0, LEAST_SPREAD - least), xx = m[0] + lack, yy = m[2] + lack,
               scale = 1 / (xx * yy - m[1] * m[1]);
  inverse[0] = scale * yy, inverse[1] = -scale * m[1], inverse[2] = scale * xx;
}

void fit_gradients(const double spacing[2], const bool *beyond, CentraLink *links, int count) {
  for (int inner = 0; inner < 2; inner++) {
    double moments[3] = {0}, inverse[3];
    for (int n = 0; n < count; n++) {
      const double x = links[n].place[0] / spacing[0], y = links[n].place[1] / spacing[1];
      if (!inner || !beyond[n]) moments[0] += x * x, moments[1] += x * y, moments[2] += y * y;
    }
    invert(moments, inverse);
    for (int n = 0; n < 2 * count; n++) {
      CentraLink *link = &links[n / 2];
      const int axis = n % 2;
      const double weight =
          inverse[axis] * link->place[0] / spacing[0] + inverse[axis + 1] * link->place[1] / spacing[1];
      (inner ? link->inner_slope : link->slope)[axis] = inner && beyond[n / 2] ? 0 : weight / spacing[axis];
    }
  }
}

/* It fits a d + b d^2 in the distance d from the wall, with each cell counted by its fraction; or a d alone,
 * if the cells are all about as far away. */
void fit_shear(const double spacing[2], const double *fractions, const CentraWall *wall, CentraLink *links,
               CentraBandCell *cell) {
  const double *normal = wall->normal, unit = fabs(normal[0]) * spacing[0] + fabs(normal[1]) * spacing[1];
  double distances[9], weights[9], moments[3] = {0};
  for (int n = 0; n <= cell->link_count; n++) {
    const double *place = n < cell->link_count ? links[n].place : (double[2]){0};
    const double d = distances[n] =
        fmax(0, normal[0] * (wall->place[0] - place[0]) + normal[1] * (wall->place[1] - place[1])) / unit;
    weights[n] = n < cell->link_count ? fractions[n] : cell->fraction;
    moments[0] += weights[n] * d * d, moments[1] += weights[n] * d * d * d,
        moments[2] += weights[n] * d * d * d * d;
  }
  const double determinant = moments[0] * moments[2] - moments[1] * moments[1];
  for (int n = 0; n <= cell->link_count; n++) {
    const double d = distances[n],
                 slope = determinant > 0.05 * moments[0] * moments[2] && moments[0] > LEAST_SPREAD
                             ? (moments[2] - moments[1] * d) * d / determinant
                             : d / fmax(moments[0], LEAST_SPREAD);
    *(n < cell->link_count ? &links[n].shear : &cell->shear) = weights[n] * slope / unit;
  }
}
