/* The method of manufactured solutions: the source that makes given formulas solve an equation. */
#ifndef CENTRA_TYPED_MANUFACTURE_H
#define CENTRA_TYPED_MANUFACTURE_H

#include "models/statement.h"
#include "typed/equation.h"

/* Adds what equation->exact leaves of the equation to its source. `statement` is that of the built-in model
 * that the equation is typed onto, or NULL. */
CentraStatus manufacture_source(Equation *equation, const Physics *physics, const Statement *statement);

/* A program for what a steady state leaves of each equation, and then for the size of that equation's terms.
 * `lengths` are the domain's. */
CentraStatus manufacture_unsteadiness(Equation *equation, const Physics *physics, const Statement *statement,
                                      const Program *steady, const double lengths[2], Program **unsteadiness);

#endif
