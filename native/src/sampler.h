/* A sampler's state, and the checks of arguments and order that the functions of vbam.h share. */
#ifndef VBAM_SAMPLER_H
#define VBAM_SAMPLER_H

#include <stdbool.h>

#include "vbam.h"
#include "worker.h"

enum state { UNSTARTED, IN_CALLBACK, AWAITING_ASK, AWAITING_TELL, ON_TICKETS, OVER };

struct vbam_sampler {
  struct worker worker;
  enum state state;
  bool wanted;            /* The worker waits for values. */
  int answered, asked;    /* Of its points, those told so far and those awaiting vbam_tell. */
  bool given;             /* A ticket has been answered since the worker last ran. */
  struct outcome refusal; /* Of the first setter that failed. */
};

/* Any status but VBAM_OK that these return comes with a last error. */

/* Refuses a process that was forked after the JVM started. */
int sampler_check_process(void);
int sampler_out_of_order(const vbam_sampler *sampler, const char *function);

/* Refuses a call that lacks its arguments, or that finds the sampler in another state. */
int sampler_check(const vbam_sampler *sampler, const char *function, enum state state,
                  bool has_arguments);

/* The same for a call that also starts the run, if that has not begun. */
int sampler_check_or_unstarted(const vbam_sampler *sampler, const char *function, enum state state,
                               bool has_arguments);

/* Runs a job that evaluates nothing. */
int sampler_perform(vbam_sampler *sampler, worker_job job, const void *arguments);

/* Leaves the group of ranks, if there is one. */
void sampler_leave_group(vbam_sampler *sampler);

#endif
