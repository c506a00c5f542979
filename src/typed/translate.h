/* Writes a typed equation as a C model. */
#ifndef CENTRA_TYPED_TRANSLATE_H
#define CENTRA_TYPED_TRANSLATE_H

#include "base/text.h"
#include "typed/equation.h"

/* A whole model file, for an equation that has a flux or a Hamiltonian. Its names are placeholders. */
CentraStatus translate_model(Equation *equation, Text *code);

/* The file that CENTRA_TYPED_TERMS names: the source and diffusion, to add to any model. */
CentraStatus translate_terms(const Equation *equation, Text *code);

#endif
