// What cuBLAS and cuSOLVER lack of LinearAlgebraBackend.
#pragma once

#include "common.cuh"

// One thread for each value.

// c may be a or b, so nothing here is __restrict__.
extern "C" __global__ void combine(int size, double alpha, const double *a, double beta,
                                   const double *b, double *c) {
  const int k = thread_in_grid();
  if (k < size) {
    c[k] = alpha * a[k] + beta * b[k];
  }
}

extern "C" __global__ void add_to_diagonal(int n, double value, double *a) {
  const int i = thread_in_grid();
  if (i < n) {
    a[i + i * n] += value;
  }
}

extern "C" __global__ void mirror_lower(int n, double *a) {
  const int k = thread_in_grid();
  const int i = k % n;
  const int j = k / n;
  if (i < j && j < n) {
    a[k] = a[j + i * n];
  }
}

extern "C" __global__ void center(int rows, int size, double *a, const double *mean) {
  const int k = thread_in_grid();
  if (k < size) {
    a[k] -= mean[k % rows];
  }
}

extern "C" __global__ void center_and_weigh(int rows, int size, double *a, const double *mean,
                                            const double *weights) {
  const int k = thread_in_grid();
  if (k < size) {
    a[k] = sqrt(weights[k / rows]) * (a[k] - mean[k % rows]);
  }
}

extern "C" __global__ void reciprocals(int size, double *a) {
  const int k = thread_in_grid();
  if (k < size) {
    a[k] = 1 / a[k];
  }
}

// One block.

extern "C" __global__ void trace(int n, const double *a, double *status, int slot) {
  double sum = 0;
  for (int i = thread_in_block(); i < n; i += kThreads) {
    sum += a[i + i * n];
  }
  sum = fold_block(Fold::kSum, sum);
  if (thread_in_block() == 0) {
    status[slot] = sum;
  }
}

extern "C" __global__ void diagonal_change(int n, const double *a, const double *b, double *status,
                                           int slot) {
  double largest = 0;
  for (int i = thread_in_block(); i < n; i += kThreads) {
    const int k = i + i * n;
    largest = larger(largest, fabs((a[k] - b[k]) / a[k]));
  }
  largest = fold_block(Fold::kMax, largest);
  if (thread_in_block() == 0) {
    status[slot] = largest;
  }
}

// potrf does not promise to report NaN or infinity in info, but either reaches the diagonal.
extern "C" __global__ void factor_status(int n, const double *factor, const int *info,
                                         double *status, int slot) {
  double failed = info[0] == 0 ? 0 : 1;
  for (int i = thread_in_block(); i < n; i += kThreads) {
    const double pivot = factor[i + i * n];
    if (!(pivot > 0) || isinf(pivot)) {
      failed = 1;
    }
  }
  failed = fold_block(Fold::kMax, failed);
  if (thread_in_block() == 0) {
    status[slot] = failed;
  }
}

// A column's sum is shared by a warp or, where the column is long, by a block: `width` threads.

struct Column {
  int index;
  int first_row;
};

inline __device__ Column own_column(int width) {
  return width == kLanes ? Column{warp_in_grid(), lane()}
                         : Column{static_cast<int>(blockIdx.x), thread_in_block()};
}

inline __device__ void store_sum(int width, Column column, double part, double *row) {
  const double sum = width == kLanes ? sum_warp(part) : fold_block(Fold::kSum, part);
  if (column.first_row == 0) {
    row[column.index] = sum;
  }
}

extern "C" __global__ void column_squared_norms(int width, int rows, int columns, const double *a,
                                                double *row) {
  const Column column = own_column(width);
  if (column.index < columns) {
    double sum = 0;
    for (int i = column.first_row; i < rows; i += width) {
      const double value = a[i + column.index * rows];
      sum += value * value;
    }
    store_sum(width, column, sum, row);
  }
}

// The logistic log likelihood of each column of signed margins.
extern "C" __global__ void column_log_sigmoid_sums(int width, int rows, int columns,
                                                   const double *a, double *row) {
  const Column column = own_column(width);
  if (column.index < columns) {
    double sum = 0;
    for (int i = column.first_row; i < rows; i += width) {
      const double margin = a[i + column.index * rows];
      sum += fmin(margin, 0.0) - log1p(exp(-fabs(margin)));
    }
    store_sum(width, column, sum, row);
  }
}
