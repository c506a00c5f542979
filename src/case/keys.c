#include "case/keys.h"

#include <string.h>

#define AT(member) offsetof(Settings, member)

const Section sections[] = {
    {.name = "model", .open_keys = "the model's parameters"},
    {.name = "grid"},
    {.name = "define",
     .open_keys = "NAME = a constant or a formula, for use in any other",
     .keeps_case = true},
    {.name = "initial", .open_keys = "FIELD = a formula in x, y and the other fields", .keeps_case = true},
    {.name = "boundary",
     .open_keys = "SIDE.FIELD = a formula in x, y, t, for a given side",
     .keeps_case = true},
    {.name = "exact", .open_keys = "FIELD = a formula in x, y, t", .keeps_case = true},
    {.name = "scheme", .resumable = true},
    {.name = "time", .resumable = true},
    {.name = "diffusion", .resumable = true},
    {.name = "output", .resumable = true},
    {.name = "checkpoint", .resumable = true},
    {0},
};

static const Choice schemes[] = {
    [SCHEME_JT] = {"jt", "staggered Jiang-Tadmor; Nessyahu-Tadmor in 1D"},
    [SCHEME_NT] = {"nt", "another name for jt"},
    [SCHEME_LXF] = {"lxf", "staggered Lax-Friedrichs: jt at order 1"},
    [SCHEME_KT] = {"kt", "semi-discrete Kurganov-Tadmor"},
    [SCHEME_KNP] = {"knp", "semi-discrete central-upwind Kurganov-Noelle-Petrova"},
    {0},
};

static const Choice steppers[] = {
    [STEPPER_SSPRK2] = {"ssprk2", "two-stage strong-stability-preserving Runge-Kutta"},
    [STEPPER_SSPRK3] = {"ssprk3", "three-stage strong-stability-preserving Runge-Kutta"},
    [STEPPER_HANCOCK] = {"hancock", "one stage, from face values moved half a step on"},
    {0},
};

static const Choice diffusion_methods[] = {{.name = "implicit"}, {.name = "explicit"}, {.name = "auto"}, {0}};

const Key keys[] = {
    {"model", "name", KEY_ELSEWHERE, .help = "the equations to solve", .required = true},

    {"grid", "nx", KEY_INTEGER, AT(cells[0]), "cells along x", .required = true, .least = 1, .most = 1e9},
    {"grid", "ny", KEY_INTEGER, AT(cells[1]), "cells along y; without it the problem is 1D", .least = 1,
     .most = 1e9},
    {"grid", "xmin", KEY_NUMBER, AT(lower[0]), "left edge", .preset = "0"},
    {"grid", "xmax", KEY_NUMBER, AT(upper[0]), "right edge", .preset = "1"},
    {"grid", "ymin", KEY_NUMBER, AT(lower[1]), "bottom edge", .preset = "0"},
    {"grid", "ymax", KEY_NUMBER, AT(upper[1]), "top edge", .preset = "1"},

    {"initial", "file", KEY_ELSEWHERE, .help = "a snapshot, or any HDF5 file with an array for each field"},

    {"boundary", "all", KEY_ELSEWHERE, .help = "outflow | periodic | wall | given, for sides not named",
     .preset = "outflow"},
    {"boundary", "left", KEY_ELSEWHERE,
     .help = "the side at xmin; a choice such as 'y < 0.5 ? given : wall' splits it"},
    {"boundary", "right", KEY_ELSEWHERE, .help = "the side at xmax"},
    {"boundary", "bottom", KEY_ELSEWHERE, .help = "the side at ymin"},
    {"boundary", "top", KEY_ELSEWHERE, .help = "the side at ymax"},

    {"scheme", "name", KEY_CHOICE, AT(scheme), "the scheme", "knp", .choices = schemes},
    {"scheme", "order", KEY_INTEGER, AT(order), "order in space", "2", .least = 1, .most = 2},
    {"scheme", "theta", KEY_NUMBER, AT(theta), "generalised minmod: 1 is the most diffusive", "1.5",
     .least = 1, .most = 2},
    {"scheme", "stepper", KEY_CHOICE, AT(stepper), "time stepping of the semi-discrete schemes", "ssprk2",
     .choices = steppers},

    {"time", "end", KEY_NUMBER, AT(end), "the time to run to", .required = true, .least = 0, .most = 1e300},
    {"time", "cfl", KEY_NUMBER, AT(cfl), "Courant number along each axis", "0.475", .positive = true,
     .most = 1},
    {"time", "dt", KEY_NUMBER, AT(dt), "a fixed step, in place of cfl", .positive = true},
    {"time", "walltime", KEY_DURATION, AT(walltime),
     "stop with a checkpoint before [D-]HH:MM:SS have passed"},

    {"diffusion", "method", KEY_CHOICE, AT(diffusion_method), "no present model has diffusion",
     .choices = diffusion_methods},

    {"output", "dir", KEY_TEXT, AT(folder), "folder for results, relative to the working folder",
     .preset = "out"},
    {"output", "every", KEY_NUMBER, AT(every), "time between snapshots; without it, the first and last",
     .positive = true},
    {"output", "overwrite", KEY_SWITCH, AT(overwrite), "replace results that are in the folder",
     .preset = "no"},
    {"output", "history", KEY_INTEGER, AT(history_steps), "steps between rows of history.csv", "10",
     .least = 1, .most = 1e9},
    {"output", "progress", KEY_SWITCH, AT(progress), "report progress on standard output", .preset = "yes"},

    {"checkpoint", "steps", KEY_INTEGER, AT(checkpoint_steps), "steps between checkpoints", .least = 1,
     .most = 1e9},
    {"checkpoint", "minutes", KEY_NUMBER, AT(checkpoint_minutes), "wall-clock minutes between checkpoints",
     "30", .positive = true},
    {"checkpoint", "keep", KEY_INTEGER, AT(checkpoints_kept), "how many of the newest stay", "2", .least = 1,
     .most = 1e9},
    {0},
};

const Key *key_find(const char *section, const char *name) {
  for (const Key *key = keys; key->name; key++) {
    if (strcmp(key->section, section) == 0 && strcmp(key->name, name) == 0) return key;
  }
  return NULL;
}
