/* Runs the system's C compiler on a model. */
#ifndef CENTRA_TYPED_COMPILER_H
#define CENTRA_TYPED_COMPILER_H

#include "base/text.h"

/* The vector instructions that code may use, in rising order. All give the same bits. */
typedef enum { CPU_GENERIC, CPU_AVX2, CPU_AVX512 } CpuLevel;
extern const char *const cpu_level_names[3];

/* This processor's, or a lower one that CENTRA_CPU names. */
CentraStatus cpu_level(CpuLevel *level);

/* What is compiled. `unit` may include the other two, as "model.c" and "terms.h", and any built-in model. */
typedef struct {
  Text unit, model, terms;
} Sources;

/* Fills `library` with a shared object. *missing says whether a failure was for want of a compiler. */
CentraStatus compiler_build(const Sources *sources, CpuLevel level, Text *library, bool *missing);

#endif
