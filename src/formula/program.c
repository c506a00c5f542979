#include "formula/program.h"

#include <stdlib.h>
#include <string.h>

#include "formula/calculus.h"

/* Points per pass over the operations: enough to hide the cost of interpreting them. */
enum { BATCH = 32 };

struct Program {
  Node *steps; /* the needed nodes, renumbered */
  double (*values)[BATCH];
  Formula *roots;
  int step_count, root_count;
};

static CentraStatus copy_needed(const Graph *graph, const bool *needed, const Formula *roots,
                                Program *program) {
  Formula *renumbered;
  TRY(ALLOCATE(program->steps, (size_t)graph->count));
  TRY(ALLOCATE(program->roots, (size_t)program->root_count));
  TRY(ALLOCATE(renumbered, (size_t)graph->count));
  for (int n = 0; n < graph->count; n++) {
    if (!needed[n]) continue;
    Node *step = &program->steps[renumbered[n] = program->step_count++];
    *step = graph->nodes[n];
    for (int i = 0; i < 3; i++) step->argument[i] = renumbered[step->argument[i]];
  }
  for (int k = 0; k < program->root_count; k++)
    program->roots[k] = roots[k] == NO_FORMULA ? NO_FORMULA : renumbered[roots[k]];
  free(renumbered);
  TRY(ALLOCATE(program->values, (size_t)program->step_count));
  for (int n = 0; n < program->step_count; n++) {
    for (int i = 0; i < BATCH; i++) program->values[n][i] = program->steps[n].value;
  }
  return CENTRA_OK;
}

CentraStatus program_create(const Graph *graph, const Formula *roots, int count, Program **program) {
  bool *needed;
  TRY(ALLOCATE(*program, 1));
  (*program)->root_count = count;
  TRY(graph_reach(graph, roots, count, &needed));
  CentraStatus status = copy_needed(graph, needed, roots, *program);
  free(needed);
  return status;
}

void program_destroy(Program *program) {
  if (!program) return;
  free(program->steps);
  free(program->values);
  free(program->roots);
  free(program);
}

static void load_input(CentraLine line, int input, int first, int count, double *values) {
  const double fixed[] = {[INPUT_X] = line.at.x, [INPUT_Y] = line.at.y, [INPUT_T] = line.at.t};
  for (int i = 0; i < count; i++) values[i] = input == line.axis ? line.along[first + i] : fixed[input];
}

/* With the inputs loaded. */
static void run_batch(Program *program, int count, double *out, ptrdiff_t stride) {
  double(*values)[BATCH] = program->values;
  for (int n = 0; n < program->step_count; n++) {
    const Node *step = &program->steps[n];
    const double *argument[] = {values[step->argument[0]], values[step->argument[1]],
                                values[step->argument[2]]};
    if (operations[step->operation].arity) node_apply(step, count, argument, values[n]);
  }
  for (int k = 0; k < program->root_count; k++) {
    if (program_sets(program, k))
      memcpy(out + k * stride, values[program->roots[k]], (size_t)count * sizeof *out);
  }
}

void program_evaluate(Program *program, CentraLine line, double *out, ptrdiff_t stride) {
  program_evaluate_states(program, line, NULL, out, stride);
}

void program_evaluate_states(Program *program, CentraLine line, const double *states, double *out,
                             ptrdiff_t stride) {
  for (int first = 0; first < line.count; first += BATCH) {
    int count = line.count - first < BATCH ? line.count - first : BATCH;
    for (int n = 0; n < program->step_count; n++) {
      if (program->steps[n].operation != OP_INPUT) continue;
      const int input = (int)program->steps[n].value;
      if (input < INPUT_FIRST_VARIABLE) {
        load_input(line, input, first, count, program->values[n]);
      } else if (states) {
        memcpy(program->values[n], states + (input - INPUT_FIRST_VARIABLE) * stride + first,
               (size_t)count * sizeof *states);
      }
    }
    run_batch(program, count, out + first, stride);
  }
}

void program_evaluate_point(Program *program, const double *inputs, double *out) {
  for (int n = 0; n < program->step_count; n++) {
    if (program->steps[n].operation == OP_INPUT) program->values[n][0] = inputs[(int)program->steps[n].value];
  }
  run_batch(program, 1, out, 1);
}

CentraStatus program_to_graph(const Program *program, Graph *graph, Formula *roots) {
  const Graph steps = {program->steps, program->step_count};
  return graph_substitute(&steps, program->roots, program->root_count, (PerInput){0}, graph, roots);
}

Path program_find_origin(const Program *program, int root, const double *inputs) {
  return graph_find_origin(&(Graph){program->steps, program->step_count}, program->roots[root], inputs);
}

int program_root_count(const Program *program) { return program->root_count; }

bool program_sets(const Program *program, int root) { return program->roots[root] != NO_FORMULA; }

bool program_uses(const Program *program, int input) {
  return graph_uses(&(Graph){program->steps, program->step_count}, program->roots, program->root_count, input,
                    1);
}

bool program_holds_data(const Program *program) {
  for (int n = 0; program && n < program->step_count; n++) {
    if (program->steps[n].lookup) return true;
  }
  return false;
}
