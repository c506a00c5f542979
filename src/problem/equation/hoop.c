/* The hoop flux of a custom model in a curved geometry: as [hoop] gives it, or as its fluxes show it. Only
 * the form of a formula may change the equation; samples of its values choose a message. See "Curved
 * geometry" in docs/methods.md. */
#include "base/parallel.h"
#include "formula/summands.h"
#include "problem/equation/reading.h"

enum { SAMPLES = 24 };
/* Relative differences: of one function in two spellings, and of a function from a softened one. */
static const double SAME = 1e-10, SIMILAR = 0.2;

/* What the radial flux of a radial variable shows. */
typedef struct {
  Formula hoop;    /* or NO_FORMULA */
  Formula bare;    /* the same, without the guard against a vacuum */
  Formula at_rest; /* the flux where nothing moves along the radius */
  int doubted;     /* the variable that was taken for the density without proof, or -1 */
} Pressure;

/* As far as some places and states tell. */
static CentraStatus look_alike(const Equation *equation, Formula a, Formula b, double within, bool *alike) {
  Program *program;
  int agreed = 0;
  TRY(program_create(equation->graph, (Formula[]){a, b}, 2, &program));
  for (int n = 0; n < SAMPLES; n++) {
    double inputs[INPUT_FIRST_VARIABLE + 3 * CENTRA_MAX_VARS], values[2];
    for (int m = 0; m < COUNT_OF(inputs); m++) inputs[m] = 0.2 + fmod((n + 1) * sqrt(m + 1.7), 1);
    program_evaluate_point(program, inputs, values);
    if (isfinite(values[0] - values[1]) && (values[0] != 0 || values[1] != 0))
      agreed += fabs(values[0] - values[1]) <= within * fabs(values[0]) ? 1 : -SAMPLES;
  }
  program_destroy(program);
  *alike = agreed > 0;
  return CENTRA_OK;
}

/* No source is taken nearer to the axis than at the centre of the first cell. */
static Floor least_radius(const Problem *problem) {
  const Domain *domain = &problem->domain;
  const int axis = domain->dim - 1;
  return (Floor){
      axis, domain->lower[axis] + 0.5 * (domain->upper[axis] - domain->lower[axis]) / domain->cells[axis]};
}

static Entry *find_entry(const Reading *reading, const char *section, int k) {
  return case_find(reading->problem->spec, section, physics_total_name(&reading->problem->physics, k));
}

/* The variable whose flux is variable k, or -1. */
static CentraStatus find_density(Reading *reading, int k, int *density, bool *proved) {
  Equation *equation = &reading->equation;
  const Formula *flux = equation->flux[equation->dim - 1];
  *density = -1;
  *proved = false;
  for (int l = 0; l < equation->vars && !*proved; l++) {
    bool alike;
    TRY(graph_prove_equal(equation->graph, least_radius(reading->problem), flux[l], equation->conserved[k],
                          proved));
    TRY(look_alike(equation, flux[l], equation->conserved[k], SAME, &alike));
    if (*proved || (alike && *density < 0)) *density = l;
  }
  return CENTRA_OK;
}

/* A flux that no radial variable changes is all pressure. One of a momentum m is m^2 / density more. */
static CentraStatus derive_hoop(Reading *reading, int k, Pressure *found) {
  Equation *equation = &reading->equation;
  Graph *graph = equation->graph;
  const Formula flux = equation->flux[equation->dim - 1][k], momentum = equation->conserved[k];
  bool moves = false, proved;
  int density;
  *found = (Pressure){flux, flux, flux, -1};
  for (int l = 0; l < equation->vars; l++) {
    Dependence radial;
    if (!reading->problem->physics.radial[l]) continue;
    TRY(graph_dependence(graph, &flux, 1, equation_input(equation, 0, l), 1, &radial));
    TRY(graph_drop(graph, &found->at_rest, 1, equation_input(equation, 0, l), 1, &found->at_rest));
    moves |= radial.depends;
  }
  if (!moves) return CENTRA_OK;
  TRY(find_density(reading, k, &density, &proved));
  found->hoop = NO_FORMULA;
  if (density < 0) return CENTRA_OK;
  const Formula carried =
      graph_binary(graph, OP_DIVIDE, graph_product(graph, momentum, momentum), equation->conserved[density]);
  found->hoop =
      graph_difference(graph, flux, graph_select(graph, momentum, carried, graph_constant(graph, 0)));
  found->bare = graph_difference(graph, flux, carried);
  found->doubted = proved ? -1 : density;
  return graph_status(graph);
}

/* The textbooks' source, a H / r, is what the hoop flux H stands for. */
static Formula textbook_term(const Reading *reading, Formula hoop) {
  Graph *graph = reading->equation.graph;
  const Formula curvature = graph_constant(graph, reading->problem->physics.curvature);
  return graph_binary(graph, OP_DIVIDE, graph_product(graph, curvature, graph_sum(graph, hoop, NO_FORMULA)),
                      graph_input(graph, reading->equation.dim - 1));
}

static CentraStatus take_out_term(Reading *reading, Formula hoop, Formula *source, bool *found) {
  return graph_take_out(reading->equation.graph, least_radius(reading->problem), textbook_term(reading, hoop),
                        source, found);
}

static CentraStatus has_pole_at_axis(const Equation *equation, Formula formula, bool *pole) {
  Graph *graph = equation->graph;
  Formula residues[2];
  Dependence state;
  for (int n = 0; n < 2; n++) {
    const Formula radius = graph_constant(graph, ldexp(1, n - 200));
    TRY(graph_substitute(graph, &formula, 1, (PerInput){equation->dim - 1, 1, &radius}, graph, &residues[n]));
    residues[n] = graph_product(graph, radius, residues[n]);
  }
  TRY(graph_dependence(graph, &formula, 1, equation_input(equation, 0, 0), equation->vars, &state));
  TRY(look_alike(equation, residues[0], residues[1], SAME, pole));
  *pole &= state.depends;
  return CENTRA_OK;
}

static CentraStatus warn_of_lookalike(Reading *reading, int k) {
  Equation *equation = &reading->equation;
  Formula summands[MOST_SUMMANDS];
  bool suspect;
  if (graph_is_zero(equation->graph, equation->source[k])) return CENTRA_OK;
  TRY(has_pole_at_axis(equation, equation->source[k], &suspect));
  for (int n = graph_list_summands(equation->graph, equation->source[k], summands); n-- && !suspect;)
    TRY(look_alike(equation, textbook_term(reading, equation->hoop[k]), summands[n], SIMILAR, &suspect));
  const Entry *entry = find_entry(reading, "source", k);
  if (suspect)
    parallel_warn(
        reading->problem->comm,
        "%s: grid.geometry adds the pressure over the radius by itself, so this must not hold it too; "
        "to confirm that, give hoop.%s",
        entry_place(entry).text, entry->key);
  return CENTRA_OK;
}

/* A source that only looks like the textbooks' acts as it is typed, in place of the geometry's own term. */
static CentraStatus keep_unproved_term(Reading *reading, int k) {
  Equation *equation = &reading->equation;
  const Formula term = textbook_term(reading, equation->hoop[k]);
  const Entry *entry = find_entry(reading, "source", k);
  bool alike = false;
  if (entry) TRY(look_alike(equation, term, equation->source[k], SAME, &alike));
  if (!alike) return warn_of_lookalike(reading, k);
  equation->source[k] = graph_difference(equation->graph, equation->source[k], term);
  parallel_warn(
      reading->problem->comm,
      "%s: it looks like the pressure over the radius, but its form does not prove that; it acts as typed, "
      "in "
      "place of the term that grid.geometry adds. Leave that term out, or give [hoop] to have both act",
      entry_place(entry).text);
  return CENTRA_OK;
}

/* Where the source holds the pressure at rest, that is the hoop flux, and the equation is the typed one. */
static CentraStatus absorb_source(Reading *reading, int k, const Pressure *pressure) {
  Equation *equation = &reading->equation;
  bool found, found_at_rest = false;
  TRY(take_out_term(reading, pressure->bare, &equation->source[k], &found));
  if (!found) TRY(take_out_term(reading, pressure->at_rest, &equation->source[k], &found_at_rest));
  equation->hoop[k] = found_at_rest ? pressure->at_rest : pressure->hoop;
  TRY(found || found_at_rest ? warn_of_lookalike(reading, k) : keep_unproved_term(reading, k));
  if (pressure->doubted < 0 || found_at_rest) return CENTRA_OK;
  const char *name = physics_total_name(&reading->problem->physics, k);
  const Entry *flux = find_entry(reading, equation->dim == 2 ? "flux.y" : "flux.x", pressure->doubted);
  parallel_warn(reading->problem->comm,
                "%s: its form does not prove that it is %s; all of the flux of %s but %s^2/%s is taken for a "
                "pressure, unless you give hoop.%s",
                entry_place(flux).text, name, name, name, flux->key, name);
  return CENTRA_OK;
}

/* With [hoop], the source acts as it is typed. */
static CentraStatus warn_of_double_term(Reading *reading, int k) {
  Formula source = reading->equation.source[k];
  bool found;
  TRY(take_out_term(reading, reading->equation.hoop[k], &source, &found));
  if (found)
    parallel_warn(
        reading->problem->comm,
        "%s: it holds the hoop flux over the radius, which grid.geometry adds too, so that counts twice",
        entry_place(find_entry(reading, "source", k)).text);
  return CENTRA_OK;
}

static CentraStatus complete_hoop(Reading *reading, int k) {
  const Problem *problem = reading->problem;
  const char *name = physics_total_name(&problem->physics, k);
  const Entry *entry = find_entry(reading, "hoop", k);
  Pressure pressure;
  REQUIRE_OF(entry, !entry || problem->physics.radial[k],
             "%s is not in model.odd_%c, and so no radial component; remove it", name,
             "xy"[problem->domain.dim - 1]);
  if (!problem->physics.radial[k]) return CENTRA_OK;
  if (entry) return warn_of_double_term(reading, k);
  TRY(derive_hoop(reading, k, &pressure));
  REQUIRE_OF(case_find(problem->spec, "grid", "geometry"), pressure.hoop != NO_FORMULA,
             "a curved geometry needs hoop.%s: the part of its radial flux that is the same in all "
             "directions, as a pressure is",
             name);
  return absorb_source(reading, k, &pressure);
}

CentraStatus read_hoop(Reading *reading) {
  Problem *problem = reading->problem;
  Equation *equation = &reading->equation;
  for (Entry *entry; !problem->physics.curvature && (entry = case_next(problem->spec, "hoop", NULL));)
    case_drop_unused(problem->spec, entry, "grid.geometry is not curved");
  if (!problem->physics.curvature) return CENTRA_OK;
  TRY(reading_section(reading, "hoop", false, equation->hoop, &equation->has_hoop));
  equation->has_hoop = true;
  bool sourced = false;
  for (int k = 0; k < equation->vars; k++) {
    TRY(complete_hoop(reading, k));
    sourced |= !graph_is_zero(equation->graph, equation->source[k]);
  }
  equation->has_source &= sourced;
  return CENTRA_OK;
}
