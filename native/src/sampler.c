#include "sampler.h"

#include "jvm.h"

int sampler_check_process(void) {
  return jvm_is_lost() ? error_set(VBAM_NO_JVM,
                                   "This process was forked after vbam started Java, which does "
                                   "not survive a fork. Fork first, or start a new program.")
                       : VBAM_OK;
}

int sampler_out_of_order(const vbam_sampler *sampler, const char *function) {
  static const char *const situations[] = {
      [UNSTARTED] = "before the run",
      [IN_CALLBACK] = "while the run is calling its density",
      [AWAITING_ASK] = "while the run waits for vbam_ask",
      [AWAITING_TELL] = "while the run waits for vbam_tell",
      [ON_TICKETS] = "in a run on vbam_take and vbam_give",
      [OVER] = "after the run; a sampler runs once",
  };
  return error_set(VBAM_INVALID, "%s cannot be called %s.", function, situations[sampler->state]);
}

int sampler_check(const vbam_sampler *sampler, const char *function, enum state state,
                  bool has_arguments) {
  if (sampler == NULL || !has_arguments) {
    return error_null_argument(function);
  }
  return sampler->state == state ? sampler_check_process()
                                 : sampler_out_of_order(sampler, function);
}

int sampler_check_or_unstarted(const vbam_sampler *sampler, const char *function, enum state state,
                               bool has_arguments) {
  bool unstarted = sampler != NULL && sampler->state == UNSTARTED;
  return sampler_check(sampler, function, unstarted ? UNSTARTED : state, has_arguments);
}

int sampler_perform(vbam_sampler *sampler, worker_job job, const void *arguments) {
  worker_begin(&sampler->worker, job, (void *)arguments);
  return error_adopt(&sampler->worker.outcome);
}

void sampler_leave_group(vbam_sampler *sampler) {
  if (sampler->worker.group != NULL) {
    sampler->worker.group->leave(sampler->worker.group);
    sampler->worker.group = NULL;
  }
}
