/* The built-in equations as formulas, in the fields, FIELD_x, FIELD_y and the parameters. They share nothing
 * with the models' code, so a manufactured solution checks one against the other. */
#ifndef CENTRA_MODELS_STATEMENT_H
#define CENTRA_MODELS_STATEMENT_H

/* density_t + flux[0]_x + flux[1]_y = diffusion[0]_x + diffusion[1]_y + source; NULL stands for 0. */
typedef struct {
  const char *total, *density, *flux[2], *source, *diffusion[2];
} Law;

/* Lists end with a NULL name. Whatever only 2D or a related model has is 0. */
typedef struct {
  const char *file; /* of the model */
  const Law *laws;
  const char *const (*definitions)[2];
  const char *hoop; /* of its radial momentum, in a curved geometry; `stretch` is the radial velocity over the
                       radius */
} Statement;

/* NULL for a model that has none. */
const Statement *statement_find(const char *file);

#endif
