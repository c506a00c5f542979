#include "io/checkpoint.h"

#include <string.h>

#include "base/hash.h"
#include "base/parallel.h"
#include "io/h5.h"

/* By whether their records were added: the attributes that hold the checksums. */
static const char *const checksum_names[2] = {"header_checksum", "extras_checksum"};

void records_add(Records *records, const char *name, RecordType type, RecordRule rule, void *value,
                 size_t size) {
  assert(records->count < MOST_RECORDS && strlen(name) < sizeof records->list->name);
  Record *record = &records->list[records->count++];
  *record = (Record){.type = type, rule, value, type < RECORD_BYTES ? sizeof(double) : size};
  snprintf(record->name, sizeof record->name, "%s", name);
}

bool records_have(const Records *records, const char *name) {
  for (int n = 0; n < records->count; n++) {
    if (strcmp(records->list[n].name, name) == 0) return records->list[n].found;
  }
  return false;
}

static hid_t attribute_type(const Record *record) {
  return record->type == RECORD_REAL    ? H5T_NATIVE_DOUBLE
         : record->type == RECORD_COUNT ? H5T_NATIVE_LONG
                                        : H5T_NATIVE_ULONG;
}

static Text bytes_of(const Record *record) {
  return record->type == RECORD_TEXT ? *(const Text *)record->value : (Text){record->value, record->size};
}

unsigned long checkpoint_checksum(const FieldFile *fields) {
  unsigned long sum = 0;
  for (int n = 0; n < fields->count; n++) {
    const Dataset *dataset = &fields->datasets[n];
    EACH_SEGMENT(segment, dataset->field) {
      const double *values = field_values(dataset->field, segment, dataset->k);
      uint64_t place = hash_word((uint64_t)n + 1) + HASH_STEP * (uint64_t)segment_order(segment);
      for (int i = 0; i < segment.count; i++, place += HASH_STEP) sum += hash_double(place, values[i]);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UNSIGNED_LONG, MPI_SUM, fields->datasets[0].field->mesh->comm);
  return sum;
}

static CentraStatus write_records(const H5File *file, const FieldFile *fields) {
  const Records *records = fields->context;
  uint64_t hashes[2] = {0};
  TRY(h5_put_scalar(file, "format_version", H5T_NATIVE_INT, &(int){CHECKPOINT_FORMAT}));
  for (const Record *record = records->list; record < records->list + records->count; record++) {
    const Text bytes = bytes_of(record);
    uint64_t *hash = &hashes[record->rule == RECORD_ADDED];
    if (record->rule == RECORD_IF_NOT_EMPTY && !bytes.length) continue;
    TRY(record->type < RECORD_BYTES ? h5_put_scalar(file, record->name, attribute_type(record), record->value)
                                    : h5_put_bytes(file, record->name, &bytes));
    *hash = hash_bytes(*hash, bytes.data, bytes.length);
  }
  for (int added = 0; added < 2; added++)
    TRY(h5_put_scalar(file, checksum_names[added], H5T_NATIVE_UINT64, &hashes[added]));
  return CENTRA_OK;
}

CentraStatus checkpoint_write(FieldFile *fields, const Records *records) {
  fields->describe = write_records;
  fields->context = records;
  for (int n = 0; n < records->count; n++) fields->described_bytes += bytes_of(&records->list[n]).length;
  return field_file_write(fields);
}

/* Fewer bytes than there is room for are no fault: a record may have one value for each variable. */
static CentraStatus read_bytes(const H5File *file, const Record *record, uint64_t *hash) {
  Text bytes = {0};
  CentraStatus status = h5_get_bytes(file, record->name, &bytes);
  if (status == CENTRA_OK && bytes.length > record->size) status = REFUSE("'%s' is too long", record->name);
  if (status == CENTRA_OK) {
    memcpy(record->value, bytes.data, bytes.length);
    *hash = hash_bytes(*hash, bytes.data, bytes.length);
  }
  text_free(&bytes);
  return status;
}

static CentraStatus read_record(const H5File *file, Record *record, uint64_t *hash) {
  const bool attribute = record->type < RECORD_BYTES;
  record->found =
      record->rule == RECORD_REQUIRED || (attribute ? h5_has_attribute : h5_has_dataset)(file, record->name);
  if (!record->found) return CENTRA_OK;
  if (record->type == RECORD_BYTES) return read_bytes(file, record, hash);
  TRY(attribute ? h5_get_scalar(file, record->name, attribute_type(record), record->value)
                : h5_get_bytes(file, record->name, record->value));
  *hash = hash_bytes(*hash, bytes_of(record).data, bytes_of(record).length);
  return CENTRA_OK;
}

static CentraStatus check_format(const H5File *file) {
  const char *name = file->name.text;
  int version = 0;
  if (h5_has_attribute(file, "format_version"))
    TRY(h5_get_scalar(file, "format_version", H5T_NATIVE_INT, &version));
  REQUIRE(version <= CHECKPOINT_FORMAT,
          "%s has the newer format version %d, and this Centra reads up to %d; upgrade it", name, version,
          CHECKPOINT_FORMAT);
  REQUIRE(version > 0 && h5_has_attribute(file, checksum_names[0]), "%s is not a Centra checkpoint%s", name,
          h5_has_attribute(file, "case") ? "; a snapshot can start a new case, with initial.file"
                                         : ", or is damaged");
  return CENTRA_OK;
}

static CentraStatus read_and_verify(const H5File *file, Records *records) {
  uint64_t hashes[2] = {0}, stored[2] = {0};
  for (int added = 0; added < 2; added++) {
    if (h5_has_attribute(file, checksum_names[added]))
      TRY(h5_get_scalar(file, checksum_names[added], H5T_NATIVE_UINT64, &stored[added]));
  }
  for (int n = 0; n < records->count; n++)
    TRY(read_record(file, &records->list[n], &hashes[records->list[n].rule == RECORD_ADDED]));
  REQUIRE(hashes[0] == stored[0], "its case or clock does not match its checksum");
  REQUIRE(hashes[1] == stored[1], "its budget, step control or index of data does not match its checksum");
  return CENTRA_OK;
}

static CentraStatus read_records(const char *path, Records *records) {
  H5File file;
  CentraStatus status = h5_open(path, H5_READ, MPI_COMM_SELF, &file);
  if (status == CENTRA_OK) status = check_format(&file);
  if (status == CENTRA_OK && read_and_verify(&file, records) != CENTRA_OK)
    status = REFUSE("%s is damaged: %s", path, error_message());
  return h5_close(&file, status);
}

CentraStatus checkpoint_read_records(MPI_Comm comm, const char *path, Records *records) {
  TRY(ON_ROOT(comm, read_records(path, records)));
  for (Record *record = records->list; record < records->list + records->count; record++) {
    MPI_Bcast(&record->found, 1, MPI_C_BOOL, 0, comm);
    if (record->found && record->type == RECORD_TEXT) TRY(parallel_share_text(comm, record->value));
    if (record->found && record->type != RECORD_TEXT)
      MPI_Bcast(record->value, (int)record->size, MPI_BYTE, 0, comm);
  }
  return CENTRA_OK;
}

/* Each rank opens the file alone: a collective read of a damaged file could hang. */
static CentraStatus read_datasets(FieldFile *fields, int required) {
  H5File file;
  CentraStatus status = h5_open(fields->path, H5_READ, MPI_COMM_SELF, &file);
  int kept = 0;
  for (int n = 0; n < fields->count && status == CENTRA_OK; n++) {
    if (n >= required && !h5_has_dataset(&file, fields->datasets[n].name)) continue;
    status = field_file_read(&file, &fields->datasets[n]);
    fields->datasets[kept++] = fields->datasets[n];
  }
  fields->count = kept;
  return h5_close(&file, status);
}

CentraStatus checkpoint_read_fields(FieldFile *fields, int required, unsigned long checksum) {
  assert(required > 0);
  TRY(parallel_agree(fields->datasets[0].field->mesh->comm, read_datasets(fields, required)));
  REQUIRE(checkpoint_checksum(fields) == checksum, "%s is damaged: its fields do not match their checksum",
          fields->path);
  return CENTRA_OK;
}
