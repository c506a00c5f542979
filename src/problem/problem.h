/* A case turned into what a run needs: model, scheme, mesh, boundaries and initial formulas. */
#ifndef CENTRA_PROBLEM_PROBLEM_H
#define CENTRA_PROBLEM_PROBLEM_H

#include <stdint.h>

#include "case/case.h"
#include "data/data.h"
#include "formula/maximum.h"
#include "formula/steepness.h"
#include "models/eos_table.h"
#include "schemes/scheme.h"
#include "sides/boundary.h"
#include "solids/shape.h"
#include "state/derived.h"
#include "stepping/forcing.h"
#include "typed/loader.h"

/* What the physics of a problem points at. */
typedef struct {
  CentraKernels kernels; /* a typed model has no functions until it is compiled */
  CentraModelInfo info;
  enum { MODEL_BUILTIN, MODEL_CUSTOM, MODEL_HAMILTONIAN, MODEL_PLUGIN } kind;
  const char *builtin_file;
  char names[CENTRA_MAX_VARS + CENTRA_MAX_POSITIVE]
            [64]; /* of typed variables or tracers, and positive quantities */
  char primitive_names[CENTRA_MAX_VARS][64];
  Program *to_primitive, *to_conserved;  /* with two sets of variables */
  bool is_coefficient[CENTRA_MAX_VARS];  /* a variable that waves feel, and do not change */
  bool is_fixed[CENTRA_MAX_VARS];        /* a field that nothing changes, such as a bed */
  uint32_t diffused_by[CENTRA_MAX_VARS]; /* by field: bit k is set if the diffusive flux of variable k takes
                                            its slope */
  Sources sources;                       /* to compile; all empty if nothing is typed */
  Loaded plugin, compiled;
  EosTable table;
  Program *jacobians[2];     /* of a typed flux */
  Program *formulas, *media; /* all that is typed of the equation: see equation_list_media() */
  Program *unsteadiness;     /* of the equilibrium, where the equation is known as formulas */
} Model;

/* A section that gives a whole state. */
typedef struct {
  Sampler cells;
  Program *potential,
      *with_potential; /* for a magnetic field: Az, if it is given, and the fields with its curl */
} StateFormulas;

/* What is recorded beside the fields. */
typedef struct {
  Derived fields, integrals;
  Derived gauged;      /* those of `fields` that take no slopes */
  double (*places)[2]; /* of the gauges */
  int gauge_count;
} Outputs;

/* Its members point at each other, so it stays where it was set up. */
typedef struct {
  MPI_Comm comm;
  Case *spec; /* the resolved case: a copy with the defaults added */
  Settings settings;
  Data data;
  Model model;
  Physics physics;
  Scheme scheme;
  PetscChoices petsc;
  Domain domain; /* whether it is periodic, and its basis, are known only once the case has been read */
  Shape solids;
  Mesh mesh;
  Forest forest; /* with the next four, of a refined grid; `domain` is then its finest level */
  Mesh canvas;
  Derived least_level;     /* refine.where, */
  Bounded least_region;    /* and again if it takes no field */
  Steepness *steepness[5]; /* of the formulas of side 2 * axis + end, and last of the equation's; or NULL */
  Boundary boundary;
  Forcing forcing;
  Boundary steady_sides; /* of the equilibrium; it owns only the programs of its values */
  StateFormulas initial, equilibrium;
  Sampler exact; /* like `equilibrium`, it has no program unless the case gives one */
  Field stored;  /* see Boundary */
  bool initial_takes_arrays, warned_of_move[2]; /* see initial_file.c */
  int array_level;                              /* of a refined grid: that on which they are read */
  Program *no_formulas;                         /* the far state, if the initial one takes arrays */
  Outputs outputs;
} Problem;

/* Collective. Checks all of the case that can be checked without the fields, and needs no memory for the
 * grid. Call problem_free() whatever it returns. */
CentraStatus problem_read(const Case *spec, Problem *problem);
/* Collective, after that. Shares the grid out among the ranks, and compiles what is typed. */
CentraStatus problem_place(Problem *problem);
/* Collective, in place of that. Compiles, and checks the initial state in a sample of the cells. */
CentraStatus problem_preview(Problem *problem);
/* What the fields of the largest block take, with so many ranks along each axis. */
double problem_block_bytes(const Problem *problem, const int parts[2]);
/* Collective, once a refined mesh is new. Finds how solids cover those of its patches that have no cover yet.
 */
CentraStatus problem_cover(Problem *problem);
/* Collective, once the mesh is as fine as it will be at the solids. Refuses or warns of bodies that do not
 * suit it. */
CentraStatus problem_review_solids(Problem *problem);
void problem_free(Problem *problem);

/* Whether any of the initial state comes from arrays, and so is known on one level alone. */
bool problem_takes_arrays(const Problem *problem);
/* Collective. Completes problem->array_level. */
CentraStatus problem_find_array_level(Problem *problem);
/* Collective. Sets the initial state, refuses one that is not admissible, and settles what it decides of the
 * sides. */
CentraStatus problem_fill_initial(Problem *problem, Field *state);
/* Collective, for an initial state that a caller replaces. The first drops the formulas of the old one. The
 * second settles the sides and their far state by the new one. */
CentraStatus problem_forget_start(Problem *problem);
CentraStatus problem_start_from(Problem *problem, const Field *state);
/* Collective. Refuses a typed system that has complex wave speeds at a state. */
CentraStatus check_hyperbolic(const Problem *problem, const Field *state);
/* Collective, once the sides are settled. Does nothing for a case without an equilibrium. */
CentraStatus problem_fill_equilibrium(Problem *problem, Field *field);

/* Collective. Comes last: it closes the files of [data]. Takes the status so far, and returns a better
 * explanation of a failure if the data have one. */
CentraStatus problem_finish(Problem *problem, CentraStatus status);
/* Collective. Adds to the error message where data have given no value since problem->data.miss was cleared,
 * unless it says that already. */
void problem_blame_data(Problem *problem);

/* Opens the tables and rasters of any case, for its formulas to call. Call data_free() whatever it returns.
 */
CentraStatus open_data(Case *spec, Data *data);

#endif
