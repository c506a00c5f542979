/* Tables of numbers with a header row, as people, scripts and spreadsheets save them.
 *
 * Cells are separated by commas, semicolons, tabs or spaces, as the header shows, and may be quoted.
 * '#' starts a comment. Blank rows and a title above the header are passed over, and the header may
 * itself be a comment, as NumPy writes it. Units may follow the names, or have a row of their own.
 * A decimal comma is read where it cannot be anything else. Columns of text are left out.
 */
#ifndef CENTRA_BASE_TABLE_H
#define CENTRA_BASE_TABLE_H

#include "base/table_header.h"

enum { TABLE_MOST_BYTES = 128 << 20, TABLE_MOST_COLUMNS = MOST_CELLS };

/* The first cell of some kind in a column. */
typedef struct {
  int line; /* 0 if there is none */
  char text[64];
} Flaw;

typedef struct {
  Label name, unit;
  int numbers, texts;
  Flaw gap, text;
} Column;

/* Has at least one row and two columns. */
typedef struct {
  char *source; /* for messages */
  int rows, columns, header_line;
  const char *names[TABLE_MOST_COLUMNS];
  double *values; /* row after row */
  int *lines;     /* of each row, counted from 1 */
  Column *about;  /* the columns, and then those of text */
  int text_columns;
} Table;

/* `bytes` are a file's content, in any encoding that base/encoding.h takes; `source` names it in
 * messages. All values are finite. Call table_free() whatever these return. */
CentraStatus table_parse(const char *source, const void *bytes, size_t count, Table *table);
CentraStatus table_read(const char *path, Table *table);
/* Likewise, but a cell without a number is NaN, and with no header the columns are called 1, 2 and so on. */
CentraStatus table_parse_with_gaps(const char *source, const void *bytes, size_t count, Table *table);
CentraStatus table_read_with_gaps(const char *path, Table *table);
void table_free(Table *table);

/* Refuses a column with a cell that is no number, unless that is a gap and gaps are allowed. */
CentraStatus table_check_column(const Table *table, int column, bool allows_gaps);

/* The column of that name, in any letter case; -1 if there is none. */
int table_find(const Table *table, const char *name);
/* Likewise, but refuses a table without it. */
CentraStatus table_require(const Table *table, const char *name, int *column);

static inline double table_value(const Table *table, int row, int column) {
  return table->values[(size_t)row * (size_t)table->columns + (size_t)column];
}

/* Refuses with "source:line: " before the message. */
#define REFUSE_LINE(table, line, ...) \
  (error_record(__VA_ARGS__), REFUSE("%s:%d: %s", (table)->source, line, error_message()))
#define REFUSE_ROW(table, row, ...) REFUSE_LINE(table, (table)->lines[row], __VA_ARGS__)

#endif
