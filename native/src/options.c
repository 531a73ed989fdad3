/* The setters of a run's options. */
#include <limits.h>

#include "group.h"
#include "jobs.h"
#include "sampler.h"

/* Passes a setter's status on, and keeps the first failure for the run. */
static int remember(vbam_sampler *sampler, int status) {
  if (status != VBAM_OK && sampler != NULL && sampler->refusal.status == VBAM_OK) {
    outcome_set(&sampler->refusal, status, "%s", vbam_last_error());
  }
  return status;
}

int vbam_set(vbam_sampler *sampler, const char *option, const char *text) {
  int status = sampler_check(sampler, __func__, UNSTARTED, option != NULL && text != NULL);
  if (status == VBAM_OK) {
    status = sampler_perform(sampler, job_set, &(struct setting){.option = option, .text = text});
  }
  return remember(sampler, status);
}

static int set_values(vbam_sampler *sampler, const char *function, const char *option,
                      const double *values, int rows, int columns, bool is_matrix) {
  int status = sampler_check(sampler, function, UNSTARTED, option != NULL && values != NULL);
  if (status == VBAM_OK && (rows < 1 || columns < 1 || rows > INT_MAX / columns)) {
    status = error_set(VBAM_INVALID, "The option '%s' cannot be an array of %d by %d.", option,
                       rows, columns);
  }
  if (status == VBAM_OK) {
    struct setting setting = {option, NULL, values, rows * columns, is_matrix ? columns : 0};
    status = sampler_perform(sampler, job_set, &setting);
  }
  return remember(sampler, status);
}

int vbam_set_vector(vbam_sampler *sampler, const char *option, const double *values, int count) {
  return set_values(sampler, __func__, option, values, 1, count, false);
}

int vbam_set_matrix(vbam_sampler *sampler, const char *option, const double *values, int rows,
                    int columns) {
  return set_values(sampler, __func__, option, values, rows, columns, true);
}

int vbam_set_names(vbam_sampler *sampler, const char *const *names, int count) {
  int status = sampler_check(sampler, __func__, UNSTARTED, names != NULL);
  if (status == VBAM_OK && count != sampler->worker.dimension) {
    status = error_set(VBAM_INVALID, "There are %d names for %d parameters.", count,
                       sampler->worker.dimension);
  }
  for (int i = 0; status == VBAM_OK && i < count; i++) {
    status = names[i] == NULL ? error_null_argument(__func__) : VBAM_OK;
  }
  return remember(sampler,
                  status == VBAM_OK ? sampler_perform(sampler, job_set_names, names) : status);
}

int vbam_internal_set_group(vbam_sampler *sampler, struct group *group, const char *message) {
  int status = sampler_check(sampler, "vbam_set_mpi", UNSTARTED, true);
  if (status == VBAM_OK && group == NULL) {
    status = error_set(VBAM_INVALID, "%s", message);
  } else if (status == VBAM_OK) {
    sampler_leave_group(sampler);
    sampler->worker.group = group;
  } else if (group != NULL) {
    group->leave(group);
  }
  return remember(sampler, status);
}
