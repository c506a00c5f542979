#include "io/series.h"

#include "base/number.h"
#include "io/field_file.h"
#include "io/folder.h"
#include "io/h5.h"

static const char HEADER[] =
    "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n"
    "<Grid Name=\"snapshots\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
static const char FOOTER[] = "</Grid>\n</Domain>\n</Xdmf>\n";

#define DOUBLES "NumberType=\"Float\" Precision=\"8\""

/* Longer lists of nodes go into a file of their own. Each snapshot would repeat them, and XML readers refuse
 * a text of 10 MB. */
enum { MOST_LISTED = 4096 };

/* A 1D grid is shown as a band, a tenth as high as it is long. */
static double node_at(const Domain *domain, int axis, int i) {
  return axis < domain->dim ? domain_coordinate(domain, axis, i, -0.5)
                            : i * (domain->upper[0] - domain->lower[0]) / 10;
}

static void print_nodes(FILE *file, const Domain *domain, int axis) {
  const bool listed = domain->cells[axis] <= MOST_LISTED;
  fprintf(file, "    <DataItem Dimensions=\"%d\" " DOUBLES " Format=\"%s\">", domain->cells[axis] + 1,
          listed ? "XML" : "HDF");
  for (int i = 0; listed && i <= domain->cells[axis]; i++)
    fprintf(file, "%s%s", i % 16 ? " " : "\n", number_rounded(node_at(domain, axis, i), 15).text);
  if (!listed) fprintf(file, NODES_FILE ":/%c", "xy"[axis]);
  fputs("</DataItem>\n", file);
}

static CentraStatus put_nodes(const H5File *file, const Domain *domain, int axis) {
  double nodes[MOST_LISTED];
  const int total = domain->cells[axis] + 1;
  TRY(h5_create_dataset(file, axis ? "y" : "x", (H5Shape){1, {total, 1}}));
  for (int first = 0; first < total; first += MOST_LISTED) {
    const int count = total - first < MOST_LISTED ? total - first : MOST_LISTED;
    for (int i = 0; i < count; i++) nodes[i] = node_at(domain, axis, first + i);
    TRY(h5_transfer(file, axis ? "y" : "x", (H5Block){{first, 0}, {count, 1}, nodes, 0}));
  }
  return CENTRA_OK;
}

static CentraStatus write_nodes(const Series *series) {
  const Domain *domain = series->domain;
  const Path path = path_join(series->folder, NODES_FILE);
  if (domain->cells[0] <= MOST_LISTED && domain->cells[1] <= MOST_LISTED) return CENTRA_OK;
  H5File file;
  CentraStatus status =
      field_file_reserve(path.text, sizeof(double) * ((size_t)domain->cells[0] + (size_t)domain->cells[1]));
  if (status != CENTRA_OK) return file_publish(path.text, status);
  status = h5_open(path.text, H5_CREATE, MPI_COMM_SELF, &file);
  for (int axis = 0; axis < 2 && status == CENTRA_OK; axis++) status = put_nodes(&file, domain, axis);
  return file_publish(path.text, h5_close(&file, status));
}

/* 2DRectMesh, because ParaView puts a 2DCoRectMesh in the y-z plane. */
static void print_snapshot(FILE *file, const Series *series, int number, double time) {
  const Domain *domain = series->domain;
  Path name = numbered_name(SNAPSHOT_FILES, number);
  /* Two extents in 1D too: given one, ParaView's XDMF 2 reader takes only the first cell. */
  Path cells = path_format("%d %d", domain->cells[1], domain->cells[0]);
  fprintf(file, "<Grid Name=\"grid\" GridType=\"Uniform\">\n  <Time Value=\"%s\"/>\n", EXACT(time));
  fprintf(file, "  <Topology TopologyType=\"2DRectMesh\" Dimensions=\"%d %d\"/>\n", domain->cells[1] + 1,
          domain->cells[0] + 1);
  fputs("  <Geometry GeometryType=\"VXVY\">\n", file);
  print_nodes(file, domain, 0);
  print_nodes(file, domain, 1);
  fputs("  </Geometry>\n", file);
  for (int k = 0; k < series->count; k++) {
    const char *field = series->names[k];
    fprintf(file, "  <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">\n", field);
    fprintf(file, "    <DataItem Dimensions=\"%s\" " DOUBLES " Format=\"HDF\">%s:/%s</DataItem>\n",
            cells.text, name.text, field);
    fputs("  </Attribute>\n", file);
  }
  fputs("</Grid>\n", file);
}

CentraStatus series_rewrite(const Series *series, const double *times, int count) {
  Path path = path_join(series->folder, SERIES_FILE);
  FILE *file;
  TRY(write_nodes(series));
  TRY(file_open(path_partial(path.text).text, "w", &file));
  fputs(HEADER, file);
  for (int number = 0; number < count; number++) {
    if (file_exists(numbered_path(series->folder, SNAPSHOT_FILES, number).text))
      print_snapshot(file, series, number, times[number]);
  }
  fputs(FOOTER, file);
  return file_publish(path.text, file_close(file, path.text));
}

CentraStatus series_append(const Series *series, int number, double time) {
  Path path = path_join(series->folder, SERIES_FILE);
  FILE *file;
  TRY(file_open(path.text, "r+", &file));
  fseek(file, 1 - (long)sizeof FOOTER, SEEK_END);
  print_snapshot(file, series, number, time);
  fputs(FOOTER, file);
  return file_close(file, path.text);
}
