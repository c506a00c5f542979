/* Finds one formula among the terms of another, by their form alone. What is not found may still be there. */
#ifndef CENTRA_FORMULA_SUMMANDS_H
#define CENTRA_FORMULA_SUMMANDS_H

#include "formula/calculus.h"

enum { MOST_SUMMANDS = 64 };

/* What a formula is the sum of, with their signs. Returns how many they are. */
int graph_list_summands(Graph *graph, Formula sum, Formula summands[MOST_SUMMANDS]);

/* If *sum holds every term of `part`, takes those out. Its other summands stay as they were typed. */
CentraStatus graph_take_out(Graph *graph, Floor bound, Formula part, Formula *sum, bool *found);

CentraStatus graph_prove_equal(Graph *graph, Floor bound, Formula a, Formula b, bool *equal);

#endif
