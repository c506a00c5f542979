#include "case/scope.h"

#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "base/hash.h"
#include "base/nearest.h"
#include "base/number.h"
#include "base/parallel.h"
#include "case/keys.h"
#include "data/data.h"
#include "formula/functions.h"
#include "formula/origin.h"
#include "formula/parse.h"

/* An entry that has been read, or is being read, in this scope. */
struct Binding {
  const Entry *entry;
  Formula formula; /* NO_FORMULA until it has been read to its end */
  Binding *next;
};

static const char *const coordinates[] = {[INPUT_X] = "x", [INPUT_Y] = "y", [INPUT_T] = "t"};

static int index_of(const char *name, const char *const *names, int count) {
  while (count-- && strcmp(names[count], name) != 0) continue;
  return count;
}

/* The name by which formulas can use an entry, if they can. */
static const char *name_of(const Scope *scope, const Entry *entry) {
  if (strcmp(entry->section, "define") == 0 || strcmp(entry->section, "grid") == 0) return entry->key;
  if (strcmp(entry->section, "primitive") == 0 || strcmp(entry->section, "conserved") == 0)
    return scope->dim ? entry->key : NULL;
  if (key_find(entry->section, entry->key)) return NULL;
  if (strcmp(entry->section, "model") == 0) return entry->key;
  if (!scope->section || strcmp(entry->section, scope->section) != 0) return NULL;
  return starts_with_word(entry->key, scope->prefix) ? entry->key + strlen(scope->prefix) : NULL;
}

static Entry *find_named(const Scope *scope, const char *name) {
  const char *order[] = {"define",   scope->section ? scope->section : "", "model", "grid", "primitive",
                         "conserved"};
  for (int i = 0; i < COUNT_OF(order); i++) {
    EACH_ENTRY(entry, scope->spec, order[i]) {
      const char *known = name_of(scope, entry);
      if (known && strcmp(known, name) == 0) return entry;
    }
  }
  return NULL;
}

static CentraStatus resolve_spacing(Scope *scope, const char *name, Formula *formula) {
  static const char *const parts[2][3] = {{"xmax", "xmin", "nx"}, {"ymax", "ymin", "ny"}};
  Formula value[3];
  for (int i = 0; i < 3; i++) {
    Entry *entry = case_find(scope->spec, "grid", parts[name[1] == 'y'][i]);
    REQUIRE(entry, "'%s' needs grid.n%c", name, name[1]);
    TRY(scope_formula(scope, entry, &value[i]));
  }
  Entry *levels = case_find(scope->spec, "refine", "levels");
  Formula depth;
  double halvings;
  if (levels) TRY(scope_formula(scope, levels, &depth));
  if (levels && graph_is_constant(&scope->graph, depth, &halvings) &&
      halvings >= 1) /* that of the finest cells */
    value[2] = graph_binary(&scope->graph, OP_MULTIPLY, value[2],
                            graph_constant(&scope->graph, ldexp(1, (int)fmin(halvings, 64))));
  *formula = graph_binary(&scope->graph, OP_DIVIDE,
                          graph_binary(&scope->graph, OP_SUBTRACT, value[0], value[1]), value[2]);
  return CENTRA_OK;
}

static CentraStatus refuse_name(const Scope *scope, const char *name) {
  Nearest nearest = {.word = name};
  REQUIRE(!is_function_name(name),
          "'%s' is a function, and needs brackets; write %s(x), and its square as %s(x)^2", name, name, name);
  const Raster *raster = data_find(scope->spec->data, name);
  REQUIRE(!raster, "'%s' is a function, and needs brackets, as in %s(%s)", name, name,
          raster->dim == 2                    ? "x, y"
          : raster->axes[0].role == ROLE_TIME ? "t"
                                              : "x");
  for (int i = 0; scope->keywords && scope->keywords[i]; i++) nearest_offer(&nearest, scope->keywords[i]);
  for (int i = 0; i < scope->variable_count; i++) {
    if (*scope->variables[i]) nearest_offer(&nearest, scope->variables[i]);
  }
  for (int i = 0; scope->dim && i < COUNT_OF(coordinates); i++) {
    if (i != INPUT_Y || scope->dim == 2) nearest_offer(&nearest, coordinates[i]);
  }
  nearest_offer(&nearest, "pi");
  for (const Entry *entry = scope->spec->entries; entry; entry = entry->next) {
    if (name_of(scope, entry)) nearest_offer(&nearest, name_of(scope, entry));
  }
  REQUIRE(2 * nearest.distance > (int)strlen(name), "undefined name '%s'; did you mean '%s'?", name,
          nearest.best);
  return REFUSE("undefined name '%s'; define it under [define], or use one of %s%s", name, nearest.offered,
                scope->offered ? scope->offered : "");
}

/* The entry whose formula is being read. */
static const Entry *current_entry(const Scope *scope) {
  const Binding *binding = scope->bindings;
  while (binding && binding->formula != NO_FORMULA) binding = binding->next;
  return binding ? binding->entry : NULL;
}

static CentraStatus resolve_defined(Scope *scope, const char *name, Formula *formula) {
  Entry *entry = find_named(scope, name);
  if (!entry && (strcmp(name, "dx") == 0 || strcmp(name, "dy") == 0))
    return resolve_spacing(scope, name, formula);
  *formula = !entry && same_word(name, "pi") ? graph_constant(&scope->graph, M_PI) : NO_FORMULA;
  const bool yields = !entry || entry == current_entry(scope) || strcmp(entry->section, "primitive") == 0 ||
                      strcmp(entry->section, "conserved") == 0;
  if (*formula == NO_FORMULA && yields && scope->offer) TRY(scope->offer(scope, name, formula));
  if (*formula != NO_FORMULA) return CENTRA_OK;
  if (!entry) return refuse_name(scope, name);
  entry->named = true;
  return scope_formula(scope, entry, formula);
}

CentraStatus scope_name(Scope *scope, const char *name, Formula *formula) {
  int coordinate = index_of(name, coordinates, COUNT_OF(coordinates));
  int variable = index_of(name, scope->variables, scope->variable_count);
  if (coordinate >= 0 || variable >= 0) {
    REQUIRE(scope->dim, "'%s' varies, but a constant is needed", name);
    REQUIRE(coordinate != INPUT_Y || scope->dim == 2, "there is no 'y' in a 1D problem; set grid.ny for 2D");
    *formula = graph_input(&scope->graph, coordinate >= 0 ? coordinate : INPUT_FIRST_VARIABLE + variable);
    return CENTRA_OK;
  }
  for (int i = 0; scope->keywords && scope->keywords[i]; i++) {
    if (!same_word(name, scope->keywords[i])) continue;
    *formula = graph_constant(&scope->graph, KEYWORD_BASE + i);
    return CENTRA_OK;
  }
  return resolve_defined(scope, name, formula);
}

static CentraStatus resolve_name(void *scope, const char *name, Formula *formula) {
  return scope_name(scope, name, formula);
}

/* The count is checked in the call, which can say more. */
static int count_arguments(void *scope, const char *name) {
  return case_find(((Scope *)scope)->spec, "data", name) ? 2 : 0;
}

static CentraStatus call_data(void *context, const char *name, const Formula *arguments, int count,
                              Formula *formula) {
  Scope *scope = context;
  Raster *raster = data_find(scope->spec->data, name);
  REQUIRE(raster, "data.%s is not at hand", name);
  return data_call(scope->spec->data, raster, arguments, count, scope->slopes_on, &scope->graph, formula);
}

/* The bindings still being read, newest first, lead from `first` back to itself. */
static CentraStatus refuse_cycle(const Scope *scope, const Binding *first) {
  error_record("%s", first->entry->key);
  for (const Binding *binding = scope->bindings; binding != first->next; binding = binding->next) {
    if (binding->formula == NO_FORMULA) error_record("%s -> %s", binding->entry->key, error_message());
  }
  return REFUSE("circular definition: %s", error_message());
}

static CentraStatus parse_entry(Scope *scope, const Entry *entry, NameResolver *resolve,
                                const OwnFunctions *functions, Formula *formula) {
  size_t fault;
  CentraStatus status =
      formula_parse_with(&scope->graph, entry->value, resolve, functions, scope, formula, &fault);
  if (status == CENTRA_OK || scope->located) return status;
  scope->located = true;
  if (entry->continues) {
    entry_record_error(entry, "at '%.20s': %s", entry->value + fault, error_message());
    return status;
  }
  entry_record_error(entry, "column %d: %s", entry->column + encoding_width(entry->value, fault),
                     error_message());
  return status;
}

/* A number that the case names may be another in the next run. */
static Formula mark_named(Graph *graph, const Entry *entry, Formula formula) {
  double value;
  if (!graph_is_constant(graph, formula, &value) || !graph_is_literal(graph, formula, value)) return formula;
  const uint64_t hash = hash_bytes(0, entry->key, strlen(entry->key));
  return graph_named_constant(graph, value, 1 + ldexp((double)(hash >> 12), -52));
}

CentraStatus scope_formula(Scope *scope, Entry *entry, Formula *formula) {
  Binding *binding = scope->bindings;
  while (binding && binding->entry != entry) binding = binding->next;
  if (binding) {
    *formula = binding->formula;
    return *formula == NO_FORMULA ? refuse_cycle(scope, binding) : CENTRA_OK;
  }
  TRY(ALLOCATE(binding, 1));
  *binding = (Binding){entry, NO_FORMULA, scope->bindings};
  scope->bindings = binding;
  entry->used = true;
  TRY(parse_entry(scope, entry, resolve_name, &(OwnFunctions){count_arguments, call_data}, formula));
  if (name_of(scope, entry)) *formula = mark_named(&scope->graph, entry, *formula);
  binding->formula = *formula;
  return CENTRA_OK;
}

CentraStatus scope_text(Scope *scope, const char *text, Formula *formula) {
  const OwnFunctions functions = {count_arguments, call_data};
  REQUIRE(formula_parse_with(&scope->graph, text, resolve_name, &functions, scope, formula, &(size_t){0}) ==
              CENTRA_OK,
          "in '%.200s': %s", text + strspn(text, " "), error_message());
  return CENTRA_OK;
}

void scope_free(Scope *scope) {
  for (Binding *binding; (binding = scope->bindings); free(binding)) scope->bindings = binding->next;
  graph_free(&scope->graph);
}

CentraStatus entry_number(Case *spec, Entry *entry, double *value) {
  Scope scope = {.spec = spec};
  Formula formula;
  CentraStatus status = scope_formula(&scope, entry, &formula);
  bool finite = status == CENTRA_OK && graph_is_constant(&scope.graph, formula, value) && isfinite(*value);
  const Path origin =
      status == CENTRA_OK && !finite ? graph_find_origin(&scope.graph, formula, NULL) : (Path){""};
  scope_free(&scope);
  TRY(status);
  REQUIRE_OF(entry, finite, "'%.200s' is not a finite number%s%s", entry->value,
             origin.text[0] ? ", as it takes " : "", origin.text);
  return CENTRA_OK;
}

CentraStatus definitions_check_names(const Case *spec) {
  EACH_ENTRY(entry, spec, "define") {
    REQUIRE_OF(entry, is_identifier(entry->key), "a name is a letter followed by letters, digits and '_'");
    REQUIRE_OF(entry, index_of(entry->key, coordinates, COUNT_OF(coordinates)) < 0,
               "x, y and t are the coordinates; choose another name");
  }
  return CENTRA_OK;
}

static CentraStatus resolve_anything(void *context, const char *name, Formula *formula) {
  (void)name;
  *formula = graph_input(&((Scope *)context)->graph, INPUT_X);
  return CENTRA_OK;
}

static CentraStatus call_anything(void *context, const char *name, const Formula *arguments, int count,
                                  Formula *formula) {
  return (void)arguments, (void)count, resolve_anything(context, name, formula);
}

CentraStatus definitions_check_unused(Case *spec) {
  EACH_ENTRY(entry, spec, "define") {
    if (entry->used) continue;
    Scope scope = {.spec = spec};
    Formula formula;
    CentraStatus status = parse_entry(&scope, entry, resolve_anything,
                                      &(OwnFunctions){count_arguments, call_anything}, &formula);
    scope_free(&scope);
    TRY(status);
    /* Most likely a misspelling, which would leave the run unchanged. */
    REQUIRE_OF(entry, entry->origin != FROM_OVERRIDE, "no formula uses this name");
    parallel_warn(spec->comm, "%s has no effect: no formula uses it", entry_place(entry).text);
  }
  return CENTRA_OK;
}
