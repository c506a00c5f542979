/* Derivatives of formulas, and what they depend on. Lists of roots may hold NO_FORMULA, which counts as 0. */
#ifndef CENTRA_FORMULA_CALCULUS_H
#define CENTRA_FORMULA_CALCULUS_H

#include "formula/graph.h"

/* A formula for each of the inputs [first, first + count). */
typedef struct {
  int first, count;
  const Formula *formulas;
} PerInput;

/* Copies the roots into `target`, which may be the same graph, with those inputs replaced by formulas of it.
 */
CentraStatus graph_substitute(const Graph *graph, const Formula *roots, int count, PerInput inputs,
                              Graph *target, Formula *results);

/* The roots with the inputs [first, first + inputs) set to zero, and the terms that vanish with them left
 * out. */
CentraStatus graph_drop(Graph *graph, const Formula *roots, int count, int first, int inputs,
                        Formula *results);

/* Puts input `inputs.first + n` wherever the roots hold `inputs.formulas[n]`. */
CentraStatus graph_recognise(Graph *graph, Formula *roots, int count, PerInput inputs);

/* As those inputs change at the given rates. A jump has the derivative 0, and so has a square root at 0. */
CentraStatus graph_derive(Graph *graph, const Formula *roots, int count, PerInput direction,
                          Formula *derivatives);
CentraStatus graph_partial(Graph *graph, const Formula *roots, int count, int input, Formula *derivatives);

/* Rewrites a / b as a * (1 / b) where a variable is involved, so that equal divisors cost one division. */
CentraStatus graph_share_reciprocals(Graph *graph, Formula *roots, int count);

/* Rewrites log(exp(a)) as a, and exp(c log(a)) as a^c, also where that shows only once the argument is
 * multiplied out. The caller answers for a > 0 in the latter. */
CentraStatus graph_cancel_inverses(Graph *graph, Formula *formula);

/* An input that is never below a positive bound. */
typedef struct {
  int input;
  double least;
} Floor;

/* One spelling for many, to compare formulas by: constants lose their names, a divisor is split into its
 * factors, and what only keeps that input from 0 is left out, as in max(x, 1e-9), x + 1e-9 or x > 0 ? a : b.
 */
CentraStatus graph_spell_plainly(Graph *graph, Floor bound, Formula *formula);

typedef struct {
  bool depends, jumps;
} Dependence;

/* graph_uses(), graph_jumps() and graph_status() in one. */
CentraStatus graph_dependence(const Graph *graph, const Formula *roots, int count, int first, int inputs,
                              Dependence *found);

/* A formula that is 0 where the roots must take the root or logarithm of a negative number. */
CentraStatus graph_domain(Graph *graph, const Formula *roots, int count, Formula *defined);

#endif
