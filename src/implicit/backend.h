/* What Centra asks of PETSc. That is linked into a module of its own, which is loaded on first use, so
 * a run with no solver never pays for it. All functions are collective. */
#ifndef CENTRA_IMPLICIT_BACKEND_H
#define CENTRA_IMPLICIT_BACKEND_H

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>

enum { BACKEND_VERSION = 3 };

/* Each with its NUL. */
typedef struct {
  const char *bytes;
  size_t length;
} Words;

/* Equations F(x) = 0 on Centra's own decomposition, each coupling a cell to its eight neighbours at most.
 * Arrays hold this rank's block: unknown k of cell (i, j) is at [k + unknowns * (i + j * count[0])]. */
typedef struct {
  MPI_Comm comm;
  int dim, unknowns;
  int cells[2], parts[2], first[2], count[2];
  bool periodic[2];
  Words options;      /* of the run; they need only last for create() */
  const char *prefix; /* of those that are its own; may be NULL */
  bool linear;
  bool elliptic; /* symmetric, and with no identity in it */
  bool singular; /* constants are in its null space */
  void (*residual)(void *context, const double *x, double *f);
  void *context;
} SystemSpec;

typedef struct System System;

/* Of |F|. Where round-off may keep it from `wanted`, `attainable` will do once Newton's method gets no
 * further. */
typedef struct {
  double wanted, attainable;
} Tolerance;

typedef struct {
  enum { SOLVED, STALLED /* a fresh matrix may help */, UNSOLVED } outcome;
  const char *reason;
  int newton_steps, linear_solves, linear_iterations;
} SolveReport;

/* Those that return false have failed, and message() says why. */
typedef struct {
  int version;
  const char *name; /* with its version */
  const char *(*message)(void);
  double most_unknowns;
  /* If a host program has started PETSc, its options, to be freed; else NULL. Not collective. */
  char *(*host_options)(void);
  /* Comes before each create(). With `for_good`, PETSc starts on all ranks together and ends with MPI. Else
   * each process starts it alone, as others may never use it, and it ends with the last system. */
  bool (*start)(Words options, bool for_good);
  bool (*create)(const SystemSpec *spec, System **system);
  /* Makes the matrix P by finite differences about x, with one step for each unknown, and its preconditioner.
   */
  bool (*linearise)(System *system, const double *x, const double *steps);
  /* Newton's method with the Jacobian I + stretch * (P - I), until |F| meets the tolerance. */
  bool (*solve)(System *system, double stretch, Tolerance tolerance, double *x, SolveReport *report);
  void (*destroy)(System *system);
} Backend;

#endif
