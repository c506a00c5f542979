/* Compiled models, kept between runs under a name that their sources and the processor decide. */
#ifndef CENTRA_TYPED_CACHE_H
#define CENTRA_TYPED_CACHE_H

#include "typed/compiler.h"

/* One from another system may not load here, and is then compiled again. */
typedef bool LibraryTest(const Text *library);

/* Fills `library` from the cache, or compiles it and keeps it there. Many jobs may do so at once. */
CentraStatus cache_obtain(const Sources *sources, CpuLevel level, LibraryTest *loads, Text *library);

#endif
