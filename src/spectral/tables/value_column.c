#include "spectral/tables/value_column.h"

CentraStatus value_column(const Table *table, int place, const char *field, int *column) {
  *column = table_find(table, field ? field : "value");
  if (!field && *column < 0 && table->columns == 2) *column = !place;
  if (*column >= 0 && *column != place) return CENTRA_OK;
  Text names = {0};
  for (int n = 0; n < table->columns; n++) {
    if (n != place) text_append(&names, "%s%s", names.length ? ", " : "", table->names[n]);
  }
  CentraStatus status =
      field ? REFUSE_LINE(table, table->header_line,
                          "no column of values is named '%s'; beside %s there are %s", field,
                          table->names[place], text_string(&names))
            : REFUSE_LINE(table, table->header_line,
                          "beside %s, the values may be any of %s; pick one with --field NAME",
                          table->names[place], text_string(&names));
  text_free(&names);
  return status;
}
