/* A case as the user wrote it: entries of text, each with the place it came from. */
#ifndef CENTRA_CASE_CASE_H
#define CENTRA_CASE_CASE_H

#include <mpi.h>

#include "base/files.h"

typedef enum { FROM_DEFAULT, FROM_FILE, FROM_OVERRIDE } Origin;

typedef struct Entry {
  const char *section; /* the name in the table of sections */
  char *key, *value;
  Origin origin;
  const char *file; /* owned by the case */
  int line, column; /* where the value starts */
  bool continues;   /* the value goes on over more lines */
  bool used;        /* by a formula */
  bool named;       /* in the formula of another entry */
  Text content;     /* of the file that the value names, once it has been read */
  struct Entry *next;
} Entry;

typedef struct CentraCase {
  MPI_Comm comm;
  Path name;   /* for messages */
  Path folder; /* that its paths are relative to */
  Entry *entries;
  bool manufactured; /* it is to get the source, start and sides that make [exact] its solution */
  bool resumed;      /* its name is the path of the checkpoint that it is from, */
  Text stored_data;  /* and this the index of the data in that: see data/stored.h */
  bool has_petsc_options;
  Text petsc_options; /* likewise: see implicit/options.h */
  struct Data *data;  /* what its formulas may call, once someone has opened that; a copy has none */
} Case;

CentraStatus case_create(MPI_Comm comm, const char *name, Case **spec);
CentraStatus case_copy(const Case *spec, Case **copy);
void case_destroy(Case *spec);

/* Adds a copy of the entry. An override replaces its key, or removes it if its value is empty;
 * a default yields to it; a key repeated in a file is refused. */
CentraStatus case_add(Case *spec, Entry entry);
CentraStatus case_add_default(Case *spec, const char *section, const char *key, const char *value);
void case_remove(Case *spec, Entry *entry);

/* Gives every entry that matches the key but for letter case that very spelling. */
CentraStatus case_respell(Case *spec, const char *section, const char *key);

Entry *case_find(const Case *spec, const char *section, const char *key);
/* The section's next entry; its first if `after` is NULL. */
Entry *case_next(const Case *spec, const char *section, const Entry *after);
#define EACH_ENTRY(entry, spec, section) \
  for (Entry * (entry) = case_next(spec, section, NULL); (entry); (entry) = case_next(spec, section, entry))

/* "file:line: section.key", to open a message with. */
Path entry_place(const Entry *entry);
/* Takes NULL too: a step that a key has no part in can still lack memory. */
void entry_record_error(const Entry *entry, const char *format, ...) PRINTF_LIKE(2);
#define REFUSE_ENTRY(entry, ...) (entry_record_error(entry, __VA_ARGS__), CENTRA_BAD_INPUT)
#define REQUIRE_OF(entry, condition, ...)                      \
  do {                                                         \
    if (!(condition)) return REFUSE_ENTRY(entry, __VA_ARGS__); \
  } while (0)

/* Fails with a message that names the key and what it is for. */
CentraStatus case_require(const Case *spec, const char *section, const char *key, const char *help,
                          Entry **entry);

/* What a path in an entry is relative to: the case file, or in an override the working folder. */
const char *entry_folder(const Case *spec, const Entry *entry);

/* Warns that an entry does nothing, and why; it is then dropped. NULL and defaults pass quietly. */
void case_drop_unused(Case *spec, Entry *entry, const char *reason);

/* Refuses an entry. A run that is resumed cannot change it, and goes on with a warning. */
CentraStatus case_refuse_new_run(const Case *spec, const Entry *entry, const char *reason);

#endif
