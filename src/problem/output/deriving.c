#include "problem/output/deriving.h"

#include <string.h>

#include "case/settings.h"
#include "formula/calculus.h"
#include "formula/parse.h"

static bool is_input(const Deriving *deriving, const char *name) {
  for (int n = 0; n < deriving->scope.variable_count; n++) {
    if (strcmp(deriving->inputs[n], name) == 0) return true;
  }
  return false;
}

static CentraStatus make_offer(Scope *scope, const char *name, Formula *formula);

/* Within an offer, the user's definitions have no say. */
static CentraStatus resolve_in_offer(void *context, const char *name, Formula *formula) {
  Deriving *deriving = context;
  Scope *scope = &deriving->scope;
  const char *end = name + strlen(name);
  for (int axis = 0; axis < scope->dim && end - name > 2 && end[-2] == '_'; axis++) {
    for (int k = 0; end[-1] == "xy"[axis] && k < deriving->field_count; k++) {
      if (strcmp(deriving->inputs[k], path_format("%.*s", (int)(end - name) - 2, name).text) != 0) continue;
      *formula = graph_input(&scope->graph, INPUT_FIRST_VARIABLE + (1 + axis) * deriving->field_count + k);
      return CENTRA_OK;
    }
  }
  TRY(make_offer(scope, name, formula));
  if (*formula != NO_FORMULA) return CENTRA_OK;
  if (is_input(deriving, name)) return scope_name(scope, name, formula);
  REQUIRE(strcmp(name, SOUND_SPEED) != 0,
          "with model.table, only the run can tell this; list it in output.fields");
  if (scope->dim == 2 || (name[0] != 'v' && end[-1] != 'y')) return scope_name(scope, name, formula);
  *formula = graph_constant(&scope->graph, 0);
  return CENTRA_OK;
}

static CentraStatus make_offer(Scope *scope, const char *name, Formula *formula) {
  Deriving *deriving = scope->context;
  const Offer *offer = NULL;
  while ((offer = offer_next(deriving->model, deriving->tabulated, offer)) && strcmp(offer->name, name) != 0)
    continue;
  *formula = NO_FORMULA;
  return offer
             ? formula_parse(&scope->graph, offer->formula, resolve_in_offer, deriving, formula, &(size_t){0})
             : CENTRA_OK;
}

void deriving_start(Case *spec, const char *const *fields, int count, bool has_sound, Deriving *deriving) {
  const Entry *model = case_find(spec, "model", "name");
  *deriving =
      (Deriving){{.spec = spec, case_dim(spec), deriving->inputs, count, .offer = make_offer, deriving},
                 count,
                 model ? model->value : "",
                 case_find(spec, "model", "table")};
  for (int k = 0; k < count; k++) deriving->inputs[k] = fields[k];
  for (int n = 0; n < 2 * count; n++) {
    char *name = deriving->slopes[n];
    snprintf(name, sizeof *deriving->slopes, "%.64s_%c", fields[n % count], "xy"[n / count]);
    const bool taken = is_input(deriving, name) || case_find(spec, "define", name);
    deriving->inputs[count + n] = taken || n / count >= deriving->scope.dim ? "" : name;
  }
  deriving->inputs[3 * count] = deriving->tabulated && has_sound ? SOUND_SPEED : "";
  deriving->scope.variable_count = 3 * count + 1;
  for (const Offer *offer = NULL; (offer = offer_next(deriving->model, deriving->tabulated, offer));)
    deriving->offered = path_format("%s, %s", deriving->offered.text, offer->name);
  deriving->scope.offered = deriving->offered.text;
}

CentraStatus deriving_is_sloped(const Deriving *deriving, Formula formula, bool *sloped) {
  Dependence found;
  TRY(graph_dependence(&deriving->scope.graph, &formula, 1, INPUT_FIRST_VARIABLE + deriving->field_count,
                       2 * deriving->field_count, &found));
  *sloped = found.depends;
  return CENTRA_OK;
}
