#include "case/ini.h"

#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "base/encoding.h"
#include "base/nearest.h"
#include "base/parallel.h"
#include "case/keys.h"

enum { LARGEST_FILE = 4 << 20, MOST_ENTRIES = 10000 };

static CentraStatus find_section(const char *name, const Section **section) {
  Nearest nearest = {.word = name};
  for (*section = sections; (*section)->name; ++*section) {
    if (same_word((*section)->name, name)) return CENTRA_OK;
    nearest_offer(&nearest, (*section)->name);
  }
  return REFUSE("unknown section [%s]; did you mean [%s]? The sections are %s", name, nearest.best,
                nearest.offered);
}

static bool is_quote(char c) { return c == '"' || c == '\''; }

/* A # or ; inside a word, as in a folder named run#2, opens no comment. */
static char *find_comment(char *text) {
  for (char *c = text; *c; c++) {
    if ((*c == '#' || *c == ';') && (c == text || is_space(c[-1]) || !c[1] || is_space(c[1]))) return c;
  }
  return text + strlen(text);
}

/* "a = 1; b = 2" would lose b as a comment. */
static bool hides_assignment(const char *value, const char *comment) {
  if (*comment != ';' || comment == value || is_space(comment[-1])) return false;
  const char *c = comment + 1 + strspn(comment + 1, " \t");
  while (is_letter(*c) || is_digit(*c) || *c == '.') c++;
  return c[strspn(c, " \t")] == '=';
}

/* Cuts the quotes or the comment from a value. */
static CentraStatus isolate_value(char **value) {
  char *text = string_trim(*value), *close = is_quote(*text) ? strchr(text + 1, *text) : NULL;
  if (is_quote(*text)) {
    REQUIRE(close, "the closing quote is missing");
    char *rest = string_trim(close + 1);
    REQUIRE(!*rest || *rest == '#' || *rest == ';', "text follows the closing quote");
    *close = '\0';
    *value = text + 1;
    return CENTRA_OK;
  }
  char *comment = find_comment(text);
  REQUIRE(!hides_assignment(text, comment), "';' starts a comment; put each key on a line of its own");
  *comment = '\0';
  *value = string_trim(text);
  return CENTRA_OK;
}

static CentraStatus add_entry(Case *spec, const Section *section, Entry entry) {
  for (char *c = entry.key; !section->keeps_case && *c; c++) *c = (char)lower_case(*c);
  entry.section = section->name;
  return case_add(spec, entry);
}

static CentraStatus read_header(char *text, const Section **section) {
  char *close = strchr(text, ']');
  REQUIRE(close, "the ']' after the section's name is missing");
  char *rest = string_trim(close + 1);
  REQUIRE(!*rest || *rest == '#' || *rest == ';',
          "text follows the section's name; put it on a line of its own");
  *close = '\0';
  return find_section(string_trim(text + 1), section);
}

/* Leaves entry->key NULL on a line that sets nothing. */
static CentraStatus read_line(char *line, const Section **section, Entry *entry) {
  char *text = string_trim(line), *equals = strchr(text, '=');
  if (!*text || *text == '#' || *text == ';') return CENTRA_OK;
  if (*text == '[') return read_header(text, section);
  REQUIRE(equals && equals != text && equals < find_comment(text),
          "expected 'key = value' or '[section]' but found '%.60s'; comments start with '#', and a value "
          "goes on only in a line that is indented further",
          text);
  REQUIRE(*section, "a key stands before the first section; start with [model]");
  entry->value = equals + 1;
  TRY(isolate_value(&entry->value));
  entry->column = 1 + encoding_width(line, (size_t)(entry->value - line));
  *equals = '\0';
  entry->key = string_trim(text);
  return CENTRA_OK;
}

/* The entry that further lines may add to. */
typedef struct {
  const Section *section;
  Entry entry; /* its key is NULL if there is none */
  Text value;
  size_t indent;
  int count; /* of the entries so far */
} Pending;

static bool sets_key(const char *text) {
  const char *c = text;
  while (is_letter(*c) || is_digit(*c) || (c > text && strchr(".- \t", *c) && *c)) c++;
  return c > text && c[0] == '=' && c[1] != '=';
}

/* How long a mark that asks for another line is: Python's backslash, or MATLAB's dots. */
static size_t continuation_mark(const Text *value) {
  const char *end = text_string(value) + value->length;
  return value->length >= 3 && strcmp(end - 3, "...") == 0 ? 3 : value->length && end[-1] == '\\';
}

static bool is_unfinished(const Text *value) {
  int open = 0;
  for (const char *c = text_string(value); *c; c++) open += (*c == '(') - (*c == ')');
  return open > 0 || continuation_mark(value) ||
         (value->length && strchr("+-*/^,?:&|<>", value->data[value->length - 1]));
}

/* A line that sets no key goes on with the last value, if it is indented further, or either one shows that.
 */
static bool goes_on(const Pending *pending, const char *line) {
  const size_t indent = strspn(line, " \t");
  const char *text = line + indent;
  if (!pending->entry.key || *text == '[' || sets_key(text)) return false;
  return indent > pending->indent || is_unfinished(&pending->value) || strchr("+-*/", *text);
}

static CentraStatus extend(Pending *pending, char *line) {
  TRY(isolate_value(&line));
  text_resize(&pending->value, pending->value.length - continuation_mark(&pending->value));
  text_append(&pending->value, "%s%s", pending->value.length ? " " : "", line);
  pending->entry.continues = true;
  return CENTRA_OK;
}

static CentraStatus add_pending(Case *spec, Pending *pending) {
  if (!pending->entry.key) return CENTRA_OK;
  REQUIRE(++pending->count <= MOST_ENTRIES, "%s has more than the limit of %d keys", spec->name.text,
          MOST_ENTRIES);
  TRY(text_status(&pending->value));
  pending->entry.value = (char *)text_string(&pending->value);
  return add_entry(spec, pending->section, pending->entry);
}

static CentraStatus start_line(Pending *pending, char *line, int number) {
  pending->entry = (Entry){.origin = FROM_FILE, .line = number};
  pending->indent = strspn(line, " \t");
  TRY(read_line(line, &pending->section, &pending->entry));
  text_resize(&pending->value, 0);
  if (pending->entry.key) text_append(&pending->value, "%s", pending->entry.value);
  return CENTRA_OK;
}

static CentraStatus read_lines(Case *spec, char *rest, Pending *pending) {
  int number = 0;
  for (char *line; (line = next_line(&rest));) {
    number++;
    if (strchr("#;", line[strspn(line, " \t")])) continue; /* a blank line too */
    const bool more = goes_on(pending, line);
    if (!more) TRY(add_pending(spec, pending));
    if ((more ? extend(pending, line) : start_line(pending, line, number)) != CENTRA_OK)
      return REFUSE("%s:%d: %s", spec->name.text, number, error_message());
  }
  return add_pending(spec, pending);
}

static CentraStatus parse_and_free(Case *spec, Text *content) {
  CentraStatus status = text_status(content);
  if (status == CENTRA_OK) status = encoding_normalise(content, spec->name.text);
  Pending pending = {0};
  if (status == CENTRA_OK) status = read_lines(spec, content->data, &pending);
  text_free(&pending.value);
  text_free(content);
  return status;
}

CentraStatus ini_parse(Case *spec, const char *text) {
  Text content = {0};
  text_append(&content, "%s", text);
  return parse_and_free(spec, &content);
}

static CentraStatus read_source(const char *source, Text *content) {
  if (strcmp(source, "-") == 0) return file_read("/dev/stdin", LARGEST_FILE, content);
  if (file_exists(source) && !is_folder(source)) return file_read(source, LARGEST_FILE, content);
  Nearest nearest = {.word = source};
  for (const EmbeddedFile *bundled = embedded_cases; bundled->name; bundled++) {
    nearest_offer(&nearest, bundled->name);
    if (!same_word(bundled->name, source)) continue;
    text_append(content, "%s", bundled->text);
    return text_status(content);
  }
  REQUIRE(nearest.distance > 2, "there is no case file or bundled case '%s'; did you mean '%s'?", source,
          nearest.best);
  return REFUSE("there is no case file or bundled case '%s'; 'centra list' shows the bundled ones", source);
}

CentraStatus ini_load(MPI_Comm comm, const char *source, Case **spec) {
  TRY(parallel_agree(comm, case_create(comm, strcmp(source, "-") == 0 ? "case" : source, spec)));
  if (strchr(source, '/')) (*spec)->folder = path_folder(source);
  Text content = {0};
  CentraStatus status = ON_ROOT(comm, read_source(source, &content));
  if (status == CENTRA_OK) status = parallel_share_text(comm, &content);
  if (status == CENTRA_OK) status = parallel_agree(comm, parse_and_free(*spec, &content));
  text_free(&content);
  return status;
}

/* Both sections and keys may hold dots, so the longest section that fits is taken. */
static CentraStatus split_name(char *name, const Section **section, char **key) {
  REQUIRE(strchr(name, '.'), "the section is missing; write section.key=value");
  for (char *dot = name + strlen(name); --dot > name;) {
    if (*dot != '.') continue;
    *dot = '\0';
    *key = dot + 1;
    if (find_section(name, section) == CENTRA_OK) return CENTRA_OK;
    *dot = '.';
  }
  return name[0] == '.' ? REFUSE("the section is missing; write section.key=value") : CENTRA_BAD_INPUT;
}

static CentraStatus split_override(char *text, const Section **section, Entry *entry) {
  char *equals = strchr(text, '=');
  REQUIRE(equals, "write it as section.key=value, with no spaces or in quotes");
  REQUIRE(!strpbrk(text, "\n\r"), "it must be on one line");
  *equals = '\0';
  entry->value = string_trim(equals + 1);
  if (is_quote(*entry->value)) TRY(isolate_value(&entry->value));
  REQUIRE(!strchr(entry->value, '"') || !strchr(entry->value, '\''),
          "a value cannot hold both kinds of quote");
  return split_name(string_trim(text), section, &entry->key);
}

CentraStatus ini_override(Case *spec, const char *assignment) {
  char *text;
  TRY(string_copy(assignment, &text));
  const Section *section = sections;
  Entry entry = {.origin = FROM_OVERRIDE, .column = 1};
  CentraStatus status = split_override(text, &section, &entry) == CENTRA_OK
                            ? add_entry(spec, section, entry)
                            : REFUSE("override '%.200s': %s", assignment, error_message());
  free(text);
  return status;
}

static void print_entry(const Entry *entry, Text *text) {
  const char *value = entry->value, *quote = "";
  if (strpbrk(value, "#;\"'") || is_space(value[0]) || is_space(value[strlen(value) - 1])) {
    quote = strchr(value, '"') ? "'" : "\"";
  }
  text_append(text, "%s = %s%s%s\n", entry->key, quote, value, quote);
}

CentraStatus ini_print(const Case *spec, Text *text) {
  for (const Section *section = sections; section->name; section++) {
    if (!case_next(spec, section->name, NULL)) continue;
    text_append(text, "%s[%s]\n", text->length ? "\n" : "", section->name);
    for (const Key *key = keys; key->name; key++) {
      const Entry *entry =
          strcmp(key->section, section->name) == 0 ? case_find(spec, key->section, key->name) : NULL;
      if (entry) print_entry(entry, text);
    }
    EACH_ENTRY(entry, spec, section->name) {
      if (!key_find(entry->section, entry->key)) print_entry(entry, text);
    }
  }
  return text_status(text);
}
