package org.vbam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.vbam.diagnostics.Convergence;
import org.vbam.diagnostics.Draws;
import org.vbam.space.Space;

/** Small targets and checks that the sampler's tests share. */
public final class Fixtures {
  private Fixtures() {}

  /** Returns a target that is not thread-safe. */
  public static Target target(int dimension, ToDoubleFunction<double[]> logDensity) {
    return new Target() {
      @Override
      public int dimension() {
        return dimension;
      }

      @Override
      public double logDensity(double[] x) {
        return logDensity.applyAsDouble(x);
      }
    };
  }

  public static double normal(double[] x) {
    double sum = 0;
    for (double value : x) {
      sum -= value * value / 2;
    }
    return sum;
  }

  /** Skewed and correlated: x[i] − x[i − 1] / 2 is the log of a Gamma(2) variable. */
  public static double skewed(double[] x) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      double u = x[i] - (i == 0 ? 0 : x[i - 1] / 2);
      sum += 2 * u - StrictMath.exp(u);
    }
    return sum;
  }

  public static double[][] chains(Draws draws, int quantity) {
    double[][] chains = new double[draws.chains()][];
    Arrays.setAll(chains, c -> draws.read(c, quantity, 1));
    return chains;
  }

  public static double[][][] all(Draws draws) {
    double[][][] all = new double[draws.names().size()][][];
    Arrays.setAll(all, q -> chains(draws, q));
    return all;
  }

  /** Checks a parameter's mean and variance to 4.5 standard errors: a false alarm in 70,000. */
  public static void assertMoments(Result result, int parameter, double mean, double sd) {
    double[][] chains = chains(result.draws(), parameter + 1);
    assertMean(chains, mean, sd);
    for (double[] chain : chains) {
      Arrays.setAll(chain, k -> Math.pow((chain[k] - mean) / sd, 2));
    }
    assertMean(chains, 1, 2);
  }

  /** Checks a mean to 4.5 standard errors, which must be below a tenth of the spread. */
  public static void assertMean(double[][] chains, double expected, double spread) {
    double mcse = Convergence.mcseMean(chains);
    assertThat(mcse)
        .as("the standard error, which must be small for the check to bite")
        .isLessThan(spread / 10);
    assertThat(Arrays.stream(chains).flatMapToDouble(Arrays::stream).average().orElseThrow())
        .isCloseTo(expected, within(4.5 * mcse));
  }

  /** Returns a digest of each file whose name begins so, by name. */
  public static Map<String, String> files(Path folder, String prefix) {
    Map<String, String> digests = new TreeMap<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (file.getFileName().toString().startsWith(prefix)) {
          byte[] digest =
              java.security.MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file));
          digests.put(file.getFileName().toString(), HexFormat.of().formatHex(digest));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (java.security.NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
    assertThat(digests).isNotEmpty();
    return digests;
  }

  /** Returns the space of two unbounded parameters, a and b. */
  public static Space plane() {
    double far = Double.POSITIVE_INFINITY;
    return new Space(
        List.of("a", "b"),
        new double[] {-far, -far},
        new double[] {far, far},
        new BitSet(),
        new double[2],
        false);
  }
}
