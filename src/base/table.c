#include "base/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "base/files.h"
#include "base/nearest.h"
#include "base/number.h"

typedef struct {
  Table *table;
  Header header;
  int line;
  DecimalMarks marks;
  int first_short[TABLE_MOST_COLUMNS]; /* by column: the first line that ends before it */
  Text values, lines;
} Reader;

static CentraStatus start_columns(Reader *reader) {
  Table *table = reader->table;
  const Header *header = &reader->header;
  table->header_line = header->line;
  if (header->count < 2 || header->count > TABLE_MOST_COLUMNS)
    return REFUSE_LINE(table, header->line ? header->line : 1, "a table must have from 2 to %d columns",
                       TABLE_MOST_COLUMNS);
  TRY(ALLOCATE(table->about, (size_t)header->count));
  for (int n = 0; n < header->count; n++) {
    const char *name = header->names[n].text;
    table->about[n] = (Column){header->names[n], header->units[n]};
    for (int k = 0; *name && k < n; k++) {
      if (same_word(name, header->names[k].text))
        return REFUSE_LINE(table, header->line, "two columns are called '%.60s'; rename one", name);
    }
  }
  return CENTRA_OK;
}

static void note_flaw(Flaw *flaw, const char *cell, int line) {
  if (flaw->line) return;
  flaw->line = line;
  snprintf(flaw->text, sizeof flaw->text, "%.60s", cell);
}

/* As in "4 m" or "1 200,5": that is no reason to take its column for text, and to go on without it. */
static bool is_damaged_number(const char *cell) {
  cell += *cell == '-' || *cell == '+';
  const size_t length = number_scan(cell, &(double){0});
  return length && strchr(" ,'%", cell[length]);
}

static double read_cell(Reader *reader, const char *cell, Column *column) {
  double value = NAN;
  if (cell_number(cell, &value) && isfinite(value)) {
    marks_note(&reader->marks, cell, reader->line);
    column->numbers++;
    return value;
  }
  const bool gap = cell_is_gap(cell);
  note_flaw(gap ? &column->gap : &column->text, cell, reader->line);
  if (!gap) *(is_damaged_number(cell) ? &column->numbers : &column->texts) += 1;
  return NAN;
}

static CentraStatus refuse_row(const Reader *reader, int line, bool longer) {
  const Header *header = &reader->header;
  return REFUSE_LINE(
      reader->table, line, "this row has %s values than the %d columns %s; %s", longer ? "more" : "fewer",
      header->count, header->line ? path_format("named on line %d", header->line).text : "of the first",
      longer && header->separator == ',' ? "write decimal points, or separate the columns with semicolons"
                                         : "give one for each, separated as in the header");
}

/* A number under such a name may be the decimals of the value before it. */
static bool has_number_for_remark(const Header *header, const Cells *cells) {
  const char *name = header->names[header->count - 1].text;
  return header->count > 2 && cells->count == header->count &&
         (starts_with_word(name, "remark") || starts_with_word(name, "comment") ||
          starts_with_word(name, "note")) &&
         cell_number(cells->text[cells->count - 1], &(double){0});
}

static CentraStatus read_row(Reader *reader, char *line) {
  const int count = reader->header.count;
  Cells cells;
  double values[TABLE_MOST_COLUMNS];
  cells_split(cells_cut_comment(line), reader->header.separator, count, &cells);
  if (!cells.count) return CENTRA_OK;
  if (cells.count > count || has_number_for_remark(&reader->header, &cells))
    return refuse_row(reader, reader->line, true);
  for (int n = 0; n < count; n++) {
    if (n >= cells.places && !reader->first_short[n]) reader->first_short[n] = reader->line;
    values[n] = read_cell(reader, n < cells.count ? cells.text[n] : "", &reader->table->about[n]);
  }
  text_append_bytes(&reader->values, values, (size_t)count * sizeof *values);
  text_append_bytes(&reader->lines, &reader->line, sizeof reader->line);
  reader->table->rows++;
  return CENTRA_OK;
}

static CentraStatus read_rows(Reader *reader, char *rest) {
  for (char *line; (line = next_line(&rest));) {
    if (++reader->line >= reader->header.rows_from) TRY(read_row(reader, line));
  }
  TRY(text_status(&reader->values));
  TRY(text_status(&reader->lines));
  return marks_check(&reader->marks, reader->table->source);
}

/* One that is all NaN was meant to hold numbers. */
static bool is_numeric(const Column *column) {
  return (column->numbers || same_word(column->gap.text, "nan")) && column->numbers >= column->texts;
}

static CentraStatus refuse_text_column(const Table *table, const Column *column) {
  const Flaw *flaw = column->text.line ? &column->text : &column->gap;
  return REFUSE_LINE(table, flaw->line, "the column '%.60s' holds '%s', and numbers are needed",
                     column->name.text, flaw->text);
}

/* Moves the columns of text behind the others, and drops their values. */
static CentraStatus leave_out_text(const Reader *reader) {
  Table *table = reader->table;
  const int count = reader->header.count;
  Column all[TABLE_MOST_COLUMNS];
  memcpy(all, table->about, (size_t)count * sizeof *all);
  for (size_t from = 0, to = 0; from < (size_t)table->rows * (size_t)count; from++) {
    if (is_numeric(&all[from % (size_t)count])) table->values[to++] = table->values[from];
  }
  for (int n = 0; n < count; n++) {
    if (!is_numeric(&all[n])) continue;
    if (reader->first_short[n]) return refuse_row(reader, reader->first_short[n], false);
    table->about[table->columns] = all[n];
    table->names[table->columns] = table->about[table->columns].name.text;
    table->columns++;
  }
  for (int n = 0; n < count; n++) {
    if (!is_numeric(&all[n])) table->about[table->columns + table->text_columns++] = all[n];
  }
  return table->columns >= 2 ? CENTRA_OK : refuse_text_column(table, &table->about[table->columns]);
}

static CentraStatus parse_content(const char *source, Text *content, Table *table) {
  Reader reader = {.table = table};
  TRY(text_status(content));
  TRY(string_copy(source, &table->source));
  TRY(encoding_normalise(content, source));
  TRY(header_find(source, content->data, &reader.header));
  TRY(start_columns(&reader));
  const CentraStatus status = read_rows(&reader, content->data);
  table->values = (void *)reader.values.data;
  table->lines = (void *)reader.lines.data;
  TRY(status);
  REQUIRE(table->rows, "%s holds no rows", source);
  return leave_out_text(&reader);
}

CentraStatus table_check_column(const Table *table, int column, bool allows_gaps) {
  const Column *about = &table->about[column];
  const bool gap_first = about->gap.line && (!about->text.line || about->gap.line < about->text.line);
  const Flaw *flaw = gap_first && !allows_gaps ? &about->gap : &about->text;
  if (!flaw->line) return CENTRA_OK;
  if (!*flaw->text)
    return REFUSE_LINE(table, flaw->line, "'%.60s' has no value; fill it in", about->name.text);
  return REFUSE_LINE(
      table, flaw->line,
      "'%s' in column '%.60s' is not a finite number; write one such as -1.5e-3, or put # before a remark",
      flaw->text, about->name.text);
}

static CentraStatus check_whole(const Table *table) {
  if (!table->header_line)
    return REFUSE_ROW(table, 0, "numbers come before any header; add a line that names the columns");
  for (int n = 0; n < table->columns; n++) TRY(table_check_column(table, n, false));
  return CENTRA_OK;
}

CentraStatus table_parse_with_gaps(const char *source, const void *bytes, size_t count, Table *table) {
  *table = (Table){0};
  REQUIRE(count <= TABLE_MOST_BYTES, "%s is larger than the limit of %d MiB", source, TABLE_MOST_BYTES >> 20);
  Text content = {0};
  text_append_bytes(&content, bytes, count);
  CentraStatus status = parse_content(source, &content, table);
  text_free(&content);
  return status;
}

CentraStatus table_parse(const char *source, const void *bytes, size_t count, Table *table) {
  TRY(table_parse_with_gaps(source, bytes, count, table));
  return check_whole(table);
}

CentraStatus table_read_with_gaps(const char *path, Table *table) {
  *table = (Table){0};
  Text content = {0};
  CentraStatus status = file_read(path, TABLE_MOST_BYTES, &content);
  if (status == CENTRA_OK) status = parse_content(path, &content, table);
  text_free(&content);
  return status;
}

CentraStatus table_read(const char *path, Table *table) {
  TRY(table_read_with_gaps(path, table));
  return check_whole(table);
}

void table_free(Table *table) {
  free(table->source);
  free(table->values);
  free(table->lines);
  free(table->about);
  *table = (Table){0};
}

int table_find(const Table *table, const char *name) {
  for (int n = 0; n < table->columns; n++) {
    if (same_word(table->names[n], name)) return n;
  }
  return -1;
}

CentraStatus table_require(const Table *table, const char *name, int *column) {
  *column = table_find(table, name);
  if (*column >= 0) return CENTRA_OK;
  for (int n = table->columns; n < table->columns + table->text_columns; n++) {
    if (same_word(table->about[n].name.text, name)) return refuse_text_column(table, &table->about[n]);
  }
  Nearest nearest = {.word = name};
  for (int n = 0; n < table->columns; n++) nearest_offer(&nearest, table->names[n]);
  return REFUSE_LINE(table, table->header_line, "a column '%s' is needed, and the header has only %s", name,
                     nearest.offered);
}
