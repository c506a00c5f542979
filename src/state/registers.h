/* The copies of the state that a step works in. They hold nothing between steps. */
#ifndef CENTRA_STATE_REGISTERS_H
#define CENTRA_STATE_REGISTERS_H

#include "mesh/field.h"

enum { MOST_REGISTERS = 4 };

typedef struct {
  Field fields[MOST_REGISTERS]; /* those that the scheme has no use for are empty */
} Registers;

/* One that is none of the three, which may be NULL. */
static inline Field *registers_spare(Registers *registers, const Field *a, const Field *b, const Field *c) {
  Field *field = registers->fields;
  while (field == a || field == b || field == c) field++;
  assert(field->memory); /* scheme_registers() has counted enough */
  return field;
}

#endif
