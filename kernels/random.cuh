// The twin of RandomStream and Ziggurat in org.vbam.random, which explain it. Every number is a
// function of the seed, the chain, the step and its place, so a thread can draw it alone.
#pragma once

#include "common.cuh"

using Word = unsigned long long;

constexpr Word kGolden = 0x9e3779b97f4a7c15ULL;
constexpr int kLayers = 256;

enum Use { kNormals, kAcceptance, kOthers };

inline __device__ Word mix(Word z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
  return z ^ (z >> 31);
}

inline __device__ Word origin(long long seed, int chain, long long step, Use use) {
  const Word key = mix(mix(static_cast<Word>(seed) + kGolden) + kGolden * static_cast<Word>(chain));
  return mix(key + kGolden * (4 * static_cast<Word>(step) + use));
}

inline __device__ double unit(Word bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

// The table holds the layers' widths, and then the density at each.
inline __device__ double normal(Word bits, const double *table) {
  for (;; bits = mix(bits + kGolden)) {
    const int layer = static_cast<int>(bits % kLayers);
    const double x = (2 * unit(bits) - 1) * table[layer];
    if (fabs(x) < table[layer + 1]) {
      return x;
    }
    while (layer == 0) {
      bits = mix(bits + kGolden);
      const double beyond = -log(1 - unit(bits)) / table[1];
      bits = mix(bits + kGolden);
      if (-2 * log(1 - unit(bits)) > beyond * beyond) {
        return copysign(table[1] + beyond, x);
      }
    }
    bits = mix(bits + kGolden);
    const double *heights = table + (kLayers + 1);
    if (heights[layer] + unit(bits) * (heights[layer + 1] - heights[layer]) < exp(-x * x / 2)) {
      return x;
    }
  }
}

// A step's other numbers, in order.
struct Stream {
  Word cursor;
  const double *table;

  __device__ Word word() { return mix(cursor += kGolden); }

  __device__ double uniform() { return unit(word()); }

  __device__ double chi_squared(double degrees) {
    const double shape = degrees / 2;
    const double boost = shape < 1 ? pow(1 - uniform(), 1 / shape) : 1;
    const double a = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
    for (;;) {
      const double z = normal(word(), table);
      const double root = 1 + z / sqrt(9 * a);
      const double v = root * root * root;
      const double u = 1 - uniform();
      if (v > 0 && (u < 1 - 0.0331 * z * z * z * z || log(u) < z * z / 2 + a * (1 - v + log(v)))) {
        return 2 * a * v * boost;
      }
    }
  }
};

// A thread for each value. The columns are the chains at the first step, then at the next.
extern "C" __global__ void draw_normals(int d, int chains, int size, int first_chain,
                                        long long seed, long long first_step, const double *table,
                                        double *normals) {
  const int k = thread_in_grid();
  if (k < size) {
    const int column = k / d;
    const Word base =
        origin(seed, first_chain + column % chains, first_step + column / chains, kNormals);
    normals[k] = normal(mix(base + kGolden * static_cast<Word>(k % d + 1)), table);
  }
}
