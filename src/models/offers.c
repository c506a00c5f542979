#include "models/offers.h"

#include <string.h>

#include "base/files.h"

#define IDEAL_GASES " euler navier-stokes mhd "
#define GASES IDEAL_GASES "tabulated "

static const Offer offers[] = {{" euler navier-stokes tabulated shallow-water incompressible euler-poisson ",
                                "speed", "sqrt(u^2 + v^2)"},
                               {" mhd ", "speed", "sqrt(u^2 + v^2 + w^2)"},
                               {GASES "shallow-water euler-poisson ", "vorticity", "v_x - u_y"},
                               {IDEAL_GASES, SOUND_SPEED, "sqrt(gamma*p/rho)"},
                               {GASES, "mach", "speed/sound_speed"},
                               {IDEAL_GASES, "temperature", "p/rho"},
                               {IDEAL_GASES, "T", "p/rho"},
                               {" euler-poisson ", "temperature", "T"},
                               {" mhd ", "current", "By_x - Bx_y"},
                               {" shallow-water ", "surface", "h + b"},
                               {" shallow-water ", "froude", "h > dry ? speed/sqrt(g*h) : 0"},
                               {0}};

const Offer *offer_next(const char *model, bool tabulated, const Offer *after) {
  const Path word = path_format(" %s ", tabulated ? "tabulated" : model);
  const Offer *offer = after ? after + 1 : offers;
  while (offer->name && !strcasestr(offer->models, word.text)) offer++;
  return offer->name ? offer : NULL;
}
