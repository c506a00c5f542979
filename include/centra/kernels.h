/* Compiles the schemes for the model defined above it; see centra/model.h. Include it last. */
#ifndef CENTRA_KERNELS_H
#define CENTRA_KERNELS_H

#include "kernels/pointwise.h"

/* A model compiled for one case leaves out the family of schemes that the case does not use. */
#ifndef CENTRA_WITHOUT_STAGGERED
#include "kernels/staggered.h"
#endif
#ifndef CENTRA_WITHOUT_SEMI_DISCRETE
#include "kernels/semi_discrete.h"
#endif

/* The symbol that the library looks up in a plugin; built-in models each get their own. */
#ifndef CENTRA_SYMBOL
#define CENTRA_SYMBOL centra_kernels
__attribute__((visibility("default")))
#endif
const CentraKernels CENTRA_SYMBOL = {
    .table_version = CENTRA_TABLE_VERSION,
    .dim = CENTRA_DIM,
    .vars = CENTRA_VARS,
    .info = &model_info,
    .to_primitive = centra_to_primitive,
    .to_conserved = centra_to_conserved,
    .positive = centra_positive,
    .speed = centra_speed,
    .fault = centra_faults,
#ifndef CENTRA_WITHOUT_STAGGERED
    .staggered = centra_staggered,
#endif
#ifndef CENTRA_WITHOUT_SEMI_DISCRETE
    .semi_discrete = centra_semi_discrete,
#endif
};

#endif
