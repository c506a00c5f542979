#include "implicit/options.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/parallel.h"

enum { LARGEST_FILE = 1 << 20, DEEPEST = 8 };

static struct {
  int count;
  char **words;
} given;

void options_set_given(int count, char **words) {
  given.count = count;
  given.words = words;
}

bool options_are_given(void) { return given.count > 0; }

static void add_word(Text *words, const char *word) { text_append_bytes(words, word, strlen(word) + 1); }

/* At white space, but not within double quotes. */
static void split_words(const char *text, Text *words) {
  while (*(text += strspn(text, " \t\n"))) {
    const bool quoted = *text == '"';
    const size_t length = strcspn(text += quoted, quoted ? "\"" : " \t\n");
    text_append_bytes(words, text, length);
    add_word(words, "");
    text += length + (quoted && text[length]);
  }
}

static CentraStatus expand(const Text *words, int depth, Text *expanded);

/* As PETSc reads them: '#' starts a comment, and a line counts if it starts with an option. */
static CentraStatus add_lines(char *rest, const char *path, int depth, Text *expanded) {
  Text words = {0};
  CentraStatus status = CENTRA_OK;
  for (char *line; status == CENTRA_OK && (line = next_line(&rest));) {
    line[strcspn(line, "#")] = '\0';
    line = string_trim(line);
    if (*line == '-') split_words(line, &words);
    if (*line && *line != '-')
      status = REFUSE("%s has the line '%.60s', which is no PETSc option", path, line);
  }
  if (status == CENTRA_OK) status = expand(&words, depth + 1, expanded);
  text_free(&words);
  return status;
}

static CentraStatus add_file(const char *name, bool yaml, int depth, Text *expanded) {
  const char *ending = strrchr(name, '.'), *mark = strrchr(name, ':');
  const bool marked = mark && same_word(mark, ":yaml");
  const Path path = path_format("%.*s", marked ? (int)(mark - name) : (int)strlen(name), name);
  Text content = {0};
  REQUIRE(depth < DEEPEST, "files of PETSc options name each other more than %d deep, at %s", DEEPEST,
          path.text);
  yaml |= marked || (ending && (same_word(ending, ".yaml") || same_word(ending, ".yml")));
  CentraStatus status = file_read(path.text, LARGEST_FILE, &content);
  if (status == CENTRA_OK) status = encoding_normalise(&content, path.text);
  if (status == CENTRA_OK && !yaml) status = add_lines(content.data, path.text, depth, expanded);
  if (status == CENTRA_OK && yaml)
    add_word(expanded, "-options_string_yaml"), add_word(expanded, content.data);
  text_free(&content);
  return status;
}

/* Puts the content of files in the place of their names. */
static CentraStatus expand(const Text *words, int depth, Text *expanded) {
  TRY(text_status(words));
  EACH_WORD(word, words) {
    const bool yaml = same_word(word, "-options_file_yaml");
    if (!yaml && !same_word(word, "-options_file")) {
      add_word(expanded, word);
      continue;
    }
    word += strlen(word) + 1;
    REQUIRE(word < text_string(words) + words->length,
            "the PETSc option -options_file needs the name of a file");
    TRY(add_file(word, yaml, depth, expanded));
  }
  return text_status(expanded);
}

static void note_source(PetscChoices *choices, size_t before, const char *name) {
  if (choices->ambient.length > before)
    choices->sources = path_format("%s%s%s", choices->sources.text, before ? " and " : "", name);
}

/* In PETSc's order, in which the last wins. */
static CentraStatus find_ambient(bool with_files, PetscChoices *choices) {
  const char *home = getenv("HOME"), *plain = getenv("PETSC_OPTIONS"), *yaml = getenv("PETSC_OPTIONS_YAML");
  const Path paths[] = {path_join(home ? home : "/", ".petscrc"), {".petscrc"}, {"petscrc"}};
  Text *ambient = &choices->ambient, words = {0};
  for (int n = 0; with_files && n < COUNT_OF(paths); n++) {
    const size_t before = ambient->length;
    if (!file_exists(paths[n].text) || (n == 1 && same_file(paths[0].text, paths[1].text))) continue;
    TRY(add_file(paths[n].text, false, 0, ambient));
    note_source(choices, before, paths[n].text);
  }
  const size_t before = ambient->length;
  if (plain) split_words(plain, &words);
  if (yaml) add_word(&words, "-options_string_yaml"), add_word(&words, yaml);
  const CentraStatus status = expand(&words, 0, ambient);
  note_source(choices, before, "PETSC_OPTIONS");
  text_free(&words);
  return status;
}

static CentraStatus gather(const Text *stored, PetscChoices *choices) {
  Text words = {0}, own = {0};
  bool with_files = true;
  for (int n = 0; n < given.count; n++)
    add_word(&words, given.words[n]), with_files &= !same_word(given.words[n], "-skip_petscrc");
  CentraStatus status = expand(&words, 0, &own);
  if (status == CENTRA_OK && find_ambient(with_files, choices) != CENTRA_OK)
    choices->fault = path_format("%s", error_message());
  const Text *first = stored ? stored : &choices->ambient;
  text_append_bytes(&choices->words, first->data, first->length);
  /* A job script may give the same again with every resume. */
  if (!stored || own.length > first->length ||
      memcmp(text_string(first) + first->length - own.length, text_string(&own), own.length) != 0)
    text_append_bytes(&choices->words, own.data, own.length);
  text_free(&words);
  text_free(&own);
  return status == CENTRA_OK ? text_status(&choices->words) : REFUSE("PETSc's options: %s", error_message());
}

CentraStatus options_gather(MPI_Comm comm, const Text *stored, PetscChoices *choices) {
  choices->stored = stored;
  TRY(ON_ROOT(comm, gather(stored, choices)));
  return parallel_share_text(comm, &choices->words);
}

void options_free(PetscChoices *choices) {
  text_free(&choices->words);
  text_free(&choices->ambient);
}

CentraStatus options_adopt(const char *hosts, PetscChoices *choices) {
  if (choices->stored) return CENTRA_OK;
  text_resize(&choices->words, 0);
  text_resize(&choices->ambient, 0);
  split_words(hosts, &choices->words);
  return text_status(&choices->words);
}

/* A viewer is given as TYPE:FILE:FORMAT, and any of those may be left out. */
CentraStatus options_check(const PetscChoices *choices) {
  const Text *words = &choices->words;
  REQUIRE(choices->stored || !choices->fault.text[0], "PETSc's options: %s", choices->fault.text);
  EACH_WORD(word, words) {
    if (*word != ':' && !starts_with_word(word, "ascii:") && !starts_with_word(word, "binary:")) continue;
    const char *name = strchr(word, ':') + 1;
    const Path path = path_format("%.*s", (int)strcspn(name, ":"), name);
    REQUIRE(
        !*path.text || access(file_exists(path.text) ? path.text : path_folder(path.text).text, W_OK) == 0,
        "PETSc's options name the file %s, which cannot be written: %s", path.text, strerror(errno));
  }
  return CENTRA_OK;
}

bool options_mention(const PetscChoices *choices, const char *prefix) {
  const Text *words = &choices->words;
  EACH_WORD(word, words) {
    if (strcasestr(word, prefix)) return true;
  }
  return false;
}

Path options_text(const Text *words) {
  Path text = {""};
  for (size_t i = 0; i + 1 < words->length && i + 1 < sizeof text.text; i++)
    text.text[i] = (char)(words->data[i] && words->data[i] != '\n' ? words->data[i] : ' ');
  return text;
}
