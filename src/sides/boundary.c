#include "sides/boundary.h"

const char *const side_names[2][2] = {{"left", "right"}, {"bottom", "top"}};

void boundary_free(Boundary *boundary) {
  for (int n = 0; n < 4; n++) {
    const Side *side = &boundary->sides[n / 2][n % 2];
    program_destroy(side->split);
    program_destroy(side->values.program);
    program_destroy(side->fluxes);
  }
  program_destroy(boundary->bed);
}

const bool *boundary_odd(const Boundary *boundary, int axis, int end) {
  /* A conductor that a magnetic field enters holds the field lines, and so the plasma on them. */
  return boundary->sides[axis][end].tied ? boundary->physics->velocity
                                         : boundary->physics->kernels->info->odd[axis];
}

bool boundary_has(const Boundary *boundary, unsigned traits) {
  bool found = false;
  for (int n = 0; n < 4; n++) found |= side_has(&boundary->sides[n / 2][n % 2], traits);
  return found;
}

bool boundary_continues(const Boundary *boundary) {
  bool continues = false;
  for (int n = 0; n < 4; n++) continues |= boundary->sides[n / 2][n % 2].continues;
  return continues;
}
