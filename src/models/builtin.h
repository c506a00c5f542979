/* The models compiled into the library. A new one is a file here and a name in CMakeLists.txt. */
#ifndef CENTRA_MODELS_BUILTIN_H
#define CENTRA_MODELS_BUILTIN_H

#include <centra/kernels/table.h>

typedef struct {
  const char *file;                /* in this folder */
  const CentraKernels *kernels[2]; /* [dim - 1] */
} BuiltinModel;

/* Up to a NULL file; cmake/Models.cmake writes the definition. Of two with one name, the first is the
 * model, and the second has no help and is its form with a table. */
extern const BuiltinModel builtin_models[];

#endif
