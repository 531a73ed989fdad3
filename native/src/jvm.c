#include "jvm.h"

#include <dlfcn.h>
#include <locale.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "blas.h"
#include "java_thread.h"
#include "locate.h"
#include "signals.h"
#include "vbam.h"

enum { MAX_OPTIONS = 128 };

static const char *const OWN_OPTIONS[] = {
    "-Xrs", /* SIGINT, SIGTERM, SIGHUP and SIGQUIT stay the host's. */
    "-XX:+UseSerialGC",
    "-Xms64m",
    "-XX:MaxRAMPercentage=75",
    "-XX:-UsePerfData",
    "-XX:-MaxFDLimit",
    "-XX:+AdjustStackSizeForTLS",
    "-XX:+DisplayVMOutputToStderr",
    "--enable-native-access=ALL-UNNAMED",
    "-Djava.awt.headless=true",
    "-Dorg.bytedeco.javacpp.loadLibraries=false", /* blas.c loads them instead. */
    /* JavaCPP would refuse to work once the whole process, host and all, outgrew four heaps. */
    "-Dorg.bytedeco.javacpp.maxPhysicalBytes=0",
};

static natives_binder binder;
static JavaVM *jvm;
static bool own;   /* We made it. */
static bool tried; /* JNI_CreateJavaVM has been called, which cannot be done twice. */
static bool ready; /* Our classes are loaded. */
static bool forked;
static atomic_bool creating;
static struct outcome start;
static sem_t start_over;

/* ISO C has no cast from dlsym's result to a function. */
#define FUNCTION(type, library, name) ((type)(uintptr_t)dlsym(library, name))
typedef jint (*jvm_finder)(JavaVM **, jsize, jsize *);
typedef jint (*jvm_maker)(JavaVM **, void **, void *);

static JavaVM *find_existing(void) {
  jvm_finder find = FUNCTION(jvm_finder, RTLD_DEFAULT, "JNI_GetCreatedJavaVMs");
  void *library = find == NULL ? dlopen("libjvm.so", RTLD_LAZY | RTLD_NOLOAD) : NULL;
  if (library != NULL) {
    find = FUNCTION(jvm_finder, library, "JNI_GetCreatedJavaVMs");
  }
  JavaVM *found = NULL;
  jsize count = 0;
  return find != NULL && find(&found, 1, &count) == JNI_OK && count > 0 ? found : NULL;
}

static void explain_failed_start(void) {
  outcome_set(&start, VBAM_NO_JVM,
              "The JVM did not start, and has printed why. Check VBAM_JAVA_OPTS and the limit on "
              "virtual memory (ulimit -v).");
}

/* A JVM that cannot start ends the process. It calls this hook first, which never returns. */
static void JNICALL on_abort(void) {
  if (atomic_exchange(&creating, false)) {
    explain_failed_start();
    sem_post(&start_over);
    for (;;) {
      pause();
    }
  }
}

static void JNICALL on_exit_request(jint code) {
  (void)code;
  on_abort();
}

/* Returns the megabytes of address space that ulimit -v leaves, or 0 if it is no constraint. */
static unsigned long address_space_left(void) {
  struct rlimit limit;
  unsigned long page = (unsigned long)sysconf(_SC_PAGESIZE), used = 0;
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
    return 0;
  }
  FILE *sizes = fopen("/proc/self/statm", "re");
  if (sizes != NULL) {
    used = fscanf(sizes, "%lu", &used) == 1 ? used * page : 0;
    fclose(sizes);
  }
  unsigned long left = limit.rlim_cur > used ? limit.rlim_cur - used : 0;
  return left / 2 < (unsigned long)sysconf(_SC_PHYS_PAGES) * page ? left >> 20 : 0;
}

/* Left to itself, Java reserves half of the limit and more than a gigabyte beside. */
static int fit_address_space(JavaVMOption *options) {
  static char heap[32];
  unsigned long left = address_space_left();
  if (left == 0) {
    return 0;
  }
  snprintf(heap, sizeof heap, "-Xmx%lum", left / 4 > 64 ? left / 4 : 64);
  options[0] = (JavaVMOption){heap, NULL};
  options[1] = (JavaVMOption){"-XX:CompressedClassSpaceSize=64m", NULL};
  options[2] = (JavaVMOption){"-XX:ReservedCodeCacheSize=64m", NULL};
  return 3;
}

static int list_options(JavaVMOption options[MAX_OPTIONS], char *users) {
  int count = 0;
  options[count++] = (JavaVMOption){"abort", (void *)(uintptr_t)on_abort};
  options[count++] = (JavaVMOption){"exit", (void *)(uintptr_t)on_exit_request};
  for (size_t i = 0; i < sizeof OWN_OPTIONS / sizeof *OWN_OPTIONS; i++) {
    options[count++] = (JavaVMOption){(char *)OWN_OPTIONS[i], NULL};
  }
  count += fit_address_space(options + count);
  while (users != NULL && count < MAX_OPTIONS) {
    char *word = strsep(&users, " \t\n");
    if (*word != '\0') {
      options[count++] = (JavaVMOption){word, NULL};
    }
  }
  return count;
}

static void create(void) {
  char path[PATH_MAX];
  if (locate_jvm(path, &start) != VBAM_OK) {
    return;
  }
  void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
  jvm_maker make = library == NULL ? NULL : FUNCTION(jvm_maker, library, "JNI_CreateJavaVM");
  if (make == NULL) {
    outcome_set(&start, VBAM_NO_JVM, "Java did not load (%s). Set JAVA_HOME to another.",
                dlerror());
    return;
  }
  const char *variable = getenv("VBAM_JAVA_OPTS");
  char *users = variable == NULL ? NULL : strdup(variable);
  JavaVMOption options[MAX_OPTIONS];
  JavaVMInitArgs arguments = {JNI_VERSION_1_8, list_options(options, users), options, JNI_FALSE};
  JavaVM *made;
  void *env;
  tried = true;
  signals_before_jvm();
  creating = true;
  jint result = make(&made, &env, &arguments);
  creating = false;
  signals_after_jvm();
  free(users);
  if (result == JNI_OK) {
    jvm = made;
    own = true;
  } else {
    explain_failed_start();
  }
}

static void note_fork(void) { forked = true; }

/* Not on the host's thread, where the JVM would put guard pages into the stack and cap it. */
static void *start_on_own_thread(void *unused) {
  pthread_detach(pthread_self());
  jvm = jvm != NULL ? jvm : find_existing();
  if (jvm == NULL) {
    create();
  }
  JNIEnv *env = jvm == NULL ? NULL : jvm_attach();
  if (env != NULL) {
    ready = classes_load(env, binder, &start) == VBAM_OK;
    if (ready && own) {
      blas_load(env);
    }
    jvm_detach();
  } else if (jvm != NULL) {
    outcome_set(&start, VBAM_NO_JVM, "The JVM in this process accepts no new thread.");
  }
  sem_post(&start_over);
  return unused;
}

static void start_and_wait(void) {
  /* Java takes the process's locale from the environment, which would change the host's printf. */
  char *locale = strdup(setlocale(LC_ALL, NULL));
  pthread_t thread;
  start.status = VBAM_OK;
  sem_init(&start_over, 0, 0);
  int error = java_thread_start(&thread, start_on_own_thread, NULL);
  if (error != 0) {
    outcome_set(&start, VBAM_NO_JVM, "No thread could be started for Java: %s.", strerror(error));
  }
  while (error == 0 && sem_wait(&start_over) != 0) {
    /* A signal handler ran. */
  }
  if (locale != NULL && strcmp(locale, setlocale(LC_ALL, NULL)) != 0) {
    setlocale(LC_ALL, locale);
  }
  free(locale);
  if (ready) {
    pthread_atfork(NULL, NULL, note_fork);
  }
}

int jvm_start(natives_binder bind, struct outcome *outcome) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&lock);
  if (!ready && (jvm != NULL || !tried)) {
    binder = bind;
    start_and_wait();
  }
  *outcome = start;
  pthread_mutex_unlock(&lock);
  return outcome->status;
}

bool jvm_is_lost(void) { return forked; }

JNIEnv *jvm_attach(void) {
  void *env;
  JavaVMAttachArgs arguments = {JNI_VERSION_1_8, "vbam", NULL};
  return (*jvm)->AttachCurrentThreadAsDaemon(jvm, &env, &arguments) == JNI_OK ? env : NULL;
}

void jvm_detach(void) { (*jvm)->DetachCurrentThread(jvm); }
