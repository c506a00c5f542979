#include "data/coordinates.h"

#include <stdlib.h>

#include "data/packing.h"

static Role role_of_array(Catalogue *catalogue, const Array *array) {
  char axis[8] = "", standard[64] = "";
  if (catalogue->text) catalogue->text(catalogue, array, "axis", axis, sizeof axis);
  if (catalogue->text) catalogue->text(catalogue, array, "standard_name", standard, sizeof standard);
  if (role_of(axis) != ROLE_UNKNOWN) return role_of(axis);
  if (strstr(standard, "_x_coordinate") || strstr(standard, "_y_coordinate"))
    return strstr(standard, "_x_") ? ROLE_X : ROLE_Y;
  return role_of(role_of(standard) != ROLE_UNKNOWN ? standard : path_name(array->path));
}

static Coordinates in_array(Catalogue *catalogue, const Array *array, int along, bool attached) {
  return (Coordinates){array, along, attached, path_name(array->path), role_of_array(catalogue, array)};
}

static Coordinates find_own(Catalogue *catalogue, const Dimension *dimension) {
  const char *name = path_name(dimension->name);
  for (const Array *array = catalogue->arrays; array < catalogue->arrays + catalogue->count; array++) {
    if (array_is_own_coordinate(array) && array->real && strcmp(array->path, dimension->name) == 0 &&
        array->dimensions[0].size == dimension->size)
      return in_array(catalogue, array, 0, true);
  }
  return (Coordinates){
      .name = name,
      .role = role_of(name),
      .anonymous = !*name || starts_with_word(name, "dim_") || starts_with_word(name, "phony_dim")};
}

/* In the array's group, or in one that holds it. */
static bool is_in_sight(const Array *other, const Array *array) {
  return other != array && other->real &&
         strncmp(other->path, array->path, (size_t)(path_name(other->path) - other->path)) == 0;
}

static bool same_dimension(const Dimension *a, const Dimension *b) {
  return a->size == b->size && (!*a->name || !*b->name || strcmp(a->name, b->name) == 0);
}

static CentraStatus read_line(Catalogue *catalogue, const Array *array, int along, long across,
                              double **values) {
  long first[MOST_DIMENSIONS] = {0}, count[MOST_DIMENSIONS];
  Packing packing;
  for (int n = 0; n < array->rank; n++) count[n] = n == along ? array->dimensions[n].size : 1;
  if (array->rank == 2) first[!along] = across;
  TRY(ALLOCATE(*values, (size_t)count[along]));
  TRY(packing_read(catalogue, array, &packing));
  return packing_unpack(catalogue, array, &packing, first, count, *values);
}

/* Of an array as meshgrid() makes it: whether the first and last lines along a dimension are the same. */
static CentraStatus repeats_line(Catalogue *catalogue, const Array *array, int along, bool *repeats) {
  double *lines[2] = {NULL, NULL};
  CentraStatus status = CENTRA_OK;
  for (int n = 0; n < 2 && status == CENTRA_OK; n++)
    status = read_line(catalogue, array, along, n * (array->dimensions[!along].size - 1), &lines[n]);
  const long size = array->dimensions[along].size;
  *repeats = status == CENTRA_OK && lines[0][0] != lines[0][size - 1];
  for (long i = 0; i < size && *repeats; i++) *repeats = lines[0][i] == lines[1][i];
  free(lines[0]);
  free(lines[1]);
  return status;
}

static CentraStatus offer_mesh(Catalogue *catalogue, const Array *mesh, const Array *array,
                               const int dimensions[2], Coordinates found[2]) {
  for (int n = 0; n < 2; n++) {
    if (dimensions[0] < 0 || !same_dimension(&mesh->dimensions[n], &array->dimensions[dimensions[n]]))
      return CENTRA_OK;
  }
  for (int along = 0; along < 2; along++) {
    bool repeats;
    TRY(repeats_line(catalogue, mesh, along, &repeats));
    if (repeats && !found[along].array)
      found[along] = in_array(catalogue, mesh, along, *mesh->dimensions->name);
    if (repeats) return CENTRA_OK;
  }
  REQUIRE(
      (found[0].array && found[1].array) || mesh->dimensions[0].size == 1 || mesh->dimensions[1].size == 1,
      "'%s' in %s varies along both dimensions; a curved or rotated grid must first be interpolated to a "
      "rectangular one",
      mesh->path, catalogue->path.text);
  return CENTRA_OK;
}

/* Where both dimensions fit, the first argument goes to the faster one, as in NumPy's (ny, nx). */
static void offer_line(Catalogue *catalogue, const Array *line, bool first_argument, const Array *array,
                       const int dimensions[2], Coordinates found[2]) {
  const Coordinates offer = in_array(catalogue, line, 0, *line->dimensions->name);
  for (int attempt = 0; attempt < 2; attempt++) {
    const int n = first_argument ? !attempt : attempt;
    const bool fits =
        dimensions[n] >= 0 && same_dimension(line->dimensions, &array->dimensions[dimensions[n]]);
    if (!fits || found[n].array || (found[n].role != ROLE_UNKNOWN && found[n].role != offer.role)) continue;
    found[n] = offer;
    return;
  }
}

/* Those that the user names come first; then any that are named like coordinates, x before y before time. */
static CentraStatus find_beside(Catalogue *catalogue, const Wanted *wanted, const Array *array,
                                const int dimensions[2], Coordinates found[2]) {
  for (int pass = -2; pass < ROLE_UNKNOWN; pass++) {
    for (const Array *other = catalogue->arrays; other < catalogue->arrays + catalogue->count; other++) {
      const char *name = path_name(other->path);
      if (!is_in_sight(other, array) || other == found[0].array || other == found[1].array) continue;
      if (pass < 0 ? strcmp(name, wanted->axes[pass + 2]) != 0
                   : (int)role_of(name) != pass || strchr(name, '_'))
        continue;
      if (other->rank == 1)
        offer_line(catalogue, other, pass == -2 || pass == ROLE_X, array, dimensions, found);
      if (other->rank == 2) TRY(offer_mesh(catalogue, other, array, dimensions, found));
    }
  }
  return CENTRA_OK;
}

CentraStatus coordinates_find(Catalogue *catalogue, const Wanted *wanted, const Array *array,
                              const int dimensions[2], Coordinates found[2]) {
  for (int n = 0; n < 2; n++)
    found[n] = dimensions[n] < 0 ? (Coordinates){.name = ""}
                                 : find_own(catalogue, &array->dimensions[dimensions[n]]);
  if ((found[0].array || dimensions[0] < 0) && found[1].array) return CENTRA_OK;
  return find_beside(catalogue, wanted, array, dimensions, found);
}

CentraStatus coordinates_read(Catalogue *catalogue, const Coordinates *coordinates, Axis *axis) {
  const Array *array = coordinates->array;
  double *values = NULL;
  snprintf(axis->name, sizeof axis->name, "%.63s", coordinates->anonymous ? "" : coordinates->name);
  axis->role = coordinates->role;
  if (!array) return CENTRA_OK;
  if (catalogue->text) catalogue->text(catalogue, array, "units", axis->unit, sizeof axis->unit);
  const CentraStatus status = read_line(catalogue, array, coordinates->along, 0, &values);
  if (status != CENTRA_OK) return free(values), status;
  REQUIRE(axis_from_coordinates(values, array->single_precision, axis, &(long){0}) == CENTRA_OK, "%s: %s",
          catalogue->path.text, error_message());
  return CENTRA_OK;
}
