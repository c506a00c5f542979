/* How long a time step may be if it is to follow formulas that vary in time.
 *
 * A step samples its data at a few instants, and so takes them for nearly linear. Every part of a formula
 * that holds t and no variable is therefore bounded over the step, and must stay near its chord,
 * relative to its own greatest size. Taking parts one by one finds a weak pulse on a strong background.
 * Nothing here depends on the partition: each rank studies the whole region.
 */
#ifndef CENTRA_FORMULA_SIGNAL_H
#define CENTRA_FORMULA_SIGNAL_H

#include "formula/program.h"
#include "formula/region.h"

typedef struct Signal Signal;

/* For the program's formulas on a region, from t = 0 to `end`. *signal is NULL if none holds t. */
CentraStatus signal_create(const Program *program, Region region, double end, Signal **signal);
void signal_destroy(Signal *signal);

typedef struct {
  double length;
  bool at_jump;  /* it ends just before a formula jumps */
  bool crossing; /* it is as short as the clock can tell, and only passes a jump */
} Stride;

/* Shortens a stride that starts at `time` until it follows the signal. A front may move by a cell. */
void signal_limit(Signal *signal, double time, double tolerance, Stride *stride);

#endif
