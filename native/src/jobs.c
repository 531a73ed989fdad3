/* A job that meets an exception returns with it pending, and the worker reports it. */
#include "jobs.h"

#include <stdint.h>

#include "classes.h"

static bool failed(JNIEnv *env) { return (*env)->ExceptionCheck(env); }

void job_create(JNIEnv *env, struct worker *worker, void *folder) {
  jbyteArray path = java_bytes(env, folder);
  jobject session = failed(env)
                        ? NULL
                        : (*env)->NewObject(env, java.session, java.create,
                                            (jlong)(uintptr_t)worker, worker->dimension, path);
  if (!failed(env)) {
    worker->session = (*env)->NewGlobalRef(env, session);
  }
}

void job_close(JNIEnv *env, struct worker *worker, void *unused) {
  (void)unused;
  (*env)->CallVoidMethod(env, worker->session, java.close);
  (*env)->DeleteGlobalRef(env, worker->session);
}

void job_set(JNIEnv *env, struct worker *worker, void *setting) {
  const struct setting *s = setting;
  jbyteArray option = java_bytes(env, s->option);
  jbyteArray text = java_bytes(env, s->text);
  if (failed(env)) {
    return;
  }
  if (text != NULL) {
    (*env)->CallVoidMethod(env, worker->session, java.set_text, option, text);
    return;
  }
  jdoubleArray values = (*env)->NewDoubleArray(env, s->count);
  if (values != NULL) {
    (*env)->SetDoubleArrayRegion(env, values, 0, s->count, s->values);
    (*env)->CallVoidMethod(env, worker->session, java.set_values, option, values, s->columns);
  }
}

void job_set_names(JNIEnv *env, struct worker *worker, void *names) {
  for (int i = 0; i < worker->dimension; i++) {
    jbyteArray name = java_bytes(env, ((const char *const *)names)[i]);
    if (name == NULL) {
      return;
    }
    (*env)->CallVoidMethod(env, worker->session, java.set_name, i, name);
    (*env)->DeleteLocalRef(env, name);
  }
}

static jintArray place_in_group(JNIEnv *env, const struct group *group) {
  jintArray place = group == NULL || failed(env) ? NULL : (*env)->NewIntArray(env, 4);
  if (place != NULL) {
    const jint numbers[] = {group->rank, group->size, group->rank_on_node, group->world_size};
    (*env)->SetIntArrayRegion(env, place, 0, 4, numbers);
  }
  return place;
}

void job_run(JNIEnv *env, struct worker *worker, void *launch) {
  const struct launch *l = launch;
  jbyteArray refusal = java_bytes(env, l->refusal);
  jintArray place = place_in_group(env, worker->group);
  if (failed(env)) {
    return;
  }
  int status = (*env)->CallIntMethod(env, worker->session, java.run, (jint)l->form, refusal, place);
  jbyteArray message =
      failed(env) ? NULL : (*env)->CallObjectMethod(env, worker->session, java.message);
  if (!failed(env)) {
    worker_report(env, worker, status, message);
  }
}

static jobject look_up(JNIEnv *env, const struct worker *worker, jmethodID method,
                       const char *name) {
  jbyteArray bytes = java_bytes(env, name);
  jobject answer =
      failed(env) ? NULL : (*env)->CallObjectMethod(env, worker->session, method, bytes);
  return failed(env) ? NULL : answer;
}

void job_get_shape(JNIEnv *env, struct worker *worker, void *query) {
  const struct query *q = query;
  jintArray shape = look_up(env, worker, java.shape, q->name);
  if (shape != NULL) {
    jint extents[3];
    (*env)->GetIntArrayRegion(env, shape, 0, 3, extents);
    for (int i = 0; i < 3; i++) {
      ((size_t *)q->buffer)[i] = (size_t)extents[i];
    }
  }
}

void job_get(JNIEnv *env, struct worker *worker, void *query) {
  const struct query *q = query;
  jbyteArray name = java_bytes(env, q->name);
  jlong capacity = q->capacity > INT64_MAX ? INT64_MAX : (jlong)q->capacity;
  if (!failed(env)) {
    (*env)->CallVoidMethod(env, worker->session, java.get, name, (jlong)(uintptr_t)q->buffer,
                           capacity);
  }
}

void job_get_text(JNIEnv *env, struct worker *worker, void *query) {
  const struct query *q = query;
  jbyteArray text = look_up(env, worker, java.text, q->name);
  if (text == NULL) {
    return;
  }
  jsize length = (*env)->GetArrayLength(env, text);
  if (q->length != NULL) {
    *q->length = (size_t)length;
  }
  if (q->buffer == NULL) {
    return;
  }
  if ((size_t)length >= q->capacity) {
    outcome_set(&worker->outcome, VBAM_INVALID,
                "The text '%s' needs %zu bytes, and the buffer holds %zu.", q->name,
                (size_t)length + 1, q->capacity);
    return;
  }
  (*env)->GetByteArrayRegion(env, text, 0, length, q->buffer);
  ((char *)q->buffer)[length] = '\0';
}
