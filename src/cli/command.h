/* The program's commands, one file each. */
#ifndef CENTRA_CLI_COMMAND_H
#define CENTRA_CLI_COMMAND_H

#include "case/case.h"

/* What follows the command's name. */
typedef struct {
  int count;
  char **words;
} Arguments;

typedef struct {
  const char *name, *usage, *summary;
  const char *details; /* NULL if the command answers --help itself */
  bool parallel;       /* runs on all ranks, with MPI started; the others run on the first alone */
  bool stoppable;      /* takes signals as requests to stop with a checkpoint */
  /* Leaves an error message, which may be empty, with any status but CENTRA_OK. */
  CentraStatus (*execute)(Arguments arguments);
} Command;

extern const Command run_command, resume_command, check_command, list_command, diff_command, plot_command,
    evaluate_command, converge_command, edges_command, recover_command;

/* Collective. Reads CASE [section.key=value ...] [-- PETSc options]. The caller destroys *spec. */
CentraStatus load_case_arguments(const Command *command, Arguments arguments, Case **spec);
/* Checks that form, takes the PETSc options off, and ends what is left with NULL. */
CentraStatus split_case_arguments(const Command *command, Arguments *arguments);

/* Removes "NAME VALUE" or "NAME=VALUE" from the arguments; *value is left as it is without them. */
CentraStatus take_option(Arguments *arguments, const char *name, const char **value);
/* Likewise, for a number that is not negative. */
CentraStatus take_number(Arguments *arguments, const char *name, double *value);
/* Likewise, for one of `count` words; sets *choice to its index. */
CentraStatus take_choice(Arguments *arguments, const char *name, const char *const *words, int count,
                         int *choice);
bool take_flag(Arguments *arguments, const char *name);
/* `what` names the word in a message. */
CentraStatus choose_word(const char *what, const char *word, const char *const *words, int count,
                         int *choice);

CentraStatus refuse_usage(const Command *command, const char *problem);

#endif
