#include "natives.h"

#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>

#include "classes.h"
#include "worker.h"

#define UNUSED __attribute__((unused))

static struct worker *worker_at(jlong address) { return (struct worker *)(uintptr_t)address; }

static void throw_failure(JNIEnv *env, const char *message, bool of_call) {
  jbyteArray bytes = java_bytes(env, message);
  if (bytes != NULL) {
    (*env)->CallStaticVoidMethod(env, java.host, java.fail, bytes, (jboolean)of_call);
  }
}

static bool has_failed(JNIEnv *env, struct worker *worker) {
  int failed = worker->failed;
  if (failed) {
    throw_failure(env, worker->failure, failed == CALL_FAILED);
    worker->failed = failed == CALL_FAILED ? 0 : failed;
  }
  return failed;
}

/* Makes room for the next points, unless the host has already failed the run. */
static bool prepare(JNIEnv *env, struct worker *worker, int count, int derived) {
  if (has_failed(env, worker)) {
    return false;
  }
  if (count > worker->capacity || derived != worker->derived) {
    size_t coordinates = (size_t)count * (size_t)worker->dimension;
    double *room = realloc(worker->points,
                           (coordinates + (size_t)count * (1 + (size_t)derived)) * sizeof(double));
    if (room == NULL) {
      throw_failure(env, "There is no memory for the points to evaluate.", false);
      return false;
    }
    worker->points = room;
    worker->values = room + coordinates;
    worker->capacity = count;
    worker->derived = derived;
  }
  worker->count = count;
  return true;
}

static jdouble JNICALL evaluate(JNIEnv *env, UNUSED jclass type, jlong address, jdoubleArray x) {
  struct worker *worker = worker_at(address);
  if (!prepare(env, worker, 1, 0)) {
    return 0;
  }
  (*env)->GetDoubleArrayRegion(env, x, 0, worker->dimension, worker->points);
  worker_await_values(worker);
  return has_failed(env, worker) ? 0 : worker->values[0];
}

static void JNICALL evaluate_all(JNIEnv *env, UNUSED jclass type, jlong address,
                                 jobjectArray points, jint count, jint derived,
                                 jdoubleArray values) {
  struct worker *worker = worker_at(address);
  if (count == 0 || !prepare(env, worker, count, derived)) {
    return;
  }
  (*env)->GetDoubleArrayRegion(env, values, 0, count * (1 + derived), worker->values);
  for (int i = 0; i < count; i++) {
    jdoubleArray x = (*env)->GetObjectArrayElement(env, points, i);
    (*env)->GetDoubleArrayRegion(env, x, 0, worker->dimension,
                                 worker->points + (size_t)i * (size_t)worker->dimension);
    (*env)->DeleteLocalRef(env, x);
  }
  worker_await_values(worker);
  if (!has_failed(env, worker)) {
    (*env)->SetDoubleArrayRegion(env, values, 0, count * (1 + derived), worker->values);
  }
}

static void JNICALL queue(JNIEnv *env, UNUSED jclass type, jlong address, jlongArray addresses,
                          jint count) {
  struct worker *worker = worker_at(address);
  jlong at[4];
  if (has_failed(env, worker)) {
    return;
  }
  (*env)->GetLongArrayRegion(env, addresses, 0, 4, at);
  worker->device = (struct device_batch){(void *)(uintptr_t)at[0], (void *)(uintptr_t)at[1],
                                         (double *)(uintptr_t)at[2], (double *)(uintptr_t)at[3]};
  worker->count = count;
  worker_await_values(worker);
  has_failed(env, worker);
}

static jboolean JNICALL has_further(UNUSED JNIEnv *env, UNUSED jclass type, jlong address,
                                    jint which) {
  return worker_at(address)->further[which].function != NULL;
}

struct further_call {
  struct further further;
  const double *x;
  int dimension;
  double *outputs;
  int count;
};

static void further_on_host(void *arguments) {
  const struct further_call *call = arguments;
  call->further.function(call->x, call->dimension, call->outputs, call->count,
                         call->further.context);
}

static void JNICALL call_further(JNIEnv *env, UNUSED jclass type, jlong address, jint which,
                                 jdoubleArray x, jdoubleArray outputs) {
  struct worker *worker = worker_at(address);
  /* A run that has been abandoned must not call the host again. */
  double *point = has_failed(env, worker) ? NULL : (*env)->GetDoubleArrayElements(env, x, NULL);
  if (point == NULL) {
    return;
  }
  double *values = (*env)->GetDoubleArrayElements(env, outputs, NULL);
  if (values != NULL) {
    struct further_call call = {worker->further[which], point, worker->dimension, values,
                                (*env)->GetArrayLength(env, outputs)};
    worker_call_on_host(worker, further_on_host, &call);
    (*env)->ReleaseDoubleArrayElements(env, outputs, values, 0);
  }
  (*env)->ReleaseDoubleArrayElements(env, x, point, JNI_ABORT);
}

static jboolean JNICALL stop_requested(UNUSED JNIEnv *env, UNUSED jclass type, jlong address) {
  return worker_at(address)->stop_requested;
}

/* A density that is itself spread over ranks must not be left on one of them alone. */
static void JNICALL interrupt(UNUSED JNIEnv *env, UNUSED jclass type, jlong address) {
  struct worker *worker = worker_at(address);
  const struct group *group = worker->group;
  if (group == NULL ? dlsym(RTLD_DEFAULT, "MPI_Init") == NULL : group->size == group->world_size) {
    interrupt_call(&worker->density);
  }
}

static void JNICALL store(JNIEnv *env, UNUSED jclass type, jdoubleArray values, jlong address,
                          jlong first, jint stride) {
  double *to = (double *)(uintptr_t)address + first;
  size_t count = (size_t)(*env)->GetArrayLength(env, values);
  double *from = (*env)->GetDoubleArrayElements(env, values, NULL);
  if (from != NULL) {
    for (size_t i = 0; i < count; i++) {
      to[i * (size_t)stride] = from[i];
    }
    (*env)->ReleaseDoubleArrayElements(env, values, from, JNI_ABORT);
  }
}

struct exchange {
  enum { SUM, LENGTHS, GATHER } operation;
  struct group *group;
  int count;
  const void *mine;
  void *result;
  const char *error;
};

static void exchange_on_host(void *arguments) {
  struct exchange *e = arguments;
  switch (e->operation) {
    case SUM:
      e->error = e->group->sum(e->group, e->result, e->count);
      break;
    case LENGTHS:
      e->error = e->group->lengths(e->group, e->count, e->result);
      break;
    case GATHER:
      e->error = e->group->gather(e->group, e->mine, e->result);
      break;
  }
}

static void exchange(JNIEnv *env, jlong address, struct exchange e) {
  e.group = worker_at(address)->group;
  worker_call_on_host(worker_at(address), exchange_on_host, &e);
  if (e.error != NULL) {
    throw_failure(env, e.error, false);
  }
}

static void JNICALL sum(JNIEnv *env, UNUSED jclass type, jlong address, jdoubleArray values) {
  int count = (*env)->GetArrayLength(env, values);
  double *copy = (*env)->GetDoubleArrayElements(env, values, NULL);
  if (copy != NULL) {
    exchange(env, address, (struct exchange){.operation = SUM, .count = count, .result = copy});
    (*env)->ReleaseDoubleArrayElements(env, values, copy, 0);
  }
}

static void JNICALL lengths(JNIEnv *env, UNUSED jclass type, jlong address, jint mine,
                            jintArray all) {
  jint *copy = (*env)->GetIntArrayElements(env, all, NULL);
  if (copy != NULL) {
    exchange(env, address, (struct exchange){.operation = LENGTHS, .count = mine, .result = copy});
    (*env)->ReleaseIntArrayElements(env, all, copy, 0);
  }
}

static void JNICALL gather(JNIEnv *env, UNUSED jclass type, jlong address, jbyteArray mine,
                           jbyteArray all) {
  jbyte *from = (*env)->GetByteArrayElements(env, mine, NULL);
  if (from == NULL) {
    return;
  }
  jbyte *to = (*env)->GetByteArrayElements(env, all, NULL);
  if (to != NULL) {
    exchange(env, address, (struct exchange){.operation = GATHER, .mine = from, .result = to});
    (*env)->ReleaseByteArrayElements(env, all, to, 0);
  }
  (*env)->ReleaseByteArrayElements(env, mine, from, JNI_ABORT);
}

void natives_register(JNIEnv *env, jclass host) {
  const JNINativeMethod methods[] = {
      {"evaluate", "(J[D)D", (void *)(uintptr_t)evaluate},
      {"evaluateAll", "(J[[DII[D)V", (void *)(uintptr_t)evaluate_all},
      {"queue", "(J[JI)V", (void *)(uintptr_t)queue},
      {"hasFurther", "(JI)Z", (void *)(uintptr_t)has_further},
      {"callFurther", "(JI[D[D)V", (void *)(uintptr_t)call_further},
      {"stopRequested", "(J)Z", (void *)(uintptr_t)stop_requested},
      {"interrupt", "(J)V", (void *)(uintptr_t)interrupt},
      {"store", "([DJJI)V", (void *)(uintptr_t)store},
      {"sum", "(J[D)V", (void *)(uintptr_t)sum},
      {"lengths", "(JI[I)V", (void *)(uintptr_t)lengths},
      {"gather", "(J[B[B)V", (void *)(uintptr_t)gather},
  };
  (*env)->RegisterNatives(env, host, methods, sizeof methods / sizeof *methods);
}
