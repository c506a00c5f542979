#include "typed/compiler.h"

#include <stdlib.h>

#include "base/embedded.h"
#include "base/files.h"
#include "base/process.h"

enum { MOST_WORDS = 64, LARGEST_OUTPUT = 1 << 28 };

#define COMMON_FLAGS \
  "-std=c11 -O3 -w -shared -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno -fno-trapping-math"

static const char *const level_flags[] = {
    [CPU_GENERIC] = "",
    [CPU_AVX2] = "-mavx2 -mtune=native",
    [CPU_AVX512] = "-mavx512f -mavx512dq -mavx512vl -mprefer-vector-width=512 -mtune=native",
};

static const char *compiler_name(void) {
  const char *names[] = {getenv("CENTRA_CC"), getenv("CC")};
  for (int n = 0; n < COUNT_OF(names); n++) {
    if (names[n] && names[n][strspn(names[n], " \t")]) return names[n];
  }
  return "cc";
}

static CentraStatus write_source(const char *folder, const char *name, const char *text, size_t length) {
  Path path = path_join(folder, name);
  FILE *file;
  TRY(folder_create(path_folder(path.text).text));
  TRY(file_open(path.text, "w", &file));
  fwrite(text, 1, length, file);
  return file_close(file, path.text);
}

static CentraStatus write_sources(const char *folder, const Sources *sources) {
  for (const EmbeddedFile *file = embedded_headers; file->name; file++)
    TRY(write_source(path_join(folder, "centra").text, file->name, file->text, strlen(file->text)));
  for (const EmbeddedFile *file = embedded_models; file->name; file++)
    TRY(write_source(path_join(folder, "models").text, file->name, file->text, strlen(file->text)));
  TRY(write_source(folder, "model.c", text_string(&sources->model), sources->model.length));
  TRY(write_source(folder, "terms.h", text_string(&sources->terms), sources->terms.length));
  return write_source(folder, "unit.c", text_string(&sources->unit), sources->unit.length);
}

static int run_compiler(const char *folder, CpuLevel level, const char *extra_flag) {
  Path command = path_format("%s " COMMON_FLAGS " %s %s", compiler_name(), level_flags[level], extra_flag);
  Path unit = path_join(folder, "unit.c"), library = path_join(folder, "model.so");
  const char *words[MOST_WORDS + 8] = {0}, *tail[] = {"-I", folder, unit.text, "-o", library.text, "-lm"};
  int count = 0;
  char *rest;
  for (char *word = strtok_r(command.text, " \t", &rest); word && count < MOST_WORDS;
       word = strtok_r(NULL, " \t", &rest))
    words[count++] = word;
  for (int n = 0; n < COUNT_OF(tail); n++) words[count++] = tail[n];
  return process_run(words, path_join(folder, "log").text);
}

/* Quotes the compiler's first error, without the name of the temporary folder. */
static CentraStatus report_errors(const char *folder) {
  Text log = {0};
  file_read(path_join(folder, "log").text, LARGEST_OUTPUT, &log);
  const char *text = text_string(&log), *line = strstr(text, "error");
  if (!line) line = text;
  while (line > text && line[-1] != '\n') line--;
  if (strncmp(line, folder, strlen(folder)) == 0) line += strlen(folder) + 1;
  error_record("the compiler '%s' failed: %.*s", compiler_name(), (int)strcspn(line, "\n"),
               *line ? line : "it gave no reason");
  text_free(&log);
  return CENTRA_BAD_INPUT;
}

/* A compute node may have the compiler, but not its headers, assembler or libraries. */
static bool is_incomplete(const char *folder, CpuLevel level) {
  static const char trial[] =
      "#include <math.h>\n#include <string.h>\ndouble f(double x) { return cbrt(x); }\n";
  const Path cause = path_format("%s", error_message());
  const bool fails =
      write_source(folder, "unit.c", trial, sizeof trial - 1) != CENTRA_OK || run_compiler(folder, level, "");
  error_record("%s", cause.text);
  return fails;
}

static CentraStatus build_in(const char *folder, const Sources *sources, CpuLevel level, Text *library,
                             bool *missing) {
  TRY(write_sources(folder, sources));
  /* See cmake/Flags.cmake. Only GCC knows this flag. */
  int outcome = run_compiler(folder, level, "-fno-thread-jumps");
  if (outcome > 0) outcome = run_compiler(folder, level, "");
  *missing = outcome == PROCESS_NOT_STARTED;
  REQUIRE(!*missing, "there is no C compiler '%s'", compiler_name());
  if (outcome == PROCESS_KILLED)
    return FAIL("the compiler '%s' was killed; it may have run out of memory", compiler_name());
  if (!outcome) return file_read(path_join(folder, "model.so").text, LARGEST_OUTPUT, library);
  const CentraStatus status = report_errors(folder);
  *missing = is_incomplete(folder, level);
  return status;
}

CentraStatus compiler_build(const Sources *sources, CpuLevel level, Text *library, bool *missing) {
  Path folder;
  *missing = false;
  TRY(folder_create_scratch(&folder));
  CentraStatus status = build_in(folder.text, sources, level, library, missing);
  folder_remove_temporary(&folder);
  return status;
}
