/* A wall that the fluid sticks to, which only diffusion feels. */
#include "sides/given.h"
#include "sides/kinds.h"

const SideKind side_noslip = {"noslip",
                              "a wall that a viscous fluid sticks to",
                              SIDE_CLOSED | SIDE_STICKS,
                              .precedence = 4,
                              given_fields,
                              .acts_as = {[OF_STATE] = &side_wall, [OF_COPIES] = &side_wall}};
