/* Fetching the results of a run. */
#include "jobs.h"
#include "sampler.h"

int vbam_get_shape(vbam_sampler *sampler, const char *name, size_t shape[3]) {
  int status = sampler_check(sampler, __func__, OVER, name != NULL && shape != NULL);
  struct query query = {name, shape, 3, NULL};
  return status == VBAM_OK ? sampler_perform(sampler, job_get_shape, &query) : status;
}

int vbam_get(vbam_sampler *sampler, const char *name, double *values, size_t capacity) {
  int status = sampler_check(sampler, __func__, OVER, name != NULL && values != NULL);
  struct query query = {name, values, capacity, NULL};
  return status == VBAM_OK ? sampler_perform(sampler, job_get, &query) : status;
}

int vbam_get_text(vbam_sampler *sampler, const char *name, char *text, size_t capacity,
                  size_t *length) {
  int status =
      sampler_check(sampler, __func__, OVER, name != NULL && (text != NULL || length != NULL));
  struct query query = {name, text, capacity, length};
  return status == VBAM_OK ? sampler_perform(sampler, job_get_text, &query) : status;
}
