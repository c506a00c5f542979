/* Files of the source tree that are compiled into the library (by cmake/Embed.cmake), so that it
 * finds them wherever it is built, installed or moved. */
#ifndef CENTRA_BASE_EMBEDDED_H
#define CENTRA_BASE_EMBEDDED_H

#include <string.h>

/* Each list ends with a NULL name. */
typedef struct {
  const char *name;
  const char *text;
} EmbeddedFile;

extern const EmbeddedFile embedded_cases[], embedded_data[];
extern const EmbeddedFile embedded_scripts[];
extern const EmbeddedFile embedded_headers[], embedded_models[]; /* for compiling models at run time */

/* NULL if there is no such file. */
static inline const char *embedded_text(const EmbeddedFile *files, const char *name) {
  while (files->name && strcmp(files->name, name) != 0) files++;
  return files->text;
}

#endif
