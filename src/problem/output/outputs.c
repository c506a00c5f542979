/* What a case asks to have recorded beside the fields: output.fields, [integrals] and [gauges]. */
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "problem/output/deriving.h"
#include "problem/parts.h"

typedef struct {
  Derived *derived;
  Formula roots[CENTRA_MAX_VARS];
} List;

static CentraStatus list_add(const Deriving *deriving, const char *name, Formula formula, List *list) {
  Derived *derived = list->derived;
  bool sloped;
  TRY(deriving_is_sloped(deriving, formula, &sloped));
  derived->sloped |= sloped;
  snprintf(derived->names[derived->count], sizeof *derived->names, "%s", name);
  list->roots[derived->count++] = formula;
  return CENTRA_OK;
}

static CentraStatus list_compile(const Deriving *deriving, const List *list) {
  Derived *derived = list->derived;
  return derived->count
             ? program_create(&deriving->scope.graph, list->roots, derived->count, &derived->program)
             : CENTRA_OK;
}

/* A field of the model is in every snapshot already. */
static CentraStatus read_fields(Problem *problem, Deriving *deriving) {
  Entry *entry = case_find(problem->spec, "output", "fields");
  List fields = {&problem->outputs.fields}, gauged = {&problem->outputs.gauged};
  char room[CENTRA_MAX_VARS][64];
  const char *names[CENTRA_MAX_VARS];
  int count = 0;
  REQUIRE_OF(entry, !entry || !strpbrk(entry->value, "+-*/^()"),
             "this is a list of names; give a formula a name under [define]");
  if (entry) TRY(read_names(entry, CENTRA_MAX_VARS, room, names, &count));
  for (int n = 0; n < count; n++) {
    Formula formula;
    bool sloped;
    if (physics_find_field(&problem->physics, names[n]) >= 0 ||
        physics_find_second_name(&problem->physics, names[n]) >= 0)
      continue;
    if (scope_name(&deriving->scope, names[n], &formula) != CENTRA_OK)
      return deriving->scope.located ? CENTRA_BAD_INPUT : REFUSE_ENTRY(entry, "%s", error_message());
    TRY(list_add(deriving, names[n], formula, &fields));
    TRY(deriving_is_sloped(deriving, formula, &sloped));
    if (!sloped) TRY(list_add(deriving, names[n], formula, &gauged));
  }
  TRY(list_compile(deriving, &fields));
  return list_compile(deriving, &gauged);
}

static bool is_history_column(const Physics *physics, const char *name) {
  bool taken = same_word(name, "step") || same_word(name, "time") || same_word(name, "dt") ||
               strcmp(name, "max_div_B") == 0 ||
               (physics->solids && (strcmp(name, "force_x") == 0 || strcmp(name, "force_y") == 0));
  for (int k = 0; k < physics->kernels->vars; k++) {
    const char *field = physics->kernels->info->fields[k];
    taken |= strcmp(name, path_format("total_%s", physics_total_name(physics, k)).text) == 0 ||
             strcmp(name, path_format("min_%s", field).text) == 0 ||
             strcmp(name, path_format("max_%s", field).text) == 0;
  }
  return taken;
}

static CentraStatus read_integrals(Problem *problem, Deriving *deriving) {
  List list = {&problem->outputs.integrals};
  EACH_ENTRY(entry, problem->spec, "integrals") {
    Formula formula;
    REQUIRE_OF(entry, is_identifier(entry->key) && strlen(entry->key) < sizeof *list.derived->names,
               "a name is a letter followed by up to 62 letters, digits and '_'");
    REQUIRE_OF(entry, !is_history_column(&problem->physics, entry->key),
               "history.csv has a column of this name already; choose another");
    REQUIRE_OF(entry, list.derived->count < CENTRA_MAX_VARS, "there are more than the limit of %d integrals",
               CENTRA_MAX_VARS);
    TRY(scope_formula(&deriving->scope, entry, &formula));
    TRY(list_add(deriving, entry->key, formula, &list));
  }
  return list_compile(deriving, &list);
}

/* The first comma outside brackets, or NULL. */
static char *find_comma(char *text) {
  for (int depth = 0; *text; text++) {
    depth += (*text == '(') - (*text == ')');
    if (*text == ',' && !depth) return text;
  }
  return NULL;
}

/* "x, y", also in brackets, or two plain numbers with a space between them. Returns how many parts it finds.
 */
static int split_place(char *text, char *parts[2]) {
  char *last = text + strlen(text) - 1, *cut = find_comma(text);
  if (!cut && strchr("([", *text) && strchr(")]", *last)) {
    const char closing = *last;
    *last = '\0';
    cut = find_comma(text + 1);
    if (cut) text++;
    if (!cut) *last = closing;
  }
  char *after = text + (*text == '-');
  after += number_scan(after, &(double){0});
  const char *next = after + strspn(after, " \t");
  if (!cut && after > text && next > after && number_scan(next + (*next == '-'), &(double){0})) cut = after;
  parts[0] = text;
  if (!cut) return 1;
  *cut = '\0';
  parts[1] = cut + 1;
  return 2 + (find_comma(cut + 1) != NULL);
}

/* A gauge may lie on a wall. */
static bool is_buried(Problem *problem, const double place[2]) {
  const Domain *domain = &problem->domain;
  bool buried = problem->physics.solids;
  for (int n = 0; buried && n < 9; n++) {
    const int step[2] = {n % 3 - 1, n / 3 - 1};
    double near[2];
    for (int axis = 0; axis < 2; axis++)
      near[axis] = fmax(domain->lower[axis],
                        fmin(domain->upper[axis], place[axis] + 0.1 * step[axis] * domain->spacing[axis]));
    buried = shape_is_solid(&problem->solids, near[0], near[1]);
  }
  return buried;
}

static CentraStatus read_place(Problem *problem, const Entry *entry, double place[2]) {
  const Domain *domain = &problem->domain;
  Path copy = path_format("%s", entry->value);
  char *parts[2];
  REQUIRE_OF(entry, !strpbrk(entry->key, ",.;#\"'"),
             "the name of a gauge cannot hold any of , . ; # or quotes");
  REQUIRE_OF(
      entry, split_place(copy.text, parts) == domain->dim, "%s, with decimal points",
      domain->dim == 1 ? "in 1D a gauge is one number, its x" : "a gauge is two numbers, as in 0.4, 0.25");
  for (int axis = 0; axis < domain->dim; axis++) {
    Entry part = *entry;
    part.value = parts[axis];
    part.column += (int)(parts[axis] - copy.text);
    TRY(entry_number(problem->spec, &part, &place[axis]));
    const double slack = 1e-9 * domain->spacing[axis];
    REQUIRE_OF(entry,
               place[axis] >= domain->lower[axis] - slack && place[axis] <= domain->upper[axis] + slack,
               "%c = %s is outside the domain, which spans %s to %s", "xy"[axis], EXACT(place[axis]),
               EXACT(domain->lower[axis]), EXACT(domain->upper[axis]));
  }
  REQUIRE_OF(entry, !is_buried(problem, place), "this place is inside a solid");
  return CENTRA_OK;
}

static CentraStatus read_gauges(Problem *problem) {
  Outputs *outputs = &problem->outputs;
  int count = 0;
  EACH_ENTRY(entry, problem->spec, "gauges") count++;
  if (!count)
    case_drop_unused(problem->spec, case_find(problem->spec, "output", "gauges"), "there are no [gauges]");
  TRY(ALLOCATE(outputs->places, (size_t)count));
  EACH_ENTRY(entry, problem->spec, "gauges")
    TRY(read_place(problem, entry, outputs->places[outputs->gauge_count++]));
  return CENTRA_OK;
}

CentraStatus read_outputs(Problem *problem) {
  Deriving deriving;
  deriving_start(problem->spec, problem->model.info.fields, problem->model.kernels.vars, true, &deriving);
  CentraStatus status = read_fields(problem, &deriving);
  if (status == CENTRA_OK) status = read_integrals(problem, &deriving);
  scope_free(&deriving.scope);
  return status == CENTRA_OK ? read_gauges(problem) : status;
}

void outputs_free(Outputs *outputs) {
  program_destroy(outputs->fields.program);
  program_destroy(outputs->gauged.program);
  program_destroy(outputs->integrals.program);
  free(outputs->places);
}
