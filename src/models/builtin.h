/* The models compiled into the library. A new one is a file here and a name in CMakeLists.txt. */
#ifndef CENTRA_MODELS_BUILTIN_H
#define CENTRA_MODELS_BUILTIN_H

#include <centra/kernels/table.h>

#include "base/cpu.h"

typedef struct {
  const char *file;                            /* in this folder */
  const CentraKernels *kernels[CPU_LEVELS][2]; /* by dim - 1 */
} BuiltinModel;

/* Up to a NULL file; cmake/Models.cmake writes the definition. A tabulated one follows its namesake, and
 * takes its place if the case has a table. */
extern const BuiltinModel builtin_models[];

#endif
