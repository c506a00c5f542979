/* Checks a case against the table of keys, adds the defaults to it, and reads the values. */
#ifndef CENTRA_CASE_SETTINGS_H
#define CENTRA_CASE_SETTINGS_H

#include "base/nearest.h"
#include "case/case.h"
#include "case/keys.h"

/* First, so that a misspelt key is reported as such and not as a missing one. */
CentraStatus settings_check_keys(Case *spec);
CentraStatus settings_add_defaults(Case *spec);
/* The settings point into the case. */
CentraStatus settings_read(Case *spec, Settings *settings);

/* Refuses a key, naming the nearest valid one: from the table, or among those already offered. */
CentraStatus refuse_unknown_key(const Entry *entry, Nearest *nearest);

/* yes, no, or the like. */
CentraStatus settings_read_switch(const Entry *entry, int *on);

static inline int case_dim(const Case *spec) { return case_find(spec, "grid", "ny") ? 2 : 1; }

#endif
