/* Tables of numbers with a header row, as people, scripts and spreadsheets save them.
 *
 * Cells are separated by commas, semicolons, tabs or spaces, as the header shows, and may be quoted.
 * '#' starts a comment. Blank rows and a title above the header are passed over, and the header may
 * itself be a comment, as NumPy writes it. A decimal comma is read where it cannot be anything else.
 * A last column headed "remarks", "comments" or "notes" may hold text, and is left out.
 */
#ifndef CENTRA_BASE_TABLE_H
#define CENTRA_BASE_TABLE_H

#include "base/text.h"

enum { TABLE_MOST_BYTES = 128 << 20, TABLE_MOST_COLUMNS = 64 };

/* Has at least one row and two columns, and only finite values. */
typedef struct {
  char *source; /* for messages */
  int rows, columns, header_line;
  char *names[TABLE_MOST_COLUMNS];
  double *values; /* row after row */
  int *lines;     /* of each row, counted from 1 */
} Table;

/* `bytes` are a file's content, in any encoding that base/encoding.h takes; `source` names it in
 * messages. Call table_free() whatever these two return. */
CentraStatus table_parse(const char *source, const void *bytes, size_t count, Table *table);
CentraStatus table_read(const char *path, Table *table);
void table_free(Table *table);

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
