/* What the case gives on a side, for the kinds that take it. */
#ifndef CENTRA_SIDES_GIVEN_H
#define CENTRA_SIDES_GIVEN_H

#include "sides/ghosts.h"

/* Adds what the last cells have gained since the origin. */
void given_add_change(const Filling *filling, const Ghosts *ghosts, Piece values);
/* Ghost cells of the fields, on a side that is given or no-slip. */
void given_fields(const Filling *filling, const Ghosts *ghosts, Piece values);
/* The roots of the side's `fluxes`, from the fields extrapolated to the side. */
void given_fluxes(const Filling *filling, const Ghosts *ghosts, double (*fluxes)[PIECE]);

#endif
