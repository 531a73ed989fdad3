package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.Shape;
import org.vbam.bench.Shapes;
import org.vbam.core.Listener;
import org.vbam.core.Outcome;
import org.vbam.core.Progress;
import org.vbam.emulator.Emulators.Fault;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.output.Finished;
import org.vbam.state.Snapshot;
import org.vbam.state.SnapshotFormat;
import org.vbam.targets.Monod;

/** Exact draws by way of an emulator. */
class EmulationTest {
  /** Mildly curved, and in unlike units. */
  static Shape smooth(int d) {
    return Shapes.chain(
        "smooth",
        d,
        (x, i) -> i == 0 ? 3 : x[i - 1] + (i == 1 ? 0.1 * (x[0] - 3) * (x[0] - 3) : 1),
        (x, i) -> 1 + i);
  }

  @TempDir Path folder;

  private static Sampler.Builder seeded(Target target) {
    return Sampler.builder(target).seed(Exact.SEED);
  }

  @Test
  void itSavesMostOfTheEvaluations() {
    Shape shape = smooth(3);
    try (Result with = Exact.assertRight(shape, seeded(shape));
        Result without = Exact.assertRight(shape, seeded(shape).set("emulator", false))) {
      assertThat(with.evaluations()).isLessThan(without.evaluations() * 6 / 10);
      assertThat(with.acceptanceRate()).isGreaterThan(0.88);
    }
  }

  @Test
  void monodTakesAFewThousand() {
    try (Result result = seeded(new Monod()).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      assertThat(result.evaluations()).isLessThan(5000);
    }
  }

  @Test
  void onAJaggedTargetItStepsAside() {
    Target jagged =
        Fixtures.target(
            3,
            x ->
                Fixtures.normal(x)
                    + new SplittableRandom(Double.doubleToLongBits(x[0])).nextGaussian());
    Finished run = Runs.begin(jagged, "threads=1", Run.Parts.standard());
    assertThat(run.text("status")).isEqualTo("converged");
    Map<?, ?> costs = (Map<?, ?>) run.record().get("evaluations_by_phase");
    assertThat((Long) costs.get("emulator"))
        .isBetween(1L, run.number("evaluations").longValue() / 20);
  }

  @Test
  void sixtyFourWorkersNeedFewRoundsAndChangeNoDraw() {
    Shape shape = smooth(6);
    AtomicInteger rounds = new AtomicInteger();
    Target batched =
        new Target() {
          @Override
          public int dimension() {
            return 6;
          }

          @Override
          public double logDensity(double[] x) {
            return shape.logDensity(x);
          }

          @Override
          public void logDensities(double[][] points, int count, double[] values) {
            rounds.addAndGet((count + 63) / 64);
            shape.logDensities(points, count, values);
          }
        };
    try (Result wide = Exact.assertRight(shape, seeded(batched).set("workers", 64));
        Result alone = seeded(shape).threads(1).build().run()) {
      assertThat(rounds.get()).isLessThan(150);
      assertThat(Fixtures.all(wide.draws())).isDeepEqualTo(Fixtures.all(alone.draws()));
    }
  }

  @Test
  void stopsInEveryPhaseChangeNoDraw() {
    Shape shape = smooth(2);
    try (Result whole = seeded(shape).build().run();
        Result pieces =
            Exact.inPieces(
                shape,
                folder,
                23,
                builder -> builder.seed(Exact.SEED).set("checkpoint-every", 1e-6))) {
      assertThat(Fixtures.all(pieces.draws())).isDeepEqualTo(Fixtures.all(whole.draws()));
    }
  }

  @Test
  void ranksShareOneEmulator() throws InterruptedException {
    Shape shape = smooth(3);
    for (Object result :
        ThreadRanks.run(2, world -> seeded(shape).communicator(world).build().run())) {
      assertThat(result).isInstanceOf(Result.class);
      assertThat(Exact.assertRight(shape, (Result) result).acceptanceRate()).isGreaterThan(0.88);
    }
  }

  /**
   * The wrong one is put into a short run's checkpoint, past the test that would have caught it.
   */
  @ParameterizedTest
  @EnumSource(Fault.class)
  void aWrongEmulatorCostsOnlyTime(Fault fault) throws IOException {
    Shape normal = Shapes.chain("normal", 2, (x, i) -> 0, (x, i) -> 1);
    seeded(normal).set("target-ess", 20).out(folder).build().run().close();
    Path file = folder.resolve("checkpoint.bin");
    Snapshot stored = SnapshotFormat.decode(Files.readAllBytes(file));
    assertThat(stored.keep("method/emulator", new double[0])).isNotEmpty();
    Snapshot changed = Snapshot.forSaving();
    changed.merge(stored);
    try (LinearAlgebraBackend host = Backends.openHost()) {
      changed.keep("method/emulator", fault.emulator(2, host).table());
    }
    for (int c = 0; c < 4; c++) {
      changed.keep("chain/" + c + "/emulated", Double.NaN);
    }
    Files.write(file, SnapshotFormat.encode(changed));
    try (Result result =
        Exact.assertRight(normal, Sampler.resume(normal, folder).set("target-ess", 2000))) {
      Fixtures.assertMoments(result, 0, 0, 1);
    }
  }

  @Test
  void aSlowRunSaysEarlyWhatItWillCost() {
    List<String> notes = new ArrayList<>();
    Target slow =
        Fixtures.target(
            3,
            x -> {
              LockSupport.parkNanos(10_000_000);
              return Fixtures.normal(x);
            });
    Sampler[] sampler = new Sampler[1];
    Listener listener =
        new Listener() {
          @Override
          public void note(String text) {
            notes.add(text);
          }

          @Override
          public void progress(Progress progress) {
            if (progress.evaluations() > 40) {
              sampler[0].stop();
            }
          }
        };
    sampler[0] = seeded(slow).threads(1).listener(listener).build();
    sampler[0].run().close();
    assertThat(notes)
        .filteredOn(note -> note.startsWith("An evaluation takes"))
        .singleElement()
        .asString()
        .contains("about 2,700 evaluations", "set(\"approximate\", true)");
  }
}
