/* Names each key of [boundary] that cannot act on its side, or not as it seems to. */
#include "base/parallel.h"
#include "case/settings.h"
#include "problem/parts.h"

typedef struct {
  enum {
    ACTS,
    IDLE,       /* and harmless */
    MISLEADING, /* the result may not be what was meant */
    WRONG       /* it is not */
  } grade;
  Path reason;
} Verdict;

static const Side *side_at(const Problem *problem, int side) {
  return &problem->boundary.sides[side / 2][side % 2];
}
static const char *name_at(int side) { return side_names[side / 2][side % 2]; }

static bool is_zero(const Problem *problem, Entry *entry) {
  double value;
  return entry_number(problem->spec, entry, &value) == CENTRA_OK && value == 0;
}

/* Whether a side with one of the traits has a value of this name. */
static bool is_set_on(const Problem *problem, unsigned traits, const char *name) {
  bool set = false;
  for (int side = 0; side < 2 * problem->domain.dim; side++)
    set |= side_has(side_at(problem, side), traits) && side_entry(problem, side, name);
  return set;
}

/* Bit k is set if the side gives the flux of variable k. */
static uint32_t given_flux_bits(const Problem *problem, const Side *side) {
  uint32_t bits = 0;
  for (int k = 0; side->fluxes && k < physics_evolved(&problem->physics); k++)
    bits |= (uint32_t)program_sets(side->fluxes, k) << k;
  return bits;
}

/* The potential, or a field that is its slope. A side without a value has a slope of 0 across it. */
static Verdict judge_computed(const Problem *problem, int side, Entry *entry, int k) {
  const CentraKernels *kernels = &problem->model.kernels;
  const char *potential = problem->model.info.fields[kernels->potential];
  if (k == kernels->potential)
    return (Verdict){
        side_has(side_at(problem, side), SIDE_OPEN) && !side_has(side_at(problem, side), SIDE_GIVEN) ? WRONG
                                                                                                     : ACTS,
        path_format("the Poisson equation takes no value on an open side; set '%s = given'", name_at(side))};
  const bool fixed = kernels->stream_function ? is_set_on(problem, SIDE_GIVEN | SIDE_CLOSED, potential)
                                              : side_entry(problem, side, potential) != NULL;
  return (Verdict){
      fixed || is_zero(problem, entry) ? IDLE : WRONG,
      path_format("the model computes this field from %s, and a side cannot set it; give %s.%s alone",
                  potential, name_at(side), potential)};
}

/* A field that must go on as it is inside. Formulas that are spelt differently may still agree. */
static Verdict judge_against_start(const Problem *problem, Entry *entry, int k, const char *reason) {
  Entry *start = find_field_entry(problem, "initial", "", k);
  double values[2];
  const bool numbers = start && entry_number(problem->spec, start, &values[0]) == CENTRA_OK &&
                       entry_number(problem->spec, entry, &values[1]) == CENTRA_OK;
  const bool same = numbers ? fabs(values[0] - values[1]) <= 1e-6 * fabs(values[0])
                            : start && strcmp(start->value, entry->value) == 0;
  return (Verdict){
      same      ? ACTS
      : numbers ? WRONG
                : MISLEADING,
      path_format("%s, so this must agree with initial.%s", reason, problem->model.info.fields[k])};
}

/* Waves take a no-slip side for a mirror. */
static Verdict judge_on_noslip(const Problem *problem, int side, Entry *entry, int k) {
  const Model *model = &problem->model;
  const uint32_t fluxes = given_flux_bits(problem, side_at(problem, side));
  const char *name = strchr(entry->key, '.') + 1;
  const bool velocity = model->kernels.velocity && model->kernels.velocity[k];
  if (!model->diffused_by[k])
    return (Verdict){
        IDLE,
        path_format(
            "only diffusion holds a value on a no-slip side, and no diffusive flux takes the slope of %s",
            name)};
  if (!(model->diffused_by[k] & ~fluxes))
    return (Verdict){IDLE, path_format("the %s side has a given flux, which takes the place of this value",
                                       name_at(side))};
  if (velocity && is_zero(problem, entry)) return (Verdict){ACTS};
  if (velocity && model->info.odd[side / 2][k] && !(fluxes & 1))
    return (Verdict){MISLEADING,
                     path_format("only the viscosity feels this, as nothing crosses the no-slip %s side; "
                                 "to blow or suck, make it given",
                                 name_at(side))};
  const bool shared = side_typed_entry(problem, side, name) != entry && strcmp(name, "T") != 0;
  return (Verdict){
      shared && is_set_on(problem, SIDE_GIVEN, name) ? MISLEADING : ACTS,
      path_format("it holds on the no-slip %s side too, which takes its kind from boundary.all; to "
                  "avoid that, set '%s = noslip'",
                  name_at(side), name_at(side))};
}

/* A value for field k. */
static Verdict judge(const Problem *problem, int side, Entry *entry, int k) {
  const Side *self = side_at(problem, side);
  const int evolved = physics_evolved(&problem->physics);
  if (field_is_computed(problem, k)) return judge_computed(problem, side, entry, k);
  if (self->fluxes && program_uses(self->fluxes, INPUT_FIRST_VARIABLE + k)) return (Verdict){ACTS};
  if (!side_has(self, SIDE_GIVEN | SIDE_OPEN)) return judge_on_noslip(problem, side, entry, k);
  if (problem->model.kernels.magnetic && problem->model.is_fixed[k])
    return judge_against_start(problem, entry, k, "in 1D, div B = 0 makes Bx uniform");
  if (k >= evolved && problem->model.kernels.has_bed && !side_has(self, SIDE_GIVEN))
    return judge_against_start(problem, entry, k, "the bed goes on beyond an open side");
  if (k >= evolved && !problem->model.kernels.has_bed)
    return (Verdict){IDLE, path_format("no flux carries this field, so the cells keep that of [initial]")};
  const bool replaced =
      !side_has(self, SIDE_OPEN) && given_flux_bits(problem, self) == UINT32_MAX >> (32 - evolved);
  return (Verdict){
      replaced && k < evolved ? IDLE : ACTS,
      path_format("the %s side has all its fluxes given, which take the place of this value", name_at(side))};
}

static CentraStatus report(const Problem *problem, const Entry *entry, const Verdict *verdict) {
  if (verdict->grade == WRONG) return case_refuse_new_run(problem->spec, entry, verdict->reason.text);
  if (verdict->grade != ACTS)
    parallel_warn(problem->comm, "%s: %s", entry_place(entry).text, verdict->reason.text);
  return CENTRA_OK;
}

/* all.NAME gets one message, and none for being idle on some sides if it acts on another. */
static CentraStatus review_value(const Problem *problem, const char *name, int k) {
  Verdict worst = {ACTS};
  bool acts = false;
  for (int side = 0; side < 2 * problem->domain.dim; side++) {
    Entry *entry = side_entry(problem, side, name);
    if (!entry) continue;
    const Verdict verdict = judge(problem, side, entry, k);
    if (side_typed_entry(problem, side, name) == entry) {
      TRY(report(problem, entry, &verdict));
      continue;
    }
    acts |= verdict.grade == ACTS;
    if (verdict.grade > worst.grade) worst = verdict;
  }
  if (acts) worst.grade = worst.grade > IDLE ? MISLEADING : ACTS;
  return report(problem, side_entry(problem, ALL_SIDES, name), &worst);
}

static CentraStatus review_values(const Problem *problem) {
  const Physics *physics = &problem->physics;
  for (int k = 0; k < physics->kernels->vars; k++) {
    TRY(review_value(problem, physics->kernels->info->fields[k], k));
    if (physics_has_second_name(physics, k)) TRY(review_value(problem, physics_total_name(physics, k), k));
  }
  return physics->kernels->pressure ? review_value(problem, "T", physics->kernels->pressure) : CENTRA_OK;
}

/* The side that a key begins with, or ALL_SIDES. */
static int side_of(const Entry *entry) {
  int side = 0;
  while (side < ALL_SIDES && !starts_with_word(entry->key, name_at(side))) side++;
  return side;
}

static bool is_axis(const Problem *problem, int side) {
  return side < 2 * problem->domain.dim && domain_side_is_axis(&problem->domain, side / 2, side % 2);
}

static Path advise_on_unused(const Problem *problem, const Entry *entry) {
  const CentraKernels *kernels = &problem->model.kernels;
  const int side = side_of(entry);
  const char *name = strchr(entry->key, '.') + 1;
  const bool flux = starts_with_word(name, "flux.");
  if (is_axis(problem, side)) return path_format("the side at radius 0 is the axis, which takes no values");
  if (kernels->magnetic && strcmp(name, "tied") == 0)
    return path_format("only a wall or a noslip side can be tied");
  if (side == ALL_SIDES)
    return path_format(
        "no side takes this; it is for given sides, and for %s ones that have their kind from boundary.all",
        flux ? "wall and noslip" : "open and noslip");
  if (kernels->stream_function && side_has(side_at(problem, side), SIDE_CLOSED) &&
      strcmp(name, kernels->info->fields[kernels->potential]) == 0)
    return path_format(
        "it varies along the wall, which is a streamline; for a flow through it, set '%s = given'",
        name_at(side));
  return path_format("the %s side takes no %s; add '%s = given', or %s", name_at(side),
                     flux ? "flux" : "values", name_at(side), flux ? "wall or noslip" : "open or noslip");
}

/* Values on a side that takes none are a mistake, unless an override has changed its kind. */
static CentraStatus drop_unused_entries(Problem *problem) {
  Case *spec = problem->spec;
  bool overridden = false;
  EACH_ENTRY(entry, spec, "boundary")
    overridden |= entry->origin == FROM_OVERRIDE && !strchr(entry->key, '.');
  for (Entry *entry = case_next(spec, "boundary", NULL), *next; entry; entry = next) {
    next = case_next(spec, "boundary", entry);
    if (entry->used || strcmp(entry->key, "all") == 0) continue;
    const bool absent = side_of(entry) < ALL_SIDES && side_of(entry) >= 2 * problem->domain.dim;
    REQUIRE_OF(entry, absent || (overridden && entry->origin == FROM_FILE), "%s",
               advise_on_unused(problem, entry).text);
    case_drop_unused(spec, entry, absent ? "without grid.ny the problem is 1D" : "that side is not given");
  }
  return CENTRA_OK;
}

/* A resolved case holds both all.NAME and its copies. An override of a side may well displace a line of the
 * file. */
static void warn_if_displaced(const Problem *problem, const Entry *shared) {
  const char *dot = strchr(shared->key, '.');
  bool displaced = dot || !same_word(shared->value, key_find("boundary", "all")->preset);
  for (int side = 0; side < 2 * problem->domain.dim; side++) {
    const Entry *own =
        dot ? side_entry(problem, side, dot + 1) : side_kind_entry(problem->spec, side / 2, side % 2);
    displaced &= !own || (own->origin <= shared->origin && strcmp(own->value, shared->value) != 0);
  }
  if (displaced && !problem->spec->resumed)
    parallel_warn(problem->comm, "%s has no effect: each side that it is for has its own",
                  entry_place(shared).text);
}

static void warn_of_idle_entries(const Problem *problem) {
  EACH_ENTRY(entry, problem->spec, "boundary") {
    if (side_of(entry) == ALL_SIDES) warn_if_displaced(problem, entry);
    if (is_axis(problem, side_of(entry)) && strchr(entry->key, '.'))
      parallel_warn(problem->comm, "%s has no effect: the side at radius 0 has no area",
                    entry_place(entry).text);
  }
}

static void warn_of_slipping(const Problem *problem) {
  for (int side = 0; side < 2 * problem->domain.dim && !has_viscosity(problem); side++) {
    if (!side_has(side_at(problem, side), SIDE_STICKS) || side_at(problem, side)->values.program) continue;
    parallel_warn(problem->comm,
                  "%s: noslip acts as wall, since no diffusive flux takes the slope of a velocity",
                  entry_place(side_kind_entry(problem->spec, side / 2, side % 2)).text);
    return;
  }
}

CentraStatus review_side_keys(Problem *problem) {
  TRY(drop_unused_entries(problem));
  if (problem->spec->manufactured) return CENTRA_OK;
  TRY(review_values(problem));
  warn_of_idle_entries(problem);
  warn_of_slipping(problem);
  warn_of_stream_gaps(problem);
  return CENTRA_OK;
}
