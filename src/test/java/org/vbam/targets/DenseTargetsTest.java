package org.vbam.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;

class DenseTargetsTest {
  private static final double[] MEAN = {1, -2, 0.5};
  private static final double[][] COVARIANCE = {{4, 1, -1}, {1, 2, 0.3}, {-1, 0.3, 1}};
  private static final double[] POINT = {0.2, 1.1, -0.7};
  private static final double[][] FEATURES = {{1, 10}, {2, 50}, {4, 20}, {5, 40}};
  private static final boolean[] RESPONSE = {true, false, false, true};
  private static final List<String> NAMES = List.of("a", "b");

  /** By an explicit inverse, which the targets never form. */
  private static double squaredDistance() {
    RealVector offset =
        MatrixUtils.createRealVector(POINT).subtract(MatrixUtils.createRealVector(MEAN));
    return offset.dotProduct(
        MatrixUtils.inverse(MatrixUtils.createRealMatrix(COVARIANCE)).operate(offset));
  }

  @Test
  void gaussianAndStudentFollowTheirFormulasInAnyUnits() {
    for (double[] unit : new double[][] {{1, 1, 1}, {1e-6, 1, 1e6}, {1e6, 1e-6, 1e-6}}) {
      double[] mean = new double[3];
      double[] x = new double[3];
      double[][] covariance = new double[3][3];
      for (int i = 0; i < 3; i++) {
        mean[i] = MEAN[i] * unit[i];
        x[i] = POINT[i] * unit[i];
        for (int j = 0; j < 3; j++) {
          covariance[i][j] = COVARIANCE[i][j] * unit[i] * unit[j];
        }
      }
      assertThat(new Gaussian(mean, covariance).logDensity(x))
          .isCloseTo(-squaredDistance() / 2, within(1e-12));
      assertThat(new StudentT(mean, covariance, 5).logDensity(x))
          .isCloseTo(Math.log(Math.pow(1 + squaredDistance() / 5, -4)), within(1e-12));
    }
  }

  @Test
  void randomCovarianceIsMTimesItsTranspose() {
    // The first four normal variates that the Java specification gives for the seed 42.
    double[][] m = {
      {1.1419053154730547, -0.9498666368908959}, {0.9194079489827879, -1.1069902863993377}
    };
    RealMatrix expected =
        MatrixUtils.createRealMatrix(m).multiplyTransposed(MatrixUtils.createRealMatrix(m));
    double[][] covariance = Gaussian.random(2, 42).covariance();
    assertThat(MatrixUtils.createRealMatrix(covariance).subtract(expected).getNorm1())
        .isLessThan(1e-14);
    assertThat(StudentT.random(2, 42, 3).scale()).isDeepEqualTo(covariance);
  }

  @Test
  void refusesWhatIsNoCovariance() {
    assertRefused("positive definite", new double[][] {{1, 2}, {2, 1}});
    assertRefused("positive definite", new double[][] {{0, 0}, {0, 1}});
    assertRefused("positive definite", new double[][] {{2, 2}, {2, 2}});
    assertRefused("positive definite", new double[][] {{0.01, 0.03}, {0.03, 0.09}});
    assertRefused("symmetric", new double[][] {{1e-12, 0}, {5e-13, 1e-12}});
    assertRefused("finite", new double[][] {{1, Double.NaN}, {Double.NaN, 1}});
    assertRefused("square", new double[][] {{1, 0}, {0}});
    assertRefused("mean has 2 values", COVARIANCE);
    assertThatThrownBy(() -> new StudentT(MEAN, COVARIANCE, 0)).hasMessageContaining("freedom");
  }

  private static void assertRefused(String message, double[][] covariance) {
    assertThatThrownBy(() -> new Gaussian(new double[2], covariance))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-200, 1e200})
  void logisticIsTheBernoulliLikelihoodOfStandardisedFeatures(double unit) {
    double expected = 0;
    for (int i = 0; i < FEATURES.length; i++) {
      double a = (FEATURES[i][0] - 3) / Math.sqrt(2.5);
      double b = (FEATURES[i][1] - 30) / Math.sqrt(250);
      double p = 1 / (1 + Math.exp(-POINT[0] - POINT[1] * a - POINT[2] * b));
      expected += Math.log(RESPONSE[i] ? p : 1 - p);
    }
    expected -= Arrays.stream(POINT).map(x -> x * x).sum() / (2 * 3 * 3);
    double[][] features =
        Arrays.stream(FEATURES).map(r -> new double[] {r[0] * unit, r[1]}).toArray(double[][]::new);
    Logistic target = new Logistic(features, RESPONSE, NAMES, 3);
    assertThat(target.logDensity(POINT)).isCloseTo(expected, within(1e-12));
    assertThat(target.logDensity(new double[] {1e6, -1e6, 1e6})).isFinite();
    assertThat(target.names()).containsExactly("intercept", "a", "b");
  }

  @Test
  void logisticRefusesWhatItCannotStandardiseOrName() {
    boolean[] y = {true, false};
    assertThatThrownBy(() -> new Logistic(new double[][] {{1, 0.1}, {2, 0.1}}, y, NAMES, 1))
        .hasMessageContaining("'b' is constant");
    assertThatThrownBy(() -> new Logistic(new double[][] {{1, 1}, {Double.NaN, 2}}, y, NAMES, 1))
        .hasMessageContaining("'a' has a value that is not finite");
    assertThatThrownBy(() -> new Logistic(FEATURES, RESPONSE, List.of("a", "intercept"), 1))
        .hasMessageContaining("Rename");
    assertThatThrownBy(() -> new Logistic(FEATURES, y, NAMES, 1))
        .hasMessageContaining("4 rows and 2 responses");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "openblas"})
  void batchesOfAnySizeEqualSinglePoints(String name) {
    List<BackendTarget> targets =
        List.of(
            new Gaussian(MEAN, COVARIANCE),
            Gaussian.random(17, 1),
            new StudentT(MEAN, COVARIANCE, 2.5),
            new Logistic(FEATURES, RESPONSE, NAMES, 2));
    Random random = new Random(1);
    try (LinearAlgebraBackend backend = Backends.open(name)) {
      for (BackendTarget target : targets) {
        int d = target.dimension();
        BackendTarget.Batch batch = target.prepare(backend, 5);
        Matrix points = backend.allocate(d, 5);
        for (int count : new int[] {2, 5, 1}) {
          double[] x = random.doubles((long) d * count, -3, 3).toArray();
          double[] values = new double[5];
          points.useColumns(count);
          backend.upload(x, 0, points);
          batch.evaluate(points, values);
          for (int k = 0; k < count; k++) {
            double single = target.logDensity(Arrays.copyOfRange(x, k * d, (k + 1) * d));
            assertThat(values[k]).isCloseTo(single, within(1e-11 * Math.abs(single)));
          }
        }
      }
    }
  }

  @Test
  void aBatchAllocatesNoMatrixAndWaitsOnce() {
    assertThat(operations(Gaussian.random(3, 1)))
        .containsExactly("trmm", "columnSquaredNorms", "download");
    assertThat(operations(new StudentT(MEAN, COVARIANCE, 4)))
        .containsExactly("center", "trmm", "columnSquaredNorms", "download");
    assertThat(operations(new Logistic(FEATURES, RESPONSE, NAMES, 1)))
        .containsExactly(
            "columnSquaredNorms", "gemm", "columnLogSigmoidSums", "combine", "download");
  }

  private static List<String> operations(BackendTarget target) {
    List<String> calls = new ArrayList<>();
    try (LinearAlgebraBackend real = Backends.open("ejml")) {
      Object recorder =
          Proxy.newProxyInstance(
              LinearAlgebraBackend.class.getClassLoader(),
              new Class<?>[] {LinearAlgebraBackend.class},
              (proxy, method, args) -> {
                calls.add(method.getName());
                return method.invoke(real, args);
              });
      BackendTarget.Batch batch = target.prepare((LinearAlgebraBackend) recorder, 4);
      calls.clear();
      batch.evaluate(real.allocate(target.dimension(), 4), new double[4]);
    }
    return calls;
  }

  /** With room for 4,096 points a tile has 1,024 cases, so these take two tiles and a part. */
  @Test
  void logisticAddsUpItsTiles() {
    Random random = new Random(1);
    double[][] features = new double[2500][];
    boolean[] response = new boolean[features.length];
    for (int i = 0; i < features.length; i++) {
      features[i] = new double[] {random.nextGaussian(), random.nextDouble()};
      response[i] = random.nextBoolean();
    }
    Logistic target = new Logistic(features, response, NAMES, 2);
    try (LinearAlgebraBackend backend = Backends.openHost()) {
      double[] values = new double[1];
      target.prepare(backend, 4096).evaluate(Matrices.upload(backend, POINT), values);
      assertThat(values[0]).isCloseTo(target.logDensity(POINT), within(1e-8));
    }
  }
}
