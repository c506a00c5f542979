/* Compiled models, kept between runs under a name that their sources and the processor decide. */
#ifndef CENTRA_TYPED_CACHE_H
#define CENTRA_TYPED_CACHE_H

#include "typed/compiler.h"

/* Fills `library` from the cache, or compiles it and keeps it there. Many jobs may do so at once. */
CentraStatus cache_obtain(const Sources *sources, CpuLevel level, Text *library);

#endif
