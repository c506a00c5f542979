#include "sides/kinds.h"

extern const SideKind side_noslip, side_periodic;

const SideKind *const side_kinds[] = {&side_outflow, &side_open, &side_periodic, &side_wall, &side_noslip,
                                      &side_given,   NULL};
