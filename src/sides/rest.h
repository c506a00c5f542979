/* Carries states outwards as they would be at rest, under gravity or over a bed. A copied ghost cell would
 * put a kink into an atmosphere or a bed, and set it in motion. The temperature, and a bed without a formula,
 * are those of `field`. */
#ifndef CENTRA_SIDES_REST_H
#define CENTRA_SIDES_REST_H

#include "sides/ghosts.h"

/* Under gravity alone, from one half cell to another. */
void rest_stratify(const Filling *filling, const Ghosts *ghosts, const Field *field, int from, int to,
                   Piece values);
/* For values from the cells at `depth`. */
void rest_keep_fields(const Filling *filling, const Ghosts *ghosts, int depth, Piece values);
/* Sets the values to the field's last cells, carried into the ghost cells. */
void rest_continue(const Filling *filling, const Ghosts *ghosts, const Field *field, Piece values);
/* From the last cells to the side, and from there into the ghost cells. */
void rest_to_side(const Filling *filling, const Ghosts *ghosts, const Field *field, Piece values);
void rest_from_side(const Filling *filling, const Ghosts *ghosts, const Field *field, bool over_bed,
                    Piece values);

#endif
