#include "cuda_context.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stddef.h>
#include <stdint.h>

static int (*push)(void *);
static int (*pop)(void **);

static void find_driver(void) {
  void *driver = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_NOLOAD);
  if (driver != NULL) {
    push = (int (*)(void *))(uintptr_t)dlsym(driver, "cuCtxPushCurrent_v2");
    pop = (int (*)(void **))(uintptr_t)dlsym(driver, "cuCtxPopCurrent_v2");
  }
}

bool cuda_context_push(void *context) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, find_driver);
  return push != NULL && pop != NULL && push(context) == 0;
}

void cuda_context_pop(void) {
  void *popped;
  pop(&popped);
}
