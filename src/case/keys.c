#include "case/keys.h"

#include <centra/kernels/schemes.h>
#include <string.h>

#define AT(member) offsetof(Settings, member)

const Section sections[] = {
    {.name = "model",
     .open_keys = "the model's parameters; tracers = NAMES for a gas, mhd or shallow-water; manning = n",
     .keeps_case = true},
    {.name = "grid"},
    {.name = "define",
     .open_keys = "NAME = a constant or a formula, for use in any other",
     .keeps_case = true},
    {.name = "data",
     .open_keys = "NAME = FILE or FILE:VARIABLE; a table or raster, as a function in any formula",
     .keeps_case = true},
    {.name = "primitive",
     .open_keys = "NAME = a variable to reconstruct, in the conserved ones of a custom model",
     .keeps_case = true},
    {.name = "conserved", .open_keys = "VARIABLE = the way back, in the primitive ones", .keeps_case = true},
    {.name = "flux.x", .open_keys = "VARIABLE = its flux along x, for a custom model", .keeps_case = true},
    {.name = "flux.y", .open_keys = "likewise along y", .keeps_case = true},
    {.name = "speeds.x"},
    {.name = "speeds.y"},
    {.name = "hoop",
     .open_keys = "VARIABLE = the pressure in its radial flux, for a custom model in a curved geometry",
     .keeps_case = true},
    {.name = "diffusion.x",
     .open_keys = "VARIABLE = its diffusive flux, in the fields and FIELD_x, FIELD_y",
     .keeps_case = true},
    {.name = "diffusion.y", .open_keys = "likewise along y", .keeps_case = true},
    {.name = "source",
     .open_keys = "VARIABLE = its source; terms linear in FIELD_x, FIELD_y are non-conservative products",
     .keeps_case = true},
    {.name = "initial",
     .open_keys = "FIELD = a formula in x, y and the other fields; for mhd, Az too; file.FIELD = an array",
     .keeps_case = true},
    {.name = "equilibrium",
     .open_keys = "likewise, for a steady state to hold to round-off",
     .keeps_case = true},
    {.name = "boundary",
     .open_keys = "SIDE.FIELD or SIDE.T = a formula in x, y, t; SIDE.flux.VARIABLE may use the fields too",
     .keeps_case = true},
    {.name = "solid"},
    {.name = "refine"},
    {.name = "exact", .open_keys = "FIELD = a formula in x, y, t", .keeps_case = true},
    {.name = "gauges",
     .open_keys = "NAME = x, y; a point whose fields go into gauges.csv",
     .keeps_case = true},
    {.name = "integrals",
     .open_keys = "NAME = a formula, whose integral goes into history.csv",
     .keeps_case = true},
    {.name = "scheme", .resumable = true},
    {.name = "time", .resumable = true},
    {.name = "diffusion", .resumable = true},
    {.name = "output", .resumable = true},
    {.name = "checkpoint", .resumable = true},
    {0},
};

static Choice schemes(int n) { return (Choice){centra_schemes[n].name, centra_schemes[n].help}; }
static Choice steppers(int n) { return (Choice){centra_steppers[n].name, centra_steppers[n].help}; }

static Choice methods(int n) {
  static const char *const names[] = {
      [METHOD_IMPLICIT] = "implicit", [METHOD_EXPLICIT] = "explicit", [METHOD_AUTO] = "auto", NULL};
  return (Choice){names[n]};
}

static Choice geometries(int n) {
  return (Choice){(const char *[]){"cartesian", "cylindrical", "spherical", NULL}[n]};
}

static Choice walls(int n) { return (Choice){(const char *[]){"slip", "noslip", NULL}[n]}; }

const Key keys[] = {
    {"model", "name", KEY_ELSEWHERE, .help = "the equations to solve", .required = true},
    {"model", "variables", KEY_ELSEWHERE, .help = "custom: the names of the conserved variables"},
    {"model", "positive", KEY_ELSEWHERE,
     .help = "custom: variables or definitions that must stay above zero"},
    {"model", "odd_x", KEY_ELSEWHERE,
     .help = "custom: variables that change sign at a left or right wall, or none"},
    {"model", "odd_y", KEY_ELSEWHERE, .help = "custom: likewise at a bottom or top wall"},
    {"model", "nonconvex", KEY_SWITCH, AT(nonconvex),
     "custom: seek the fastest wave between states; found for a scalar"},
    {"model", "hamiltonian", KEY_ELSEWHERE, .help = "hamilton-jacobi: H, in phi_x, phi_y, x, y, t"},
    {"model", "file", KEY_FILE, .help = "plugin: a C file or a shared library"},
    {"model", "table", KEY_FILE, .help = "euler: an equation of state, as CSV with columns rho, e, p"},

    {"speeds.x", "slowest", KEY_ELSEWHERE,
     .help = "custom: the least wave speed; without it, minus the fastest"},
    {"speeds.x", "fastest", KEY_ELSEWHERE,
     .help = "custom: the greatest wave speed; without it, both are derived"},
    {"speeds.y", "slowest", KEY_ELSEWHERE, .help = "likewise along y"},
    {"speeds.y", "fastest", KEY_ELSEWHERE, .help = "likewise along y"},

    {"grid", "nx", KEY_INTEGER, AT(cells[0]), "cells along x", .required = true, .least = 1, .most = 1e9},
    {"grid", "ny", KEY_INTEGER, AT(cells[1]), "cells along y; without it the problem is 1D", .least = 1,
     .most = 1e9},
    {"grid", "xmin", KEY_NUMBER, AT(lower[0]), "left edge", .preset = "0"},
    {"grid", "xmax", KEY_NUMBER, AT(upper[0]), "right edge", .preset = "1"},
    {"grid", "ymin", KEY_NUMBER, AT(lower[1]), "bottom edge", .preset = "0"},
    {"grid", "ymax", KEY_NUMBER, AT(upper[1]), "top edge", .preset = "1"},
    {"grid", "geometry", KEY_CHOICE, AT(curvature), "if it is curved, the last axis is the radius",
     .choice = geometries},
    {"grid", "patch", KEY_INTEGER, AT(patch), "cut the block of each rank into patches of this width",
     .least = 1, .most = 1e9, .resumable = true},

    {"initial", "file", KEY_ELSEWHERE,
     .help = "a snapshot, or a file as under [data], with an array for each field"},

    {"boundary", "all", KEY_ELSEWHERE,
     .help = "the kind of the sides that are not named; see 'centra list sides'", .preset = "outflow"},
    {"boundary", "left", KEY_ELSEWHERE,
     .help = "the side at xmin; a choice such as 'y < 0.5 ? given : wall' splits it"},
    {"boundary", "right", KEY_ELSEWHERE, .help = "the side at xmax"},
    {"boundary", "bottom", KEY_ELSEWHERE, .help = "the side at ymin"},
    {"boundary", "top", KEY_ELSEWHERE, .help = "the side at ymax"},

    {"solid", "shape", KEY_ELSEWHERE, .help = "a formula in x and y that is negative inside the bodies"},
    {"solid", "polygon", KEY_FILE, .help = "more bodies: their corners, as CSV with the columns x and y"},
    {"solid", "wall", KEY_CHOICE, AT(sticky_solids),
     "whether a viscous fluid sticks to them; without it, slip", .choice = walls},
    {"refine", "levels", KEY_INTEGER, AT(levels), "how many times a cell may be halved; without it, 0",
     .most = 12},
    {"refine", "tolerance", KEY_NUMBER, AT(refine_tolerance),
     "the relative second difference above which a cell is halved", .positive = true},
    {"refine", "where", KEY_ELSEWHERE,
     .help = "a formula in x, y, t and the fields: the least level wanted there"},
    /* The defaults of these, and of time.cfl, depend on the model and on each other: see
       problem/scheme_choice.c. */
    {"scheme", "name", KEY_CHOICE, AT(scheme), "the scheme; ldcu for a gas, and knp for the rest",
     .choice = schemes},
    {"scheme", "order", KEY_INTEGER, AT(order), "order in space: 1, 2, 3 or 5", "2", .least = 1, .most = 5},
    {"scheme", "theta", KEY_NUMBER, AT(theta), "generalised minmod: 1 is the most diffusive", .least = 1,
     .most = 2},
    {"scheme", "stepper", KEY_CHOICE, AT(stepper), "time stepping, unless staggered", .choice = steppers},
    {"scheme", "source", KEY_CHOICE, AT(source_method), "for a source that may be stiff", "auto",
     .choice = methods},
    {"scheme", "viscosity", KEY_NUMBER, AT(viscosity), "strength of the spectral viscosity", "1",
     .most = 100},
    {"scheme", "viscosity_order", KEY_INTEGER, AT(viscosity_order), "s of the spectral viscosity k^(2s)", "1",
     .least = 1, .most = 16},

    {"time", "end", KEY_NUMBER, AT(end), "the time to run to", .required = true, .least = 0, .most = 1e300},
    {"time", "cfl", KEY_NUMBER, AT(cfl), "Courant number along each axis; the default suits the stepper",
     .positive = true, .most = 1},
    {"time", "dt", KEY_NUMBER, AT(dt), "a fixed step, in place of cfl", .positive = true},
    {"time", "tolerance", KEY_NUMBER, AT(tolerance),
     "relative error per step that sources, diffusion and given data may cause", "1e-4", .least = 1e-12,
     .most = 0.1},
    {"time", "max_dt", KEY_NUMBER, AT(max_dt), "an upper bound on the step", .positive = true},
    {"time", "walltime", KEY_DURATION, AT(walltime),
     "stop with a checkpoint before [D-]HH:MM:SS have passed"},

    {"diffusion", "method", KEY_CHOICE, AT(diffusion_method), "how diffusion is stepped", "implicit",
     .choice = methods},

    {"output", "dir", KEY_TEXT, AT(folder), "folder for results, relative to the working folder",
     .preset = "out"},
    {"output", "every", KEY_NUMBER, AT(every), "time between snapshots; without it, the first and last",
     .positive = true},
    {"output", "overwrite", KEY_SWITCH, AT(overwrite), "replace results that are in the folder",
     .preset = "no"},
    {"output", "history", KEY_INTEGER, AT(history_steps), "steps between rows of history.csv", "10",
     .least = 1, .most = 1e9},
    {"output", "gauges", KEY_INTEGER, AT(gauge_steps), "steps between rows of gauges.csv; without it, 1",
     .least = 1, .most = 1e9},
    {"output", "fields", KEY_ELSEWHERE,
     .help = "more datasets in each snapshot: definitions, or what the model offers", .fixed = true},
    {"output", "level", KEY_INTEGER, AT(output_level),
     "of the uniform datasets of a refined run; without it, 0", .most = 12, .fixed = true},
    {"output", "contours", KEY_INTEGER, AT(contours), "has 'centra plot' draw this many contour lines",
     .least = 1, .most = 1000},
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
