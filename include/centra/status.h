#ifndef CENTRA_STATUS_H
#define CENTRA_STATUS_H

#define CENTRA_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

/* Returned by every call that can fail. The values are the program's exit statuses. */
typedef enum {
  CENTRA_OK = 0,
  CENTRA_FAILED = 1,    /* blow-up, or a failure of disk or memory */
  CENTRA_BAD_INPUT = 2, /* nothing was computed or written */
  CENTRA_STOPPED = 3    /* stopped early on request, with a checkpoint to resume from */
} CentraStatus;

/* Why this thread's last call did not return CENTRA_OK. Valid until its next call. */
CENTRA_API const char *centra_error_message(void);

/* A run's warnings go to standard error, from its rank 0. This sends them to a function of the caller's
 * instead, or with NULL back again. It holds for the whole process. */
typedef void CentraWarningHandler(const char *message);
CENTRA_API void centra_set_warning_handler(CentraWarningHandler *handler);

#ifdef __cplusplus
}
#endif

#endif
