/* The text behind a status. */
#ifndef VBAM_ERROR_H
#define VBAM_ERROR_H

enum { MESSAGE_SIZE = 2048 };

/* A status with its text, in a form that can cross threads. */
struct outcome {
  int status;
  char message[MESSAGE_SIZE];
};

/* Fills an outcome, and returns the status. */
__attribute__((format(printf, 3, 4))) int outcome_set(struct outcome *outcome, int status,
                                                      const char *format, ...);

/* Sets this thread's last error, and returns the status. */
__attribute__((format(printf, 2, 3))) int error_set(int status, const char *format, ...);

/* Sets the last error for a function that was given NULL, and returns VBAM_INVALID. */
int error_null_argument(const char *function);

/* Makes an outcome this thread's last error unless it is VBAM_OK, and returns its status. */
int error_adopt(const struct outcome *outcome);

#endif
