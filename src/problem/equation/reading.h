/* The entries of a case that type an equation, on their way to its formulas. */
#ifndef CENTRA_PROBLEM_READING_H
#define CENTRA_PROBLEM_READING_H

#include "case/scope.h"
#include "problem/parts.h"

typedef struct {
  Problem *problem;
  Scope scope;
  Equation equation;
  const char *inputs[6 * CENTRA_MAX_VARS];
  char derivatives[6 * CENTRA_MAX_VARS][72];
  Formula suspects[MOST_SUSPECTS];
} Reading;

/* Comes first. */
void reading_name_inputs(Reading *reading);
/* Between the primitive variables and the conserved ones. */
CentraStatus reading_maps(Reading *reading);
/* Lists a formula among those that a NaN is traced to. The next two do that themselves. */
void reading_suspect(Reading *reading, const Entry *entry, Formula formula);
CentraStatus reading_formula(Reading *reading, Entry *entry, bool takes_derivatives, Formula *formula);
CentraStatus reading_section(Reading *reading, const char *section, bool takes_derivatives, Formula *formulas,
                             bool *present);

/* Once all terms are read, and before they join the model's own: which fields they change or diffuse, and
 * whether they can break div B = 0. */
CentraStatus study_effects(Reading *reading);

/* Of a custom model, once it has its fluxes. */
CentraStatus read_hoop(Reading *reading);
/* Of a custom model or a Hamiltonian, after the terms. It writes the model's C code. */
CentraStatus read_typed_model(Reading *reading);

#endif
