/* Files of the source tree that are compiled into the library (by cmake/Embed.cmake), so that it
 * finds them wherever it is built, installed or moved. */
#ifndef CENTRA_BASE_EMBEDDED_H
#define CENTRA_BASE_EMBEDDED_H

/* Each list ends with a NULL name. */
typedef struct {
  const char *name;
  const char *text;
} EmbeddedFile;

extern const EmbeddedFile embedded_cases[];
extern const EmbeddedFile embedded_scripts[];

#endif
