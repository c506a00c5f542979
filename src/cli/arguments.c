#include <string.h>

#include "base/nearest.h"
#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "cli/command.h"
#include "implicit/options.h"

CentraStatus refuse_usage(const Command *command, const char *problem) {
  return REFUSE("%s; usage: centra %s %s", problem, command->name, command->usage);
}

CentraStatus split_case_arguments(const Command *command, Arguments *arguments) {
  if (!arguments->count || (arguments->words[0][0] == '-' && arguments->words[0][1]))
    return refuse_usage(command, "the case or folder must come first");
  int count = 1;
  for (; count < arguments->count && strcmp(arguments->words[count], "--") != 0; count++) {
    REQUIRE(arguments->words[count][0] != '-',
            "unknown option '%s'; settings are written as section.key=value", arguments->words[count]);
  }
  if (count < arguments->count) options_set_given(arguments->count - count - 1, arguments->words + count + 1);
  arguments->words[arguments->count = count] = NULL;
  return CENTRA_OK;
}

CentraStatus load_case_arguments(const Command *command, Arguments arguments, Case **spec) {
  *spec = NULL;
  TRY(split_case_arguments(command, &arguments));
  TRY(ini_load(MPI_COMM_WORLD, arguments.words[0], spec));
  for (int n = 1; n < arguments.count; n++)
    TRY(parallel_agree(MPI_COMM_WORLD, ini_override(*spec, arguments.words[n])));
  return CENTRA_OK;
}

CentraStatus take_option(Arguments *arguments, const char *name, const char **value) {
  size_t length = strlen(name);
  for (int n = 0; n < arguments->count; n++) {
    char **word = arguments->words + n;
    if (strncmp(*word, name, length) != 0 || ((*word)[length] && (*word)[length] != '=')) continue;
    int taken = (*word)[length] ? 1 : 2;
    REQUIRE(n + taken <= arguments->count, "%s needs a value", name);
    *value = taken == 1 ? *word + length + 1 : word[1];
    arguments->count -= taken;
    memmove(word, word + taken, (size_t)(arguments->count - n) * sizeof *word);
    break;
  }
  return CENTRA_OK;
}

CentraStatus take_number(Arguments *arguments, const char *name, double *value) {
  const char *text = NULL;
  TRY(take_option(arguments, name, &text));
  REQUIRE(!text || (*text && !text[number_scan(text, value)]),
          "%s needs a number that is not negative, not '%s'", name, text);
  return CENTRA_OK;
}

CentraStatus choose_word(const char *what, const char *word, const char *const *words, int count,
                         int *choice) {
  Nearest nearest = {.word = word};
  for (*choice = 0; *choice < count; ++*choice) {
    if (same_word(word, words[*choice])) return CENTRA_OK;
    nearest_offer(&nearest, words[*choice]);
  }
  return REFUSE("%s is '%s'; it must be one of %s", what, word, nearest.offered);
}

CentraStatus take_choice(Arguments *arguments, const char *name, const char *const *words, int count,
                         int *choice) {
  const char *word = NULL;
  TRY(take_option(arguments, name, &word));
  return word ? choose_word(name, word, words, count, choice) : CENTRA_OK;
}

bool take_flag(Arguments *arguments, const char *name) {
  for (int n = 0; n < arguments->count; n++) {
    if (strcmp(arguments->words[n], name) != 0) continue;
    memmove(arguments->words + n, arguments->words + n + 1,
            (size_t)(--arguments->count - n) * sizeof(char *));
    return true;
  }
  return false;
}
