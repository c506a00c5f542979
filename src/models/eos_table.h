/* Pressure as a table over density and specific internal energy, interpolated bilinearly. */
#ifndef CENTRA_MODELS_EOS_TABLE_H
#define CENTRA_MODELS_EOS_TABLE_H

typedef struct {
  int densities, energies;  /* at least 2 of each */
  double *density, *energy; /* rising */
  double *pressure;         /* [d * energies + e], rising with e */
} EosTable;

/* Past its edges, the table's last cells are extended; the model refuses such states. */
__attribute__((pure)) double eos_pressure(const EosTable *table, double density, double energy);
__attribute__((pure)) double eos_energy(const EosTable *table, double density, double pressure);
__attribute__((pure)) double eos_bulk_modulus(const EosTable *table, double density, double pressure);

/* How far a state is inside the table, in units of its range; not above zero if it is off it. */
__attribute__((pure)) double eos_margin(const EosTable *table, double density, double pressure);

#endif
