/* The one table of sections and keys, and the settings that it fills. */
#ifndef CENTRA_CASE_KEYS_H
#define CENTRA_CASE_KEYS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { METHOD_IMPLICIT, METHOD_EXPLICIT, METHOD_AUTO } Method;

/* Keys without a default read as zero when they are not set. Choices are held as int. */
typedef struct {
  int cells[2], patch;
  int curvature, sticky_solids;
  int levels, output_level;
  double refine_tolerance;
  double lower[2], upper[2];
  int scheme, stepper; /* rows of the tables in centra/kernels/schemes.h */
  int order;
  double theta, viscosity;
  int viscosity_order, nonconvex;
  double end, cfl, dt, tolerance, max_dt, walltime;
  int diffusion_method, source_method;
  const char *folder; /* NULL in a run without files */
  double every;
  int overwrite, history_steps, gauge_steps, progress, contours;
  int checkpoint_steps, checkpoints_kept;
  double checkpoint_minutes;
} Settings;

typedef enum {
  KEY_INTEGER,
  KEY_NUMBER,
  KEY_CHOICE,
  KEY_SWITCH,
  KEY_TEXT,
  KEY_DURATION, /* in seconds */
  KEY_FILE,     /* read into its entry, and carried by checkpoints */
  KEY_ELSEWHERE /* read by the code that knows its meaning */
} KeyType;

typedef struct {
  const char *name, *help;
} Choice;

typedef struct {
  const char *section, *name;
  KeyType type;
  size_t offset; /* in Settings */
  const char *help;
  const char *preset;
  bool required;
  bool positive;           /* numbers: above zero */
  double least, most;      /* numbers: inclusive bounds, unless both are zero */
  Choice (*choice)(int n); /* those of KEY_CHOICE in turn, up to a NULL name */
  bool resumable;          /* it may change when a run is resumed, though its section may not */
  bool fixed;              /* the other way round */
} Key;

typedef struct {
  const char *name;
  const char *open_keys; /* describes the keys that it takes beyond the table's; NULL if none */
  bool keeps_case;       /* its keys may be the user's own names */
  bool resumable;        /* its keys may change when a run is resumed */
} Section;

/* Each ends with a NULL name. */
extern const Section sections[];
extern const Key keys[];

const Key *key_find(const char *section, const char *name);

#endif
