#include "solids/polygons.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/files.h"
#include "base/table.h"

enum { MOST_SLICES = 512 };

typedef struct Edge {
  double from[2], to[2];
  int polygon;
} Edge;

typedef struct {
  Table table;
  int columns[2], label; /* the latter is -1 if there is none */
  char *rest;            /* of the file, after line number `line` */
  int line;
} Vertices;

static CentraStatus find_columns(Vertices *vertices) {
  const Table *table = &vertices->table;
  const bool named = table_find(table, "x") >= 0 && table_find(table, "y") >= 0;
  REQUIRE(named || table->columns == 2, "%s needs the columns x and y", table->source);
  REQUIRE(table->columns <= 3 && !table->text_columns,
          "%s has more columns than x, y and a number for each polygon; remove the others", table->source);
  for (int axis = 0; axis < 2; axis++) {
    vertices->columns[axis] = named ? table_find(table, axis ? "y" : "x") : axis;
    TRY(table_check_column(table, vertices->columns[axis], true));
  }
  vertices->label = table->columns == 3 ? 3 - vertices->columns[0] - vertices->columns[1] : -1;
  return CENTRA_OK;
}

static double coordinate(const Vertices *vertices, int row, int axis) {
  return table_value(&vertices->table, row, vertices->columns[axis]);
}

/* A table passes over blank lines, so they are looked for here. Rows must be asked for in order. */
static bool follows_blank_line(Vertices *vertices, int row) {
  bool blank = false;
  for (const char *line; vertices->line < vertices->table.lines[row] && (line = next_line(&vertices->rest));
       vertices->line++)
    blank |= !line[strspn(line, " \t,;")];
  return blank;
}

static bool is_gap(const Vertices *vertices, int row) {
  return isnan(coordinate(vertices, row, 0)) && isnan(coordinate(vertices, row, 1));
}

static bool is_same_point(const Vertices *vertices, int a, int b) {
  return coordinate(vertices, a, 0) == coordinate(vertices, b, 0) &&
         coordinate(vertices, a, 1) == coordinate(vertices, b, 1);
}

/* The row after the last of the polygon that starts at `first`. */
static int polygon_end(Vertices *vertices, int first) {
  const Table *table = &vertices->table;
  int end = first + 1;
  follows_blank_line(vertices, first);
  while (end < table->rows && !is_gap(vertices, end) &&
         (vertices->label >= 0 || !follows_blank_line(vertices, end)) &&
         !(end > first + 3 && is_same_point(vertices, first, end - 1)) &&
         (vertices->label < 0 ||
          table_value(table, end, vertices->label) == table_value(table, first, vertices->label)))
    end++;
  return end;
}

static CentraStatus list_edges(Vertices *vertices, Polygons *polygons) {
  const Table *table = &vertices->table;
  TRY(ALLOCATE(polygons->edges, (size_t)table->rows));
  for (int first = 0, end; first < table->rows; first = end) {
    end = first + 1;
    if (is_gap(vertices, first)) continue;
    end = polygon_end(vertices, first);
    if (end - first < 3)
      return REFUSE_ROW(table, first, "the polygon that starts here has fewer than three corners");
    for (int row = first; row < end; row++) {
      const int next = row + 1 < end ? row + 1 : first;
      const Edge edge = {{coordinate(vertices, row, 0), coordinate(vertices, row, 1)},
                         {coordinate(vertices, next, 0), coordinate(vertices, next, 1)},
                         first};
      if (isnan(edge.from[0] + edge.from[1])) return REFUSE_ROW(table, row, "a corner lacks x or y");
      polygons->edges[polygons->count++] = edge;
      polygons->height =
          (Interval){fmin(polygons->height.lower, edge.from[1]), fmax(polygons->height.upper, edge.from[1])};
    }
  }
  REQUIRE(polygons->height.upper > polygons->height.lower, "the polygons of %s have no area", table->source);
  return CENTRA_OK;
}

static int slice_of(const Polygons *polygons, double y) {
  const double share = (y - polygons->height.lower) / interval_width(polygons->height);
  return (int)fmax(0, fmin(polygons->slices - 1, floor(share * polygons->slices)));
}

static bool reaches(const Polygons *polygons, const Edge *edge, int slice) {
  return slice_of(polygons, fmin(edge->from[1], edge->to[1])) <= slice &&
         slice <= slice_of(polygons, fmax(edge->from[1], edge->to[1]));
}

static CentraStatus slice_edges(Polygons *polygons) {
  Text listed = {0};
  polygons->slices = polygons->count < MOST_SLICES ? polygons->count : MOST_SLICES;
  TRY(ALLOCATE(polygons->first_listed, (size_t)polygons->slices + 1));
  for (int slice = 0; slice < polygons->slices; slice++) {
    for (int n = 0; n < polygons->count; n++) {
      if (reaches(polygons, &polygons->edges[n], slice)) text_append_bytes(&listed, &n, sizeof n);
    }
    polygons->first_listed[slice + 1] = (int)(listed.length / sizeof(int));
  }
  polygons->listed = (int *)listed.data;
  return text_status(&listed);
}

CentraStatus polygons_parse(const char *source, const Text *content, Polygons *polygons) {
  Vertices vertices = {0};
  Text lines = {0};
  *polygons = (Polygons){.height = {INFINITY, -INFINITY}};
  text_append_bytes(&lines, content->data, content->length);
  CentraStatus status = text_status(&lines);
  if (status == CENTRA_OK)
    status = table_parse_with_gaps(source, content->data, content->length, &vertices.table);
  if (status == CENTRA_OK) status = encoding_normalise(&lines, source);
  vertices.rest = lines.data;
  if (status == CENTRA_OK) status = find_columns(&vertices);
  if (status == CENTRA_OK) status = list_edges(&vertices, polygons);
  table_free(&vertices.table);
  text_free(&lines);
  return status == CENTRA_OK ? slice_edges(polygons) : status;
}

void polygons_free(Polygons *polygons) {
  free(polygons->edges);
  free(polygons->listed);
  free(polygons->first_listed);
}

/* A ray from the point along x crosses the edges of a polygon round it an odd number of times. */
bool polygons_contain(const Polygons *polygons, double x, double y) {
  if (!polygons->count) return false;
  const int slice = slice_of(polygons, y);
  bool inside = false;
  for (int n = polygons->first_listed[slice], polygon = -1; n < polygons->first_listed[slice + 1]; n++) {
    const Edge *edge = &polygons->edges[polygons->listed[n]];
    if (edge->polygon != polygon && inside) return true;
    polygon = edge->polygon;
    if ((edge->from[1] > y) == (edge->to[1] > y)) continue;
    inside ^= x < edge->from[0] +
                      (y - edge->from[1]) / (edge->to[1] - edge->from[1]) * (edge->to[0] - edge->from[0]);
  }
  return inside;
}

/* Unless an axis, or the edge's own line, parts the two. */
static bool meets(const Edge *edge, Box box) {
  double gap = 0, reach = 0;
  for (int axis = 0; axis < 2; axis++) {
    const Interval range = box.range[axis];
    const double normal = (axis ? 1 : -1) * (edge->to[!axis] - edge->from[!axis]);
    if (fmax(edge->from[axis], edge->to[axis]) < range.lower ||
        fmin(edge->from[axis], edge->to[axis]) > range.upper)
      return false;
    gap += normal * (interval_middle(range) - edge->from[axis]);
    reach += 0.5 * fabs(normal) * interval_width(range);
  }
  return fabs(gap) <= reach;
}

bool polygons_cross(const Polygons *polygons, Box box) {
  if (!polygons->count) return false;
  const int from = polygons->first_listed[slice_of(polygons, box.range[1].lower)],
            to = polygons->first_listed[slice_of(polygons, box.range[1].upper) + 1];
  for (int n = from; n < to; n++) {
    if (meets(&polygons->edges[polygons->listed[n]], box)) return true;
  }
  return false;
}
