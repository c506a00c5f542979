/* Finds the lines of a table that name its columns and give their units. */
#ifndef CENTRA_BASE_TABLE_HEADER_H
#define CENTRA_BASE_TABLE_HEADER_H

#include "base/cells.h"

typedef struct {
  char text[128];
} Label;

typedef struct {
  int count;
  Label names[MOST_CELLS], units[MOST_CELLS];
  char separator;
  int line;      /* of the names; 0 if numbers come first, and the columns are only counted */
  int rows_from; /* the first line that may be a row */
} Header;

/* `text` is normalised: see base/encoding.h. */
CentraStatus header_find(const char *source, const char *text, Header *header);

#endif
