/* The steps of problem_create(), each of which reads one part of the case. */
#ifndef CENTRA_PROBLEM_PARTS_H
#define CENTRA_PROBLEM_PARTS_H

#include "base/nearest.h"
#include "problem/problem.h"

CentraStatus read_model(Problem *problem);
CentraStatus read_initial(Problem *problem);
CentraStatus read_boundaries(Problem *problem);

/* Gives keys of the form <prefix><field> the spelling of the model. */
CentraStatus adopt_field_keys(Problem *problem, const char *section, const char *prefix);
void offer_field_keys(const Problem *problem, const char *prefix, Nearest *nearest);

/* The entry <prefix><field k>, or NULL. */
Entry *find_field_entry(const Problem *problem, const char *section, const char *prefix, int k);

/* Compiles the formulas <prefix><field>; fields without one are left out of the program. */
CentraStatus read_field_formulas(Problem *problem, const char *section, const char *prefix, Sampler *sampler);

/* Refuses a key of the section that is neither a field nor in the table of keys. */
CentraStatus check_field_keys(Problem *problem, const char *section);

#endif
