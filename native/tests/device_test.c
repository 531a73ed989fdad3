/* vbam_run_device on the CPU stand-ins for NVIDIA's libraries. They have no runtime API, so the
 * density is launched through the driver's. */
#include <math.h>
#include <stdint.h>

#include "check.h"
#include "gaussian.h"

int nvrtcCreateProgram(void **, const char *, const char *, int, const char **, const char **);
int nvrtcCompileProgram(void *, int, const char **);
int nvrtcGetCUBINSize(void *, size_t *);
int nvrtcGetCUBIN(void *, char *);
int cuModuleLoadData(void **, const void *);
int cuModuleUnload(void *);
int cuModuleGetFunction(void **, void *, const char *);
int cuLaunchKernel(void *, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned,
                   void *, void **, void **);
int cuCtxGetCurrent(void **);
int cuInit(unsigned);
int cuDevicePrimaryCtxRetain(void **, int);
int cuCtxPushCurrent_v2(void *);
int cuCtxPopCurrent_v2(void **);
int cuStreamCreate(void **, unsigned);
int cuMemAllocHost_v2(void **, size_t);
int cuMemAlloc_v2(void **, size_t);
int cuMemsetD8Async(void *, unsigned char, size_t, void *);
int cuMemcpyDtoHAsync_v2(void *, void *, size_t, void *);
int64_t standin_count(const char *);

enum { D = 5 };

static const char KERNEL[] =
    "extern \"C\" __global__ void ball(const double *x, int count, int d, double *values) {\n"
    "  int j = blockIdx.x * blockDim.x + threadIdx.x;\n"
    "  if (j >= count) return;\n"
    "  values[j] = 0;\n"
    "  for (int i = 0; i < d; i++) values[j] -= (x[j * d + i] - i) * (x[j * d + i] - i) / 2;\n"
    "}\n";

static double ball(const double *x, int d, void *unused) {
  (void)unused;
  double value = 0;
  for (int i = 0; i < d; i++) {
    value -= (x[i] - i) * (x[i] - i) / 2;
  }
  return value;
}

static void *load_kernel(void) {
  const char *option = "--gpu-architecture=sm_80";
  void *program, *module, *function;
  size_t size;
  CHECK(nvrtcCreateProgram(&program, KERNEL, "ball.cu", 0, NULL, NULL) == 0);
  CHECK(nvrtcCompileProgram(program, 1, &option) == 0 && nvrtcGetCUBINSize(program, &size) == 0);
  char *image = malloc(size);
  CHECK(nvrtcGetCUBIN(program, image) == 0 && cuModuleLoadData(&module, image) == 0);
  CHECK(cuModuleGetFunction(&function, module, "ball") == 0);
  free(image);
  return function;
}

static void queue_ball(const double *points, int count, int d, double *values, void *stream,
                       void *loaded) {
  void **function = loaded;
  *function = *function != NULL ? *function : load_kernel();
  void *arguments[] = {&points, &count, &d, &values};
  CHECK(cuLaunchKernel(*function, (unsigned)(count + 31) / 32, 1, 1, 32, 1, 1, 0, stream, arguments,
                       NULL) == 0);
}

#define RUN "quiet=true", "seed=3", "chains=8", "method=vbam", "adapt-scale=off", "tolerance=0"

static void gives_the_draws_of_the_host_with_few_waits(void) {
  vbam_sampler *on_device = SAMPLER(D, RUN, "warmup=0", "steps=1000", "block=50");
  vbam_sampler *on_host = SAMPLER(D, RUN, "warmup=0", "steps=1000", "block=50", "backend=ejml");
  void *function = NULL, *context;
  OK(vbam_run_device(on_device, queue_ball, &function));
  CHECK(standin_count("cuStreamSynchronize") < 150);
  CHECK(cuCtxGetCurrent(&context) == 0 && context == NULL);
  OK(vbam_run(on_host, ball, NULL));
  size_t count;
  double *found = fetch(on_device, "draws", &count), *expected = fetch(on_host, "draws", NULL);
  CHECK(count == 8 * 1000 * D);
  for (size_t i = 0; i < count; i++) {
    CHECK(fabs(found[i] - expected[i]) < 1e-9);
  }
  free(found);
  free(expected);
}

static void giving_up(const double *points, int count, int d, double *values, void *stream,
                      void *sampler) {
  (void)points, (void)count, (void)d, (void)values, (void)stream;
  vbam_fail(sampler, "no mesh");
}

static void fails_as_told_and_needs_cuda(void) {
  vbam_sampler *sampler = SAMPLER(D, RUN);
  FAILS(vbam_run_device(sampler, giving_up, sampler), VBAM_FAILED, "no mesh");
  sampler = SAMPLER(D, RUN, "backend=ejml");
  FAILS(vbam_run_device(sampler, giving_up, sampler), VBAM_INVALID, "needs the backend cuda");
}

/* Pinned memory that the host's own stream sets to 0, once something waits for that stream. */
static double *setup_result;

static void check_setup(const double *points, int count, int d, double *values, void *stream,
                        void *sampler) {
  (void)points, (void)count, (void)d, (void)values, (void)stream;
  vbam_fail(sampler, *setup_result == 0 ? "setup completed" : "setup pending");
}

static void completes_the_setup_on_other_streams_first(void) {
  void *context, *stream, *memory;
  CHECK(cuInit(0) == 0 && cuDevicePrimaryCtxRetain(&context, 0) == 0);
  CHECK(cuCtxPushCurrent_v2(context) == 0 && cuStreamCreate(&stream, 0) == 0);
  CHECK(cuMemAlloc_v2(&memory, sizeof(double)) == 0);
  CHECK(cuMemAllocHost_v2((void **)&setup_result, sizeof(double)) == 0);
  CHECK(cuMemsetD8Async(memory, 0, sizeof(double), stream) == 0);
  CHECK(cuMemcpyDtoHAsync_v2(setup_result, memory, sizeof(double), stream) == 0);
  CHECK(cuCtxPopCurrent_v2(&context) == 0 && isnan(*setup_result));
  vbam_sampler *sampler = SAMPLER(D, RUN);
  FAILS(vbam_run_device(sampler, check_setup, sampler), VBAM_FAILED, "setup completed");
}

int main(int argc, char **argv) {
  static const struct test tests[] = {
      TEST(gives_the_draws_of_the_host_with_few_waits),
      TEST(fails_as_told_and_needs_cuda),
      TEST(completes_the_setup_on_other_streams_first),
  };
  return run_test(tests, COUNT(tests), argv[argc > 0]);
}
