/* The model's diffusion, by central differences of its fields. Its functions are collective. */
#ifndef CENTRA_TERMS_DIFFUSION_H
#define CENTRA_TERMS_DIFFUSION_H

#include "schemes/space.h"
#include "state/registers.h"

typedef struct {
  Space *space;
  Field fields; /* that differences are taken of */
  Field frozen; /* the fields that the coefficients may be taken from instead */
} Diffusion;

/* Sets diffusion->frozen from a state. */
void diffusion_freeze(Diffusion *diffusion, const Field *state, double time);

/* out += dt * diffusion(in, time), with the frozen coefficients or with those of `in`. */
void diffusion_add(Diffusion *diffusion, const Field *in, bool frozen, double time, double dt, Field *out);

/* Adds the force of its shear on the solids. */
void diffusion_add_drag(Diffusion *diffusion, const Field *state, double time, double force[2]);

/* On this rank: the fastest rates at which the diffusion acts on a checkerboard, which is its stiffest mode.
 */
typedef struct {
  double damping, amplification;
} DiffusionRates;

/* Overwrites the registers other than `state`. */
DiffusionRates diffusion_rates(Diffusion *diffusion, const Field *state, double time, Registers *registers);

#endif
