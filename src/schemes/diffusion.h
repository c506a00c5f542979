/* The model's diffusion, by central differences of its fields. Its functions are collective. */
#ifndef CENTRA_SCHEMES_DIFFUSION_H
#define CENTRA_SCHEMES_DIFFUSION_H

#include "schemes/solver.h"

/* Sets `fields` from a state, with the ghost cells that differences need. */
void diffusion_show(Solver *solver, const Field *state, double time, Field *fields);

/* out += dt * diffusion(in, time). Its coefficients are taken from `held`, which diffusion_show() has
 * set; with NULL, from `in`. */
void diffusion_add(Solver *solver, const Field *in, const Field *held, double time, double dt, Field *out);

/* Raises this rank's findings to the fastest rates at which the diffusion damps and amplifies a
 * checkerboard, which is its stiffest mode. Overwrites the work fields other than `state`. */
void diffusion_measure(Solver *solver, const Field *state, double time, Findings *findings);

#endif
