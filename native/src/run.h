/* The beginning and the end of a run, whatever the form of its density. */
#ifndef VBAM_RUN_H
#define VBAM_RUN_H

#include "jobs.h"
#include "sampler.h"

/* Runs until the worker first wants values, or is done. */
void run_begin(vbam_sampler *sampler, enum form form);

/* Call it once the worker is done. Returns the run's status. */
int run_end(vbam_sampler *sampler);

/* Makes the run fail when the worker next runs. The first message is kept. */
void run_fail(vbam_sampler *sampler, const char *message);

/* Ends a run that is under way. Its folder can be resumed, and other ranks receive the reason. */
void run_abandon(vbam_sampler *sampler, const char *reason);

#endif
