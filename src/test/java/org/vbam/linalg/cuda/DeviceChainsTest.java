package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.capi.CudaModel;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.Cli;
import org.vbam.core.SamplingException;
import org.vbam.diagnostics.Draws;
import org.vbam.draws.DrawStore;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Plain;
import org.vbam.run.ThreadRanks;
import org.vbam.targets.Gaussian;
import org.vbam.targets.StudentT;

/** Chains that live on the device: stopping, failing, ranks and users' models. */
@Tag("gpu")
class DeviceChainsTest {
  private static final String SIGNATURE =
      "__device__ double vbam_log_density(const double *x, int d, const double *data, int rows, int columns)";

  @TempDir Path folder;

  @BeforeEach
  void start() {
    StandIns.requireAnyDevice();
  }

  @AfterEach
  void nothingLeaksOrIsMisused() {
    StandIns.assertClean();
  }

  private static Sampler.Builder run(Target target, String method) {
    Sampler.Builder builder = Sampler.builder(target).backend("cuda").method(method).seed(5);
    return builder
        .set("sigma0", 1)
        .set("tolerance", 0)
        .chains(5)
        .block(13)
        .warmup(60)
        .steps(90)
        .thin(1);
  }

  private static void assertAlike(Draws part, Draws whole, double tolerance) {
    for (int k = 0; k < whole.chains() * whole.names().size(); k++) {
      double[] found = part.read(k % whole.chains(), k / whole.chains(), 1);
      double[] expected = whole.read(k % whole.chains(), k / whole.chains(), 1);
      for (int i = 0; i < found.length; i++) {
        assertThat(found[i])
            .isCloseTo(expected[i], within(tolerance * (1 + Math.abs(expected[i]))));
      }
    }
  }

  /** The budgets end the run inside blocks of the warm-up and of sampling. */
  @ParameterizedTest
  @CsvSource({"auto, cuda, 0", "vbam, cuda, 0", "auto, ejml, 1e-8", "vbam, ejml, 1e-8"})
  void aRunStopsAnywhereAndGoesOnWithAnyBackend(String method, String other, double tolerance) {
    Target target = StudentT.random(4, 1, 5);
    run(target, method).set("max-evaluations", 100).out(folder).build().run().close();
    for (int budget = 200; budget < 700; budget += 100) {
      String backend = budget % 200 == 0 ? other : "cuda";
      Sampler.resume(target, folder)
          .backend(backend)
          .set("max-evaluations", budget)
          .build()
          .run()
          .close();
    }
    try (Result whole = run(target, method).build().run();
        Result pieced = Sampler.resume(target, folder).set("max-evaluations", 9999).build().run()) {
      assertThat(pieced.draws().length()).isEqualTo(90);
      assertAlike(pieced.draws(), whole.draws(), tolerance);
    }
  }

  @ParameterizedTest
  @CsvSource({"execution, 719", "cuLaunchKernel, 719", "cuMemcpyDtoHAsync, 2"})
  void aFaultIsAnErrorAndTheRunResumesOnTheCpu(String call, int code) {
    StandIns.require();
    Target target = Gaussian.random(4, 1);
    StandIns.fail(call, call.contains("Memcpy") ? 30 : 350, code);
    assertThatThrownBy(run(target, "auto").out(folder).build()::run)
        .isInstanceOf(SamplingException.class)
        .hasMessageContaining("CUDA");
    StandIns.assertClean();
    try (Result whole = run(target, "auto").build().run();
        Result resumed = Sampler.resume(target, folder).backend("ejml").build().run()) {
      assertThat(resumed.draws().length()).isEqualTo(90);
      assertAlike(resumed.draws(), whole.draws(), 1e-8);
    }
  }

  @Test
  void ranksOnDevicesFollowOneProcess() throws Exception {
    Target target = Gaussian.random(4, 1);
    try (Result alone = run(target, "auto").build().run()) {
      for (Object rank :
          ThreadRanks.run(2, world -> run(target, "auto").communicator(world).build().run())) {
        assertAlike(((Result) rank).draws(), alone.draws(), 1e-8);
      }
    }
  }

  private CudaModel model(String body) throws IOException {
    Path file = Files.writeString(folder.resolve("model.cu"), SIGNATURE + " {" + body + "}");
    return new CudaModel(file, List.of("a", "b"), new double[0][]);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cuda", "ejml"})
  void aModelMayUseTheStandardHeaders(String name) {
    CudaModel model =
        new CudaModel(
            Path.of("src/test/resources/cuda/habits.cu"), List.of("a", "b"), new double[0][]);
    try (LinearAlgebraBackend backend = Backends.open(name)) {
      double[] value = {Double.NaN};
      model.prepare(backend, 1).evaluate(Matrices.upload(backend, new double[] {1, 2}), value);
      assertThat(value[0]).isCloseTo(0, within(1e-13));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"cuda", "ejml"})
  void aModelsHeaderMayHaveTheNameOfOneOfOurs(String name, @TempDir Path own) throws IOException {
    Files.writeString(own.resolve("common.cuh"), "#define LEVEL 7");
    Path file =
        Files.writeString(
            own.resolve("model.cu"),
            """
            #include "common.cuh"
            __device__ double vbam_log_density(const double *x, int d, const double *t, int r, int c) {
              return LEVEL * x[0];
            }
            """);
    try (LinearAlgebraBackend backend = Backends.open(name)) {
      double[] value = {Double.NaN};
      new CudaModel(file, List.of("a"), new double[0][])
          .prepare(backend, 1)
          .evaluate(Matrices.upload(backend, new double[] {2}), value);
      assertThat(value).containsExactly(14);
    }
  }

  @Test
  void aGlobalThatNeedsACallIsRefusedAsNvrtcDoes() throws IOException {
    Target target = model("return 0; } const double k = log(2.0); double f() { return k;");
    assertThatThrownBy(run(target, "vbam").backend("cuda").build()::run)
        .hasMessageContaining("dynamic initialization");
  }

  @Test
  void nanInfinityAndBoundsMeanWhatTheyDoOnTheHost() throws IOException {
    Target target =
        model(
            """
            if (x[1] <= -1) return INFINITY;
            return x[0] < -1.5 ? NAN : x[0] > 3.9 ? INFINITY : -(x[0] * x[0] + x[1] * x[1]) / 2;
            """);
    for (String backend : List.of("cuda", "ejml")) {
      Sampler.Builder run = run(target, "vbam").backend(backend).out(folder.resolve(backend));
      run.set("lower", "-inf,-1")
          .set("adapt-scale", false)
          .set("lambda0", 0.5)
          .warmup(0)
          .steps(9000);
      assertThatThrownBy(run.chains(1).build()::run).hasMessageContaining("+Infinity at (a=");
    }
    Map<String, Object> device = ChainFiles.readRecord(folder.resolve("cuda"));
    Map<String, Object> host = ChainFiles.readRecord(folder.resolve("ejml"));
    for (String key : List.of("failed_point", "first_nan_point")) {
      assertThat((Double) ((List<?>) device.get(key)).get(0))
          .isCloseTo((Double) ((List<?>) host.get(key)).get(0), within(1e-9));
    }
    try (DrawStore one = ChainFiles.readRun(folder.resolve("cuda"));
        DrawStore other = ChainFiles.readRun(folder.resolve("ejml"))) {
      assertThat(one.length()).isPositive().isEqualTo(other.length());
      assertAlike(one, other, 1e-9);
    }
  }

  /** With a flat prior the slope is Student-t about its least-squares value, with n − 2 degrees. */
  @ParameterizedTest
  @ValueSource(strings = {"cuda", "openblas"})
  void theExampleGivesTheLeastSquaresLine(String backend) throws IOException {
    String words =
        "sample examples/cuda/line.cu --data examples/cuda/line.csv --names intercept,slope,log_sd"
            + " --seed 1 --target-ess 400 --backend "
            + backend
            + " --out "
            + folder;
    Cli run = Cli.run((Object[]) words.split(" ", -1));
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.err().contains("leave most of the GPU idle")).isEqualTo(backend.equals("cuda"));
    double[] y =
        Files.readAllLines(Path.of("examples/cuda/line.csv")).stream()
            .skip(1)
            .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[1]))
            .toArray();
    double slope = 0;
    for (int t = 0; t < 20; t++) {
      slope += (t - 9.5) * y[t] / 665;
    }
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      Fixtures.assertMean(Fixtures.chains(draws, 2), slope, 0.013);
    }
    assertThat(Cli.run("resume", folder, "--backend=ejml", "--target-ess=900").status()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"cuda", "ejml"})
  void aCompileErrorGivesTheCompilersWordsAndTheLine(String backend) throws IOException {
    model("\n\nreturn -slope;");
    Path out = folder.resolve("run");
    Cli run =
        Cli.run(
            "sample", folder.resolve("model.cu"), "--dim=2", "--backend", backend, "--out", out);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("does not compile", "model.cu:3", "slope");
    assertThat(out).doesNotExist();
  }

  /**
   * The Hessian's points are built on the device. A bound, a fixed parameter and batches that end
   * within a row must not change it.
   */
  @Test
  void theStartFindsTheCovarianceThatTheHostFinds() {
    int d = 14;
    Gaussian target =
        new Gaussian(new double[d], Plain.matrix(d, d, (i, j) -> Math.pow(0.6, Math.abs(i - j))));
    double[] lower = DoubleStream.generate(() -> Double.NEGATIVE_INFINITY).limit(d).toArray();
    double[] upper = Arrays.stream(lower).map(bound -> -bound).toArray();
    lower[1] = -8;
    lower[3] = 0.5;
    upper[3] = 0.5;
    Function<String, Sampler.Builder> start =
        backend ->
            Sampler.builder(target)
                .backend(backend)
                .seed(5)
                .chains(5)
                .warmup(0)
                .steps(1)
                .set("lower", lower)
                .set("upper", upper)
                .set("search", false);
    try (Result device = start.apply("cuda").build().run();
        Result host = start.apply("ejml").build().run()) {
      Plain.assertClose(device.proposalCovariance(), host.proposalCovariance(), 1e-5);
      assertThat(device.proposalCovariance()[8][9]).isCloseTo(0.6, within(0.05));
    }
  }

  @Test
  void theHessiansPointsDoNotCrossTheBus() {
    StandIns.require();
    int d = 100;
    Sampler.Builder start = Sampler.builder(Gaussian.random(d, 1)).backend("cuda").seed(5);
    try (Result result = start.chains(64).warmup(0).steps(1).set("search", false).build().run()) {
      assertThat(result.evaluations()).isGreaterThan(d * d);
      assertThat(StandIns.count("bytes up")).isLessThan((long) d * d * d * Double.BYTES / 2);
    }
  }

  @Test
  void chainsAutoFillsTheDevice() {
    StandIns.require();
    StandIns.set("multiprocessors", 3);
    StandIns.set("resident threads", 768);
    try (Result result =
        run(Gaussian.random(3, 1), "auto").set("chains", "auto").steps(5).build().run()) {
      assertThat(result.draws().chains()).isEqualTo(3 * 768 / 32);
    }
  }

  @Test
  void theCheckOfANamedBackendFailsUnlessItRan() {
    assertThat(Cli.run("backends", "--check", "cuda").out())
        .contains("chains of auto", "cuda passes");
    StandIns.require();
    StandIns.set("devices", 0);
    assertThat(Cli.run("backends", "--check", "cuda").status()).isEqualTo(1);
    assertThat(Cli.run("backends", "--check", "cudda").status()).isEqualTo(2);
  }
}
