#include "data/formats.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/encoding.h"
#include "data/catalogue.h"

enum { HEAD_BYTES = 4096 };

static CentraStatus parse_axes(char *list, Wanted *wanted) {
  char *rest;
  int count = 0;
  for (char *name = strtok_r(list, ",", &rest); name; name = strtok_r(NULL, ",", &rest)) {
    REQUIRE(count < 2, "a function of data takes one argument or two");
    snprintf(wanted->axes[count++], sizeof *wanted->axes, "%s", string_trim(name));
  }
  return CENTRA_OK;
}

CentraStatus wanted_parse(const char *folder, const char *text, Wanted *wanted) {
  Path copy = path_format("%s", text);
  *wanted = (Wanted){path_join(folder, text)};
  char *colon = strrchr(copy.text, ':');
  if (!colon || file_exists(wanted->path.text)) return CENTRA_OK;
  *colon++ = '\0';
  wanted->path = path_join(folder, string_trim(copy.text));
  char *variable = string_trim(colon), *bracket = strrchr(variable, '('), *end = variable + strlen(variable);
  if (bracket && end[-1] == ')') {
    *bracket = end[-1] = '\0';
    TRY(parse_axes(bracket + 1, wanted));
  }
  snprintf(wanted->variable, sizeof wanted->variable, "%s", string_trim(variable));
  return CENTRA_OK;
}

static CentraStatus read_head(const char *path, Text *head) {
  struct stat info;
  REQUIRE(stat(path, &info) == 0, "cannot read %s: %s", path, strerror(errno));
  REQUIRE(S_ISREG(info.st_mode), "%s is not a plain file", path);
  FILE *file = fopen(path, "rb");
  REQUIRE(file, "cannot read %s: %s", path, strerror(errno));
  text_resize(head, HEAD_BYTES);
  if (!head->out_of_memory) text_resize(head, fread(head->data, 1, HEAD_BYTES, file));
  fclose(file);
  TRY(text_status(head));
  REQUIRE(head->length, "%s is empty", path);
  return CENTRA_OK;
}

static bool holds(const Text *head, size_t offset, const char *bytes, size_t count) {
  return offset + count <= head->length && memcmp(head->data + offset, bytes, count) == 0;
}

#define STARTS_WITH(head, literal) holds(head, 0, literal, sizeof(literal) - 1)

/* A block of the user's may come first. */
static bool is_hdf5(const Text *head) {
  for (size_t offset = 0; offset < HEAD_BYTES; offset = offset ? 2 * offset : 512) {
    if (holds(head, offset, "\211HDF\r\n\032\n", 8)) return true;
  }
  return false;
}

static CentraStatus refuse_foreign(const char *path, const Text *head) {
  const char *ending = strrchr(path, '.');
  REQUIRE(!STARTS_WITH(head, "II*\0") && !STARTS_WITH(head, "MM\0*") && !STARTS_WITH(head, "II+\0") &&
              !STARTS_WITH(head, "MM\0+"),
          "%s is a TIFF or GeoTIFF file; convert it with 'gdal_translate -of netCDF %s converted.nc'", path,
          path);
  REQUIRE(!(STARTS_WITH(head, "MATLAB ") && memchr(head->data, 0, head->length)) &&
              !(ending && same_word(ending, ".mat") && memchr(head->data, 0, head->length)),
          "%s is a MATLAB file; convert it: in MATLAB with writematrix() for a table, or nccreate() and "
          "ncwrite() "
          "for a raster; in Python with numpy.save('converted.npy', scipy.io.loadmat('%s')['NAME'])",
          path, path);
  REQUIRE(
      !STARTS_WITH(head, "PK\3\4"),
      "%s is a ZIP archive, as .npz and .xlsx files are; save a sheet as CSV, or an array with numpy.save() "
      "or xarray's to_netcdf()",
      path);
  REQUIRE(!STARTS_WITH(head, "\037\213"), "%s is compressed; unpack it with gunzip", path);
  REQUIRE(!STARTS_WITH(head, "GRIB") && !STARTS_WITH(head, "\016\003\023\001"),
          "%s is a GRIB or HDF4 file; convert it with 'gdal_translate -of netCDF %s converted.nc'", path,
          path);
  return CENTRA_OK;
}

static CentraStatus open_text(const Wanted *wanted, Text *head, Raster *raster, Found *found) {
  REQUIRE(encoding_normalise(head, "") == CENTRA_OK, "%s is not a CSV, ESRI ASCII, .npy, HDF5 or netCDF file",
          wanted->path.text);
  char *line = NULL;
  for (char *rest = head->data; (line = next_line(&rest)) && strchr("#", *string_trim(line));) continue;
  if (line) line = string_trim(line), line[strcspn(line, " \t")] = '\0';
  if (!line || !esri_recognise(line)) return csv_open(wanted, raster, found);
  found->absent = *wanted->variable && !wanted->takes_nameless;
  found->attached = true;
  REQUIRE(!found->absent, "%s has no array '%s', as it is one grid without a name", wanted->path.text,
          wanted->variable);
  return esri_open(wanted, raster);
}

static CentraStatus open_by_head(const Wanted *wanted, Text *head, Raster *raster, Found *found) {
  TRY(refuse_foreign(wanted->path.text, head));
  const bool classic = STARTS_WITH(head, "CDF\1") || STARTS_WITH(head, "CDF\2") || STARTS_WITH(head, "CDF\5");
  CatalogueOpener *opener = is_hdf5(head)                    ? hdf5_catalogue
                            : STARTS_WITH(head, "\223NUMPY") ? npy_catalogue
                            : classic                        ? netcdf_catalogue
                                                             : NULL;
  return opener ? array_open(opener, wanted, raster, found) : open_text(wanted, head, raster, found);
}

CentraStatus raster_open(const Wanted *wanted, Raster *raster, Found *found) {
  Text head = {0};
  *raster = (Raster){0};
  *found = (Found){0};
  snprintf(raster->file, sizeof raster->file, "%.255s", path_name(wanted->path.text));
  CentraStatus status = read_head(wanted->path.text, &head);
  if (status == CENTRA_OK) status = open_by_head(wanted, &head, raster, found);
  text_free(&head);
  TRY(status);
  REQUIRE(!wanted->dim || raster->dim == wanted->dim, "%s holds %dD data, and the problem is %dD",
          wanted->path.text, raster->dim, wanted->dim);
  return raster_divide(raster);
}
