#include "error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "vbam.h"

static _Thread_local char last_error[MESSAGE_SIZE];

static void format_message(char *message, const char *format, va_list arguments) {
  if (vsnprintf(message, MESSAGE_SIZE, format, arguments) >= MESSAGE_SIZE) {
    /* Cut between characters, so that the text stays valid UTF-8. */
    size_t end = MESSAGE_SIZE - sizeof "...";
    while (end > 0 && (message[end] & 0xC0) == 0x80) {
      end--;
    }
    strcpy(message + end, "...");
  }
}

int outcome_set(struct outcome *outcome, int status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  format_message(outcome->message, format, arguments);
  va_end(arguments);
  outcome->status = status;
  return status;
}

int error_set(int status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  format_message(last_error, format, arguments);
  va_end(arguments);
  return status;
}

int error_null_argument(const char *function) {
  return error_set(VBAM_INVALID, "%s was given a null pointer.", function);
}

int error_adopt(const struct outcome *outcome) {
  return outcome->status == VBAM_OK ? VBAM_OK : error_set(outcome->status, "%s", outcome->message);
}

const char *vbam_last_error(void) { return last_error; }

/* For the checks that only the Fortran module can make. */
int vbam_internal_refuse(const char *message) { return error_set(VBAM_INVALID, "%s", message); }
