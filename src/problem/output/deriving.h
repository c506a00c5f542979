/* The names that formulas for output may use: fields, their slopes, and what the model offers. */
#ifndef CENTRA_PROBLEM_DERIVING_H
#define CENTRA_PROBLEM_DERIVING_H

#include <centra/model_info.h>

#include "case/scope.h"
#include "models/offers.h"

enum { DERIVING_MOST_FIELDS = 3 * CENTRA_MAX_VARS + 1 };

/* Stays where it is. The inputs are those of state/derived.h. Call scope_free() at the end. */
typedef struct {
  Scope scope;
  int field_count;
  const char *model;
  bool tabulated;
  const char *inputs[3 * DERIVING_MOST_FIELDS + 1];
  char slopes[2 * DERIVING_MOST_FIELDS][72];
  Path offered;
} Deriving;

/* `has_sound` says whether the caller can give the speed of sound of a tabulated gas. */
void deriving_start(Case *spec, const char *const *fields, int count, bool has_sound, Deriving *deriving);
CentraStatus deriving_is_sloped(const Deriving *deriving, Formula formula, bool *sloped);

#endif
