/* Runs in which the host asks for points, and tells their values in the same order. */
#include <string.h>

#include "run.h"

int vbam_ask(vbam_sampler *sampler, double *points, int capacity, int *count) {
  if (count != NULL) {
    *count = 0;
  }
  int status =
      sampler_check_or_unstarted(sampler, __func__, AWAITING_ASK, points != NULL && count != NULL);
  if (status != VBAM_OK) {
    return status;
  }
  if (capacity < 1) {
    return error_set(VBAM_INVALID, "vbam_ask needs room for a point, and has %d.", capacity);
  }
  struct worker *worker = &sampler->worker;
  if (sampler->state == UNSTARTED) {
    run_begin(sampler, ASK_FORM);
  } else if (sampler->answered == worker->count || worker->failed) {
    sampler->answered = 0;
    sampler->wanted = worker_continue(worker);
  }
  if (!sampler->wanted) {
    return run_end(sampler);
  }
  int left = worker->count - sampler->answered;
  size_t d = (size_t)worker->dimension;
  *count = sampler->asked = left < capacity ? left : capacity;
  memcpy(points, worker->points + (size_t)sampler->answered * d,
         (size_t)sampler->asked * d * sizeof *points);
  sampler->state = AWAITING_TELL;
  return VBAM_OK;
}

int vbam_tell(vbam_sampler *sampler, const double *values, int count) {
  int status = sampler_check(sampler, __func__, AWAITING_TELL, values != NULL);
  if (status != VBAM_OK) {
    return status;
  }
  if (count != sampler->asked) {
    return error_set(VBAM_INVALID, "vbam_tell was given %d values for %d points.", count,
                     sampler->asked);
  }
  memcpy(sampler->worker.values + sampler->answered, values, (size_t)count * sizeof *values);
  sampler->answered += count;
  sampler->state = AWAITING_ASK;
  return VBAM_OK;
}
