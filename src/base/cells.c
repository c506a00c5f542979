#include "base/cells.h"

#include <string.h>

#include "base/number.h"

/* One in the first column would otherwise turn its row into a comment. */
static bool is_spreadsheet_error(const char *text) {
  static const char *const errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#NUM!",
                                       "#REF!", "#NAME?",  "#NULL!",  "#SPILL!"};
  for (int n = 0; n < COUNT_OF(errors); n++) {
    if (starts_with_word(text, errors[n])) return true;
  }
  return false;
}

char *cells_cut_comment(char *line) {
  char *mark = line;
  for (; *mark && (*mark != '#' || is_spreadsheet_error(mark)); mark++) {
    char *closing = *mark == '"' ? strchr(mark + 1, '"') : NULL;
    if (closing) mark = closing;
  }
  *mark = '\0';
  return line;
}

char cells_choose_separator(const char *header) {
  for (const char *separator = ";,\t"; *separator; separator++) {
    if (strchr(header, *separator)) return *separator;
  }
  return ' ';
}

/* Cuts out the next cell and moves *rest past it, or to NULL after the last. An unmatched quote stays
 * in the cell, which then is no number. */
static char *next_cell(char **rest, char separator, bool each_counts) {
  char *cell = *rest;
  while (is_space(*cell) && !(each_counts && *cell == separator)) cell++;
  char *closing = *cell == '"' || *cell == '\'' ? strchr(cell + 1, *cell) : NULL;
  char *end = closing ? closing : cell;
  while (*end && *end != separator && !(separator == ' ' && is_space(*end))) end++;
  *rest = *end ? end + 1 : NULL;
  *end = '\0';
  cell = string_trim(cell);
  if (!closing || closing[1]) return cell;
  *closing = '\0';
  return string_trim(cell + 1);
}

void cells_split(char *line, char separator, int wanted, Cells *cells) {
  int tabs = 0;
  for (const char *c = line; separator == '\t' && *c; c++) tabs += *c == '\t';
  const bool each_counts = separator == '\t' && tabs + 1 == wanted;
  if (!each_counts) line = string_trim(line);
  cells->count = cells->places = 0;
  for (int n = 0; line; n++) {
    char *cell = next_cell(&line, separator, each_counts);
    cells->places = n < MOST_CELLS ? n + 1 : MOST_CELLS + 1;
    if (n < MOST_CELLS) cells->text[n] = cell;
    if (*cell) cells->count = cells->places;
  }
}

bool cell_number(const char *cell, double *value) {
  char copy[512];
  const bool negative = *cell == '-';
  cell += negative || *cell == '+';
  const char *comma = strchr(cell, ',');
  if (comma && strlen(cell) < sizeof copy) {
    memcpy(copy, cell, strlen(cell) + 1);
    copy[comma - cell] = '.';
    cell = copy;
  }
  const size_t length = number_scan(cell, value);
  if (length && negative) *value = -*value;
  return length && !cell[length];
}

bool cell_is_gap(const char *cell) {
  static const char *const words[] = {"",    "-",    "--",   "nan",  "-nan", "na",     "n/a",
                                      "inf", "-inf", "+inf", "null", "none", "missing"};
  for (int n = 0; n < COUNT_OF(words); n++) {
    if (same_word(cell, words[n])) return true;
  }
  return is_spreadsheet_error(cell);
}

/* As in 1,234 or -12,345. */
static bool may_group_thousands(const char *cell, const char *comma) {
  cell += *cell == '-' || *cell == '+';
  return *cell != '0' && comma > cell && comma - cell <= 3 && strspn(comma + 1, "0123456789") == 3 &&
         !comma[4];
}

void marks_note(DecimalMarks *marks, const char *number, long line) {
  const char *comma = strchr(number, ',');
  if (!marks->point && strchr(number, '.')) marks->point = line;
  if (!marks->comma && comma) marks->comma = line;
  if (!marks->sure_comma && comma && !may_group_thousands(number, comma)) marks->sure_comma = line;
}

CentraStatus marks_check(const DecimalMarks *marks, const char *source) {
  REQUIRE(!marks->comma || !marks->point,
          "%s:%ld: a number has a comma here, and one on line %ld a point; use one decimal mark, and no "
          "thousands separators",
          source, marks->comma, marks->point);
  REQUIRE(!marks->comma || marks->sure_comma,
          "%s:%ld: the comma in a number may mark decimals or thousands; write decimal points, and no "
          "thousands separators",
          source, marks->comma);
  return CENTRA_OK;
}
