/* The models compiled into the library. A new one is a file here and a name in CMakeLists.txt. */
#ifndef CENTRA_MODELS_BUILTIN_H
#define CENTRA_MODELS_BUILTIN_H

#include <centra/kernels/table.h>

/* [model][dim - 1], up to a NULL model; cmake/Models.cmake writes the definition. */
extern const CentraKernels *const builtin_models[][2];

#endif
