#include "typed/translate.h"

#include <string.h>

#include "formula/emit.h"
#include "typed/fan.h"
#include "typed/media.h"

/* Shared by the model and its terms, whichever comes first. */
static void emit_prelude(Text *code, const Equation *equation) {
  text_append(code, "#ifndef TYPED_PRELUDE\n#define TYPED_PRELUDE\n");
  emit_operations(code, equation->graph);
  text_append(
      code,
      "#define EVALUATE(function, w, w_x, w_y) \\\n"
      "  double in[3 + 3 * CENTRA_VARS + CENTRA_MAX_PARAMETERS] = {at.x, at.y, at.t}; \\\n"
      "  double out[CENTRA_VARS + CENTRA_MAX_POSITIVE]; \\\n"
      "  CENTRA_UNROLLED(n, CENTRA_MAX_PARAMETERS) in[3 + 3 * CENTRA_VARS + n] = at.parameter[n]; \\\n"
      "  CENTRA_EACH(k) in[3 + k] = w.c[k], in[3 + CENTRA_VARS + k] = w_x.c[k], in[3 + 2 * CENTRA_VARS + k] "
      "= w_y.c[k]; \\\n"
      "  function(axis, in, out)\n"
      "#define RETURN_STATE CENTRA_EACH(k) w.c[k] = out[k]; return w\n"
      "#endif\n");
}

/* name(axis, in, out), from the roots for x, and for y if they are not NULL. */
static CentraStatus emit_function(Text *code, const Equation *equation, const char *name,
                                  const Formula *along_x, const Formula *along_y, int count) {
  text_append(code, "CENTRA_INLINE void %s(int axis, const double *in, double *out) {\n", name);
  if (along_y && equation->dim == 2) {
    text_append(code, "if (axis) {\n");
    TRY(emit_formulas(code, equation->graph, along_y, count));
    text_append(code, "  return;\n}\n");
  }
  TRY(emit_formulas(code, equation->graph, along_x, count));
  text_append(code, "}\n");
  return text_status(code);
}

/* Likewise, for a function that sweeps call at their sites. Speeds in loops take a bare place. */
static CentraStatus emit_at_sites(Text *code, Equation *equation, const char *name, const Formula *along_x,
                                  const Formula *along_y, int count) {
  Formula roots[2][CENTRA_MAX_VARS];
  const bool looped = equation->looped_speeds[0] || equation->looped_speeds[1];
  for (int axis = 0; axis < (along_y ? equation->dim : 1); axis++) {
    memcpy(roots[axis], axis ? along_y : along_x, (size_t)count * sizeof(Formula));
    if (!looped) TRY(coefficients_extract(equation->graph, &equation->coefficients, roots[axis], count));
  }
  return emit_function(code, equation, name, roots[0], along_y ? roots[1] : NULL, count);
}

static CentraStatus emit_coefficients(Text *code, const Equation *equation) {
  const Coefficients *coefficients = &equation->coefficients;
  if (!coefficients->count) return CENTRA_OK;
  TRY(emit_function(code, equation, "typed_coefficients", coefficients->formulas, NULL, coefficients->count));
  text_append(code,
              "#define CENTRA_COEFFICIENTS %d\n"
              "CENTRA_INLINE CentraPoint model_with_coefficients(CentraPoint at) {\n"
              "  const CentraPoint inside = typed_inside(at);\n"
              "  typed_coefficients(0, (double[]){inside.x, inside.y}, at.parameter); return at;\n}\n",
              coefficients->count);
  return CENTRA_OK;
}

/* Along each axis, A(w) times the slope that the derivatives along x stand for. */
static CentraStatus find_rates(Equation *equation, Formula rates[2][CENTRA_MAX_VARS]) {
  Formula slopes[CENTRA_MAX_VARS];
  for (int k = 0; k < equation->vars; k++)
    slopes[k] = graph_input(equation->graph, equation_input(equation, 1, k));
  for (int axis = 0; axis < 2; axis++) TRY(equation_rates(equation, axis, slopes, rates[axis]));
  return CENTRA_OK;
}

/* Hancock's predictor takes the flux's derivative along a slope, unless the flux varies within a cell. */
static CentraStatus emit_quasilinear(Text *code, Equation *equation) {
  Formula rates[2][CENTRA_MAX_VARS];
  if (equation_uses(equation, ROLE_FLUX, INPUT_X, 2) && !equation->layered) return CENTRA_OK;
  TRY(find_rates(equation, rates));
  const bool nonlinear =
      graph_uses(equation->graph, (Formula[]){rates[0][0], rates[1][0]}, 2, INPUT_FIRST_VARIABLE, 1);
  if (equation->vars == 1 && nonlinear && !equation->nonconvex && !equation->two_media)
    text_append(code, "#define CENTRA_STEEPENS\n");
  TRY(emit_at_sites(code, equation, "typed_rates", rates[0], rates[1], equation->vars));
  text_append(code,
              "#define CENTRA_HAS_QUASILINEAR\n"
              "CENTRA_INLINE CentraState model_quasilinear(CentraPoint at, int axis, CentraState w, "
              "CentraState dw) {\n"
              "  IN_MEDIUM(typed_rates, w, dw, dw); RETURN_STATE;\n}\n");
  return CENTRA_OK;
}

static CentraStatus emit_admissibility(Text *code, Equation *equation) {
  Formula defined;
  TRY(graph_domain(equation->graph, equation->speeds[0], 4, &defined));
  TRY(emit_at_sites(code, equation, "typed_domain", &defined, NULL, 1));
  TRY(emit_at_sites(code, equation, "typed_positive", equation->positive, NULL, equation->positive_count));
  text_append(code,
              "#define CENTRA_HAS_DOMAIN\n"
              "CENTRA_INLINE double model_is_defined(CentraPoint at, CentraState w) {\n"
              "  const int axis = 0; IN_MEDIUM(typed_domain, w, w, w); return out[0];\n}\n"
              "CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {\n"
              "  const int axis = 0; IN_MEDIUM(typed_positive, w, w, w); return out[which];\n}\n");
  return CENTRA_OK;
}

/* Beyond a side, a layered medium is the image of the one inside, so that the side is no interface. */
static void emit_medium(Text *code, const Equation *equation) {
  text_append(code, "CENTRA_INLINE CentraPoint typed_inside(CentraPoint at) {\n");
  for (int axis = 0; equation->layered && axis < equation->dim; axis++) {
    const Interval extent = equation->domain.extent[axis];
    const char name = "xy"[axis];
    text_append(code, "  at.%c = centra_max(", name);
    emit_distinct_number(code, 2 * extent.lower);
    text_append(code, " - at.%c, centra_min(", name);
    emit_distinct_number(code, 2 * extent.upper);
    text_append(code, " - at.%c, at.%c));\n", name, name);
  }
  text_append(code, "  return at;\n}\n#define IN_MEDIUM(...) at = typed_inside(at); EVALUATE(__VA_ARGS__)\n");
}

static CentraStatus emit_maps(Text *code, Equation *equation) {
  const int vars = equation->vars;
  Formula inputs[CENTRA_MAX_VARS], primitive[CENTRA_MAX_VARS], conserved[CENTRA_MAX_VARS];
  for (int k = 0; k < vars; k++) inputs[k] = graph_input(equation->graph, equation_input(equation, 0, k));
  TRY(graph_substitute(equation->graph, equation->primitive, vars,
                       (PerInput){equation_input(equation, CONSERVED_ORDER, 0), vars, inputs},
                       equation->graph, primitive));
  TRY(graph_share_reciprocals(equation->graph, primitive, vars));
  TRY(emit_at_sites(code, equation, "typed_primitive", primitive, NULL, vars));
  for (int k = 0; k < vars; k++) conserved[k] = equation->conserved[k];
  TRY(graph_share_reciprocals(equation->graph, conserved, vars));
  TRY(emit_at_sites(code, equation, "typed_conserved", conserved, NULL, vars));
  text_append(code,
              "CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState w) {\n"
              "  const int axis = 0; IN_MEDIUM(typed_primitive, w, w, w); RETURN_STATE;\n}\n"
              "CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w) {\n"
              "  const int axis = 0; IN_MEDIUM(typed_conserved, w, w, w); RETURN_STATE;\n}\n");
  return CENTRA_OK;
}

static CentraStatus emit_two_media(Text *code, Equation *equation) {
  Formula tilt[CENTRA_MAX_VARS], sizes[2][CENTRA_MAX_VARS];
  TRY(media_tilt(equation, tilt));
  for (int axis = 0; axis < 2; axis++) TRY(media_row_sizes(equation, axis, sizes[axis]));
  TRY(emit_function(code, equation, "typed_tilt", tilt, NULL, equation->vars));
  TRY(emit_at_sites(code, equation, "typed_sizes", sizes[0], sizes[1], equation->vars));
  TRY(emit_at_sites(code, equation, "typed_product", equation->products[0], equation->products[1],
                    equation->vars));
  text_append(code,
              "#define CENTRA_TWO_MEDIA\n#define CENTRA_LAYERED %d\n#define CENTRA_PRODUCTS %d\n"
              "static const bool model_is_static[] = {",
              equation->layered, equation->has_products);
  for (int k = 0; k < equation->vars; k++) text_append(code, "%d, ", equation->is_static[k]);
  text_append(
      code,
      "};\nCENTRA_INLINE CentraState model_product(CentraPoint at, int axis, CentraState w, CentraState dw) "
      "{\n"
      "  IN_MEDIUM(typed_product, w, dw, dw); RETURN_STATE;\n}\n"
      "CENTRA_INLINE CentraState model_row_sizes(CentraPoint at, int axis, CentraState w) {\n"
      "  IN_MEDIUM(typed_sizes, w, w, w); RETURN_STATE;\n}\n"
      "CENTRA_INLINE CentraState model_tilt(CentraPoint left, CentraPoint right, const CentraState *of) {\n"
      "  enum { STATES = %d }; CentraState w; left = typed_inside(left), right = typed_inside(right);\n"
      "  double in[5 + STATES * CENTRA_VARS] = {left.x, left.y, left.t}, out[CENTRA_VARS];\n"
      "  CENTRA_UNROLLED(n, STATES) CENTRA_EACH(k) in[3 + n * CENTRA_VARS + k] = of[n].c[k];\n"
      "  in[3 + STATES * CENTRA_VARS] = right.x, in[4 + STATES * CENTRA_VARS] = right.y;\n"
      "  typed_tilt(0, in, out); RETURN_STATE;\n}\n",
      TILT_PLACE);
  return CENTRA_OK;
}

static CentraStatus emit_speeds(Text *code, Equation *equation) {
  const bool *looped = equation->looped_speeds;
  Formula rates[2][CENTRA_MAX_VARS];
  TRY(emit_at_sites(code, equation, "typed_speeds", equation->speeds[0], equation->speeds[1], 2));
  if (looped[0] || looped[1]) {
    TRY(find_rates(equation, rates));
    TRY(emit_function(code, equation, "typed_column", rates[0], rates[1], equation->vars));
    text_append(code, "#include <centra/kernels/trace_speeds.h>\n");
  }
  text_append(code,
              "CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {\n"
              "  IN_MEDIUM(typed_speeds, w, w, w);\n");
  if (looped[0] || looped[1])
    text_append(code, "  if (axis ? %d : %d) return centra_trace_speeds(at.x, at.y, at.t, axis, &w);\n",
                looped[1], looped[0]);
  text_append(code, "  return (CentraSpeeds){out[0], out[1]};\n}\n");
  return CENTRA_OK;
}

static CentraStatus emit_hoop(Text *code, Equation *equation) {
  TRY(emit_at_sites(code, equation, "typed_hoop", equation->hoop, NULL, equation->vars));
  text_append(code,
              "#define CENTRA_HAS_HOOP\n"
              "CENTRA_INLINE CentraState model_hoop(CentraPoint at, CentraState w) {\n"
              "  const int axis = 0; IN_MEDIUM(typed_hoop, w, w, w); RETURN_STATE;\n}\n");
  return CENTRA_OK;
}

static CentraStatus emit_conservation_law(Text *code, Equation *equation) {
  equation->coefficients = (Coefficients){INPUT_FIRST_VARIABLE + 3 * equation->vars};
  emit_medium(code, equation);
  if (equation->two_sets) TRY(emit_maps(code, equation));
  if (equation->two_media) TRY(emit_two_media(code, equation));
  TRY(emit_at_sites(code, equation, "typed_flux", equation->flux[0], equation->flux[1], equation->vars));
  text_append(code,
              "CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {\n"
              "  IN_MEDIUM(typed_flux, w, w, w); RETURN_STATE;\n}\n");
  if (equation->has_hoop) TRY(emit_hoop(code, equation));
  TRY(emit_speeds(code, equation));
  TRY(emit_admissibility(code, equation));
  TRY(emit_quasilinear(code, equation));
  return emit_coefficients(code, equation);
}

static CentraStatus emit_hamiltonian(Text *code, Equation *equation) {
  Formula speeds[2];
  for (int axis = 0; axis < 2; axis++)
    TRY(graph_partial(equation->graph, &equation->hamiltonian, 1, equation_input(equation, 1 + axis, 0),
                      &speeds[axis]));
  TRY(emit_function(code, equation, "typed_hamiltonian", &equation->hamiltonian, NULL, 1));
  TRY(emit_function(code, equation, "typed_speed", &speeds[0], &speeds[1], 1));
  text_append(
      code,
      "#define CENTRA_HAS_HAMILTONIAN\n"
      "CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) { return "
      "(CentraState){{0}}; }\n"
      "CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) { return "
      "(CentraSpeeds){0}; }\n"
      "CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) { return 1; }\n"
      "CENTRA_INLINE double model_hamiltonian(CentraPoint at, CentraState w, double p, double q) {\n"
      "  const int axis = 0; EVALUATE(typed_hamiltonian, w, (CentraState){{p}}, (CentraState){{q}}); return "
      "out[0];\n}\n"
      "CENTRA_INLINE double model_wave_speed(CentraPoint at, int axis, CentraState w, double p, double q) {\n"
      "  EVALUATE(typed_speed, w, (CentraState){{p}}, (CentraState){{q}}); return out[0];\n}\n");
  return CENTRA_OK;
}

CentraStatus translate_model(Equation *equation, Text *code) {
  text_append(code, "#define CENTRA_CONTRACT 1\n#define CENTRA_VARS %d\n#define CENTRA_HAS_POSITIVE\n",
              equation->vars);
  if (equation->two_sets) text_append(code, "#define CENTRA_HAS_PRIMITIVE\n");
  if (equation->nonconvex) text_append(code, "#define CENTRA_HAS_SPEEDS_BETWEEN\n");
  text_append(code, "#include <centra/model.h>\nstatic const CentraModelInfo model_info = {.positive = {");
  for (int n = 0; n < equation->positive_count; n++) text_append(code, "\"\", ");
  text_append(code, "%s}};\n", equation->positive_count ? "" : "0");
  emit_prelude(code, equation);
  TRY(equation->has_flux ? emit_conservation_law(code, equation) : emit_hamiltonian(code, equation));
  if (equation->nonconvex) TRY(fan_emit(code, equation));
  text_append(code, "#include <centra/kernels.h>\n");
  return text_status(code);
}

/* A face takes its coefficients from several layers if they vary along its normal: from many if they jump. */
static CentraStatus emit_layers(Text *code, const Equation *equation) {
  Formula conductance[2][CENTRA_MAX_VARS];
  int layers[2];
  for (int axis = 0; axis < 2; axis++) {
    const Formula *flux = equation->diffusion[axis];
    layers[axis] = graph_jumps(equation->graph, flux, equation->vars, axis, 1)  ? 16
                   : graph_uses(equation->graph, flux, equation->vars, axis, 1) ? 2
                                                                                : 1;
    for (int k = 0; k < equation->vars; k++)
      TRY(graph_partial(equation->graph, &flux[k], 1, equation_input(equation, 1 + axis, k),
                        &conductance[axis][k]));
  }
  TRY(emit_function(code, equation, "typed_slopes", conductance[0], conductance[1], equation->vars));
  text_append(code,
              "#define CENTRA_LAYERS(axis) ((axis) ? %d : %d)\n"
              "CENTRA_INLINE CentraState typed_conductance(CentraPoint at, int axis, CentraState w, "
              "CentraState w_x, CentraState w_y) {\n"
              "  EVALUATE(typed_slopes, w, w_x, w_y); RETURN_STATE;\n}\n",
              layers[1], layers[0]);
  return CENTRA_OK;
}

CentraStatus translate_terms(const Equation *equation, Text *code) {
  emit_prelude(code, equation);
  if (equation->friction != NO_FORMULA) {
    TRY(emit_function(code, equation, "typed_roughness", &equation->friction, NULL, 1));
    text_append(code,
                "#define CENTRA_FRICTION\n"
                "CENTRA_INLINE double typed_friction(CentraPoint at) {\n"
                "  double out; typed_roughness(0, (double[]){at.x, at.y}, &out); return out;\n}\n");
  }
  if (equation->has_source) {
    TRY(emit_function(code, equation, "typed_gain", equation->source, NULL, equation->vars));
    text_append(code,
                "#define CENTRA_TYPED_SOURCE\n"
                "CENTRA_INLINE CentraState typed_source(CentraPoint at, CentraState w) {\n"
                "  const int axis = 0; EVALUATE(typed_gain, w, w, w); RETURN_STATE;\n}\n");
  }
  if (equation->has_diffusion) {
    TRY(emit_layers(code, equation));
    TRY(emit_function(code, equation, "typed_spread", equation->diffusion[0], equation->diffusion[1],
                      equation->vars));
    text_append(code,
                "#define CENTRA_TYPED_DIFFUSION\n"
                "CENTRA_INLINE CentraState typed_diffusion(CentraPoint at, int axis, CentraState w, "
                "CentraState w_x, CentraState w_y) {\n"
                "  EVALUATE(typed_spread, w, w_x, w_y); RETURN_STATE;\n}\n");
  }
  return text_status(code);
}
