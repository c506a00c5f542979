/* The steps of problem_create(), each of which reads one part of the case. */
#ifndef CENTRA_PROBLEM_PARTS_H
#define CENTRA_PROBLEM_PARTS_H

#include "base/nearest.h"
#include "problem/problem.h"

/* Collective. Reads the files that the case names, and finds its model; a plugin is compiled for that. */
CentraStatus find_model(Problem *problem);
/* Collective. Compiles what is typed, with the kernels of the chosen scheme alone. */
CentraStatus compile_model(Problem *problem);
/* Collective. Refuses a typed system that has complex wave speeds at the initial state. */
CentraStatus check_hyperbolic(const Problem *problem, const Field *state);
void model_free(Model *model);

/* These do not communicate. */
CentraStatus read_parameters(Problem *problem);
CentraStatus describe_custom_model(Problem *problem);
/* Refuses a name that formulas or files could not use, or that is among the first `count` of `others`. */
CentraStatus check_variable_name(const char *name, const char *const *others, int count);
CentraStatus check_model_keys(const Problem *problem); /* last: those that nothing has used */
CentraStatus read_equation(Problem *problem);
CentraStatus read_eos_table(const Entry *entry, EosTable *table);
CentraStatus read_initial(Problem *problem);
CentraStatus read_boundaries(Problem *problem);
Entry *side_kind_entry(const Case *spec, int axis, int end);
CentraStatus complete_manufactured_solution(Problem *problem);
CentraStatus impose_manufactured_solution(Problem *problem);
CentraStatus warn_of_fine_detail(const Problem *problem);

/* Gives keys of the form <prefix><name> the spelling of the name, where letter case alone tells no two apart.
 */
CentraStatus adopt_names(Case *spec, const char *section, const char *prefix, const char *const *names,
                         int count);
CentraStatus adopt_field_keys(Problem *problem, const char *section, const char *prefix);
void offer_field_keys(const Problem *problem, const char *prefix, Nearest *nearest);

/* The entry <prefix><field k>, or NULL. */
Entry *find_field_entry(const Problem *problem, const char *section, const char *prefix, int k);

/* Compiles the formulas <prefix><field>; fields without one are left out of the program. */
CentraStatus read_field_formulas(Problem *problem, const char *section, const char *prefix, Sampler *sampler);

/* Refuses a key of the section that is neither a field nor in the table of keys. */
CentraStatus check_field_keys(Problem *problem, const char *section);

#endif
