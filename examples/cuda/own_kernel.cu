// A code that has CUDA kernels of its own gives vbam one as its density. The chains stay on the
// GPU, and nothing here waits for it.
//
//   nvcc own_kernel.cu -I$PREFIX/include -L$PREFIX/lib -lvbam && ./a.out
#include <stdio.h>
#include <vbam.h>

constexpr int kDimension = 50;

// A Gaussian random walk, with a thread for each point.
__global__ void random_walk(const double *points, int count, int dimension, double *values) {
  const int j = blockIdx.x * blockDim.x + threadIdx.x;
  if (j < count) {
    const double *x = points + j * dimension;
    double squares = x[0] * x[0];
    for (int i = 1; i < dimension; i++) {
      squares += (x[i] - x[i - 1]) * (x[i] - x[i - 1]);
    }
    values[j] = -squares / 2;
  }
}

static void log_densities(const double *points, int count, int dimension, double *values,
                          void *stream, void *sampler) {
  random_walk<<<(count + 127) / 128, 128, 0, static_cast<cudaStream_t>(stream)>>>(
      points, count, dimension, values);
  const cudaError_t error = cudaGetLastError();
  if (error != cudaSuccess) {
    vbam_fail(static_cast<vbam_sampler *>(sampler), cudaGetErrorString(error));
  }
}

int main() {
  vbam_sampler *sampler;
  double sd[kDimension];
  int status = vbam_create(kDimension, &sampler);
  if (status == VBAM_OK) {
    vbam_set(sampler, "chains", "auto");
    status = vbam_run_device(sampler, log_densities, sampler);
  }
  if (status == VBAM_OK) {
    status = vbam_get(sampler, "sd", sd, kDimension);
  }
  if (status == VBAM_OK) {
    printf("The walk's end has sd %.2f; exactly, it is 7.07.\n", sd[kDimension - 1]);
  } else {
    fprintf(stderr, "%s\n", vbam_last_error());
  }
  vbam_free(sampler);
  return status;
}
