/* ESRI's ASCII grid: a header of keys and numbers, then the rows from north to south. One pass checks the
 * layout and notes where the values lie, so that only those that are needed are read. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/cells.h"
#include "base/encoding.h"
#include "data/reader.h"

/* A larger file is taken to be plain ASCII, and is not brought into memory. */
enum { MOST_DECODED = 4 << 20, MARK_EVERY = 128, LONGEST_WORD = 63 };

enum { NCOLS, NROWS, XLLCORNER, YLLCORNER, XLLCENTER, YLLCENTER, DX, DY, CELLSIZE, NODATA, KEY_COUNT };
static const char *const key_names[KEY_COUNT] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                                 "xllcenter", "yllcenter",   "dx",        "dy",
                                                 "cellsize",  "nodata_value"};

/* A place in the file. */
typedef struct {
  long offset, line;
} Mark;

typedef struct {
  Source source;
  Path path;
  Text decoded;
  FILE *file;
  Mark at, start; /* now, and of the last word */
  char word[LONGEST_WORD + 2];
  double keys[KEY_COUNT];
  bool given[KEY_COUNT];
  DecimalMarks decimals;
  Text marks; /* of every so many values */
} Grid;

static int find_key(const char *word) {
  int key = KEY_COUNT - 1;
  while (key >= 0 && !same_word(word, key_names[key])) key--;
  return same_word(word, "nodata") ? NODATA : key;
}

/* A table may have a column called dx. */
bool esri_recognise(const char *first_word) {
  const int key = find_key(first_word);
  return key >= 0 && key != DX && key != DY;
}

static int next_character(Grid *grid) {
  const int c = getc_unlocked(grid->file);
  grid->at.offset += c != EOF;
  grid->at.line += c == '\n';
  return c;
}

/* False at the end. One that is too long is cut, and then ends in what makes it no number. */
static bool next_word(Grid *grid) {
  int c = next_character(grid), length = 0;
  for (bool comment = false;
       c != EOF && ((comment = c == '#' || (comment && c != '\n')) || is_space((char)c));)
    c = next_character(grid);
  grid->start = (Mark){grid->at.offset - 1, grid->at.line};
  for (; c != EOF && !is_space((char)c); c = next_character(grid)) {
    if (length <= LONGEST_WORD) grid->word[length] = (char)(length < LONGEST_WORD && c ? c : '?'), length++;
  }
  grid->word[length] = '\0';
  return length;
}

#define REQUIRE_AT(grid, condition, ...)                                                      \
  REQUIRE((condition) || (error_record(__VA_ARGS__), false), "%s:%ld: %s", (grid)->path.text, \
          (grid)->start.line, error_message())

static CentraStatus word_value(const Grid *grid, double *value) {
  if (cell_number(grid->word, value)) return CENTRA_OK;
  *value = NAN;
  REQUIRE_AT(grid, cell_is_gap(grid->word), "'%s' is not a number", grid->word);
  return CENTRA_OK;
}

/* Leaves the first value as the last word. */
static CentraStatus read_header(Grid *grid) {
  while (next_word(grid) && is_letter(*grid->word) && !cell_is_gap(grid->word)) {
    const int key = find_key(grid->word);
    const long line = grid->start.line;
    REQUIRE_AT(
        grid, key >= 0,
        "unknown key '%s'; an ESRI grid has ncols, nrows, xllcorner, yllcorner, cellsize and NODATA_value",
        grid->word);
    REQUIRE_AT(grid, !grid->given[key], "%s is given twice", key_names[key]);
    REQUIRE_AT(grid, next_word(grid) && grid->start.line == line, "%s has no value", key_names[key]);
    TRY(word_value(grid, &grid->keys[key]));
    REQUIRE_AT(grid, key == NODATA || isfinite(grid->keys[key]), "%s must be a finite number",
               key_names[key]);
    marks_note(&grid->decimals, grid->word, line);
    grid->given[key] = true;
  }
  if (!grid->given[NODATA]) grid->keys[NODATA] = -9999; /* as the format has it */
  return CENTRA_OK;
}

static CentraStatus make_axis(const Grid *grid, int number, Axis *axis) {
  const char *path = grid->path.text, name = "xy"[number];
  const bool *given = grid->given + number;
  const double *keys = grid->keys + number, count = keys[NCOLS],
               size = given[DX] ? keys[DX] : grid->keys[CELLSIZE];
  REQUIRE(count >= 1 && count <= MOST_AXIS_KNOTS && count == floor(count),
          "%s needs %s, as a whole number from 1 to 2^30", path, key_names[NCOLS + number]);
  REQUIRE(given[XLLCORNER] != given[XLLCENTER], "%s needs either %cllcorner or %cllcenter", path, name, name);
  REQUIRE(size > 0 && isnormal(size) && !(given[DX] && grid->given[CELLSIZE] && size != grid->keys[CELLSIZE]),
          "%s needs one cellsize above 0, or dx and dy", path);
  const double lower = given[XLLCORNER] ? keys[XLLCORNER] : keys[XLLCENTER] - 0.5 * size;
  REQUIRE(size > 1e-13 * fabs(lower) && isfinite(4 * (fabs(lower) + count * size)),
          "doubles cannot tell the cells of %s apart", path);
  *axis = (Axis){{name}, .role = (Role)number, (long)count, .placed = true, .reversed = number};
  axis_span((Interval){lower, lower + count * size}, axis);
  axis->slack += 1e-6 * count * size; /* the cell size is often rounded */
  return CENTRA_OK;
}

/* A row may be wrapped over several lines, but begins one, unless all values are wrapped as a whole. */
static CentraStatus survey_values(Grid *grid, long width, long height) {
  long count = 0, line = -1, first_line = 0;
  for (bool more = *grid->word; more; more = next_word(grid), count++) {
    const bool begins = grid->start.line != line;
    if (begins && count && !first_line) first_line = count;
    REQUIRE_AT(grid,
               !first_line || first_line < width - 1 || first_line > width + 1 || begins == !(count % width),
               "a row here has not the %ld values that ncols gives, with spaces between them", width);
    line = grid->start.line;
    if (count % MARK_EVERY == 0) text_append_bytes(&grid->marks, &grid->start, sizeof(Mark));
    marks_note(&grid->decimals, grid->word, line);
  }
  REQUIRE(!ferror(grid->file), "cannot read %s: %s", grid->path.text, strerror(errno));
  REQUIRE(count == width * height, "%s has %ld values, and ncols x nrows is %ld x %ld = %ld", grid->path.text,
          count, width, height, width * height);
  TRY(text_status(&grid->marks));
  return marks_check(&grid->decimals, grid->path.text);
}

/* The header may give the mark with fewer digits than the rows, or the other way round. */
static bool is_missing(const Grid *grid, double value) {
  const double mark = grid->keys[NODATA];
  return value == mark || (fabs(mark) > 1e9 && fabs(value - mark) < 1e-5 * fabs(mark));
}

static CentraStatus read_values(Source *source, const long first[2], const long count[2], double *values) {
  Grid *grid = (Grid *)source;
  for (long j = 0; j < count[1]; j++) {
    const long from = (first[1] + j) * (long)grid->keys[NCOLS] + first[0];
    grid->at = ((const Mark *)grid->marks.data)[from / MARK_EVERY];
    fseek(grid->file, grid->at.offset, SEEK_SET);
    for (long i = -(from % MARK_EVERY); i < count[0]; i++) {
      REQUIRE(next_word(grid), "%s has changed while it was read", grid->path.text);
      if (i < 0) continue;
      TRY(word_value(grid, values));
      if (is_missing(grid, *values)) *values = NAN;
      values++;
    }
  }
  return CENTRA_OK;
}

static void close_grid(Source *source) {
  Grid *grid = (Grid *)source;
  if (grid->file) fclose(grid->file);
  text_free(&grid->decoded);
  text_free(&grid->marks);
  free(grid);
}

static CentraStatus open_stream(Grid *grid) {
  const char *path = grid->path.text;
  struct stat info;
  grid->file = fopen(path, "rb");
  REQUIRE(grid->file && fstat(fileno(grid->file), &info) == 0, "cannot read %s: %s", path, strerror(errno));
  const bool plain = is_letter((char)getc(grid->file)) && getc(grid->file);
  rewind(grid->file);
  if (plain && info.st_size > MOST_DECODED) return CENTRA_OK;
  TRY(file_read(path, 1UL << 30, &grid->decoded));
  TRY(encoding_normalise(&grid->decoded, path));
  fclose(grid->file);
  grid->file = fmemopen(grid->decoded.data, grid->decoded.length, "rb");
  return grid->file ? CENTRA_OK : FAIL_ON_FILE("read", path);
}

CentraStatus esri_open(const Wanted *wanted, Raster *raster) {
  Grid *grid;
  TRY(ALLOCATE(grid, 1));
  *grid = (Grid){{read_values, close_grid}, wanted->path, .at.line = 1};
  raster->source = &grid->source;
  raster->dim = 2;
  raster->marks_gaps = true;
  TRY(open_stream(grid));
  TRY(read_header(grid));
  for (int axis = 0; axis < 2; axis++) TRY(make_axis(grid, axis, &raster->axes[axis]));
  return survey_values(grid, raster->axes[0].count, raster->axes[1].count);
}
