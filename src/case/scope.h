/* What the names in a case's formulas mean. A name is, in this order: an input, a keyword, a
 * definition, another key of the same group, a key of [model], [grid], [primitive] or [conserved], dx, dy,
 * pi, or what the scope has on offer. */
#ifndef CENTRA_CASE_SCOPE_H
#define CENTRA_CASE_SCOPE_H

#include "case/case.h"
#include "formula/graph.h"

typedef struct Binding Binding;

struct Scope;

/* Gives a name that the case does not define a meaning, or sets *formula to NO_FORMULA. In the entry that a
 * name is the key of, and for the variables of a custom model, it goes first. */
typedef CentraStatus Offerer(struct Scope *scope, const char *name, Formula *formula);

/* Start from {.spec = ...}, which allows constants only, and set what else applies. */
typedef struct Scope {
  Case *spec;
  int dim;                      /* 1 or 2 allows that many coordinates, and t */
  const char *const *variables; /* names of the inputs from INPUT_FIRST_VARIABLE on */
  int variable_count;
  const char *const *keywords;  /* up to a NULL; each stands for KEYWORD_BASE + its index */
  const char *section, *prefix; /* the group: keys of this section, less this prefix, are names */
  bool slopes_on;               /* see data/interpolant.h */
  Offerer *offer;               /* optional */
  void *context;                /* for that */
  const char *offered;          /* optional: what a message should say of it */
  Graph graph;
  Binding *bindings;
  bool located; /* the present error has its file and line */
} Scope;

/* No number that a user would type passes for a keyword. */
#define KEYWORD_BASE 0x1.5p40

CentraStatus scope_formula(Scope *scope, Entry *entry, Formula *formula);
/* Likewise, for a name, or for a formula that is not in the case. */
CentraStatus scope_text(Scope *scope, const char *text, Formula *formula);
CentraStatus scope_name(Scope *scope, const char *name, Formula *formula);
void scope_free(Scope *scope);

/* The finite value of an entry that must be a constant formula. */
CentraStatus entry_number(Case *spec, Entry *entry, double *value);

/* Refuses definitions with unusable names, before any formula is read. */
CentraStatus definitions_check_names(const Case *spec);
/* After all formulas are read: reports the definitions that none of them named. */
CentraStatus definitions_check_unused(Case *spec);

#endif
