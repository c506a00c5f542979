#ifndef CENTRA_SPECTRAL_LEAST_SQUARES_H
#define CENTRA_SPECTRAL_LEAST_SQUARES_H

/* `matrix` holds `unknowns` columns of `rows` numbers, then the right-hand side, and is overwritten.
 * Returns the misfit's root mean square per degree of freedom, or NaN if the columns are dependent. */
double least_squares(double *matrix, int rows, int unknowns, double *solution);

#endif
