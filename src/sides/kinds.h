/* The kinds of side. */
#ifndef CENTRA_SIDES_KINDS_H
#define CENTRA_SIDES_KINDS_H

#include "sides/boundary.h"

/* Up to a NULL. */
extern const SideKind *const side_kinds[];

/* Those that other kinds act as, or that Centra may choose by itself. */
extern const SideKind side_given, side_outflow, side_open, side_wall;

#endif
