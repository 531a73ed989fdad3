/* What a worker does for each function of the API: calls on its org.vbam.capi.Session. */
#ifndef VBAM_JOBS_H
#define VBAM_JOBS_H

#include "worker.h"

/* Argument: the folder to resume, or NULL. */
void job_create(JNIEnv *env, struct worker *worker, void *folder);
void job_close(JNIEnv *env, struct worker *worker, void *unused);

struct setting {
  const char *option;
  const char *text;
  const double *values; /* Used if there is no text. */
  int count;
  int columns; /* 0 for a vector. */
};
void job_set(JNIEnv *env, struct worker *worker, void *setting);

/* Argument: the array of names. */
void job_set_names(JNIEnv *env, struct worker *worker, void *names);

enum form {
  POINT_FORM,
  BATCH_FORM,
  DEVICE_FORM,
  TICKET_FORM,
  EXTERNAL_FORM,
  ASK_FORM,
  SIMULATOR_FORM
};

struct launch {
  enum form form;
  const char *refusal; /* Why this rank cannot run, to be sent to the others; or NULL. */
};
void job_run(JNIEnv *env, struct worker *worker, void *launch);

struct query {
  const char *name;
  void *buffer;
  size_t capacity;
  size_t *length; /* Of a text; or NULL. */
};
void job_get_shape(JNIEnv *env, struct worker *worker, void *query);
void job_get(JNIEnv *env, struct worker *worker, void *query);
void job_get_text(JNIEnv *env, struct worker *worker, void *query);

#endif
