#include "io/series.h"

#include "base/number.h"
#include "io/field_file.h"
#include "io/folder.h"
#include "io/h5.h"
#include "io/snapshot.h"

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

static void print_patch(FILE *file, const Series *series, const Snapshot *snapshot, const char *name, long n,
                        const long span[2]) {
  const double *box = snapshot->boxes[n];
  const long width = (long)box[BOX_COUNT], height = (long)box[BOX_COUNT + 1];
  fprintf(file,
          "<Grid Name=\"level %.0f patch %ld\"><Topology TopologyType=\"2DRectMesh\" Dimensions=\"%ld "
          "%ld\"/><Geometry GeometryType=\"VXVY\">\n",
          box[BOX_LEVEL], n, height + 1, width + 1);
  for (int axis = 0; axis < 2; axis++) {
    const double spacing = ldexp(series->domain->spacing[axis], snapshot->output_level - (int)box[BOX_LEVEL]);
    fprintf(file, "<DataItem Dimensions=\"%.0f\" " DOUBLES ">", box[BOX_COUNT + axis] + 1);
    for (int i = 0; i <= box[BOX_COUNT + axis]; i++)
      fprintf(file, " %s",
              number_rounded(series->domain->lower[axis] + (box[BOX_FIRST + axis] + i) * spacing, 12).text);
    fputs("</DataItem>\n", file);
  }
  fputs("</Geometry>\n", file);
  for (int k = 0; k < series->count; k++)
    fprintf(file,
            "<Attribute Name=\"%s\" Center=\"Cell\"><DataItem ItemType=\"HyperSlab\" Dimensions=\"%ld "
            "%ld\"><DataItem Dimensions=\"3 1\" NumberType=\"Int\" Precision=\"8\">%ld 1 %ld</DataItem>"
            "<DataItem Dimensions=\"%ld\" " DOUBLES " Format=\"HDF\">%s:/" PATCHES_PREFIX
            "%s</DataItem></DataItem></Attribute>\n",
            series->names[k], height, width, span[0], width * height, span[1], name, series->names[k]);
  fputs("</Grid>\n", file);
}

/* As the snapshot lists them. */
static CentraStatus print_patches(FILE *file, const Series *series, int number, double time) {
  Snapshot snapshot;
  long span[2] = {0}; /* the cells before a patch, and all */
  const CentraStatus status =
      snapshot_open(numbered_path(series->folder, SNAPSHOT_FILES, number).text, &snapshot);
  const long count = status == CENTRA_OK ? snapshot.patch_count : 0;
  for (long n = 0; n < count; n++)
    span[1] += (long)(snapshot.boxes[n][BOX_COUNT] * snapshot.boxes[n][BOX_COUNT + 1]);
  fprintf(file,
          "<Grid Name=\"patches\" GridType=\"Collection\" CollectionType=\"Spatial\"><Time Value=\"%s\"/>\n",
          EXACT(time));
  for (long n = 0; n < count; n++) {
    print_patch(file, series, &snapshot, numbered_name(SNAPSHOT_FILES, number).text, n, span);
    span[0] += (long)(snapshot.boxes[n][BOX_COUNT] * snapshot.boxes[n][BOX_COUNT + 1]);
  }
  fputs("</Grid>\n", file);
  snapshot_close(&snapshot);
  return status;
}

static CentraStatus print_entry(FILE *file, const Series *series, int number, double time) {
  return series->patches ? print_patches(file, series, number, time)
                         : (print_snapshot(file, series, number, time), CENTRA_OK);
}

static Path path_of(const Series *series) {
  return path_join(series->folder, series->patches ? PATCH_SERIES_FILE : SERIES_FILE);
}

/* One that cannot be read is left empty, as that must not keep a run from resuming. */
CentraStatus series_rewrite(const Series *series, const double *times, int count) {
  Path path = path_of(series);
  FILE *file;
  if (!series->patches) TRY(write_nodes(series));
  TRY(file_open(path_partial(path.text).text, "w", &file));
  fputs(HEADER, file);
  for (int number = 0; number < count; number++) {
    if (file_exists(numbered_path(series->folder, SNAPSHOT_FILES, number).text))
      print_entry(file, series, number, times[number]);
  }
  fputs(FOOTER, file);
  return file_publish(path.text, file_close(file, path.text));
}

CentraStatus series_append(const Series *series, int number, double time) {
  Path path = path_of(series);
  FILE *file;
  TRY(file_open(path.text, "r+", &file));
  fseek(file, 1 - (long)sizeof FOOTER, SEEK_END);
  const CentraStatus status = print_entry(file, series, number, time);
  fputs(FOOTER, file);
  TRY(file_close(file, path.text));
  return status == CENTRA_OK ? status : CENTRA_FAILED;
}
