// The entry points of libcublas that the backend uses, with the flags that it uses.
#include <vector>

#include "dense.h"

namespace standin {
namespace {

constexpr char kLibrary[] = "cuBLAS handle";
constexpr int kSideLeft = 0;
constexpr int kSideRight = 1;
constexpr int kOpPlain = 0;
constexpr int kOpTransposed = 1;
constexpr int kDiagonalNonUnit = 0;

int cublas(const char *name, const std::function<void()> &body, Role role = Role::kWork) {
  constexpr int kStatusAllocFailed = 3;
  constexpr int kStatusInvalidValue = 7;
  constexpr int kStatusExecutionFailed = 13;
  switch (call(name, role, body)) {
    case kSuccess:
      return 0;
    case kOutOfMemory:
      return kStatusAllocFailed;
    case kInvalidValue:
      return kStatusInvalidValue;
    default:
      return kStatusExecutionFailed;
  }
}

// A matrix that is rows x columns once its operation has been applied.
struct Operand {
  bool transposed;
  Dense stored;

  Operand(int operation, Handle address, int rows, int columns, int leading_dimension)
      : transposed(operation == kOpTransposed),
        stored(address, transposed ? columns : rows, transposed ? rows : columns,
               leading_dimension) {
    require(operation == kOpPlain || transposed, "not stood in for");
  }
};

// C = alpha A B + beta C, whole or in its lower triangle. With beta = 0, C is not read.
void multiply(int m, int n, int k, double alpha, const Operand &a, const Dense &b,
              bool b_transposed, double beta, const Dense &c, bool lower_only) {
  std::vector<double> packed(static_cast<std::size_t>(m) * k);
  for (int p = 0; p < k; ++p) {
    for (int i = 0; i < m; ++i) {
      packed[static_cast<std::size_t>(p) * m + i] = a.stored.at(i, p, a.transposed);
    }
  }
  for (int j = 0; j < n; ++j) {
    const int first = lower_only ? j : 0;
    double *out = c.column(j);
    for (int i = first; i < m; ++i) {
      out[i] = beta == 0 ? 0 : beta * out[i];
    }
    for (int p = 0; p < k; ++p) {
      const double *column = &packed[static_cast<std::size_t>(p) * m];
      add_multiple(alpha * b.at(p, j, b_transposed), column, out, first, m);
    }
  }
}

void require_lower(int fill, int diagonal) {
  require(fill == kFillLower && diagonal == kDiagonalNonUnit, "not stood in for");
}

// B = alpha inverse(A) B, for a lower triangular A.
void solve_from_left(int m, int n, double alpha, const Dense &a, const Dense &b) {
  for (int j = 0; j < n; ++j) {
    double *x = b.column(j);
    for (int p = 0; p < m; ++p) {
      x[p] /= a.column(p)[p];
      add_multiple(-x[p], a.column(p), x, p + 1, m);
      x[p] *= alpha;
    }
  }
}

// B = alpha B inverse(A)^T, for a lower triangular A.
void solve_from_right(int m, int n, double alpha, const Dense &a, const Dense &b) {
  for (int j = 0; j < n; ++j) {
    double *x = b.column(j);
    for (int i = 0; i < m; ++i) {
      x[i] *= alpha;
    }
    for (int p = 0; p < j; ++p) {
      add_multiple(-a.column(p)[j], b.column(p), x, 0, m);
    }
    for (int i = 0; i < m; ++i) {
      x[i] /= a.column(j)[j];
    }
  }
}

}  // namespace

extern "C" {

int cublasCreate_v2(Handle *handle) {
  return cublas("cublasCreate", [&] { *handle = create(kLibrary); });
}

int cublasDestroy_v2(Handle handle) {
  return cublas(
      "cublasDestroy", [&] { destroy(kLibrary, handle); }, Role::kRelease);
}

int cublasSetStream_v2(Handle handle, Handle stream) {
  return cublas("cublasSetStream", [&] { set_stream(kLibrary, handle, stream); });
}

int cublasDgemm_v2(Handle handle, int op_a, int op_b, int m, int n, int k, const double *alpha,
                   Handle a_address, int lda, Handle b_address, int ldb, const double *beta,
                   Handle c_address, int ldc) {
  return cublas("cublasDgemm", [&] {
    const Operand a(op_a, a_address, m, k, lda);
    const Operand b(op_b, b_address, k, n, ldb);
    const Dense c(c_address, m, n, ldc);
    require(!c.range.overlaps(a.stored.range) && !c.range.overlaps(b.stored.range),
            "C overlaps an input");
    const double scale = setting("wrong gemm") ? *alpha * (1 + 1e-6) : *alpha;
    launch(kLibrary, handle, [=, keep = *beta] {
      multiply(m, n, k, scale, a, b.stored, b.transposed, keep, c, false);
    });
  });
}

int cublasDsyrk_v2(Handle handle, int fill, int operation, int n, int k, const double *alpha,
                   Handle a_address, int lda, const double *beta, Handle c_address, int ldc) {
  return cublas("cublasDsyrk", [&] {
    require(fill == kFillLower, "not stood in for");
    const Operand a(operation, a_address, n, k, lda);
    const Dense c(c_address, n, n, ldc);
    require(!c.range.overlaps(a.stored.range), "C overlaps A");
    launch(kLibrary, handle, [=, scale = *alpha, keep = *beta] {
      multiply(n, n, k, scale, a, a.stored, !a.transposed, keep, c, true);
    });
  });
}

int cublasDtrmm_v2(Handle handle, int side, int fill, int operation, int diagonal, int m, int n,
                   const double *alpha, Handle a_address, int lda, Handle b_address, int ldb,
                   Handle c_address, int ldc) {
  return cublas("cublasDtrmm", [&] {
    require(side == kSideLeft && operation == kOpPlain, "not stood in for");
    require_lower(fill, diagonal);
    const Dense a(a_address, m, m, lda);
    const Dense b(b_address, m, n, ldb);
    const Dense c(c_address, m, n, ldc);
    const bool in_place = b_address == c_address && ldb == ldc;
    require(!c.range.overlaps(a.range) && (in_place || !c.range.overlaps(b.range)),
            "C overlaps an input, and is not B");
    launch(kLibrary, handle, [=, scale = *alpha] {
      for (int j = 0; j < n; ++j) {
        for (int p = m - 1; p >= 0; --p) {
          const double value = scale * b.column(j)[p];
          c.column(j)[p] = 0;
          add_multiple(value, a.column(p), c.column(j), p, m);
        }
      }
    });
  });
}

int cublasDtrsm_v2(Handle handle, int side, int fill, int operation, int diagonal, int m, int n,
                   const double *alpha, Handle a_address, int lda, Handle b_address, int ldb) {
  return cublas("cublasDtrsm", [&] {
    const bool right = side == kSideRight && operation == kOpTransposed;
    require(right || (side == kSideLeft && operation == kOpPlain), "not stood in for");
    require_lower(fill, diagonal);
    const Dense a(a_address, right ? n : m, right ? n : m, lda);
    const Dense b(b_address, m, n, ldb);
    require(!b.range.overlaps(a.range), "B overlaps A");
    const auto solve = right ? solve_from_right : solve_from_left;
    launch(kLibrary, handle, [=, scale = *alpha] { solve(m, n, scale, a, b); });
  });
}
}
}  // namespace standin
