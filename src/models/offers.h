/* What the built-in models offer beside their fields, as formulas for output. */
#ifndef CENTRA_MODELS_OFFERS_H
#define CENTRA_MODELS_OFFERS_H

#include <stdbool.h>

/* In the fields, FIELD_x, FIELD_y, the parameters and other offers. Whatever only 2D has is 0. */
typedef struct {
  const char *models; /* between spaces */
  const char *name, *formula;
} Offer;

/* A gas with a tabulated equation of state has its speed of sound as an input of this name. */
#define SOUND_SPEED "sound_speed"

/* The model's next; its first if `after` is NULL. */
const Offer *offer_next(const char *model, bool tabulated, const Offer *after);

#endif
