/* The derived quantities that the host gives beside a point's density. */
#include <string.h>

#include "sampler.h"

int vbam_derive(vbam_sampler *sampler, int index, const double *values, int count) {
  if (sampler == NULL || values == NULL) {
    return error_null_argument(__func__);
  }
  if (sampler->state == UNSTARTED || sampler->state == AWAITING_ASK || sampler->state == OVER) {
    return sampler_out_of_order(sampler, __func__);
  }
  struct worker *worker = &sampler->worker;
  bool asked = sampler->state == AWAITING_TELL;
  if (count != worker->derived || index < 0 || index >= (asked ? sampler->asked : worker->count)) {
    return error_set(
        VBAM_INVALID,
        "vbam_derive was given %d values for point %d; 'derived' and the observations need %d.",
        count, index, worker->derived);
  }
  size_t row = (size_t)(index + (asked ? sampler->answered : 0));
  if (count > 0) {
    memcpy(worker->values + worker->count + row * (size_t)count, values,
           (size_t)count * sizeof *values);
  }
  return VBAM_OK;
}
