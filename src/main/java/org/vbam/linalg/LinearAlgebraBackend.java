package org.vbam.linalg;

/**
 * The operations that the filter, the proposals and the dense targets are written in.
 *
 * <p>Matrices stay where the backend keeps them. Operations take effect in the order of the calls,
 * but a device may still be working when a call returns: only {@link #await} waits. That is why
 * scalar results go to a <em>slot</em> (an index into the values of a resident matrix) instead of
 * being returned. In steady state only {@link #allocate} allocates.
 *
 * <p>An output must not be one of the inputs unless the method allows it. Mismatched shapes throw
 * {@link IllegalArgumentException}. A host backend may be called from several threads at once as
 * long as none writes a matrix that another uses; a device backend from any one thread at a time.
 */
public interface LinearAlgebraBackend extends AutoCloseable {
  /** Whether an operand is used as stored or transposed. */
  enum Op {
    PLAIN,
    TRANSPOSED
  }

  /** Returns the name that {@code --backend} takes. */
  String name();

  /** Says in a line what does the arithmetic. */
  String description();

  /** Says whether matrices live on a device, so that transfers and waits are costly. */
  boolean isDevice();

  /** Returns a matrix of zeros, released by its own close or by the backend's. */
  Matrix allocate(int rows, int columns);

  /** Fills a matrix, column by column. The array may be reused as soon as this returns. */
  void upload(double[] source, int offset, Matrix destination);

  /** Asks for a matrix's present values. The array holds them after the next {@link #await}. */
  void startDownload(Matrix source, double[] destination, int offset);

  /** Waits for all work, and completes the downloads that were started. */
  void await();

  /** Downloads and waits. */
  default void download(Matrix source, double[] destination) {
    startDownload(source, destination, 0);
    await();
  }

  /** Copies a matrix to another of its shape. */
  void copy(Matrix source, Matrix destination);

  /** C ← αA + βB, for finite α and β. C may be A, B or both. */
  void combine(double alpha, Matrix a, double beta, Matrix b, Matrix c);

  /** A ← A + value · I. */
  void addToDiagonal(double value, Matrix a);

  /** Copies the lower triangle of a square matrix over the upper. */
  void mirrorLower(Matrix a);

  /** C ← α op(A) op(B) + βC. With β = 0, C is not read. */
  void gemm(double alpha, Matrix a, Op opA, Matrix b, Op opB, double beta, Matrix c);

  /**
   * The lower triangle of C ← α op(A) op(A)ᵀ + βC. The upper is left. With β = 0, C is not read.
   */
  void syrk(double alpha, Matrix a, Op op, double beta, Matrix c);

  /** B ← L B, reading only the lower triangle of L. */
  void trmm(Matrix lower, Matrix b);

  /** C ← L B, which is faster than in place if L stays the same from call to call. C may be B. */
  default void trmm(Matrix lower, Matrix b, Matrix c) {
    if (c != b) {
      copy(b, c);
    }
    trmm(lower, c);
  }

  /** B ← L⁻¹ B, reading only the lower triangle of L. */
  void trsm(Matrix lower, Matrix b);

  /** B ← B L⁻ᵀ, the transpose of {@link #trsm}. OpenBLAS is faster from this side. */
  void trsmRight(Matrix lower, Matrix b);

  /**
   * Replaces the lower triangle of A by its Cholesky factor; the upper is not read and is left
   * unspecified. The slot gets 0, or 1 if A is not positive definite or not finite. After a failure
   * A's values are unspecified, and using them gives unspecified values but no error.
   */
  void cholesky(Matrix a, Matrix status, int slot);

  /** Puts the trace of A in the slot. */
  void trace(Matrix a, Matrix status, int slot);

  /** Puts the largest |Aᵢᵢ − Bᵢᵢ| / |Aᵢᵢ| in the slot, or NaN if one of them is. */
  void diagonalChange(Matrix a, Matrix b, Matrix status, int slot);

  /** Subtracts a vector from every column of A. */
  void center(Matrix a, Matrix mean);

  /** Column j of A ← √wⱼ (column j − mean). The weights are one row, as wide as A. */
  void centerAndWeigh(Matrix a, Matrix mean, Matrix weights);

  /** Replaces each value by its reciprocal. The default does so on the host, and waits. */
  default void reciprocals(Matrix a) {
    double[] values = Matrices.values(this, a);
    HostMath.reciprocals(values, values.length);
    upload(values, 0, a);
  }

  /** Puts each column's sum of squares in a row as wide as A. */
  void columnSquaredNorms(Matrix a, Matrix row);

  /** Puts each column's −Σᵢ log(1 + exp(−aᵢⱼ)) in a row as wide as A, without overflow. */
  void columnLogSigmoidSums(Matrix a, Matrix row);

  /** Releases every matrix and all else that the backend holds. A second call does nothing. */
  @Override
  void close();
}
