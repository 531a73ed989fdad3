package org.vbam.linalg;

/** Moves matrices between a backend and Java's arrays of rows. These methods allocate and wait. */
public final class Matrices {
  /** So many columns are transposed at a time, which stay in the cache. */
  private static final int BAND = 32;

  private Matrices() {}

  /** Returns value · I as rows. */
  public static double[][] identity(int size, double value) {
    double[][] rows = new double[size][size];
    for (int i = 0; i < size; i++) {
      rows[i][i] = value;
    }
    return rows;
  }

  /** Returns the values of a matrix, column by column. */
  public static double[] flatten(double[][] rows) {
    double[] values = new double[rows.length * rows[0].length];
    for (int first = 0; first < rows[0].length; first += BAND) {
      for (int i = 0; i < rows.length; i++) {
        for (int j = first; j < Math.min(first + BAND, rows[0].length); j++) {
          values[i + j * rows.length] = rows[i][j];
        }
      }
    }
    return values;
  }

  /** Returns the rows of a matrix that is given column by column. */
  public static double[][] rows(double[] values, int rowCount) {
    double[][] rows = new double[rowCount][values.length / rowCount];
    for (int first = 0; first < values.length / rowCount; first += BAND) {
      for (int i = 0; i < rowCount; i++) {
        for (int j = first; j < Math.min(first + BAND, rows[i].length); j++) {
          rows[i][j] = values[i + j * rowCount];
        }
      }
    }
    return rows;
  }

  /** Allocates a matrix with these rows. */
  public static Matrix upload(LinearAlgebraBackend backend, double[][] rows) {
    Matrix matrix = backend.allocate(rows.length, rows[0].length);
    backend.upload(flatten(rows), 0, matrix);
    return matrix;
  }

  /** Allocates a column with these values. */
  public static Matrix upload(LinearAlgebraBackend backend, double[] column) {
    Matrix matrix = backend.allocate(column.length, 1);
    backend.upload(column, 0, matrix);
    return matrix;
  }

  /** Downloads a matrix, column by column. */
  public static double[] values(LinearAlgebraBackend backend, Matrix matrix) {
    double[] values = new double[matrix.size()];
    backend.download(matrix, values);
    return values;
  }

  /** Downloads a matrix as rows. */
  public static double[][] download(LinearAlgebraBackend backend, Matrix matrix) {
    return rows(values(backend, matrix), matrix.rows());
  }
}
