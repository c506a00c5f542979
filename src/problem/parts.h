/* The steps of problem_read() and problem_place(), each of which reads one part of the case. */
#ifndef CENTRA_PROBLEM_PARTS_H
#define CENTRA_PROBLEM_PARTS_H

#include <string.h>

#include "base/nearest.h"
#include "case/scope.h"
#include "problem/problem.h"
#include "typed/equation.h"

/* Collective. Reads the files that the case names, and finds its model; a plugin is compiled for that. */
CentraStatus find_model(Problem *problem);
/* Collective. Compiles what is typed, with the kernels of the chosen scheme alone. */
CentraStatus compile_model(Problem *problem);
/* Collective. */
CentraStatus check_inverse_maps(Problem *problem, const Field *state);
/* Collective. Makes a dear test on a lattice of a few hundred cells, and reports the first that fails. */
CentraStatus check_some_cells(const Field *state,
                              CentraStatus (*check)(void *context, const Field *state, Segment cell),
                              void *context);
/* Collective. See problem_fill_initial(). */
CentraStatus settle_sides(Problem *problem, const Field *state);
/* Collective. Makes room for the initial state, if it comes from a file and a side is open. */
CentraStatus make_room_for_far_state(Problem *problem);
/* Collective. Fields without a formula take the values that `field` holds. */
CentraStatus state_formulas_fill(const Problem *problem, const StateFormulas *state, Field *field);
/* Collective. Sets the fields that have no formula. */
CentraStatus read_initial_file(Problem *problem, Field *fields);
/* Refuses a file that lacks a field or does not fit the grid, without reading the values. */
CentraStatus check_initial_file(Problem *problem);
/* Collective, like the next three. */
CentraStatus keep_data(Problem *problem);
CentraStatus place_refined_mesh(Problem *problem);
CentraStatus check_gaps_in_cells(Problem *problem, const Field *state);
void warn_of_undeclared_marks(MPI_Comm comm, const Raster *raster);
void model_free(Model *model);
void outputs_free(Outputs *outputs);

/* Those from here on do not communicate. The first three look at the table of capabilities.h. */

/* Whether a scheme or a stepper with these CENTRA_SERVES traits serves all features of the problem. */
bool capabilities_served(const Problem *problem, unsigned serves);
/* Refuses two of the features known so far that exclude each other. Diffusion that is implicit only by
 * default becomes explicit instead. */
CentraStatus check_features(Problem *problem);
/* Once they are chosen: refuses a scheme or a stepper that cannot serve the rest. */
CentraStatus check_methods(const Problem *problem);

CentraStatus read_parameters(Problem *problem);
CentraStatus read_geometry(Problem *problem);
CentraStatus read_solids(Problem *problem);     /* after the equation */
CentraStatus read_refinement(Problem *problem); /* likewise */
CentraStatus describe_custom_model(Problem *problem);
CentraStatus read_variable_sets(Problem *problem);
/* Refuses a plugin that lacks what a curved geometry or solids need; `entry` asks for `feature`. */
CentraStatus check_shapeable(const Problem *problem, const Entry *entry, const char *feature);
/* Applies to_primitive or to_conserved to some formulas; `to` is not `from`. */
CentraStatus map_variables(const Program *map, Graph *graph, const Formula *from, Formula *to);
CentraStatus study_media(Problem *problem, Equation *equation);
CentraStatus check_carried_coefficients(const Problem *problem);
CentraStatus read_additions(Problem *problem);
CentraStatus read_manning(Problem *problem, Graph *graph, Formula *manning);
/* Separated by spaces or commas. `list` points into `names`. */
CentraStatus read_names(Entry *entry, int most, char (*names)[64], const char **list, int *count);
/* Refuses a name that formulas or files could not use, or that is among the first `count` of `others`. */
CentraStatus check_variable_name(const char *name, const char *const *others, int count);
CentraStatus check_model_keys(const Problem *problem); /* last: those that nothing has used */
CentraStatus read_equation(Problem *problem);
CentraStatus read_eos_table(const Entry *entry, EosTable *table);
void explain_eos_margin(const void *data, double density, double pressure);
/* Adds the defaults that suit the model to the case, and drops the keys that the scheme has no use for. */
CentraStatus choose_scheme(Problem *problem);
void study_bed(Problem *problem); /* before that */
CentraStatus read_initial(Problem *problem);
/* initial.file.FIELD names a file for that field alone. This gives the field the formula that takes it. */
#define OWN_FILE_PREFIX "file."
static inline bool is_own_file(const Entry *entry) {
  return strcmp(entry->section, "initial") == 0 && starts_with_word(entry->key, OWN_FILE_PREFIX);
}
CentraStatus adopt_own_files(Case *spec);
Offerer offer_initial_array; /* with the problem as its context */
CentraStatus read_outputs(Problem *problem);
void review_data_uses(Problem *problem);
CentraStatus check_gaps_in_time(const Problem *problem);
CentraStatus read_equilibrium(Problem *problem);
CentraStatus check_steady(const Problem *problem);
void place_gravity(Problem *problem);
CentraStatus read_boundaries(Problem *problem);
CentraStatus check_side_keys(Problem *problem);
CentraStatus read_side_values(Problem *problem, int axis, int end);
Entry *side_kind_entry(const Case *spec, int axis, int end);
/* SIDE.NAME of side 2 * axis + end, or all.NAME; or NULL. */
enum { ALL_SIDES = 4 };
extern const char *const side_prefixes[ALL_SIDES + 1];
Entry *side_entry(const Problem *problem, int side, const char *name);
/* The side's own entry, or the all.NAME that it is a copy of. */
Entry *side_typed_entry(const Problem *problem, int side, const char *name);
/* Names each key of [boundary] that cannot act. */
CentraStatus review_side_keys(Problem *problem);
/* For a model with a stream function: whether the side's value of it is the same all along the side. */
bool side_is_streamline(const Problem *problem, int side);
void warn_of_stream_gaps(const Problem *problem);
/* Names what cannot act in the other sections, once they are read. */
CentraStatus review_idle_keys(Problem *problem);
CentraStatus complete_manufactured_solution(Problem *problem);
CentraStatus impose_manufactured_solution(Problem *problem);
CentraStatus warn_of_fine_detail(const Problem *problem);

/* Gives keys of the form <prefix><name> the spelling of the name, where letter case alone tells no two apart.
 */
CentraStatus respell_names(Case *spec, const char *section, const char *prefix, const char *const *names,
                           int count);
CentraStatus respell_field_keys(Problem *problem, const char *section, const char *prefix);

Path field_key(const Problem *problem, const char *prefix, int k);
/* That of the conserved variable in the place of field k, if that has a name of its own; or NULL. */
Entry *find_conserved_entry(const Problem *problem, const char *section, const char *prefix, int k);
/* The entry <prefix><field k>, or with two sets of variables that of the conserved one in its place; or NULL.
 */
Entry *find_field_entry(const Problem *problem, const char *section, const char *prefix, int k);

/* Compiles the formulas <prefix><field>; fields without one are left out of the program. */
CentraStatus read_field_formulas(Problem *problem, const char *section, const char *prefix, Sampler *sampler);

/* Likewise, for a side: `names` holds the fields, and may go on. */
CentraStatus read_state_formulas(Problem *problem, const char *section, const char *prefix,
                                 const char *const *names, int count, Sampler *sampler);

/* For the formulas of a section, which name each other. */
Scope section_scope(Problem *problem, const char *section, const char *prefix);

/* As read_field_formulas(), for any names. */
CentraStatus read_named_formulas(Problem *problem, const char *section, const char *prefix,
                                 const char *const *names, int count, Sampler *sampler);

CentraStatus state_formulas_read(Problem *problem, const char *section, StateFormulas *state);
/* With a potential's curl as a formula. It owns nothing. */
Sampler state_formulas_whole(const StateFormulas *state);
void state_formulas_free(StateFormulas *state);

/* The section's Az, for a model with a magnetic field; or NULL. */
Entry *find_potential_entry(const Problem *problem, const char *section);
/* Where there is one, Bx and By are 0 unless they are given. */
CentraStatus default_field_to_potential(Problem *problem, const char *section);
/* Whether diffusion takes the slope of a field that walls reverse, and so can make the flow stick to one. */
bool has_viscosity(const Problem *problem);
/* Whether a Poisson equation gives field k. */
bool field_is_computed(const Problem *problem, int k);

/* Refuses a key of the section that is neither a field nor in the table of keys. */
CentraStatus check_field_keys(Problem *problem, const char *section);

#endif
