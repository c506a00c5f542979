#include "base/cpu.h"

#include <stdlib.h>

#include "base/text.h"

const char *const cpu_level_names[CPU_LEVELS] = {"generic", "avx2", "avx512"};

CentraStatus cpu_level(CpuLevel *level) {
  *level = CPU_GENERIC;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) *level = CPU_AVX2;
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) *level = CPU_AVX512;
#endif
  const char *wanted = getenv("CENTRA_CPU");
  if (!wanted || !*wanted) return CENTRA_OK;
  for (CpuLevel lower = CPU_GENERIC; lower <= CPU_AVX512; lower++) {
    if (!same_word(wanted, cpu_level_names[lower])) continue;
    if (lower < *level) *level = lower;
    return CENTRA_OK;
  }
  return REFUSE("CENTRA_CPU is '%.100s'; it must be generic, avx2 or avx512", wanted);
}
