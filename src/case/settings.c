#include "case/settings.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "case/scope.h"

CentraStatus refuse_unknown_key(const Entry *entry, Nearest *nearest) {
  const Key *elsewhere = NULL;
  for (const Key *key = keys; key->name; key++) {
    if (strcmp(key->section, entry->section) == 0) {
      nearest_offer(nearest, key->name);
    } else if (same_word(key->name, entry->key) && !elsewhere) {
      elsewhere = key;
    }
  }
  REQUIRE_OF(entry, !elsewhere, "unknown key; did you mean %s.%s?", elsewhere->section, elsewhere->name);
  return REFUSE_ENTRY(entry, "unknown key; did you mean %s.%s? [%s] takes %s", entry->section, nearest->best,
                      entry->section, nearest->offered);
}

CentraStatus settings_check_keys(Case *spec) {
  for (const Key *key = keys; key->name; key++) TRY(case_respell(spec, key->section, key->name));
  bool has_model = case_find(spec, "model", "name");
  for (const Section *section = sections; section->name; section++) {
    if (section->open_keys && (has_model || strcmp(section->name, "model") != 0)) continue;
    EACH_ENTRY(entry, spec, section->name) {
      Nearest nearest = {.word = entry->key};
      nearest_offer(&nearest, "name");
      if (key_find(entry->section, entry->key) || (section->open_keys && nearest.distance > 2)) continue;
      return refuse_unknown_key(entry, &(Nearest){.word = entry->key});
    }
  }
  return definitions_check_names(spec);
}

/* Of time.cfl and time.dt, an override displaces the other. */
static CentraStatus keep_one_step_rule(Case *spec) {
  Entry *cfl = case_find(spec, "time", "cfl"), *dt = case_find(spec, "time", "dt");
  if (!cfl || !dt) return CENTRA_OK;
  REQUIRE_OF(dt, cfl->origin != dt->origin, "time.cfl is set too; keep one of the two");
  case_remove(spec, cfl->origin < dt->origin ? cfl : dt);
  return CENTRA_OK;
}

CentraStatus settings_add_defaults(Case *spec) {
  for (const Key *key = keys; key->name; key++) {
    Entry *entry;
    if (key->required) TRY(case_require(spec, key->section, key->name, key->help, &entry));
    if (key->preset) TRY(case_add_default(spec, key->section, key->name, key->preset));
  }
  if (case_dim(spec) == 1) {
    case_drop_unused(spec, case_find(spec, "grid", "ymin"), "without grid.ny the problem is 1D");
    case_drop_unused(spec, case_find(spec, "grid", "ymax"), "without grid.ny the problem is 1D");
  }
  return keep_one_step_rule(spec);
}

static CentraStatus read_number(Case *spec, const Key *key, Entry *entry, double *value) {
  TRY(entry_number(spec, entry, value));
  if (key->type == KEY_INTEGER) {
    REQUIRE_OF(entry, fabs(*value - round(*value)) <= 1e-15 * fabs(*value), "%s is not a whole number",
               EXACT(*value));
    *value = round(*value);
  }
  REQUIRE_OF(entry, !key->positive || *value > 0, "%s is out of range; it must be above 0", EXACT(*value));
  bool bounded = key->least != 0 || key->most != 0;
  REQUIRE_OF(entry, !bounded || (*value >= key->least && *value <= key->most),
             "%s is out of range; it must be between %s and %s", EXACT(*value), EXACT(key->least),
             EXACT(key->most));
  return CENTRA_OK;
}

static CentraStatus read_choice(Choice (*choice)(int), const Entry *entry, int *index) {
  Nearest nearest = {.word = entry->value};
  for (*index = 0; choice(*index).name; ++*index) {
    if (same_word(choice(*index).name, entry->value)) return CENTRA_OK;
    nearest_offer(&nearest, choice(*index).name);
  }
  return REFUSE_ENTRY(entry, "unknown value '%.200s'; did you mean '%s'? The choices are %s", entry->value,
                      nearest.best, nearest.offered);
}

CentraStatus settings_read_switch(const Entry *entry, int *on) {
  static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
  for (int i = 0; i < COUNT_OF(words); i++) {
    *on = i % 2;
    if (same_word(words[i], entry->value)) return CENTRA_OK;
  }
  return REFUSE_ENTRY(entry, "'%.200s' is neither yes nor no", entry->value);
}

/* As Slurm writes them: MM:SS, HH:MM:SS, D-HH, D-HH:MM or D-HH:MM:SS. Returns 0 for anything else. */
static double scan_clock_time(const char *text) {
  double days = 0, seconds = 0, part;
  size_t length = number_scan(text, &part);
  bool has_days = length && text[length] == '-';
  if (has_days) days = part, text += length + 1;
  int parts = 0;
  for (; parts < 3 && (length = number_scan(text, &part)); text += length + 1) {
    seconds = 60 * seconds + part;
    parts++;
    if (!text[length]) return 86400 * days + seconds * (has_days ? pow(60, 3 - parts) : 1);
    if (text[length] != ':') break;
  }
  return 0;
}

static CentraStatus read_duration(Case *spec, Entry *entry, double *seconds) {
  *seconds = scan_clock_time(entry->value);
  if (*seconds == 0 && !strchr(entry->value, ':')) TRY(entry_number(spec, entry, seconds));
  REQUIRE_OF(entry, *seconds > 0,
             "'%.200s' is not a time above zero; write seconds, MM:SS, HH:MM:SS or D-HH:MM:SS", entry->value);
  return CENTRA_OK;
}

static CentraStatus read_value(Case *spec, const Key *key, Entry *entry, void *member) {
  double number;
  switch (key->type) {
    case KEY_NUMBER: return read_number(spec, key, entry, member);
    case KEY_CHOICE: return read_choice(key->choice, entry, member);
    case KEY_SWITCH: return settings_read_switch(entry, member);
    case KEY_INTEGER:
      TRY(read_number(spec, key, entry, &number));
      *(int *)member = (int)number;
      break;
    case KEY_TEXT: *(const char **)member = entry->value; break;
    case KEY_DURATION: return read_duration(spec, entry, member);
    case KEY_FILE:
    case KEY_ELSEWHERE: break;
  }
  return CENTRA_OK;
}

CentraStatus settings_read(Case *spec, Settings *settings) {
  *settings = (Settings){0};
  for (const Key *key = keys; key->name; key++) {
    Entry *entry = case_find(spec, key->section, key->name);
    if (entry) TRY(read_value(spec, key, entry, (char *)settings + key->offset));
  }
  return CENTRA_OK;
}
