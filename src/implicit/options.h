/* The PETSc options of a run. Rank 0 gathers them, from where PETSc itself would look, so that all ranks have
 * the same, no rank can fail alone on a file, and a checkpoint can keep them. */
#ifndef CENTRA_IMPLICIT_OPTIONS_H
#define CENTRA_IMPLICIT_OPTIONS_H

#include <mpi.h>

#include "base/files.h"

/* Starts as {0}. Texts hold words, each with its NUL. */
typedef struct {
  Text words;
  Text ambient;   /* those that the environment and .petscrc files have now */
  Path sources;   /* the names of those */
  Path fault;     /* in them, which matters only if a solver starts */
  bool stored;    /* the words begin with those of a checkpoint, and not with the ambient ones */
  bool in_effect; /* a solver has started with them */
} PetscChoices;

#define EACH_WORD(word, words)                                                             \
  for (const char *word = text_string(words); word < text_string(words) + (words)->length; \
       word += strlen(word) + 1)

/* Of the command line; they must outlive all runs. */
void options_set_given(int count, char **words);
bool options_are_given(void);

/* Collective. `stored` is NULL but for a run that goes on with the options of a checkpoint. Call
 * options_free() whatever it returns. */
CentraStatus options_gather(MPI_Comm comm, const Text *stored, PetscChoices *choices);
void options_free(PetscChoices *choices);

/* Puts a host program's own in the place of the ambient ones. */
CentraStatus options_adopt(const char *hosts, PetscChoices *choices);
/* On rank 0, before a solver starts. Refuses a fault, or a file that PETSc is to write and cannot. */
CentraStatus options_check(const PetscChoices *choices);

bool options_mention(const PetscChoices *choices, const char *prefix);
/* With spaces between the words. */
Path options_text(const Text *words);

#endif
