package org.vbam.map;

import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/** An eigenvalue and its unit vector. */
@SuppressWarnings("ArrayRecordComponent")
public record Eigenpair(double value, double[] vector) {
  /** Returns those of a symmetric matrix, in no order; none if it is not finite or they fail. */
  public static List<Eigenpair> of(double[][] symmetric) {
    DMatrixRMaj matrix = new DMatrixRMaj(symmetric);
    EigenDecomposition_F64<DMatrixRMaj> eigen =
        DecompositionFactory_DDRM.eig(symmetric.length, true, true);
    boolean found =
        DoubleStream.of(matrix.data).allMatch(Double::isFinite) && eigen.decompose(matrix);
    return IntStream.range(0, found ? symmetric.length : 0)
        .mapToObj(
            k ->
                new Eigenpair(
                    eigen.getEigenvalue(k).real,
                    Objects.requireNonNull(eigen.getEigenVector(k)).data))
        .toList();
  }

  /** Returns their vectors, as rows. */
  public static double[][] vectors(List<Eigenpair> pairs) {
    return pairs.stream().map(Eigenpair::vector).toArray(double[][]::new);
  }
}
