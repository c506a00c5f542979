#include "data/packing.h"

static CentraStatus read_numbers(Catalogue *catalogue, const Array *array, const char *name, double *values,
                                 int most, int *count) {
  *count = catalogue->numbers ? catalogue->numbers(catalogue, array, name, values, most) : 0;
  REQUIRE(*count >= 0, "the attribute %s of '%s' in %s must be %s", name, array->path, catalogue->path.text,
          most == 1 ? "one number" : path_format("at most %d numbers", most).text);
  return CENTRA_OK;
}

static CentraStatus read_fill_values(Catalogue *catalogue, const Array *array, Packing *packing) {
  static const char *const names[] = {"_FillValue", "missing_value", "nodata", "NODATA_value"};
  for (int n = 0, count; n < COUNT_OF(names); n++) {
    TRY(read_numbers(catalogue, array, names[n], packing->fill + packing->fill_count,
                     MOST_FILL_VALUES - packing->fill_count, &count));
    packing->fill_count += count;
  }
  for (int n = 0; n < packing->fill_count; n++) {
    double *fill = &packing->fill[n];
    if (array->single_precision && fabs(*fill) < 3e38) *fill = (float)*fill;
    if (*fill < 0) *fill += packing->wrap;
  }
  return CENTRA_OK;
}

CentraStatus packing_read(Catalogue *catalogue, const Array *array, Packing *packing) {
  char is_unsigned[8] = "";
  double range[2] = {-INFINITY, INFINITY};
  int count;
  *packing = (Packing){.scale = 1};
  if (catalogue->text) catalogue->text(catalogue, array, "_Unsigned", is_unsigned, sizeof is_unsigned);
  if (array->signed_bits && same_word(is_unsigned, "true")) packing->wrap = ldexp(1, array->signed_bits);
  TRY(read_numbers(catalogue, array, "scale_factor", &packing->scale, 1, &count));
  TRY(read_numbers(catalogue, array, "add_offset", &packing->offset, 1, &count));
  /* Files disagree on whether the range is of packed or unpacked numbers. */
  if (packing->scale == 1 && packing->offset == 0 && packing->wrap == 0) {
    TRY(read_numbers(catalogue, array, "valid_range", range, 2, &count));
    TRY(read_numbers(catalogue, array, "valid_min", &range[0], 1, &count));
    TRY(read_numbers(catalogue, array, "valid_max", &range[1], 1, &count));
  }
  packing->valid = (Interval){range[0], range[1]};
  return read_fill_values(catalogue, array, packing);
}

CentraStatus packing_unpack(Catalogue *catalogue, const Array *array, const Packing *packing,
                            const long *first, const long *count, double *values) {
  const bool packed = packing->scale != 1 || packing->offset != 0;
  long total = 1;
  for (int n = 0; n < array->rank; n++) total *= count[n];
  TRY(catalogue->read(catalogue, array, first, count, values));
  for (long i = 0; i < total; i++) {
    const double number = values[i] < 0 ? values[i] + packing->wrap : values[i];
    bool missing = number < packing->valid.lower || number > packing->valid.upper;
    for (int n = 0; n < packing->fill_count; n++) missing |= number == packing->fill[n];
    values[i] = missing ? NAN : packed ? number * packing->scale + packing->offset : number;
  }
  return CENTRA_OK;
}
