#include "typed/translate.h"

#include "formula/emit.h"

/* Shared by the model and its terms, whichever comes first. */
static void emit_prelude(Text *code) {
  text_append(code, "#ifndef TYPED_PRELUDE\n#define TYPED_PRELUDE\n");
  emit_operations(code);
  text_append(
      code,
      "#define EVALUATE(function, w, w_x, w_y) \\\n"
      "  double in[3 + 3 * CENTRA_VARS] = {at.x, at.y, at.t}, out[CENTRA_VARS + CENTRA_MAX_POSITIVE]; \\\n"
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

/* The flux's derivative along a slope, which Hancock's predictor needs unless the flux depends on place. */
static CentraStatus emit_quasilinear(Text *code, Equation *equation) {
  Formula slopes[CENTRA_MAX_VARS], rates[2][CENTRA_MAX_VARS];
  for (int k = 0; k < equation->vars; k++)
    slopes[k] = graph_input(equation->graph, equation_input(equation, 1, k));
  for (int axis = 0; axis < 2; axis++) {
    Dependence place;
    TRY(graph_dependence(equation->graph, equation->flux[axis], equation->vars, INPUT_X, 2, &place));
    if (place.depends) return CENTRA_OK;
    TRY(graph_derive(equation->graph, equation->flux[axis], equation->vars,
                     (PerInput){equation_input(equation, 0, 0), equation->vars, slopes}, rates[axis]));
  }
  TRY(emit_function(code, equation, "typed_rates", rates[0], rates[1], equation->vars));
  text_append(code,
              "#define CENTRA_HAS_QUASILINEAR\n"
              "CENTRA_INLINE CentraState model_quasilinear(CentraPoint at, int axis, CentraState w, "
              "CentraState dw) {\n"
              "  EVALUATE(typed_rates, w, dw, dw); RETURN_STATE;\n}\n");
  return CENTRA_OK;
}

static CentraStatus emit_admissibility(Text *code, Equation *equation) {
  Formula defined;
  TRY(graph_domain(equation->graph, equation->speeds[0], 4, &defined));
  TRY(emit_function(code, equation, "typed_domain", &defined, NULL, 1));
  TRY(emit_function(code, equation, "typed_positive", equation->positive, NULL, equation->positive_count));
  text_append(code,
              "#define CENTRA_HAS_DOMAIN\n"
              "CENTRA_INLINE double model_is_defined(CentraPoint at, CentraState w) {\n"
              "  const int axis = 0; EVALUATE(typed_domain, w, w, w); return out[0];\n}\n"
              "CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {\n"
              "  const int axis = 0; EVALUATE(typed_positive, w, w, w); return out[which];\n}\n");
  return CENTRA_OK;
}

static CentraStatus emit_conservation_law(Text *code, Equation *equation) {
  TRY(emit_function(code, equation, "typed_flux", equation->flux[0], equation->flux[1], equation->vars));
  TRY(emit_function(code, equation, "typed_speeds", equation->speeds[0], equation->speeds[1], 2));
  text_append(code,
              "CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {\n"
              "  EVALUATE(typed_flux, w, w, w); RETURN_STATE;\n}\n"
              "CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {\n"
              "  EVALUATE(typed_speeds, w, w, w); return (CentraSpeeds){out[0], out[1]};\n}\n");
  TRY(emit_admissibility(code, equation));
  return emit_quasilinear(code, equation);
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
  Dependence speeds;
  TRY(graph_dependence(equation->graph, equation->speeds[0], 4, equation_input(equation, 0, 0),
                       equation->vars, &speeds));
  text_append(code, "#define CENTRA_CONTRACT 1\n#define CENTRA_VARS %d\n#define CENTRA_HAS_POSITIVE\n",
              equation->vars);
  if (equation->nonconvex) text_append(code, "#define CENTRA_SAMPLED_SPEEDS %d\n", speeds.calls_library);
  text_append(code, "#include <centra/model.h>\nstatic const CentraModelInfo model_info = {.positive = {");
  for (int n = 0; n < equation->positive_count; n++) text_append(code, "\"\", ");
  text_append(code, "%s}};\n", equation->positive_count ? "" : "0");
  emit_prelude(code);
  TRY(equation->has_flux ? emit_conservation_law(code, equation) : emit_hamiltonian(code, equation));
  text_append(code, "#include <centra/kernels.h>\n");
  return text_status(code);
}

/* A face takes its coefficients from several layers if they vary along its normal: from many if they jump. */
static CentraStatus emit_layers(Text *code, const Equation *equation) {
  Formula conductance[2][CENTRA_MAX_VARS];
  int layers[2];
  for (int axis = 0; axis < 2; axis++) {
    const Formula *flux = equation->diffusion[axis];
    Dependence place;
    TRY(graph_dependence(equation->graph, flux, equation->vars, axis, 1, &place));
    layers[axis] = place.jumps ? 16 : place.depends ? 2 : 1;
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
  emit_prelude(code);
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
