#include "problem/capabilities.h"

#include "problem/parts.h"

/* One that implies another comes after it, and so is the one that a message names. */
enum {
  ONE_D,
  TWO_D,
  MHD,
  MHD_2D,
  POISSON,
  HAMILTONIAN,
  WATER,
  LAYERS,
  PRODUCTS,
  TRACERS,
  FRICTION,
  GRAVITY,
  SOURCES,
  DIFFUSION,
  IMPLICIT,
  EQUILIBRIUM,
  ARRAYS,
  PATCHES,
  CURVED,
  SOLIDS,
  REFINEMENT,
  ORDER_3,
  ORDER_5,
  FIRST_SCHEME,
  FIRST_STEPPER = FIRST_SCHEME + COUNT_OF(centra_schemes) - 1,
  COUNT = FIRST_STEPPER + COUNT_OF(centra_steppers) - 1
};

typedef uint64_t Set;
#define IN(n) ((Set)1 << (n))
_Static_assert(COUNT < 64, "a set has a bit for each capability");

static const struct {
  const char *name;
  unsigned needs;            /* of a scheme and a stepper: see centra/kernels/schemes.h */
  const char *lack;          /* of one that does not serve it, unless that is plain */
  const char *section, *key; /* that asks for it, if it is ever the one to give way */
} features[FIRST_SCHEME] = {
    [ONE_D] = {"1D"},
    [TWO_D] = {"2D", CENTRA_SERVES_2D},
    [MHD] = {"mhd"},
    [MHD_2D] = {"2D mhd", CENTRA_SERVES_2D | CENTRA_SERVES_DIV_B, "it does not hold div B"},
    [POISSON] = {"Poisson equations", CENTRA_SERVES_POISSON, "it does not solve one at each stage"},
    [HAMILTONIAN] = {"Hamilton-Jacobi equations", CENTRA_SERVES_HAMILTONIANS, "it is for conservation laws"},
    [WATER] = {"shallow water", CENTRA_SERVES_BEDS, "it cannot balance a bed or keep ground dry"},
    [LAYERS] = {"layered media", CENTRA_SERVES_TWO_MEDIA, "it takes no [primitive] in media that jump"},
    [PRODUCTS] = {"non-conservative products", CENTRA_SERVES_TWO_MEDIA | CENTRA_SERVES_PRODUCTS},
    [TRACERS] = {"tracers", CENTRA_SERVES_TRACERS, "it does not keep them within their bounds"},
    [FRICTION] = {"friction", CENTRA_SERVES_BEDS | CENTRA_SERVES_FRICTION},
    [GRAVITY] = {"gravity"},
    [SOURCES] = {"sources"},
    [DIFFUSION] = {"diffusion", CENTRA_SERVES_DIFFUSION},
    [IMPLICIT] = {"implicit diffusion", CENTRA_SERVES_DIFFUSION, NULL, "diffusion", "method"},
    [EQUILIBRIUM] = {"[equilibrium]"},
    [ARRAYS] = {"initial arrays"},
    [PATCHES] = {"grid.patch", CENTRA_SERVES_PATCHES, "it works on whole lines of the grid"},
    [CURVED] = {"curved geometry", CENTRA_SERVES_CURVATURE, NULL, "grid", "geometry"},
    [SOLIDS] = {"solids", CENTRA_SERVES_SOLIDS, NULL, "solid", "shape"},
    [REFINEMENT] = {"refinement", CENTRA_SERVES_REFINEMENT, NULL, "refine", "levels"},
    [ORDER_3] = {"order 3", 0, NULL, "scheme", "order"},
    [ORDER_5] = {"order 5", 0, NULL, "scheme", "order"},
};

/* None of the first features can serve any of the second. The earliest row is the one that is reported. */
static const struct {
  Set these, those;
  const char *instead;
} conflicts[] = {
    {IN(SOLIDS), IN(ONE_D), "set grid.ny, or end the domain with a wall"},
    {IN(REFINEMENT), IN(ONE_D), "set grid.ny, or raise grid.nx"},
    {IN(CURVED) | IN(SOLIDS) | IN(REFINEMENT), IN(MHD) | IN(MHD_2D) | IN(POISSON) | IN(HAMILTONIAN),
     "use a gas, shallow-water, a scalar or a custom model"},
    {IN(IMPLICIT), IN(SOLIDS) | IN(REFINEMENT), "use explicit"},
    {IN(ORDER_3) | IN(ORDER_5),
     IN(HAMILTONIAN) | IN(LAYERS) | IN(PRODUCTS) | IN(CURVED) | IN(SOLIDS) | IN(REFINEMENT), "use 1 or 2"},
};

static const Entry *entry_of(const Case *spec, int feature) {
  const Entry *entry = case_find(spec, features[feature].section, features[feature].key);
  return !entry && feature == SOLIDS ? case_find(spec, "solid", "polygon") : entry;
}

static Set features_of(const Problem *problem) {
  const Physics *physics = &problem->physics;
  const Settings *settings = &problem->settings;
  const CentraKernels *kernels = &problem->model.kernels;
  const bool flat = problem->domain.dim == 1;
  const double *gravity = physics->at.parameter + kernels->gravity;
  bool arrays = case_find(problem->spec, "initial", "file");
  EACH_ENTRY(entry, problem->spec, "initial") arrays |= is_own_file(entry);
  const bool present[FIRST_SCHEME] = {
      [ONE_D] = flat,
      [TWO_D] = !flat,
      [MHD] = kernels->magnetic,
      [MHD_2D] = kernels->magnetic && !flat,
      [POISSON] = kernels->potential,
      [HAMILTONIAN] = physics->hamilton_jacobi,
      [WATER] = kernels->has_bed,
      [LAYERS] = physics->two_media,
      [PRODUCTS] = physics->products,
      [TRACERS] = physics->tracers,
      [FRICTION] = physics->friction,
      [GRAVITY] = kernels->pressure && (gravity[0] != 0 || (!flat && gravity[1] != 0)),
      [SOURCES] = physics->terms.source,
      [DIFFUSION] = physics->terms.diffusion,
      [IMPLICIT] = physics->terms.diffusion && settings->diffusion_method == METHOD_IMPLICIT &&
                   entry_of(problem->spec, IMPLICIT)->origin != FROM_DEFAULT,
      [EQUILIBRIUM] = case_next(problem->spec, "equilibrium", NULL),
      [ARRAYS] = arrays,
      [PATCHES] = settings->patch,
      [CURVED] = settings->curvature,
      [SOLIDS] = entry_of(problem->spec, SOLIDS),
      [REFINEMENT] = settings->levels,
      [ORDER_3] = settings->order == 3,
      [ORDER_5] = settings->order == 5};
  Set set = 0;
  for (int n = 0; n < FIRST_SCHEME; n++) set |= present[n] * IN(n);
  return set;
}

int capability_count(void) { return COUNT; }

const char *capability_name(int n) {
  return n < FIRST_SCHEME    ? features[n].name
         : n < FIRST_STEPPER ? centra_schemes[n - FIRST_SCHEME].name
                             : centra_steppers[n - FIRST_STEPPER].name;
}

static int last_of(Set set) { return 63 - __builtin_clzll(set); }

static bool cannot_serve(int a, int b) {
  bool found = false;
  for (int n = 0; n < COUNT_OF(conflicts); n++)
    found |= conflicts[n].these & IN(a) && conflicts[n].those & IN(b);
  return found;
}

static int order_of(int feature) { return feature == ORDER_3 ? 3 : feature == ORDER_5 ? 5 : 0; }

static Pairing pair_scheme(const CentraSchemeTraits *scheme, int feature) {
  if (order_of(feature) > scheme->highest_order)
    return scheme->highest_order < 2 ? PAIR_IGNORED : PAIR_REFUSED;
  return features[feature].needs & ~scheme->serves ? PAIR_REFUSED : PAIR_WORKS;
}

/* A spectral scheme is unstable with a stepper of second order, and a predictor is of that order by itself.
 */
static Pairing pair_stepper(const CentraStepperTraits *stepper, int other) {
  if (other >= FIRST_SCHEME) {
    const CentraSchemeTraits *scheme = &centra_schemes[other - FIRST_SCHEME];
    return scheme->staggered ? PAIR_IGNORED : scheme->basis && stepper->order < 3 ? PAIR_REFUSED : PAIR_WORKS;
  }
  const bool too_low = stepper->predicts && order_of(other) > stepper->order;
  return too_low || features[other].needs & ~stepper->serves ? PAIR_REFUSED : PAIR_WORKS;
}

Pairing capability_pairing(int a, int b) {
  if (a < b) return capability_pairing(b, a);
  if (a >= FIRST_STEPPER)
    return b >= FIRST_STEPPER ? PAIR_WORKS : pair_stepper(&centra_steppers[a - FIRST_STEPPER], b);
  if (a >= FIRST_SCHEME)
    return b >= FIRST_SCHEME ? PAIR_WORKS : pair_scheme(&centra_schemes[a - FIRST_SCHEME], b);
  return cannot_serve(a, b) || cannot_serve(b, a) ? PAIR_REFUSED : PAIR_WORKS;
}

/* The last of a set that goes with capability a no better than that; or -1. */
static int find_misfit(int a, Set set, Pairing worst) {
  int b = COUNT - 1;
  while (b >= 0 && !(set & IN(b) && capability_pairing(a, b) >= worst)) b--;
  return b;
}

bool capabilities_served(const Problem *problem, unsigned serves) {
  const Set present = features_of(problem);
  unsigned needs = 0;
  for (int n = 0; n < FIRST_SCHEME; n++) needs |= present & IN(n) ? features[n].needs : 0;
  return !(needs & ~serves);
}

CentraStatus check_features(Problem *problem) {
  const Set present = features_of(problem);
  for (int n = 0; n < COUNT_OF(conflicts); n++) {
    const Set these = conflicts[n].these & present, those = conflicts[n].those & present;
    if (these && those)
      return REFUSE_ENTRY(entry_of(problem->spec, last_of(these)), "%s cannot serve %s; %s",
                          features[last_of(these)].name, features[last_of(those)].name, conflicts[n].instead);
  }
  if (!(present & IN(DIFFUSION)) || problem->settings.diffusion_method == METHOD_EXPLICIT ||
      find_misfit(IMPLICIT, present, PAIR_REFUSED) < 0)
    return CENTRA_OK;
  case_remove(problem->spec, case_find(problem->spec, "diffusion", "method"));
  problem->settings.diffusion_method = METHOD_EXPLICIT;
  return case_add_default(problem->spec, "diffusion", "method", "explicit");
}

/* Those from `first` to before `end` that go with all of a set, as in "kt, knp or ldcu". */
static Path list_fit(int first, int end, Set set) {
  Path list = {""};
  for (int n = end - 1, count = 0; n >= first; n--) {
    if (find_misfit(n, set, PAIR_IGNORED) >= 0) continue;
    list = path_format("%s%s%s", capability_name(n), count > 1 ? ", " : count ? " or " : "", list.text);
    count++;
  }
  return list;
}

/* The chosen one of the capabilities from `first` to before `end`. */
static CentraStatus check_method(const Entry *entry, int first, int end, int chosen, Set set) {
  const int misfit = find_misfit(first + chosen, set, PAIR_REFUSED);
  if (misfit < 0) return CENTRA_OK;
  const char *lack = misfit < FIRST_SCHEME ? features[misfit].lack : "it would be unstable";
  return REFUSE_ENTRY(entry, "%s cannot serve %s%s%s; use %s", capability_name(first + chosen),
                      capability_name(misfit), lack ? ": " : "", lack ? lack : "",
                      list_fit(first, end, set).text);
}

CentraStatus check_methods(const Problem *problem) {
  const Settings *settings = &problem->settings;
  const Set present = features_of(problem);
  TRY(check_method(case_find(problem->spec, "scheme", "name"), FIRST_SCHEME, FIRST_STEPPER, settings->scheme,
                   present));
  if (centra_schemes[settings->scheme].staggered) return CENTRA_OK;
  return check_method(case_find(problem->spec, "scheme", "stepper"), FIRST_STEPPER, COUNT, settings->stepper,
                      present | IN(FIRST_SCHEME + settings->scheme));
}
