/* The readers of [data] that are Centra's own: CSV, ESRI ASCII and .npy; and interpolation in what they take.
 */
#include <string.h>
#include <unistd.h>

#include "data/formats.h"
#include "data/interpolant.h"
#include "formula/interval.h"
#include "fuzz.h"

static void probe(Raster *raster) {
  Interpolant function = {.raster = raster, &(Miss){0}};
  for (int axis = 0; axis < raster->dim; axis++) {
    if (raster->axes[axis].count < 2) return;
    if (!raster->axes[axis].placed) axis_span((Interval){0, 1}, &raster->axes[axis]);
    function.rim[axis] = raster_has_cells(raster, axis);
    function.range[axis] = axis_reach(&raster->axes[axis], function.rim[axis]);
  }
  if (!ACCEPTED(interpolant_complete(&function, 0, false))) return;
  const Lookup *lookup = &function.lookup;
  const Interval *range = function.range, bounds = lookup->bound(lookup, 0, range[0], range[1]);
  for (int n = 0; n <= 16; n++) {
    const double a = range[0].lower + n / 16.0 * interval_width(range[0]),
                 b = range[1].lower + n % 5 / 4.0 * interval_width(range[1]),
                 value = lookup->evaluate(lookup, 0, a, b);
    CHECK(isnan(value) ? *lookup->explain(lookup, a, b).text : bounds.lower <= bounds.upper);
    lookup->evaluate(lookup, 1, a, b);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
  if (memmem(bytes, count, "\211HDF", 4) || (count >= 3 && memcmp(bytes, "CDF", 3) == 0)) return 0;
  const int descriptor = file_in_memory(bytes, count);
  Raster raster;
  if (ACCEPTED(raster_open(&(Wanted){path_of_descriptor(descriptor)}, &raster, &(Found){0}))) probe(&raster);
  raster_free(&raster);
  close(descriptor);
  return 0;
}
