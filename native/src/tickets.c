/* Runs in which the host takes points one at a time, and gives their values in any order. The
 * worker has a row for each ticket, as org.vbam.capi.Tickets describes. */
#include <math.h>
#include <string.h>

#include "run.h"

/* The value of a ticket that is out. */
static const double OWED = -0x1.badcafep1023;

int vbam_take(vbam_sampler *sampler, double *point, int *ticket) {
  if (ticket != NULL) {
    *ticket = VBAM_OVER;
  }
  int status =
      sampler_check_or_unstarted(sampler, __func__, ON_TICKETS, point != NULL && ticket != NULL);
  if (status != VBAM_OK) {
    return status;
  }
  struct worker *worker = &sampler->worker;
  if (sampler->state == UNSTARTED) {
    sampler->state = ON_TICKETS;
    run_begin(sampler, TICKET_FORM);
  }
  size_t d = (size_t)worker->dimension;
  while (sampler->wanted) {
    for (int k = 0; k < worker->count && !worker->failed; k++) {
      double *row = worker->points + (size_t)k * d;
      if (!isnan(row[0])) {
        memcpy(point, row, d * sizeof *point);
        row[0] = NAN;
        *ticket = k;
        return VBAM_OK;
      }
    }
    if (!sampler->given && !worker->failed) {
      *ticket = VBAM_WAIT;
      return VBAM_OK;
    }
    sampler->given = false;
    sampler->wanted = worker_continue(worker);
  }
  return run_end(sampler);
}

int vbam_give(vbam_sampler *sampler, int ticket, double value) {
  int status = sampler_check(sampler, __func__, ON_TICKETS, true);
  if (status != VBAM_OK) {
    return status;
  }
  struct worker *worker = &sampler->worker;
  if (ticket < 0 || ticket >= worker->count ||
      !isnan(worker->points[(size_t)ticket * (size_t)worker->dimension]) ||
      worker->values[ticket] != OWED) {
    return error_set(VBAM_INVALID, "vbam_give was given ticket %d, which is not out.", ticket);
  }
  worker->values[ticket] = value == OWED ? -INFINITY : value;
  sampler->given = true;
  return VBAM_OK;
}
