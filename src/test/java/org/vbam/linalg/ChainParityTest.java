package org.vbam.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.capi.CudaModel;
import org.vbam.diagnostics.Draws;
import org.vbam.linalg.cuda.StandIns;
import org.vbam.targets.Banana;
import org.vbam.targets.Gaussian;
import org.vbam.targets.Logistic;
import org.vbam.targets.StudentT;

/** From one seed, every backend makes the same accept decisions and the same draws to 1e-9. */
@Tag("gpu")
class ChainParityTest {
  private static final String MODEL =
      """
    __device__ double banana(double a, double b) { return -a * a / 2 - 2 * pow(b - a * a / 2, 2); }
    __device__ double vbam_log_density(const double *x, int d, const double *data, int n, int m) {
      double a = x[0], b = x[1] + x[2];
      return SHAPE + 20 * cos(x[3] * M_PI / 3);
    }
    """;

  @AfterEach
  void nothingLeaksOrIsMisused() {
    StandIns.assertClean();
  }

  /** Returns a Gaussian whose neighbouring coordinates have correlation 1/2. */
  private static Gaussian gaussian(int d) {
    return new Gaussian(
        new double[d], Plain.matrix(d, d, (i, j) -> Math.pow(0.5, Math.abs(i - j))));
  }

  private static void assertParity(Target target, UnaryOperator<Sampler.Builder> settings) {
    TestBackends.names().forEach(TestBackends::require);
    List<Draws> runs =
        TestBackends.names()
            .map(
                name -> {
                  Sampler.Builder builder = Sampler.builder(target).seed(7).backend(name);
                  Result result = settings.apply(builder).build().run();
                  assertThat(result.backend()).isEqualTo(name);
                  assertThat(result.acceptanceRate()).isBetween(0.05, 0.999);
                  return result.draws();
                })
            .toList();
    Draws reference = runs.get(0);
    for (Draws draws : runs.subList(1, runs.size())) {
      for (int chain = 0; chain < reference.chains(); chain++) {
        assertThat(moves(draws, chain)).isEqualTo(moves(reference, chain));
        for (int quantity = 0; quantity < reference.names().size(); quantity++) {
          double[][] expected = {reference.read(chain, quantity, 1)};
          Plain.assertClose(new double[][] {draws.read(chain, quantity, 1)}, expected, 1e-9);
        }
      }
    }
  }

  /** Returns the steps that were accepted. */
  private static int[] moves(Draws draws, int chain) {
    double[] x = draws.read(chain, 1, 1);
    return IntStream.range(1, x.length).filter(k -> x[k] != x[k - 1]).toArray();
  }

  /** A host backend would otherwise stop its passes early, which a device does not. */
  private static Sampler.Builder paper(Sampler.Builder builder, int block, int steps) {
    return builder.method("vbam").set("tolerance", 0).block(block).warmup(0).steps(steps).thin(1);
  }

  /** Scale adaptation amplifies rounding, so its stretch is the shorter. */
  @ParameterizedTest(name = "adapt-scale {0}, block {1}, {2} steps")
  @CsvSource({"true, 1, 500", "false, 10, 5000"})
  void followsOneChainInAHundredDimensions(boolean adaptScale, int block, int steps) {
    assertParity(
        gaussian(100), run -> paper(run, block, steps).chains(1).set("adapt-scale", adaptScale));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 31, 33, 257})
  void followsPooledChainsAtAwkwardSizes(int d) {
    assertParity(gaussian(d), run -> paper(run, 7, 40).chains(3));
  }

  @Test
  void followsTheDefaultMethodFromItsStart() {
    assertParity(gaussian(12), run -> run.chains(4).block(10).warmup(100).steps(200).thin(1));
  }

  static Stream<Target> denseTargets() {
    int d = 9;
    double[][] features = Plain.random(300, d - 1, 1);
    boolean[] response = new boolean[features.length];
    for (int i = 0; i < response.length; i++) {
      response[i] = features[i][0] > 0.3 * (i % 5 - 2);
    }
    List<String> names = IntStream.range(1, d).mapToObj(j -> "x" + j).toList();
    return Stream.of(
        gaussian(d),
        new StudentT(Plain.random(1, d, 2)[0], gaussian(d).covariance(), 5),
        new Banana(d),
        new Logistic(features, response, names, 1));
  }

  @ParameterizedTest
  @MethodSource("denseTargets")
  void followsManyChainsOnADenseTarget(Target target) {
    assertParity(target, run -> paper(run, 5, 60).chains(17));
  }

  /** The first parameters have two bounds, a lower and an upper; the rest have none. */
  @ParameterizedTest
  @CsvSource({"auto, true", "auto, false", "vbam, true", "vbam, false"})
  void followsEveryMoveWithinBounds(String method, boolean transform) {
    double inf = Double.POSITIVE_INFINITY;
    Target target = new StudentT(new double[5], gaussian(5).covariance(), 6);
    assertParity(
        target,
        run -> {
          run.method(method).set("tolerance", 0).set("sigma0", 1).set("transform", transform);
          run.set("lower", new double[] {-1, -2, -inf, -inf, -inf});
          run.set("upper", new double[] {2, inf, 1, inf, inf});
          if (method.equals("vbam")) {
            run.set("proposal-dof", transform ? 1.5 : 7).set("k0", 10);
          }
          return run.chains(9).block(20).warmup(250).steps(500).thin(1);
        });
  }

  /**
   * Fits amplify rounding, so one run learns, and every backend then goes on from its checkpoint.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "banana(a, b); non-linear",
        "banana(fabs(a) - 9, b); Mode 2 of 2",
        "-200 * pow(hypot(a, b) - 3, 2); a mixture of",
        "-a * a / 2 + log(exp(-8 * b * b) + 0.05 * exp(-pow(b / 6 - 1, 8))); far from normal"
      })
  void followsALearnedMapAndJumps(String shape, String finding, @TempDir Path folder)
      throws IOException {
    TestBackends.names().forEach(TestBackends::require);
    Path source = Files.writeString(folder.resolve("model.cu"), MODEL.replace("SHAPE", shape));
    Target target = new CudaModel(source, List.of("a", "b", "fixed", "angle"), new double[0][]);
    List<double[][]> runs = new ArrayList<>();
    for (String backend : List.of("openblas", "cuda")) {
      Sampler.Builder first =
          Sampler.builder(target).seed(7).backend("openblas").warmup(1500).steps(1).thin(1);
      first.set("lower", "-30,-inf,3,0").set("upper", "30,inf,3,6").set("periodic", "angle");
      first.out(folder.resolve(backend)).build().run().close();
      try (Result result =
          Sampler.resume(target, folder.resolve(backend))
              .backend(backend)
              .steps(150)
              .build()
              .run()) {
        assertThat(result.findings()).anyMatch(line -> line.contains(finding));
        runs.add(
            Arrays.stream(Fixtures.all(result.draws()))
                .flatMap(Arrays::stream)
                .toArray(double[][]::new));
      }
    }
    Plain.assertClose(runs.get(1), runs.get(0), 1e-9);
  }
}
