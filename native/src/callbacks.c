/* Runs that call the host's density: on a point, on a batch or on the GPU. */
#include "cuda_context.h"
#include "exit_watch.h"
#include "run.h"

static void abandon_if_unwinding(vbam_sampler **sampler) {
  exit_watch_leave();
  if ((*sampler)->state != OVER) {
    run_abandon(*sampler, "The density threw an exception.");
  }
}

struct callback {
  enum form form;
  vbam_density point;
  vbam_batch_density batch;
  vbam_device_density device;
  vbam_function simulator;
  void *context;
  struct worker *worker;
};

static void pop_context(const bool *pushed) {
  if (*pushed) {
    cuda_context_pop();
  }
}

static void call_on_device(vbam_sampler *sampler, const struct callback *callback) {
  const struct worker *worker = &sampler->worker;
  __attribute__((cleanup(pop_context))) bool pushed = cuda_context_push(worker->device.context);
  if (pushed) {
    callback->device(worker->device.points, worker->count, worker->dimension, worker->device.values,
                     worker->device.stream, callback->context);
  } else {
    run_fail(sampler, "The GPU's context could not be made current on the calling thread.");
  }
}

static void call_density(void *arguments) {
  const struct callback *callback = arguments;
  struct worker *worker = callback->worker;
  if (callback->form == BATCH_FORM) {
    callback->batch(worker->points, worker->count, worker->dimension, worker->values,
                    callback->context);
  } else if (callback->simulator != NULL) {
    worker->values[0] = 0;
    callback->simulator(worker->points, worker->dimension, worker->values + 1, worker->derived,
                        callback->context);
  } else {
    worker->values[0] = callback->point(worker->points, worker->dimension, callback->context);
  }
}

static int run(vbam_sampler *sampler, struct callback callback) {
  /* A C++ exception from the density passes through to our caller, and ends the run on its way. */
  __attribute__((cleanup(abandon_if_unwinding))) vbam_sampler *guarded = sampler;
  struct worker *worker = &guarded->worker;
  callback.worker = worker;
  interrupt_prepare(&worker->density);
  sampler->state = IN_CALLBACK;
  run_begin(sampler, callback.form);
  while (sampler->wanted) {
    if (callback.form == DEVICE_FORM) {
      call_on_device(sampler, &callback);
    } else {
      exit_watch_enter(worker->points, worker->count, worker->dimension);
      interrupt_run(&worker->density, call_density, &callback);
      exit_watch_leave();
    }
    sampler->wanted = worker_continue(worker);
  }
  return run_end(sampler);
}

int vbam_run(vbam_sampler *sampler, vbam_density density, void *context) {
  int status = sampler_check(sampler, __func__, UNSTARTED, density != NULL);
  struct callback callback = {POINT_FORM, .point = density, .context = context};
  return status == VBAM_OK ? run(sampler, callback) : status;
}

int vbam_run_batch(vbam_sampler *sampler, vbam_batch_density density, void *context) {
  int status = sampler_check(sampler, __func__, UNSTARTED, density != NULL);
  struct callback callback = {BATCH_FORM, .batch = density, .context = context};
  return status == VBAM_OK ? run(sampler, callback) : status;
}

int vbam_run_simulator(vbam_sampler *sampler, vbam_function simulator, void *context) {
  int status = sampler_check(sampler, __func__, UNSTARTED, simulator != NULL);
  struct callback callback = {SIMULATOR_FORM, .simulator = simulator, .context = context};
  return status == VBAM_OK ? run(sampler, callback) : status;
}

static int offer(vbam_sampler *sampler, const char *caller, int which, struct further further) {
  int status = sampler_check(sampler, caller, UNSTARTED, further.function != NULL);
  if (status == VBAM_OK) {
    sampler->worker.further[which] = further;
  }
  return status;
}

int vbam_set_coarse(vbam_sampler *sampler, vbam_function coarse, void *context) {
  return offer(sampler, __func__, COARSE, (struct further){coarse, context});
}

int vbam_set_derivatives(vbam_sampler *sampler, vbam_function derivatives, void *context) {
  return offer(sampler, __func__, DERIVATIVES, (struct further){derivatives, context});
}

int vbam_run_device(vbam_sampler *sampler, vbam_device_density density, void *context) {
  int status = sampler_check(sampler, __func__, UNSTARTED, density != NULL);
  struct callback callback = {DEVICE_FORM, .device = density, .context = context};
  return status == VBAM_OK ? run(sampler, callback) : status;
}
