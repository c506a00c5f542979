/* The file of a checkpoint: named values and fields, each covered by a checksum. docs/formats.md describes
 * it, and run/restart.c says what a run keeps in it. */
#ifndef CENTRA_IO_CHECKPOINT_H
#define CENTRA_IO_CHECKPOINT_H

#include "base/text.h"
#include "io/field_file.h"

enum { CHECKPOINT_FORMAT = 1, MOST_RECORDS = 64 };

typedef enum {
  RECORD_REAL,  /* an attribute: a double, */
  RECORD_COUNT, /* a long, */
  RECORD_BITS,  /* or an unsigned long */
  RECORD_BYTES, /* a dataset of bytes, from and to `size` bytes of memory */
  RECORD_TEXT   /* likewise, from and to a Text */
} RecordType;

/* The records of format 1 are all there, in their order, for good. Others can join them, as they have a
 * checksum of their own, which covers those that a file has. */
typedef enum {
  RECORD_REQUIRED,
  RECORD_IF_NOT_EMPTY, /* a text of format 1 */
  RECORD_ADDED
} RecordRule;

typedef struct {
  char name[48];
  RecordType type;
  RecordRule rule;
  void *value;
  size_t size;
  bool found; /* after reading; the value of one that the file lacks is left as it was */
} Record;

typedef struct {
  Record list[MOST_RECORDS];
  int count;
} Records;

void records_add(Records *records, const char *name, RecordType type, RecordRule rule, void *value,
                 size_t size);

/* After reading: whether the file had it. */
bool records_have(const Records *records, const char *name);

/* Collective, like all below. A sum of one hash for each value and its place, which no partition can change.
 */
unsigned long checkpoint_checksum(const FieldFile *fields);

/* `fields` has its path and its datasets. */
CentraStatus checkpoint_write(FieldFile *fields, const Records *records);

/* Refuses a file that is foreign, damaged or newer. */
CentraStatus checkpoint_read_records(MPI_Comm comm, const char *path, Records *records);

/* On any partition. The datasets from number `required` on are those that later versions have added: any that
 * the file lacks is taken off the list. Refuses fields that do not match the checksum. */
CentraStatus checkpoint_read_fields(FieldFile *fields, int required, unsigned long checksum);

#endif
