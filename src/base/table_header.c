#include "base/table_header.h"

#include <stdio.h>
#include <string.h>

#define ANY_SEPARATOR ",; \t\"'"

/* A line that may be above the rows, or be the first of them. Longer ones are looked at in part. */
typedef struct {
  int number; /* 0 if there is none */
  char copy[1 << 14];
  char separator;
  Cells cells;
} Line;

/* With no `separator`, the line's own is taken. */
static void load_line(const char *start, int number, char separator, int wanted, Line *line) {
  line->number = number;
  start += strspn(start + strspn(start, " \t"), "#") ? strspn(start, " \t#") : 0;
  snprintf(line->copy, sizeof line->copy, "%.*s", (int)strcspn(start, "\n"), start);
  cells_cut_comment(line->copy);
  line->separator = separator;
  if (!separator) line->separator = cells_choose_separator(string_trim(line->copy));
  cells_split(line->copy, line->separator, wanted, &line->cells);
}

static int stored_count(const Cells *cells) { return cells->count < MOST_CELLS ? cells->count : MOST_CELLS; }

static int count_numbers(const Cells *cells) {
  int numbers = 0;
  for (int n = 0; n < stored_count(cells); n++) numbers += cell_number(cells->text[n], &(double){0});
  return numbers;
}

typedef struct {
  int numbers, others;
} Words;

/* Whatever the separator turns out to be. */
static Words count_words(const char *line) {
  Words words = {0};
  for (line += strspn(line, ANY_SEPARATOR); !strchr("#\n", *line); line += strspn(line, ANY_SEPARATOR)) {
    const size_t length = strcspn(line, ANY_SEPARATOR "#\n");
    char word[512];
    snprintf(word, sizeof word, "%.*s", (int)length, line);
    const char *bare = word + (*word == '-' || *word == '+');
    const bool number = same_word(bare, "nan") || same_word(bare, "inf") || cell_number(word, &(double){0});
    *(number ? &words.numbers : &words.others) += 1;
    line += length;
  }
  return words;
}

static bool is_unit_symbol(const char *word, size_t length) {
  static const char symbols[] =
      " s ms us µs ns sec secs second seconds min mins minute minutes h hr hrs hour hours d day days yr year "
      "years m km cm mm um µm nm metre metres meter meters ft feet in masl l cfs cms cumec cumecs g kg mol k "
      "c "
      "°c °f ° deg degc degree degrees rad pa hpa kpa mpa gpa bar mbar atm psi j kj mj erg ev w kw n dyn v "
      "mv "
      "hz khz kn knots % ppm none arb au ";
  char padded[24];
  if (length + 3 > sizeof padded) return false;
  snprintf(padded, sizeof padded, " %.*s ", (int)length, word);
  return strcasestr(symbols, padded);
}

static bool is_bracketed(const char *cell) {
  return *cell && strchr("[(", *cell) && strchr("])", cell[strlen(cell) - 1]);
}

/* As in "kg/m^3", "m3 s-1", "[furlong]" or "-". */
static bool is_unit(const char *cell) {
  static const char glue[] = " /*^.-0123456789()";
  if (is_bracketed(cell) || strcmp(cell, "1") == 0) return true;
  if (cell_number(cell, &(double){0})) return false;
  while (*(cell += strspn(cell, glue))) {
    size_t length = strcspn(cell, glue), symbol = length;
    while (symbol > 2 && cell[symbol - 2] == '\xC2' && strchr("\xB2\xB3\xB7", cell[symbol - 1]))
      symbol -= 2; /* a superscript or a dot */
    if (!is_unit_symbol(cell, symbol)) return false;
    cell += length;
  }
  return true;
}

static bool holds_units(const Cells *cells) {
  bool worded = false, counted = false;
  for (int n = 0; n < stored_count(cells); n++) {
    if (!is_unit(cells->text[n])) return false;
    worded |= strcspn(cells->text[n], "-1") > 0;
    counted |= strcmp(cells->text[n], "1") == 0;
  }
  return worded || (cells->count && !counted);
}

static Label without_brackets(const char *unit) {
  Label label;
  const int rim = is_bracketed(unit);
  snprintf(label.text, sizeof label.text, "%.*s", (int)strlen(unit) - 2 * rim, unit + rim);
  return label;
}

/* A unit follows its name in brackets, or after a spaced slash. */
static void add_column(const char *cell, Header *header) {
  const char *bracket = cell + strcspn(cell, "[("), *slash = strstr(cell, " / ");
  const bool bracketed = is_bracketed(bracket);
  if (bracketed && bracket == cell && header->separator == ' ' && header->count) {
    header->units[header->count - 1] = without_brackets(cell);
    return;
  }
  const char *end = bracketed ? bracket : slash ? slash : cell + strlen(cell);
  char *name = header->names[header->count].text;
  snprintf(name, sizeof(Label), "%.*s", (int)(end - cell), cell);
  string_trim(name);
  if (bracketed || slash) header->units[header->count] = without_brackets(bracketed ? bracket : slash + 3);
  header->count++;
}

/* Columns that differ in their brackets alone, as in u(1) and u(2), keep them. */
static void name_columns(const Line *line, Header *header) {
  const int count = stored_count(&line->cells);
  *header = (Header){.separator = line->separator, .line = line->number, .rows_from = line->number + 1};
  for (int n = 0; n < count; n++) add_column(line->cells.text[n], header);
  for (int n = count - 1; n >= 0 && header->count == count; n--) {
    for (int k = 0; k < n; k++) {
      if (!*header->names[n].text || !same_word(header->names[k].text, header->names[n].text)) continue;
      snprintf(header->names[k].text, sizeof(Label), "%s", line->cells.text[k]);
      snprintf(header->names[n].text, sizeof(Label), "%s", line->cells.text[n]);
    }
  }
  if (line->cells.count > MOST_CELLS) header->count = line->cells.count;
}

/* The last lines of names so far: among the ordinary lines, and among the comments. */
typedef struct {
  Header found[2];
  bool certain; /* no word in the ordinary one is a number */
  Line line;
} Search;

static bool take_units(const char *text, int number, Header *header, Line *line) {
  if (!header->line || header->rows_from != header->line + 1) return false;
  load_line(text, number, header->separator, header->count, line);
  if (line->cells.count > header->count || line->cells.places < header->count || !holds_units(&line->cells))
    return false;
  for (int n = 0; n < stored_count(&line->cells); n++)
    header->units[n] = without_brackets(line->cells.text[n]);
  header->rows_from = number + 1;
  return true;
}

/* Mostly numbers; or two, among the texts of a line that fits the header. */
static bool is_row(const char *text, int number, Search *search) {
  const Words words = count_words(text);
  if (words.numbers >= 2 && words.numbers > words.others) return true;
  const Header *header = &search->found[!search->found[0].line];
  if (!header->line) return false;
  load_line(text, number, header->separator, header->count, &search->line);
  return search->line.cells.count == header->count && count_numbers(&search->line.cells) >= 2;
}

static void look_at(const char *text, int number, bool comment, Search *search) {
  Line *line = &search->line;
  const bool certain = !count_words(text + strspn(text, " \t#")).numbers;
  if (take_units(text, number, &search->found[comment], line)) return;
  load_line(text, number, 0, 0, line);
  if (line->cells.count < 2 || count_numbers(&line->cells) || (comment && !certain)) return;
  name_columns(line, &search->found[comment]);
  if (!comment) search->certain = certain;
}

/* A comment is only the header if it fits the first row. */
static void choose(const char *row, int number, Search *search, Header *header) {
  const Header *plain = &search->found[0], *remark = &search->found[1];
  Line *line = &search->line;
  load_line(row, number, remark->separator, remark->count, line);
  const bool fits = remark->line && line->cells.count == remark->count;
  *header = fits && (!plain->line || (!search->certain && remark->line > plain->line)) ? *remark : *plain;
  if (header->line) return;
  load_line(row, number, 0, 0, line);
  *header = (Header){line->cells.count, .separator = line->separator, .rows_from = 1};
  for (int n = 0; n < stored_count(&line->cells); n++)
    snprintf(header->names[n].text, sizeof(Label), "%d", n + 1);
}

/* The header is the last line of names above the first row of numbers, so that a damaged first row is
 * reported and not taken for part of a title. Failing that, it is the last comment, as NumPy writes it. */
CentraStatus header_find(const char *source, const char *text, Header *header) {
  Search search = {0};
  for (int number = 1; *text; number++) {
    const bool comment = text[strspn(text, " \t")] == '#';
    if (!comment && is_row(text, number, &search)) return choose(text, number, &search, header), CENTRA_OK;
    look_at(text, number, comment, &search);
    text += strcspn(text, "\n");
    text += *text == '\n';
  }
  return REFUSE(
      "%s holds no table: it needs a line that names two or more columns, then rows of numbers. Dates and "
      "clock times are not read; give a time as a number",
      source);
}
