/* NumPy's .npy file: a header in Python's notation, then one array. */
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "data/catalogue.h"

enum { LONGEST_HEADER = 1 << 14, RUN = 4096 };

typedef struct {
  Catalogue catalogue;
  Array array;
  int descriptor;
  char kind; /* f, i, u or b */
  int bytes;
  bool big_endian, column_major;
  long start, strides[MOST_DIMENSIONS]; /* in bytes */
} Npy;

static double decode(const Npy *npy, const unsigned char *bytes) {
  uint64_t bits = 0;
  for (int n = 0; n < npy->bytes; n++) bits = bits << 8 | bytes[npy->big_endian ? n : npy->bytes - 1 - n];
  const uint64_t sign = 1ULL << (8 * npy->bytes - 1);
  if (npy->kind == 'i' && bits & sign) return -(double)((~bits & (sign - 1)) + 1);
  if (npy->kind != 'f') return (double)bits;
  const union {
    uint64_t bits;
    double value;
  } wide = {bits};
  const union {
    uint32_t bits;
    float value;
  } narrow = {(uint32_t)bits};
  return npy->bytes == 8 ? wide.value : narrow.value;
}

static CentraStatus read_run(const Npy *npy, long offset, long count, double *values, long step) {
  unsigned char bytes[RUN * sizeof(double)];
  for (long done = 0; done < count; done += RUN) {
    const long length = count - done < RUN ? count - done : RUN;
    REQUIRE(pread(npy->descriptor, bytes, (size_t)(length * npy->bytes), offset + done * npy->bytes) ==
                length * npy->bytes,
            "cannot read %s to its end", npy->catalogue.path.text);
    for (long i = 0; i < length; i++) values[(done + i) * step] = decode(npy, bytes + i * npy->bytes);
  }
  return CENTRA_OK;
}

/* At most two of the counts are above 1. */
static CentraStatus read_part(Catalogue *catalogue, const Array *array, const long *first, const long *count,
                              double *values) {
  const Npy *npy = (Npy *)catalogue;
  long offset = npy->start, step = 1;
  struct {
    long count, stride, step;
  } run = {1}, across = {1};
  for (int n = array->rank - 1; n >= 0; step *= count[n--]) {
    offset += first[n] * npy->strides[n];
    if (count[n] == 1) continue;
    if (npy->strides[n] == npy->bytes) run.count = count[n], run.step = step;
    if (npy->strides[n] != npy->bytes)
      across.count = count[n], across.stride = npy->strides[n], across.step = step;
  }
  for (long j = 0; j < across.count; j++)
    TRY(read_run(npy, offset + j * across.stride, run.count, values + j * across.step, run.step));
  return CENTRA_OK;
}

static void close_npy(Catalogue *catalogue) {
  if (((Npy *)catalogue)->descriptor >= 0) close(((Npy *)catalogue)->descriptor);
  free(catalogue);
}

/* What follows a key of the header's dictionary. */
static const char *value_of(const char *header, const char *key) {
  const char *found = strstr(header, key);
  return found ? found + strlen(key) + strspn(found + strlen(key), " :") : "";
}

static CentraStatus parse_type(const char *type, Npy *npy) {
  static const char *const known[] = {"f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"};
  for (int n = 0; n < COUNT_OF(known) && type[0] == '\'' && type[1] && strchr("<>|", type[1]); n++) {
    if (strncmp(type + 2, known[n], 2) != 0 || type[4] != '\'') continue;
    npy->kind = type[2], npy->bytes = type[3] - '0', npy->big_endian = type[1] == '>';
    npy->array.single_precision = n == 0;
    return CENTRA_OK;
  }
  return REFUSE("%s does not hold plain real numbers; save it with astype(float)", npy->catalogue.path.text);
}

static CentraStatus parse_shape(const char *shape, long file_bytes, Npy *npy) {
  Array *array = &npy->array;
  const char *path = npy->catalogue.path.text;
  double total = npy->bytes;
  REQUIRE(*shape++ == '(', "%s is damaged: its header gives no shape", path);
  for (char *end; is_digit(*shape); shape = end + strspn(end, ", L")) {
    REQUIRE(array->rank < MOST_DIMENSIONS, "%s has more than the limit of %d dimensions", path,
            MOST_DIMENSIONS);
    total *= (double)(array->dimensions[array->rank++].size = strtol(shape, &end, 10));
  }
  REQUIRE(*shape == ')', "%s is damaged: its header gives no shape", path);
  REQUIRE(total > 0, "%s holds no values", path);
  REQUIRE(total <= (double)(file_bytes - npy->start), "%s is cut short: its array needs %.0f bytes", path,
          total);
  for (long n = 0, stride = npy->bytes; n < array->rank; n++) {
    const long dimension = npy->column_major ? n : array->rank - 1 - n;
    npy->strides[dimension] = stride;
    stride *= array->dimensions[dimension].size;
  }
  return CENTRA_OK;
}

CentraStatus npy_catalogue(const char *path, Catalogue **catalogue) {
  Npy *npy;
  struct stat info;
  unsigned char head[LONGEST_HEADER + 1] = {0};
  TRY(ALLOCATE(npy, 1));
  *npy = (Npy){{path_format("%s", path), &npy->array, 1, read_part, .close = close_npy},
               {.real = true},
               open(path, O_RDONLY | O_CLOEXEC)};
  *catalogue = &npy->catalogue;
  REQUIRE(npy->descriptor >= 0 && fstat(npy->descriptor, &info) == 0 &&
              read(npy->descriptor, head, LONGEST_HEADER) >= 0,
          "cannot read %s: %s", path, strerror(errno));
  const int prefix = head[6] == 1 ? 10 : 12; /* the magic word, the version and the header's length */
  for (int n = prefix - 1; n >= 8; n--) npy->start = npy->start << 8 | head[n];
  npy->start += prefix;
  REQUIRE(head[6] >= 1 && head[6] <= 3 && npy->start <= LONGEST_HEADER,
          "%s is damaged, or of a version of the .npy format above 3", path);
  head[npy->start] = '\0';
  const char *header = (const char *)head + prefix;
  npy->column_major = starts_with_word(value_of(header, "'fortran_order'"), "True");
  TRY(parse_type(value_of(header, "'descr'"), npy));
  return parse_shape(value_of(header, "'shape'"), info.st_size, npy);
}
