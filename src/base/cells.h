/* The cells of one line of a table, and the numbers in them. */
#ifndef CENTRA_BASE_CELLS_H
#define CENTRA_BASE_CELLS_H

#include "base/text.h"

enum { MOST_CELLS = 64 };

typedef struct {
  int count;  /* without empty cells at the end; one more than the limit stands for any number past it */
  int places; /* with them */
  char *text[MOST_CELLS];
} Cells;

/* Ends the line at its comment. */
char *cells_cut_comment(char *line);
char cells_choose_separator(const char *header);
/* In place. Runs of spaces count as one separator, and so do runs of tabs, unless they make `wanted` cells.
 */
void cells_split(char *line, char separator, int wanted, Cells *cells);

/* Whether the whole cell is a number, with a decimal point or comma. */
bool cell_number(const char *cell, double *value);
/* Whether it is empty, or a word for no value, such as NaN or #N/A. */
bool cell_is_gap(const char *cell);

/* The first lines with a decimal point, a comma in a number, and a comma that cannot group thousands. */
typedef struct {
  long point, comma, sure_comma;
} DecimalMarks;

void marks_note(DecimalMarks *marks, const char *number, long line);
/* Refuses commas that may not be decimal ones. */
CentraStatus marks_check(const DecimalMarks *marks, const char *source);

#endif
