/* Runs the system's C compiler on a model. */
#ifndef CENTRA_TYPED_COMPILER_H
#define CENTRA_TYPED_COMPILER_H

#include "base/cpu.h"
#include "base/text.h"

/* What is compiled. `unit` may include the other two, as "model.c" and "terms.h", and any built-in model. */
typedef struct {
  Text unit, model, terms;
  Text numbers; /* that the code leaves out: see formula/emit.h */
} Sources;

/* Fills `library` with a shared object. *missing says whether a failure was for want of a compiler that
 * works. */
CentraStatus compiler_build(const Sources *sources, CpuLevel level, Text *library, bool *missing);

#endif
