/* Each model is a polynomial plus up to two shapes. It costs its misfit, in variances of the noise, plus
 * a price for each unknown. */
#include "spectral/samples/step_fit.h"

#include <stddef.h>

#include "spectral/transforms/gram.h"

static const double PRICE = 4;

/* What is left of some values as one polynomial after another is taken out is told by their parts. */
typedef struct {
  double values[WINDOW_MOST], parts[GRAM_MOST_TERMS];
} Shape;

typedef struct {
  const Window *window;
  int terms;
  double basis[WINDOW_MOST][GRAM_MOST_TERMS];
  Shape data;
  double squares, variance;
} Problem;

typedef struct {
  double cost;
  Step step;   /* no jump for a model without one */
  double bend; /* the change of slope there */
  int terms;
} Model;

static double product(const Problem *problem, const Shape *a, const Shape *b) {
  double sum = 0;
  for (int i = 0; i < problem->window->count; i++) sum += a->values[i] * b->values[i];
  return sum;
}

static void project(const Problem *problem, Shape *shape) {
  for (int k = 0; k < problem->terms; k++) {
    double sum = 0;
    for (int i = 0; i < problem->window->count; i++) sum += problem->basis[i][k] * shape->values[i];
    shape->parts[k] = sum;
  }
}

static void make_front(const Problem *problem, Step step, Shape *shape) {
  for (int i = 0; i < problem->window->count; i++)
    shape->values[i] = step.width > 0 ? 1 / (1 + exp(4 * (step.place - i) / step.width)) : i > step.place;
  project(problem, shape);
}

static void make_corner(const Problem *problem, double place, double width, Shape *shape) {
  for (int i = 0; i < problem->window->count; i++)
    shape->values[i] = sqrt((i - place) * (i - place) + width * width);
  project(problem, shape);
}

static void make_bump(const Problem *problem, double place, double width, bool tailed, Shape *shape) {
  for (int i = 0; i < problem->window->count; i++) {
    double square = (i - place) * (i - place) / (width * width);
    shape->values[i] = tailed ? 1 / (1 + square) : square < 30 ? exp(-square) : 0;
  }
  project(problem, shape);
}

static void make_kink(const Problem *problem, double place, Shape *shape) {
  for (int i = 0; i < problem->window->count; i++) shape->values[i] = i > place ? i - place : 0;
  project(problem, shape);
}

/* Tries each degree with the shapes that are not NULL, and keeps the cheapest in *best. A jump's own
 * unknowns are paid for by the window's evidence; `unknowns` counts the others. */
static void try_model(const Problem *problem, Step step, const Shape *front, const Shape *kink, int unknowns,
                      Model *best) {
  const Shape *y = &problem->data;
  double ff = front ? product(problem, front, front) : 1, fy = front ? product(problem, front, y) : 0;
  double kk = kink ? product(problem, kink, kink) : 1, ky = kink ? product(problem, kink, y) : 0;
  double fk = front && kink ? product(problem, front, kink) : 0, squares = problem->squares;
  for (int k = 0; k < problem->terms; k++) {
    double f = front ? front->parts[k] : 0, g = kink ? kink->parts[k] : 0, part = y->parts[k];
    ff -= f * f, fy -= f * part, kk -= g * g, ky -= g * part, fk -= f * g, squares -= part * part;
    double determinant = ff * kk - fk * fk;
    if (!(determinant > 1e-9)) return;
    step.jump = (fy * kk - ky * fk) / determinant;
    double bend = (ky * ff - fy * fk) / determinant;
    double cost = (squares - step.jump * fy - bend * ky) / problem->variance + PRICE * (k + unknowns);
    step.deviation = sqrt(problem->variance * kk / determinant);
    if (cost < best->cost) *best = (Model){cost, step, bend, k + 1};
  }
}

static Model fit_polynomial(const Problem *problem) {
  Model best = {INFINITY};
  try_model(problem, (Step){0}, NULL, NULL, 0, &best);
  return best;
}

/* The least cost of what else can pass for a jump near the place: a kink, an outlier, the side of a peak, a
 * rounded corner or a wave. */
static double cost_without_jump(const Problem *problem, double place) {
  int count = problem->window->count;
  Model best = fit_polynomial(problem);
  Shape shape = {{0}}, other = {{0}};
  for (int i = 1; i + 1 < count; i++) {
    make_kink(problem, i, &shape);
    try_model(problem, (Step){0}, NULL, &shape, 2, &best);
    make_bump(problem, i, 0.1, false, &shape);
    try_model(problem, (Step){0}, NULL, &shape, 2, &best);
  }
  for (int rung = 0; 1.5 * pow(1.3, rung) < count / 3.0; rung++) {
    double width = 1.5 * pow(1.3, rung);
    for (int n = -13; n < 13; n++) {
      make_bump(problem, place + floor(n / 2.0) * width / 4, width, n % 2, &shape);
      try_model(problem, (Step){0}, NULL, &shape, 3, &best);
    }
    for (int n = -6; n <= 6; n++) {
      make_corner(problem, place + n * width / 2, width / 1.5, &shape);
      try_model(problem, (Step){0}, NULL, &shape, 3, &best);
    }
  }
  for (int halves = 3; halves < count / 2; halves++) {
    for (int i = 0; i < count; i++) {
      shape.values[i] = cos(M_PI * halves * i / count);
      other.values[i] = sin(M_PI * halves * i / count);
    }
    project(problem, &shape);
    project(problem, &other);
    try_model(problem, (Step){0}, &shape, &other, 3, &best);
  }
  return best.cost;
}

static void try_step(const Problem *problem, Step step, Model *best) {
  Shape front = {{0}}, kink = {{0}};
  make_front(problem, step, &front);
  make_kink(problem, step.place, &kink);
  try_model(problem, step, &front, NULL, 0, best);
  try_model(problem, step, &front, &kink, 1, best);
}

static Model fit_sharp(const Problem *problem) {
  Model best = {INFINITY};
  for (int i = problem->window->from; i <= problem->window->to; i++)
    try_step(problem, (Step){i - 0.5}, &best);
  return best;
}

/* The best front around a place, of those above one width and up to another. */
static Model fit_smeared(const Problem *problem, double place, double above, double up_to) {
  Model best = {INFINITY};
  for (int rung = 0; up_to / pow(1.3, rung) > above; rung++) {
    double width = up_to / pow(1.3, rung);
    for (int n = -4; n <= 4; n++) try_step(problem, (Step){place + n * width / 8, 0, width}, &best);
  }
  return best;
}

static void find_residuals(const Problem *problem, const Model *model, Shape *rest) {
  Shape front = {{0}}, kink = {{0}};
  make_front(problem, model->step, &front);
  make_kink(problem, model->step.place, &kink);
  for (int i = 0; i < problem->window->count; i++)
    rest->values[i] =
        problem->data.values[i] - model->step.jump * front.values[i] - model->bend * kink.values[i];
  project(problem, rest);
  for (int i = 0; i < problem->window->count; i++) {
    for (int k = 0; k < model->terms; k++) rest->values[i] -= rest->parts[k] * problem->basis[i][k];
  }
}

/* The variance that the residuals vouch for. It is that of the noisier side, and more if neighbours
 * resemble each other, as they do under drifting errors or a feature that no model has. Each excess
 * counts only beyond what chance explains. */
static double residual_variance(const Problem *problem, const Model *model) {
  Shape rest = {{0}};
  find_residuals(problem, model, &rest);
  int count = problem->window->count, counts[2] = {0};
  double squares[2] = {0}, lagged = 0;
  for (int i = 0; i < count; i++) {
    counts[i > model->step.place]++;
    squares[i > model->step.place] += rest.values[i] * rest.values[i];
    if (i) lagged += rest.values[i] * rest.values[i - 1];
  }
  double total = squares[0] + squares[1], variance = total / (count - model->terms - 1);
  double likeness = total > 0 ? fmax(0, lagged / total - 1 / sqrt(count)) : 0;
  for (int side = 0; side < 2; side++) {
    if (counts[side])
      variance = fmax(variance, squares[side] / (counts[side] + 2 * sqrt(2.0 * counts[side])));
  }
  return variance * (1 + likeness) / (1 - likeness);
}

static void set_up(const Window *window, Problem *problem) {
  Gram gram = gram_create(window->count);
  problem->window = window;

  problem->terms = window->count / 2 - 1 < gram.terms ? window->count / 2 - 1 : gram.terms;
  problem->variance = window->noise * window->noise;
  for (int i = 0; i < window->count; i++) {
    gram_at(&gram, i, problem->basis[i]);
    problem->data.values[i] = window->values[i] - window->values[window->count / 2];
  }
  project(problem, &problem->data);
  problem->squares = product(problem, &problem->data, &problem->data);
}

typedef struct {
  Model narrow, wide;
} Rivals;

static Rivals fit_fronts(const Problem *problem, Model sharp) {
  const Window *window = problem->window;
  Model smeared = fit_smeared(problem, sharp.step.place, 0.75, fmax(window->narrow, 1));
  return (Rivals){smeared.cost + 2 * PRICE < sharp.cost ? smeared : sharp,
                  fit_smeared(problem, sharp.step.place, 1.1 * fmax(window->narrow, 1), window->count / 3.0)};
}

bool step_fit(const Window *window, Step *step) {
  Problem problem = {0};
  set_up(window, &problem);
  Model sharp = fit_sharp(&problem);
  double misfit = fmax(1, sharp.cost / window->count);
  if (!((fit_polynomial(&problem).cost - sharp.cost) / misfit > window->evidence / 2)) return false;
  Rivals rivals = fit_fronts(&problem, sharp);
  double variance =
      residual_variance(&problem, rivals.wide.cost < rivals.narrow.cost ? &rivals.wide : &rivals.narrow);
  if (variance > 100 * problem.variance) return false; /* no model describes these values */
  if (variance > problem.variance) {
    problem.variance = variance;
    rivals = fit_fronts(&problem, fit_sharp(&problem));
  }
  /* Between the two bounds, a longer window is to decide. */
  double lead = rivals.narrow.cost - rivals.wide.cost;
  if (lead > PRICE && lead < 3 * PRICE) return false;
  const Model *best = lead > PRICE ? &rivals.wide : &rivals.narrow;
  /* A kink that is rounded, or a little off the place, looks like a jump by its change of slope or two. */
  if (fabs(best->step.jump) < fabs(best->bend) * fmax(2.5, best->step.width)) return false;
  double evidence = cost_without_jump(&problem, best->step.place) - best->cost;
  *step = best->step;
  step->bearable = sqrt(problem.variance * fmax(evidence, 0) / window->evidence);
  return evidence > window->evidence;
}

bool step_measure(const Window *window, Step *step) {
  Problem problem = {0};
  set_up(window, &problem);

  Model best = {INFINITY};
  try_step(&problem, *step, &best);
  *step = best.step;
  /* A term too small to be seen still biases the jump, by about what fitting it would add. */
  step->deviation *= best.terms == 1 ? 2 : 1.3;
  return best.bend == 0 && best.cost < 1.2 * window->count + 4 * sqrt(window->count) &&
         residual_variance(&problem, &best) < 2 * problem.variance;
}
