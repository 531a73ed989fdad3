/* Our Java classes, in org.vbam.capi, and the methods of theirs that C calls. */
#ifndef VBAM_CLASSES_H
#define VBAM_CLASSES_H

#include <jni.h>

#include "error.h"

extern struct classes {
  jobject loader;
  jclass session, host;
  jmethodID create, set_text, set_values, set_name, run, message, shape, get, text, close;
  jmethodID fail, load_library, status_of, explain;
} java;

/* Registers the native methods of the class Host. A failure leaves an exception pending. */
typedef void (*natives_binder)(JNIEnv *env, jclass host);

/* Loads the jars in a class loader of their own, so that they cannot clash with those of a JVM
 * that was there before us. Returns the status that it leaves in the outcome. */
int classes_load(JNIEnv *env, natives_binder bind, struct outcome *outcome);

/* Finds a class in the jars by its dotted name. NULL leaves an exception pending. */
jclass classes_find(JNIEnv *env, const char *name);

/* Text crosses as bytes, because JNI's own strings are not quite UTF-8. Gives NULL for NULL, and
 * while an exception is pending. */
jbyteArray java_bytes(JNIEnv *env, const char *text);

#endif
