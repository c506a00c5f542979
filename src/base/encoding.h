/* Turns text files, as editors and spreadsheets save them, into one form. */
#ifndef CENTRA_BASE_ENCODING_H
#define CENTRA_BASE_ENCODING_H

#include "base/text.h"

/* Rewrites `content` as UTF-8 with no byte-order mark, \n line ends, and plain spaces and minus signs.
 * It takes UTF-8, UTF-16 and UTF-32; other bytes are read as Latin-1. `name` is for messages. */
CentraStatus encoding_normalise(Text *content, const char *name);

/* Appends a string as valid UTF-8, with any other bytes, as in an old file name, read as Latin-1. */
void encoding_append(Text *text, const char *string);

/* Characters, not bytes, in the first `bytes` of a UTF-8 string. */
int encoding_width(const char *string, size_t bytes);

/* Cuts the next line out of normalised text and moves *rest past it; NULL at the end. */
char *next_line(char **rest);

#endif
