/* Formulas as C. The code is made from the graph alone, so it holds none of the user's text. */
#ifndef CENTRA_FORMULA_EMIT_H
#define CENTRA_FORMULA_EMIT_H

#include "base/text.h"
#include "formula/graph.h"

/* Code that uses data exports a pointer of this name, which must be set to the list of the case's lookups. */
#define LOOKUPS_SYMBOL "centra_lookups"

/* One function for each operation; the code of emit_formulas() calls them. */
void emit_operations(Text *code, const Graph *graph);

/* Statements that set out[k] to root k, from the inputs in an array in[]. */
CentraStatus emit_formulas(Text *code, const Graph *graph, const Formula *roots, int count);

/* Numbers stay out of the code, so that it need not be compiled again when they change. The first function
 * leaves a mark for one, as emit_formulas() does. The second
 * replaces the marks by entries of a table, which it extends. The third declares that table, in code that
 * must come first. It exports a pointer of this name, to which the table must be copied. */
#define NUMBERS_SYMBOL "centra_room_for_numbers"
void emit_distinct_number(Text *code, double value);
void emit_table_of_numbers(Text *code, Text *table);
void emit_room_for_numbers(Text *code, const Text *table);

#endif
