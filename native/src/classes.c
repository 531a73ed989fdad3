#include "classes.h"

#include <ctype.h>
#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "locate.h"
#include "vbam.h"

struct classes java;

/* Each of these does nothing while an exception is pending, so that one check ends a sequence. */

static bool failed(JNIEnv *env) { return (*env)->ExceptionCheck(env); }

static jclass system_class(JNIEnv *env, const char *name) {
  return failed(env) ? NULL : (*env)->FindClass(env, name);
}

static jmethodID method(JNIEnv *env, jclass type, const char *name, const char *signature) {
  return failed(env) ? NULL : (*env)->GetMethodID(env, type, name, signature);
}

static jmethodID static_method(JNIEnv *env, jclass type, const char *name, const char *signature) {
  return failed(env) ? NULL : (*env)->GetStaticMethodID(env, type, name, signature);
}

static jobject keep(JNIEnv *env, jobject object) {
  return failed(env) ? NULL : (*env)->NewGlobalRef(env, object);
}

jbyteArray java_bytes(JNIEnv *env, const char *text) {
  if (text == NULL || failed(env)) {
    return NULL;
  }
  jsize length = (jsize)strnlen(text, INT_MAX);
  jbyteArray bytes = (*env)->NewByteArray(env, length);
  if (bytes != NULL) {
    (*env)->SetByteArrayRegion(env, bytes, 0, length, (const jbyte *)text);
  }
  return bytes;
}

jclass classes_find(JNIEnv *env, const char *name) {
  jmethodID load = method(env, system_class(env, "java/lang/ClassLoader"), "loadClass",
                          "(Ljava/lang/String;)Ljava/lang/Class;");
  jstring text = failed(env) ? NULL : (*env)->NewStringUTF(env, name);
  return failed(env) ? NULL : (*env)->CallObjectMethod(env, java.loader, load, text);
}

static char *escape(char *to, const char *path) {
  for (const unsigned char *c = (const unsigned char *)path; *c != '\0'; c++) {
    to += sprintf(to, *c == '/' || *c == '.' || (*c < 128 && isalnum(*c)) ? "%c" : "%%%02X", *c);
  }
  return to;
}

/* Escaped here, byte by byte: JNI's strings and Java's own escaping both break beyond U+FFFF. */
static jobject file_url(JNIEnv *env, const char *folder, const char *name) {
  char text[3 * (PATH_MAX + NAME_MAX) + 8] = "file:";
  escape(escape(escape(text + strlen(text), folder), "/"), name);
  jclass type = system_class(env, "java/net/URL");
  jmethodID make = method(env, type, "<init>", "(Ljava/lang/String;)V");
  jstring spelling = failed(env) ? NULL : (*env)->NewStringUTF(env, text);
  return failed(env) ? NULL : (*env)->NewObject(env, type, make, spelling);
}

static int is_jar(const struct dirent *entry) {
  const char *dot = strrchr(entry->d_name, '.');
  return dot != NULL && strcmp(dot, ".jar") == 0;
}

static jobjectArray jar_urls(JNIEnv *env, const char *folder) {
  struct dirent **jars = NULL;
  int count = scandir(folder, &jars, is_jar, alphasort);
  count = count < 0 ? 0 : count;
  (*env)->EnsureLocalCapacity(env, 64 + 8 * count);
  jclass url_class = system_class(env, "java/net/URL");
  jobjectArray urls = failed(env) ? NULL : (*env)->NewObjectArray(env, count, url_class, NULL);
  for (int i = 0; i < count; i++) {
    jobject url = file_url(env, folder, jars[i]->d_name);
    if (!failed(env)) {
      (*env)->SetObjectArrayElement(env, urls, i, url);
    }
    free(jars[i]);
  }
  free(jars);
  return urls;
}

static jobject new_loader(JNIEnv *env, const char *folder) {
  jobjectArray urls = jar_urls(env, folder);
  jclass base = system_class(env, "java/lang/ClassLoader");
  jmethodID get = static_method(env, base, "getPlatformClassLoader", "()Ljava/lang/ClassLoader;");
  jobject platform = failed(env) ? NULL : (*env)->CallStaticObjectMethod(env, base, get);
  jclass type = system_class(env, "java/net/URLClassLoader");
  jmethodID make = method(env, type, "<init>", "([Ljava/net/URL;Ljava/lang/ClassLoader;)V");
  return failed(env) ? NULL : (*env)->NewObject(env, type, make, urls, platform);
}

int classes_load(JNIEnv *env, natives_binder bind, struct outcome *outcome) {
  char folder[PATH_MAX];
  locate_in_prefix("share/vbam", folder);
  java.loader = keep(env, new_loader(env, folder));

  jclass session = java.session = keep(env, classes_find(env, "org.vbam.capi.Session"));
  java.create = method(env, session, "<init>", "(JI[B)V");
  java.set_text = method(env, session, "setText", "([B[B)V");
  java.set_values = method(env, session, "setValues", "([B[DI)V");
  java.set_name = method(env, session, "setName", "(I[B)V");
  java.run = method(env, session, "run", "(I[B[I)I");
  java.message = method(env, session, "message", "()[B");
  java.shape = method(env, session, "shape", "([B)[I");
  java.get = method(env, session, "get", "([BJJ)V");
  java.text = method(env, session, "text", "([B)[B");
  java.close = method(env, session, "close", "()V");

  jclass host = java.host = keep(env, classes_find(env, "org.vbam.capi.Host"));
  java.fail = static_method(env, host, "fail", "([BZ)V");
  java.load_library = static_method(env, host, "loadLibrary", "([B)V");
  java.status_of = static_method(env, host, "statusOf", "(Ljava/lang/Throwable;)I");
  java.explain = static_method(env, host, "explain", "(Ljava/lang/Throwable;)[B");
  if (!failed(env)) {
    bind(env, host);
  }
  if (!failed(env)) {
    return VBAM_OK;
  }
  (*env)->ExceptionClear(env);
  return outcome_set(
      outcome, VBAM_NO_JVM,
      "vbam's jars did not load from %s. Keep share/ beside the lib/ that holds "
      "libvbam, as 'cmake --install' leaves them. A JVM that is already in the "
      "process must be Java 17 or later, and a path beyond ASCII needs a UTF-8 locale.",
      folder);
}
