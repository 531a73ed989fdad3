/* The process's one JVM. */
#ifndef VBAM_JVM_H
#define VBAM_JVM_H

#include <jni.h>
#include <stdbool.h>

#include "classes.h"
#include "error.h"

/* Finds the JVM in the process or makes one, and loads our classes. Only the first success does
 * any work. Returns the status that it leaves in the outcome. */
int jvm_start(natives_binder bind, struct outcome *outcome);

/* Says whether this process is a fork of the one that holds the JVM, whose threads it lacks. */
bool jvm_is_lost(void);

/* Attach and detach a thread from java_thread_start. Attaching gives NULL if it fails. */
JNIEnv *jvm_attach(void);
void jvm_detach(void);

#endif
