/* The vector instructions that code may use on this processor. All give the same bits. */
#ifndef CENTRA_BASE_CPU_H
#define CENTRA_BASE_CPU_H

#include "base/error.h"

/* In rising order. cmake/Models.cmake and typed/compiler.c have the compiler's flags for each. */
typedef enum { CPU_GENERIC, CPU_AVX2, CPU_AVX512, CPU_LEVELS } CpuLevel;
extern const char *const cpu_level_names[CPU_LEVELS];

/* This processor's, or a lower one that CENTRA_CPU names. */
CentraStatus cpu_level(CpuLevel *level);

/* For a function outside the kernels that loops over many cells. A portable build has it, with all that it
 * calls in its own file, for each level, and the dynamic linker picks one. */
#if defined(CENTRA_CLONES) && !defined(__clang__) /* as clang-tidy reads a GCC build */
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), flatten))
#else
#define VECTORISED __attribute__((flatten))
#endif

#endif
