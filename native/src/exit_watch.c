#include "exit_watch.h"

#include <stdio.h>

enum { VALUES_SHOWN = 12 };

static _Thread_local struct {
  const double *points;
  int count, dimension;
} call;

void exit_watch_enter(const double *points, int count, int dimension) {
  call.points = points;
  call.count = count;
  call.dimension = dimension;
}

void exit_watch_leave(void) { call.count = 0; }

/* The library is never unloaded, so this runs at exit, on the thread that exits. */
__attribute__((destructor)) static void report_exit(void) {
  if (call.count == 0) {
    return;
  }
  fprintf(stderr, "vbam: The density ended the process %s (",
          call.count == 1 ? "at" : "in a batch that begins at");
  for (int i = 0; i < call.dimension && i < VALUES_SHOWN; i++) {
    fprintf(stderr, i == 0 ? "%.17g" : ", %.17g", call.points[i]);
  }
  fprintf(stderr, "%s). The run has no result. To end a run with an error, call vbam_fail.\n",
          call.dimension > VALUES_SHOWN ? ", ..." : "");
}
