/* Opens a table or raster in any of the formats, which it tells by their content. */
#ifndef CENTRA_DATA_FORMATS_H
#define CENTRA_DATA_FORMATS_H

#include "data/reader.h"

/* Reads FILE, FILE:VARIABLE or FILE:VARIABLE(X, Y), with the file relative to a folder. */
CentraStatus wanted_parse(const char *folder, const char *text, Wanted *wanted);

/* Sets all but the name. Call raster_free() whatever it returns, on the raster opened last first. */
CentraStatus raster_open(const Wanted *wanted, Raster *raster, Found *found);

#endif
