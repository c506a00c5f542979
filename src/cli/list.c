#include <string.h>

#include "base/embedded.h"
#include "case/keys.h"
#include "cli/command.h"
#include "models/builtin.h"
#include "models/offers.h"
#include "problem/capabilities.h"
#include "sides/kinds.h"

/* A case's first line is a comment that describes it. */
static void list_cases(void) {
  for (const EmbeddedFile *file = embedded_cases; file->name; file++) {
    const char *title = file->text + strspn(file->text, "# ");
    printf("  %-22s %.*s\n", file->name, (int)strcspn(title, "\n"), title);
  }
}

static void list_models(void) {
  for (const BuiltinModel *model = builtin_models; model->file; model++) {
    const CentraKernels *kernels = model->kernels[CPU_GENERIC][1];
    const CentraModelInfo *info = kernels->info;
    if (kernels->tabulated) continue;
    printf("  %-22s %s; fields", info->name, info->help);
    for (int k = 0; k < kernels->vars; k++) printf(" %s", info->fields[k]);
    const char *lead = "; offers";
    for (const Offer *offer = NULL; (offer = offer_next(info->name, false, offer)); lead = "")
      printf("%s %s", lead, offer->name);
    putchar('\n');
    for (int k = 0; k < CENTRA_MAX_PARAMETERS && info->parameters[k].name; k++) {
      const CentraParameter *parameter = &info->parameters[k];
      printf("    model.%-14s %s (default %s)\n", parameter->name, parameter->help,
             parameter->preset ? parameter->preset : "none");
    }
  }
  printf("  %-22s %s\n", "custom", "a system typed as formulas for its flux; fields from model.variables");
  printf("  %-22s %s\n", "hamilton-jacobi", "phi_t + H = 0, with H from model.hamiltonian; fields phi");
  printf("  %-22s %s\n", "plugin", "a system in the C file or shared library model.file");
}

static void list_schemes(void) {
  for (const CentraSchemeTraits *scheme = centra_schemes; scheme->name; scheme++)
    printf("  %-22s %s\n", scheme->name, scheme->help);
  for (const CentraStepperTraits *stepper = centra_steppers; stepper->name; stepper++)
    printf("    stepper %-12s %s\n", stepper->name, stepper->help);
}

static void list_sides(void) {
  for (const SideKind *const *kind = side_kinds; *kind; kind++)
    printf("  %-22s %s\n", (*kind)->name, (*kind)->help);
}

static int print_pairings(int a, Pairing pairing, const char *lead) {
  int count = 0;
  for (int b = 0; b < capability_count(); b++) {
    if (capability_pairing(a, b) == pairing) printf("%s%s", count++ ? ", " : lead, capability_name(b));
  }
  return count;
}

static void list_capabilities(void) {
  for (int a = 0; a < capability_count(); a++) {
    printf("  %-26s ", capability_name(a));
    if (!print_pairings(a, PAIR_REFUSED, "not with ")) printf("with all");
    print_pairings(a, PAIR_IGNORED, "; of no effect with ");
    putchar('\n');
  }
}

static void print_key(const Key *key) {
  printf("  %-22s %s", path_format("%s.%s", key->section, key->name).text, key->help);
  for (int n = 0; key->choice && key->choice(n).name; n++)
    printf("%s%s", n ? " | " : ": ", key->choice(n).name);
  if (key->most > 0 && key->most < 1e9) printf(", %g to %g", key->least, key->most);
  if (key->required) printf(" (required)");
  if (key->preset) printf(" (default %s)", key->preset);
  putchar('\n');
}

static void list_keys(void) {
  for (const Section *section = sections; section->name; section++) {
    for (const Key *key = keys; key->name; key++) {
      if (strcmp(key->section, section->name) == 0) print_key(key);
    }
    if (section->open_keys)
      printf("  %-22s %s\n", path_format("%s.*", section->name).text, section->open_keys);
  }
}

static CentraStatus execute(Arguments arguments) {
  static const struct {
    const char *name;
    void (*print)(void);
  } topics[] = {{"cases", list_cases},
                {"models", list_models},
                {"schemes", list_schemes},
                {"sides", list_sides},
                {"capabilities", list_capabilities},
                {"keys", list_keys}};
  int printed = 0;
  for (int n = 0; n < COUNT_OF(topics) && arguments.count <= 1; n++) {
    if (arguments.count && !same_word(arguments.words[0], topics[n].name)) continue;
    printf("%s%s:\n", printed++ ? "\n" : "", topics[n].name);
    topics[n].print();
  }
  return printed ? CENTRA_OK : refuse_usage(&list_command, "unknown topic");
}

const Command list_command = {
    .name = "list",
    .usage = "[cases|models|schemes|sides|capabilities|keys]",
    .summary = "show the bundled cases, models, schemes, sides, capabilities and keys",
    .details =
        "Shows the bundled cases, the models, the schemes, the kinds of side, which features go\ntogether, "
        "and the keys of a case file; or one of these.",
    .execute = execute,
};
