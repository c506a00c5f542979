#include "eos_table.h"

#include <math.h>

/* A place between entries `index` and `index + 1` of a rising list. */
typedef struct {
  int index;
  double fraction;
} Bracket;

/* In the list that lies `mix` of the way from `lower` to `upper`. */
static Bracket locate(const double *lower, const double *upper, double mix, int count, double value) {
  int low = 0;
  for (int high = count - 1; high - low > 1;) {
    int middle = (low + high) / 2;
    *(lower[middle] + mix * (upper[middle] - lower[middle]) <= value ? &low : &high) = middle;
  }
  double from = lower[low] + mix * (upper[low] - lower[low]),
         to = lower[low + 1] + mix * (upper[low + 1] - lower[low + 1]);
  return (Bracket){low, (value - from) / (to - from)};
}

static double value_at(const double *list, Bracket place) {
  return list[place.index] + place.fraction * (list[place.index + 1] - list[place.index]);
}

/* The two rows of pressures that enclose a density. */
typedef struct {
  Bracket density;
  const double *lower, *upper;
} Isochore;

static Isochore isochore(const EosTable *table, double density) {
  Bracket place = locate(table->density, table->density, 0, table->densities, density);
  const double *lower = table->pressure + (long)place.index * table->energies;
  return (Isochore){place, lower, lower + table->energies};
}

static double pressure_at(Isochore line, Bracket energy) {
  double lower = value_at(line.lower, energy);
  return lower + line.density.fraction * (value_at(line.upper, energy) - lower);
}

static Bracket locate_pressure(const EosTable *table, Isochore line, double pressure) {
  return locate(line.lower, line.upper, line.density.fraction, table->energies, pressure);
}

double eos_pressure(const EosTable *table, double density, double energy) {
  return pressure_at(isochore(table, density),
                     locate(table->energy, table->energy, 0, table->energies, energy));
}

double eos_energy(const EosTable *table, double density, double pressure) {
  return value_at(table->energy, locate_pressure(table, isochore(table, density), pressure));
}

/* rho c^2 = rho dp/drho + (p / rho) dp/de */
double eos_bulk_modulus(const EosTable *table, double density, double pressure) {
  Isochore line = isochore(table, density);
  Bracket energy = locate_pressure(table, line, pressure);
  const double *densities = table->density + line.density.index, *energies = table->energy + energy.index;
  double by_density =
      (value_at(line.upper, energy) - value_at(line.lower, energy)) / (densities[1] - densities[0]);
  double by_energy =
      (pressure_at(line, (Bracket){energy.index, 1}) - pressure_at(line, (Bracket){energy.index, 0})) /
      (energies[1] - energies[0]);
  return density * by_density + pressure / density * by_energy;
}

/* A state on the edge is inside, though round-off may have moved it. */
static double margin_in(const double *list, int count, double value) {
  double least = list[0], most = list[count - 1];
  return (fmin(value - least, most - value) + 1e-12 * fabs(value)) / (most - least);
}

double eos_margin(const EosTable *table, double density, double pressure) {
  return fmin(margin_in(table->density, table->densities, density),
              margin_in(table->energy, table->energies, eos_energy(table, density, pressure)));
}
