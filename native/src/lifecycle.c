/* Making and freeing a sampler. */
#include <stdlib.h>
#include <string.h>

#include "jobs.h"
#include "jvm.h"
#include "natives.h"
#include "run.h"
#include "sampler.h"

static int create(int dimension, const char *folder, vbam_sampler **result) {
  if (dimension < 1) {
    return error_set(VBAM_INVALID, "The dimension is %d. It must be at least 1.", dimension);
  }
  if (sampler_check_process() != VBAM_OK) {
    return VBAM_NO_JVM;
  }
  vbam_sampler *sampler = aligned_alloc(_Alignof(vbam_sampler), sizeof *sampler);
  if (sampler == NULL) {
    return error_set(VBAM_FAILED, "There is no memory for a sampler.");
  }
  memset(sampler, 0, sizeof *sampler);
  sampler->worker.dimension = dimension;
  int status = jvm_start(natives_register, &sampler->worker.outcome);
  status = status == VBAM_OK ? worker_start(&sampler->worker) : status;
  if (status != VBAM_OK) {
    error_adopt(&sampler->worker.outcome);
  } else if ((status = sampler_perform(sampler, job_create, folder)) != VBAM_OK) {
    worker_end(&sampler->worker);
  } else {
    *result = sampler;
    return VBAM_OK;
  }
  free(sampler);
  return status;
}

int vbam_create(int dimension, vbam_sampler **sampler) {
  if (sampler == NULL) {
    return error_null_argument(__func__);
  }
  *sampler = NULL;
  return create(dimension, NULL, sampler);
}

int vbam_resume(int dimension, const char *folder, vbam_sampler **sampler) {
  if (sampler == NULL) {
    return error_null_argument(__func__);
  }
  *sampler = NULL;
  return folder == NULL ? error_null_argument(__func__) : create(dimension, folder, sampler);
}

int vbam_free(vbam_sampler *sampler) {
  if (sampler == NULL) {
    return VBAM_OK;
  }
  int status = sampler->state == IN_CALLBACK ? sampler_out_of_order(sampler, __func__)
                                             : sampler_check_process();
  if (status != VBAM_OK) {
    return status;
  }
  run_abandon(sampler, "The sampler was freed before its run was over.");
  status = sampler_perform(sampler, job_close, NULL);
  worker_end(&sampler->worker);
  free(sampler);
  return status;
}
