/* The Euler equations of an ideal gas. */
enum { GRAVITY = 1 };
#include "ideal_gas.h"

static const CentraModelInfo model_info = {
    .name = "euler",
    .help = "compressible flow of an ideal gas, or of one from model.table",
    GAS_INFO,
    .positive = {"density rho", "pressure p"},
    .parameters = {GAMMA_PARAMETER, GRAVITY_PARAMETERS},
};

#include <centra/kernels.h>
