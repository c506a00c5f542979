/* Formulas in x, y and t, evaluated along a line of points at a time. */
#ifndef CENTRA_FORMULA_PROGRAM_H
#define CENTRA_FORMULA_PROGRAM_H

#include <centra/kernels/table.h>

#include "formula/origin.h"

typedef struct Program Program;

/* The program keeps nothing of the graph. */
CentraStatus program_create(const Graph *graph, const Formula *roots, int count, Program **program);
void program_destroy(Program *program);

/* Root k at point i goes to out[i + k * stride]; for NO_FORMULA, that is left as it is. */
void program_evaluate(Program *program, CentraLine line, double *out, ptrdiff_t stride);
/* Likewise, with the variables in `states`, which has the same stride. */
void program_evaluate_states(Program *program, CentraLine line, const double *states, double *out,
                             ptrdiff_t stride);
/* At one point, for formulas of variables too: `inputs` holds all inputs by number. */
void program_evaluate_point(Program *program, const double *inputs, double *out);
/* Adds its formulas to a graph; one that was left out becomes 0. */
CentraStatus program_to_graph(const Program *program, Graph *graph, Formula *roots);
/* See graph_find_origin(). */
Path program_find_origin(const Program *program, int root, const double *inputs);
int program_root_count(const Program *program);
bool program_sets(const Program *program, int root);
bool program_holds_data(const Program *program); /* takes NULL too */
bool program_uses(const Program *program, int input);

#endif
