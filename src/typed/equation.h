/* An equation as the user typed it, and what follows from it: wave speeds, and the traits that decide
 * how it is solved. */
#ifndef CENTRA_TYPED_EQUATION_H
#define CENTRA_TYPED_EQUATION_H

#include "formula/calculus.h"
#include "formula/program.h"
#include "formula/region.h"
#include "models/physics.h"
#include "typed/coefficients.h"

/* Inputs: x, y, t, the fields, their derivatives along x, and those along y. With two sets of variables, the
 * conserved ones and their derivatives follow; equation_in_fields() rids a formula of them. */
typedef struct {
  Graph *graph;
  int dim, vars;
  bool has_flux, has_source, has_diffusion;
  Formula flux[2][CENTRA_MAX_VARS], source[CENTRA_MAX_VARS], diffusion[2][CENTRA_MAX_VARS];
  Formula products[2]
                  [CENTRA_MAX_VARS]; /* [axis]: the part of the source that is linear in those derivatives */
  Formula conserved[CENTRA_MAX_VARS], primitive[CENTRA_MAX_VARS]; /* each set in the inputs of the other */
  bool two_sets, has_products;
  bool layered, two_media;         /* as in Physics */
  bool is_static[CENTRA_MAX_VARS]; /* no wave moves it, so it is part of the medium */
  Region domain;
  bool has_hoop;
  Formula hoop[CENTRA_MAX_VARS];  /* see model_hoop() */
  Formula friction;               /* g n^2, for Manning's friction in the sweeps; or NO_FORMULA */
  Formula speeds[2][2];           /* [axis]: slowest and fastest; NO_FORMULA until given or derived */
  bool looped_speeds[2];          /* those are 0, and loops over the Jacobian take their place */
  Formula exact[CENTRA_MAX_VARS]; /* a manufactured solution */
  Formula positive[CENTRA_MAX_POSITIVE];
  int positive_count;
  Formula hamiltonian;       /* or NO_FORMULA */
  bool nonconvex;            /* speeds must be bounded between two states, not just at them */
  Coefficients coefficients; /* that translation has found */
} Equation;

enum { CONSERVED_ORDER = 3 };

/* `order` is 0 for the variable itself, and 1 + axis for a derivative. */
static inline int equation_input(const Equation *equation, int order, int k) {
  return INPUT_FIRST_VARIABLE + order * equation->vars + k;
}

/* With no formula in it. */
Equation equation_empty(Graph *graph, int dim, int vars);

/* What its formulas are for, as bits. */
enum {
  ROLE_FLUX = 1 << 0,
  ROLE_SOURCE = 1 << 1,
  ROLE_DIFFUSION = 1 << 2,
  ROLE_EXACT = 1 << 3,
  ROLE_PRODUCT = 1 << 4,
  ROLE_HAMILTONIAN = 1 << 5,
  ROLE_CONSERVED = 1 << 6,
  ROLE_MEDIUM = 1 << 7, /* it may vary in space, and is none of the first six */
  ROLE_AUXILIARY = 1 << 8,
  ROLES_SWEPT = ~(ROLE_SOURCE | ROLE_DIFFUSION | ROLE_EXACT) /* all that the sweeps evaluate */
};

/* Whether a formula with one of these roles depends on any of the inputs [first, first + inputs). */
bool equation_uses(const Equation *equation, int roles, int first, int inputs);
CentraStatus equation_program(const Equation *equation, int roles, Program **program);

CentraStatus equation_in_fields(Equation *equation, Formula *formula);

/* Moves the products out of source k. Refuses one that is not linear in the derivatives. */
CentraStatus equation_separate_products(Equation *equation, int k);

/* Manning's, as a source of the discharge along an axis of shallow water. */
Formula equation_friction(Equation *equation, int axis);

/* A(w) dw, for w_t + A w_x = 0 with the coefficients held fixed. */
CentraStatus equation_rates(Equation *equation, int axis, const Formula *direction, Formula *rates);

/* Of that A: entry (k, l) is at [l * vars + k]. */
CentraStatus equation_jacobian(Equation *equation, int axis, Formula *jacobian);

/* Prepares the formulas for compiling, and derives the speeds that were not given. */
CentraStatus equation_complete(Equation *equation);

/* Whether a scalar flux or a Hamiltonian is of higher degree than 2, and so may not be convex. */
CentraStatus equation_may_be_nonconvex(Equation *equation, bool *nonconvex);
/* Whether it is a scalar in 2D that is known to have no symmetry about a diagonal, whatever its data. */
CentraStatus equation_has_unlike_axes(const Equation *equation, bool *unlike);

/* Adds the traits of its source and diffusion to those of the model that it is typed onto.
 * `plain` says that the model's fields are its conserved variables. */
CentraStatus equation_add_terms(Equation *equation, bool plain, Terms *terms);

/* In the program of equation_trace_data(), each group has one root for each variable. */
enum {
  GROUP_FLUX_X,
  GROUP_FLUX_Y,
  GROUP_SOURCE,
  GROUP_DIFFUSION_X,
  GROUP_DIFFUSION_Y,
  GROUP_EXACT,
  GROUP_PRODUCTS_X,
  GROUP_PRODUCTS_Y,
  GROUP_HAMILTONIAN
};
enum { EQUATION_MOST_FORMULAS = GROUP_HAMILTONIAN * CENTRA_MAX_VARS + 1 };

/* Notes how its flux varies, and makes that program, for the study of how they vary in space and time. */
CentraStatus equation_trace_data(const Equation *equation, Physics *physics, Program **formulas);

/* Moves what a Hamiltonian does with phi where the gradient is zero to the source, where its error is
 * controlled. */
CentraStatus equation_separate_reaction(Equation *equation);

#endif
