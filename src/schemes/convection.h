/* The flux terms of the equation, by whichever scheme: a sweep, with constrained transport where it is
 * needed, or collocation. */
#ifndef CENTRA_SCHEMES_CONVECTION_H
#define CENTRA_SCHEMES_CONVECTION_H

#include "schemes/collocation.h"
#include "schemes/sweep.h"

typedef struct {
  Space *space;
  SweepOutputs outputs;
  Collocation collocation;
} Convection;

/* Collective. Call convection_free() whatever it returns. */
CentraStatus convection_create(Space *space, Convection *convection);
void convection_free(Convection *convection);
int convection_doubles_per_cell(const Scheme *scheme, const Physics *physics);

/* Collective. */
StageReport convection_stage(Convection *convection, const Stage *stage);

/* Books what the stage that was last computed took through the sides and from a bed or gravity, times its
 * share in the step. */
void convection_book(const Convection *convection, const Stage *stage, double share, Ledger *ledger);
/* Whether that explains every change of a total. */
bool convection_books_all(const Convection *convection);

/* Collective. The means of a state on the staggered grid over the plain cells. */
void convection_unstagger(Convection *convection, Field *state, double time, Field *plain);

#endif
