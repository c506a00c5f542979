/* The text form of a case: case files, overrides, and the resolved case that output files carry.
 *
 * The common INI libraries cut long lines, join indented ones and lose columns, so this reads its own.
 */
#ifndef CENTRA_CASE_INI_H
#define CENTRA_CASE_INI_H

#include "case/case.h"

/* Collective. `source` is a file, which rank 0 reads, "-" for its standard input, or the name of a bundled
 * case. */
CentraStatus ini_load(MPI_Comm comm, const char *source, Case **spec);
CentraStatus ini_parse(Case *spec, const char *text);
/* `assignment` is section.key=value. */
CentraStatus ini_override(Case *spec, const char *assignment);
/* Appends text that ini_parse() reads back as the same entries. */
CentraStatus ini_print(const Case *spec, Text *text);

#endif
