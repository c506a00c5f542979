/* The case reader, from a file's bytes to a checked problem. */
#include <sanitizer/lsan_interface.h>
#include <string.h>

#include "base/encoding.h"
#include "case/ini.h"
#include "fuzz.h"
#include "problem/problem.h"
#include "typed/cache.h"

/* Takes the place of the library's, which would run the compiler for each custom model. */
CentraStatus cache_obtain(const Sources *sources, CpuLevel level, LibraryTest *loads, Text *library) {
  (void)sources, (void)level, (void)loads, (void)library;
  return REFUSE("the fuzzer compiles nothing");
}

static void start_mpi(void) {
  __lsan_disable(); /* what MPI keeps is no leak of ours */
  MPI_Init(NULL, NULL);
  __lsan_enable();
}

/* A restart depends on this: the case that a checkpoint carries reads back as it was. */
static void check_round_trip(const Case *spec) {
  Text printed = {0};
  Case *again;
  CHECK(ini_print(spec, &printed) == CENTRA_OK);
  CHECK(case_create(spec->comm, "again", &again) == CENTRA_OK);
  CHECK(ini_parse(again, text_string(&printed)) == CENTRA_OK);
  for (const Entry *entry = spec->entries; entry; entry = entry->next) {
    const Entry *copy = case_find(again, entry->section, entry->key);
    CHECK(copy && strcmp(copy->value, entry->value) == 0);
  }
  case_destroy(again);
  text_free(&printed);
}

/* Keeps the grid small, and the fuzzer from opening files by names that it made up. */
static void confine(Case *spec) {
  for (Entry *entry = spec->entries, *next; entry; entry = next) {
    next = entry->next;
    if (same_word(entry->key, "file") || same_word(entry->key, "table") || same_word(entry->section, "data"))
      case_remove(spec, entry);
  }
  CHECK(ini_override(spec, "grid.nx=12") == CENTRA_OK);
  if (case_find(spec, "grid", "ny")) CHECK(ini_override(spec, "grid.ny=8") == CENTRA_OK);
}

static void check_problem(Case *spec) {
  Problem problem;
  confine(spec);
  if (ACCEPTED(problem_read(spec, &problem)) && ACCEPTED(problem_place(&problem)))
    check_round_trip(problem.spec);
  problem_free(&problem);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
  int started;
  MPI_Initialized(&started);
  if (!started) start_mpi();
  Text content = {0};
  Case *spec;
  text_append_bytes(&content, bytes, count);
  CHECK(case_create(MPI_COMM_SELF, "fuzz.ini", &spec) == CENTRA_OK);
  if (ACCEPTED(encoding_normalise(&content, "fuzz.ini")) && ACCEPTED(ini_parse(spec, text_string(&content))))
    check_problem(spec);
  case_destroy(spec);
  text_free(&content);
  return 0;
}
