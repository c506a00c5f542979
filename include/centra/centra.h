/* Centra as a library: load a case, advance it, read and write its fields.
 *
 * The caller initialises MPI. Calls marked "collective" must be made by all ranks of the case's
 * communicator with the same arguments, and return the same status on all of them. No call exits,
 * and none handles signals. Use a handle from one thread at a time.
 */
#ifndef CENTRA_H
#define CENTRA_H

#include <mpi.h>

#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct CentraCase CentraCase;
typedef struct CentraRun CentraRun;

/* As "major.minor.patch". */
CENTRA_API const char *centra_version(void);

/* Call before MPI_Init(). Works round faults in Open MPI's parallel writes, through environment
 * variables that the user has not set. */
CENTRA_API void centra_prepare_environment(void);

/* Collective. `source` is a case file or the name of a bundled case. On failure *spec is NULL. */
CENTRA_API CentraStatus centra_case_load(MPI_Comm comm, const char *source, CentraCase **spec);

/* Collective. `text` is the content of a case file. On failure *spec is NULL. */
CENTRA_API CentraStatus centra_case_parse(MPI_Comm comm, const char *text, CentraCase **spec);

/* Collective. `assignment` is "section.key=value". Keys and values are checked when a run is created. */
CENTRA_API CentraStatus centra_case_set(CentraCase *spec, const char *assignment);

/* Takes NULL too. */
CENTRA_API void centra_case_destroy(CentraCase *spec);

/* Collective. Checks the case, sets the initial state and writes the first results into output.dir.
 * The run keeps its own copy of the case. On failure *run is NULL. */
CENTRA_API CentraStatus centra_run_create(const CentraCase *spec, CentraRun **run);

/* Likewise, for a run that writes nothing. It takes the same steps. */
CENTRA_API CentraStatus centra_run_create_without_files(const CentraCase *spec, CentraRun **run);
/* Collective. Goes on from a checkpoint, or from the newest usable one in a folder. `overrides` is
 * NULL, or a list of "section.key=value" that ends with NULL. On failure *run is NULL. */
CENTRA_API CentraStatus centra_run_resume(MPI_Comm comm, const char *source, const char *const *overrides,
                                          CentraRun **run);

/* Collective. Steps to exactly `until`, or to time.end if that comes first (pass INFINITY for the
 * whole run), and writes the results that fall due on the way. Returns CENTRA_STOPPED for a
 * STOP file or time.walltime. */
CENTRA_API CentraStatus centra_run_advance(CentraRun *run, double until);

/* Collective. Takes the first of those steps, or with a staggered scheme the first two. */
CENTRA_API CentraStatus centra_run_step(CentraRun *run, double until);

CENTRA_API double centra_run_time(const CentraRun *run);
CENTRA_API double centra_run_end_time(const CentraRun *run);
CENTRA_API long centra_run_step_count(const CentraRun *run);
/* Returns the dimension, and sets the cells of the whole grid; in 1D, cells[1] is 1. A refined grid
 * is seen at its output.level, and cannot be written. */
CENTRA_API int centra_run_grid(const CentraRun *run, int cells[2]);
/* The name of a field, counted from 0, or NULL beyond the last. It lasts as long as the run. */
CENTRA_API const char *centra_run_field_name(const CentraRun *run, int index);

/* This rank's cells, along x and then y: count[] of them from global index first[]. */
CENTRA_API void centra_run_block(const CentraRun *run, int first[2], int count[2]);

/* Collective. Copies this rank's block of a field, or of the coordinate "x" or "y", into
 * values[i + j * count[0]]. */
CENTRA_API CentraStatus centra_run_read(CentraRun *run, const char *field, double *values);

/* Collective. Replaces this rank's block of `count` fields at once, each laid out as above, and keeps the
 * others. A state that is not admissible is refused, and changes nothing. Before the first step, the new
 * state is the initial one in every way. */
CENTRA_API CentraStatus centra_run_write(CentraRun *run, int count, const char *const *fields,
                                         const double *const *values);
/* Collective. Takes NULL too. */
CENTRA_API void centra_run_destroy(CentraRun *run);

#ifdef __cplusplus
}
#endif

#endif
