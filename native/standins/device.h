// Stands before a program that the stand-in NVRTC compiles for the CPU: what CUDA C has built in.
#include <math.h>

#include <utility>

#include "abi.h"

#define __CUDACC__
#define __device__
#define __host__
#define __global__
#define __constant__
#define __forceinline__ inline
#define __shared__ static __attribute__((section("standin_shared")))
#define threadIdx (standin::launch->thread)
#define blockIdx (standin::launch->block)
#define blockDim (standin::launch->block_size)
#define gridDim (standin::launch->grid_size)
#define __syncthreads() standin::launch->sync_block()
#define __syncwarp() standin::launch->sync_warp()
#define __shfl_xor_sync(all, value, lane_mask) standin::launch->shuffle(value, lane_mask)
#define __longlong_as_double(bits) __builtin_bit_cast(double, bits)
#define rsqrt(x) (1 / sqrt(x))
#define normcdf(x) (erfc(-(x) / sqrt(2.0)) / 2)

template <typename T>
T min(T a, T b) {
  return b < a ? b : a;
}

template <typename T>
T max(T a, T b) {
  return a < b ? b : a;
}

// The linker marks the ends of the section that holds every __shared__ variable.
extern "C" char __start_standin_shared[] __attribute__((weak));
extern "C" char __stop_standin_shared[] __attribute__((weak));

namespace standin {

static Launch *launch;

// What takes the place of the shipped kernels' pointers.
template <typename T>
struct Checked {
  T *start;
  size_t size;

  T &operator[](int index) const {
    if (static_cast<size_t>(index) < size) {
      return start[index];
    }
    static std::remove_const_t<T> elsewhere;
    launch->out_of_bounds = true;
    return elsewhere;
  }

  Checked operator+(int offset) const {
    const auto ahead = static_cast<size_t>(offset);
    return ahead < size ? Checked{start + ahead, size - ahead} : Checked{start, 0};
  }

  operator Checked<const T>() const { return {start, size}; }
};

template <typename T>
constexpr Parameter kParameter = {false, sizeof(T)};
template <typename T>
constexpr Parameter kParameter<T *> = {true, sizeof(T)};
template <typename T>
constexpr Parameter kParameter<Checked<T>> = {true, sizeof(T)};

template <typename T>
T read(const Argument &argument) {
  static_assert(sizeof(T) <= sizeof argument, "not stood in for");
  T value;
  __builtin_memcpy(static_cast<void *>(&value), &argument, sizeof value);
  return value;
}

template <auto kernel>
struct Entry;

template <typename... Types, void (*kernel)(Types...)>
struct Entry<kernel> {
  static constexpr Parameter kParameters[] = {kParameter<Types>..., {false, 0}};

  template <size_t... places>
  static void call(const Argument *arguments, std::index_sequence<places...> /*all*/) {
    kernel(read<Types>(arguments[places])...);
  }

  static void run(const Argument *arguments) {
    call(arguments, std::index_sequence_for<Types...>());
  }
};

}  // namespace standin

#define STANDIN_KERNEL(name) {#name, standin::Entry<name>::kParameters, standin::Entry<name>::run},
