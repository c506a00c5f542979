#include "base/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "base/files.h"
#include "base/nearest.h"
#include "base/number.h"

#define ANY_SEPARATOR ",; \t\"'"

typedef struct {
  int count; /* without empty cells at the end; one more than the limit stands for any number past it */
  char *text[TABLE_MOST_COLUMNS];
} Cells;

typedef struct {
  Table *table;
  int line;
  char separator;
  bool has_remarks; /* in a last column, which the table leaves out */
  /* The first lines with a decimal point, a comma in a number, and a comma that cannot group thousands. */
  int point_line, comma_line, sure_comma_line;
  Text values, lines;
} Reader;

/* Returns how many characters it took: 0 if no number starts here. */
static size_t scan_signed(const char *text, double *value) {
  size_t sign = *text == '-' || *text == '+', length = number_scan(text + sign, value);
  if (length && *text == '-') *value = -*value;
  return length ? sign + length : 0;
}

typedef struct {
  int numbers, others;
} Words;

/* Whatever the separator turns out to be. */
static Words count_words(const char *line) {
  Words words = {0};
  for (line += strspn(line, ANY_SEPARATOR); !strchr("#\n", *line); line += strspn(line, ANY_SEPARATOR)) {
    size_t length = strcspn(line, ANY_SEPARATOR "#\n");
    const char *bare = line + (*line == '-' || *line == '+');
    double value;
    bool special =
        line + length == bare + 3 && (starts_with_word(bare, "nan") || starts_with_word(bare, "inf"));
    if (special || scan_signed(line, &value) == length) {
      words.numbers++;
    } else {
      words.others++;
    }
    line += length;
  }
  return words;
}

/* The header is the last line of names above the first line of numbers, so that a damaged first row is
 * reported and not taken for part of a title. Failing that, it is the last comment. */
static CentraStatus find_header(Table *table, char *text, char **header) {
  char *found[2] = {NULL, NULL};
  int found_line[2] = {0, 0};
  for (int line = 1; *text; line++) {
    text += strspn(text, " \t");
    bool comment = *text == '#';
    text += strspn(text, "#");
    Words words = count_words(text);
    if (!comment && words.numbers >= 2 && words.numbers > words.others) {
      *header = found[!found[0]];
      table->header_line = found_line[!found[0]];
      return *header ? CENTRA_OK
                     : REFUSE_LINE(table, line,
                                   "numbers come before any header; add a line that names the columns");
    }
    if (!words.numbers && words.others >= 2) {
      found[comment] = text;
      found_line[comment] = line;
    }
    text += strcspn(text, "\n");
    text += *text == '\n';
  }
  return REFUSE("%s holds no table: it needs a line that names two or more columns, then rows of numbers",
                table->source);
}

/* A spreadsheet's error in the first column would otherwise turn its row into a comment. */
static bool is_spreadsheet_error(const char *text) {
  static const char *const errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#NUM!",
                                       "#REF!", "#NAME?",  "#NULL!",  "#SPILL!"};
  for (int n = 0; n < COUNT_OF(errors); n++) {
    if (starts_with_word(text, errors[n])) return true;
  }
  return false;
}

static char *without_comment(char *line) {
  char *mark = strchr(line, '#');
  while (mark && is_spreadsheet_error(mark)) mark = strchr(mark + 1, '#');
  if (mark) *mark = '\0';
  return string_trim(line);
}

static char choose_separator(const char *header) {
  for (const char *separator = ";,\t"; *separator; separator++) {
    if (strchr(header, *separator)) return *separator;
  }
  return ' ';
}

/* Cuts out the next cell and moves *rest past it, or to NULL after the last. An unmatched quote stays
 * in the cell, which then is no number. */
static char *next_cell(char **rest, char separator) {
  char *cell = *rest;
  while (is_space(*cell)) cell++;
  char *closing = *cell == '"' || *cell == '\'' ? strchr(cell + 1, *cell) : NULL;
  char *end = strchr(closing ? closing : cell, separator);
  *rest = end ? end + 1 : NULL;
  if (end) *end = '\0';
  cell = string_trim(cell);
  if (!closing || closing[1]) return cell;
  *closing = '\0';
  return string_trim(cell + 1);
}

static void split_cells(char *line, char separator, Cells *cells) {
  cells->count = 0;
  for (int n = 0; line; n++) {
    char *cell = next_cell(&line, separator);
    if (n < TABLE_MOST_COLUMNS) cells->text[n] = cell;
    if (*cell) cells->count = n < TABLE_MOST_COLUMNS ? n + 1 : TABLE_MOST_COLUMNS + 1;
  }
}

static bool names_remarks(const char *name) {
  return starts_with_word(name, "remark") || starts_with_word(name, "comment") ||
         starts_with_word(name, "note");
}

static CentraStatus read_header(Reader *reader, char *line) {
  Table *table = reader->table;
  Cells cells;
  reader->separator = choose_separator(line);
  split_cells(line, reader->separator, &cells);
  if (cells.count < 2 || cells.count > TABLE_MOST_COLUMNS)
    return REFUSE_LINE(table, reader->line, "the header must name from 2 to %d columns", TABLE_MOST_COLUMNS);
  reader->has_remarks = cells.count > 2 && names_remarks(cells.text[cells.count - 1]);
  for (int n = 0; n < cells.count - reader->has_remarks; n++) {
    if (*cells.text[n] && table_find(table, cells.text[n]) >= 0)
      return REFUSE_LINE(table, reader->line, "two columns are called '%.60s'; rename one", cells.text[n]);
    TRY(string_copy(cells.text[n], &table->names[n]));
    table->columns++;
  }
  return CENTRA_OK;
}

/* As in 1,234 or -12,345. */
static bool may_group_thousands(const char *cell, const char *comma) {
  cell += *cell == '-' || *cell == '+';
  return *cell != '0' && comma > cell && comma - cell <= 3 && strspn(comma + 1, "0123456789") == 3 &&
         !comma[4];
}

static void note_first(int *first_line, bool happens, int line) {
  if (happens && !*first_line) *first_line = line;
}

static CentraStatus read_cell(Reader *reader, char *cell, const char *column, double *value) {
  /* Spreadsheets leave empty columns beside a table. */
  if (!*cell && !*column) return CENTRA_OK;
  if (!*cell) return REFUSE_LINE(reader->table, reader->line, "'%.60s' has no value; fill it in", column);
  char *comma = strchr(cell, ',');
  note_first(&reader->point_line, strchr(cell, '.'), reader->line);
  note_first(&reader->comma_line, comma, reader->line);
  note_first(&reader->sure_comma_line, comma && !may_group_thousands(cell, comma), reader->line);
  if (comma) *comma = '.';
  bool whole = !cell[scan_signed(cell, value)];
  if (comma) *comma = ',';
  if (whole && isfinite(*value)) return CENTRA_OK;
  return REFUSE_LINE(
      reader->table, reader->line,
      "'%.60s' in column '%.60s' is not a finite number; write one such as -1.5e-3, or put # before a remark",
      cell, column);
}

/* A number there may be the decimals of the value before it, so it is no remark. */
static bool ends_in_remark(const Reader *reader, const Cells *cells) {
  if (!reader->has_remarks || cells->count != reader->table->columns + 1) return false;
  const char *last = cells->text[cells->count - 1];
  return last[scan_signed(last, &(double){0})] != '\0';
}

static CentraStatus read_row(Reader *reader, char *line) {
  Table *table = reader->table;
  Cells cells;
  split_cells(line, reader->separator, &cells);
  if (!cells.count) return CENTRA_OK;
  cells.count -= ends_in_remark(reader, &cells);
  if (cells.count != table->columns) {
    bool commas = cells.count > table->columns && reader->separator == ',';
    return REFUSE_LINE(table, reader->line, "this row has %s values than the %d columns named on line %d; %s",
                       cells.count < table->columns ? "fewer" : "more", table->columns, table->header_line,
                       commas ? "write decimal points, or separate the columns with semicolons"
                              : "give one for each, separated as in the header");
  }
  double values[TABLE_MOST_COLUMNS] = {0};
  for (int n = 0; n < cells.count; n++) TRY(read_cell(reader, cells.text[n], table->names[n], &values[n]));
  text_append_bytes(&reader->values, values, (size_t)cells.count * sizeof *values);
  text_append_bytes(&reader->lines, &reader->line, sizeof reader->line);
  table->rows++;
  return CENTRA_OK;
}

static CentraStatus check_decimal_marks(const Reader *reader) {
  if (reader->comma_line && reader->point_line) {
    return REFUSE_LINE(reader->table, reader->comma_line,
                       "a number has a comma here, and one on line %d a point; use one decimal mark, and no "
                       "thousands separators",
                       reader->point_line);
  }
  if (reader->comma_line && !reader->sure_comma_line) {
    return REFUSE_LINE(reader->table, reader->comma_line,
                       "the comma in a number may mark decimals or thousands; write decimal points, and no "
                       "thousands separators");
  }
  return CENTRA_OK;
}

static CentraStatus read_lines(Reader *reader, char *rest) {
  reader->line = reader->table->header_line;
  TRY(read_header(reader, without_comment(next_line(&rest))));
  for (char *line = next_line(&rest); line; line = next_line(&rest)) {
    reader->line++;
    TRY(read_row(reader, without_comment(line)));
  }
  TRY(text_status(&reader->values));
  TRY(text_status(&reader->lines));
  return check_decimal_marks(reader);
}

static CentraStatus parse_content(const char *source, Text *content, Table *table) {
  TRY(text_status(content));
  TRY(string_copy(source, &table->source));
  TRY(encoding_normalise(content, source));
  char *header = NULL;
  TRY(find_header(table, content->data, &header));
  Reader reader = {.table = table};
  CentraStatus status = read_lines(&reader, header);
  table->values = (void *)reader.values.data;
  table->lines = (void *)reader.lines.data;
  return status;
}

CentraStatus table_parse(const char *source, const void *bytes, size_t count, Table *table) {
  *table = (Table){0};
  REQUIRE(count <= TABLE_MOST_BYTES, "%s is larger than the limit of %d MiB", source, TABLE_MOST_BYTES >> 20);
  Text content = {0};
  text_append_bytes(&content, bytes, count);
  CentraStatus status = parse_content(source, &content, table);
  text_free(&content);
  return status;
}

CentraStatus table_read(const char *path, Table *table) {
  *table = (Table){0};
  Text content = {0};
  CentraStatus status = file_read(path, TABLE_MOST_BYTES, &content);
  if (status == CENTRA_OK) status = parse_content(path, &content, table);
  text_free(&content);
  return status;
}

void table_free(Table *table) {
  for (int n = 0; n < table->columns; n++) free(table->names[n]);
  free(table->source);
  free(table->values);
  free(table->lines);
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
  Nearest nearest = {.word = name};
  for (int n = 0; n < table->columns; n++) nearest_offer(&nearest, table->names[n]);
  return REFUSE_LINE(table, table->header_line, "a column '%s' is needed, and the header has only %s", name,
                     nearest.offered);
}
