#include "run.h"

#include <stdio.h>

void run_begin(vbam_sampler *sampler, enum form form) {
  struct launch launch = {form,
                          sampler->refusal.status == VBAM_OK ? NULL : sampler->refusal.message};
  sampler->wanted = worker_begin(&sampler->worker, job_run, &launch);
}

static void mark_over(vbam_sampler *sampler) {
  sampler->state = OVER;
  sampler_leave_group(sampler);
}

int run_end(vbam_sampler *sampler) {
  mark_over(sampler);
  return error_adopt(&sampler->worker.outcome);
}

static void fail(vbam_sampler *sampler, int what, const char *message) {
  int none = 0;
  if (atomic_compare_exchange_strong(&sampler->worker.failed, &none, what)) {
    snprintf(sampler->worker.failure, MESSAGE_SIZE, "%s", message);
  } else if (what == RUN_FAILED) {
    sampler->worker.failed = what;
  }
}

void run_fail(vbam_sampler *sampler, const char *message) { fail(sampler, RUN_FAILED, message); }

void run_abandon(vbam_sampler *sampler, const char *reason) {
  run_fail(sampler, reason);
  while (sampler->wanted) {
    sampler->wanted = worker_continue(&sampler->worker);
  }
  mark_over(sampler);
}

int vbam_run_external(vbam_sampler *sampler) {
  int status = sampler_check(sampler, __func__, UNSTARTED, true);
  if (status != VBAM_OK) {
    return status;
  }
  run_begin(sampler, EXTERNAL_FORM);
  return run_end(sampler);
}

int vbam_fail(vbam_sampler *sampler, const char *message) {
  if (sampler == NULL || message == NULL) {
    return error_null_argument(__func__);
  }
  if (sampler->state == UNSTARTED || sampler->state == OVER) {
    return sampler_out_of_order(sampler, __func__);
  }
  fail(sampler, interrupt_is_running(&sampler->worker.density) ? CALL_FAILED : RUN_FAILED, message);
  if (sampler->state == AWAITING_TELL) {
    sampler->state = AWAITING_ASK;
  }
  return VBAM_OK;
}

int vbam_stop(vbam_sampler *sampler) {
  if (sampler == NULL) {
    return VBAM_INVALID;
  }
  sampler->worker.stop_requested = true;
  return VBAM_OK;
}
